//! What a binding for a dynamic language needs in order to offer an instance's attributes by name.

use std::borrow::Cow;
use std::sync::Arc;

use express_parser::{Attribute, EntityId};

use super::owned;
use super::text::name_in;
use crate::ids::StoreId;
use crate::model::keys::sealed::{FindAttribute, FindEntity};
use crate::schema::layout::Layout;
use crate::{Instance, Result, Schema, Value, ValueRef};

/// What all instances of one entity, or of one combination of entities, have in common.
pub struct Outline {
    schema: Schema,
    layout: Arc<Layout>,
}

impl Outline {
    /// The outline of an instance.
    pub fn of(instance: Instance<'_>) -> Self {
        Self {
            schema: instance.schema().clone(),
            layout: instance.store.layout(instance.index).clone(),
        }
    }

    /// The outline of a new instance of `entity`, which may be several names joined by `+`.
    pub fn named(schema: &Schema, entity: &str) -> Result<Self> {
        Ok(Self {
            layout: schema.complex_layout(&entity.find_leaves(schema)?),
            schema: schema.clone(),
        })
    }

    /// A number that no different outline has while this one exists.
    pub fn key(&self) -> usize {
        Arc::as_ptr(&self.layout).addr()
    }

    /// The [key](Outline::key) of an instance's outline.
    #[inline]
    pub fn key_of(instance: Instance<'_>) -> usize {
        std::ptr::from_ref(instance.layout()).addr()
    }

    /// The schema that declares its entities.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// See [`Instance::type_name`].
    pub fn type_name(&self) -> &str {
        &self.layout.name
    }

    /// See [`Instance::entities`].
    pub fn entities(&self) -> &[EntityId] {
        &self.layout.entities
    }

    /// For each of [`Instance::values`], its attribute as last redeclared, and the name that it has
    /// in [`json`](fn@super::json).
    pub fn stored(&self) -> impl Iterator<Item = Option<(&Attribute, Cow<'_, str>)>> {
        let (schema, layout) = (&self.schema, &*self.layout);
        layout.slots.iter().map(move |slot| {
            let id = slot.declaration()?;
            Some((
                layout.most_specific(schema, id),
                name_in(schema, layout, id),
            ))
        })
    }

    /// See [`Instance::attribute`]. None if there is no such attribute.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        let (entity, id) = name
            .find_attribute(&self.schema, &self.layout.leaves)
            .ok()?;
        (self.layout.is_kind_of(entity)).then(|| self.layout.most_specific(&self.schema, id))
    }
}

impl<'m> Instance<'m> {
    /// For an entity value that a derivation made, which has no usable id: its entity's name around
    /// the list of its values.
    #[doc(hidden)]
    #[inline]
    pub fn as_constructed(self) -> Option<Value> {
        let is_constructed = self.store.number == StoreId::SCRATCH;
        is_constructed.then(|| owned::spelled_out(ValueRef::Instance(self)))
    }

    /// Each reference to this instance: its user, and the position in the user's values.
    #[doc(hidden)]
    pub fn references_to_it(self) -> Vec<(Instance<'m>, usize)> {
        // This starts access to the other models that the users are in.
        self.users();
        self.uses().collect()
    }
}
