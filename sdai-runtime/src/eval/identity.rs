//! Instance equality (ISO 10303-11, 12.2.2) and a hash that agrees with it.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use express_parser::AggregateKind;
use rustc_hash::FxHasher;

use super::aggregate::Aggregate;
use super::datum::Datum;
use super::with_stack;
use crate::Logical;

/// `left :=: right`.
#[inline]
pub(crate) fn same<'m>(left: &Datum<'m>, right: &Datum<'m>) -> Logical {
    if left.tag().sets_apart(right.tag()) {
        Logical::False
    } else {
        same_contents(left, right)
    }
}

/// As [`same`], whatever their defined types.
#[inline]
pub(super) fn same_contents<'m>(left: &Datum<'m>, right: &Datum<'m>) -> Logical {
    match (left, right) {
        (Datum::Instance(left), Datum::Instance(right)) => (left == right).into(),
        (Datum::Text(left, _), Datum::Text(right, _)) => (left == right).into(),
        (Datum::Indeterminate, _) | (_, Datum::Indeterminate) => Logical::Unknown,
        (Datum::Item(left, _), Datum::Item(right, _)) => left.eq_ignore_ascii_case(right).into(),
        (Datum::Built(left), Datum::Built(right)) => Rc::ptr_eq(left, right).into(),
        (Datum::Aggregate(left, _), Datum::Aggregate(right, _)) => {
            with_stack(|| same_members(left, right))
        }
        _ => (order(left, right) == Some(Ordering::Equal)).into(),
    }
}

/// The order of two numbers, logical values, strings or binaries.
#[inline]
pub(super) fn order(left: &Datum<'_>, right: &Datum<'_>) -> Option<Ordering> {
    match (left, right) {
        (Datum::Integer(left, _), Datum::Integer(right, _)) => Some(left.cmp(right)),
        (Datum::Logical(left, _), Datum::Logical(right, _)) => Some(left.cmp(right)),
        (Datum::Binary(left, _), Datum::Binary(right, _)) => Some(left.cmp(right)),
        (Datum::Text(..) | Datum::MadeText(..), _) => Some(left.as_text()?.cmp(right.as_text()?)),
        _ => left.as_real()?.partial_cmp(&right.as_real()?),
    }
}

/// Whether two aggregates are compared member by member, rather than in any order.
pub(super) fn compares_in_order(left: &Aggregate<'_>, right: &Aggregate<'_>) -> bool {
    let is_unordered = |kind| matches!(kind, AggregateKind::Set | AggregateKind::Bag);
    !is_unordered(left.kind) && !is_unordered(right.kind)
}

/// Whether their sizes and, for two arrays, their indices agree.
pub(super) fn have_one_shape(left: &Aggregate<'_>, right: &Aggregate<'_>) -> bool {
    let are_arrays = left.kind == AggregateKind::Array && right.kind == AggregateKind::Array;
    left.len() == right.len() && (!are_arrays || left.first_index == right.first_index)
}

fn same_members<'m>(left: &Aggregate<'m>, right: &Aggregate<'m>) -> Logical {
    if !have_one_shape(left, right) {
        return Logical::False;
    }
    if !compares_in_order(left, right) {
        return is_subset(left, right);
    }
    let pairs = left.iter().zip(right.iter());
    let verdicts = pairs.map(|(left, right)| same(&left, &right));
    verdicts.min().unwrap_or(Logical::True)
}

/// `part <= whole`: each member occurs in `whole` at least as often.
pub(super) fn is_subset<'m>(part: &Aggregate<'m>, whole: &Aggregate<'m>) -> Logical {
    let mut left_over = Tally::of(whole);
    if part.iter().all(|member| left_over.take(&member)) {
        Logical::True
    } else if part
        .iter()
        .chain(whole.iter())
        .all(|member| member.exists())
    {
        Logical::False
    } else {
        Logical::Unknown
    }
}

/// How often each member of an aggregate is still to be had.
pub(super) struct Tally<'a, 'm> {
    distinct: Aggregate<'m>,
    set: Option<&'a Aggregate<'m>>,
    counts: Vec<u32>,
}

impl<'a, 'm> Tally<'a, 'm> {
    pub(super) fn of(aggregate: &'a Aggregate<'m>) -> Self {
        let mut distinct = Aggregate::new(AggregateKind::Set);
        let set = (aggregate.kind == AggregateKind::Set).then_some(aggregate);
        let mut counts = vec![1; set.map_or(0, Aggregate::len)];
        for member in aggregate.iter().take_while(|_| set.is_none()) {
            if let Some(offset) = distinct.position(&member) {
                counts[offset] += 1;
            } else {
                distinct.push(member);
                counts.push(1);
            }
        }
        Self {
            distinct,
            set,
            counts,
        }
    }

    /// Uses up one occurrence, if there is any left.
    pub(super) fn take(&mut self, member: &Datum<'m>) -> bool {
        let offset = self.set.unwrap_or(&self.distinct).position(member);
        let count = offset.map(|offset| &mut self.counts[offset]);
        count
            .filter(|count| **count > 0)
            .map(|count| *count -= 1)
            .is_some()
    }
}

/// Values that are instance equal have one hash.
#[inline]
pub(crate) fn hash_of(datum: &Datum<'_>) -> u64 {
    let mut hasher = FxHasher::default();
    match datum {
        Datum::Indeterminate => {}
        Datum::Instance(id) => id.hash(&mut hasher),
        Datum::Integer(value, _) => hash_number(*value as f64, &mut hasher),
        Datum::Real(value, _) => hash_number(*value, &mut hasher),
        Datum::Logical(value, _) => value.hash(&mut hasher),
        Datum::Text(..) | Datum::MadeText(..) => datum.as_text().hash(&mut hasher),
        Datum::Item(name, _) => {
            let folded = name.bytes().map(|byte| byte.to_ascii_lowercase());
            folded.for_each(|byte| hasher.write_u8(byte));
        }
        Datum::Binary(bits, _) => bits.hash(&mut hasher),
        Datum::Built(built) => Rc::as_ptr(built).hash(&mut hasher),
        Datum::Aggregate(aggregate, _) => hasher.write_u64(hash_members(aggregate)),
    }
    hasher.finish()
}

fn hash_number(value: f64, hasher: &mut FxHasher) {
    // Adding zero makes -0 the same as 0. Round numbers differ in their high bits alone, which a
    // multiplication would not spread.
    let bits = (value + 0.0).to_bits();
    hasher.write_u64(bits ^ (bits >> 32));
}

/// The same in any order. Squaring keeps (1, 4) apart from (2, 3), which a linear hash would not.
fn hash_members(aggregate: &Aggregate<'_>) -> u64 {
    with_stack(|| {
        let hashes = aggregate.iter().map(|member| hash_of(&member));
        hashes.fold(0, |sum: u64, hash| {
            sum.wrapping_add(hash.wrapping_mul(hash >> 29 | 1))
        })
    })
}
