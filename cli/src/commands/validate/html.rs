//! The report as one page that needs nothing else.
//!
//! The filters are style rules, so the page can forbid scripts altogether. Classes and ids are
//! numbers of ours: text from a file or a schema only ever stands between tags, escaped.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};
use std::io::{self, Write};

use sdai_runtime::Finding;

use super::rule_text::RuleText;
use super::{Verdict, summary};
use crate::output::{Inert, Out, severity_name};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Validation report</title>"#;

struct Escaped<T>(T);

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Inert(&self.0)
            .to_string()
            .chars()
            .try_for_each(|character| match character {
                '&' | '<' | '>' | '"' | '\'' => write!(formatter, "&#{};", u32::from(character)),
                _ => character.fmt(formatter),
            })
    }
}

/// A drop-down list that hides what does not have the class of the chosen entry.
struct Filter {
    id: &'static str,
    numbers: BTreeMap<String, usize>,
}

impl Filter {
    fn new(id: &'static str, entries: impl Iterator<Item = String>) -> Self {
        let sorted: BTreeSet<_> = entries.collect();
        Self {
            id,
            numbers: sorted.into_iter().zip(0..).collect(),
        }
    }

    fn class(&self, entry: Option<&str>) -> String {
        let number = entry.and_then(|entry| self.numbers.get(entry));
        number
            .map(|number| format!(" {}-{number}", self.id))
            .unwrap_or_default()
    }

    fn write_style(&self, out: &mut Out) -> io::Result<()> {
        let id = self.id;
        (0..self.numbers.len()).try_for_each(|number| {
            writeln!(out, "form:has(#{id} [value='{number}']:checked) ~ main .by-{id}:not(.{id}-{number}) {{ display: none; }}")
        })
    }

    fn write_list(&self, out: &mut Out, label: &str) -> io::Result<()> {
        writeln!(
            out,
            "<label>{label} <select id=\"{}\"><option value=\"\">All</option>",
            self.id
        )?;
        for (entry, number) in &self.numbers {
            writeln!(
                out,
                "<option value=\"{number}\">{}</option>",
                Escaped(entry)
            )?;
        }
        writeln!(out, "</select></label>")
    }
}

struct Page<'a> {
    out: &'a mut Out,
    rules: Filter,
    entities: Filter,
    sections: usize,
}

pub(super) fn write(out: &mut Out, verdicts: &[Verdict]) -> io::Result<()> {
    let findings = verdicts.iter().flat_map(|verdict| {
        verdict
            .report
            .findings()
            .iter()
            .chain(verdict.report.not_evaluated())
    });
    let rules = Filter::new("rule", findings.clone().map(summary::heading));
    let entities = Filter::new(
        "entity",
        findings.filter_map(Finding::entity).map(String::from),
    );
    writeln!(out, "{HEAD}\n<style>\n{}", include_str!("report.css"))?;
    rules.write_style(out)?;
    entities.write_style(out)?;
    writeln!(
        out,
        "</style>\n</head>\n<body>\n<h1>Validation report</h1>\n<form>"
    )?;
    rules.write_list(out, "Rule")?;
    entities.write_list(out, "Entity")?;
    writeln!(out, "</form>\n<main>")?;
    let mut page = Page {
        out,
        rules,
        entities,
        sections: 0,
    };
    verdicts
        .iter()
        .try_for_each(|verdict| page.write_file(verdict))?;
    writeln!(out, "</main>\n</body>\n</html>")
}

/// A finding without its line, which has a column of its own.
fn about(finding: &Finding) -> String {
    let instance = finding.instance_names().first().zip(finding.entity());
    let subject = instance.map(|(name, entity)| format!("#{name} {entity}: "));
    subject.unwrap_or_default() + finding.message()
}

