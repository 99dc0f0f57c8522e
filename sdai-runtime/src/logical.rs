//! LOGICAL.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A truth value that may be unknown. `!`, `&`, `|` and `^` follow ISO 10303-11, as does the order.
///
/// ```
/// use sdai_runtime::Logical;
///
/// assert_eq!(Logical::Unknown & Logical::False, Logical::False);
/// assert_eq!(Logical::from(true).to_bool(), Some(true));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logical {
    /// FALSE.
    False,
    /// UNKNOWN.
    #[default]
    Unknown,
    /// TRUE.
    True,
}

impl Logical {
    /// None for UNKNOWN.
    #[inline]
    pub fn to_bool(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::True)
    }

    /// What stands between the dots in a file.
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::False => "F",
            Self::Unknown => "U",
            Self::True => "T",
        }
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Logical {
    #[inline]
    fn from(value: Option<bool>) -> Self {
        value.map_or(Self::Unknown, Self::from)
    }
}

impl Not for Logical {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.to_bool().map(bool::not).into()
    }
}

impl BitAnd for Logical {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl BitOr for Logical {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.max(other)
    }
}

impl BitXor for Logical {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        self.to_bool()
            .zip(other.to_bool())
            .map(|(left, right)| left != right)
            .into()
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::False => "FALSE",
            Self::Unknown => "UNKNOWN",
            Self::True => "TRUE",
        })
    }
}
