//! Narrows a QUERY over a whole population to the few members that can satisfy it, which makes
//! rules that pair every instance with every other linear.
//!
//! A condition such as `x IN y.items` can hold only for the users of `x`.
//!
//! A condition such as `SIZEOF(x.ratios) <> y.dimension` depends on `x` only through its left side.
//! If that side is a small integer, the matching `y` are found once for each of its values.
//!
//! A condition `f(x, y)` is narrowed if `f` looks at `y` only by intersecting one of its inverse
//! attributes with something, and by passing it on to itself. Then `f` runs once with a
//! *probe value* for `y`, which nothing refers to. Each intersection notes the *candidates*: the
//! instances for which it would not have been empty. Every other instance takes the same path
//! through `f` as the probe value, and has the same result.

use std::rc::Rc;

use express_parser::body::BinaryOperator;
use express_parser::{AggregateKind, EntityId, FunctionId, Type};

use super::aggregate::Aggregate;
use super::code::{Candidates, Comparison, Meeting, Node, Pairing, Query, Routine, Slot};
use super::datum::{Datum, Tag};
use super::machine::{Machine, Outcome};
use super::memo::Key;
use super::population::StoredInstance;
use super::type_names::Role;
use crate::Logical;

/// A smaller population is as quickly tried in full.
const WORTH_NARROWING: usize = 8;

/// A comparison is tried on the whole population for each value below this.
const SMALL_INTEGERS: i64 = 8;

