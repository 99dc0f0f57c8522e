//! The getters of a common module, which find an attribute through the translation of the
//! instance's schema.

use std::hint::black_box;

use express_parser::AttributeId;

use crate::schema::translation::Counterpart;
use crate::store::Cell;
use crate::typed::attribute::Users;
use crate::typed::binding::Declaration;
use crate::typed::{AnyAttribute, AnyRef, Attribute, Derived, Domain, Entity, Inverse};
use crate::value::field::Field;
use crate::{Instance, Result};

/// The getter of an attribute that is explicit wherever it exists.
#[inline(always)]
pub fn get<'m, E: Entity, D: Domain>(
    view: AnyRef<'m>,
    attribute: Attribute<E, D>,
) -> Result<D::View<'m>> {
    let instance = view.instance();
    // A single call of `view`, so that the compiler keeps the view in registers.
    let field = match stored(instance, E::DECLARATION, attribute.id()) {
        Some((slot, cell)) => instance.in_slot(slot, cell),
        None => match unstored::<E>(black_box(instance), attribute.id())? {
            Some(found) => found.of_known_owner(instance),
            None => return absent::<E, D>(instance, attribute.id()),
        },
    };
    D::view(field)
}

/// The getter of an attribute that some schema derives.
#[inline]
pub fn get_derived<'m, E: Entity, D: Domain>(
    view: AnyRef<'m>,
    attribute: Derived<E, D>,
) -> Result<D::View<'m>> {
    let instance = view.instance();
    match field(instance, E::DECLARATION, attribute.id())? {
        Some(field) => D::view(field),
        None => absent::<E, D>(instance, attribute.id()),
    }
}

/// The getter of an inverse attribute.
#[inline]
pub fn get_inverse<'m, E: Entity, D: Users>(
    view: AnyRef<'m>,
    attribute: Inverse<E, D>,
) -> Result<D::View<'m>> {
    let instance = view.instance();
    match counterpart(instance, E::DECLARATION, attribute.id()) {
        Some(found) if found.is_inverse => D::users(instance, found.id),
        _ => absent::<E, D>(instance, attribute.id()),
    }
}

#[inline(always)]
fn stored(instance: Instance<'_>, entity: Declaration, id: AttributeId) -> Option<(usize, Cell)> {
    let (declarer, position) = entity
        .translation(instance.schema())?
        .attribute(id)?
        .stored?;
    let (slot, cell) = instance
        .store
        .cell_of(instance.index, declarer, position as usize)?;
    (cell != Cell::DERIVED).then_some((slot, cell))
}

#[cold]
fn unstored<E: Entity>(instance: Instance<'_>, id: AttributeId) -> Result<Option<Field<'_>>> {
    field(instance, E::DECLARATION, id)
}

#[inline(always)]
fn absent<E: Entity, D: Domain>(instance: Instance<'_>, id: AttributeId) -> Result<D::View<'_>> {
    D::absent().ok_or_else(|| E::DECLARATION.no_attribute_in(instance.schema(), id))
}

/// The value of an explicit or derived attribute. None if the instance's schema lacks it.
pub(in crate::typed) fn field(
    instance: Instance<'_>,
    entity: Declaration,
    id: AttributeId,
) -> Result<Option<Field<'_>>> {
    let found = counterpart(instance, entity, id).filter(|found| !found.is_inverse);
    found.map(|found| instance.field(found.id)).transpose()
}

/// The model may be of an edition that the generator never saw, so the instance is checked too.
fn counterpart(
    instance: Instance<'_>,
    entity: Declaration,
    id: AttributeId,
) -> Option<Counterpart> {
    (entity.translation(instance.schema())?).counterpart_in(instance.layout(), id)
}
