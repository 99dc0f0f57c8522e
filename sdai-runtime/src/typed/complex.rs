//! Creating an instance of several entities at once.

use std::fmt;
use std::marker::PhantomData;

use express_parser::AttributeId;

use super::binding::Declaration;
use super::entity::{field_attributes, field_slots, values_of};
use super::{Accepts, AnyAttribute, Attribute, Domain, Entity, Handle};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::edit::slot_to_change;
use crate::schema::layout::Layout;
use crate::{Error, ErrorCode, InstanceId, Model, Operation, Result, Schema, Value};

/// The partial values of a complex instance, for [`Model::insert_complex`].
///
/// Start from the struct of one entity, which also gives the attributes of their common supertypes.
/// Each other entity is added with just its own attributes:
/// `Complex::new(wheel).set(SecondHand::CRASHED, false)`, or
/// `Complex::new(si_unit).and::<LengthUnit>()`.
#[must_use]
pub struct Complex<E> {
    parts: Vec<PartialValue>,
    first: PhantomData<fn() -> E>,
}

struct PartialValue {
    entity: Declaration,
    values: Values,
}

enum Values {
    None,
    Struct(Vec<Value>),
    Attribute(AttributeId, Value),
}

impl<E: Entity> Complex<E> {
    /// Starts with an entity and all its values.
    pub fn new(values: E) -> Self {
        Self {
            parts: Vec::new(),
            first: PhantomData,
        }
        .with(values)
    }

    /// Adds an entity with all its values. The values of a shared supertype must equal those
    /// already given.
    pub fn with<F: Entity>(self, values: F) -> Self {
        self.add(F::DECLARATION, Values::Struct(values_of(&values.fields())))
    }

    /// Adds an entity without values.
    pub fn and<F: Entity>(self) -> Self {
        self.add(F::DECLARATION, Values::None)
    }

    /// Adds the entity that declares an attribute, and gives the attribute a value.
    pub fn set<F: Entity, D, T>(self, attribute: Attribute<F, D>, value: T) -> Self
    where
        D: Domain<Required: Accepts<T>>,
    {
        self.add(
            F::DECLARATION,
            Values::Attribute(attribute.id(), D::Required::encode(value)),
        )
    }

    fn add(mut self, entity: Declaration, values: Values) -> Self {
        self.parts.push(PartialValue { entity, values });
        self
    }
}

impl<E> fmt::Debug for Complex<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_list()
            .entries(self.parts.iter().map(|part| part.entity.rust_name()))
            .finish()
    }
}

impl Model {
    /// Creates a complex instance. A struct's value for an attribute that another part derives is
    /// left out. Only validation checks whether the schema allows the combination.
    ///
    /// # Errors
    /// [`ValueNotSet`] if a required attribute has no value; [`InvalidValue`] if two structs
    /// disagree about a value; and the errors of [`Model::insert`].
    pub fn insert_complex<E: Entity>(&mut self, complex: Complex<E>) -> Result<Handle<E>> {
        let create = |model: &mut Self| model.create_from_parts(complex.parts);
        self.perform(Operation::CreateEntityInstance, create)
            .map(Handle::assume)
    }

    fn create_from_parts(&mut self, parts: Vec<PartialValue>) -> Result<InstanceId> {
        let schema = self.schema();
        let entities = parts.iter().map(|part| part.entity.entity_in(schema));
        let layout = self.layout_to_create(&entities.collect::<Result<Vec<_>>>()?)?;
        let mut by_slot = vec![Value::Unset; layout.slots.len()];
        for part in parts {
            match part.values {
                Values::None => {}
                Values::Attribute(attribute, value) => {
                    let attribute = part.entity.attribute_in(schema, &layout, attribute)?;
                    by_slot[slot_to_change(schema, &layout, attribute)?] = value
                }
                Values::Struct(values) => {
                    merge(schema, &layout, part.entity, values, &mut by_slot)?;
                }
            }
        }
        for (slot, attribute) in
            field_slots(&layout).filter_map(|(at, slot)| Some((at, slot.declaration()?)))
        {
            if by_slot[slot] == Value::Unset && !schema.attribute(attribute).is_optional() {
                return Err(refusal(
                    ErrorCode::ValueNotSet,
                    schema,
                    &layout,
                    attribute,
                    "is required, and no part gives it",
                ));
            }
        }
        self.create_from_slots(&layout, &by_slot)
    }
}

/// Puts the values of a struct into their slots.
pub(super) fn merge(
    schema: &Schema,
    layout: &Layout,
    entity: Declaration,
    values: Vec<Value>,
    by_slot: &mut [Value],
) -> Result<()> {
    let values = field_attributes(entity, schema).into_iter().zip(values);
    for (attribute, value) in values.filter(|(_, value)| *value != Value::Unset) {
        let attribute = entity.attribute_in(schema, layout, attribute)?;
        let Ok(slot) = slot_to_change(schema, layout, attribute) else {
            continue;
        };
        if by_slot[slot] != Value::Unset && by_slot[slot] != value {
            return Err(refusal(
                ErrorCode::InvalidValue,
                schema,
                layout,
                attribute,
                "has different values in two parts",
            ));
        }
        by_slot[slot] = value;
    }
    Ok(())
}

fn refusal(
    code: ErrorCode,
    schema: &Schema,
    layout: &Layout,
    attribute: AttributeId,
    reason: &str,
) -> Error {
    Error::new(
        code,
        format!(
            "{}.{} {reason}",
            layout.name,
            schema.attribute(attribute).name()
        ),
    )
}
