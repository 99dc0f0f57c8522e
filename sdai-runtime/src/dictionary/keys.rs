//! An `entity_definition` or an `attribute` serves wherever a name or an id does.

use express_parser::{AttributeId, EntityId};

use super::Subject;
use crate::model::keys::sealed::{FindAttribute, FindEntity};
use crate::{Error, ErrorCode, Instance, Result, Schema};

impl<'m> Instance<'m> {
    /// What this instance describes, if the ids in that subject mean the same in `schema`.
    fn subject_in(self, schema: &Schema) -> Option<&'m Subject> {
        let (described, subject) = self.subject()?;
        described.shares_ids(schema).then_some(subject)
    }

    fn defines_no(self, noun: &str, schema: &Schema, code: ErrorCode) -> Error {
        let message = format!("{self} defines no {noun} of the schema {}", schema.name());
        Error::new(code, message)
    }
}

impl FindEntity for Instance<'_> {
    fn find_entity(&self, schema: &Schema) -> Result<EntityId> {
        match self.find_leaves(schema)?[..] {
            [only] => Ok(only),
            ref leaves => {
                let name = &schema.complex_layout(leaves).name;
                let message = format!("{name} is complex, and a single entity is needed here");
                Err(Error::new(ErrorCode::InvalidEntity, message))
            }
        }
    }

    fn find_leaves(&self, schema: &Schema) -> Result<Vec<EntityId>> {
        let found = (self.subject()).and_then(|(described, it)| Some((described, it.leaves()?)));
        let Some((described, leaves)) = found else {
            return Err(self.defines_no("entity", schema, ErrorCode::EntityNotDefined));
        };
        if self.subject_in(schema).is_none() || !leaves.iter().all(|&id| schema.has_entity(id)) {
            let error = self.defines_no("entity", schema, ErrorCode::InvalidEntity);
            return Err(error.with_base_in(described, Some(leaves[0])));
        }
        Ok(leaves.to_vec())
    }
}

impl FindAttribute for Instance<'_> {
    fn find_attribute(
        &self,
        schema: &Schema,
        leaves: &[EntityId],
    ) -> Result<(EntityId, AttributeId)> {
        match self.subject_in(schema) {
            Some(Subject::Attribute(id)) => id.find_attribute(schema, leaves),
            _ => Err(self.defines_no("attribute", schema, ErrorCode::AttributeNotDefined)),
        }
    }
}
