//! Relational operators (ISO 10303-11, 12.2).

use std::cmp::Ordering;
use std::rc::Rc;

use express_parser::Underlying;
use express_parser::body::BinaryOperator;
use rustc_hash::FxHashSet;

use super::aggregate::Aggregate;
use super::code::Node;
use super::datum::Datum;
use super::identity::{compares_in_order, have_one_shape, is_subset, order, same, same_contents};
use super::machine::{Machine, Outcome};
use super::memo::Key;
use super::population::StoredInstance;
use super::{like, with_stack};
use crate::Logical;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Stored(StoredInstance),
    Built(usize),
}

/// The pairs of entities that one comparison takes to be equal unless it finds a difference. This
/// ends it on cyclic data, and has it look at shared data once.
#[derive(Default)]
struct Assumed {
    pairs: FxHashSet<(Identity, Identity)>,
    visited_set: Vec<(Identity, Identity)>,
    depth: usize,
}

fn identity(entity: &Datum<'_>) -> Option<Identity> {
    match entity {
        Datum::Instance(id) => Some(Identity::Stored(*id)),
        Datum::Built(built) => Some(Identity::Built(Rc::as_ptr(built).addr())),
        _ => None,
    }
}

#[inline]
fn holds(operator: BinaryOperator, ordering: Ordering) -> bool {
    match operator {
        BinaryOperator::Less => ordering.is_lt(),
        BinaryOperator::LessOrEqual => ordering.is_le(),
        BinaryOperator::Greater => ordering.is_gt(),
        BinaryOperator::GreaterOrEqual => ordering.is_ge(),
        BinaryOperator::NotEqual | BinaryOperator::InstanceNotEqual => ordering.is_ne(),
        _ => ordering.is_eq(),
    }
}

impl<'m> Machine<'m> {
    #[inline]
    pub(super) fn compare(
        &mut self,
        operator: BinaryOperator,
        left: &Datum<'m>,
        right: &Datum<'m>,
    ) -> Outcome<Logical> {
        use BinaryOperator as Operator;
        Ok(match (operator, left, right) {
            (Operator::In, _, Datum::Aggregate(members, _)) => {
                self.spend_on_members(members.search_cost())?;
                members.contains(left)
            }
            (Operator::In, _, _) => Logical::Unknown,
            (Operator::Like, _, _) => self.like(left, right)?,
            (_, Datum::Integer(left, _), Datum::Integer(right, _)) => {
                holds(operator, left.cmp(right)).into()
            }
            (Operator::Equal, _, _) => self.equal(left, right)?,
            (Operator::NotEqual, _, _) => !self.equal(left, right)?,
            (Operator::InstanceEqual, _, _) => self.same(left, right)?,
            (Operator::InstanceNotEqual, _, _) => !self.same(left, right)?,
            (Operator::LessOrEqual, Datum::Aggregate(part, _), Datum::Aggregate(whole, _))
            | (Operator::GreaterOrEqual, Datum::Aggregate(whole, _), Datum::Aggregate(part, _)) => {
                self.spend_on_members(part.weight() + whole.weight())?;
                is_subset(part, whole)
            }
            _ => {
                let ordering = order(left, right).or_else(|| self.order_of_items(left, right));
                ordering.map_or(Logical::Unknown, |ordering| {
                    holds(operator, ordering).into()
                })
            }
        })
    }

    #[inline(never)]
    pub(super) fn interval(
        &mut self,
        operators: [BinaryOperator; 2],
        [low, item, high]: &'m [Node; 3],
    ) -> Outcome<Logical> {
        let (low, item, high) = (
            self.evaluate(low)?,
            self.evaluate(item)?,
            self.evaluate(high)?,
        );
        if !(low.exists() && item.exists() && high.exists()) {
            return Ok(Logical::Unknown);
        }
        Ok(self.compare(operators[0], &low, &item)? & self.compare(operators[1], &item, &high)?)
    }

    fn same(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
        self.spend_on_members(left.weight().min(right.weight()))?;
        Ok(same(left, right))
    }

    #[inline(never)]
    fn like(&mut self, text: &Datum<'m>, pattern: &Datum<'m>) -> Outcome<Logical> {
        let Some((text, pattern)) = text.as_text().zip(pattern.as_text()) else {
            return Ok(Logical::Unknown);
        };
        self.spend_on_members(text.len().saturating_mul(pattern.len()))?;
        Ok(like::matches(text, pattern).into())
    }

    /// The items of an enumeration are in the order of their declaration.
    fn order_of_items(&self, left: &Datum<'m>, right: &Datum<'m>) -> Option<Ordering> {
        let (Datum::Item(left, left_tag), Datum::Item(right, right_tag)) = (left, right) else {
            return None;
        };
        let mut types = left_tag.get().into_iter().chain(right_tag.get());
        let in_type = |ty: &express_parser::DefinedType| match ty.underlying() {
            Underlying::Enumeration(items) => {
                Some(items.position(left)?.cmp(&items.position(right)?))
            }
            _ => None,
        };
        let declared = types.find_map(|ty| in_type(self.schema.base_type(ty)));
        declared.or_else(|| self.schema.types().find_map(in_type))
    }

