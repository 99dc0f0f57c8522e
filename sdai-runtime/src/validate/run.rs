//! Shares the validation of a model out among threads, and puts the findings in order.

use std::mem::take;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use express_parser::EntityId;

use super::checker::{Checker, Timings};
use super::combination::layout_faults;
use super::derivations::{Derivation, constrained_derivations};
use super::errata::{Amendment, Errata};
use super::header::check_header;
use super::inverse::Inverses;
use super::plain::PlainSlot;
use super::prefiltering::Prefiltered;
use super::rules::where_rules;
use super::selection::Selection;
use super::tasks::{
    INSTANCES_PER_TASK, Task, count_by_layout, global_tasks, instance_tasks, unique_tasks,
};
use super::{Finding, FindingKind, Report, RuleTiming, UserRules, ValidationOptions};
use crate::eval::{Population, Prefilter};
use crate::model::StoreSet;
use crate::store::Store;
use crate::{Budget, Error, ErrorCode, Instance, Logical, Model, Progress, Result};

/// What all instances of one layout have in common.
struct Plan<'m> {
    faults: Vec<Finding>,
    slots: Vec<PlainSlot>,
    inverses: Inverses<'m>,
    derivations: Vec<Derivation<'m>>,
    rules: Vec<(EntityId, usize)>,
}

/// The check of a schema's constraints, or of some [`UserRules`]. Those have a run of their own,
/// as their schemas add to the names that TYPEOF gives, which must not sway a published rule.
struct Run<'a, 'm> {
    store_set: &'m StoreSet,
    store: &'m Store,
    options: &'a ValidationOptions<'a>,
    user_rules: Option<&'m UserRules>,
    selection: Selection,
    amendments: Vec<&'m Amendment>,
    /// In the order of the report.
    tasks: Vec<Task<'a>>,
    prefilters: Vec<Prefilter<'m>>,
    plans: Vec<OnceLock<Plan<'m>>>,
    /// The work of the runs before this one.
    done_before: u64,
    progress: Mutex<Progress>,
}

/// One go at all the tasks.
struct Pass {
    threads: usize,
    budget: Budget,
    tasks_taken: AtomicUsize,
    done: AtomicUsize,
    is_given_up: AtomicBool,
}

/// What one thread found, by the number of the task.
#[derive(Default)]
struct Share<'m> {
    reports: Vec<(usize, Report)>,
    /// With the number of the prefilter.
    prefiltered: Vec<(usize, usize, Prefiltered)>,
    timings: Timings<'m>,
}

pub(super) fn validate(model: &Model, options: &ValidationOptions<'_>) -> Result<Report> {
    let store = model.store_set.readable(model.focus)?;
    if !model.has_schema() {
        return Err(Error::new(
            ErrorCode::SchemaNotDefined,
            "it was read without a schema",
        ));
    }
    (options.user_rules.iter()).try_for_each(|rules| rules.require(&store.schema))?;
    let selection = Selection::new(&store.schema, options)?;
    let indices = chosen_instances(model, options)?;
    let is_whole = options.instances.is_empty();
    let added = options.user_rules.iter().filter(|_| is_whole).map(Some);
    let new = |rules| {
        Run::new(
            &model.store_set,
            store,
            options,
            rules,
            selection.clone(),
            &indices,
        )
    };
    let runs: Vec<_> = std::iter::once(None).chain(added).map(new).collect();
    let mut report = merged(run_all(runs, thread_count(options.threads, indices.len())));
    if !is_whole {
        let is_chosen = |finding: &Finding| {
            finding
                .instances
                .iter()
                .any(|id| indices.binary_search(&id.index).is_ok())
        };
        report.findings.retain(is_chosen);
        report.not_evaluated.retain(is_chosen);
    } else if store.file.is_some() && selection.has_kind(FindingKind::Header) {
        // The writer completes the header of a model that came from no file.
        let header = check_header(model.header());
        report.findings.splice(..0, header.findings);
        report.not_evaluated.splice(..0, header.not_evaluated);
    }
    Ok(report)
}

