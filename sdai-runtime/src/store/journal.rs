//! The one way to change a store.
//!
//! Every change is a [`Change`], and applying it returns the change that undoes it. So this is the
//! only code that has to keep the indexes, the undo log, the set of changed instances and the
//! events. Nothing here can fail: callers check first, which is why a failed operation changes
//! nothing.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::scopes::ScopeChange;
use super::uses::{Target, Use};
use super::{Cell, DELETED, FilePosition, Record, Store};
use crate::schema::layout::Layout;

#[derive(Debug)]
enum Change {
    /// Makes a deleted or new instance exist.
    Revive(u32),
    Delete(u32),
    Put {
        site: Use,
        cell: Cell,
    },
    Splice {
        site: Use,
        list: u32,
        range: Range<usize>,
        members: Vec<Cell>,
    },
    Reindex {
        user: u32,
        array: (u32, u16),
        first: Option<i64>,
    },
    /// Comes with the index of the scope's owner.
    Scope(u32, ScopeChange),
}

/// What a change did, to the instance with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Created(u32),
    Deleted(u32),
    /// An attribute has another value, or its scope has changed.
    Modified(u32),
    /// An aggregate of the instance, given by the position of its header, has other members.
    MembersChanged(u32, u32),
}

impl Event {
    pub(crate) fn instance(self) -> u32 {
        let (Self::Created(index)
        | Self::Deleted(index)
        | Self::Modified(index)
        | Self::MembersChanged(index, _)) = self;
        index
    }
}

/// What the journal records. Each record costs nothing until it is switched on.
#[derive(Default)]
pub(super) struct Tracking {
    undo: Option<Vec<Change>>,
    pub(super) changed: Option<BTreeSet<u32>>,
    pub(super) events: Option<Vec<Event>>,
    pub(super) revision: u64,
    /// The latest revision at which the instances were as they had been read.
    pub(super) unedited_revision: u64,
}

/// A point in the undo log.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Savepoint {
    length: usize,
    /// Whether the log was started for this savepoint.
    is_outermost: bool,
}

impl Store {
    /// Adds an instance with a cell for each slot. `name` must be unused.
    pub(crate) fn insert(&mut self, name: u64, layout: &Arc<Layout>, cells: &[Cell]) -> u32 {
        let number = self.intern_layout(layout);
        let record = Record {
            layout: number | DELETED,
            start: self.arena.block(cells),
        };
        let index = self.push_record(record, name, FilePosition::default());
        if let Some(extents) = self.extents.get_mut() {
            extents[number as usize].push(index);
        }
        self.change(Change::Revive(index));
        index
    }

    /// Deletes an instance that no other instance of this store refers to.
    pub(crate) fn delete(&mut self, index: u32) {
        self.leave_scopes(self.name(index));
        self.change(Change::Delete(index));
    }

    /// Deletes an instance, but leaves its name in its scopes. The caller must insert an instance
    /// of that name, and [redirect](Store::redirect) the references to it.
    pub(crate) fn vacate(&mut self, index: u32) {
        self.change(Change::Delete(index));
    }

    /// Replaces the value in a slot.
    pub(crate) fn put(&mut self, site: Use, cell: Cell) {
        self.change(Change::Put { site, cell });
    }

    /// Replaces some members of an aggregate that stands, at any depth, in a slot.
    pub(crate) fn splice(&mut self, site: Use, list: u32, range: Range<usize>, members: Vec<Cell>) {
        self.change(Change::Splice {
            site,
            list,
            range,
            members,
        });
    }

    /// Records the index of the first member of an array.
    pub(crate) fn set_first_index(&mut self, user: u32, list: u32, first: i64) {
        if let Some(generation) = self.arena.generation(list) {
            self.change(Change::Reindex {
                user,
                array: (list, generation),
                first: Some(first),
            });
        }
    }

    pub(super) fn change_scope(&mut self, change: ScopeChange) {
        if let Some(owner) = self.by_name.get(change.owner) {
            self.change(Change::Scope(owner, change));
        }
    }

    /// Counts every change, so that anything computed from the store can tell if it is stale.
    pub(crate) fn revision(&self) -> u64 {
        self.tracking.revision
    }

    /// Starts an empty set of changed instances.
    pub(crate) fn track_changed(&mut self) {
        self.tracking.changed = Some(BTreeSet::new());
    }

    /// The instances that have been created, changed or deleted since [`Store::track_changed`].
    pub(crate) fn changed(&self) -> impl Iterator<Item = u32> {
        self.tracking.changed.iter().flatten().copied()
    }

    /// Empties the set of changed instances, after all their changes have been undone.
    pub(crate) fn forget_changed(&mut self) {
        self.tracking.changed.iter_mut().for_each(BTreeSet::clear);
    }

    /// Records an event for each change from now on.
    pub(crate) fn track_events(&mut self) {
        self.tracking.events.get_or_insert_default();
    }

    pub(crate) fn stop_tracking_events(&mut self) {
        self.tracking.events = None;
    }

