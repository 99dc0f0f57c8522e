//! The ways to name an entity or an attribute.

use express_parser::{AttributeId, EntityId};

use crate::error::did_you_mean;
use crate::{Error, ErrorCode, Instance, Result, Schema};

/// An entity: its name (case-insensitive), its [`EntityId`], or its `entity_definition` in a
/// [`Dictionary`](crate::Dictionary).
///
/// The name of a complex entity is the names of its leaves, joined by `+`.
pub trait EntityKey: sealed::FindEntity {}

/// An attribute: its name (case-insensitive), `entity.name`, its [`AttributeId`], or its
/// `attribute` in a [`Dictionary`](crate::Dictionary).
///
/// The form `entity.name` tells apart two inherited attributes with the same name.
pub trait AttributeKey: sealed::FindAttribute {}

impl<T: sealed::FindEntity> EntityKey for T {}
impl<T: sealed::FindAttribute> AttributeKey for T {}

pub(crate) mod sealed {
    use super::{AttributeId, EntityId, Result, Schema};

    pub trait FindEntity {
        fn find_entity(&self, schema: &Schema) -> Result<EntityId>;

        /// As `find_entity`, but also finds a carried-over entity. Files may contain instances of
        /// such an entity, but programs cannot create them.
        fn find_readable(&self, schema: &Schema) -> Result<EntityId> {
            self.find_entity(schema)
        }

        /// The leaf entities that the key names. A complex entity has several.
        fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
            Ok(vec![self.find_entity(schema)?])
        }
    }

    pub trait FindAttribute {
        /// The attribute, and the entity through which it was named. A bare name is looked for in
        /// `leaves`.
        fn find_attribute(
            &self,
            schema: &Schema,
            leaves: &[EntityId],
        ) -> Result<(EntityId, AttributeId)>;
    }
}

use sealed::{FindAttribute, FindEntity};

impl FindEntity for str {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        let entity = schema
            .find_entity(self)
            .ok_or_else(|| schema.no_such_entity(self))?;
        Ok(entity.id())
    }

    fn find_readable(&self, schema: &Schema) -> Result<EntityId> {
        match schema.find_supplementary(self) {
            Some(entity) => Ok(entity.id()),
            None => self.find_entity(schema),
        }
    }

    fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
        let names = self.split('+');
        names.map(|name| name.find_entity(schema)).collect()
    }
}

impl FindEntity for String {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        self.as_str().find_entity(schema)
    }

    fn find_readable(&self, schema: &Schema) -> Result<EntityId> {
        self.as_str().find_readable(schema)
    }

    fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
        self.as_str().find_leaves(schema)
    }
}

impl FindEntity for EntityId {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        if schema.has_entity(*self) {
            return Ok(*self);
        }
        Err(schema.no_such_entity(&format!("{self:?}")))
    }

    fn find_readable(&self, schema: &Schema) -> Result<EntityId> {
        match schema.is_supplementary(*self) {
            true => Ok(*self),
            false => self.find_entity(schema),
        }
    }
}

impl<T: FindEntity + ?Sized> FindEntity for &T {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        T::find_entity(self, schema)
    }

    fn find_readable(&self, schema: &Schema) -> Result<EntityId> {
        T::find_readable(self, schema)
    }

    fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
        T::find_leaves(self, schema)
    }
}

impl FindAttribute for str {
    fn find_attribute(
        &self,
        schema: &Schema,
        leaves: &[EntityId],
    ) -> Result<(EntityId, AttributeId)> {
        if let Some((entity, name)) = self.split_once('.')
            && !name.contains('.')
        {
            return name.find_attribute(schema, &[entity.find_readable(schema)?]);
        }
        let found = leaves
            .iter()
            .find_map(|&leaf| Some((leaf, schema.find_attribute(leaf, self)?.id())));
        found.ok_or_else(|| {
            let names: Vec<_> = leaves
                .iter()
                .map(|&leaf| schema.entity(leaf).name())
                .collect();
            let ancestors = leaves.iter().flat_map(|&id| schema.entity(id).ancestry());
            let known = ancestors.flat_map(|&id| schema.entity(id).attributes());
            let hint = did_you_mean(self, known.map(|attribute| attribute.name()));
            let message = match names.join("+").as_str() {
                "" => format!("no entity is given that has the attribute `{self}`"),
                entity => format!("{entity} has no attribute `{self}`{hint}"),
            };
            Error::new(ErrorCode::AttributeNotDefined, message)
        })
    }
}

impl FindAttribute for String {
    fn find_attribute(
        &self,
        schema: &Schema,
        leaves: &[EntityId],
    ) -> Result<(EntityId, AttributeId)> {
        self.as_str().find_attribute(schema, leaves)
    }
}

impl FindAttribute for AttributeId {
    #[inline]
    fn find_attribute(&self, schema: &Schema, _: &[EntityId]) -> Result<(EntityId, AttributeId)> {
        let entity = self.entity();
        let is_known = schema.has_entity(entity) || schema.is_supplementary(entity);
        if is_known && self.index() < schema.entity(entity).attributes().len() {
            return Ok((entity, *self));
        }
        let message = format!("the schema {} has no attribute {self:?}", schema.name());
        Err(Error::new(ErrorCode::AttributeNotDefined, message))
    }
}

impl<T: FindAttribute + ?Sized> FindAttribute for &T {
    fn find_attribute(
        &self,
        schema: &Schema,
        leaves: &[EntityId],
    ) -> Result<(EntityId, AttributeId)> {
        T::find_attribute(self, schema, leaves)
    }
}

/// An attribute that can be named for the instance `I`: any [`AttributeKey`], or the constant of an
/// explicit attribute that the entity of a [`Handle`](crate::Handle) has.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an explicit attribute of `{I}`",
    note = "derived and inverse attributes cannot be changed",
    note = "for an attribute of a subtype, get that subtype's handle with `Model::downcast`"
)]
pub trait AttributeOf<I> {
    #[doc(hidden)]
    fn find_in(&self, instance: Instance<'_>) -> Result<AttributeId>;
}

impl<I, K: AttributeKey> AttributeOf<I> for K {
    fn find_in(&self, instance: Instance<'_>) -> Result<AttributeId> {
        instance.find_attribute(self)
    }
}