/// The tasks are numbered through all the runs.
fn run_all<'m>(runs: Vec<Run<'_, 'm>>, threads: usize) -> Vec<Share<'m>> {
    let total = Some(runs.iter().map(Run::size).sum());
    let (mut all, mut done, mut first_task) = (Vec::new(), 0, 0);
    for mut run in runs {
        run.done_before = done;
        run.progress = Mutex::new(Progress { done, total });
        for mut share in run.shares(threads) {
            (share.reports.iter_mut()).for_each(|(number, _)| *number += first_task);
            all.push(share);
        }
        done += run.size();
        first_task += run.tasks.len();
    }
    all
}

fn chosen_instances(model: &Model, options: &ValidationOptions<'_>) -> Result<Vec<u32>> {
    if options.instances.is_empty() {
        return Ok(model.store().indices().collect());
    }
    let index_of = |&id| match model.store_set.instance(id)? {
        own if own.store.number == model.focus => Ok(own.index),
        other => Err(Error::new(
            ErrorCode::NoSuchInstance,
            format!("{other} belongs to another model"),
        )),
    };
    let mut indices = options
        .instances
        .iter()
        .map(index_of)
        .collect::<Result<Vec<_>>>()?;
    indices.sort_unstable();
    indices.dedup();
    Ok(indices)
}

/// Runs `work` here and on other threads, so many in all. Threads that cannot be had only leave
/// more to the rest.
fn on_threads<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    if threads <= 1 {
        return vec![work()];
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, &work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let own = work();
        let joined = helpers
            .into_iter()
            .map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        joined.chain([own]).collect()
    })
}

fn thread_count(wanted: usize, instances: usize) -> usize {
    let most = instances.div_ceil(INSTANCES_PER_TASK);
    match wanted {
        _ if most <= 1 || !cfg!(feature = "parallel") => 1,
        0 => thread::available_parallelism().map_or(1, |cores| cores.get().min(most)),
        _ => wanted.min(most),
    }
}

impl<'a, 'm> Run<'a, 'm> {
    fn new(
        store_set: &'m StoreSet,
        store: &'m Store,
        options: &'a ValidationOptions<'a>,
        user_rules: Option<&'m UserRules>,
        selection: Selection,
        indices: &'a [u32],
    ) -> Self {
        let (schema, names) = (&store.schema, store.metadata.header.schemas());
        let amendments = match options.is_as_written || user_rules.is_some() {
            true => Vec::new(),
            false => {
                (schema.caches().errata.get_or_init(|| Errata::of(schema))).applying(schema, &names)
            }
        };
        let mut run = Self {
            amendments,
            store_set,
            store,
            options,
            user_rules,
            selection,
            done_before: 0,
            tasks: Vec::new(),
            prefilters: Vec::new(),
            plans: store.layouts().iter().map(|_| OnceLock::new()).collect(),
            progress: Mutex::new(Progress {
                done: 0,
                total: None,
            }),
        };
        let rules: Vec<_> = match user_rules {
            _ if !options.instances.is_empty() => Vec::new(),
            Some(added) => added.rules().collect(),
            None => schema.rules().collect(),
        };
        let counts = count_by_layout(store, indices);
        run.prefilters = run
            .checker(options.budget)
            .prefilters(store, &counts, &rules);
        if user_rules.is_none() || !run.prefilters.is_empty() {
            run.tasks.extend(instance_tasks(indices));
        }
        if user_rules.is_none() {
            run.tasks.extend(unique_tasks(store, &counts));
        }
        for rule in rules {
            run.tasks.extend(global_tasks(rule, &run.prefilters));
        }
        run
    }

    fn size(&self) -> u64 {
        self.tasks.iter().map(|task| task.size() as u64).sum()
    }

