//! Diagnostics as text.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::Text;

/// How many diagnostics one error shows.
const MOST_SHOWN: usize = 50;

/// A line longer than this is not shown: it is no text that a person wrote.
const LONGEST_LINE: usize = 20_000;

pub(super) fn column(place: &Text) -> usize {
    let start = place.span.range().start;
    let (_, line) = place.source.line_at(start);
    place.source.text()[line.start..start].chars().count() + 1
}

/// The first line of a place, with the place marked.
fn snippet<'a>(
    place: &'a Text,
    kind: AnnotationKind,
    label: Option<&'a str>,
) -> Option<Snippet<'a, Annotation<'a>>> {
    let marked = place.span.range();
    let (number, line) = place.source.line_at(marked.start);
    let within = marked.start - line.start..marked.end.min(line.end) - line.start;
    (!line.is_empty() && line.len() <= LONGEST_LINE).then(|| {
        Snippet::source(&place.source.text()[line])
            .line_start(number)
            .path(place.source.name())
            .annotation(kind.span(within).label(label))
    })
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.severity() {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(self.message()).id(self.code()));
        if let Some(snippet) = snippet(&self.0.place, AnnotationKind::Primary, self.label()) {
            group = group.element(snippet);
        } else if !self.file().is_empty() {
            let origin = annotate_snippets::Origin::path(self.file());
            group = group.element(origin.line(self.line()).char_column(self.column()));
        }
        let related = self.0.related.iter();
        let group =
            group
                .elements(related.filter_map(|(place, label)| {
                    snippet(place, AnnotationKind::Context, Some(label))
                }))
                .elements(self.help().map(|help| Level::HELP.message(help)));
        formatter.write_str(&Renderer::plain().render(&[group]))
    }
}

pub(super) fn all(diagnostics: &[Diagnostic]) -> String {
    let mut parts: Vec<_> = diagnostics
        .iter()
        .take(MOST_SHOWN)
        .map(Diagnostic::to_string)
        .collect();
    if diagnostics.len() > MOST_SHOWN {
        parts.push(format!(
            "and {} more errors",
            diagnostics.len() - MOST_SHOWN
        ));
    }
    parts.join("\n\n")
}
