//! Entity types, and how they and instances relate to one another (10.9, 10.10.4 to 10.10.7).

use std::fmt;
use std::sync::Arc;

use express_parser::{EntityId, NamedType};

use super::Session;
use super::state::State;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::keys::sealed::FindEntity;
use crate::schema::layout::Layout;
use crate::{EntityKey, Error, ErrorCode, Instance, InstanceId, Operation, Result, Schema};

/// An entity of a schema, or a complex entity: what the standard calls an entity definition.
#[derive(Clone)]
pub struct EntityType {
    pub(super) schema: Schema,
    pub(super) layout: Arc<Layout>,
}

impl EntityType {
    /// One entity of a schema.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema has no such entity.
    pub fn new(schema: &Schema, entity: impl EntityKey) -> Result<Self> {
        Ok(Self {
            schema: schema.clone(),
            layout: schema.layout(entity.find_entity(schema)?).clone(),
        })
    }

    /// The schema that the type belongs to.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The names of the type's leaves in lower case, sorted and joined by `+`.
    pub fn name(&self) -> String {
        self.layout.name.to_ascii_lowercase()
    }

    /// The type's most specific entities, in the order of their names.
    pub fn leaves(&self) -> &[EntityId] {
        &self.layout.leaves
    }

    /// Whether the type has several leaves.
    pub fn is_complex(&self) -> bool {
        self.leaves().len() > 1
    }

    fn is_subtype_of(&self, other: &Self, state: &State) -> bool {
        let translated = (state.equivalences).translate(&self.schema, &self.layout, &other.schema);
        !other.leaves().is_empty()
            && (other.leaves().iter()).all(|&leaf| translated.is_kind_of(leaf))
    }

    /// Whether each leaf of either type stands for a leaf of the other.
    fn is_equivalent_with(&self, other: &Self, state: &State) -> bool {
        let covers = |from: &Self, to: &Self| {
            from.leaves().iter().all(|&leaf| {
                let counterparts = state
                    .equivalences
                    .counterparts(&from.schema, leaf, &to.schema);
                counterparts.iter().any(|found| to.leaves().contains(found))
            })
        };
        !self.leaves().is_empty() && covers(self, other) && covers(other, self)
    }

    /// Whether `other` is a supertype that the parameter data schema (clause 9) gives this type.
    pub(super) fn is_under_sdai_type(&self, other: &Self) -> bool {
        let &[supertype] = other.leaves() else {
            return false;
        };
        let supertype = other.schema.entity(supertype).origin();
        let is_from = |schema: &str| {
            let mut leaves = self.leaves().iter().map(|&leaf| self.schema.entity(leaf));
            leaves.any(|leaf| leaf.origin().schema().eq_ignore_ascii_case(schema))
        };
        let is_dictionary = is_from("sdai_dictionary_schema");
        let is_session = is_from("sdai_session_schema") || is_from("sdai_population_schema");
        let is_parameter = is_from(PARAMETER_DATA_SCHEMA);
        supertype
            .schema()
            .eq_ignore_ascii_case(PARAMETER_DATA_SCHEMA)
            && !is_parameter
            && match supertype.name().to_ascii_lowercase().as_str() {
                "entity_instance" => true,
                "application_instance" => !is_dictionary && !is_session,
                "sdai_instance" => is_dictionary || is_session,
                "dictionary_instance" => is_dictionary,
                "session_instance" => is_session,
                _ => false,
            }
    }
}

const PARAMETER_DATA_SCHEMA: &str = "sdai_parameter_data_schema";

impl PartialEq for EntityType {
    fn eq(&self, other: &Self) -> bool {
        self.schema.is_same_as(&other.schema) && self.layout.name == other.layout.name
    }
}

impl Eq for EntityType {}

impl fmt::Debug for EntityType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.schema.name(), self.layout.name)
    }
}

impl FindEntity for EntityType {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        match *self.leaves() {
            [id] if self.schema.shares_ids(schema) && schema.has_entity(id) => Ok(id),
            ref leaves => {
                let message = format!("{self:?} is not one entity of the schema {}", schema.name());
                let error = Error::new(ErrorCode::InvalidEntity, message);
                Err(error.with_base_in(&self.schema, leaves.first().copied()))
            }
        }
    }

    fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
        let is_native = self.schema.shares_ids(schema)
            && self.leaves().iter().all(|&leaf| schema.has_entity(leaf));
        if is_native && self.is_complex() {
            return Ok(self.leaves().to_vec());
        }
        Ok(vec![self.find_entity(schema)?])
    }
}

impl Instance<'_> {
    /// The instance's type (10.10.4).
    pub fn entity_type(self) -> EntityType {
        EntityType {
            schema: self.schema().clone(),
            layout: self.store.layout(self.index).clone(),
        }
    }
}

