//! Global rules that test one instance at a time, as part of the tasks that check instances.

use express_parser::Rule;

use super::FindingKind;
use super::checker::Checker;
use super::rules::clause_name;
use crate::eval::{Prefilter, StoredInstance, Unevaluated};
use crate::store::Store;

/// A smaller population is not worth sharing out.
const WORTH_PREFILTERING: usize = 1024;

/// What came of prefiltering some of the population.
#[derive(Default)]
pub(super) struct Prefiltered {
    found: Vec<StoredInstance>,
    /// Why the members after those were not tried.
    stop: Option<Unevaluated>,
}

impl Prefiltered {
    /// Adds the piece that comes next in the file.
    pub(super) fn append(&mut self, next: Prefiltered) {
        if self.stop.is_none() {
            self.found.extend(next.found);
            self.stop = next.stop;
        }
    }
}

/// One thread's part in prefiltering a clause.
pub(super) struct Prefiltering<'m> {
    prefilter: Prefilter<'m>,
    /// None once it has stopped.
    steps_left: Option<u64>,
}

impl<'m> Checker<'m> {
    /// The clauses to prefilter, in the order of the report. `counts` has the number of instances
    /// of each layout.
    pub(super) fn prefilters(
        &self,
        store: &Store,
        counts: &[usize],
        rules: &[&Rule],
    ) -> Vec<Prefilter<'m>> {
        let is_large = |entity| {
            let layouts = store.layouts().iter().zip(counts);
            let own = layouts.filter(|(layout, _)| layout.is_kind_of(entity));
            own.map(|(_, count)| count).sum::<usize>() >= WORTH_PREFILTERING
        };
        let is_wanted = |prefilter: &Prefilter<'m>| {
            let name = clause_name(self.schema.rule(prefilter.rule), prefilter.clause);
            is_large(prefilter.entity) && self.selection.has_rule(FindingKind::Global, name)
        };
        rules
            .iter()
            .filter(|rule| rule.entities().iter().copied().any(is_large))
            .flat_map(|rule| self.machine.prefilters(rule.id()))
            .filter(is_wanted)
            .collect()
    }

    /// Begins to prefilter, with an equal share of the clause's budget among so many threads.
    pub(super) fn begin_prefiltering(
        &self,
        prefilter: Prefilter<'m>,
        threads: usize,
    ) -> Prefiltering<'m> {
        let budget = self.budget.for_population(self.machine.population.len());
        Prefiltering {
            prefilter,
            steps_left: Some(budget.steps() / threads as u64),
        }
    }

    /// Prefilters some instances. None if there is nothing to tell.
    pub(super) fn prefilter(
        &mut self,
        prefiltering: &mut Prefiltering<'m>,
        store: &Store,
        indices: &[u32],
    ) -> Option<Prefiltered> {
        let prefilter = prefiltering.prefilter;
        let members = indices
            .iter()
            .filter(|&&index| store.layout(index).is_kind_of(prefilter.entity))
            .map(|&index| StoredInstance::new(store, index));
        let name = clause_name(self.schema.rule(prefilter.rule), prefilter.clause);
        let mut found = Vec::new();
        self.machine.budget = self.budget.with_steps(prefiltering.steps_left?);
        let outcome = self.timed_as(0, FindingKind::Global, name, |this| {
            this.machine
                .run(|machine| machine.prefilter(prefilter, members, &mut found))
        });
        let stop = outcome.err();
        prefiltering.steps_left = stop.is_none().then(|| self.machine.steps_left());
        (stop.is_some() || !found.is_empty()).then_some(Prefiltered { found, stop })
    }

    /// Checks a clause whose whole population has been prefiltered.
    pub(super) fn check_prefiltered_clause(
        &mut self,
        prefilter: Prefilter<'m>,
        prefiltered: Prefiltered,
    ) {
        let mut frame = None;
        match prefiltered.stop {
            None => self.machine.narrow(Some((prefilter, prefiltered.found))),
            Some(stop) if prefiltered.found.is_empty() => frame = Some(Err(stop)),
            // The clause is violated, and as it is written it ends at the first that was found.
            Some(_) => {}
        }
        self.check_global_clause(prefilter.rule, prefilter.clause, &mut frame);
        self.machine.narrow(None);
    }
}