    /// The events since the last call, in order, including those of undone changes. Recording goes
    /// on.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        self.tracking.events.replace(Vec::new()).unwrap_or_default()
    }

    /// From here on, changes can be undone. Savepoints nest, and end in reverse order.
    pub(crate) fn savepoint(&mut self) -> Savepoint {
        let is_outermost = self.tracking.undo.is_none();
        let length = self.tracking.undo.get_or_insert_default().len();
        Savepoint {
            length,
            is_outermost,
        }
    }

    /// Whether anything has changed since the savepoint.
    pub(crate) fn has_changed_since(&self, savepoint: Savepoint) -> bool {
        self.tracking
            .undo
            .as_ref()
            .is_some_and(|log| log.len() > savepoint.length)
    }

    /// Ends a savepoint and keeps the changes. An enclosing savepoint can still undo them.
    pub(crate) fn keep(&mut self, savepoint: Savepoint) {
        if savepoint.is_outermost {
            for reverse in self.tracking.undo.take().into_iter().flatten() {
                self.discard(reverse);
            }
        }
    }

    /// Ends a savepoint and undoes the changes, at a cost proportional to their size.
    pub(crate) fn roll_back(&mut self, savepoint: Savepoint) {
        while self.has_changed_since(savepoint)
            && let Some(reverse) = self.tracking.undo.as_mut().and_then(Vec::pop)
        {
            let undone = self.apply(reverse);
            self.discard(undone);
        }
        self.keep(savepoint);
    }

    fn change(&mut self, change: Change) {
        let reverse = self.apply(change);
        match &mut self.tracking.undo {
            Some(log) => log.push(reverse),
            None => self.discard(reverse),
        }
    }

    /// Makes a change, and returns the change that undoes it.
    fn apply(&mut self, change: Change) -> Change {
        let (event, reverse) = match change {
            Change::Revive(index) => {
                self.records[index as usize].layout &= !DELETED;
                self.by_name.insert(self.name(index), index);
                self.connect_instance(index, true);
                (Event::Created(index), Change::Delete(index))
            }
            Change::Delete(index) => {
                self.connect_instance(index, false);
                self.by_name.remove(self.name(index));
                self.records[index as usize].layout |= DELETED;
                (Event::Deleted(index), Change::Revive(index))
            }
            Change::Put { site, cell } => {
                let at = self.records[site.user as usize].start + site.slot;
                self.update_keys(site.user, Some(site.slot), false);
                let old = std::mem::replace(&mut self.arena.cells[at as usize], cell);
                self.update_keys(site.user, Some(site.slot), true);
                self.reconnect(site, &[old], &[cell]);
                (Event::Modified(site.user), Change::Put { site, cell: old })
            }
            Change::Splice {
                site,
                list,
                range,
                members,
            } => {
                let inserted = range.start..range.start + members.len();
                let old = self.arena.splice(list, range, &members);
                self.reconnect(site, &old, &members);
                let reverse = Change::Splice {
                    site,
                    list,
                    range: inserted,
                    members: old,
                };
                (Event::MembersChanged(site.user, list), reverse)
            }
            Change::Reindex { user, array, first } => {
                let first = match first {
                    Some(first) => self.first_indices.insert(array, first),
                    None => self.first_indices.remove(&array),
                };
                (
                    Event::MembersChanged(user, array.0),
                    Change::Reindex { user, array, first },
                )
            }
            Change::Scope(owner, change) => (
                Event::Modified(owner),
                Change::Scope(owner, self.apply_to_scope(change)),
            ),
        };
        self.tracking.revision += 1;
        if let Some(changed) = &mut self.tracking.changed {
            changed.insert(event.instance());
        }
        if let Some(events) = &mut self.tracking.events {
            events.push(event);
        }
        reverse
    }

    /// Drops a change that will never be applied, and frees the values that only it holds.
    fn discard(&mut self, change: Change) {
        match change {
            Change::Revive(index) => {
                let length = self.layout(index).slots.len();
                self.arena
                    .release_block(self.records[index as usize].start, length);
            }
            Change::Delete(_) | Change::Reindex { .. } | Change::Scope(..) => {}
            Change::Put { cell, .. } => self.arena.release(cell),
            Change::Splice { members, .. } => members
                .into_iter()
                .for_each(|cell| self.arena.release(cell)),
        }
    }

    fn connect_instance(&mut self, user: u32, is_connected: bool) {
        self.update_keys(user, None, is_connected);
        for slot in 0..self.cells(user).len() {
            let site = Use {
                user,
                slot: slot as u32,
            };
            self.connect(site, self.cells(user)[slot], is_connected);
        }
    }

    fn reconnect(&mut self, site: Use, old: &[Cell], new: &[Cell]) {
        old.iter().for_each(|&cell| self.connect(site, cell, false));
        new.iter().for_each(|&cell| self.connect(site, cell, true));
    }

    /// Records that the references and aggregates in a value have joined or left an instance.
    fn connect(&mut self, site: Use, value: Cell, is_connected: bool) {
        let Self { arena, uses, .. } = self;
        let mut lists = Vec::new();
        arena.walk(value, &mut |cell| {
            lists.extend(cell.as_list());
            match (uses.get_mut(), Target::of(cell, arena)) {
                (Some(uses), Some(target)) if is_connected => uses.add(target, site),
                (Some(uses), Some(target)) => uses.remove(target, site),
                _ => {}
            }
        });
        for list in lists {
            arena.set_detached(list, !is_connected);
        }
    }
}
