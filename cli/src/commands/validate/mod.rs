//! `sdai validate`.

mod html;
mod json;
mod rule_files;
mod rule_text;
mod summary;
mod text;

use std::fmt;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use sdai_runtime::{Diagnostic, FindingKind, Model, Report, Schema, ValidationOptions};

use self::rule_files::RuleFiles;
use crate::input::{Input, OnLoss, how_to_get_own_schema};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{Inert, Out, say_error, write_json};
use crate::progress::Bar;

/// Check files against every constraint of their schema
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai validate house.ifc\n  sdai validate house.ifc --rules project.exp\n  sdai validate part.stp --kind where --format html > report.html"
)]
pub(crate) struct Validate {
    /// STEP or IFC files, plain or compressed, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    input: Input,
}

/// What to check, and how to report it.
#[derive(clap::Args)]
pub(super) struct Checks {
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    rule_files: RuleFiles,
    /// Check only this rule, such as IfcWall.CorrectPredefinedType. The name of an entity, a type
    /// or a global rule selects all its rules
    #[arg(long = "rule", value_name = "RULE", value_delimiter = ',')]
    rules: Vec<String>,
    /// Skip this rule. It takes the same names as --rule
    #[arg(long = "skip-rule", value_name = "RULE", value_delimiter = ',')]
    skipped_rules: Vec<String>,
    /// Check only constraints of this kind
    #[arg(long = "kind", value_name = "KIND", value_delimiter = ',', value_parser = kind_parser())]
    kinds: Vec<FindingKind>,
    /// Check each rule exactly as published, without the errata that correct known bugs in it
    #[arg(long)]
    as_written: bool,
    /// Show every finding in text output, not just the first few of each rule
    #[arg(long)]
    all: bool,
    /// Show the slowest rules, and how long they took
    #[arg(long)]
    timings: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum ReportFormat {
    #[default]
    Text,
    Json,
    Html,
}

fn kind_parser() -> impl TypedValueParser<Value = FindingKind> {
    let names = PossibleValuesParser::new(FindingKind::ALL.iter().map(|kind| kind.name()));
    names.try_map(|name| FindingKind::from_name(&name).ok_or("no such kind"))
}

/// A file, or a member of a repository.
pub(super) struct Subject {
    pub(super) file: String,
    pub(super) member: Option<Member>,
}

pub(super) enum Member {
    Model(String),
    SchemaInstance(String),
}

impl fmt::Display for Subject {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.member {
            None => formatter.write_str(&self.file),
            Some(Member::Model(name)) => formatter.write_str(name),
            Some(Member::SchemaInstance(name)) => write!(formatter, "schema instance {name}"),
        }
    }
}

/// What validating one subject gave.
pub(super) struct Verdict {
    subject: Subject,
    schema: Schema,
    stand_in: Option<StandIn>,
    instances: usize,
    diagnostics: Vec<Diagnostic>,
    report: Report,
}

/// A schema that is not the one that the file names.
struct StandIn {
    /// Its name and its edition.
    title: String,
    /// What the file names.
    wanted: String,
    /// How to get that.
    advice: Option<String>,
}

/// What `--format json` prints for a model. The report and each finding also have their `"text"`.
pub fn report_json(file: String, model: &Model, report: Report) -> Result<serde_json::Value> {
    let verdict = Verdict::new(Subject { file, member: None }, model, report);
    let (mut value, mut styled) = (json::of(&verdict), Vec::new());
    text::write(&mut styled, &verdict, false)?;
    let styled = String::from_utf8_lossy(&styled);
    value["text"] = anstream::adapter::strip_str(&styled).to_string().into();
    for (key, findings) in [
        ("findings", verdict.report.findings()),
        ("not_evaluated", verdict.report.not_evaluated()),
    ] {
        for (at, finding) in findings.iter().enumerate() {
            value[key][at]["text"] = Inert(finding).to_string().into();
        }
    }
    Ok(value)
}

impl Verdict {
    fn new(subject: Subject, model: &Model, report: Report) -> Self {
        Self {
            report,
            subject,
            schema: model.schema().clone(),
            stand_in: model.stands_in_for().map(|wanted| StandIn {
                title: model.schema().title(),
                wanted,
                advice: how_to_get_own_schema(model),
            }),
            instances: model.len(),
            diagnostics: model.diagnostics().to_vec(),
        }
    }

    fn has_faults(&self) -> bool {
        !self.report.findings().is_empty()
            || Outcome::of_reading(&self.diagnostics) == Outcome::Faults
    }

    fn is_valid(&self) -> bool {
        self.outcome() == Outcome::Clean
    }

    /// A rule that could not be evaluated has neither passed nor failed.
    fn outcome(&self) -> Outcome {
        if self.has_faults() {
            Outcome::Faults
        } else if self.report.not_evaluated().is_empty() {
            Outcome::Clean
        } else {
            Outcome::Incomplete
        }
    }
}

impl Validate {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        let verdicts = self.files.iter().map(|file| {
            let model = self.input.read_typed(file, OnLoss::Recover)?;
            let file = file.display().to_string();
            let subject = Subject { file, member: None };
            self.checks.validate(subject, &model, self.input.threads())
        });
        self.checks.report(verdicts, out)
    }
}

impl Checks {
    /// A subject that cannot be read does not keep the others from being checked.
    pub(super) fn report(
        &self,
        verdicts: impl Iterator<Item = Result<Verdict>>,
        out: &mut Out,
    ) -> Result {
        let mut outcome = Outcome::Clean;
        let mut for_page = Vec::new();
        for verdict in verdicts {
            let verdict = match verdict {
                Ok(verdict) => verdict,
                Err(failure) => {
                    say_error(&failure);
                    outcome = outcome.max(failure.outcome());
                    continue;
                }
            };
            outcome = outcome.max(verdict.outcome());
            match self.format {
                ReportFormat::Text => text::write(out, &verdict, self.all)?,
                ReportFormat::Json => write_json(out, &json::of(&verdict))?,
                ReportFormat::Html => for_page.push(verdict),
            }
            std::io::Write::flush(out)?;
        }
        if !for_page.is_empty() {
            html::write(out, &for_page)?;
        }
        Ok(outcome)
    }

    pub(super) fn validate(
        &self,
        subject: Subject,
        model: &Model,
        threads: Option<usize>,
    ) -> Result<Verdict> {
        if !model.has_schema() {
            return Err(Failure::Other(format!(
                "`{subject}` was imported with no schema; import it again with --schema and --replace"
            )));
        }
        let user_rules = self.rule_files.for_schema(model.schema())?;
        let bar = Bar::new("validating");
        let mut options = ValidationOptions::new()
            .as_written(self.as_written)
            .timings(self.timings)
            .progress(|progress| bar.show(progress));
        options = user_rules
            .iter()
            .fold(options, ValidationOptions::user_rules);
        options = self.rules.iter().fold(options, ValidationOptions::rule);
        options = self
            .skipped_rules
            .iter()
            .fold(options, ValidationOptions::skip_rule);
        if !self.kinds.is_empty() {
            options = options.kinds(self.kinds.iter().copied());
        }
        if let Some(threads) = threads {
            options = options.threads(threads);
        }
        Ok(Verdict::new(subject, model, model.validate_with(&options)?))
    }
}
