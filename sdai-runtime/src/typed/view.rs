//! What every view of an entity can do.

use std::fmt;
use std::ops::Deref;

use express_parser::EntityId;

use super::binding::Declaration;
use super::entity::to_struct;
use super::{AnyAttribute, Attribute, Entity, Handle, KindOf};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Instance, InstanceId, Result};

/// The generated view of an entity. Import this to call its methods.
///
/// The methods are in a trait because each inherent method of the views adds about a twentieth to
/// the time that a generated module takes to build.
pub trait View<'m>: Copy + fmt::Debug + Layers<'m> {
    /// The struct of the view's entity.
    type Entity: Entity;

    /// The handle of this instance, which does not borrow the model.
    #[inline]
    fn handle(&self) -> Handle<Self::Entity> {
        handle(*self)
    }

    /// This instance as one of its supertypes.
    #[inline]
    fn upcast<S: Entity>(&self) -> S::Ref<'m>
    where
        Self::Entity: KindOf<S>,
    {
        S::view(self.innermost())
    }

    /// A copy of the explicit attributes.
    ///
    /// # Errors
    /// The error of the first getter that fails.
    fn to_struct(&self) -> Result<Self::Entity> {
        to_struct(&self.innermost())
    }
}

/// A view, which is a chain of `Deref`s down to an [`AnyRef`].
pub trait Layers<'m> {
    /// The end of the chain.
    fn innermost(&self) -> AnyRef<'m>;
}

impl<'m> Layers<'m> for AnyRef<'m> {
    #[inline]
    fn innermost(&self) -> AnyRef<'m> {
        *self
    }
}

impl<'m, T: Deref<Target: Layers<'m>>> Layers<'m> for T {
    #[inline]
    fn innermost(&self) -> AnyRef<'m> {
        (**self).innermost()
    }
}

/// A view of an instance of any entity. Every generated view dereferences to one in the end.
///
/// This type has few methods, so that they do not clash with attribute getters. The rest is on
/// [`AnyRef::instance`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyRef<'m>(pub(super) Instance<'m>);

impl<'m> AnyRef<'m> {
    /// The same instance, late bound: its `#name`, its line, its users, attributes by name.
    #[inline]
    pub fn instance(&self) -> Instance<'m> {
        self.0
    }

    /// Whether this is an instance of `E` or of a subtype.
    #[inline]
    pub fn is_a<E: Entity>(&self) -> bool {
        self.0.is_of(E::DECLARATION)
    }

    /// The view as `E`, if this is an instance of `E`. `E` may be any part of a complex instance.
    ///
    /// As for [`Instance::downcast`], an entity of another schema's module gives None.
    #[inline]
    pub fn downcast<E: Entity>(&self) -> Option<E::Ref<'m>> {
        self.0.downcast::<E>()
    }

    /// Whether an attribute has a value, even one of the wrong type (ISO 10303-22, 10.10.2).
    ///
    /// # Errors
    /// [`InvalidAttribute`] if the attribute belongs to another entity.
    pub fn is_set(&self, attribute: impl AnyAttribute) -> Result<bool> {
        match attribute.id_for(self.0) {
            // Only other schemas of a common module have it.
            Err(error) if error.code() == crate::ErrorCode::AttributeNotDefined => Ok(false),
            id => self.0.is_set(id?),
        }
    }

    /// The instances that refer to this one through an attribute, each once, in file order.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the attribute is not of the model's schema.
    pub fn used_in<E: Entity, D>(&self, role: Attribute<E, D>) -> Result<Vec<E::Ref<'m>>> {
        let find = |role| self.0.used_in(role);
        let users = E::DECLARATION.find_through(self.0.store, role.id(), find)?;
        Ok(users.into_iter().map(|it| E::view(AnyRef(it))).collect())
    }
}

impl<'m> Instance<'m> {
    /// The typed view, if this is an instance of `E` or of a subtype.
    ///
    /// If the module of `E` is not for the model's schema, the result is None and there is no
    /// warning, so a program can try the views of several schemas in turn.
    /// [`Model::downcast`](crate::Model::downcast) returns an error that tells the two cases apart.
    #[inline]
    pub fn downcast<E: Entity>(self) -> Option<E::Ref<'m>> {
        self.is_of(E::DECLARATION).then(|| E::view(AnyRef(self)))
    }

    #[inline]
    pub(super) fn is_of(self, entity: Declaration) -> bool {
        let entity = entity.find_in(self.schema());
        entity.is_some_and(|entity| self.layout().is_kind_of(entity))
    }

    /// As [`Instance::is_of`], for an instance that `user` refers to. `entity` is already known to
    /// be an id of the schema of `user`.
    #[inline]
    pub(super) fn is_referent_of_kind(self, user: Instance<'_>, entity: EntityId) -> bool {
        (std::ptr::eq(self.store, user.store) || self.schema().shares_ids(user.schema()))
            && self.layout().is_kind_of(entity)
            || self.has_sdai_supertype(user, entity)
    }
}

impl fmt::Debug for AnyRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl From<AnyRef<'_>> for InstanceId {
    fn from(any: AnyRef<'_>) -> Self {
        any.0.id()
    }
}

/// The innermost view of any view, by deref coercion.
#[inline]
pub fn any<'m>(view: &AnyRef<'m>) -> AnyRef<'m> {
    *view
}

/// As [`any`], for a view that is known to be of an entity. Its calls build faster.
#[inline]
pub fn innermost<'m>(view: impl View<'m>) -> AnyRef<'m> {
    view.innermost()
}

/// The handle for a view of `E`.
#[inline]
pub fn handle<'m, E>(view: impl View<'m>) -> Handle<E> {
    Handle::assume(view.innermost().0.id())
}

/// Prints a view as its instance.
pub fn debug_view<'m>(view: impl View<'m>, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Debug::fmt(&view.innermost(), formatter)
}
