//! The id of a store.

/// The stores from this number on hold session data.
pub(crate) const FIRST_BUILT_IN: u32 = 1 << 30;

/// The stores from this number on hold dictionaries.
pub(crate) const FIRST_VOLUME: u32 = 1 << 31;

/// Whether a store is one that the runtime makes itself.
#[inline]
pub(crate) fn is_built_in(number: u32) -> bool {
    (FIRST_BUILT_IN..u32::MAX).contains(&number)
}

#[inline]
pub(crate) fn is_volume(number: u32) -> bool {
    (FIRST_VOLUME..u32::MAX).contains(&number)
}

pub(crate) fn is_session_data(number: u32) -> bool {
    (FIRST_BUILT_IN..FIRST_VOLUME).contains(&number)
}
