//! Remembers the results of functions that walk a graph with a *trail*: the set of the instances
//! on the way so far, which guards against cycles.
//!
//! The trail differs from call to call, so as an argument it would keep any result from being used
//! again, and the walk would follow every path. But such a function only adds to its trail, passes
//! it on to itself, and asks whether something is `IN` it. Each call notes what it *sought* so. If
//! the trail that it was given had none of that, its result holds for every other such trail.

use express_parser::body::BinaryOperator;
use express_parser::{AggregateKind, FunctionId};

use super::aggregate::Aggregate;
use super::code::{Node, Routine, Slot};
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::memo::{COSTLY, Key};
use super::population::Entry;
use crate::Logical;

/// A result that sought more is not kept. Each level of a long chain would copy all those below it.
const MOST_SOUGHT: usize = 2048;

impl<'m> Machine<'m> {
    /// `member IN trail`.
    #[inline(never)]
    pub(super) fn seek(&mut self, member: &'m Node, trail: Slot) -> Outcome<Logical> {
        let (member, trail) = (self.evaluate(member)?, self.variable(trail).clone());
        self.sought.extend(member.as_entry());
        self.compare(BinaryOperator::In, &member, &trail)
    }

    /// A call by which a function passes its trail on. What that seeks, the caller has sought.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        function: FunctionId,
        trail: Slot,
        arguments: &'m [Node],
    ) -> Outcome<Datum<'m>> {
        let (routine, base) = (self.routine(function.into())?, self.push_all(arguments)?);
        self.call_with_trail(routine, base, trail, 0)
    }

    /// Any other call of a function with a trail, whose arguments are on the stack.
    #[inline(never)]
    pub(super) fn start_walk(
        &mut self,
        routine: &'m Routine,
        base: usize,
        trail: Slot,
    ) -> Outcome<Datum<'m>> {
        let mark = self.sought.len();
        // Most walks start at a leaf, which no other walk comes by.
        let result = self.call_with_trail(routine, base, trail, COSTLY)?;
        self.sought.truncate(mark);
        Ok(result)
    }

    fn call_with_trail(
        &mut self,
        routine: &'m Routine,
        base: usize,
        slot: Slot,
        steps_worth_keeping: u64,
    ) -> Outcome<Datum<'m>> {
        let whole_key = Key::new(routine, &self.stack[base..]);
        let trail = self.stack[base + slot].clone();
        let key = Key::without(routine, &self.stack[base..], slot);
        let (Some(key), Some(trail)) = (key, instances_in(&trail)) else {
            return self.run_function(routine, base, whole_key);
        };
        if let Some(Datum::Aggregate(known, _)) = self.memo.get(&key)
            && let Some(sought) = instances_in(&known.get(1))
            && has_none_of(sought, trail)
        {
            self.stack.truncate(base);
            self.make_room_for_sought(sought.len())?;
            self.sought.extend_from_slice(sought);
            return Ok(known.get(0));
        }
        let (mark, steps_before) = (self.sought.len(), self.steps_left);
        let result = self.run_function(routine, base, whole_key)?;
        let steps = steps_before - self.steps_left;
        let is_small = self.sought.len() - mark <= MOST_SOUGHT;
        if steps >= steps_worth_keeping && is_small && !result.has_identity() {
            let mut sought = self.sought.split_off(mark);
            // The stable sort merges the runs that inner calls have left in order.
            sought.sort();
            sought.dedup();
            self.make_room_for_sought(sought.len())?;
            self.sought.extend_from_slice(&sought);
            if has_none_of(&sought, trail) {
                let sought = Aggregate::of_instances(AggregateKind::List, sought).into();
                let known = Aggregate::of(AggregateKind::List, [result.clone(), sought]);
                self.memo.insert(key, known.into(), steps);
            }
        }
        Ok(result)
    }

    fn make_room_for_sought(&mut self, more: usize) -> Outcome<()> {
        self.check_size(self.sought.len() + more)?;
        self.spend_on_members(more)
    }
}

fn instances_in<'a>(value: &'a Datum<'_>) -> Option<&'a [Entry]> {
    value.as_aggregate()?.as_instances()
}

fn has_none_of(sorted: &[Entry], trail: &[Entry]) -> bool {
    trail
        .iter()
        .all(|entry| sorted.binary_search(entry).is_err())
}
