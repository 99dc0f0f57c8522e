//! Scopes and export lists (10.8). A file has them as `&SCOPE` blocks.

use std::fmt;

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::store::Store;
use crate::{Error, ErrorCode, Instance, InstanceId, Logical, Model, Operation, Result};

/// The instances that one instance owns. Unless they are exported, only the owner and the members
/// may refer to them. A scope is identified by its owner, and exists while it has members.
#[derive(Clone, Copy)]
pub struct Scope<'m> {
    owner: Instance<'m>,
    lists: &'m crate::store::metadata::Scope,
}

impl<'m> Scope<'m> {
    /// The instance that owns the scope.
    pub fn owner(self) -> Instance<'m> {
        self.owner
    }

    /// The instances directly in the scope. These may own scopes in turn.
    pub fn owned(self) -> impl Iterator<Item = Instance<'m>> {
        self.named(&self.lists.members)
    }

    /// The instances that may be referred to from the next scope out.
    pub fn exports(self) -> impl Iterator<Item = Instance<'m>> {
        self.named(&self.lists.exports)
    }

    /// Whether every reference to an instance in this scope or a nested one comes from a place
    /// where that instance is visible (10.8.9). UNKNOWN if no reference is wrong, but one of these
    /// instances lacks a required value that could be a reference.
    pub fn validate_references(self) -> Logical {
        let all = self.with_nested();
        if !all[1..].iter().all(|&member| is_used_rightly(member)) {
            return Logical::False;
        }
        let is_complete = !all.iter().any(|member| member.lacks_reference());
        is_complete.then_some(true).into()
    }

    fn named(self, names: &'m [u64]) -> impl Iterator<Item = Instance<'m>> {
        let indices = (names.iter()).filter_map(move |&name| self.owner.store.by_name.get(name));
        indices.map(move |index| Instance {
            index,
            ..self.owner
        })
    }

    /// The owner, followed by the members of this scope and of nested scopes, level by level.
    fn with_nested(self) -> Vec<Instance<'m>> {
        let mut all = vec![self.owner];
        let mut next = 0;
        while let Some(instance) = all.get(next) {
            all.extend(instance.own_scope().into_iter().flat_map(Scope::owned));
            next += 1;
        }
        all
    }
}

impl fmt::Debug for Scope<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Scope")
            .field("owner", &self.owner.name())
            .field("owned", &self.lists.members)
            .field("exports", &self.lists.exports)
            .finish()
    }
}

/// An instance and the owners of the scopes that it is in, from the inside out.
fn outwards(store: &Store, name: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(name), |&inner| store.scope_around(inner))
}

fn is_used_rightly(member: Instance<'_>) -> bool {
    let (store, name) = (member.store, member.name());
    let mut owners = outwards(store, name).skip(1);
    let Some(limit) = owners.find(|&owner| !store.is_exported(owner, name)) else {
        return true;
    };
    member.uses().all(|(user, _)| {
        std::ptr::eq(user.store, store) && outwards(store, user.name()).any(|at| at == limit)
    })
}

impl<'m> Instance<'m> {
    /// Whether the instance owns a scope (10.8.2).
    pub fn is_scope_owner(self) -> bool {
        self.own_scope().is_some()
    }

    /// The scope that the instance owns (10.8.3).
    ///
    /// # Errors
    /// [`NoSuchScope`] if the instance owns no scope.
    pub fn scope(self) -> Result<Scope<'m>> {
        self.store_set.perform(Operation::GetScope, || {
            self.own_scope()
                .ok_or_else(|| Error::new(ErrorCode::NoSuchScope, format!("{self} owns no scope")))
        })
    }

    /// The owner of the scope that directly contains this instance, if any.
    pub fn scope_owner(self) -> Option<Instance<'m>> {
        let owner = self.store.scope_around(self.name())?;
        let index = self.store.by_name.get(owner)?;
        Some(Instance { index, ..self })
    }

    fn own_scope(self) -> Option<Scope<'m>> {
        let lists = self.store.scope(self.name())?;
        Some(Scope { owner: self, lists })
    }
}

