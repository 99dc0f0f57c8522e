//! Who refers to an instance within some models (10.10.8, 10.10.9, 10.10.11, and ISO/TS 10303-27,
//! 4.6).

use std::fmt;

use express_parser::{Attribute, AttributeId, AttributeKind, Type};

use super::{ModelId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::eval::{Population, derived_value_in};
use crate::model::Origin;
use crate::session::SessionStores;
use crate::{AttributeKey, Instance, InstanceId, Operation, Result, Schema, Value, ValueRef};

/// The models in which the users of an instance are looked for (ISO/TS 10303-27, 4.6). The
/// instance itself may be in any model.
#[derive(Clone)]
pub struct AgglomerateDomain<'s> {
    store_set: &'s SessionStores,
    models: Vec<ModelId>,
    /// True if the domain includes the data dictionary. That covers the dictionaries of schemas
    /// that have no dictionary model yet.
    has_every_dictionary: bool,
}

/// Each model must be in an open repository, and gets read-only access if it has none.
impl<'s> AgglomerateDomain<'s> {
    /// The domain's models, each once.
    pub fn models(&self) -> &[ModelId] {
        &self.models
    }

    /// The instances that refer to an instance, once for each reference (10.10.8).
    pub fn find_users(&self, instance: impl Into<InstanceId>) -> Result<Vec<InstanceId>> {
        self.store_set
            .perform(Operation::FindEntityInstanceUsers, || {
                let uses = self.uses(instance.into())?;
                Ok(uses.map(|(user, _)| user.id()).collect())
            })
    }

    /// The instances that refer to an instance through one attribute of its schema, such as
    /// `"assembly.parts"`, once for each reference (10.10.9).
    ///
    /// # Errors
    /// [`EntityNotDefined`] or [`AttributeNotDefined`] if the schema has no such entity or
    /// attribute.
    pub fn find_used_in(
        &self,
        instance: impl Into<InstanceId>,
        role: impl AttributeKey,
    ) -> Result<Vec<InstanceId>> {
        self.store_set
            .perform(Operation::FindEntityInstanceUsedIn, || {
                let used = self.store_set.reach(instance.into())?;
                let (entity, attribute) = role.find_attribute(used.schema(), &[])?;
                let uses = self
                    .uses(used.id())?
                    .filter(|&(user, slot)| user.has_role(slot, used.store, entity, attribute));
                Ok(uses.map(|(user, _)| user.id()).collect())
            })
    }

