//! A plain sentence for each fault that exporters often make.

use super::Finding;
use crate::schema::rows;

const ADVICE: &str = include_str!("../../data/advice.tsv");

impl Finding {
    /// For a fault that exporters often make: what is wrong in plain words, and whether it matters.
    pub fn advice(&self) -> Option<&str> {
        let is_about = |subject: &str| match (&self.rule, subject.split_once('.')) {
            (Some(rule), _) => rule.eq_ignore_ascii_case(subject),
            (None, Some((entity, attribute))) => {
                let mut leaves = self.entity().unwrap_or_default().split('+');
                (self.attribute()).is_some_and(|own| own.eq_ignore_ascii_case(attribute))
                    && leaves.any(|leaf| leaf.eq_ignore_ascii_case(entity))
            }
            (None, None) => false,
        };
        // A report can have many findings, so only the lines with the right subject are split.
        let lines = (ADVICE.lines()).filter(|line| line.split('\t').next().is_some_and(is_about));
        let [.., advice] =
            (lines.flat_map(rows)).find(|[_, words, _]| self.message.contains(words))?;
        Some(advice)
    }
}