/// A scope and its members are in one model. Where a scope must exist, its absence is
/// [`NoSuchScope`].
impl Model {
    /// Puts an instance into the scope of `owner`, and creates that scope if needed (10.8.1).
    ///
    /// # Errors
    /// [`ScopeExists`] if the instance is in another scope; [`InvalidInstance`] if it is in another
    /// model, or is `owner` or the owner of an enclosing scope.
    pub fn add_to_scope(
        &mut self,
        instance: impl Into<InstanceId>,
        owner: impl Into<InstanceId>,
    ) -> Result<()> {
        self.perform(Operation::AddToScope, |model| {
            let owner = model.instance_to_change(owner.into())?;
            let member = model.store_set.instance(instance.into())?;
            let (store, name) = (owner.store, member.name());
            let refusal = |code, reason: &str| {
                let message = format!("{member} cannot be in the scope of {owner}: {reason}");
                Err(Error::new(code, message).with_base(member.id()))
            };
            if !std::ptr::eq(member.store, store) {
                return refusal(ErrorCode::InvalidInstance, "it is in another model");
            }
            let could_enclose = member == owner || member.is_scope_owner();
            if could_enclose && outwards(store, owner.name()).any(|around| around == name) {
                return refusal(ErrorCode::InvalidInstance, "it would own itself");
            }
            match store.scope_around(name) {
                Some(around) if around == owner.name() => Ok(()),
                Some(around) => refusal(ErrorCode::ScopeExists, &format!("#{around} owns it")),
                None => {
                    let (number, owner) = (store.number, owner.name());
                    model.store_to_change(number)?.add_to_scope(owner, name);
                    Ok(())
                }
            }
        })
    }

    /// Moves an instance out of a scope, into the enclosing scope if there is one (10.8.4).
    ///
    /// # Errors
    /// [`InstanceNotAvailable`] unless the instance is directly in the scope.
    pub fn remove_from_scope(
        &mut self,
        instance: impl Into<InstanceId>,
        owner: impl Into<InstanceId>,
    ) -> Result<()> {
        self.perform(Operation::RemoveFromScope, |model| {
            let place = model.place_in_scope(instance.into(), owner.into())?;
            if !place.is_direct {
                return Err(not_in_scope((place.instance, place.name), place.owner));
            }
            let store = model.store_to_change(place.instance.store)?;
            store.lift_from_scope(place.owner, place.name);
            Ok(())
        })
    }

    /// Lets an instance be referred to from the next scope out (10.8.5).
    ///
    /// # Errors
    /// [`InstanceNotAvailable`] unless the instance is in the scope, or exported into it from a
    /// nested scope.
    pub fn add_to_export_list(
        &mut self,
        instance: impl Into<InstanceId>,
        owner: impl Into<InstanceId>,
    ) -> Result<()> {
        self.perform(Operation::AddToExportList, |model| {
            let place = model.place_in_scope(instance.into(), owner.into())?;
            let store = model.store_to_change(place.instance.store)?;
            if !store.is_exported(place.owner, place.name) {
                store.export(place.owner, place.name);
            }
            Ok(())
        })
    }

    /// Takes an instance off the export list of a scope, and off the lists of enclosing scopes
    /// (10.8.6).
    ///
    /// # Errors
    /// As for [`Model::add_to_export_list`], and [`InstanceNotExported`] unless the instance is on
    /// the list.
    pub fn remove_from_export_list(
        &mut self,
        instance: impl Into<InstanceId>,
        owner: impl Into<InstanceId>,
    ) -> Result<()> {
        self.perform(Operation::RemoveFromExportList, |model| {
            let VisibleInstance {
                instance,
                name,
                owner,
                ..
            } = model.place_in_scope(instance.into(), owner.into())?;
            let store = model.store_to_change(instance.store)?;
            if !store.is_exported(owner, name) {
                let message = format!("the scope of #{owner} does not export #{name}");
                return Err(Error::new(ErrorCode::InstanceNotExported, message).with_base(instance));
            }
            store.unexport(owner, name);
            Ok(())
        })
    }

