//! Shares the validation of a model out among threads, and puts the findings in order.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use express_parser::{Attribute, EntityId, RuleId};

use super::checker::{Checker, Timings};
use super::combination::layout_faults;
use super::header::check_header;
use super::inverse::constrained_inverses;
use super::selection::Selection;
use super::{Finding, FindingKind, Report, RuleTiming, ValidationOptions};
use crate::eval::Population;
use crate::store::{Store, World};
use crate::{Error, ErrorCode, Instance, Model, Progress, Result};

/// The instances in one task. Neighbours in a file mostly need the same remembered results.
const INSTANCES_PER_TASK: usize = 512;

enum Task<'a> {
    Instances(&'a [u32]),
    Unique(EntityId, usize),
    Global(RuleId),
}

impl Task<'_> {
    fn size(&self) -> usize {
        match self {
            Task::Instances(indices) => indices.len(),
            _ => 1,
        }
    }
}

/// What all instances of one layout have in common.
struct Plan<'m> {
    faults: Vec<Finding>,
    inverses: Vec<&'m Attribute>,
}

struct Run<'a, 'm> {
    world: &'m World,
    store: &'m Store,
    options: &'a ValidationOptions<'a>,
    selection: Selection,
    /// In the order of the report.
    tasks: Vec<Task<'a>>,
    tasks_taken: AtomicUsize,
    plans: Vec<OnceLock<Plan<'m>>>,
    progress: Mutex<Progress>,
}

/// What one thread found, by the number of the task.
struct Share<'m> {
    reports: Vec<(usize, Report)>,
    timings: Timings<'m>,
}

pub(super) fn validate(model: &Model, options: &ValidationOptions<'_>) -> Result<Report> {
    let store = model.world.readable(model.focus)?;
    if !model.has_schema() {
        return Err(Error::new(
            ErrorCode::SchemaNotDefined,
            "it was read without a schema",
        ));
    }
    let selection = Selection::new(&store.schema, options)?;
    let indices = chosen_instances(model, options)?;
    let is_whole = options.instances.is_empty();
    let tasks = tasks(store, &indices, is_whole);
    let run = Run {
        world: &model.world,
        store,
        options,
        selection,
        progress: Mutex::new(Progress {
            done: 0,
            total: Some(tasks.iter().map(|task| task.size() as u64).sum()),
        }),
        tasks,
        tasks_taken: AtomicUsize::new(0),
        plans: store.layouts().iter().map(|_| OnceLock::new()).collect(),
    };
    let threads = thread_count(options.threads, indices.len());
    let mut report = merged(on_threads(threads, || run.work()));
    if !is_whole {
        let is_chosen = |finding: &Finding| {
            finding
                .instances
                .iter()
                .any(|id| indices.binary_search(&id.index).is_ok())
        };
        report.findings.retain(is_chosen);
        report.not_evaluated.retain(is_chosen);
    } else if store.file.is_some() && run.selection.has_kind(FindingKind::Header) {
        // The writer completes the header of a model that came from no file.
        let header = check_header(model.header());
        report.findings.splice(..0, header.findings);
        report.not_evaluated.splice(..0, header.not_evaluated);
    }
    Ok(report)
}

fn chosen_instances(model: &Model, options: &ValidationOptions<'_>) -> Result<Vec<u32>> {
    if options.instances.is_empty() {
        return Ok(model.store().indices().collect());
    }
    let index_of = |&id| match model.world.instance(id)? {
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

fn tasks<'a>(store: &Store, indices: &'a [u32], is_whole: bool) -> Vec<Task<'a>> {
    let schema = &store.schema;
    let mut is_used = vec![false; store.layouts().len()];
    indices
        .iter()
        .for_each(|&index| is_used[store.layout_number(index)] = true);
    let layouts = store
        .layouts()
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| *is_used);
    let mut entities: Vec<_> = layouts
        .flat_map(|(layout, _)| layout.entities.iter().copied())
        .collect();
    entities.sort_unstable();
    entities.dedup();

    let unique = entities.into_iter().flat_map(|id| {
        (0..schema.entity(id).unique_rules().len()).map(move |index| Task::Unique(id, index))
    });
    let global = schema
        .rules()
        .filter(|_| is_whole)
        .map(|rule| Task::Global(rule.id()));
    indices
        .chunks(INSTANCES_PER_TASK)
        .map(Task::Instances)
        .chain(unique)
        .chain(global)
        .collect()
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

impl<'m> Run<'_, 'm> {
    fn work(&self) -> Share<'m> {
        let options = self.options;
        let population = Population::of(self.world, self.store);
        let mut checker = Checker::new(
            population,
            self.selection.clone(),
            options.budget,
            !options.is_literal,
        );
        checker.timings = options.has_timings.then(Timings::default);
        let mut reports = Vec::new();
        while let Some(number) = self.next_task() {
            match self.tasks[number] {
                Task::Instances(indices) => indices
                    .iter()
                    .for_each(|&index| self.check_instance(&mut checker, index)),
                Task::Unique(entity, index) => drop(checker.check_unique_rule(entity, index)),
                Task::Global(rule) => drop(checker.check_global_rule(rule)),
            }
            let (findings, not_evaluated) = (
                std::mem::take(&mut checker.findings),
                std::mem::take(&mut checker.not_evaluated),
            );
            reports.push((
                number,
                Report {
                    findings,
                    not_evaluated,
                    timings: Vec::new(),
                    has_unknown: checker.weakest_pass == Some(crate::Logical::Unknown),
                },
            ));
            self.advance(self.tasks[number].size());
        }
        Share {
            reports,
            timings: checker.timings.unwrap_or_default(),
        }
    }

    /// The rules go first, as a long one that started last would leave the other threads idle.
    fn next_task(&self) -> Option<usize> {
        let taken = self.tasks_taken.fetch_add(1, Ordering::Relaxed);
        let first_rule = self
            .tasks
            .partition_point(|task| matches!(task, Task::Instances(_)));
        (taken < self.tasks.len()).then(|| (first_rule + taken) % self.tasks.len())
    }

    fn advance(&self, done: usize) {
        if let Some(report) = &self.options.progress {
            let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
            progress.done += done as u64;
            report(*progress);
        }
    }

    fn check_instance(&self, checker: &mut Checker<'m>, index: u32) {
        let (instance, schema) = (
            Instance {
                world: self.world,
                store: self.store,
                index,
            },
            checker.schema,
        );
        let plan = self.plans[self.store.layout_number(index)].get_or_init(|| Plan {
            faults: layout_faults(schema, instance.layout()),
            inverses: constrained_inverses(schema, instance.layout()),
        });
        for fault in &plan.faults {
            checker.report(fault.clone().about(&[instance]));
        }
        checker.check_values(instance);
        if self.selection.has_kind(FindingKind::Inverse) {
            checker.check_inverses(instance, &plan.inverses);
        }
        checker.check_where_rules(instance);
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
    }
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
