//! The stores of a session, as the type that the session's own methods belong to.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use super::state::State;
use crate::Result;
use crate::model::StoreSet;

/// A [`StoreSet`] with the methods that only a session has. Lower layers cannot name this type, so
/// they cannot call those methods.
#[repr(transparent)]
pub(super) struct SessionStores(StoreSet);

// A derive could make these casts, but every user's build of the runtime would then wait for `syn`.
#[allow(unsafe_code)]
impl SessionStores {
    pub(super) fn of(store_set: &StoreSet) -> &Self {
        // SAFETY: `Self` is a transparent wrapper of a `StoreSet`, with no invariant of its own.
        unsafe { &*std::ptr::from_ref(store_set).cast() }
    }

    pub(super) fn of_mut(store_set: &mut StoreSet) -> &mut Self {
        // SAFETY: as for `of`.
        unsafe { &mut *std::ptr::from_mut(store_set).cast() }
    }
}

impl SessionStores {
    /// The state of the session, if the session is open.
    pub(super) fn state(&self) -> Result<&State> {
        let session = self.0.session.as_deref();
        let state = session.and_then(|session| <dyn Any>::downcast_ref::<State>(session));
        state
            .filter(|state| state.is_open)
            .ok_or_else(crate::Error::session_closed)
    }

    pub(super) fn state_mut(&mut self) -> Result<&mut State> {
        self.forget_computed();
        let state = self.any_state_mut();
        state
            .filter(|state| state.is_open)
            .ok_or_else(crate::Error::session_closed)
    }

    /// The state of an open or a closed session, for a change that no computed value depends on.
    pub(super) fn any_state_mut(&mut self) -> Option<&mut State> {
        <dyn Any>::downcast_mut(self.0.session.as_deref_mut()?)
    }
}

impl Deref for SessionStores {
    type Target = StoreSet;

    fn deref(&self) -> &StoreSet {
        &self.0
    }
}

impl DerefMut for SessionStores {
    fn deref_mut(&mut self) -> &mut StoreSet {
        &mut self.0
    }
}
