//! Global rules that test one instance at a time, as part of the tasks that check instances.

use super::FindingKind;
use super::checker::Checker;
use super::rules::clause_name;
use crate::eval::{Entry, Screen, Unevaluated};
use crate::store::Store;

/// A smaller population is not worth sharing out.
const WORTH_SCREENING: usize = 1024;

/// What came of screening some of the population.
#[derive(Default)]
pub(super) struct Screened {
    found: Vec<Entry>,
    /// Why the members after those were not tried.
    stop: Option<Unevaluated>,
}

impl Screened {
    /// Adds the piece that comes next in the file.
    pub(super) fn append(&mut self, next: Screened) {
        if self.stop.is_none() {
            self.found.extend(next.found);
            self.stop = next.stop;
        }
    }
}

/// One thread's part in screening for a clause.
pub(super) struct Screening<'m> {
    screen: Screen<'m>,
    /// None once it has stopped.
    steps_left: Option<u64>,
}

impl<'m> Checker<'m> {
    /// The clauses to screen for, in the order of the report. `counts` has the number of instances
    /// of each layout.
    pub(super) fn screens(&self, store: &Store, counts: &[usize]) -> Vec<Screen<'m>> {
        let is_large = |entity| {
            let layouts = store.layouts().iter().zip(counts);
            let own = layouts.filter(|(layout, _)| layout.is_kind_of(entity));
            own.map(|(_, count)| count).sum::<usize>() >= WORTH_SCREENING
        };
        let is_wanted = |screen: &Screen<'m>| {
            let name = clause_name(self.schema.rule(screen.rule), screen.clause);
            is_large(screen.entity) && self.selection.has_rule(FindingKind::Global, name)
        };
        self.schema
            .rules()
            .filter(|rule| rule.entities().iter().copied().any(is_large))
            .flat_map(|rule| self.machine.screens(rule.id()))
            .filter(is_wanted)
            .collect()
    }

    /// Begins to screen, with an equal share of the clause's budget among so many threads.
    pub(super) fn begin_screening(&self, screen: Screen<'m>, threads: usize) -> Screening<'m> {
        let budget = self.budget.for_population(self.machine.population.len());
        Screening {
            screen,
            steps_left: Some(budget.steps() / threads as u64),
        }
    }

    /// Screens some instances. None if there is nothing to tell.
    pub(super) fn screen(
        &mut self,
        screening: &mut Screening<'m>,
        store: &Store,
        indices: &[u32],
    ) -> Option<Screened> {
        let screen = screening.screen;
        let members = indices
            .iter()
            .filter(|&&index| store.layout(index).is_kind_of(screen.entity))
            .map(|&index| Entry::new(store, index));
        let name = clause_name(self.schema.rule(screen.rule), screen.clause);
        let mut found = Vec::new();
        self.machine.budget = self.budget.with_steps(screening.steps_left?);
        let outcome = self.timed_as(0, FindingKind::Global, name, |this| {
            this.machine
                .run(|machine| machine.screen(screen, members, &mut found))
        });
        let stop = outcome.err();
        screening.steps_left = stop.is_none().then(|| self.machine.steps_left());
        (stop.is_some() || !found.is_empty()).then_some(Screened { found, stop })
    }

    /// Checks a clause whose whole population has been screened.
    pub(super) fn check_screened_clause(&mut self, screen: Screen<'m>, screened: Screened) {
        let mut frame = None;
        match screened.stop {
            None => self.machine.narrow(Some((screen, screened.found))),
            Some(stop) if screened.found.is_empty() => frame = Some(Err(stop)),
            // The clause is violated, and as it is written it ends at the first that was found.
            Some(_) => {}
        }
        self.check_global_clause(screen.rule, screen.clause, &mut frame);
        self.machine.narrow(None);
    }
}
