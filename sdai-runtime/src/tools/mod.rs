//! The everyday jobs: look at instances and declarations, ask, copy, compare and export.
//!
//! | job | call |
//! |---|---|
//! | instances with attribute names | [`Listing`] |
//! | a declaration in its context | [`Explanation`] |
//! | expressions over an extent | [`Query`] |
//! | instances by a GlobalId or another key | [`find_by_key`] |
//! | instances with all they refer to | [`extract`] |
//! | instances with their project, properties and parts | [`extract_with`] |
//! | several models as one | [`merge`], and then [`broken_rules`] |
//! | the same, with one instance for each key | [`fuse`] |
//! | what differs, whatever the numbering | [`diff`], or [`diff_with`] for a tolerance |
//! | a model as JSON | [`json`] |
//!
//! Results print as text with `Display`, in which control characters from a file are spelled out.
//! Other formats are methods that return something to print, so nothing is built up in memory.

mod broken_rules;
mod copy;
mod diff;
mod digest;
mod equality;
mod explain;
mod extract;
mod fuse;
mod json;
mod knowledge;
mod listing;
mod outline;
mod owned;
mod query;
#[cfg(feature = "serde")]
pub(crate) mod serialize;
pub(crate) mod text;

pub use self::broken_rules::broken_rules;
pub use self::copy::{extract, merge};
pub use self::diff::{
    AttributeChange, Change, DiffOptions, Difference, EntitySummary, MemberChange, Owner, diff,
    diff_with,
};
pub use self::explain::Explanation;
pub use self::extract::{ExtractOptions, Extraction, extract_with};
pub use self::fuse::{Conflict, ConflictKind, Fusion, fuse};
pub use self::json::json;
pub use self::knowledge::names::find_by_key;
pub use self::listing::Listing;
#[doc(hidden)]
pub use self::outline::Outline;
pub use self::query::{Query, Row, Table, csv_text};
