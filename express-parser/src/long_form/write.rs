//! Applies the drafts, and joins their texts into one schema. The printer lays it out afterwards.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Piece};
use super::names::Names;
use super::outline::{Outline, Part, tagged_item};
use crate::syntax::lexer::remarks_at;
use crate::syntax::tree::Definition;
use crate::{Item, Schema, Span, token_ranges};

/// The constants come first, as the grammar asks. The other declarations keep their order, under the
/// name and the remarks of the schema that they come from.
pub(super) fn schema(
    schema: &Schema,
    outline: &Outline<'_>,
    drafts: &[Draft],
    names: &mut Names,
) -> String {
    let drafts: FxHashMap<_, _> = drafts.iter().map(|draft| (draft.item, draft)).collect();
    let mut writer = Writer {
        schema,
        names,
        home: 0,
        new_names: Vec::new(),
        edits: BTreeMap::new(),
    };
    let mut followers = writer.followers(outline);
    let (mut head, mut constants, mut others) = (String::new(), String::new(), String::new());
    for part in &outline.parts {
        writer.home = part.index;
        let (mut own, constants_before) = (String::new(), constants.len());
        for (syntax, &extent) in part.syntax.declarations.iter().zip(&part.extents) {
            let Some(draft) = outline
                .items
                .get(&syntax.name)
                .and_then(|item| drafts.get(item))
            else {
                continue;
            };
            let text = if matches!(draft.item, Item::Constant(_)) {
                &mut constants
            } else {
                &mut own
            };
            *text += &writer.declaration(draft, extent, followers.remove(&draft.item));
        }
        let (is_governing, title) = (part.index == schema.0.index, title(schema, part));
        let remarks = writer.remarks(&part.remarks);
        if is_governing {
            head = format!("-- The long form of {title}.\n\n{remarks}");
        }
        if outline.parts.len() > 1
            && (!own.is_empty() || !is_governing && constants.len() > constants_before)
        {
            others += &format!(
                "-- From {title}.\n\n{}",
                if is_governing { "" } else { &remarks }
            );
        }
        others += &own;
    }
    if !constants.is_empty() {
        constants = format!("CONSTANT\n{constants}END_CONSTANT;\n\n");
    }
    format!(
        "{head}SCHEMA {};\n\n{constants}{others}END_SCHEMA;\n",
        writer.names.schema
    )
}

/// A schema's name and version, on one line.
fn title(schema: &Schema, part: &Part) -> String {
    let name = schema.text(part.syntax.name);
    match &part.syntax.version {
        Some(version) => format!("{name} '{}'", version.replace(char::is_control, " ")),
        None => name.to_owned(),
    }
}

/// The remarks in a text that starts and ends outside of any token.
fn remarks_in(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let gaps = std::iter::once(0).chain(token_ranges(text).map(|token| token.end));
    gaps.flat_map(|at| remarks_at(text.as_bytes(), at))
}

/// Whether two texts differ at most in remarks, spacing and case.
fn say_the_same(left: &str, right: &str) -> bool {
    fn tokens(text: &str) -> impl Iterator<Item = String> {
        token_ranges(text).map(|token| text[token].to_ascii_lowercase())
    }
    tokens(left).eq(tokens(right))
}

struct Writer<'a> {
    schema: &'a Schema,
    names: &'a mut Names,
    /// The schema whose text is being copied.
    home: usize,
    /// Those of the current draft.
    new_names: Vec<String>,
    edits: BTreeMap<Span, Vec<Piece>>,
}

