//! What to validate, and how.

use std::fmt;
use std::sync::Arc;

use super::{FindingKind, UserRules};
use crate::{Budget, InstanceId, Progress};

/// The options of [`Model::validate_with`](crate::Model::validate_with). The default checks
/// everything, on all cores.
#[derive(Clone, Default)]
pub struct ValidationOptions<'a> {
    pub(super) instances: Vec<InstanceId>,
    pub(super) rules: Vec<String>,
    pub(super) skipped_rules: Vec<String>,
    pub(super) user_rules: Vec<UserRules>,
    pub(super) kinds: Option<Vec<FindingKind>>,
    pub(super) progress: Option<Arc<dyn Fn(Progress) + Send + Sync + 'a>>,
    pub(super) threads: usize,
    pub(super) budget: Budget,
    pub(super) is_literal: bool,
    pub(super) is_as_written: bool,
    pub(super) has_timings: bool,
}

impl<'a> ValidationOptions<'a> {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks only this instance and any others given so: their values, their WHERE rules and the
    /// UNIQUE rules under which they clash. The header and the global rules are left out.
    pub fn instance(mut self, instance: impl Into<InstanceId>) -> Self {
        self.instances.push(instance.into());
        self
    }

    /// Checks only this rule and any others given so. The name is `Declarer.Label`, or `Declarer`
    /// for all the rules of an entity, a type or a global rule, in any case. The check of a derived
    /// value is called `Entity.Attribute`.
    pub fn rule(mut self, name: impl Into<String>) -> Self {
        self.rules.push(name.into());
        self
    }

    /// Leaves out a rule, named as for [`ValidationOptions::rule`].
    pub fn skip_rule(mut self, name: impl Into<String>) -> Self {
        self.skipped_rules.push(name.into());
        self
    }

    /// Also checks these rules, and any others given so. Their findings come last.
    pub fn user_rules(mut self, rules: &UserRules) -> Self {
        self.user_rules.push(rules.clone());
        self
    }

    /// Checks only constraints of these kinds.
    pub fn kinds(mut self, kinds: impl IntoIterator<Item = FindingKind>) -> Self {
        self.kinds = Some(kinds.into_iter().collect());
        self
    }

    /// Calls `report` as the work goes on, from any thread, one call at a time.
    pub fn progress(mut self, report: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// Uses at most this many threads; 0 means one for each core. Without the feature `parallel`
    /// there is one.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Limits the work of each evaluation.
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// With `false`, turns the optimiser off: nothing is rewritten, hoisted or
    /// remembered. That is many times slower, and serves to check the optimiser.
    pub fn optimize(mut self, optimize: bool) -> Self {
        self.is_literal = !optimize;
        self
    }

    /// With `true`, checks each rule exactly as it was published, without the
    /// [errata](crate::Report::errata).
    pub fn as_written(mut self, as_written: bool) -> Self {
        self.is_as_written = as_written;
        self
    }

    /// Measures each rule, for [`Report::timings`](crate::Report::timings).
    pub fn timings(mut self, measure: bool) -> Self {
        self.has_timings = measure;
        self
    }
}

impl fmt::Debug for ValidationOptions<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("ValidationOptions")
            .field("instances", &self.instances)
            .field("rules", &self.rules)
            .field("skipped_rules", &self.skipped_rules)
            .field("user_rules", &self.user_rules)
            .field("kinds", &self.kinds)
            .field("threads", &self.threads)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}
