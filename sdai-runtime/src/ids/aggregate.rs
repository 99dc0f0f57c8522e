//! The id of an aggregate, and the path from an attribute to it.

use express_parser::{AttributeId, TypeId};

use super::InstanceId;
#[cfg(doc)]
use crate::ErrorCode::*;

/// Names one aggregate in a model, however deeply nested, through any change to its members.
///
/// The id goes stale when the aggregate is replaced or its owner is deleted. Using it then fails
/// with [`NoSuchAggregate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AggregateId {
    pub(crate) owner: InstanceId,
    pub(crate) path: Path,
    pub(crate) list: u32,
    pub(crate) generation: u16,
}

impl AggregateId {
    /// The instance that holds the aggregate.
    pub fn owner(self) -> InstanceId {
        self.owner
    }
}

/// The attribute of the owner that holds a value, directly or nested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Slot(u32),
    /// An inverse or a derived attribute.
    Computed(AttributeId),
}

/// The type of the innermost typed value that encloses a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selected {
    Nothing,
    Known(TypeId),
    Unknown,
}

/// The path from an attribute to a nested value, in just enough detail to find the value's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    pub(crate) role: Role,
    pub(crate) selected: Selected,
    /// How many aggregates lie between the typed value, or the attribute, and the value.
    pub(crate) depth: u16,
}
