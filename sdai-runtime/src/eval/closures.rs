//! Transitive closures: all that can be reached from an instance, and what a loop gathers from that.
//!
//! [`lower::closures`](super::lower) recognises both by their form. As written, a closure follows
//! every path, and the loop visits the whole closure again for each instance. Here a closure is one
//! depth-first search, and what is gathered from an instance onwards is computed once and shared.
//! The members come out in the same order as they do as written.
//!
//! Both give up when they meet anything but instances, and the code then runs as written.

use express_parser::AggregateKind;
use express_parser::body::BinaryOperator;
use rustc_hash::FxHashSet;

use super::aggregate::Aggregate;
use super::code::{Closure, Gathering, Node, Pairing, Query, Routine};
use super::datum::{Datum, Tag};
use super::machine::{Machine, Outcome};
use super::memo::Key;
use super::population::StoredInstance;
use super::type_names::Role;
use super::with_stack;

/// From this depth on, a walk is watched for a cycle.
const SUSPICIOUS_DEPTH: usize = 32;

/// One run of a [`Gathering`].
struct Walk<'m> {
    gathering: &'m Gathering,
    /// The function that has the loop.
    routine: &'m Routine,
    /// The function that is the closure.
    walker: (&'m Routine, &'m Closure),
    start: StoredInstance,
    depth: usize,
    open: FxHashSet<StoredInstance>,
    /// The successors of each instance on the way from the start.
    next: Vec<StoredInstance>,
}

impl<'m> Machine<'m> {
    /// Adds the instances that are one step on to `found`. Returns false if there are other values.
    fn successors(
        &mut self,
        (routine, closure): (&'m Routine, &'m Closure),
        instance: StoredInstance,
        found: &mut Vec<StoredInstance>,
    ) -> Outcome<bool> {
        self.in_frame(self.stack.len(), routine.frame_size, |this| {
            this.set(closure.start, Datum::Instance(instance));
            if let Some((query, role)) = this.query_of_users(closure) {
                return this
                    .select_users(query, role, instance, found)
                    .map(|()| true);
            }
            let next = this.evaluate(&closure.next)?;
            found.extend(next.as_instances().unwrap_or_default());
            Ok(next.as_instances().is_some())
        })
    }

    /// The query and the role, if the next instances are `QUERY(x <* USEDIN(start, role) | ...)`.
    /// The users may first be put into a set, since a walk ignores repeats anyway.
    fn query_of_users(&self, closure: &'m Closure) -> Option<(&'m Query, Role)> {
        let Node::Query(query) = &closure.next else {
            return None;
        };
        let source = match &query.source {
            Node::CallOn(id, _, arguments) => {
                let callee = self.program.routine(self.schema, (*id).into());
                let makes_set = callee.as_ref().is_ok_and(|callee| callee.makes_set);
                arguments.first().filter(|_| makes_set)?
            }
            other => other,
        };
        let Node::UsedIn(target, role) = source else {
            return None;
        };
        matches!(**target, Node::Variable(slot) if slot == closure.start).then_some((query, *role))
    }

    /// Adds the users that a query selects to `found`, and makes no aggregate on the way.
    fn select_users(
        &mut self,
        query: &'m Query,
        role: Role,
        instance: StoredInstance,
        found: &mut Vec<StoredInstance>,
    ) -> Outcome<()> {
        let earlier = found.len();
        self.for_each_user(instance, role, false, |user| found.push(user))?;
        let mut kept = earlier;
        for at in earlier..found.len() {
            if self.selects(query, Datum::Instance(found[at]))? {
                found[kept] = found[at];
                kept += 1;
            }
        }
        found.truncate(kept);
        Ok(())
    }

