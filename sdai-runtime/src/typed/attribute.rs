//! Attribute constants, and the functions through which every getter reads.

use std::fmt;
use std::hint::black_box;
use std::marker::PhantomData;

use express_parser::{AttributeId, EntityId};

use super::collection::{Collection, CollectionRef};
use super::{AnyRef, Bag, Domain, Entity, Handle, KindOf, Set};
use crate::ids::{Path, Role};
use crate::model::keys::AttributeOf;
use crate::store::Cell;
use crate::value::field::Field;
use crate::{AggregateRef, Instance, Result, ValueRef};

/// An explicit attribute that `E` declares or redeclares, with values in the [`Domain`] `D`.
///
/// Each is a constant of its entity's struct, such as `IfcRoot::NAME`.
pub struct Attribute<E, D> {
    index: u32,
    /// The entity that first declares the attribute, if that is not `E`, and the attribute's
    /// position among those stored for that entity.
    original: Option<EntityId>,
    position: u32,
    /// The attribute's slot in a simple instance of `E`, which most subtypes share.
    usual_slot: u32,
    types: PhantomData<fn() -> (E, D)>,
}

/// A derived attribute that `E` declares or redeclares. It cannot be set.
pub struct Derived<E, D> {
    index: u32,
    types: PhantomData<fn() -> (E, D)>,
}

/// An inverse attribute that `E` declares or redeclares. It cannot be set.
pub struct Inverse<E, D> {
    index: u32,
    types: PhantomData<fn() -> (E, D)>,
}

/// The constant of an explicit, derived or inverse attribute.
pub trait AnyAttribute: Copy {
    /// The attribute's id in the schema of its module, for late-bound calls. No model has the
    /// schema of a common module, so use the attribute's name there.
    fn id(self) -> AttributeId;

    #[doc(hidden)]
    fn id_for(self, instance: Instance<'_>) -> Result<AttributeId>;
}

macro_rules! constants {
    ($($kind:ident)*) => {$(
        impl<E, D> Clone for $kind<E, D> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<E, D> Copy for $kind<E, D> {}

        impl<E: Entity, D> AnyAttribute for $kind<E, D> {
            #[inline]
            fn id(self) -> AttributeId {
                AttributeId::new(E::DECLARATION.entity(), self.index as usize)
            }

            fn id_for(self, instance: Instance<'_>) -> Result<AttributeId> {
                E::DECLARATION.attribute_in(instance.schema(), instance.layout(), self.id())
            }
        }

        impl<E: Entity, D> fmt::Debug for $kind<E, D> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(formatter, "{}.{}", E::declaration().name(), E::schema().attribute(self.id()).name())
            }
        }
    )*};
}

constants!(Attribute Derived Inverse);

impl<E: KindOf<O>, O: Entity, D> AttributeOf<Handle<E>> for Attribute<O, D> {
    fn find_in(&self, instance: Instance<'_>) -> Result<AttributeId> {
        instance.find_attribute(&self.id_for(instance)?)
    }
}

/// The attribute at `index` of `E`, which is stored at `position` among those of `E`. A simple
/// instance of `E` has it in `usual_slot`; only speed depends on that.
pub const fn explicit<E, D>(index: u32, position: u32, usual_slot: u32) -> Attribute<E, D> {
    Attribute {
        index,
        original: None,
        position,
        usual_slot,
        types: PhantomData,
    }
}

/// As [`explicit`], but `position` is among the attributes of `original`.
pub const fn redeclared<E, D>(
    index: u32,
    original: u32,
    position: u32,
    usual_slot: u32,
) -> Attribute<E, D> {
    Attribute {
        index,
        original: Some(EntityId::from_index(original as usize)),
        position,
        usual_slot,
        types: PhantomData,
    }
}

/// The derived attribute at `index` of `E`.
pub const fn derived<E, D>(index: u32) -> Derived<E, D> {
    Derived {
        index,
        types: PhantomData,
    }
}

/// The inverse attribute at `index` of `E`.
pub const fn inverse<E, D>(index: u32) -> Inverse<E, D> {
    Inverse {
        index,
        types: PhantomData,
    }
}