    fn checker(&self, budget: Budget) -> Checker<'m> {
        let (population, options) = (Population::of(self.store_set, self.store), self.options);
        let mut checker = Checker::new(
            (self.user_rules).map_or(population.clone(), |rules| population.under(&rules.schema)),
            self.selection.clone(),
            budget,
            !options.is_literal,
        );
        checker.has_user_rules = self.user_rules.is_some();
        checker.amendments = self.amendments.clone();
        checker.timings = options.has_timings.then(Timings::default);
        checker
    }

    /// What an evaluation costs depends on what its thread remembers, and its budget on what has
    /// run out there before. So threads share the work only as long as every evaluation would stay
    /// well within its budget without the results of earlier ones. If one would not, a single
    /// thread starts again, so that no race decides which evaluations are given up.
    fn shares(&self, threads: usize) -> Vec<Share<'m>> {
        let budget = self.options.budget;
        let half = budget
            .with_steps(budget.steps() / 2)
            .with_depth(budget.depth() / 2);
        let shared = (threads > 1).then(|| self.pass(threads, half)).flatten();
        let mut shares = shared.or_else(|| self.pass(1, budget)).unwrap_or_default();
        let last = self.check_prefiltered_clauses(&mut shares);
        shares.push(last);
        shares
    }

    /// None if it was given up.
    fn pass(&self, threads: usize, budget: Budget) -> Option<Vec<Share<'m>>> {
        let pass = Pass {
            threads,
            budget,
            tasks_taken: AtomicUsize::new(0),
            done: AtomicUsize::new(0),
            is_given_up: AtomicBool::new(false),
        };
        let shares = on_threads(threads, || self.work(&pass));
        (!pass.is_given_up.into_inner()).then_some(shares)
    }

    fn work(&self, pass: &Pass) -> Share<'m> {
        let (mut checker, mut share) = (self.checker(pass.budget), Share::default());
        let begin = |&prefilter| checker.begin_prefiltering(prefilter, pass.threads);
        let mut prefilterings: Vec<_> = self.prefilters.iter().map(begin).collect();
        while let Some(number) = self.next_task(pass) {
            match self.tasks[number] {
                Task::Instances(indices) => {
                    for &index in indices.iter().filter(|_| self.user_rules.is_none()) {
                        self.check_instance(&mut checker, index);
                    }
                    for (prefilter, prefiltering) in prefilterings.iter_mut().enumerate() {
                        let piece = checker.prefilter(prefiltering, self.store, indices);
                        share
                            .prefiltered
                            .extend(piece.map(|piece| (number, prefilter, piece)));
                    }
                }
                Task::Unique(entity, index) => drop(checker.check_unique_rule(entity, index)),
                Task::Global(rule) => drop(checker.check_global_rule(rule)),
                Task::Clause(rule, index, None) => {
                    checker.check_global_clause(rule, index, &mut None);
                }
                Task::Clause(_, _, Some(_)) => {}
            }
            if pass.threads > 1 && checker.machine.has_exceeded {
                pass.is_given_up.store(true, Ordering::Relaxed);
            }
            share.reports.push((number, take_report(&mut checker)));
            self.advance(pass, self.tasks[number].size());
        }
        share.timings = checker.timings.unwrap_or_default();
        share
    }

    fn check_prefiltered_clauses(&self, shares: &mut [Share<'m>]) -> Share<'m> {
        let pieces = shares
            .iter_mut()
            .flat_map(|share| share.prefiltered.drain(..));
        let mut pieces: Vec<_> = pieces.collect();
        pieces.sort_unstable_by_key(|(number, ..)| *number);
        let mut prefiltered: Vec<_> = self
            .prefilters
            .iter()
            .map(|_| Prefiltered::default())
            .collect();
        for (_, prefilter, piece) in pieces {
            prefiltered[prefilter].append(piece);
        }
        let (mut checker, mut share) = (self.checker(self.options.budget), Share::default());
        for (number, task) in self.tasks.iter().enumerate() {
            if let Task::Clause(_, _, Some(prefilter)) = *task {
                checker.check_prefiltered_clause(
                    self.prefilters[prefilter],
                    take(&mut prefiltered[prefilter]),
                );
                share.reports.push((number, take_report(&mut checker)));
            }
        }
        share.timings = checker.timings.unwrap_or_default();
        share
    }

    /// The rules go first, as a long one that started last would leave the other threads idle.
    fn next_task(&self, pass: &Pass) -> Option<usize> {
        let taken = pass.tasks_taken.fetch_add(1, Ordering::Relaxed);
        let first_rule = self
            .tasks
            .partition_point(|task| matches!(task, Task::Instances(_)));
        (taken < self.tasks.len() && !pass.is_given_up.load(Ordering::Relaxed))
            .then(|| (first_rule + taken) % self.tasks.len())
    }

    /// A second pass tells nothing until it has come further than the first.
    fn advance(&self, pass: &Pass, size: usize) {
        if let Some(report) = &self.options.progress {
            let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
            let done =
                self.done_before + (pass.done.fetch_add(size, Ordering::Relaxed) + size) as u64;
            if done > progress.done {
                progress.done = done;
                report(*progress);
            }
        }
    }

    fn check_instance(&self, checker: &mut Checker<'m>, index: u32) {
        let (instance, schema) = (
            Instance {
                store_set: self.store_set,
                store: self.store,
                index,
            },
            checker.schema,
        );
        let plan = self.plans[self.store.layout_number(index)].get_or_init(|| Plan {
            faults: layout_faults(schema, instance.layout()),
            slots: PlainSlot::all_of(schema, instance.layout()),
            inverses: Inverses::of(schema, instance.layout()),
            rules: where_rules(schema, instance.layout()).collect(),
            derivations: constrained_derivations(schema, instance.layout()),
        });
        for fault in &plan.faults {
            checker.report(fault.clone().about(&[instance]));
        }
        match self.options.is_literal {
            true => checker.check_values(instance),
            false => checker.check_unusual_values(instance, &plan.slots),
        }
        if self.selection.has_kind(FindingKind::Inverse) && !plan.inverses.plainly_hold(instance) {
            checker.check_inverses(instance, &plan.inverses.attributes);
        }
        if self.selection.has_kind(FindingKind::Derived) {
            checker.check_derived_values(instance, &plan.derivations);
        }
        for &(entity, index) in &plan.rules {
            checker.check_where_rule(instance, entity, index);
        }
    }
}

fn take_report(checker: &mut Checker<'_>) -> Report {
    Report {
        findings: take(&mut checker.findings),
        not_evaluated: take(&mut checker.not_evaluated),
        errata: take(&mut checker.errata),
        timings: Vec::new(),
        has_unknown: checker.weakest_pass == Some(Logical::Unknown),
    }
}

fn merged(shares: Vec<Share<'_>>) -> Report {
    let (mut reports, mut timings) = (Vec::new(), Timings::default());
    for share in shares {
        reports.extend(share.reports);
        for (rule, (count, time)) in share.timings {
            let total = timings.entry(rule).or_default();
            *total = (total.0 + count, total.1 + time);
        }
    }
    reports.sort_unstable_by_key(|(number, _)| *number);
    let mut whole = Report::default();
    for (_, part) in reports {
        whole.findings.extend(part.findings);
        whole.has_unknown |= part.has_unknown;
        whole.not_evaluated.extend(part.not_evaluated);
        whole.errata.extend(part.errata);
    }
    whole.errata.sort_by_key(|erratum| erratum.number);
    whole.errata.dedup();
    let timing = |((kind, name), (evaluations, time)): ((_, super::selection::RuleName<'_>), _)| {
        RuleTiming {
            kind,
            rule: name.to_string(),
            evaluations,
            time,
        }
    };
    whole.timings = timings.into_iter().map(timing).collect();
    whole.timings.sort_by(|left, right| {
        right
            .time
            .cmp(&left.time)
            .then_with(|| left.rule.cmp(&right.rule))
    });
    whole
}
