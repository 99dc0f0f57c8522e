//! The ids of what a session holds.

use super::{InstanceId, StoreId};
#[cfg(doc)]
use crate::ErrorCode::*;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty),)*) => {$(
        $(#[$doc])*
        ///
        /// The id is valid in every session of one environment, and is never reused.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name {
            pub(crate) store_set: u32,
            pub(crate) number: $number,
        }
    )*};
}

ids! {
    /// Names a repository.
    RepositoryId(u32),
    /// Names a model of a repository. Using the id of a deleted model fails with [`NoSuchModel`].
    ModelId(StoreId),
    /// Names a schema instance. Using the id of a deleted one fails with [`NoSuchSchemaInstance`].
    SchemaInstanceId(u32),
}

impl ModelId {
    pub(crate) fn of(instance: InstanceId) -> Self {
        Self {
            store_set: instance.store_set,
            number: instance.store,
        }
    }
}
