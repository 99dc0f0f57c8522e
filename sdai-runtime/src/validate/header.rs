//! The header section against the header schema of ISO 10303-21, clause 8.

use super::{Finding, FindingKind, Report};
use crate::part21::Header;

/// The entries that a header has exactly once.
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

pub(super) fn check_header(header: &Header) -> Report {
    let mut report = header.to_model().map_or_else(
        |error| Report::unchecked(FindingKind::Header, &error),
        |entries| entries.validate(),
    );
    // The entries are instances only in that model, and have no names in the file.
    for finding in report.findings.iter_mut().chain(&mut report.not_evaluated) {
        finding.kind = FindingKind::Header;
        finding.instances.clear();
        finding.names.clear();
    }
    for keyword in REQUIRED {
        let count = header
            .entries()
            .iter()
            .filter(|entry| entry.keyword == keyword)
            .count();
        if count != 1 {
            let message = format!("the header must have one {keyword}, found {count}");
            report
                .findings
                .push(Finding::new(FindingKind::Header, message));
        }
    }
    report
}
