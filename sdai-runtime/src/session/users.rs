//! Who refers to an instance within some schema instances (10.10.8, 10.10.9, 10.10.11).

use express_parser::Attribute;

use super::{ModelId, SchemaInstanceId, Session};
use crate::{AttributeKey, Instance, InstanceId, Operation, Result, Schema};

/// `domain` holds the schema instances in whose models users are looked for. Each of those models
/// must be in an open repository, and gets read-only access if it has none.
impl Session {
    /// The instances that refer to an instance, once for each reference (10.10.8).
    pub fn find_users(
        &self,
        instance: impl Into<InstanceId>,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<InstanceId>> {
        self.inspect(Operation::FindEntityInstanceUsers, |_| {
            let uses = self.uses_within(instance.into(), domain)?;
            Ok(uses.map(|(user, _)| user.id()).collect())
        })
    }

    /// The instances that refer to an instance through one attribute of its schema, such as
    /// `"assembly.parts"`, once for each reference (10.10.9).
    ///
    /// # Errors
    /// `ED_NDEF` or `AT_NDEF` if the schema has no such entity or attribute.
    pub fn find_used_in(
        &self,
        instance: impl Into<InstanceId>,
        role: impl AttributeKey,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<InstanceId>> {
        self.inspect(Operation::FindEntityInstanceUsedIn, |_| {
            let world = self.world();
            let used = world.reach(instance.into())?;
            let (entity, attribute) = role.find_attribute(used.schema(), &[])?;
            let uses = self
                .uses_within(used.id(), domain)?
                .filter(|&(user, slot)| user.has_role(slot, used.store, entity, attribute));
            Ok(uses.map(|(user, _)| user.id()).collect())
        })
    }

    /// The attributes through which an instance is referred to, each once, as first declared and
    /// with its schema (10.10.11).
    pub fn find_roles(
        &self,
        instance: impl Into<InstanceId>,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<(&Schema, &Attribute)>> {
        self.inspect(Operation::FindInstanceRoles, |_| {
            let mut roles: Vec<(&Schema, &Attribute)> = Vec::new();
            for (user, slot) in self.uses_within(instance.into(), domain)? {
                let schema = user.schema();
                if let Some(id) = user.layout().slots[slot].original
                    && !(roles.iter()).any(|known| known.1.id() == id && known.0.shares_ids(schema))
                {
                    roles.push((schema, schema.attribute(id)));
                }
            }
            Ok(roles)
        })
    }

    fn uses_within(
        &self,
        instance: InstanceId,
        domain: &[SchemaInstanceId],
    ) -> Result<impl Iterator<Item = (Instance<'_>, usize)> + use<'_>> {
        let state = self.state()?;
        let mut models = Vec::new();
        for &id in domain {
            models.extend(self.world().schema_instance(id)?.models());
        }
        let instance = self.world().reach(instance)?;
        state.enter_all(&models)?;
        let uses = instance.uses();
        Ok(uses.filter(move |(user, _)| models.contains(&ModelId::of(user.id()))))
    }
}