    /// The attributes through which an instance is referred to, each once, as first declared and
    /// with its schema (10.10.11).
    pub fn find_roles(
        &self,
        instance: impl Into<InstanceId>,
    ) -> Result<Vec<(&'s Schema, &'s Attribute)>> {
        self.store_set.perform(Operation::FindInstanceRoles, || {
            let mut roles: Vec<(&Schema, &Attribute)> = Vec::new();
            for (user, slot) in self.uses(instance.into())? {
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

    /// The value of an attribute (10.10.1). An inverse attribute has only the users in this domain,
    /// and a derivation sees only those users through inverse attributes, `USEDIN` and `ROLESOF`.
    ///
    /// # Errors
    /// As for [`Instance::get`].
    pub fn get(
        &self,
        instance: impl Into<InstanceId>,
        attribute: impl AttributeKey,
    ) -> Result<Value> {
        self.store_set.perform(Operation::GetAttribute, || {
            let instance = self.enter(instance.into())?;
            let id = instance.find_attribute(&attribute)?;
            let declaration = instance.schema().attribute(id);
            match (declaration.kind(), declaration.ty()) {
                (AttributeKind::Inverse, Type::Aggregate(_)) => {
                    Ok(self.inverse(instance, id).into())
                }
                (AttributeKind::Inverse, _) => {
                    Ok(instance.only_user(id, &self.inverse(instance, id))?.into())
                }
                _ => self.read(instance, id, |value| value.to_value()),
            }
        })
    }

    /// The instances of all its models.
    #[doc(hidden)]
    pub fn instances(&self) -> Result<impl Iterator<Item = Instance<'s>> + use<'s>> {
        let store_set = self.store_set;
        store_set.enter_all(&self.models)?;
        let stores = self.models.clone().into_iter();
        Ok(stores.flat_map(move |model| {
            let store = store_set.store(model.number);
            store.indices().map(move |index| Instance {
                store_set,
                store,
                index,
            })
        }))
    }

    /// The users behind an inverse attribute, however many it is declared to have.
    #[doc(hidden)]
    pub fn users_through(
        &self,
        instance: InstanceId,
        inverse: AttributeId,
    ) -> Result<Vec<Instance<'s>>> {
        let instance = self.enter(instance)?;
        Ok(self.inverse(instance, instance.find_attribute(&inverse)?))
    }

    /// Lends the value of an explicit or derived attribute. Unlike the result of
    /// [`AgglomerateDomain::get`], it leads to the entities that a derivation constructs.
    #[doc(hidden)]
    pub fn read<T>(
        &self,
        instance: impl Into<InstanceId>,
        attribute: AttributeId,
        visit: impl FnOnce(ValueRef<'_>) -> T,
    ) -> Result<T> {
        let instance = self.enter(instance.into())?;
        match instance.origin(instance.find_attribute(&attribute)?) {
            Origin::Slot(slot) => Ok(visit(instance.slot(slot).value()?)),
            Origin::Derivation(derived) => {
                let population = Population::of(self.store_set, instance.store);
                let computed =
                    derived_value_in(population.within(&self.models), instance, derived)?;
                Ok(visit(instance.computed_field(derived, &computed).value()?))
            }
        }
    }

    fn inverse(&self, instance: Instance<'s>, attribute: AttributeId) -> Vec<Instance<'s>> {
        let mut users = instance.inverse(attribute);
        users.retain(|&user| self.contains(user));
        users
    }

    fn enter(&self, instance: InstanceId) -> Result<Instance<'s>> {
        let instance = self.store_set.reach(instance)?;
        self.store_set.enter_all(&self.models)?;
        Ok(instance)
    }

    fn contains(&self, instance: Instance<'_>) -> bool {
        (self.has_every_dictionary && self.store_set.described_in(instance.store.number).is_some())
            || (self.store_set.model_holding(instance))
                .is_ok_and(|model| self.models.contains(&model))
    }

    fn uses(&self, instance: InstanceId) -> Result<impl Iterator<Item = (Instance<'s>, usize)>> {
        let instance = self.enter(instance)?;
        let in_session_data = self
            .store_set
            .uses_in_session_data(instance, &self.models)?;
        let uses = instance.uses().chain(in_session_data);
        Ok(uses.filter(|&(user, _)| self.contains(user)))
    }
}

impl fmt::Debug for AgglomerateDomain<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(&self.models).finish()
    }
}

impl Session {
    /// The domain of all the models of some schema instances (ISO/TS 10303-27, 6.7.1).
    pub fn domain_of(
        &self,
        schema_instances: &[SchemaInstanceId],
    ) -> Result<AgglomerateDomain<'_>> {
        self.store_set().perform("domain_of", || {
            self.state()?;
            let mut models = Vec::new();
            for &id in schema_instances {
                models.extend(self.store_set().schema_instance(id)?.models());
            }
            Ok(AgglomerateDomain {
                has_every_dictionary: schema_instances.contains(&self.data_dictionary()?),
                ..self.domain(models)
            })
        })
    }

    /// The domain of any models, whether or not a schema instance has them.
    pub fn domain_of_models(&self, models: &[ModelId]) -> Result<AgglomerateDomain<'_>> {
        self.store_set().perform("domain_of_models", || {
            let state = self.state()?;
            models
                .iter()
                .try_for_each(|&id| state.model(id).map(drop))?;
            Ok(self.domain(models.to_vec()))
        })
    }

    fn domain(&self, mut models: Vec<ModelId>) -> AgglomerateDomain<'_> {
        models.sort_unstable();
        models.dedup();
        let store_set = self.store_set();
        AgglomerateDomain {
            store_set,
            models,
            has_every_dictionary: false,
        }
    }

    /// [`AgglomerateDomain::find_users`] in the models of some schema instances (10.10.8).
    pub fn find_users(
        &self,
        instance: impl Into<InstanceId>,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<InstanceId>> {
        self.inspect(Operation::FindEntityInstanceUsers, |_| {
            self.domain_of(domain)?.find_users(instance)
        })
    }

    /// [`AgglomerateDomain::find_used_in`] in the models of some schema instances (10.10.9).
    pub fn find_used_in(
        &self,
        instance: impl Into<InstanceId>,
        role: impl AttributeKey,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<InstanceId>> {
        self.inspect(Operation::FindEntityInstanceUsedIn, |_| {
            self.domain_of(domain)?.find_used_in(instance, role)
        })
    }

    /// [`AgglomerateDomain::find_roles`] in the models of some schema instances (10.10.11).
    pub fn find_roles(
        &self,
        instance: impl Into<InstanceId>,
        domain: &[SchemaInstanceId],
    ) -> Result<Vec<(&Schema, &Attribute)>> {
        self.inspect(Operation::FindInstanceRoles, |_| {
            self.domain_of(domain)?.find_roles(instance)
        })
    }
}
