//! Remembers the results of functions that walk a graph with a *visited set*: the set of the instances
//! on the way so far, which guards against cycles.
//!
//! The visited set differs from call to call, so as an argument it would keep any result from being
//! used again, and the walk would follow every path. But such a function only adds to its visited
//! set, passes it on to itself, and asks whether something is `IN` it. Each call notes what it
//! *sought* so. If the visited set that it was given had none of that, its result holds for every
//! other such visited set.

use express_parser::body::BinaryOperator;
use express_parser::{AggregateKind, FunctionId};

use super::aggregate::Aggregate;
use super::code::{Node, Routine, Slot};
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::memo::{COSTLY, Key};
use super::population::StoredInstance;
use crate::Logical;

/// A result that sought more is not kept. Each level of a long chain would copy all those below it.
const MOST_PROBED: usize = 2048;

impl<'m> Machine<'m> {
    /// `member IN visited set`.
    #[inline(never)]
    pub(super) fn seek(&mut self, member: &'m Node, visited_set: Slot) -> Outcome<Logical> {
        let (member, visited_set) = (self.evaluate(member)?, self.variable(visited_set).clone());
        self.probed.extend(member.as_entry());
        self.compare(BinaryOperator::In, &member, &visited_set)
    }

    /// A call by which a function passes its visited set on. What that seeks, the caller has sought.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        function: FunctionId,
        visited_set: Slot,
        arguments: &'m [Node],
    ) -> Outcome<Datum<'m>> {
        let (routine, base) = (self.routine(function.into())?, self.push_all(arguments)?);
        self.call_with_visited_set(routine, base, visited_set, 0)
    }

    /// Any other call of a function with a visited set, whose arguments are on the stack.
    #[inline(never)]
    pub(super) fn start_walk(
        &mut self,
        routine: &'m Routine,
        base: usize,
        visited_set: Slot,
    ) -> Outcome<Datum<'m>> {
        let mark = self.probed.len();
        // Most walks start at a leaf, which no other walk comes by.
        let result = self.call_with_visited_set(routine, base, visited_set, COSTLY)?;
        self.probed.truncate(mark);
        Ok(result)
    }

    fn call_with_visited_set(
        &mut self,
        routine: &'m Routine,
        base: usize,
        slot: Slot,
        steps_worth_keeping: u64,
    ) -> Outcome<Datum<'m>> {
        let whole_key = Key::new(routine, &self.stack[base..]);
        let visited_set = self.stack[base + slot].clone();
        let key = Key::without(routine, &self.stack[base..], slot);
        let (Some(key), Some(visited_set)) = (key, visited_set.as_instances()) else {
            return self.run_function(routine, base, whole_key);
        };
        if let Some(Datum::Aggregate(known, _)) = self.recall(Some(key))
            && let Some(probed) = known.get(1).as_instances()
            && has_none_of(probed, visited_set)
        {
            self.stack.truncate(base);
            self.make_room_for_probed(probed.len())?;
            self.probed.extend_from_slice(probed);
            return Ok(known.get(0));
        }
        let mark = self.probed.len();
        let (result, effort) = self.measured(|this| this.run_function(routine, base, whole_key))?;
        let is_small = self.probed.len() - mark <= MOST_PROBED;
        if effort.steps >= steps_worth_keeping && is_small && !result.has_identity() {
            let mut probed = self.probed.split_off(mark);
            // The stable sort merges the runs that inner calls have left in order.
            probed.sort();
            probed.dedup();
            self.make_room_for_probed(probed.len())?;
            self.probed.extend_from_slice(&probed);
            if has_none_of(&probed, visited_set) {
                let probed = Aggregate::of_instances(AggregateKind::List, probed).into();
                let known = Aggregate::of(AggregateKind::List, [result.clone(), probed]);
                self.remember(key, &known.into(), effort);
            }
        }
        Ok(result)
    }

    fn make_room_for_probed(&mut self, more: usize) -> Outcome<()> {
        self.check_size(self.probed.len() + more)?;
        self.spend_on_members(more)
    }
}

fn has_none_of(sorted: &[StoredInstance], visited_set: &[StoredInstance]) -> bool {
    visited_set
        .iter()
        .all(|entry| sorted.binary_search(entry).is_err())
}
