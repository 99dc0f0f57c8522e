//! The ids of what a session holds.

use super::InstanceId;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        ///
        /// It holds in every session of one environment, and never comes to name another.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name {
            pub(crate) world: u32,
            pub(crate) number: u32,
        }
    )*};
}

ids! {
    /// Names a repository.
    RepositoryId,
    /// Names a model of a repository. It outlives the model, and then answers `MO_NEXS`.
    ModelId,
    /// Names a schema instance. It outlives that, and then answers `SI_NEXS`.
    SchemaInstanceId,
}

impl ModelId {
    pub(crate) fn of(instance: InstanceId) -> Self {
        Self {
            world: instance.world,
            number: instance.store,
        }
    }
}
