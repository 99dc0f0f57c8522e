//! The schema of an error that is about an entity or an attribute.

use std::panic::AssertUnwindSafe;

use crate::{Error, ObjectId, Schema};

/// The schema of an error's base that is an entity or an attribute, whose id does not tell it.
#[derive(Debug)]
pub(crate) struct SchemaOfBase(
    // Errors and events are unwind safe, and nothing changes the schema through them.
    pub(crate) AssertUnwindSafe<Schema>,
);

impl PartialEq for SchemaOfBase {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same_as(&other.0)
    }
}

impl Eq for SchemaOfBase {}

impl Clone for SchemaOfBase {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(self.0.clone()))
    }
}

impl Error {
    /// Sets a base that is an entity or an attribute of `schema`.
    pub(crate) fn with_base_in(self, schema: &Schema, base: Option<impl Into<ObjectId>>) -> Self {
        self.with_attachment(SchemaOfBase(AssertUnwindSafe(schema.clone())))
            .with_any_base(base)
    }

    pub(crate) fn schema_of_base(&self) -> Option<&SchemaOfBase> {
        self.attachment()
    }
}
