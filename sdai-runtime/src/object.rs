//! An id for any object of a session.

use std::panic::AssertUnwindSafe;

use express_parser::{AttributeId, EntityId};

use crate::conversions::conversions;
use crate::session::{ModelId, RepositoryId, SchemaInstanceId};
use crate::{AggregateId, InstanceId, Schema};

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

/// The schema of an error's base that is an entity or an attribute, whose id does not tell it.
#[derive(Debug)]
pub(crate) struct SchemaOfBase(
    // Errors and events are unwind safe, and nothing changes the schema through them.
    pub(crate) AssertUnwindSafe<Schema>,
);

impl Clone for SchemaOfBase {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(self.0.clone()))
    }
}

impl PartialEq for SchemaOfBase {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same_as(&other.0)
    }
}

impl Eq for SchemaOfBase {}
