//! The report for a terminal.

use std::io::{self, Write};

use anstyle::Style;
use sdai_runtime::Finding;

use super::rule_text::RuleText;
use super::{Verdict, summary};
use crate::output::{BAD, DOUBTFUL, FAINT, GOOD, Inert, STRONG, counted, diagnostic_text};

/// How many findings of one rule are shown, unless all are asked for.
const FEW: usize = 3;
const SLOWEST_RULES: usize = 20;

pub(super) fn write(out: &mut impl Write, verdict: &Verdict, show_all: bool) -> io::Result<()> {
    let limit = if show_all { usize::MAX } else { FEW };
    for diagnostic in &verdict.diagnostics {
        writeln!(out, "{}", diagnostic_text(diagnostic))?;
    }
    if !verdict.diagnostics.is_empty() {
        writeln!(out)?;
    }
    let groups = summary::by_rule(verdict.report.findings());
    for (heading, findings) in &groups {
        write_group(out, verdict, BAD, heading, findings, limit)?;
    }
    for (heading, findings) in summary::by_rule(verdict.report.not_evaluated()) {
        write_group(
            out,
            verdict,
            DOUBTFUL,
            &format!("not evaluated: {heading}"),
            &findings,
            limit,
        )?;
    }
    write_errata(out, verdict)?;
    write_timings(out, verdict)?;
    if groups.len() > 1 {
        for (heading, findings) in &groups {
            writeln!(out, "{:>7}  {heading}", findings.len())?;
        }
    }
    let style = if verdict.is_valid() { GOOD } else { BAD };
    let (file, word, figures) = (
        Inert(&verdict.subject),
        summary::word(verdict),
        Inert(summary::figures(verdict)),
    );
    writeln!(
        out,
        "{STRONG}{file}{STRONG:#}: {style}{word}{style:#} ({figures})"
    )
}

fn write_group(
    out: &mut impl Write,
    verdict: &Verdict,
    style: Style,
    heading: &str,
    findings: &[&Finding],
    limit: usize,
) -> io::Result<()> {
    writeln!(
        out,
        "{style}{heading}{style:#}: {}",
        counted(findings.len(), "finding", "findings")
    )?;
    if let Some(remark) = findings.iter().find_map(|finding| finding.remark()) {
        writeln!(out, "  {}", Inert(remark))?;
    }
    if let Some(advice) = findings.iter().find_map(|finding| finding.advice()) {
        writeln!(out, "  {advice}")?;
    }
    let shown = &findings[..findings.len().min(limit)];
    let text = RuleText::of(&verdict.schema, shown);
    for line in text.rule.iter().flat_map(|rule| rule.lines()) {
        writeln!(out, "  {FAINT}| {}{FAINT:#}", Inert(line))?;
    }
    for part in &text.parts {
        writeln!(out, "  {}", Inert(part.replace('\n', "\n    ")))?;
    }
    for finding in shown {
        writeln!(out, "  {}", Inert(finding))?;
        for evidence in finding.evidence() {
            writeln!(out, "    {}", Inert(text.evidence(evidence)))?;
        }
    }
    if findings.len() > limit {
        writeln!(
            out,
            "  and {} more (--all shows them)",
            findings.len() - limit
        )?;
    }
    writeln!(out)
}

fn write_errata(out: &mut impl Write, verdict: &Verdict) -> io::Result<()> {
    let errata = verdict.report.errata();
    if errata.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "{DOUBTFUL}errata{DOUBTFUL:#} (--as-written turns them off)"
    )?;
    for erratum in errata {
        writeln!(out, "  {}: {}", summary::change(erratum), erratum.reason())?;
    }
    writeln!(out)
}

fn write_timings(out: &mut impl Write, verdict: &Verdict) -> io::Result<()> {
    let mut timings: Vec<_> = verdict.report.timings().iter().collect();
    if timings.is_empty() {
        return Ok(());
    }
    timings.sort_by_key(|timing| std::cmp::Reverse(timing.time()));
    writeln!(
        out,
        "{STRONG}{:>10} {:>9}  slowest rules{STRONG:#}",
        "ms", "times"
    )?;
    for timing in timings.into_iter().take(SLOWEST_RULES) {
        let milliseconds = timing.time().as_secs_f64() * 1e3;
        writeln!(
            out,
            "{milliseconds:>10.1} {:>9}  {} {}",
            timing.evaluations(),
            timing.kind(),
            timing.rule()
        )?;
    }
    writeln!(out)
}
