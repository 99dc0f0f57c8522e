//! The members in which two aggregates differ.

use crate::tools::equality::Equality;
use crate::tools::{digest, json};
use crate::{AggregateRef, ValueRef};

/// A list of at most this many plain values is easier to read whole.
const SHORT: usize = 4;

/// A member of an aggregate that was removed, added or changed.
#[derive(Clone, Debug)]
pub struct MemberChange<'m> {
    position: Vec<usize>,
    values: [Option<ValueRef<'m>>; 2],
}

impl<'m> MemberChange<'m> {
    /// Where the member is, counted from 1, with a number for each level of nested aggregates. That
    /// is in the second model, except for the last number of a removed member. A SET or a BAG adds
    /// no number.
    pub fn position(&self) -> &[usize] {
        &self.position
    }

    /// The member in the first model. None if it was added.
    pub fn before(&self) -> Option<ValueRef<'m>> {
        self.values[0]
    }

    /// The member in the second model. None if it was removed.
    pub fn after(&self) -> Option<ValueRef<'m>> {
        self.values[1]
    }

    pub(super) fn json(&self) -> String {
        let sides = ["before", "after"].into_iter().zip(self.values);
        let sides = sides.filter_map(|(key, it)| Some((key, json::value(it?).to_string())));
        let position = ("position", json::array(self.position.iter()).to_string());
        json::object([position].into_iter().chain(sides)).to_string()
    }
}

/// Empty unless the values are aggregates that are worth taking apart.
pub(super) fn changed<'m>(
    equality: &mut impl Equality<'m>,
    values: [ValueRef<'m>; 2],
) -> Vec<MemberChange<'m>> {
    let mut search = Search {
        equality,
        position: Vec::new(),
        changes: Vec::new(),
    };
    search.take_apart(values);
    search.changes
}

fn aggregates(values: [ValueRef<'_>; 2]) -> Option<[AggregateRef<'_>; 2]> {
    match values {
        [ValueRef::Aggregate(first), ValueRef::Aggregate(second)] => Some([first, second]),
        [ValueRef::Typed(first), ValueRef::Typed(second)]
            if first.type_name().eq_ignore_ascii_case(second.type_name()) =>
        {
            aggregates([first.value(), second.value()])
        }
        _ => None,
    }
}

fn is_short(aggregate: AggregateRef<'_>) -> bool {
    let is_plain = |it: ValueRef<'_>| it.as_instance().is_none() && it.as_aggregate().is_none();
    aggregate.len() <= SHORT && aggregate.iter().all(is_plain)
}

struct Search<'a, 'm, E> {
    equality: &'a mut E,
    position: Vec<usize>,
    changes: Vec<MemberChange<'m>>,
}

impl<'m, E: Equality<'m>> Search<'_, 'm, E> {
    /// Returns whether it did.
    fn take_apart(&mut self, values: [ValueRef<'m>; 2]) -> bool {
        match aggregates(values) {
            Some(both) if both.into_iter().all(is_short) => return false,
            Some(both) if both.into_iter().all(digest::is_unordered) => self.unordered(both),
            Some(both) => self.ordered(both),
            None => return false,
        }
        true
    }

    fn report(&mut self, at: Option<usize>, values: [Option<ValueRef<'m>>; 2]) {
        let position = self.position.iter().copied().chain(at.map(|at| at + 1));
        let position = position.collect();
        self.changes.push(MemberChange { position, values });
    }

    fn unordered(&mut self, aggregates: [AggregateRef<'m>; 2]) {
        let [first, second] = [0, 1].map(|side| self.equality.sorted(side, aggregates[side]));
        let (mut first, mut second, mut odd) = (&first[..], &second[..], [vec![], vec![]]);
        while let ([old, olds @ ..], [new, news @ ..]) = (first, second) {
            if self.equality.are_equal(old.1, new.1) {
                (first, second) = (olds, news);
            } else if old.0 <= new.0 {
                odd[0].push(old.1);
                first = olds;
            } else {
                odd[1].push(new.1);
                second = news;
            }
        }
        for (side, (mut members, rest)) in odd.into_iter().zip([first, second]).enumerate() {
            members.extend(rest.iter().map(|it| it.1));
            members.sort_by_key(|it| it.as_instance().map(|it| it.index));
            for member in members {
                self.report(None, [0, 1].map(|it| (it == side).then_some(member)));
            }
        }
    }

    /// Walks along both lists. At a mismatch, it skips to the nearest member that the other list has
    /// next. That need not give the fewest changes, but it never takes quadratic time.
    fn ordered(&mut self, aggregates: [AggregateRef<'m>; 2]) {
        let lists = aggregates.map(|it| it.iter().collect::<Vec<_>>());
        let mut ends = [lists[0].len(), lists[1].len()];
        while !ends.contains(&0)
            && (self.equality).are_equal(lists[0][ends[0] - 1], lists[1][ends[1] - 1])
        {
            ends = ends.map(|end| end - 1);
        }
        let lists = [0, 1].map(|side| &lists[side][..ends[side]]);
        let indexes = [0, 1].map(|side| {
            let hashes = lists[side].iter().map(|&it| self.equality.digest(side, it));
            let mut index: Vec<_> = hashes.zip(0..).collect();
            index.sort_unstable();
            index
        });
        let mut at = [0, 0];
        while let (Some(&old), Some(&new)) = (lists[0].get(at[0]), lists[1].get(at[1])) {
            if !self.equality.are_equal(old, new) {
                let skips = [(0, new), (1, old)].map(|(side, wanted)| {
                    let (index, hash) = (&indexes[side], self.equality.digest(1 - side, wanted));
                    let next = index.get(index.partition_point(|&it| it <= (hash, at[side])))?;
                    (next.0 == hash).then(|| (next.1 - at[side], side))
                });
                let nearest = skips.into_iter().flatten().min();
                if let Some((count, side)) = nearest.filter(|&(count, side)| {
                    let mut skipped = at;
                    skipped[side] += count;
                    let changed = at.map(|it| it + 1);
                    self.likeness(lists, skipped) > self.likeness(lists, changed)
                        || ends[side] - skipped[side] == ends[1 - side] - at[1 - side]
                }) {
                    self.report_run(side, lists[side], at[side]..at[side] + count);
                    at[side] += count;
                    continue;
                }
                self.position.push(at[1] + 1);
                if !self.take_apart([old, new]) {
                    self.report(None, [Some(old), Some(new)]);
                }
                self.position.pop();
            }
            at = at.map(|it| it + 1);
        }
        for side in 0..2 {
            self.report_run(side, lists[side], at[side]..ends[side]);
        }
    }

    /// For how many of the next few members the lists agree.
    fn likeness(&mut self, lists: [&[ValueRef<'m>]; 2], at: [usize; 2]) -> usize {
        let pairs = lists[0][at[0]..].iter().zip(&lists[1][at[1]..]);
        let pairs = pairs.take(2 * SHORT);
        (pairs.take_while(|(old, new)| self.equality.are_equal(**old, **new))).count()
    }

    fn report_run(&mut self, side: usize, list: &[ValueRef<'m>], run: std::ops::Range<usize>) {
        for at in run {
            self.report(Some(at), [0, 1].map(|it| (it == side).then_some(list[at])));
        }
    }
}