    /// The result of a closure whose arguments are on the stack from `base` on.
    #[inline(never)]
    pub(super) fn closure(
        &mut self,
        walker @ (_, closure): (&'m Routine, &'m Closure),
        base: usize,
    ) -> Outcome<Option<Datum<'m>>> {
        let arguments = &self.stack[base..];
        let (Some(start), Some(visited)) = (
            arguments[closure.start].as_entry(),
            arguments[closure.visited].as_instances(),
        ) else {
            return Ok(None);
        };
        let mut seen: FxHashSet<_> = visited.iter().copied().collect();
        self.spend_on_members(seen.len())?;
        seen.remove(&start);
        let (mut reached, mut waiting) = (Vec::new(), vec![start]);
        while let Some(instance) = waiting.pop() {
            if !seen.insert(instance) {
                continue;
            }
            reached.extend((instance != start).then_some(instance));
            let earlier = waiting.len();
            if !self.successors(walker, instance, &mut waiting)? {
                return Ok(None);
            }
            self.spend_on_members(waiting.len() - earlier)?;
            waiting[earlier..].reverse();
        }
        Ok(Some(
            Aggregate::of_instances(AggregateKind::Set, reached).into(),
        ))
    }

    /// Returns false, with the result variable unchanged, if the loop has to run as written.
    #[inline(never)]
    pub(super) fn gather(
        &mut self,
        gathering: &'m Gathering,
        routine: &'m Routine,
    ) -> Outcome<bool> {
        let walker = self.routine(gathering.function.into())?;
        let start = self.evaluate(&gathering.start)?.as_entry();
        let before = self.variable(gathering.result).clone();
        let is_plain = before.as_instances().is_some() && before.tag() == Tag::NONE;
        let (Some(closure), Some(start), true) = (&walker.closure, start, is_plain) else {
            return Ok(false);
        };
        let mut walk = Walk {
            gathering,
            routine,
            walker: (walker, closure),
            start,
            depth: 0,
            open: FxHashSet::default(),
            next: Vec::new(),
        };
        let after = self.gathered_after(&mut walk, start, before.clone())?;
        let is_done = after.is_some();
        *self.variable(gathering.result) = after.unwrap_or(before);
        Ok(is_done)
    }

    /// Adds to `set` what is gathered from all that can be reached from an instance.
    fn gathered_after(
        &mut self,
        walk: &mut Walk<'m>,
        instance: StoredInstance,
        mut set: Datum<'m>,
    ) -> Outcome<Option<Datum<'m>>> {
        let earlier = walk.next.len();
        if !self.successors(walk.walker, instance, &mut walk.next)? {
            return Ok(None);
        }
        for at in earlier..walk.next.len() {
            self.spend(1)?;
            let successor = walk.next[at];
            let Some(more) = self.gathered_from(walk, successor)? else {
                return Ok(None);
            };
            set = self.operate(BinaryOperator::Add, Pairing::Wholes, set, more)?;
        }
        walk.next.truncate(earlier);
        Ok(Some(set))
    }

    /// What is gathered from an instance and all after it. None if a cycle can be reached, since
    /// the order, and whether the start counts, then depend on the way there.
    fn gathered_from(
        &mut self,
        walk: &mut Walk<'m>,
        instance: StoredInstance,
    ) -> Outcome<Option<Datum<'m>>> {
        let gathering = walk.gathering;
        let key = Key::of_instance(gathering, instance);
        if let Some(known) = self.recall(Some(key)) {
            return Ok(Some(known));
        }
        let is_watched = walk.depth >= SUSPICIOUS_DEPTH;
        let is_cycle = instance == walk.start || (is_watched && !walk.open.insert(instance));
        // Each level may copy the set of the one below, so a deeper walk could take very long.
        if is_cycle || walk.depth >= self.budget.depth() {
            return Ok(None);
        }
        walk.depth += 1;
        let (gathered, effort) = self.measured(|this| {
            *this.variable(gathering.member) = Datum::Instance(instance);
            *this.variable(gathering.result) = this.empty(AggregateKind::Set);
            this.execute(&gathering.body, walk.routine, &mut Datum::Indeterminate)?;
            match std::mem::take(this.variable(gathering.result)) {
                own if own.as_instances().is_none() => Ok(None),
                own => with_stack(|| this.gathered_after(walk, instance, own)),
            }
        })?;
        walk.depth -= 1;
        if is_watched {
            walk.open.remove(&instance);
        }
        if let Some(gathered) = &gathered {
            self.remember(key, gathered, effort);
        }
        Ok(gathered)
    }
}
