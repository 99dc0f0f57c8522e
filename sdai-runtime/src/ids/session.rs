//! The ids of what a session holds.

use super::{InstanceId, StoreId};
#[cfg(doc)]
use crate::ErrorCode::*;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty),)*) => {$(
        $(#[$doc])*
        ///
        /// It holds in every session of one environment, and never comes to name another.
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
    /// Names a model of a repository. It outlives the model, and then answers [`NoSuchModel`].
    ModelId(StoreId),
    /// Names a schema instance. It outlives that, and then answers [`NoSuchSchemaInstance`].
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
