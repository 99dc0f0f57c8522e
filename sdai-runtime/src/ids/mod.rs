//! The ids of instances, aggregates, stores and the objects of a session. All are plain numbers.

mod aggregate;
mod bits;
mod object;
mod session;
mod store;

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

pub use self::aggregate::AggregateId;
pub(crate) use self::aggregate::{Path, Role, Selected};
pub use self::object::ObjectId;
pub use self::session::{ModelId, RepositoryId, SchemaInstanceId};
pub(crate) use self::store::{StoreId, StoreKind};
#[cfg(doc)]
use crate::ErrorCode::*;

/// Names an instance without borrowing its model.
///
/// Using the id of a deleted instance fails with [`NoSuchInstance`]. An id is never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId {
    pub(crate) store_set: u32,
    pub(crate) store: StoreId,
    pub(crate) index: u32,
}

/// A number that no other call, in any process, is likely to give.
pub(crate) fn unique_number() -> u64 {
    RandomState::new().hash_one((SystemTime::now(), std::process::id()))
}
