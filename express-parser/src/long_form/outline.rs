//! The syntax of the schemas that one schema builds on, and which declaration each remark goes with.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::renamings::Renamings;
use crate::syntax::lexer::{remarks_at, token_at};
use crate::syntax::token::Kind;
use crate::syntax::{self, tree};
use crate::{Attribute, AttributeId, Item, Schema, Span};

pub(super) struct Outline<'a> {
    /// In the order of the set.
    pub(super) parts: Vec<Part>,
    /// By the span of its declared name.
    pub(super) items: FxHashMap<Span, Item>,
    /// By the original attribute.
    pub(super) redeclarations: FxHashMap<AttributeId, Vec<&'a Attribute>>,
    pub(super) renamings: Renamings<'a>,
}

/// One schema of the short form.
pub(super) struct Part {
    /// Its place in the set.
    pub(super) index: usize,
    pub(super) syntax: tree::Schema,
    /// The remarks on the schema as a whole, such as a copyright notice.
    pub(super) remarks: Vec<Span>,
    /// For each declaration: its span with the remarks before it, and those after it on its line.
    pub(super) extents: Vec<Span>,
    /// The remarks outside of declarations whose tags name one.
    pub(super) tagged: Vec<(Item, Span)>,
}

impl<'a> Outline<'a> {
    pub(super) fn of(schema: &'a Schema) -> Self {
        let set = &schema.0.set;
        let is_reached = set.scopes.reached_from(schema.0.index);
        let (mut parts, mut index) = (Vec::new(), 0);
        for (number, source) in (0..).zip(set.sources()) {
            let mut schemas =
                syntax::schemas(source, number, syntax::Threads::One, &mut Vec::new())
                    .into_iter()
                    .peekable();
            let mut start = 0;
            while let Some(syntax) = schemas.next() {
                let end = match schemas.peek() {
                    Some(_) => end_of_line(source.text(), syntax.span.range().end),
                    None => source.text().len(),
                };
                if is_reached[index] {
                    parts.push(Part::new(schema, index, syntax, start..end));
                }
                (index, start) = (index + 1, end);
            }
        }
        let declarations = &set.declarations;
        let named = |item| (declarations.header(item).origin.name.span, item);
        let mut redeclarations = FxHashMap::<_, Vec<_>>::default();
        for attribute in schema.entities().flat_map(|entity| entity.attributes()) {
            if attribute.redeclares.is_some() {
                redeclarations
                    .entry(attribute.original)
                    .or_default()
                    .push(attribute);
            }
        }
        Self {
            parts,
            items: declarations.items().map(named).collect(),
            redeclarations,
            renamings: Renamings::of(schema),
        }
    }
}

/// The end of the remarks that follow an offset on its line.
fn end_of_line(text: &str, offset: usize) -> usize {
    let mut end = offset;
    for remark in remarks_at(text.as_bytes(), offset) {
        if text[end..remark.start].contains('\n') {
            break;
        }
        end = remark.end;
    }
    end
}

impl Part {
    fn new(schema: &Schema, index: usize, syntax: tree::Schema, range: Range<usize>) -> Self {
        let text = schema.sources()[syntax.span.source as usize].text();
        let spans: Vec<_> = syntax.declarations.iter().map(|own| own.span).collect();
        let mut part = Self {
            index,
            syntax,
            remarks: Vec::new(),
            extents: Vec::new(),
            tagged: Vec::new(),
        };
        let mut start = range.start;
        for span in spans {
            let leading = part.sort_remarks(schema, text, start..span.range().start, true);
            start = end_of_line(text, span.range().end);
            part.extents.push(part.span(leading..start));
        }
        part.sort_remarks(schema, text, start..range.end, false);
        part
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span {
            start: range.start as u32,
            end: range.end as u32,
            ..self.syntax.span
        }
    }

    /// Files the remarks between two declarations. Returns where those of the second one start.
    fn sort_remarks(
        &mut self,
        schema: &Schema,
        text: &str,
        gap: Range<usize>,
        has_next: bool,
    ) -> usize {
        let (mut at, mut is_in_interface, mut leading) = (gap.start, false, gap.end);
        while at < gap.end {
            let next = token_at(text.as_bytes(), at);
            let mut remarks: Vec<_> = remarks_at(text.as_bytes(), at)
                .filter(|own| own.end <= gap.end)
                .collect();
            if has_next && next.start as usize >= gap.end {
                // What stands apart from the first declaration is about the schema.
                let own_lines = if at == gap.start {
                    at
                } else {
                    end_of_line(text, at)
                };
                while let Some(remark) = remarks.pop_if(|remark| {
                    let is_apart = text[remark.end..leading].matches('\n').count() > 1;
                    remark.start >= own_lines
                        && !(is_apart && self.extents.is_empty())
                        && tagged_item(schema, self.index, &text[remark.clone()]).is_none()
                }) {
                    leading = remark.start;
                }
            }
            for remark in remarks {
                match tagged_item(schema, self.index, &text[remark.clone()]) {
                    Some((item, _)) => self.tagged.push((item, self.span(remark))),
                    None if is_in_interface => {}
                    None => self.remarks.push(self.span(remark)),
                }
            }
            // The remarks in an interface and after it on its line go when it goes.
            at = next.end as usize;
            match next.kind {
                Kind::Use | Kind::Reference => is_in_interface = true,
                Kind::Semicolon if is_in_interface => {
                    (at, is_in_interface) = (end_of_line(text, at), false)
                }
                _ => {}
            }
        }
        leading
    }
}

/// The declaration that a remark's tag starts with, and the part of the remark that names it, with
/// any schema in front.
pub(super) fn tagged_item(
    schema: &Schema,
    home: usize,
    remark: &str,
) -> Option<(Item, Range<usize>)> {
    const TAG_START: usize = "--\"".len();
    let scopes = &schema.0.set.scopes;
    let tag = crate::remarks::tag_and_text(remark).0?;
    let find = |index: usize, name| scopes.all[index].names.get(name)?.item;
    let mut parts = tag.split('.');
    let first = parts.next()?;
    let qualified = parts.next().and_then(|name| {
        let mut namesakes = scopes.schemas_by_name.get(first)?.iter();
        let item = namesakes.find_map(|&index| find(index, name))?;
        Some((item, first.len() + 1 + name.len()))
    });
    let (item, length) = qualified.or_else(|| Some((find(home, first)?, first.len())))?;
    Some((item, TAG_START..TAG_START + length))
}
