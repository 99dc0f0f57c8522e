//! The named things that use a changed instance.
//!
//! One search goes up from all the changes until it meets things. A second hands each thing back
//! down. An instance takes only a few of them, so the time is linear however much is shared.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Change;
use crate::tools::knowledge::links::{How, Link, Links};
use crate::tools::knowledge::names::{Names, Standing};
use crate::{Instance, Model};

/// How many owners a change lists.
const MAX_OWNERS: usize = 4;

/// A named thing that uses a changed instance. See [`Change::owners`].
#[derive(Clone, Copy, Debug)]
pub struct Owner<'m> {
    instance: Instance<'m>,
    name: Option<&'m str>,
}

impl<'m> Owner<'m> {
    /// The instance in the second model.
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    /// What people call it.
    pub fn name(&self) -> Option<&'m str> {
        self.name
    }
}

struct Visited<'m> {
    instance: Instance<'m>,
    /// The positions of the visited instances that belong to this one.
    below: Vec<usize>,
    /// The positions of its owners. One beyond the limit shows that there are more.
    owners: Vec<usize>,
}

pub(super) fn name_all<'m>(model: &'m Model, names: &Names, changes: &mut [Change<'m>]) {
    if changes.is_empty() {
        return;
    }
    let links = Links::of(model.store());
    let (mut visited, mut positions) = (Vec::new(), FxHashMap::default());
    let mut position = |instance: Instance<'m>, visited: &mut Vec<Visited<'m>>| {
        *positions.entry(instance.index).or_insert_with(|| {
            let (below, owners) = (Vec::new(), Vec::new());
            visited.push(Visited {
                instance,
                below,
                owners,
            });
            visited.len() - 1
        })
    };
    for change in &*changes {
        position(change.after(), &mut visited);
    }
    let (mut next, mut open) = (0, VecDeque::new());
    while let Some(&Visited { instance, .. }) = visited.get(next) {
        let standing = names.standing(instance);
        if standing != Standing::Detail {
            open.push_back((next, next));
        }
        // Where any name makes a thing, a changed wheel is still worth tracing to its bicycle.
        if standing != Standing::Thing || next < changes.len() && !names.has_things() {
            for_each_above(&links, instance, |above| {
                let above = position(above, &mut visited);
                visited[above].below.push(next);
            });
        }
        next += 1;
    }
    while let Some((at, owner)) = open.pop_front() {
        for which in 0..visited[at].below.len() {
            let below = visited[at].below[which];
            let Visited {
                instance, owners, ..
            } = &mut visited[below];
            if below != owner && owners.len() <= MAX_OWNERS && !owners.contains(&owner) {
                owners.push(owner);
                if names.standing(*instance) != Standing::Thing {
                    open.push_back((below, owner));
                }
            }
        }
    }
    for (change, found) in changes.iter_mut().zip(&visited) {
        let owners = found.owners.iter().map(|&at| visited[at].instance);
        let owners = owners.map(|instance| Owner {
            instance,
            name: names.name(instance),
        });
        change.name = names.name(change.after());
        change.owners = owners.take(MAX_OWNERS).collect();
        change.has_more_owners = found.owners.len() > MAX_OWNERS;
    }
}

/// An instance belongs to its users, except that a style or a relationship belongs to what it is
/// about. A link between two shapes goes both ways.
fn for_each_above<'m>(links: &Links, instance: Instance<'m>, mut visit: impl FnMut(Instance<'m>)) {
    let is_attached = |link: Link| link.how != How::Owns;
    for (user, slot) in instance.own_uses() {
        let mut through = links.through(user, slot).peekable();
        let is_plain = through.peek().is_none();
        if is_plain || through.any(|link| matches!(link.how, How::Owns | How::Shape)) {
            visit(user);
        }
    }
    for slot in 0..instance.layout().slots.len() {
        if links.through(instance, slot).any(is_attached) {
            instance.for_each_own_referent(slot, &mut visit);
        }
    }
}
