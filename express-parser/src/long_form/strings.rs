//! Strings that name a schema, such as `'PARTS.BOLT'` for TYPEOF and `'PARTS.BOLT.HEAD'` for USEDIN.

use std::ops::Range;

use super::draft::Drafter;
use super::names::Names;
use crate::body::{BinaryOperator, Expression, ExpressionKind, Literal};
use crate::syntax::token::Kind;
use crate::{Item, Schema, Span};

/// A string, or a sum of strings, that starts with the name of a schema of the set.
pub(super) struct NamingString {
    /// Each literal, with the end of its part of `text`.
    literals: Vec<(Span, usize)>,
    text: String,
    /// The entity or type that it names.
    pub(super) item: Option<Item>,
    /// The name in the long form of the attribute that it names.
    attribute: Option<String>,
}

/// The literals of a string or of a sum of strings, unless it has any other operand.
fn literals<'e>(expression: &'e Expression, found: &mut Vec<(Span, &'e str)>) -> bool {
    match &expression.kind {
        ExpressionKind::Literal(Literal::String(text)) => {
            found.push((expression.span, text));
            true
        }
        ExpressionKind::Binary(BinaryOperator::Add, left, right) => {
            literals(left, found) && literals(right, found)
        }
        _ => false,
    }
}

fn has_lower_case(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_lowercase())
}

/// What a string means in the short form. A schema may test for a type that only the governing
/// schema sees.
fn named_item(schema: &Schema, qualifier: &str, name: &str) -> Option<Item> {
    let is_declared_so = |&item: &Item| {
        schema
            .0
            .declarations
            .header(item)
            .origin
            .name
            .eq_ignore_ascii_case(name)
    };
    let item = schema
        .find_qualified(qualifier, name)
        .or_else(|| schema.find(name).filter(is_declared_so));
    item.filter(|item| matches!(item, Item::Entity(_) | Item::Type(_)))
}

impl Drafter<'_> {
    /// Whether an expression is a constant string. `is_continued` says that more is added to it.
    pub(super) fn string(&mut self, expression: &Expression, is_continued: bool) -> bool {
        let mut found = Vec::new();
        if !literals(expression, &mut found) {
            return false;
        }
        let text: String = found.iter().map(|(_, text)| *text).collect();
        let mut parts = text.splitn(3, '.');
        let (qualifier, name) = (parts.next().unwrap_or_default(), parts.next());
        if !self.schema.set_has_schema(qualifier) {
            return true;
        }
        let item = name.and_then(|name| named_item(self.schema, qualifier, name));
        // TYPEOF answers in upper case. Any other text is data, unless it names a declaration.
        if item.is_none() && has_lower_case(&text) {
            return true;
        }
        if name.is_none() && !is_continued {
            self.draft.bare_schema_names.push(expression.span);
            return true;
        }
        let mut end = 0;
        let literal = |(span, text): (Span, &str)| {
            let token = self.find_token(span.start, |kind| kind != Kind::OpenParen);
            end += text.len();
            (self.span(token.start, token.end), end)
        };
        let literals = found.into_iter().map(literal).collect();
        let attribute = item.and_then(Item::entity).zip(parts.next());
        let attribute =
            attribute.and_then(|(entity, name)| self.schema.find_attribute(entity, name));
        let attribute = attribute
            .and_then(|own| self.outline.renamings.first_name(own))
            .map(String::from);
        self.draft.strings.push(NamingString {
            literals,
            text,
            item,
            attribute,
        });
        true
    }
}

impl NamingString {
    /// The literals that change. A split string stays split at the same places.
    pub(super) fn edits(&self, schema: &Schema, names: &mut Names) -> Vec<(Span, String)> {
        let changes = self.changes(schema, names);
        let (mut edits, mut start) = (Vec::new(), 0);
        for &(span, end) in &self.literals {
            let mut text = String::new();
            for (offset, character) in self.text[start..end].char_indices() {
                match changes
                    .iter()
                    .find(|(range, _)| range.contains(&(start + offset)))
                {
                    Some((range, new)) if range.start == start + offset => text += new,
                    Some(_) => {}
                    None => text.push(character),
                }
            }
            if text != self.text[start..end] {
                edits.push((span, format!("'{}'", text.replace('\'', "''"))));
            }
            start = end;
        }
        edits
    }

    /// The new schema, entity and attribute, each with the range of the text that it replaces.
    fn changes(&self, schema: &Schema, names: &mut Names) -> Vec<(Range<usize>, String)> {
        let parts: Vec<_> = self.text.splitn(3, '.').collect();
        let mut new = vec![names.schema.clone()];
        match (self.item.and_then(|item| names.get(item)), parts.get(1)) {
            (Some(name), _) => {
                new.push(name.to_owned());
                new.extend(self.attribute.clone());
            }
            // It matches nothing, and must not come to match a namesake.
            (None, Some(name)) if names.is_taken(name) => {
                new[0] = format!("not_in_{}", names.schema)
            }
            (None, Some(name)) if !name.is_empty() => {}
            (None, _) => names.check_computed_name(schema, parts[0], self.literals[0].0),
        }
        let (mut changes, mut start) = (Vec::new(), 0);
        for (old, new) in parts.into_iter().zip(new) {
            // Strings compare by case, so one that TYPEOF never gives must stay so.
            let new = match has_lower_case(old) {
                true => new.to_ascii_lowercase(),
                false => new.to_ascii_uppercase(),
            };
            if !new.eq_ignore_ascii_case(old) {
                changes.push((start..start + old.len(), new));
            }
            start += old.len() + 1;
        }
        changes
    }
}
