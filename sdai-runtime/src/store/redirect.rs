//! Making references lead somewhere else. Aggregates keep their identity.

use super::arena::TypeName;
use super::uses::{Target, Use};
use super::{Cell, Kind, Store};

impl Store {
    /// Changes every reference to `from` into one to `to`, or unsets it if `to` is None.
    pub(crate) fn redirect(&mut self, from: Target, to: Option<Target>) {
        let mut sites = self.uses(from).to_vec();
        sites.dedup();
        for site in sites {
            let value = self.cells(site.user)[site.slot as usize];
            if let Some(cell) = self.redirected(site, value, from, to) {
                self.put(site, cell);
            }
        }
    }

    /// The cell that must replace `cell`, if any. The members of aggregates are changed in place.
    fn redirected(
        &mut self,
        site: Use,
        cell: Cell,
        from: Target,
        to: Option<Target>,
    ) -> Option<Cell> {
        match cell.kind() {
            Kind::List(list) => {
                for at in 0..self.arena.members(list).len() {
                    let member = self.arena.members(list)[at];
                    if let Some(member) = self.redirected(site, member, from, to) {
                        self.splice(site, list, at..at + 1, vec![member]);
                    }
                }
                None
            }
            Kind::Typed(position) => {
                let content = self.redirected(site, self.arena.typed_at(position).1, from, to)?;
                Some(match self.arena.typed_at(position).0 {
                    _ if to.is_none() => Cell::UNSET,
                    TypeName::Known(id) => self.arena.typed(TypeName::Known(id), content),
                    TypeName::Unknown(name) => {
                        let name = name.to_owned();
                        self.arena.typed(TypeName::Unknown(&name), content)
                    }
                })
            }
            _ => (Target::of(cell, &self.arena) == Some(from)).then(|| match to {
                Some(Target::Local(index)) => Cell::reference(index),
                Some(Target::Foreign(target)) => self.arena.foreign(target),
                None => Cell::UNSET,
            }),
        }
    }
}
