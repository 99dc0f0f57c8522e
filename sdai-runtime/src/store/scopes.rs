//! The scopes of a store. Scopes hold instance names, and always form a forest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Store;
use crate::store::metadata::Scope;

/// One of the two lists of a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScopeList {
    Members,
    Exports,
}

/// Inserts a name into a list of a scope, or removes the name at a position.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScopeChange {
    pub(super) owner: u64,
    list: ScopeList,
    position: usize,
    inserted: Option<u64>,
}

impl Scope {
    fn list(&self, list: ScopeList) -> &[u64] {
        match list {
            ScopeList::Members => &self.members,
            ScopeList::Exports => &self.exports,
        }
    }
}

impl Store {
    /// The scope that an instance owns. A scope without members does not count.
    pub(crate) fn scope(&self, owner: u64) -> Option<&Scope> {
        let scope = self.metadata.scopes.get(&owner)?;
        (!scope.members.is_empty()).then_some(scope)
    }

    /// The owner of the scope that an instance is directly in.
    pub(crate) fn scope_around(&self, member: u64) -> Option<u64> {
        let owners = self.scope_owners.get_or_init(|| {
            let scopes = self.metadata.scopes.iter();
            scopes
                .flat_map(|(&owner, scope)| scope.members.iter().map(move |&name| (name, owner)))
                .collect::<FxHashMap<_, _>>()
        });
        owners.get(&member).copied()
    }

    pub(crate) fn is_exported(&self, owner: u64, name: u64) -> bool {
        (self.scope(owner)).is_some_and(|scope| scope.exports.contains(&name))
    }

    /// `member` must be in no scope, and must not own a scope that encloses `owner`.
    pub(crate) fn add_to_scope(&mut self, owner: u64, member: u64) {
        self.append_to(owner, ScopeList::Members, member);
    }

    pub(crate) fn export(&mut self, owner: u64, name: u64) {
        self.append_to(owner, ScopeList::Exports, name);
    }

    /// Takes a name off an export list, and off the lists of enclosing scopes, which depend on it.
    pub(crate) fn unexport(&mut self, owner: u64, name: u64) {
        let mut next = Some(owner);
        while let Some(owner) = next
            && self.remove_from(owner, ScopeList::Exports, name)
        {
            next = self.scope_around(owner);
        }
    }

    /// Moves a member, with any scope that it owns, out into the next scope, if there is one.
    pub(crate) fn lift_from_scope(&mut self, owner: u64, member: u64) {
        let passed_on = self.scope(member).map(|scope| scope.exports.clone());
        for name in passed_on.into_iter().flatten().chain([member]) {
            self.remove_from(owner, ScopeList::Exports, name);
        }
        self.remove_from(owner, ScopeList::Members, member);
        if let Some(outer) = self.scope_around(owner) {
            self.add_to_scope(outer, member);
        }
    }

    /// Takes an instance that is about to be deleted out of all scopes. The members of its own
    /// scope move out.
    pub(crate) fn leave_scopes(&mut self, name: u64) {
        if self.metadata.scopes.is_empty() {
            return;
        }
        while let Some(&member) = self.scope(name).and_then(|scope| scope.members.last()) {
            self.lift_from_scope(name, member);
        }
        if let Some(owner) = self.scope_around(name) {
            self.unexport(owner, name);
            self.remove_from(owner, ScopeList::Members, name);
        }
    }

    /// Replaces the scopes of the instances with these indices. The result must still be a forest.
    pub(crate) fn replace_scopes(&mut self, mut scopes: Vec<(u32, Scope)>) {
        let none = Scope::default();
        scopes.retain(|(index, scope)| {
            self.metadata
                .scopes
                .get(&self.name(*index))
                .unwrap_or(&none)
                != scope
        });
        let lists = [ScopeList::Members, ScopeList::Exports];
        // A member may move from one scope to another, so all the scopes are emptied first.
        for &(index, _) in &scopes {
            let owner = self.name(index);
            let old = self
                .metadata
                .scopes
                .get(&owner)
                .cloned()
                .unwrap_or_default();
            for list in lists {
                for &name in old.list(list).iter().rev() {
                    self.remove_from(owner, list, name);
                }
            }
        }
        for (index, scope) in &scopes {
            for list in lists {
                for &name in scope.list(list) {
                    self.append_to(self.name(*index), list, name);
                }
            }
        }
    }

    /// Whether the store's scopes form a forest. Scopes from a damaged repository may not.
    pub(crate) fn has_sound_scopes(&self) -> bool {
        let scopes = &self.metadata.scopes;
        let mut members = FxHashSet::default();
        if !(scopes.values().flat_map(|scope| &scope.members)).all(|&name| members.insert(name)) {
            return false;
        }
        let roots = scopes.keys().filter(|owner| !members.contains(owner));
        let (mut open, mut reached): (Vec<_>, _) = (roots.collect(), 0);
        while let Some(name) = open.pop() {
            if let Some(scope) = scopes.get(name) {
                reached += 1;
                open.extend(&scope.members);
            }
        }
        reached == scopes.len()
    }

    fn append_to(&mut self, owner: u64, list: ScopeList, name: u64) {
        let scope = self.metadata.scopes.get(&owner);
        self.change_scope(ScopeChange {
            owner,
            list,
            position: scope.map_or(0, |scope| scope.list(list).len()),
            inserted: Some(name),
        });
    }

    /// Returns whether the name was in the list.
    fn remove_from(&mut self, owner: u64, list: ScopeList, name: u64) -> bool {
        let scope = self.metadata.scopes.get(&owner);
        let found = scope.and_then(|scope| scope.list(list).iter().rposition(|&at| at == name));
        if let Some(position) = found {
            self.change_scope(ScopeChange {
                owner,
                list,
                position,
                inserted: None,
            });
        }
        found.is_some()
    }

    /// For the journal: makes a change, and returns the change that undoes it.
    pub(super) fn apply_to_scope(&mut self, change: ScopeChange) -> ScopeChange {
        let scope = self.metadata.scopes.entry(change.owner).or_default();
        let names = match change.list {
            ScopeList::Members => &mut scope.members,
            ScopeList::Exports => &mut scope.exports,
        };
        let removed = match change.inserted {
            Some(name) => {
                names.insert(change.position, name);
                None
            }
            None => Some(names.remove(change.position)),
        };
        if *scope == Scope::default() {
            self.metadata.scopes.remove(&change.owner);
        }
        if let (ScopeList::Members, Some(owners)) = (change.list, self.scope_owners.get_mut()) {
            owners.extend(change.inserted.map(|name| (name, change.owner)));
            if let Some(name) = removed {
                owners.remove(&name);
            }
        }
        ScopeChange {
            inserted: removed,
            ..change
        }
    }
}