impl Session {
    /// The complex entity that is made up of these entities and their supertypes (10.9.1).
    ///
    /// # Errors
    /// [`ValueNotSet`] for no entities, [`EntityNotDefined`] for an unknown one, and
    /// [`InvalidEntity`] for a combination that the schema does not allow.
    pub fn complex_entity_type(
        &self,
        schema: &Schema,
        entities: impl IntoIterator<Item = impl EntityKey>,
    ) -> Result<EntityType> {
        self.inspect(Operation::GetComplexEntityDefinition, |_| {
            let entities = entities.into_iter().map(|key| key.find_entity(schema));
            let layout = schema.complex_layout(&entities.collect::<Result<Vec<_>>>()?);
            let Some(&first) = layout.leaves.first() else {
                let message = "a complex entity needs its entities";
                return Err(Error::new(ErrorCode::ValueNotSet, message));
            };
            if let Some(fault) = crate::validate::layout_faults(schema, &layout).first() {
                let message = format!("{}: {}", layout.name, fault.message());
                return Err(
                    Error::new(ErrorCode::InvalidEntity, message).with_base_in(schema, Some(first))
                );
            }
            Ok(EntityType {
                schema: schema.clone(),
                layout,
            })
        })
    }

    /// Whether `ty` is `other` or a subtype of it, by inheritance and domain equivalence (10.9.2).
    ///
    /// # Errors
    /// [`EntityNotDomainEquivalent`] if their schemas have no equivalence.
    pub fn is_subtype_of(&self, ty: &EntityType, other: &EntityType) -> Result<bool> {
        self.inspect(Operation::IsSubtypeOf, |state| {
            if !state.equivalences.relate(&ty.schema, &other.schema) {
                let message = format!("the schemas of {ty:?} and {other:?} have no equivalence");
                return Err(Error::new(ErrorCode::EntityNotDomainEquivalent, message));
            }
            Ok(ty.is_subtype_of(other, state))
        })
    }

    /// As [`Session::is_subtype_of`], and `other` may also be `entity_instance` or one of its
    /// subtypes in the SDAI parameter data schema (10.9.3).
    pub fn is_sdai_subtype_of(&self, ty: &EntityType, other: &EntityType) -> Result<bool> {
        self.inspect(Operation::IsSdaiSubtypeOf, |state| {
            Ok(ty.is_under_sdai_type(other) || ty.is_subtype_of(other, state))
        })
    }

    /// Whether `ty` is `other`, a subtype of it in the same schema, or equivalent with it (10.9.4).
    pub fn is_domain_equivalent_with(&self, ty: &EntityType, other: &EntityType) -> Result<bool> {
        self.inspect(Operation::IsDomainEquivalentWith, |state| {
            Ok(if ty.schema.is_same_as(&other.schema) {
                ty.is_subtype_of(other, state)
            } else {
                ty.is_equivalent_with(other, state)
            })
        })
    }

    /// Whether an instance is of exactly this type, or of one equivalent with it (10.10.5).
    pub fn is_instance_of(&self, instance: impl Into<InstanceId>, ty: &EntityType) -> Result<bool> {
        self.inspect(Operation::IsInstanceOf, |state| {
            Ok(self.type_of(instance.into())?.is_equivalent_with(ty, state))
        })
    }

    /// Whether an instance is of this type or a subtype (10.10.6). Unlike
    /// [`Instance::is_kind_of`], this follows domain equivalence into other schemas.
    pub fn is_kind_of(&self, instance: impl Into<InstanceId>, ty: &EntityType) -> Result<bool> {
        self.inspect(Operation::IsKindOf, |state| {
            Ok(self.type_of(instance.into())?.is_subtype_of(ty, state))
        })
    }

    /// As [`Session::is_kind_of`], with the supertypes of [`Session::is_sdai_subtype_of`] (10.10.7).
    pub fn is_sdai_kind_of(
        &self,
        instance: impl Into<InstanceId>,
        ty: &EntityType,
    ) -> Result<bool> {
        self.inspect(Operation::IsSdaiKindOf, |_| {
            self.is_sdai_subtype_of(&self.type_of(instance.into())?, ty)
        })
    }

    /// The entities and the selects that an instance is a member of, each with its schema
    /// (10.10.12). Those of its own schema come first, then those of every other schema that a model
    /// or a schema instance of the session has.
    pub fn find_data_types(
        &self,
        instance: impl Into<InstanceId>,
    ) -> Result<Vec<(&Schema, NamedType)>> {
        self.inspect(Operation::FindInstanceDataTypes, |state| {
            let instance = self.store_set().reach(instance.into())?;
            let instances = state.schema_instances.iter().filter(|found| found.exists);
            let others = (self.store_set().stores().map(|store| &store.schema))
                .chain(instances.map(|found| &found.schema));
            let mut schemas = vec![instance.schema()];
            for schema in others {
                if !schemas.iter().any(|known| known.is_same_as(schema)) {
                    schemas.push(schema);
                }
            }
            let types = schemas.into_iter().flat_map(|schema| {
                let layout =
                    (state.equivalences).translate(instance.schema(), instance.layout(), schema);
                let types = named_types(schema, &layout.entities);
                types.into_iter().map(move |ty| (schema, ty))
            });
            Ok(types.collect())
        })
    }

    fn type_of(&self, instance: InstanceId) -> Result<EntityType> {
        Ok(self.store_set().reach(instance)?.entity_type())
    }
}

/// The entities, and the selects that can hold one of them.
fn named_types(schema: &Schema, entities: &[EntityId]) -> Vec<NamedType> {
    let mut types: Vec<_> = entities.iter().map(|&id| NamedType::Entity(id)).collect();
    let selects = schema.types().filter(|ty| {
        let leaves = schema.select_leaves(ty.id());
        (entities.iter()).any(|&id| leaves.contains(NamedType::Entity(id)))
    });
    types.extend(selects.map(|ty| NamedType::Defined(ty.id())));
    types
}
