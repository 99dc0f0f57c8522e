//! Which remarks belong to which declaration (ISO 10303-11, 7.1.6).

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use crate::syntax::lexer::{blank_length, remark_length, token_at};
use crate::{Source, Span};

/// The remarks of one source, found on first use.
#[derive(Debug)]
pub(crate) struct Remarks {
    source: Source,
    index: OnceLock<Index>,
}

#[derive(Debug, Default)]
struct Index {
    /// Each remark with its delimiters, in text order.
    all: Vec<Range<usize>>,
    /// By remark tag, in lower case.
    tagged: HashMap<String, Vec<Range<usize>>>,
}

impl Index {
    fn of(text: &str) -> Self {
        let (mut index, mut at) = (Self::default(), 0);
        while at < text.len() {
            at += blank_length(&text.as_bytes()[at..]);
            let Some(length @ 1..) = remark_length(&text.as_bytes()[at..]) else {
                at = token_at(text.as_bytes(), at).end as usize;
                continue;
            };
            let remark = at..at + length;
            if let (Some(tag), _) = tag_and_text(&text[remark.clone()]) {
                index
                    .tagged
                    .entry(tag.to_ascii_lowercase())
                    .or_default()
                    .push(remark.clone());
            }
            index.all.push(remark);
            at += length;
        }
        index
    }
}

pub(crate) fn tag_and_text(remark: &str) -> (Option<&str>, &str) {
    let inside = remark
        .strip_prefix("--")
        .unwrap_or_else(|| &remark[2..remark.len() - 2]);
    let is_tag = |tag: &str| {
        tag.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
    };
    match inside
        .strip_prefix('"')
        .and_then(|rest| rest.split_once('"'))
    {
        Some((tag, text)) if is_tag(tag) => (Some(tag), text.trim()),
        _ => (None, inside.trim()),
    }
}

impl Remarks {
    pub(crate) fn new(source: Source) -> Self {
        Self {
            source,
            index: OnceLock::new(),
        }
    }

    /// A span with all that follows it up to the next semicolon that is in no remark.
    pub(crate) fn through_semicolon(&self, span: Span) -> Span {
        let (text, mut at) = (self.source.text().as_bytes(), span.range().end);
        while at < text.len() && text[at] != b';' {
            at += remark_length(&text[at..]).unwrap_or(0).max(1);
        }
        let end = text.len().min(at + 1) as u32;
        Span { end, ..span }
    }

    /// The remarks without a tag between a span and the next token.
    pub(crate) fn after(&self, span: Span) -> Vec<&str> {
        let (text, mut at) = (self.source.text(), span.range().end);
        let mut remarks = Vec::new();
        loop {
            at += blank_length(&text.as_bytes()[at..]);
            let Some(length @ 1..) = remark_length(&text.as_bytes()[at..]) else {
                return remarks;
            };
            if let (None, remark) = tag_and_text(&text[at..at + length]) {
                remarks.extend(Some(remark).filter(|it| it.contains(char::is_alphanumeric)));
            }
            at += length;
        }
    }

    /// The remarks on what stands at `span`. Its `path` is its name after those of its scopes.
    pub(crate) fn about(&self, span: Span, path: &[&str]) -> Vec<&str> {
        let text = self.source.text();
        let index = self.index.get_or_init(|| Index::of(text));
        let name = path.last().copied().unwrap_or_default();
        let tags = [path.join("."), path[1..].join(".")].map(|tag| tag.to_ascii_lowercase());
        let read = |remark: &Range<usize>| tag_and_text(&text[remark.clone()]);
        let nearby = above(text, &index.all, span)
            .iter()
            .chain(beside(text, &index.all, span))
            .map(read);
        // An attribute's bare name is a tag only within its entity.
        let nearby = nearby.filter(|(tag, _)| {
            tag.is_none_or(|tag| path.len() > 2 && tag.eq_ignore_ascii_case(name))
        });
        let tagged = tags
            .iter()
            .filter_map(|tag| index.tagged.get(tag))
            .flatten()
            .map(read);
        // Rules of dashes, and the name after an END keyword, say nothing.
        let says_something =
            |text: &&str| text.contains(char::is_alphanumeric) && !text.eq_ignore_ascii_case(name);
        nearby
            .chain(tagged)
            .map(|(_, text)| text)
            .filter(says_something)
            .collect()
    }
}

/// The remarks on lines of their own that lead up to a span, with no empty line between.
fn above<'a>(text: &str, remarks: &'a [Range<usize>], span: Span) -> &'a [Range<usize>] {
    let last = remarks.partition_point(|remark| remark.end <= span.range().start);
    let (mut first, mut next) = (last, span.range().start);
    let indented = |end: usize| text[..end].trim_end_matches([' ', '\t']);
    while let Some(remark) = remarks[..first].last() {
        let before = indented(next);
        let is_adjacent = before
            .strip_suffix('\n')
            .unwrap_or(before)
            .trim_end_matches([' ', '\t'])
            .len()
            <= remark.end;
        if !is_adjacent || indented(remark.start).ends_with(|before| before != '\n') {
            break;
        }
        (first, next) = (first - 1, remark.start);
    }
    &remarks[first..last]
}

/// The remark that follows a span on its last line.
fn beside<'a>(text: &str, remarks: &'a [Range<usize>], span: Span) -> Option<&'a Range<usize>> {
    let end = span.range().end;
    let remark = remarks.get(remarks.partition_point(|remark| remark.start < end))?;
    text[end..remark.start]
        .trim_start_matches([' ', '\t'])
        .is_empty()
        .then_some(remark)
}
