//! An id for any object of a session.

use express_parser::{AttributeId, EntityId};

use super::{AggregateId, InstanceId, ModelId, RepositoryId, SchemaInstanceId};
use crate::conversions::conversions;

/// Any object of a session, such as the one that an error is about: its [base](crate::Error::base) in
/// ISO 10303-22, clause 11.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ObjectId {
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

conversions! {
    ObjectId:
    Repository(RepositoryId),
    Model(ModelId),
    SchemaInstance(SchemaInstanceId),
    Entity(EntityId),
    Attribute(AttributeId),
    Instance(InstanceId),
    Aggregate(AggregateId),
}
