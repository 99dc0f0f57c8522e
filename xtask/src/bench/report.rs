//! Judging and showing what the sides of a row did.

use anyhow::Result;
use serde_json::Value;

use super::job::{Sample, Work};

/// What makes the sides' times comparable.
#[derive(Clone, Copy)]
pub(super) enum Basis {
    /// They all do the same work.
    SameWork,
    /// They do different amounts, so each time is divided by this entry of the side's [`Work`].
    Per(&'static str),
}

pub(super) struct Outcome {
    pub(super) name: &'static str,
    pub(super) is_peer: bool,
    /// At least one sample, or why there is none.
    pub(super) samples: Result<Vec<Sample>>,
}

/// Why the row's figures must not be quoted. A peer that cannot run spoils only its own line.
pub(super) fn problems(outcomes: &[Outcome], basis: Basis) -> Vec<String> {
    let mut problems = Vec::new();
    let mut first: Option<(&str, &Work)> = None;
    for Outcome {
        name,
        is_peer,
        samples,
    } in outcomes
    {
        let Ok(samples) = samples else {
            problems.extend((!is_peer).then(|| format!("{name} cannot run")));
            continue;
        };
        let work = &samples[0].work;
        if samples.iter().any(|sample| sample.work != *work) {
            problems.push(format!(
                "{name} did different work from one run to the next"
            ));
        }
        match (basis, first) {
            (Basis::Per(_), _) => {}
            (Basis::SameWork, None) => first = Some((name, work)),
            (Basis::SameWork, Some((first_name, first_work))) => problems.extend(
                difference(first_work, work).map(|how| format!("{first_name} and {name} {how}")),
            ),
        }
    }
    problems
}

fn difference(left: &Work, right: &Work) -> Option<String> {
    let shared = left
        .iter()
        .filter_map(|(key, value)| Some((key, value, right.get(key)?)));
    let mut shared = shared.peekable();
    if shared.peek().is_none() {
        return Some("have no evidence in common".into());
    }
    let (key, left, right) = shared.find(|(_, left, right)| left != right)?;
    let only = |these: &Value, those: &Value| match (these.as_array(), those.as_array()) {
        (Some(these), Some(those)) => Value::from_iter(
            these
                .iter()
                .filter(|item| !those.contains(item))
                .take(5)
                .cloned(),
        ),
        _ => these.clone(),
    };
    Some(format!(
        "differ in {key}: {} against {}",
        only(left, right),
        only(right, left)
    ))
}

/// A line per side. The ratios are its time and its memory over those of the first side.
pub(super) fn table(outcomes: &[Outcome], basis: Basis, file_size: Option<u64>) -> String {
    let reference = outcomes[0]
        .samples
        .as_ref()
        .ok()
        .map(|samples| (cost(samples, basis), peak_bytes(samples)));
    let mut table = line(
        "",
        ["median", "spread", "ratio", "peak memory", "ratio", "work"].map(String::from),
    );
    for Outcome { name, samples, .. } in outcomes {
        table += &match samples {
            Ok(samples) => line(name, cells(samples, basis, file_size, reference)),
            Err(error) => format!("  {name:<16} cannot run: {error:#}\n"),
        };
    }
    table
}

fn line(name: &str, [median, spread, slower, memory, larger, work]: [String; 6]) -> String {
    format!("  {name:<16} {median:>9} {spread:>18} {slower:>7} {memory:>22} {larger:>7}  {work}\n")
}

fn cells(
    samples: &[Sample],
    basis: Basis,
    file_size: Option<u64>,
    reference: Option<(f64, f64)>,
) -> [String; 6] {
    let times = sorted_times(samples);
    let peak = peak_bytes(samples);
    let mut memory = format!("{:.0} MB", peak / 1e6);
    if let Some(size) = file_size {
        memory += &format!(" ({:.2} x file)", peak / size as f64);
    }
    let cost = cost(samples, basis);
    let mut work: Vec<String> = samples[0].work.iter().map(summarize).collect();
    if let Basis::Per(_) = basis {
        work.push(format!("{:.3} ms each", cost * 1e3));
    }
    [
        format!("{:.3} s", median(&times)),
        format!("{:.3} - {:.3}", times[0], times[times.len() - 1]),
        reference.map_or("-".into(), |(first, _)| format!("{:.2}", cost / first)),
        memory,
        reference.map_or("-".into(), |(_, first)| format!("{:.2}", peak / first)),
        work.join(", "),
    ]
}

fn peak_bytes(samples: &[Sample]) -> f64 {
    let peaks = samples.iter().map(|sample| sample.peak_bytes);
    peaks.max().unwrap_or(0) as f64
}

fn summarize((key, value): (&&str, &Value)) -> String {
    match value.as_array() {
        Some(items) => format!("{} {key}", items.len()),
        None => format!("{value} {key}"),
    }
}

/// The seconds that a ratio compares.
fn cost(samples: &[Sample], basis: Basis) -> f64 {
    let amount = match basis {
        Basis::SameWork => Some(1.0),
        Basis::Per(key) => samples[0].work.get(key).and_then(Value::as_f64),
    };
    median(&sorted_times(samples)) / amount.unwrap_or(f64::NAN)
}

fn sorted_times(samples: &[Sample]) -> Vec<f64> {
    let mut times: Vec<f64> = samples.iter().map(|sample| sample.seconds).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn median(sorted: &[f64]) -> f64 {
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}

#[cfg(test)]
mod tests {
    use anyhow::anyhow;
    use serde_json::json;

    use super::*;

    fn ran(name: &'static str, times: &[f64], key: &'static str, value: Value) -> Outcome {
        let sample = |&seconds| Sample {
            seconds,
            peak_bytes: 30_000_000,
            work: Work::from([(key, value.clone())]),
        };
        Outcome {
            name,
            is_peer: false,
            samples: Ok(times.iter().map(sample).collect()),
        }
    }

    fn failed(name: &'static str, is_peer: bool) -> Outcome {
        Outcome {
            name,
            is_peer,
            samples: Err(anyhow!("not installed")),
        }
    }

    fn words(table: &str) -> Vec<String> {
        let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        table.lines().skip(1).map(squeeze).collect()
    }

    #[test]
    fn the_table_has_median_spread_memory_and_ratio() {
        let outcomes = [
            ran("a", &[9.0, 1.0, 2.0], "instances", json!(7)),
            ran("b", &[4.0, 8.0], "instances", json!(7)),
            failed("c", true),
        ];
        assert_eq!(
            words(&table(&outcomes, Basis::SameWork, Some(20_000_000))),
            [
                "a 2.000 s 1.000 - 9.000 1.00 30 MB (1.50 x file) 1.00 7 instances",
                "b 6.000 s 4.000 - 8.000 3.00 30 MB (1.50 x file) 1.00 7 instances",
                "c cannot run: not installed",
            ]
        );
        assert!(problems(&outcomes, Basis::SameWork).is_empty());
    }

    #[test]
    fn different_amounts_are_compared_per_unit() {
        let outcomes = [
            ran("a", &[1.0], "entities", json!(10)),
            ran("b", &[5.0], "entities", json!(100)),
        ];
        let lines = words(&table(&outcomes, Basis::Per("entities"), None));
        assert!(
            lines[1].ends_with("0.50 30 MB 1.00 100 entities, 50.000 ms each"),
            "{lines:?}"
        );
        assert!(problems(&outcomes, Basis::Per("entities")).is_empty());
    }

    #[test]
    fn other_work_or_a_failure_of_ours_spoils_the_row() {
        let outcomes = [
            ran("a", &[1.0], "violations", json!(["x", "y"])),
            ran("b", &[1.0], "violations", json!(["x", "z"])),
            ran("c", &[1.0], "instances", json!(2)),
            failed("d", false),
        ];
        assert_eq!(
            problems(&outcomes, Basis::SameWork),
            [
                r#"a and b differ in violations: ["y"] against ["z"]"#,
                "a and c have no evidence in common",
                "d cannot run",
            ]
        );
    }
}