    /// Deletes the owner of a scope, and all that is in it and in nested scopes (10.8.7).
    pub fn delete_scope(&mut self, owner: impl Into<InstanceId>) -> Result<()> {
        self.perform(Operation::ScopedDelete, |model| {
            let all = model
                .instance_to_change(owner.into())?
                .scope()?
                .with_nested();
            let all: Vec<_> = all.into_iter().map(Instance::id).collect();
            // From the inside out, so that nothing has to be moved between scopes first.
            all.into_iter().rev().try_for_each(|id| model.delete(id))
        })
    }

    /// Copies a scope into this model, with its owner, its members, and all nested scopes and their
    /// members (10.8.8). References among the copied instances lead to the copies. Returns the new
    /// owner.
    ///
    /// # Errors
    /// [`InvalidModel`] if the scope is in a model of another schema.
    pub fn copy_scope(&mut self, owner: impl Into<InstanceId>) -> Result<InstanceId> {
        self.perform(Operation::ScopedCopy, |model| {
            let number = model.focus;
            model.store_set.writable(number)?;
            let owner = model.store_set.instance(owner.into())?;
            let (all, id) = (owner.scope()?.with_nested(), owner.id());
            let id = InstanceId {
                store: number,
                ..id
            };
            if !owner.schema().is_same_as(model.schema()) {
                let message = format!("{owner} is not of the schema {}", model.schema().name());
                let error = Error::new(ErrorCode::InvalidModel, message);
                return Err(error.with_base(super::ModelId::of(id)));
            }
            let scopes = all.iter().filter_map(|member| member.own_scope());
            let scopes: Vec<_> = scopes
                .map(|at| (at.owner.name(), at.lists.clone()))
                .collect();
            let (ids, names): (Vec<_>, Vec<_>) = all.iter().map(|at| (at.id(), at.name())).unzip();

            let copies = model.copy_all(&ids)?;
            let store = model.store_to_change(number)?;
            let new_names = copies.clone().map(|index| store.name(index));
            let renamed: rustc_hash::FxHashMap<_, _> = names.into_iter().zip(new_names).collect();
            for (owner, lists) in scopes {
                for member in lists.members.iter().filter_map(|name| renamed.get(name)) {
                    store.add_to_scope(renamed[&owner], *member);
                }
                for export in lists.exports.iter().filter_map(|name| renamed.get(name)) {
                    store.export(renamed[&owner], *export);
                }
            }
            Ok(InstanceId {
                index: copies.start,
                ..id
            })
        })
    }

    /// Fails unless the scope may be changed, and the instance can be seen from inside it.
    fn place_in_scope(&self, id: InstanceId, owner: InstanceId) -> Result<VisibleInstance> {
        let owner = self.instance_to_change(owner)?.scope()?.owner;
        let store = owner.store;
        let instance = match self.store_set.instance(id) {
            // 10.11.2 asks for this code for a member that has been deleted.
            Err(_) if (id.store_set, id.store) == (self.store_set.tag, store.number) => {
                return Err(not_in_scope((id, store.name(id.index)), owner.name()));
            }
            other => other?,
        };
        let name = instance.name();
        let mut around = outwards(store, name).skip(1);
        let reached = around.find(|&at| at == owner.name() || !store.is_exported(at, name));
        if !std::ptr::eq(instance.store, store) || reached != Some(owner.name()) {
            return Err(not_in_scope((id, name), owner.name()));
        }
        Ok(VisibleInstance {
            instance: id,
            name,
            owner: owner.name(),
            is_direct: store.scope_around(name) == reached,
        })
    }
}

/// An instance that can be seen from inside the scope of `owner`.
struct VisibleInstance {
    instance: InstanceId,
    name: u64,
    owner: u64,
    /// Whether the instance is a member, and not only exported from a nested scope.
    is_direct: bool,
}

fn not_in_scope((id, name): (InstanceId, u64), owner: u64) -> Error {
    let message = format!("#{name} is not in the scope of #{owner}");
    Error::new(ErrorCode::InstanceNotAvailable, message).with_base(id)
}
