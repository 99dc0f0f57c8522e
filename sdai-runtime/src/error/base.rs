//! What an error is about.

use express_parser::{AttributeId, EntityId};

use crate::session::{ModelId, RepositoryId, SchemaInstanceId};
use crate::{AggregateId, InstanceId};

/// The object that an error is about: its base in ISO 10303-22, clause 11.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorBase {
    /// The open session.
    Session,
    /// The transaction that is under way.
    Transaction,
    /// A repository.
    Repository(RepositoryId),
    /// A model.
    Model(ModelId),
    /// A schema instance.
    SchemaInstance(SchemaInstanceId),
    /// An entity.
    Entity(EntityId),
    /// An attribute, or a bound in its type.
    Attribute(AttributeId),
    /// An entity instance.
    Instance(InstanceId),
    /// An aggregate.
    Aggregate(AggregateId),
    /// The cursor that was used, which is over this aggregate.
    Cursor(AggregateId),
}

macro_rules! conversions {
    ($($variant:ident($id:ty),)*) => {$(
        impl From<$id> for ErrorBase {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        }
    )*};
}

conversions! {
    Repository(RepositoryId),
    Model(ModelId),
    SchemaInstance(SchemaInstanceId),
    Entity(EntityId),
    Attribute(AttributeId),
    Instance(InstanceId),
    Aggregate(AggregateId),
}
