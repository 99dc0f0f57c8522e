//! The parser's error type, and its wording.

use nom::error::{ErrorKind, ParseError};

use super::input::Input;
use super::token::Kind;
use crate::diagnostic::Code;
use crate::limits::{MAX_DECLARED_TOGETHER, MAX_EXPRESSION_DEPTH, MAX_NESTING};
use crate::{Diagnostic, Source, Span};

/// Cheap to make, since every alternative that is not taken makes one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) offset: u32,
    /// The end of the token before.
    pub(super) after: u32,
    pub(super) problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Problem {
    ExpectedToken(Kind),
    Expected(&'static str),
    /// The token is of the right kind, but its text is not.
    Malformed(&'static str),
    NestedTooDeep,
    ExpressionTooDeep,
    TooManyNames,
}

impl ParseError<Input<'_>> for Fault {
    fn from_error_kind(input: Input<'_>, _: ErrorKind) -> Self {
        input.fault(Problem::Expected("something else"))
    }

    fn append(_: Input<'_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl Fault {
    pub(super) fn of(error: nom::Err<Fault>, input: Input<'_>) -> Self {
        match error {
            nom::Err::Error(fault) | nom::Err::Failure(fault) => fault,
            nom::Err::Incomplete(_) => input.fault(Problem::Expected("more text")),
        }
    }

    /// `input` is any place in `source`.
    pub(super) fn diagnostic(self, source: &Source, input: Input<'_>) -> Diagnostic {
        let found = input.resume(self);
        let place = source.excerpt(found.span());
        let expected = match self.problem {
            Problem::ExpectedToken(kind) => kind.describe(),
            Problem::Expected(what) => what.to_owned(),
            Problem::Malformed(message) => return Diagnostic::error(Code::Syntax, place, message),
            Problem::NestedTooDeep => {
                let message =
                    format!("the nesting here is deeper than the limit of {MAX_NESTING} levels");
                return Diagnostic::error(Code::Limit, place, message);
            }
            Problem::TooManyNames => {
                let message = format!(
                    "more than the limit of {MAX_DECLARED_TOGETHER} names are declared together here"
                );
                return Diagnostic::error(Code::Limit, place, message);
            }
            Problem::ExpressionTooDeep => {
                let message = format!(
                    "this expression is deeper than the limit of {MAX_EXPRESSION_DEPTH} levels"
                );
                return Diagnostic::error(Code::Limit, place, message).with_help(
                    "each operator of a chain is a level; parentheses can divide a long chain"
                        .to_owned(),
                );
            }
        };
        let message = format!("expected {expected}, found {}", describe(found));
        let diagnostic =
            Diagnostic::error(Code::Syntax, place, message).with_help(advice(found, source));
        // What is missing at the end of a line is only noticed on a later one.
        let line = |offset: u32| source.line_at(offset as usize).0;
        if matches!(self.problem, Problem::ExpectedToken(kind) if !kind.is_word())
            && line(self.after) < line(self.offset)
        {
            let gap = Span {
                start: self.after,
                end: self.after,
                ..found.span()
            };
            return diagnostic.with_related(
                source.excerpt(gap),
                format!("{expected} may be missing here"),
            );
        }
        diagnostic
    }
}

fn describe(found: Input<'_>) -> String {
    match found.kind() {
        Kind::Name => format!("`{}`", found.text()),
        Kind::Stray => {
            let stray = found.text().chars().next().unwrap_or_default();
            format!(
                "the character `{}` (U+{:04X})",
                stray.escape_debug(),
                u32::from(stray)
            )
        }
        kind => kind.describe(),
    }
}

fn advice(found: Input<'_>, source: &Source) -> Option<String> {
    let is_first = || {
        source.text()[..found.span().range().start]
            .trim()
            .is_empty()
    };
    let advice = match (found.kind(), found.text()) {
        (Kind::UnclosedRemark, _) => "remarks nest: each `(*` needs its own `*)`",
        (Kind::Stray, "‘" | "’" | "“" | "”" | "`") => {
            "a string stands between plain apostrophes"
        }
        (Kind::Name, "ISO") if is_first() => {
            "this is an exchange file (ISO 10303-21), not a schema"
        }
        (Kind::Less, _) if is_first() => "this is XML or HTML, not a schema",
        _ => return None,
    };
    Some(advice.to_owned())
}
