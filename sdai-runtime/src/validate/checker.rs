//! What the checks of one thread share: the evaluator, and what they have found.

use std::time::{Duration, Instant};

use express_parser::TypeId;
use rustc_hash::FxHashMap;

use super::errata::Amendment;
use super::selection::{RuleName, Selection};
use super::selects::SelectRules;
use super::{Erratum, Finding, FindingKind};
use crate::eval::{Machine, Outcome, Population, StoredInstance, Unevaluated};
use crate::{Budget, Instance, Logical, Schema};

/// A constraint that has run out of its budget gets this fraction of it the next time, so that an
/// endless loop in the rule of a million instances still ends soon.
const BUDGET_DIVISOR: u64 = 10;

/// The least that a budget is cut to.
const LEAST_STEPS: u64 = 20_000;

/// The evaluations of a rule, and their time.
pub(super) type Timings<'m> = FxHashMap<(FindingKind, RuleName<'m>), (u64, Duration)>;

/// Makes checks one at a time. Each adds to `findings` and `not_evaluated`.
pub(crate) struct Checker<'m> {
    pub(crate) schema: &'m Schema,
    pub(crate) machine: Machine<'m>,
    pub(crate) selection: Selection,
    pub(crate) findings: Vec<Finding>,
    pub(crate) not_evaluated: Vec<Finding>,
    /// The least value of the rules that were not violated: TRUE or UNKNOWN.
    pub(crate) weakest_pass: Option<Logical>,
    /// The errata to apply.
    pub(super) amendments: Vec<&'m Amendment>,
    /// Those that have changed a result.
    pub(super) errata: Vec<Erratum>,
    /// Whether the global rules that it checks are a user's.
    pub(super) has_user_rules: bool,
    pub(super) budget: Budget,
    pub(super) timings: Option<Timings<'m>>,
    pub(super) select_rules: SelectRules,
    /// A defined type, and the last derived integer that fitted it, with that integer's own type.
    pub(super) last_fitting_integer: Option<(TypeId, i64, Option<TypeId>)>,
    /// The steps left to the constraints that ran out, by the address of their declaration.
    cut_budgets: FxHashMap<usize, u64>,
}

impl<'m> Checker<'m> {
    pub(crate) fn new(
        population: Population<'m>,
        selection: Selection,
        budget: Budget,
        optimizes: bool,
    ) -> Self {
        Self {
            schema: population.schema(),
            machine: Machine::new(population, budget, optimizes),
            selection,
            findings: Vec::new(),
            not_evaluated: Vec::new(),
            weakest_pass: None,
            amendments: Vec::new(),
            errata: Vec::new(),
            has_user_rules: false,
            budget,
            timings: None,
            select_rules: SelectRules::default(),
            last_fitting_integer: None,
            cut_budgets: FxHashMap::default(),
        }
    }

    /// Evaluates something for the constraint that `declaration` states.
    #[inline]
    pub(super) fn attempt<D, T>(
        &mut self,
        declaration: &D,
        evaluate: impl FnOnce(&mut Machine<'m>) -> Outcome<T>,
    ) -> Result<T, Unevaluated> {
        let site = std::ptr::from_ref(declaration).addr();
        let steps = self
            .cut_budgets
            .get(&site)
            .copied()
            .unwrap_or(self.budget.steps());
        self.machine.budget = self.budget.with_steps(steps);
        self.machine.run(evaluate).inspect_err(|stop| {
            if stop.exceeds_budget {
                self.cut_budgets
                    .insert(site, (steps / BUDGET_DIVISOR).max(LEAST_STEPS).min(steps));
            }
        })
    }

    #[inline]
    pub(super) fn timed<T>(
        &mut self,
        kind: FindingKind,
        name: RuleName<'m>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.timed_as(1, kind, name, check)
    }

    /// Times work that counts as so many evaluations.
    #[inline]
    pub(super) fn timed_as<T>(
        &mut self,
        evaluations: u64,
        kind: FindingKind,
        name: RuleName<'m>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = self.timings.is_some().then(Instant::now);
        let result = check(self);
        if let Some((timings, start)) = self.timings.as_mut().zip(start) {
            let (count, time) = timings.entry((kind, name)).or_default();
            *count += evaluations;
            *time += start.elapsed();
        }
        result
    }

    pub(super) fn instances(&self, entries: &[StoredInstance]) -> Vec<Instance<'m>> {
        entries
            .iter()
            .map(|&entry| self.machine.population.instance(entry))
            .collect()
    }

    /// Notes the value of a rule that is not violated, and returns it.
    pub(super) fn passed(&mut self, value: Logical) -> Logical {
        self.weakest_pass = Some(self.weakest_pass.map_or(value, |weakest| weakest & value));
        value
    }

    /// Adds a finding, if its kind is asked for.
    pub(super) fn report(&mut self, finding: Finding) {
        if self.selection.has_kind(finding.kind) {
            self.findings.push(finding);
        }
    }
}

impl Finding {
    pub(super) fn about(mut self, instances: &[Instance<'_>]) -> Self {
        self.instances = instances.iter().map(|instance| instance.id()).collect();
        self.names = instances.iter().map(|instance| instance.name()).collect();
        self.entity = instances.first().map(|first| first.type_name().to_owned());
        self.line = instances.first().and_then(|first| first.line());
        self
    }

    pub(super) fn in_attribute(self, attribute: &str) -> Self {
        Self {
            attribute: Some(attribute.to_owned()),
            ..self
        }
    }

    pub(super) fn with_source(self, source: &str) -> Self {
        Self {
            source: Some(source.to_owned()),
            ..self
        }
    }

    pub(super) fn violation(kind: FindingKind, name: RuleName<'_>, source: &str) -> Self {
        Self {
            rule: Some(name.to_string()),
            ..Self::new(kind, format!("violates {name}"))
        }
        .with_source(source)
    }

    pub(super) fn unevaluated(
        kind: FindingKind,
        name: RuleName<'_>,
        source: &str,
        stop: &Unevaluated,
    ) -> Self {
        Self {
            message: format!("{name} was not evaluated: {}", stop.reason),
            ..Self::violation(kind, name, source)
        }
    }
}

/// `#2, #3 and 40 more`.
pub(super) fn listed(instances: &[Instance<'_>]) -> String {
    const SHOWN: usize = 8;
    let names: Vec<_> = instances
        .iter()
        .take(SHOWN)
        .map(|instance| format!("#{}", instance.name()))
        .collect();
    match instances.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// `2 to 3`, `at least 1`.
pub(super) fn range(lower: i64, upper: Option<i64>) -> String {
    match upper {
        None => format!("at least {lower}"),
        Some(upper) if upper == lower => format!("exactly {lower}"),
        Some(upper) if lower == 0 => format!("at most {upper}"),
        Some(upper) => format!("{lower} to {upper}"),
    }
}
