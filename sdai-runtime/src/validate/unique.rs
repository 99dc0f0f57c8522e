//! UNIQUE rules (ISO 10303-11, 9.2.2.1).

use express_parser::{EntityId, UniqueRule};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry as Slot;

use super::checker::{Checker, listed};
use super::selection::RuleName;
use super::{Finding, FindingKind};
use crate::Logical;
use crate::eval::{Datum, StoredInstance, hash_of, same};

/// Each row of `values` that repeats an earlier one, after the first such row.
pub(super) fn repeats(values: &[Datum<'_>], columns: usize) -> Vec<(usize, usize)> {
    let row = |index: usize| &values[index * columns..][..columns];
    let hash = |&index: &usize| {
        row(index)
            .iter()
            .fold(0, |hash: u64, value| hash.rotate_left(23) ^ hash_of(value))
    };
    let are_same = |first, second| {
        row(first)
            .iter()
            .zip(row(second))
            .all(|(left, right)| same(left, right) == Logical::True)
    };
    let rows = values.len().checked_div(columns).unwrap_or(0);
    let mut firsts = HashTable::with_capacity(rows);
    let mut repeats = Vec::new();
    // A row with a `?` in it equals none, not even itself, and many such would crowd one bucket.
    for index in (0..rows).filter(|&index| are_same(index, index)) {
        match firsts.entry(hash(&index), |&first| are_same(first, index), hash) {
            Slot::Occupied(first) => repeats.push((*first.get(), index)),
            Slot::Vacant(vacant) => drop(vacant.insert(index)),
        }
    }
    repeats
}

impl<'m> Checker<'m> {
    /// One UNIQUE rule over the whole extent of its entity. It is UNKNOWN if nothing clashes but
    /// some value is `?`, and none if some value was not evaluated.
    pub(crate) fn check_unique_rule(&mut self, entity: EntityId, index: usize) -> Option<Logical> {
        let rule = &self.schema.entity(entity).unique_rules()[index];
        let name = RuleName {
            declarer: self.schema.entity(entity).name(),
            label: rule.label(),
            index,
        };
        if !self.selection.has_rule(FindingKind::Unique, name) {
            return Some(Logical::Unknown);
        }
        self.timed(FindingKind::Unique, name, |this| {
            let (extent, unevaluated) = (
                this.machine.population.extent(entity),
                this.not_evaluated.len(),
            );
            let values = this.keys(rule, name, &extent);
            let columns = rule.attributes().len();
            let mut repeats = repeats(&values, columns);
            repeats.sort_unstable();
            for clash in repeats.chunk_by(|left, right| left.0 == right.0) {
                let rows = std::iter::once(clash[0].0).chain(clash.iter().map(|repeat| repeat.1));
                let entries: Vec<_> = rows.map(|row| extent[row]).collect();
                this.report_clash(rule, name, &entries, &values[clash[0].0 * columns..]);
            }
            match (repeats.is_empty(), this.not_evaluated.len() == unevaluated) {
                (false, _) => Some(Logical::False),
                (true, false) => None,
                (true, true) if values.iter().all(Datum::exists) => {
                    Some(this.passed(Logical::True))
                }
                (true, true) => Some(this.passed(Logical::Unknown)),
            }
        })
    }

    /// The values of the rule's attributes, instance after instance.
    fn keys(
        &mut self,
        rule: &UniqueRule,
        name: RuleName<'_>,
        extent: &[StoredInstance],
    ) -> Vec<Datum<'m>> {
        let mut values = Vec::with_capacity(extent.len() * rule.attributes().len());
        for (row, &entry) in extent.iter().enumerate() {
            let read = self.attempt(rule, |machine| {
                rule.attributes().iter().try_for_each(|&attribute| {
                    machine
                        .attribute(&Datum::Instance(entry), attribute)
                        .map(|value| values.push(value))
                })
            });
            if let Err(stop) = read {
                values.resize((row + 1) * rule.attributes().len(), Datum::Indeterminate);
                let finding = Finding::unevaluated(FindingKind::Unique, name, rule.text(), &stop);
                self.not_evaluated
                    .push(finding.about(&self.instances(&[entry])));
            }
        }
        values
    }

    fn report_clash(
        &mut self,
        rule: &UniqueRule,
        name: RuleName<'_>,
        entries: &[StoredInstance],
        values: &[Datum<'m>],
    ) {
        let instances = self.instances(entries);
        let evidence = rule
            .attributes()
            .iter()
            .zip(values)
            .map(|(&attribute, value)| {
                let name = self.schema.attribute(attribute).name();
                self.machine.evidence(name, name.into(), value)
            });
        let finding = Finding {
            message: format!(
                "violates {name}: it clashes with {}",
                listed(&instances[1..])
            ),
            evidence: evidence.collect(),
            ..Finding::violation(FindingKind::Unique, name, rule.text())
        };
        self.findings.push(finding.about(&instances));
    }
}
