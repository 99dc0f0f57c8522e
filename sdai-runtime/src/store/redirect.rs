//! Making references lead somewhere else. Aggregates keep their identity.

use super::arena::TypeName;
use super::uses::{Target, Use};
use super::{Arena, Cell, Kind, Store};

/// The position of a reference in each aggregate that holds it, outermost first.
type Positions = Vec<usize>;

/// An aggregate up to this size is quick to search from any position.
const SMALL: usize = 64;

impl Store {
    /// Changes every reference to `from` into one to `to`, or unsets it if `to` is None.
    pub(crate) fn redirect(&mut self, from: Target, to: Option<Target>) {
        let mut sites = self.uses(from).to_vec();
        sites.dedup();
        for site in sites {
            for positions in self.find_references(site, from) {
                if let Some(cell) = self.redirected(site, self.value_at(site), &positions, to) {
                    self.put(site, cell);
                }
            }
        }
    }

    /// For each reference to `target` in a slot, the slot's value without any other member of its
    /// aggregates. These values are only for a type check: their references lead nowhere.
    pub(crate) fn isolate_references(&self, site: Use, target: Target) -> (Arena, Vec<Cell>) {
        let mut arena = Arena::default();
        let values = (self.find_references(site, target).iter())
            .map(|positions| self.isolated(self.value_at(site), positions, &mut arena))
            .collect();
        (arena, values)
    }

    fn value_at(&self, site: Use) -> Cell {
        self.cells(site.user)[site.slot as usize]
    }

    /// The reverse index says how many references there are, so the search ends at the last one.
    fn find_references(&self, site: Use, target: Target) -> Vec<Positions> {
        let mut search = Search {
            store: self,
            target,
            count: self.count_uses_of(site, target),
            current: Vec::new(),
            found: Vec::new(),
        };
        search.visit(self.value_at(site));
        search.found
    }

    fn isolated(&self, cell: Cell, positions: &[usize], arena: &mut Arena) -> Cell {
        match cell.kind() {
            Kind::List(list) => {
                let member = self.arena.members(list)[positions[0]];
                let member = self.isolated(member, &positions[1..], arena);
                arena.list(&[member])
            }
            Kind::Typed(position) => {
                let (name, content) = self.arena.typed_at(position);
                let content = self.isolated(content, positions, arena);
                arena.typed(name, content)
            }
            _ => Cell::reference(0),
        }
    }

    /// The cell that must replace `cell`, if any. The members of aggregates are changed in place.
    fn redirected(
        &mut self,
        site: Use,
        cell: Cell,
        positions: &[usize],
        to: Option<Target>,
    ) -> Option<Cell> {
        match cell.kind() {
            Kind::List(list) => {
                let (members, at) = (self.arena.members(list), positions[0]);
                let member = members[at];
                if members.len() > SMALL {
                    self.last_redirected.insert(list, at);
                }
                let member = self.redirected(site, member, &positions[1..], to)?;
                self.splice(site, list, at..at + 1, vec![member]);
                None
            }
            Kind::Typed(position) => {
                let content = self.arena.typed_at(position).1;
                let content = self.redirected(site, content, positions, to)?;
                Some(match self.arena.typed_at(position).0 {
                    _ if to.is_none() => Cell::UNSET,
                    TypeName::Known(id) => self.arena.typed(TypeName::Known(id), content),
                    TypeName::Unknown(name) => {
                        let name = name.to_owned();
                        self.arena.typed(TypeName::Unknown(&name), content)
                    }
                })
            }
            _ => Some(match to {
                Some(Target::Local(index)) => Cell::reference(index),
                Some(Target::Foreign(target)) => self.arena.foreign(target),
                None => Cell::UNSET,
            }),
        }
    }
}

/// A search for the `count` references to `target` in one value.
struct Search<'s> {
    store: &'s Store,
    target: Target,
    count: usize,
    current: Positions,
    found: Vec<Positions>,
}

impl Search<'_> {
    fn visit(&mut self, cell: Cell) {
        let store = self.store;
        match cell.kind() {
            Kind::List(list) => self.visit_members(list),
            Kind::Typed(position) => self.visit(store.arena.typed_at(position).1),
            _ if Target::of(cell, &store.arena) == Some(self.target) => {
                self.found.push(self.current.clone())
            }
            _ => {}
        }
    }

    /// Members tend to be redirected in order or in reverse, and they stay where they are. So this
    /// goes both ways from the last one, or else inwards from both ends.
    fn visit_members(&mut self, list: u32) {
        let members = self.store.arena.members(list);
        let start = self.store.last_redirected.get(&list).copied().unwrap_or(0);
        for step in 0..members.len() {
            if self.found.len() == self.count {
                return;
            }
            let offset = match step % 2 {
                0 => step / 2,
                _ => members.len() - 1 - step / 2,
            };
            let at = (start + offset) % members.len();
            self.current.push(at);
            self.visit(members[at]);
            self.current.pop();
        }
    }
}
