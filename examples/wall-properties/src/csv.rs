//! Cells of comma-separated values.

use sdai_runtime::Value;
use sdai_runtime::tools::csv_text;

/// One number stays a number. All else is text, with `; ` between the values.
pub(crate) fn values(values: &[Value]) -> String {
    match values {
        [Value::Integer(_) | Value::Real(_)] => words(values),
        _ => text(&words(values)),
    }
}

fn words(values: &[Value]) -> String {
    let words = values.iter().map(|value| match value {
        Value::Integer(integer) => integer.to_string(),
        Value::Real(real) => real.to_string(),
        Value::Logical(logical) => logical.to_string(),
        Value::Binary(bits) => bits.to_string(),
        Value::String(text) | Value::Enumeration(text) => text.clone(),
        Value::Aggregate(members) => words(members),
        _ => String::new(),
    });
    words.collect::<Vec<_>>().join("; ")
}

/// Text stays text, even if a spreadsheet would run it as a formula. No text is an empty cell.
pub(crate) fn text(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        csv_text(text)
    }
}
