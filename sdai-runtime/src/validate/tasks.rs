//! The pieces that a validation is cut into. They are the same for any number of threads.

use express_parser::{EntityId, Rule, RuleId};

use crate::eval::Prefilter;
use crate::store::Store;

/// The instances in one task. Neighbours in a file mostly need the same remembered results.
pub(super) const INSTANCES_PER_TASK: usize = 512;

pub(super) enum Task<'a> {
    Instances(&'a [u32]),
    Unique(EntityId, usize),
    Global(RuleId),
    /// One clause of a global rule, with the number of its prefilter if it has one.
    Clause(RuleId, usize, Option<usize>),
}

impl Task<'_> {
    /// The instances and the rules that it counts as.
    pub(super) fn size(&self) -> usize {
        match self {
            Task::Instances(indices) => indices.len(),
            Task::Clause(_, 1.., _) => 0,
            _ => 1,
        }
    }
}

/// How many of the instances have each layout.
pub(super) fn count_by_layout(store: &Store, indices: &[u32]) -> Vec<usize> {
    let mut counts = vec![0; store.layouts().len()];
    for &index in indices {
        counts[store.layout_number(index)] += 1;
    }
    counts
}

pub(super) fn instance_tasks(indices: &[u32]) -> impl Iterator<Item = Task<'_>> {
    indices.chunks(INSTANCES_PER_TASK).map(Task::Instances)
}

/// The UNIQUE rules of the entities that have instances.
pub(super) fn unique_tasks<'a>(store: &Store, counts: &[usize]) -> Vec<Task<'a>> {
    let schema = &store.schema;
    let layouts = store.layouts().iter().zip(counts);
    let mut entities: Vec<_> = layouts
        .filter(|(_, count)| **count > 0)
        .flat_map(|(layout, _)| layout.entities.iter().copied())
        .collect();
    entities.sort_unstable();
    entities.dedup();

    let unique = entities.into_iter().flat_map(|id| {
        (0..schema.entity(id).unique_rules().len()).map(move |index| Task::Unique(id, index))
    });
    unique.collect()
}

/// A rule with a prefilter has no statements, so its clauses have nothing to share.
pub(super) fn global_tasks<'a>(rule: &Rule, prefilters: &[Prefilter<'_>]) -> Vec<Task<'a>> {
    let id = rule.id();
    if prefilters.iter().all(|prefilter| prefilter.rule != id) {
        return vec![Task::Global(id)];
    }
    let clause = |index| {
        let is_own = |prefilter: &Prefilter<'_>| (prefilter.rule, prefilter.clause) == (id, index);
        Task::Clause(id, index, prefilters.iter().position(is_own))
    };
    (0..rule.where_rules().len()).map(clause).collect()
}