    /// `left = right`.
    pub(super) fn equal(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
        match left {
            Datum::Instance(_) | Datum::Built(_) | Datum::Aggregate(..) => {
                self.equal_under(left, right, &mut Assumed::default())
            }
            _ => Ok(same_contents(left, right)),
        }
    }

    fn equal_under(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        if let Some((left, right)) = left.as_aggregate().zip(right.as_aggregate()) {
            return with_stack(|| self.equal_members(left, right, assumed));
        }
        let Some(pair) = identity(left).zip(identity(right)) else {
            return Ok(same_contents(left, right));
        };
        if pair.0 == pair.1 || !assumed.pairs.insert(pair) {
            return Ok(Logical::True);
        }
        if assumed.depth >= self.budget.depth() {
            return self.exceed(format!(
                "it compares entities that nest more than {} deep",
                assumed.depth
            ));
        }
        // A pair that is refuted with no other assumed neither needs nor leaves an assumption.
        let key = match pair {
            (Identity::Stored(left), Identity::Stored(right))
                if assumed.pairs.len() == 1 && self.optimizes() =>
            {
                Key::new(self.program, &[left, right].map(Datum::Instance))
            }
            _ => None,
        };
        let mark = assumed.visited_set.len();
        assumed.visited_set.push(pair);
        assumed.depth += 1;
        let verdict = match self.recall(key) {
            Some(known) => known.as_logical(),
            None => {
                let compare = |this: &mut Self| this.equal_attributes(left, right, assumed);
                let (verdict, effort) = with_stack(|| self.measured(compare))?;
                if let Some(key) = key.filter(|_| verdict != Logical::True) {
                    self.remember(key, &Datum::logical(verdict), effort);
                }
                verdict
            }
        };
        assumed.depth -= 1;
        if verdict != Logical::True {
            for refuted in assumed.visited_set.drain(mark..) {
                assumed.pairs.remove(&refuted);
            }
        }
        Ok(verdict)
    }

    fn equal_attributes(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        self.spend(1)?;
        let Some(slots) = self.matching_slots(left, right) else {
            return Ok(Logical::False);
        };
        let mut verdict = Logical::True;
        for (left_slot, right_slot) in slots {
            let (ours, theirs) = (
                self.slot_value(left, left_slot)?,
                self.slot_value(right, right_slot)?,
            );
            verdict = verdict & self.equal_under(&ours, &theirs, assumed)?;
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }

    fn equal_members(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        if !have_one_shape(left, right) {
            return Ok(Logical::False);
        }
        self.spend(left.len())?;
        if !compares_in_order(left, right) {
            return self.equal_in_any_order(left, right, assumed);
        }
        let mut verdict = Logical::True;
        for (ours, theirs) in left.iter().zip(right.iter()) {
            verdict = verdict & self.equal_under(&ours, &theirs, assumed)?;
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }

    fn equal_in_any_order(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        if is_subset(left, right) == Logical::True {
            return Ok(Logical::True);
        }
        let mut unmatched: Vec<Datum<'m>> = right.iter().collect();
        let mut verdict = Logical::True;
        for ours in left.iter() {
            let mut best = Logical::False;
            for at in 0..unmatched.len() {
                self.spend(1)?;
                best = best | self.equal_under(&ours, &unmatched[at], assumed)?;
                if best == Logical::True {
                    unmatched.swap_remove(at);
                    break;
                }
            }
            verdict = verdict & best;
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }

    /// VALUE_IN, over the members from `start` on.
    pub(super) fn has_equal(
        &mut self,
        members: &Aggregate<'m>,
        start: usize,
        wanted: &Datum<'m>,
    ) -> Outcome<Logical> {
        let mut verdict = Logical::False;
        for offset in start..members.len() {
            self.spend(1)?;
            verdict = verdict | self.equal(&members.get(offset), wanted)?;
            if verdict == Logical::True {
                break;
            }
        }
        Ok(verdict)
    }

    /// VALUE_UNIQUE.
    pub(super) fn are_unequal(&mut self, members: &Aggregate<'m>) -> Outcome<Logical> {
        let is_simple = |member: Datum<'m>| {
            member.exists() && !member.is_entity() && member.as_aggregate().is_none()
        };
        if members.iter().all(is_simple) {
            self.spend_on_members(members.len())?;
            let distinct = super::operators::as_kind(members, express_parser::AggregateKind::Set);
            return Ok((distinct.len() == members.len()).into());
        }
        let mut verdict = Logical::True;
        for (offset, member) in members.iter().enumerate() {
            let is_unique = if member.exists() {
                !self.has_equal(members, offset + 1, &member)?
            } else {
                Logical::Unknown
            };
            verdict = verdict & is_unique;
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }
}
