//! Cells of comma-separated values.

use sdai_runtime::ValueRef;
use sdai_runtime::tools::csv_text;

/// A number stays a number. All else is text, with `; ` between the members of a list.
pub(crate) fn value(value: ValueRef<'_>) -> String {
    match value.untyped() {
        number @ (ValueRef::Integer(_) | ValueRef::Real(_)) => number.to_string(),
        other => text(&words(other)),
    }
}

fn words(value: ValueRef<'_>) -> String {
    match value.untyped() {
        ValueRef::Unset => String::new(),
        ValueRef::String(text) | ValueRef::Enumeration(text) => text.to_owned(),
        ValueRef::Logical(logical) => logical.to_string(),
        ValueRef::Aggregate(members) => members.iter().map(words).collect::<Vec<_>>().join("; "),
        other => other.to_string(),
    }
}

/// Text stays text, even if a spreadsheet would run it as a formula. No text is an empty cell.
pub(crate) fn text(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        csv_text(text)
    }
}
