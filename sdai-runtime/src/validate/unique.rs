//! UNIQUE rules (ISO 10303-11, 9.2.2.1).

use express_parser::{EntityId, UniqueRule};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry as Slot;

use super::checker::{Checker, listed};
use super::selection::RuleName;
use super::{Evidence, Finding, FindingKind};
use crate::Logical;
use crate::eval::{Datum, Entry, hash_of, same};

/// Whether two values cannot be told apart. Those of a select differ if their types do.
fn coincide<'m>(left: &Datum<'m>, right: &Datum<'m>, by_type: bool) -> bool {
    same(left, right) == Logical::True && (!by_type || left.tag() == right.tag())
}

/// Each row of `values` that repeats an earlier one, after the first such row. `by_type` says for
/// each column whether it is a select.
pub(super) fn repeats(values: &[Datum<'_>], by_type: &[bool]) -> Vec<(usize, usize)> {
    let row = |index: usize| &values[index * by_type.len()..][..by_type.len()];
    let hash = |&index: &usize| {
        row(index)
            .iter()
            .fold(0, |hash: u64, value| hash.rotate_left(23) ^ hash_of(value))
    };
    let rows = values.len().checked_div(by_type.len()).unwrap_or(0);
    let mut firsts = HashTable::with_capacity(rows);
    let mut repeats = Vec::new();
    // A value with a gap in it equals none, and many such would crowd one bucket.
    for index in
        (0..rows).filter(|&index| row(index).iter().all(|value| coincide(value, value, false)))
    {
        let is_repeated = |&first: &usize| {
            let mut columns = row(first).iter().zip(row(index)).zip(by_type);
            columns.all(|((left, right), &by_type)| coincide(left, right, by_type))
        };
        match firsts.entry(hash(&index), is_repeated, hash) {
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
            let attributes = rule
                .attributes()
                .iter()
                .map(|&id| this.schema.attribute(id));
            let by_type: Vec<_> = attributes
                .map(|attribute| this.is_select(attribute.ty()))
                .collect();
            let mut repeats = repeats(&values, &by_type);
            repeats.sort_unstable();
            for clash in repeats.chunk_by(|left, right| left.0 == right.0) {
                let rows = std::iter::once(clash[0].0).chain(clash.iter().map(|repeat| repeat.1));
                let entries: Vec<_> = rows.map(|row| extent[row]).collect();
                this.report_clash(rule, name, &entries, &values[clash[0].0 * by_type.len()..]);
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
    fn keys(&mut self, rule: &UniqueRule, name: RuleName<'_>, extent: &[Entry]) -> Vec<Datum<'m>> {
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
        entries: &[Entry],
        values: &[Datum<'m>],
    ) {
        let instances = self.instances(entries);
        let evidence = rule
            .attributes()
            .iter()
            .zip(values)
            .map(|(&attribute, value)| Evidence {
                expression: self.schema.attribute(attribute).name().to_owned(),
                value: self.machine.notation(value),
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