impl Page<'_> {
    fn write_file(&mut self, verdict: &Verdict) -> io::Result<()> {
        let class = if verdict.is_valid() {
            "valid"
        } else {
            "invalid"
        };
        let (file, word) = (Escaped(&verdict.subject), summary::word(verdict));
        writeln!(
            self.out,
            "<h2>{file}: <span class=\"{class}\">{word}</span></h2>"
        )?;
        writeln!(self.out, "<p>{}</p>", Escaped(summary::figures(verdict)))?;
        if let Some(stand_in) = &verdict.stand_in {
            let advice = stand_in.advice.as_ref().map(|advice| format!("; {advice}"));
            writeln!(
                self.out,
                "<p>The file names {}, so a finding may be due to the schema that stands in{}.</p>",
                Escaped(&stand_in.wanted),
                Escaped(advice.unwrap_or_default())
            )?;
        }
        let violated = summary::by_rule(verdict.report.findings())
            .into_iter()
            .map(|group| ("", group));
        let undecided = summary::by_rule(verdict.report.not_evaluated())
            .into_iter()
            .map(|group| ("not evaluated: ", group));
        let groups: Vec<_> = violated.chain(undecided).collect();
        if !groups.is_empty() {
            writeln!(
                self.out,
                "<table class=\"summary\"><tr><th>Count</th><th>Rule</th></tr>"
            )?;
            for ((prefix, (heading, findings)), section) in groups.iter().zip(self.sections..) {
                let (classes, count) = (self.classes(heading, findings), findings.len());
                let link = format!("<a href=\"#s{section}\">{prefix}{}</a>", Escaped(heading));
                writeln!(
                    self.out,
                    "<tr class=\"{classes}\"><td>{count}</td><td>{link}</td></tr>"
                )?;
            }
            writeln!(self.out, "</table>")?;
        }
        for (prefix, (heading, findings)) in &groups {
            self.write_group(verdict, prefix, heading, findings)?;
        }
        self.write_errata(verdict)?;
        self.write_diagnostics(verdict)
    }

    fn write_errata(&mut self, verdict: &Verdict) -> io::Result<()> {
        if verdict.report.errata().is_empty() {
            return Ok(());
        }
        writeln!(
            self.out,
            "<section class=\"by-rule by-entity\">\n<h3>Errata</h3>"
        )?;
        writeln!(self.out, "<table><tr><th>Rule</th><th>Reason</th></tr>")?;
        for erratum in verdict.report.errata() {
            let (change, reason) = (summary::change(erratum), Escaped(erratum.reason()));
            writeln!(
                self.out,
                "<tr><td>{}</td><td>{reason}</td></tr>",
                Escaped(change)
            )?;
        }
        writeln!(self.out, "</table>\n</section>")
    }

    fn classes(&self, heading: &str, findings: &[&Finding]) -> String {
        let entities: BTreeSet<_> = findings.iter().map(|finding| finding.entity()).collect();
        let entities: String = entities
            .into_iter()
            .map(|entity| self.entities.class(entity))
            .collect();
        format!(
            "by-rule by-entity{}{entities}",
            self.rules.class(Some(heading))
        )
    }

    fn write_group(
        &mut self,
        verdict: &Verdict,
        prefix: &str,
        heading: &str,
        findings: &[&Finding],
    ) -> io::Result<()> {
        writeln!(
            self.out,
            "<section id=\"s{}\" class=\"{}\">",
            self.sections,
            self.classes(heading, findings)
        )?;
        self.sections += 1;
        writeln!(self.out, "<h3>{prefix}{}</h3>", Escaped(heading))?;
        if let Some(remark) = findings.iter().find_map(|finding| finding.remark()) {
            writeln!(self.out, "<p>{}</p>", Escaped(remark))?;
        }
        if let Some(advice) = findings.iter().find_map(|finding| finding.advice()) {
            writeln!(self.out, "<p>{}</p>", Escaped(advice))?;
        }
        let text = RuleText::of(&verdict.schema, findings);
        for expression in text.rule.iter().chain(&text.parts) {
            writeln!(self.out, "<pre>{}</pre>", Escaped(expression))?;
        }
        writeln!(self.out, "<table><tr><th>Line</th><th>Finding</th></tr>")?;
        for finding in findings {
            let class = self.entities.class(finding.entity());
            let line = finding
                .line()
                .map(|line| line.to_string())
                .unwrap_or_default();
            write!(
                self.out,
                "<tr class=\"finding by-entity{class}\"><td>{line}</td><td>{}",
                Escaped(about(finding))
            )?;
            for evidence in finding.evidence() {
                write!(
                    self.out,
                    "<code>{}</code>",
                    Escaped(text.evidence(evidence))
                )?;
            }
            writeln!(self.out, "</td></tr>")?;
        }
        writeln!(self.out, "</table>\n</section>")
    }

    fn write_diagnostics(&mut self, verdict: &Verdict) -> io::Result<()> {
        if verdict.diagnostics.is_empty() {
            return Ok(());
        }
        writeln!(
            self.out,
            "<section class=\"by-rule by-entity\">\n<h3>From reading the file</h3>"
        )?;
        writeln!(self.out, "<table><tr><th>Line</th><th>Message</th></tr>")?;
        for diagnostic in &verdict.diagnostics {
            let (severity, message) = (
                severity_name(diagnostic.severity()),
                Escaped(diagnostic.message()),
            );
            writeln!(
                self.out,
                "<tr><td>{}</td><td>{severity}: {message}</td></tr>",
                diagnostic.line()
            )?;
        }
        writeln!(self.out, "</table>\n</section>")
    }
}