impl Writer<'_> {
    /// The remarks that move to a declaration: those that are tagged with its name, and those of
    /// its SUBTYPE_CONSTRAINTs.
    fn followers(&mut self, outline: &Outline<'_>) -> FxHashMap<Item, String> {
        let mut followers = FxHashMap::<_, String>::default();
        let scopes = &self.schema.0.set.scopes;
        for part in &outline.parts {
            self.home = part.index;
            let mut remarks = part.tagged.clone();
            for (syntax, &extent) in part.syntax.declarations.iter().zip(&part.extents) {
                if let Definition::Constraint(constraint) = &syntax.definition
                    && let Some(name) = constraint.entity
                    && let Some(entity) = scopes.all[part.index]
                        .names
                        .get(scopes.str(name))
                        .and_then(|found| found.item)
                {
                    remarks.push((entity, extent));
                }
            }
            for (item, span) in remarks {
                *followers.entry(item).or_default() += &self.remarks(&[span]);
            }
        }
        followers
    }

    /// The remarks in some spans, each on its own lines, and then a blank line.
    fn remarks(&self, spans: &[Span]) -> String {
        let mut written = String::new();
        for &span in spans {
            let text = self.schema.text(span);
            for remark in remarks_in(text) {
                written += &self.retagged(&text[remark]);
                written.push('\n');
            }
        }
        if !written.is_empty() {
            written.push('\n');
        }
        written
    }

    /// A text whose remarks have the names of the long form in their tags.
    fn retagged(&self, text: &str) -> String {
        let (mut written, mut copied) = (String::new(), 0);
        for remark in remarks_in(text) {
            if let Some((item, tag)) = tagged_item(self.schema, self.home, &text[remark.clone()])
                && let Some(name) = self.names.get(item)
            {
                let tag = remark.start + tag.start..remark.start + tag.end;
                written += &text[copied..tag.start];
                if text[tag.clone()].contains('.') {
                    written += &format!("{}.", self.names.schema);
                }
                written += name;
                copied = tag.end;
            }
        }
        written + &text[copied..]
    }

    fn declaration(&mut self, draft: &Draft, extent: Span, followers: Option<String>) -> String {
        self.new_names = draft
            .new_names
            .iter()
            .map(|wanted| self.names.add(wanted.clone()))
            .collect();
        self.edits = draft.edits.iter().cloned().collect();
        for string in &draft.strings {
            let edits = string.edits(self.schema, self.names).into_iter();
            self.edits
                .extend(edits.map(|(span, text)| (span, vec![text.into()])));
        }
        for &(span, ty) in &draft.bare_items {
            let item = self.schema.text(span);
            if self.names.needs_its_type(item) {
                self.edits.insert(
                    span,
                    vec![Piece::Name(ty.into()), format!(".{item}").into()],
                );
            }
        }
        for &span in &draft.bare_schema_names {
            let name = self.schema.text(span);
            if !name
                .to_ascii_uppercase()
                .contains(&format!("'{}'", self.names.schema.to_ascii_uppercase()))
            {
                let message =
                    format!("{name} is left as it is; change it if a type's name is made from it");
                self.names.warnings.push((span, message));
            }
        }
        let (text, additions) = (self.edited(extent), self.pieces(&draft.additions));
        let gap = if followers.is_some() { "\n\n" } else { "\n" };
        format!(
            "{}{gap}{}{additions}\n",
            self.retagged(&text),
            followers.unwrap_or_default()
        )
    }

    fn edited(&self, span: Span) -> String {
        let (mut written, mut copied) = (String::new(), span.start);
        let text = |start, end| self.schema.text(Span { start, end, ..span });
        let from = Span {
            end: span.start,
            ..span
        };
        let inside = self
            .edits
            .range(from..)
            .take_while(|(edit, _)| edit.start < span.end);
        for (edit, pieces) in inside {
            written += text(copied, edit.start);
            let (old, new) = (self.schema.text(*edit), self.pieces(pieces));
            if say_the_same(old, &new) {
                written += old;
            } else {
                written += &new;
                // The remarks in what is replaced follow it.
                for remark in remarks_in(old) {
                    written += &format!("\n{}\n", &old[remark]);
                }
            }
            copied = edit.end;
        }
        written + text(copied, span.end)
    }

    fn pieces(&self, pieces: &[Piece]) -> String {
        let name = |item| {
            self.names
                .get(item)
                .unwrap_or_else(|| self.schema.name_of(item))
        };
        let mut written = String::new();
        for piece in pieces {
            match piece {
                Piece::Text(text) => written += text,
                Piece::Name(item) => written += name(*item),
                Piece::TypeString(item) => {
                    written +=
                        &format!("'{}.{}'", self.names.schema, name(*item)).to_ascii_uppercase();
                }
                Piece::NewName(index) => written += &self.new_names[*index],
                Piece::Copy(span) => written += &self.edited(*span),
            }
        }
        written
    }
}
