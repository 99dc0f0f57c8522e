//! The ids of instances, aggregates, stores and the objects of a session. All are plain numbers.

mod aggregate;
mod object;
mod session;
mod store;

pub use self::aggregate::AggregateId;
pub(crate) use self::aggregate::{Path, Role, Selected};
pub use self::object::ObjectId;
pub use self::session::{ModelId, RepositoryId, SchemaInstanceId};
pub(crate) use self::store::{
    FIRST_BUILT_IN, FIRST_VOLUME, is_built_in, is_session_data, is_volume,
};

/// Names an instance without borrowing its model.
///
/// It outlives the instance, and then answers `EI_NEXS`. It never comes to name another one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId {
    pub(crate) world: u32,
    pub(crate) store: u32,
    pub(crate) index: u32,
}