impl<'m> Machine<'m> {
    /// The members that a query has to try, in the order of its source; none if that is no
    /// aggregate.
    #[inline]
    pub(super) fn members_to_try(
        &mut self,
        query: &'m Query,
    ) -> Outcome<Option<Rc<Aggregate<'m>>>> {
        if let Some(found) = self.prefiltered_members(query) {
            return Ok(Some(found));
        }
        let Datum::Aggregate(mut source, _) = self.evaluate(&query.source)? else {
            return Ok(None);
        };
        if let Some(comparison) = &query.comparison
            && source.len() > 1
        {
            source = self.passing(source, query.variable, comparison)?;
        }
        match &query.candidates {
            // Within a domain, the users of an instance are not all that refer to it.
            Some(candidates)
                if source.len() >= WORTH_NARROWING && self.population.domain.is_none() =>
            {
                self.narrowed(source, candidates).map(Some)
            }
            _ => Ok(Some(source)),
        }
    }

    /// The members of a population for which the comparison is TRUE, or else all of them.
    #[inline(never)]
    fn passing(
        &mut self,
        source: Rc<Aggregate<'m>>,
        variable: Slot,
        comparison: &'m Comparison,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        let Datum::Integer(value @ 0..SMALL_INTEGERS, _) = self.evaluate(&comparison.fixed)? else {
            return Ok(source);
        };
        let key = Key::new(comparison, &[Datum::integer(value)]);
        if let Some(Datum::Aggregate(known, _)) = self.recall(key) {
            return Ok(known);
        }
        let (passing, effort) = self.measured(|this| {
            let mut passing = Aggregate::new(source.kind);
            for member in source.iter() {
                this.spend(1)?;
                *this.variable(variable) = member.clone();
                if this.test(&comparison.test)? == Logical::True {
                    passing.push(member);
                }
            }
            Ok(Rc::new(passing))
        })?;
        if let Some(key) = key {
            self.remember(key, &Datum::Aggregate(passing.clone(), Tag::NONE), effort);
        }
        Ok(passing)
    }

    #[inline(never)]
    fn narrowed(
        &mut self,
        source: Rc<Aggregate<'m>>,
        candidates: &'m Candidates,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        let found = match candidates {
            Candidates::Users(target) => match self.evaluate(target)? {
                target @ Datum::Instance(_) => Some(self.users(&target, Role::Any, false)?),
                _ => None,
            },
            Candidates::Candidates(function, arguments, entity) => {
                self.candidates(*function, arguments, *entity)?
            }
        };
        let Some(found) = found else {
            return Ok(source);
        };
        let mut offsets: Vec<_> = found
            .iter()
            .filter_map(|&entry| source.position(&Datum::Instance(entry)))
            .collect();
        offsets.sort_unstable();
        offsets.dedup();
        Ok(Rc::new(Aggregate::of(
            source.kind,
            offsets.into_iter().map(|offset| source.get(offset)),
        )))
    }

    /// The instances of `entity` for which a function may be TRUE; none if that may be any.
    fn candidates(
        &mut self,
        function: FunctionId,
        arguments: &'m [Option<Node>],
        entity: EntityId,
    ) -> Outcome<Option<Vec<StoredInstance>>> {
        let (routine, entity) = (self.routine(function.into())?, self.schema.entity(entity));
        let parameter = arguments.iter().position(Option::is_none);
        let mut owners = routine
            .met
            .iter()
            .filter(|(slot, _)| Some(*slot) == parameter)
            .peekable();
        if owners.peek().is_none() || !owners.all(|(_, owner)| entity.is_kind_of(*owner)) {
            return Ok(None);
        }
        let (base, mark) = (self.stack.len(), self.candidates.len());
        for argument in arguments {
            let value = argument
                .as_ref()
                .map_or(Ok(Datum::Instance(StoredInstance::PROBE)), |argument| {
                    self.evaluate(argument)
                })?;
            self.stack.push(value);
        }
        let result = self.call_with_probe(routine, base)?;
        let candidates = self.candidates.split_off(mark);
        Ok((result.as_logical() != Logical::True).then_some(candidates))
    }

    /// Calls a function whose arguments are on the stack. Its candidates are remembered with its
    /// result.
    #[inline(never)]
    pub(super) fn call_with_probe(
        &mut self,
        routine: &'m Routine,
        base: usize,
    ) -> Outcome<Datum<'m>> {
        let key = Key::with_probe(routine, &self.stack[base..]);
        if let Some(Datum::Aggregate(known, _)) = self.recall(key) {
            self.stack.truncate(base);
            self.spend_on_members(known.len())?;
            self.candidates.extend(
                known
                    .iter()
                    .skip(1)
                    .filter_map(|note_candidate| note_candidate.as_entry()),
            );
            return Ok(known.get(0));
        }
        let mark = self.candidates.len();
        let (result, effort) = self.measured(|this| this.run_function(routine, base, key))?;
        let mut own = self.candidates.split_off(mark);
        own.sort_unstable();
        own.dedup();
        if let Some(key) = key {
            let known =
                std::iter::once(result.clone()).chain(own.iter().copied().map(Datum::Instance));
            let known = Aggregate::of(AggregateKind::List, known).into();
            self.remember(key, &known, effort);
        }
        self.candidates.append(&mut own);
        Ok(result)
    }

    #[inline(never)]
    pub(super) fn meet(&mut self, meeting: &'m Meeting) -> Outcome<Datum<'m>> {
        let (other, subject) = (
            self.evaluate(&meeting.other)?,
            self.variable(meeting.parameter).clone(),
        );
        let inverse = self.schema.attribute(meeting.inverse);
        let users = match (inverse.ty(), inverse.inverted()) {
            (Type::Aggregate(ty), Some((_, through))) if subject.is_probe() => {
                for user in other.as_aggregate().into_iter().flat_map(Aggregate::iter) {
                    if let Some(slot) = self
                        .layout_of(&user)
                        .and_then(|layout| layout.slot_of(self.schema, through))
                    {
                        let referred = self.slot_value(&user, slot)?;
                        self.note_candidate(referred)?;
                    }
                }
                Aggregate::new(ty.kind()).into()
            }
            _ => self.attribute(&subject, meeting.inverse)?,
        };
        let (left, right) = if meeting.is_left {
            (users, other)
        } else {
            (other, users)
        };
        self.operate(BinaryOperator::Multiply, Pairing::Unknown, left, right)
    }

    fn note_candidate(&mut self, value: Datum<'m>) -> Outcome<()> {
        self.spend(1 + value.weight())?;
        let mut open = vec![value];
        while let Some(value) = open.pop() {
            self.candidates.extend(value.as_entry());
            open.extend(value.as_aggregate().into_iter().flat_map(Aggregate::iter));
        }
        Ok(())
    }
}
