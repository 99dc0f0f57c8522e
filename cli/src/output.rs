//! Results go to standard output, and messages to standard error. Colour is for terminals only.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};
use sdai_runtime::{Diagnostic, Model, Severity};
use serde_json::{Value, json};

use crate::outcome::Outcome;
use crate::passwords;

pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();

/// Standard output, which drops styles unless it is a terminal that wants them.
pub(crate) type Out = BufWriter<anstream::Stdout>;

pub(crate) fn stdout() -> Out {
    BufWriter::new(anstream::stdout())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub(crate) fn say(message: impl Display) {
    let message = passwords::hide_in(message.to_string());
    let _ = writeln!(anstream::stderr(), "{message}");
}

pub(crate) fn say_note(message: impl Display) {
    say(format_args!("{STRONG}note{STRONG:#}: {}", Inert(message)));
}

pub(crate) fn say_warning(message: impl Display) {
    say(format_args!(
        "{DOUBTFUL}warning{DOUBTFUL:#}: {}",
        Inert(message)
    ));
}

pub(crate) fn say_diagnostics(diagnostics: &[Diagnostic]) {
    diagnostics
        .iter()
        .for_each(|diagnostic| say(diagnostic_text(diagnostic)));
}

/// Tells what reading had to leave out, and counts all else that it found, since an answer depends
/// on both.
pub(crate) fn say_what_reading_found(model: &Model) -> Outcome {
    // A note has told of a missing schema already.
    let found = model
        .diagnostics()
        .iter()
        .filter(|found| found.code() != "no-schema");
    let (losses, others): (Vec<_>, Vec<_>) = found.cloned().partition(Diagnostic::is_loss);
    say_diagnostics(&losses);
    let is_error = |found: &&Diagnostic| found.severity() == Severity::Error;
    if let Some(first) = others.iter().find(is_error).or(others.first()) {
        say(diagnostic_text(first));
    }
    if others.len() > 1 {
        let errors = others.iter().filter(is_error).count();
        say_note(format_args!(
            "reading {} found {} and {}; `sdai info` shows them all",
            others[0].file(),
            counted(errors, "error", "errors"),
            counted(others.len() - errors, "warning", "warnings")
        ));
    }
    Outcome::faults_if(!losses.is_empty())
}

pub(crate) fn say_error(message: &impl Display) {
    let message = message.to_string();
    // A schema's faults come rendered as a compiler's.
    match message.strip_prefix("error") {
        Some(rest) if rest.starts_with('[') => {
            say(format_args!("{BAD}error{BAD:#}{}", Inert(rest)))
        }
        _ => say(format_args!("{BAD}error{BAD:#}: {}", Inert(message))),
    }
}

/// Text from a file, with the control characters that a terminal would act on spelled out.
pub(crate) struct Inert<T>(pub(crate) T);

impl<T: Display> Display for Inert<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .to_string()
            .chars()
            .try_for_each(|character| match character {
                '\n' | '\t' => character.fmt(formatter),
                _ if character.is_control() => character.escape_unicode().fmt(formatter),
                _ => character.fmt(formatter),
            })
    }
}

/// A diagnostic on one line.
pub(crate) fn diagnostic_text(diagnostic: &Diagnostic) -> String {
    let (style, severity) = (
        severity_style(diagnostic.severity()),
        severity_name(diagnostic.severity()),
    );
    let (file, line, column) = (
        Inert(diagnostic.file()),
        diagnostic.line(),
        diagnostic.column(),
    );
    let (code, message) = (diagnostic.code(), Inert(diagnostic.message()));
    format!(
        "{style}{severity}[{code}]{style:#}: {message} {FAINT}({file}:{line}:{column}){FAINT:#}"
    )
}

/// A diagnostic about EXPRESS text, as a compiler would show it.
pub(crate) fn express_diagnostic_text(diagnostic: &express_parser::Diagnostic) -> String {
    let (text, style) = (
        Inert(diagnostic).to_string(),
        severity_style(diagnostic.severity()),
    );
    let (head, rest) = text.split_at(text.find(':').unwrap_or(0));
    format!("{style}{head}{style:#}{}", rest.trim_end())
}

/// The `"diagnostics"` of any JSON output.
pub fn diagnostics_json(diagnostics: &[Diagnostic]) -> Value {
    let one = |diagnostic: &Diagnostic| {
        json!({
            "severity": severity_name(diagnostic.severity()),
            "code": diagnostic.code(),
            "message": diagnostic.message(),
            "file": diagnostic.file(),
            "line": diagnostic.line(),
            "column": diagnostic.column(),
        })
    };
    diagnostics.iter().map(one).collect()
}

pub(crate) fn severity_name(severity: Severity) -> &'static str {
    if severity == Severity::Error {
        "error"
    } else {
        "warning"
    }
}

pub(crate) fn severity_style(severity: Severity) -> Style {
    if severity == Severity::Error {
        BAD
    } else {
        DOUBTFUL
    }
}

/// One JSON value on one line.
pub(crate) fn write_json(out: &mut Out, value: &Value) -> io::Result<()> {
    // JSON may hold DEL and the C1 controls as they are, but removing styles would remove those too.
    let text = value.to_string();
    for piece in text.split_inclusive(char::is_control) {
        match piece
            .char_indices()
            .next_back()
            .filter(|(_, last)| last.is_control())
        {
            Some((at, last)) => write!(out, "{}\\u{:04x}", &piece[..at], u32::from(last))?,
            None => out.write_all(piece.as_bytes())?,
        }
    }
    writeln!(out)
}

/// `1 rule`, `2 rules`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
