//! The id of a store.

use std::fmt;

/// The number of a store within its set. The range that it lies in gives its [`StoreKind`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StoreId(u32);

/// What a store holds, with its position among the stores of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StoreKind {
    /// A model, or the non-persistent lists of a session.
    Model(usize),
    /// A snapshot of a session's state.
    SessionData(usize),
    /// The dictionary of a schema, or a supplement to one.
    Dictionary(usize),
    /// A computed value. Such a store is in no set.
    Scratch,
}

const FIRST_SESSION_DATA: u32 = 1 << 30;
const FIRST_DICTIONARY: u32 = 1 << 31;

impl StoreId {
    pub(crate) const SCRATCH: Self = Self(u32::MAX);

    pub(crate) const fn model(position: usize) -> Self {
        Self(position as u32)
    }

    pub(crate) fn session_data(position: usize) -> Self {
        Self(FIRST_SESSION_DATA + position as u32)
    }

    pub(crate) fn dictionary(position: usize) -> Self {
        Self(FIRST_DICTIONARY + position as u32)
    }

    #[inline]
    pub(crate) fn kind(self) -> StoreKind {
        match self.0 {
            u32::MAX => StoreKind::Scratch,
            number @ FIRST_DICTIONARY.. => {
                StoreKind::Dictionary((number - FIRST_DICTIONARY) as usize)
            }
            number @ FIRST_SESSION_DATA.. => {
                StoreKind::SessionData((number - FIRST_SESSION_DATA) as usize)
            }
            number => StoreKind::Model(number as usize),
        }
    }

    /// The index into a table of models. For any other kind of store, the index is out of range.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether this is a read-only store that the runtime makes itself.
    #[inline]
    pub(crate) fn is_built_in(self) -> bool {
        self.is_session_data() || self.is_dictionary()
    }

    #[inline]
    pub(crate) fn is_session_data(self) -> bool {
        matches!(self.kind(), StoreKind::SessionData(_))
    }

    #[inline]
    pub(crate) fn is_dictionary(self) -> bool {
        matches!(self.kind(), StoreKind::Dictionary(_))
    }

    /// The id as a cell stores it.
    #[inline]
    pub(crate) fn to_bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

impl fmt::Debug for StoreId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
