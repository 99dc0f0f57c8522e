//! The everyday jobs: look at instances and declarations, ask, copy, compare and export.
//!
//! | job | call |
//! |---|---|
//! | instances with attribute names | [`Listing`] |
//! | a declaration in its context | [`Explanation`] |
//! | expressions over an extent | [`Query`] |
//! | instances with all they refer to | [`extract`] |
//! | several models as one | [`merge`] |
//! | what differs, whatever the numbering | [`diff`] |
//! | a model as JSON | [`json`] |
//!
//! Results print as text with `Display`, in which control characters from a file are spelled out.
//! Other formats are methods that return something to print, so nothing is built up in memory.

mod copy;
mod diff;
mod explain;
mod json;
mod listing;
mod owned;
mod query;
#[cfg(feature = "serde")]
pub(crate) mod serialize;
pub(crate) mod text;

pub use self::copy::{extract, merge};
pub use self::diff::{AttributeChange, Change, Difference, diff};
pub use self::explain::Explanation;
pub use self::json::json;
pub use self::listing::Listing;
pub use self::query::{Query, Row, Table, csv_text};
