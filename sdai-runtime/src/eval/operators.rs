//! Arithmetic, string, binary and aggregate operators (ISO 10303-11, 12.1, 12.3, 12.5 and 12.6).
//!
//! An operand that is `?` or of the wrong type, and an operation outside its domain, give `?`.

use std::rc::Rc;

use express_parser::AggregateKind;
use express_parser::body::BinaryOperator;

use super::aggregate::{Aggregate, Bounds};
use super::code::{Pairing, Side};
use super::datum::{Datum, Tag};
use super::identity::Tally;
use super::machine::{Machine, Outcome};

/// Looking up this many members in a set is faster than copying the set.
const FEW: usize = 4;

impl<'m> Machine<'m> {
    #[inline]
    pub(super) fn operate(
        &mut self,
        operator: BinaryOperator,
        pairing: Pairing,
        left: Datum<'m>,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let result = match (&left, &right) {
            (&Datum::Integer(left, _), &Datum::Integer(right, _)) => {
                self.integers(operator, left, right)
            }
            (&Datum::Real(left, _), &Datum::Real(right, _)) => self.reals(operator, left, right),
            _ => return self.operate_on_others(operator, pairing, left, right),
        };
        left.discard();
        right.discard();
        result
    }

    fn operate_on_others(
        &mut self,
        operator: BinaryOperator,
        pairing: Pairing,
        left: Datum<'m>,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        use BinaryOperator::{Add, Multiply, Subtract};
        Ok(match (operator, left, right) {
            (_, Datum::Indeterminate, _) | (_, _, Datum::Indeterminate) => Datum::Indeterminate,
            (Add | Subtract, Datum::Aggregate(left, ours), Datum::Aggregate(right, theirs)) => {
                match (
                    operator,
                    self.member_of_pair(pairing, (&left, ours), (&right, theirs)),
                ) {
                    (Add, Some(Side::Left)) => self.prepend(Datum::Aggregate(left, ours), right)?,
                    (Add, Some(Side::Right)) => {
                        self.append(left, Datum::Aggregate(right, theirs))?
                    }
                    (Add, None) => self.union(left, right)?,
                    (_, Some(Side::Right)) => {
                        self.without(left, &Datum::Aggregate(right, theirs))?
                    }
                    _ => self.difference(&left, &right)?,
                }
            }
            (Add, Datum::Aggregate(left, _), right) => self.append(left, right)?,
            (Add, left, Datum::Aggregate(right, _)) => self.prepend(left, right)?,
            (Subtract, Datum::Aggregate(left, _), right) => self.without(left, &right)?,
            (Multiply, Datum::Aggregate(left, _), Datum::Aggregate(right, _)) => {
                self.spend_on_members(left.len() + right.len())?;
                intersection(&left, &right).into()
            }
            (Add, Datum::Binary(left, _), Datum::Binary(right, _)) => {
                self.make_room(left.len() + right.len())?;
                Datum::Binary([&*left, &*right].concat().into(), Tag::NONE)
            }
            (_, left, right) => {
                if let (Some(left), Some(right)) = (left.as_real(), right.as_real()) {
                    self.reals(operator, left, right)?
                } else if let (Add, Some(left), Some(right)) =
                    (operator, left.as_text(), right.as_text())
                {
                    self.make_room(left.len() + right.len())?;
                    Datum::text([left, right].concat())
                } else {
                    Datum::Indeterminate
                }
            }
        })
    }

    pub(super) fn whole_number(&mut self, result: Option<i64>) -> Outcome<Datum<'m>> {
        match result {
            Some(value) => Ok(Datum::integer(value)),
            None => self.halt("an integer result needs more than 64 bits"),
        }
    }

    fn integers(&mut self, operator: BinaryOperator, left: i64, right: i64) -> Outcome<Datum<'m>> {
        use BinaryOperator::{Add, IntegerDivide, Modulo, Multiply, Power, Subtract};
        self.whole_number(match operator {
            Add => left.checked_add(right),
            Subtract => left.checked_sub(right),
            Multiply => left.checked_mul(right),
            IntegerDivide | Modulo if right == 0 => return Ok(Datum::Indeterminate),
            IntegerDivide => floor_division(left, right).map(|(quotient, _)| quotient),
            Modulo => floor_division(left, right).map(|(_, remainder)| remainder),
            // Only the parity of an exponent matters to these, however large it is.
            Power if right > 0 && (-1..=1).contains(&left) => {
                Some(left.pow(2 - (right % 2) as u32))
            }
            Power if right >= 0 => u32::try_from(right)
                .ok()
                .and_then(|power| left.checked_pow(power)),
            _ => return Ok(real_result(operator, left as f64, right as f64)),
        })
    }

    fn reals(&mut self, operator: BinaryOperator, left: f64, right: f64) -> Outcome<Datum<'m>> {
        if !matches!(
            operator,
            BinaryOperator::IntegerDivide | BinaryOperator::Modulo
        ) {
            return Ok(real_result(operator, left, right));
        }
        match [left, right].map(|real| Datum::real(real.trunc()).as_integer()) {
            [Some(left), Some(right)] => self.integers(operator, left, right),
            _ => self.whole_number(None),
        }
    }

    /// The aggregate to change: itself if nothing else holds it, so that `x := x + e` takes
    /// constant time.
    pub(super) fn owned<'a>(
        &mut self,
        aggregate: &'a mut Rc<Aggregate<'m>>,
    ) -> Outcome<&'a mut Aggregate<'m>> {
        if Rc::strong_count(aggregate) > 1 {
            self.spend_on_members(aggregate.len())?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    /// Which of two aggregates `+` and `-` take as one member of the other, if either.
    fn member_of_pair(
        &self,
        pairing: Pairing,
        (left, left_tag): (&Aggregate<'m>, Tag),
        (right, right_tag): (&Aggregate<'m>, Tag),
    ) -> Option<Side> {
        match pairing {
            Pairing::Unknown if !left.is_empty() && is_member_of(left, right) => Some(Side::Left),
            Pairing::Unknown => is_member_of(right, left).then_some(Side::Right),
            Pairing::Wholes => None,
            Pairing::Member(side) => Some(side),
            Pairing::MemberIfIn(select, side) => {
                let tag = if side == Side::Left {
                    left_tag
                } else {
                    right_tag
                };
                let leaves = self.schema.select_leaves(select);
                let mut types = self.schema.definitions(tag.get()?);
                types.any(|id| leaves.types().contains(&id)).then_some(side)
            }
        }
    }

    /// Pays for adding so many members.
    fn make_room_in(&mut self, aggregate: &Aggregate<'m>, weight: usize) -> Outcome<()> {
        self.check_size(aggregate.weight() + weight)?;
        if aggregate.kind == AggregateKind::Set {
            self.spend_on_members(aggregate.search_cost())?;
        }
        Ok(())
    }

    fn union(
        &mut self,
        mut left: Rc<Aggregate<'m>>,
        right: Rc<Aggregate<'m>>,
    ) -> Outcome<Datum<'m>> {
        // Sets are shared where the sum would only copy one of them.
        if left.is_bare_set() && right.is_bare_set() {
            if left.is_empty() {
                return Ok(Datum::Aggregate(right, Tag::NONE));
            }
            let is_known = |member| left.position(&member).is_some();
            if Rc::ptr_eq(&left, &right) || (right.len() <= FEW && right.iter().all(is_known)) {
                self.spend_on_members(left.search_cost())?;
                return Ok(Datum::Aggregate(left, Tag::NONE));
            }
        }
        self.make_room_in(&left, right.weight())?;
        self.spend_on_members(right.len())?;
        if left.kind == AggregateKind::Aggregate {
            left = Rc::new(as_kind(&left, right.kind));
        }
        if !right.is_empty() {
            self.owned(&mut left)?.add_all(&right);
        }
        Ok(Datum::Aggregate(left, Tag::NONE))
    }

    fn append(&mut self, mut left: Rc<Aggregate<'m>>, member: Datum<'m>) -> Outcome<Datum<'m>> {
        self.make_room_in(&left, member.weight())?;
        // A set that has the member is left alone, so a shared one is not copied.
        if left.kind != AggregateKind::Set || left.position(&member).is_none() {
            self.owned(&mut left)?.push(member);
        }
        Ok(Datum::Aggregate(left, Tag::NONE))
    }

    fn prepend(&mut self, member: Datum<'m>, mut right: Rc<Aggregate<'m>>) -> Outcome<Datum<'m>> {
        if matches!(right.kind, AggregateKind::Set | AggregateKind::Bag) {
            return self.append(right, member);
        }
        self.make_room(right.weight() + member.weight())?;
        Rc::make_mut(&mut right).insert(0, member);
        Ok(Datum::Aggregate(right, Tag::NONE))
    }

    fn difference(&mut self, left: &Aggregate<'m>, right: &Aggregate<'m>) -> Outcome<Datum<'m>> {
        self.spend_on_members(left.len() + right.weight())?;
        let mut removed = Tally::of(right);
        let mut kept = left.emptied();
        kept.bounds = Bounds::Undeclared;
        left.iter()
            .filter(|member| !removed.take(member))
            .for_each(|member| kept.push(member));
        Ok(kept.into())
    }

    fn without(&mut self, mut left: Rc<Aggregate<'m>>, member: &Datum<'m>) -> Outcome<Datum<'m>> {
        self.spend_on_members(left.len() + member.weight())?;
        if let Some(offset) = left.position(member) {
            Rc::make_mut(&mut left).remove(offset);
        }
        Ok(Datum::Aggregate(left, Tag::NONE))
    }
}