/// The getter of an explicit attribute.
#[inline(always)]
pub fn get<'m, E: Entity, D: Domain>(
    view: AnyRef<'m>,
    attribute: Attribute<E, D>,
) -> Result<D::View<'m>> {
    let declarer = attribute.original.unwrap_or(E::DECLARATION.entity());
    let (position, slot) = (attribute.position as usize, attribute.usual_slot as usize);
    let Instance { store, index, .. } = view.0;
    // A single exit, so that the compiler keeps the view in registers.
    let field = match store.cell_if_at(index, declarer, position, slot) {
        Some(cell) if cell != Cell::DERIVED => view.0.in_slot(slot, cell),
        _ => unusual(black_box(view.0), attribute.id(), declarer, position)?.of_known_owner(view.0),
    };
    D::view(field)
}

impl<'m> Field<'m> {
    /// The same attribute value. A getter's slow path calls this, so that the compiler sees what
    /// both paths share, and does not copy that for each instance.
    #[inline(always)]
    pub(super) fn of_known_owner(self, owner: Instance<'m>) -> Self {
        Field {
            owner,
            path: Path::to(self.path.role),
            ..self
        }
    }
}

/// An explicit attribute that is derived in this instance, or that another supertype or the
/// external mapping has moved from its usual slot.
#[cold]
fn unusual(
    instance: Instance<'_>,
    attribute: AttributeId,
    declarer: EntityId,
    position: usize,
) -> Result<Field<'_>> {
    match instance
        .layout()
        .offset(declarer)
        .map(|first| instance.slot(first + position))
    {
        Some(field) if field.cell != Cell::DERIVED => Ok(field),
        _ => instance.field(attribute),
    }
}

/// The getter of a derived attribute.
#[inline]
pub fn get_derived<'m, E: Entity, D: Domain>(
    view: AnyRef<'m>,
    attribute: Derived<E, D>,
) -> Result<D::View<'m>> {
    D::view(computed(view.0, attribute.id())?)
}

#[cold]
fn computed(instance: Instance<'_>, attribute: AttributeId) -> Result<Field<'_>> {
    instance.field(attribute)
}

/// The getter of an inverse attribute.
#[inline]
pub fn get_inverse<'m, E: Entity, D: Users>(
    view: AnyRef<'m>,
    attribute: Inverse<E, D>,
) -> Result<D::View<'m>> {
    D::users(view.0, attribute.id())
}

/// The domain of an inverse attribute.
pub trait Users: Domain {
    /// The value of the inverse attribute for an instance.
    fn users(instance: Instance<'_>, attribute: AttributeId) -> Result<Self::View<'_>>;
}

impl<E: Entity> Users for Handle<E> {
    fn users(instance: Instance<'_>, attribute: AttributeId) -> Result<E::Ref<'_>> {
        let user = instance.single_inverse(attribute)?;
        let user = user.ok_or_else(|| missing(instance, attribute, "one user"))?;
        Ok(E::view(AnyRef(user)))
    }
}

/// In a common module, an inverse attribute that only some of the schemas have.
impl<D: Users> Users for Option<D> {
    fn users(instance: Instance<'_>, attribute: AttributeId) -> Result<Self::View<'_>> {
        D::users(instance, attribute).map(Some)
    }
}

impl<D: Domain> Users for Set<D> {
    fn users(instance: Instance<'_>, attribute: AttributeId) -> Result<Self::View<'_>> {
        all_users(instance, attribute)
    }
}

impl<D: Domain> Users for Bag<D> {
    fn users(instance: Instance<'_>, attribute: AttributeId) -> Result<Self::View<'_>> {
        all_users(instance, attribute)
    }
}

fn all_users<C: Collection>(
    instance: Instance<'_>,
    attribute: AttributeId,
) -> Result<CollectionRef<'_, C>> {
    inverse_aggregate(instance, attribute).map(CollectionRef::new)
}

fn inverse_aggregate(instance: Instance<'_>, attribute: AttributeId) -> Result<AggregateRef<'_>> {
    match instance.get(attribute)? {
        ValueRef::Aggregate(users) => Ok(users),
        _ => Err(missing(instance, attribute, "an aggregate of users")),
    }
}

fn missing(owner: Instance<'_>, attribute: AttributeId, expected: &str) -> crate::Error {
    let path = Path::to(Role::Computed(attribute));
    Field {
        owner,
        store: owner.store,
        cell: Cell::UNSET,
        path,
    }
    .mismatch(expected)
}
