//! The struct of an entity: reading one out of an instance, and listing its values.

use std::cell::Cell;
use std::fmt;
use std::ops::Deref;

use super::binding::Declaration;
use super::domain::Data;
use super::{AnyRef, View};
use crate::schema::layout::{Layout, Slot};
use crate::{Error, ErrorCode, Instance, Result, Schema, Value};

/// The generated struct of an ENTITY. Only generated code implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the struct of an entity",
    note = "name the struct, such as `IfcWall`, and not its view `IfcWallRef` or a handle"
)]
pub trait Entity: Clone + fmt::Debug + PartialEq + 'static {
    /// The entity's view, with a getter for each attribute.
    type Ref<'m>: View<'m, Entity = Self>;

    /// The schema of the entity's module. That of a common module only describes what its schemas
    /// share, and is not one to read or write files with.
    fn schema() -> &'static Schema {
        Self::DECLARATION.schema()
    }

    /// The entity's EXPRESS declaration.
    fn declaration() -> &'static express_parser::Entity {
        Self::schema().entity(Self::DECLARATION.entity())
    }

    #[doc(hidden)]
    const DECLARATION: Declaration;

    #[doc(hidden)]
    fn view(any: AnyRef<'_>) -> Self::Ref<'_>;

    #[doc(hidden)]
    fn read(source: Source<'_>) -> Option<Self>;

    #[doc(hidden)]
    fn fields(&self) -> Fields<'_>;
}

/// Says that an entity is `S` or one of its subtypes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither `{S}` nor a subtype of it",
    note = "to go from a supertype to a subtype, call `downcast` on the view or on the model",
    note = "an attribute's constant works only with handles of its entity and of that entity's subtypes"
)]
pub trait KindOf<S>: Entity {}

impl<E: Entity> KindOf<E> for E {}

/// The slots that the struct of an entity has fields for, in order.
pub(super) fn field_slots(layout: &Layout) -> impl Iterator<Item = (usize, &Slot)> {
    layout
        .slots
        .iter()
        .enumerate()
        .filter(|(_, slot)| slot.derived_by.is_none())
}

/// The attribute of each field of a struct, by the ids of the struct's module.
pub(super) fn field_attributes(
    entity: Declaration,
    schema: &Schema,
) -> Vec<express_parser::AttributeId> {
    let slots = field_slots(entity.numbering(schema).layout(entity.entity()));
    // A common module redeclares an attribute where a subtype has it in more schemas.
    let attribute = |slot: &Slot| match entity.is_common() {
        true => slot.declaration(),
        false => slot.original,
    };
    slots.filter_map(|(_, slot)| attribute(slot)).collect()
}

pub(super) fn values_of(fields: &[&dyn Data]) -> Vec<Value> {
    fields.iter().map(|field| field.to_value()).collect()
}

/// The instance that a struct is read from. It takes the error too, because generated code builds
/// faster if it never holds one.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    instance: Instance<'a>,
    entity: Declaration,
    error: &'a Cell<Option<Error>>,
}

/// The values for the fields of a struct. None after leaving an error in `source`.
pub fn read<T: FieldList>(source: Source<'_>) -> Option<T> {
    let values = T::read(&mut Unread::new(source.instance, source.entity));
    values.map_err(|error| source.error.set(Some(error))).ok()
}

/// The values of an instance that are still to go into a struct.
pub struct Unread<'m> {
    instance: Instance<'m>,
    entity: Declaration,
    attributes: std::vec::IntoIter<express_parser::AttributeId>,
}

impl<'m> Unread<'m> {
    fn new(instance: Instance<'m>, entity: Declaration) -> Self {
        Self {
            instance,
            entity,
            attributes: field_attributes(entity, instance.schema()).into_iter(),
        }
    }

    fn next<T: Data>(&mut self) -> Result<T> {
        let surplus = || {
            Error::new(
                ErrorCode::AttributeNotDefined,
                "the struct has more fields than its entity",
            )
        };
        let (instance, id) = (self.instance, self.attributes.next().ok_or_else(surplus)?);
        if !self.entity.is_common() {
            return T::from_field(instance.field(id)?);
        }
        match super::v1::common::field(instance, self.entity, id)? {
            Some(field) => T::from_field(field),
            None => T::absent().ok_or_else(|| self.entity.no_attribute_in(instance.schema(), id)),
        }
    }
}

/// A tuple of up to seven fields, or of eight and another list.
pub trait FieldList: Sized {
    /// Reads the fields in order.
    fn read(unread: &mut Unread<'_>) -> Result<Self>;
}

/// As [`FieldList`], with a reference to each field.
pub trait BorrowedList<'a> {
    /// The number of fields.
    const LENGTH: usize;

    /// Appends the fields in order.
    fn append_to(self, fields: &mut Vec<&'a dyn Data>);
}

macro_rules! field_lists {
    ($(($($field:ident)* $(; $rest:ident)?))*) => {$(
        impl<$($field: Data,)* $($rest: FieldList)?> FieldList for ($($field,)* $($rest,)?) {
            fn read(_unread: &mut Unread<'_>) -> Result<Self> {
                Ok(($(_unread.next::<$field>()?,)* $($rest::read(_unread)?,)?))
            }
        }

        impl<'a, $($field: Data,)* $($rest: BorrowedList<'a>)?> BorrowedList<'a>
            for ($(&'a $field,)* $($rest,)?)
        {
            const LENGTH: usize = <[&str]>::len(&[$(stringify!($field)),*]) $(+ $rest::LENGTH)?;

            #[allow(non_snake_case)]
            fn append_to(self, fields: &mut Vec<&'a dyn Data>) {
                let ($($field,)* $($rest,)?) = self;
                fields.extend_from_slice(&[$($field),*]);
                $($rest.append_to(fields);)?
            }
        }
    )*};
}

field_lists! {
    () (A) (A B) (A B C) (A B C D) (A B C D E) (A B C D E F) (A B C D E F G) (A B C D E F G H; Rest)
}

/// The struct for an instance of `E`.
pub(super) fn to_struct<E: Entity>(any: &AnyRef<'_>) -> Result<E> {
    let error = Cell::new(None);
    let source = Source {
        instance: any.instance(),
        entity: E::DECLARATION,
        error: &error,
    };
    E::read(source).ok_or_else(|| error.take().expect("a read that fails leaves its error"))
}

/// The fields of a struct, in order.
pub struct Fields<'a>(Vec<&'a dyn Data>);

impl<'a> Deref for Fields<'a> {
    type Target = [&'a dyn Data];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Lists the fields of a struct.
pub fn list<'a, T: BorrowedList<'a>>(borrowed: T) -> Fields<'a> {
    let mut fields = Vec::with_capacity(T::LENGTH);
    borrowed.append_to(&mut fields);
    Fields(fields)
}

/// Prints a struct as the derive would.
pub fn debug_entity<E: Entity>(values: &E, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    debug_fields(E::DECLARATION, &values.fields(), formatter)
}

fn debug_fields(
    entity: Declaration,
    fields: &[&dyn Data],
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let mut output = formatter.debug_struct(entity.rust_name());
    for (name, field) in entity.member_names().zip(fields) {
        output.field(name, field);
    }
    output.finish()
}

/// Compares structs as the derive would.
pub fn equal_entities<E: Entity>(left: &E, right: &E) -> bool {
    values_of(&left.fields()) == values_of(&right.fields())
}
