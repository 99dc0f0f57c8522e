//! The id of an aggregate, and the path from an attribute to it.

use express_parser::{AttributeId, TypeId};

use super::InstanceId;
#[cfg(doc)]
use crate::ErrorCode::*;

/// Names one aggregate in a model, however deeply nested, through any change to its members.
///
/// It ends when the aggregate is replaced or its owner is deleted, and then answers
/// [`NoSuchAggregate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AggregateId {
    pub(crate) owner: InstanceId,
    pub(crate) path: Path,
    pub(crate) list: u32,
    pub(crate) generation: u16,
}

impl AggregateId {
    /// The instance that it is part of.
    pub fn owner(self) -> InstanceId {
        self.owner
    }
}

/// Which attribute of its owner a value is, or is inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Slot(u32),
    /// An inverse or a derived attribute.
    Computed(AttributeId),
}

/// The type of the innermost typed value that a value is inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selected {
    Nothing,
    Known(TypeId),
    Unknown,
}

/// The way from an attribute to a value inside it, as far as that decides the value's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    pub(crate) role: Role,
    pub(crate) selected: Selected,
    /// How many aggregates lie between the typed value, or the attribute, and the value.
    pub(crate) depth: u16,
}
