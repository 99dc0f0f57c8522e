//! The life of a constructed entity: who may change it, and who refers to it.
//!
//! All the variables that hold one share it, so each sees a change to it. But a function changes
//! only the entities that were constructed during its call, and gets a copy of any other. So a call
//! has no effect but its result. Published functions rely on that: those that scale a vector negate
//! the direction that they are given, while their callers go on using it.

use std::cell::Cell;
use std::rc::Rc;

use express_parser::AttributeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::datum::{Built, Datum};
use super::machine::{Machine, Outcome};
use super::type_names::Role;

/// The number of an entity that nothing may change.
const FROZEN: u64 = 0;

/// So many changed entities are kept before the first look for those that are no longer needed.
const FIRST_SWEEP: usize = 64;

#[derive(Default)]
pub(super) struct Constructed<'m> {
    /// The number of the latest one.
    pub(super) count: u64,
    /// The running function may change only those with a higher number.
    pub(super) floor: u64,
    /// How often the users of one have been looked for.
    pub(super) searches: u64,
    /// The values of those that changed while they were shared, by their address. Kept here and
    /// not in the entities, they can form a cycle and still be freed.
    changed: FxHashMap<usize, (Rc<Built<'m>>, Vec<Datum<'m>>)>,
    kept_by_last_sweep: usize,
}

fn address(built: &Built<'_>) -> usize {
    std::ptr::from_ref(built).addr()
}

impl<'m> Constructed<'m> {
    /// Makes a value of a new entity.
    pub(super) fn admit(&mut self, mut built: Built<'m>) -> Datum<'m> {
        self.count += 1;
        built.number = Cell::new(self.count);
        Datum::Built(Rc::new(built))
    }

    /// One for each slot of its layout.
    #[inline]
    pub(super) fn values<'a>(&'a self, built: &'a Built<'m>) -> &'a [Datum<'m>] {
        match built.has_changed.get() {
            true => &self.changed[&address(built)].1,
            false => &built.first_values,
        }
    }

    pub(super) fn may_change(&self, entity: &Datum<'m>) -> bool {
        matches!(entity, Datum::Built(built) if built.number.get() > self.floor)
    }

    /// Replaces the value in a slot for all who hold the entity, and returns the old one.
    pub(super) fn replace(
        &mut self,
        built: &mut Rc<Built<'m>>,
        slot: usize,
        value: Datum<'m>,
    ) -> Datum<'m> {
        if let Some(unshared) = Rc::get_mut(built) {
            return unshared.replace(slot, value);
        }
        if self.changed.len() > FIRST_SWEEP + 2 * self.kept_by_last_sweep {
            self.changed
                .retain(|_, (built, _)| Rc::strong_count(built) > 1);
            self.kept_by_last_sweep = self.changed.len();
        }
        built.has_changed.set(true);
        let (_, values) = (self.changed.entry(address(built)))
            .or_insert_with(|| (built.clone(), built.first_values.clone()));
        std::mem::replace(&mut values[slot], value)
    }

    /// Keeps the entities in a constant or a derived value from ever changing.
    pub(super) fn freeze(&self, value: &Datum<'m>) {
        let mut open = Vec::new();
        entities_in(value, &mut open);
        while let Some(built) = open.pop() {
            if built.number.replace(FROZEN) != FROZEN {
                for value in self.values(&built) {
                    entities_in(value, &mut open);
                }
            }
        }
    }
}

/// Adds the constructed entities that a value is or has as members. Returns the members looked at.
fn entities_in<'m>(value: &Datum<'m>, found: &mut Vec<Rc<Built<'m>>>) -> usize {
    match value {
        Datum::Built(built) => {
            found.push(built.clone());
            1
        }
        Datum::Aggregate(members, _) if members.has_held_built() => super::with_stack(|| {
            let counts = members.iter().map(|member| entities_in(&member, found));
            counts.sum()
        }),
        _ => 1,
    }
}

impl<'m> Machine<'m> {
    /// The user and the attribute of each reference to a constructed entity, in the order in which
    /// the users are found. They are the entities that the variables of running algorithms lead to.
    pub(super) fn constructed_uses(
        &mut self,
        target: &Rc<Built<'m>>,
        role: Role,
        counts_repeats: bool,
    ) -> Outcome<Vec<(Datum<'m>, AttributeId)>> {
        self.constructed.searches += 1;
        let (mut found, mut seen, mut uses) = (Vec::new(), FxHashSet::default(), Vec::new());
        let variables = self.stack.iter();
        let mut looked_at: usize = variables.map(|value| entities_in(value, &mut found)).sum();
        let mut next = 0;
        while let Some(user) = found.get(next).cloned() {
            next += 1;
            if !seen.insert(address(&user)) {
                continue;
            }
            for (slot, value) in self.constructed.values(&user).iter().enumerate() {
                let mark = found.len();
                looked_at += entities_in(value, &mut found);
                if let Some(attribute) = user.layout.slots[slot].original
                    && role.admits(&user.layout, slot)
                {
                    let held = found[mark..].iter();
                    let references = held.filter(|held| Rc::ptr_eq(held, target));
                    let counted = references.take(if counts_repeats { usize::MAX } else { 1 });
                    uses.extend(counted.map(|_| (Datum::Built(user.clone()), attribute)));
                }
            }
            self.check_size(found.len())?;
        }
        self.spend(1 + looked_at / 4)?;
        Ok(uses)
    }
}
