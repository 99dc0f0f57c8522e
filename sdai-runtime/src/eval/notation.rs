//! Values and source text for messages.

use std::sync::Arc;

use super::datum::Datum;
use super::machine::Machine;
use crate::Evidence;

/// About how many characters a message shows of a value or an expression.
const EXCERPT: usize = 200;

/// The levels of nested values that a message shows.
const LEVELS: usize = 4;

/// How an instance inside another value is shown.
#[derive(Clone, Copy)]
enum Instances {
    /// `#12`.
    Named,
    /// `#12 wheel`.
    WithEntity,
}

/// EXPRESS source without its line breaks and tail remarks.
pub(crate) fn one_line(source: &str) -> String {
    let mut result = String::with_capacity(source.len());
    let mut characters = source.chars().peekable();
    let mut is_in_string = false;
    while let Some(character) = characters.next() {
        is_in_string ^= character == '\'';
        let starts_remark = !is_in_string && character == '-' && characters.peek() == Some(&'-');
        if starts_remark {
            characters.find(|&next| next == '\n');
        }
        if !(starts_remark || character.is_control() || (character == ' ' && !is_in_string)) {
            result.push(character);
        } else if !result.ends_with(' ') {
            result.push(' ');
        }
    }
    result.trim().to_owned()
}

pub(super) fn abridged(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(EXCERPT) {
        text.replace_range(end.., "...");
    }
    text
}

impl<'m> Machine<'m> {
    /// A value much as EXPRESS writes it. An instance on its own has its entity too.
    pub(crate) fn notation(&self, value: &Datum<'m>) -> String {
        match value {
            Datum::Instance(entry) => self.population.instance(*entry).label(),
            _ => self.nested_notation(value, LEVELS, Instances::Named),
        }
    }

    /// A part of a rule with its value. `expression` is its `source` on one line.
    pub(crate) fn evidence(
        &self,
        expression: &str,
        source: Arc<str>,
        value: &Datum<'m>,
    ) -> Evidence {
        Evidence {
            expression: expression.to_owned(),
            value: self.notation(value),
            source,
            value_with_entities: self.nested_notation(value, LEVELS, Instances::WithEntity),
        }
    }

    fn nested_notation(&self, value: &Datum<'m>, levels: usize, instances: Instances) -> String {
        match value {
            Datum::Indeterminate => "?".into(),
            Datum::Integer(value, _) => value.to_string(),
            Datum::Real(value, _) => format!("{value:?}"),
            Datum::Logical(value, _) => value.to_string(),
            Datum::Item(name, _) => name.to_ascii_uppercase(),
            Datum::Instance(entry) => match instances {
                Instances::Named => format!("#{}", self.population.instance(*entry).name()),
                Instances::WithEntity => self.population.instance(*entry).label(),
            },
            Datum::Text(..) | Datum::MadeText(..) => {
                let start: String = value
                    .as_text()
                    .unwrap_or_default()
                    .chars()
                    .take(EXCERPT + 1)
                    .collect();
                format!(
                    "'{}'",
                    abridged(start)
                        .replace('\'', "''")
                        .replace(char::is_control, " ")
                )
            }
            Datum::Binary(bits, _) => {
                let digits = bits
                    .iter()
                    .take(EXCERPT + 1)
                    .map(|&bit| if bit { '1' } else { '0' });
                format!("%{}", abridged(digits.collect()))
            }
            Datum::Built(built) => format!(
                "{}({})",
                built.layout.name,
                self.listed(
                    self.constructed.values(built).iter().cloned(),
                    levels,
                    instances
                )
            ),
            Datum::Aggregate(members, _) => {
                format!("[{}]", self.listed(members.iter(), levels, instances))
            }
        }
    }

    fn listed(
        &self,
        values: impl ExactSizeIterator<Item = Datum<'m>>,
        levels: usize,
        instances: Instances,
    ) -> String {
        let (total, mut texts, mut length) = (values.len(), Vec::new(), 0);
        for value in values {
            if levels == 0 || length > EXCERPT / 2 {
                texts.push(format!("... {total} in all"));
                break;
            }
            let text = self.nested_notation(&value, levels - 1, instances);
            length += text.len() + 2;
            texts.push(text);
        }
        texts.join(", ")
    }
}
