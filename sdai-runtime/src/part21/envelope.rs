//! All that a model keeps of its file besides the instances.

use std::collections::BTreeMap;

use super::{Header, Sections};
use crate::Diagnostic;

#[derive(Clone, Debug, Default)]
pub(crate) struct Envelope {
    pub(crate) header: Header,
    pub(crate) sections: Sections,
    /// For each data section, the index after its last instance. Instances beyond the last of them
    /// were created later.
    pub(crate) section_ends: Vec<u32>,
    /// The section that created instances are written in: the last one of the model's own schema.
    pub(crate) home_section: usize,
    /// The scopes, by their owners' names. They must form a forest.
    pub(crate) scopes: BTreeMap<u64, Scope>,
    /// The header as it was read, if there are signatures that a change to it would invalidate.
    pub(crate) signed_header: Option<Header>,
    /// Whether it was read with no schema.
    pub(crate) is_untyped: bool,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// An `&SCOPE` block. Deleted instances are passed over when it is written, and the
/// members of a scope whose owner is gone are written outside it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    /// The instances directly in it, the owners of nested scopes included.
    pub(crate) members: Vec<u64>,
    pub(crate) exports: Vec<u64>,
}
