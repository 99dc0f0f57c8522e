//! The outcome of a validation.

use std::time::Duration;

use super::{Erratum, Finding, FindingKind};
use crate::Error;

/// What [`Model::validate`](crate::Model::validate) found.
///
/// Findings come in a fixed order: those of the header, those of each instance in the order of the
/// model, then those of the UNIQUE rules and of the global rules in the order of the schema, and
/// last those of the [`UserRules`](crate::UserRules).
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
    pub(crate) not_evaluated: Vec<Finding>,
    pub(crate) errata: Vec<Erratum>,
    pub(crate) timings: Vec<RuleTiming>,
    /// Whether some rule was UNKNOWN.
    pub(crate) has_unknown: bool,
}

impl Report {
    pub(super) fn unchecked(kind: FindingKind, error: &Error) -> Self {
        Self {
            not_evaluated: vec![Finding::new(kind, format!("nothing was checked: {error}"))],
            ..Self::default()
        }
    }

    /// The constraints that are violated.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The constraints that neither passed nor failed, each with the reason: the
    /// [`Budget`](crate::Budget) ran out, or the schema has an error there.
    pub fn not_evaluated(&self) -> &[Finding] {
        &self.not_evaluated
    }

    /// The errata that changed a result: without them, a published rule would have had a finding
    /// more or less. [`ValidationOptions::as_written`](crate::ValidationOptions::as_written) turns
    /// them off.
    pub fn errata(&self) -> &[Erratum] {
        &self.errata
    }

    /// Whether every constraint was evaluated and none is violated.
    pub fn is_valid(&self) -> bool {
        self.findings.is_empty() && self.not_evaluated.is_empty()
    }

    /// The time of each rule, longest first, if
    /// [`ValidationOptions::timings`](crate::ValidationOptions::timings) asked for it.
    pub fn timings(&self) -> &[RuleTiming] {
        &self.timings
    }
}

/// The time that one rule took, summed over instances and threads. A result that several rules
/// share is charged to the first that needs it.
#[derive(Clone, Debug)]
pub struct RuleTiming {
    pub(crate) kind: FindingKind,
    pub(crate) rule: String,
    pub(crate) evaluations: u64,
    pub(crate) time: Duration,
}

impl RuleTiming {
    /// WHERE, UNIQUE or global.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// `Declarer.Label`. The statements of a global rule count towards its first clause.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// How often it was evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// How long that took.
    pub fn time(&self) -> Duration {
        self.time
    }
}
