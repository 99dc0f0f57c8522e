//! An instance's id with its entity.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::select::variant_for;
use super::{Entity, KindOf, Select};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{InstanceId, Value};

/// Names an instance of `E`, or of a subtype, without borrowing its model.
///
/// [`Model::get`](crate::Model::get) gives the instance's view. Using the handle of a deleted
/// instance fails with [`NoSuchInstance`].
pub struct Handle<E> {
    id: InstanceId,
    entity: PhantomData<fn() -> E>,
}

impl<E> Handle<E> {
    /// Makes a handle without checking the entity. Every use of a handle checks it.
    #[doc(hidden)]
    #[inline]
    pub fn assume(id: InstanceId) -> Self {
        Self {
            id,
            entity: PhantomData,
        }
    }

    /// The instance's untyped id.
    #[inline]
    pub fn id(self) -> InstanceId {
        self.id
    }
}

impl<E: Entity> Handle<E> {
    /// The same instance as one of its supertypes. [`Model::downcast`](crate::Model::downcast)
    /// goes the other way.
    #[inline]
    pub fn upcast<S: Entity>(self) -> Handle<S>
    where
        E: KindOf<S>,
    {
        Handle::assume(self.id)
    }

    /// The instance as a value of the select `S`, in the variant for `E` or for its nearest
    /// supertype that has one.
    ///
    /// ```
    /// # mod workshop { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../schemas/src/generated/workshop.rs")); }
    /// # use workshop::{Observation, Wheel};
    /// fn look_at(wheel: sdai_runtime::Handle<Wheel>) -> Observation {
    ///     wheel.select() // Observation::Part
    /// }
    /// ```
    ///
    /// If `S` has no such variant, or is of an unrelated module, the build fails. `cargo check`
    /// does not report this error, but `cargo build` does.
    #[inline]
    pub fn select<S: Select>(self) -> S {
        let entity = const {
            match E::DECLARATION.variant_in(S::DECLARATION, S::ENTITIES.len()) {
                Some(position) => S::ENTITIES[position],
                None => panic!("the select has no variant for the entity or for a supertype of it"),
            }
        };
        variant_for(Some((entity, self.id)))
    }

    /// The same instance as the entity of another module, where both schemas interface it from one
    /// declaration and were generated together. For any other `F`, the build fails.
    #[inline]
    pub fn equivalent<F: Entity>(self) -> Handle<F> {
        const {
            assert!(
                E::DECLARATION.is_same_as(F::DECLARATION),
                "the entities are not one declaration"
            )
        };
        Handle::assume(self.id)
    }
}

/// [`Handle::assume`] as a free function, whose calls build faster.
#[inline]
pub fn assume<E>(id: InstanceId) -> Handle<E> {
    Handle::assume(id)
}

/// [`Handle::id`] as a free function, whose calls build faster.
#[inline]
pub fn id<E>(handle: Handle<E>) -> InstanceId {
    handle.id
}

impl<E> Clone for Handle<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Handle<E> {}

/// Handles are equal if they name the same instance, whatever their entity types.
impl<E, F> PartialEq<Handle<F>> for Handle<E> {
    fn eq(&self, other: &Handle<F>) -> bool {
        self.id == other.id
    }
}

impl<E> Eq for Handle<E> {}

impl<E> PartialOrd for Handle<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E> Ord for Handle<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.id.cmp(&other.id)
    }
}

impl<E> Hash for Handle<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// `Handle<IfcWall>(store 0, index 8635)`. The index is no instance name, which a handle does not
/// know. To see `#41 IfcWall`, print what [`Model::instance`](crate::Model::instance) returns.
impl<E: Entity> fmt::Debug for Handle<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_handle(E::DECLARATION.rust_name(), self.id, formatter)
    }
}

pub(super) fn debug_handle(
    entity: &str,
    id: InstanceId,
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let InstanceId { store, index, .. } = id;
    write!(
        formatter,
        "Handle<{entity}>(store {store:?}, index {index})"
    )
}

impl<E> From<Handle<E>> for InstanceId {
    #[inline]
    fn from(handle: Handle<E>) -> Self {
        handle.id
    }
}

impl<E> From<Handle<E>> for Value {
    fn from(handle: Handle<E>) -> Self {
        Self::Instance(handle.id)
    }
}
