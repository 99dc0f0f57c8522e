//! Non-persistent lists (10.4.12, 10.4.13).
//!
//! Each list is the only attribute of an instance in a store that is not a model, so every
//! operation on aggregates works on it. That store keeps no undo log, and its references do not
//! count as uses.

use express_parser::EntityId;

use super::state::Purpose;
use super::{ModelId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::session::SessionStores;
use crate::store::uses::Use;
use crate::store::{Cell, Kind, Store};
use crate::{AggregateId, Error, ErrorCode, InstanceId, Model, Operation, Result, Schema, Value};

/// The number of the store that holds the lists.
pub(super) const STORE: StoreId = StoreId::model(0);

const SCHEMA: &str = "SCHEMA lists;
    ENTITY non_persistent_list ABSTRACT; members : LIST OF GENERIC_ENTITY; END_ENTITY;
    END_SCHEMA;";

/// Adds the store for lists to a store set that has not had a session.
pub(super) fn prepare(store_set: &mut SessionStores) -> Result<()> {
    let state = store_set.state()?;
    if state.models.is_empty() {
        let store = Store::new(&Schema::parse(SCHEMA)?);
        store_set.add_model(state.system_repository(), "", Purpose::Lists, store)?;
    }
    Ok(())
}

/// The lists are deleted one by one, so that their ids are never reused for other lists.
pub(super) fn delete_all(store_set: &mut SessionStores) {
    let store = store_set.store_mut(STORE);
    for index in store.indices().collect::<Vec<_>>() {
        store.delete(index);
    }
}

impl SessionStores {
    /// Unsets the list members that a model no longer has after an undo. Members are held by name,
    /// and in a database another writer may take a name that was never written.
    pub(super) fn unset_listed_losses(&mut self, id: ModelId) -> Result<()> {
        let state = self.state()?;
        if (state.stored(state.models[id.number.index()].repository)).is_none() {
            return Ok(());
        }
        let (lists, model) = (self.store(STORE), self.store(id.number));
        let mut losses = Vec::new();
        for user in lists.indices() {
            let Some(list) = lists.cells(user)[0].as_list() else {
                continue;
            };
            for (at, member) in lists.arena.members(list).iter().enumerate() {
                if let Kind::Foreign(position) = member.kind()
                    && let target = lists.arena.foreign_at(position)
                    && target.store == id.number
                    && model.by_name.get(target.name).is_none()
                {
                    losses.push((Use { user, slot: 0 }, list, at));
                }
            }
        }
        for (site, list, at) in losses {
            (self.store_mut(STORE)).splice(site, list, at..at + 1, vec![Cell::UNSET]);
        }
        Ok(())
    }
}

impl Session {
    /// Creates an empty list of instances, which lasts until the session ends (10.4.12).
    ///
    /// The list takes instances of any model, needs no transaction, and is untouched by an abort.
    /// Rust programs can usually use a `Vec` instead.
    pub fn create_list(&mut self) -> Result<AggregateId> {
        let operation = Operation::CreateNonPersistentList;
        self.unshared().perform(operation, |model| {
            SessionStores::of(&model.store_set).state()?;
            model.focus = STORE;
            let layout = model.schema().layout(EntityId::from_index(0)).clone();
            let holder = model.create_from_slots(&layout, &[Value::Aggregate(Vec::new())])?;
            model.store_set.instance(holder)?.slot(0).aggregate_id()
        })
    }

    /// Deletes a non-persistent list, and none of its members (10.4.13).
    ///
    /// # Errors
    /// [`InvalidAggregate`] for any other aggregate.
    pub fn delete_list(&mut self, list: AggregateId) -> Result<()> {
        let operation = Operation::DeleteNonPersistentList;
        self.unshared().perform(operation, |model| {
            ensure_non_persistent(model, list)?;
            model.delete(list.owner)
        })
    }

    /// Appends instances to a non-persistent list, as the standard's operations do with what they
    /// find.
    ///
    /// # Errors
    /// [`InvalidAggregate`] for any other aggregate.
    pub fn append_to_list(
        &mut self,
        list: AggregateId,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Result<()> {
        let members = instances.into_iter().map(|id| Value::Instance(id.into()));
        let members: Vec<_> = members.collect();
        self.unshared().perform("append_to_list", |model| {
            let end = ensure_non_persistent(model, list)?;
            model.splice(list, end..end, &members)
        })
    }
}

/// Fails unless `list` is a non-persistent list, and returns its length.
fn ensure_non_persistent(model: &Model, list: AggregateId) -> Result<usize> {
    let aggregate = model.aggregate(list)?;
    if list.owner.store != STORE {
        let message = format!("{} is no non-persistent list", aggregate.field.label());
        return Err(Error::new(ErrorCode::InvalidAggregate, message).with_base(list));
    }
    Ok(aggregate.len())
}
