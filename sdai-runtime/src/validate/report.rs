//! The outcome of a validation.

use std::fmt;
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

/// A line for each finding, each constraint that was not evaluated and each erratum, and then the
/// verdict: `valid`, `not valid` or `undecided`. `{:#}` adds the rules' source and the evidence.
///
/// ```
/// # use sdai_runtime::{Model, Schema};
/// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// assert_eq!(model.validate().to_string(), "valid (0 findings)");
///
/// model.create("part", [])?;
/// let text = model.validate().to_string();
/// assert!(text.starts_with("#1 part.code: ") && text.ends_with("\nnot valid (1 finding)"));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = [
            ("", &self.findings),
            ("not evaluated: ", &self.not_evaluated),
        ];
        for (prefix, findings) in groups {
            for finding in findings {
                formatter.write_str(prefix)?;
                finding.fmt(formatter)?;
                formatter.write_str("\n")?;
            }
        }
        for erratum in &self.errata {
            let change = if erratum.is_waiver() {
                "waived"
            } else {
                "corrected"
            };
            writeln!(formatter, "erratum: {} is {change}", erratum.rule())?;
        }
        match (self.findings.len(), self.not_evaluated.len()) {
            (0, 0) => formatter.write_str("valid (0 findings")?,
            (0, _) => formatter.write_str("undecided (0 findings")?,
            (1, _) => formatter.write_str("not valid (1 finding")?,
            (count, _) => write!(formatter, "not valid ({count} findings")?,
        }
        match self.errata.len() {
            0 => {}
            1 => formatter.write_str(", 1 erratum applied")?,
            count => write!(formatter, ", {count} errata applied")?,
        }
        if !self.not_evaluated.is_empty() {
            write!(formatter, ", {} not evaluated", self.not_evaluated.len())?;
        }
        formatter.write_str(")")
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
