//! The schema of an error that is about an entity or an attribute.

use crate::{Error, ObjectId, Schema};

/// The schema that an error's base belongs to. The id of an entity or an attribute does not say
/// which schema that is.
#[derive(Clone, Debug)]
pub(crate) struct SchemaOfBase(pub(crate) Schema);

impl PartialEq for SchemaOfBase {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same_as(&other.0)
    }
}

impl Eq for SchemaOfBase {}

impl Error {
    /// Sets a base that is an entity or an attribute of `schema`.
    pub(crate) fn with_base_in(self, schema: &Schema, base: Option<impl Into<ObjectId>>) -> Self {
        self.with_attachment(SchemaOfBase(schema.clone()))
            .with_any_base(base)
    }

    pub(crate) fn schema_of_base(&self) -> Option<&SchemaOfBase> {
        self.attachment()
    }
}