/// The quotient and the remainder, which has the sign of the divisor.
fn floor_division(left: i64, right: i64) -> Option<(i64, i64)> {
    let (quotient, remainder) = (left.checked_div(right)?, left % right);
    Some(if remainder != 0 && (remainder < 0) != (right < 0) {
        (quotient - 1, remainder + right)
    } else {
        (quotient, remainder)
    })
}

fn real_result<'m>(operator: BinaryOperator, left: f64, right: f64) -> Datum<'m> {
    Datum::real(match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Divide => left / right,
        _ => left.powf(right),
    })
}

/// The same members in an aggregate of another kind. A SET keeps the first of equal ones.
pub(super) fn as_kind<'m>(aggregate: &Aggregate<'m>, kind: AggregateKind) -> Aggregate<'m> {
    let mut converted = Aggregate::new(kind);
    converted.is_nested = aggregate.is_nested;
    converted.add_all(aggregate);
    converted
}

/// Whether `operand` nests less deeply than `aggregate`, and so can be a member of it.
fn is_member_of(operand: &Aggregate<'_>, aggregate: &Aggregate<'_>) -> bool {
    let levels = levels(aggregate);
    // `[]` has no depth to tell by, and is taken to add nothing.
    let is_untyped = operand.is_empty() && operand.kind == AggregateKind::Aggregate;
    levels > 1 && !is_untyped && self::levels(operand) < levels
}

fn levels(aggregate: &Aggregate<'_>) -> usize {
    let (mut levels, mut is_nested, mut first) = (1, aggregate.is_nested, aggregate.get(0));
    while let Datum::Aggregate(inner, _) = first {
        (levels, is_nested, first) = (levels + 1, inner.is_nested, inner.get(0));
    }
    levels + usize::from(is_nested && !first.exists())
}

fn intersection<'m>(left: &Aggregate<'m>, right: &Aggregate<'m>) -> Aggregate<'m> {
    if left.kind == AggregateKind::Set || right.kind == AggregateKind::Set {
        // Looking the few up in the many keeps this from growing with a whole population.
        let (few, many) = if left.len() <= right.len() {
            (left, right)
        } else {
            (right, left)
        };
        let mut common = Aggregate::new(AggregateKind::Set);
        let shared = few.iter().filter(|member| many.position(member).is_some());
        shared.for_each(|member| common.add(member));
        return common;
    }
    let mut available = Tally::of(right);
    Aggregate::of(
        AggregateKind::Bag,
        left.iter().filter(|member| available.take(member)),
    )
}
