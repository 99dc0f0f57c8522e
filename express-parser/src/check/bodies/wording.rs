//! Types and expressions as messages show them, and advice on turning one type into another.

use super::{Checker, StaticType};
use crate::body::{BuiltInFunction, Expression, ExpressionKind};
use crate::{AggregateKind, Span};

/// A longer expression is shown as `...`.
const LONGEST_QUOTE: usize = 48;

/// The types of an `Either` that are named.
const MOST_NAMED: usize = 3;

pub(super) fn keyword(kind: AggregateKind) -> &'static str {
    match kind {
        AggregateKind::Array => "ARRAY",
        AggregateKind::List => "LIST",
        AggregateKind::Set => "SET",
        AggregateKind::Bag => "BAG",
        AggregateKind::Aggregate => "AGGREGATE",
    }
}

impl<'a> Checker<'a> {
    pub(super) fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.range()]
    }

    /// The source of an expression, if it is short.
    pub(super) fn quote(&self, expression: &Expression) -> &'a str {
        let mut text = self.text(expression.span);
        // Only an operation can begin and end with parentheses that are no pair.
        if !matches!(expression.kind, ExpressionKind::Binary(..)) {
            let inner = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
            text = inner.map_or(text, str::trim);
        }
        if text.len() > LONGEST_QUOTE || text.contains('\n') {
            "..."
        } else {
            text
        }
    }

    /// A type in the notation of EXPRESS, between backticks.
    pub(super) fn show(&self, ty: &StaticType) -> String {
        format!("`{}`", self.notation(ty))
    }

    /// The label for an expression of this type.
    pub(super) fn this_is(&self, ty: &StaticType) -> String {
        format!("this is {}", self.show(ty))
    }

    fn notation(&self, ty: &StaticType) -> String {
        use StaticType::*;
        let name = match ty {
            Any => "GENERIC",
            Integer => "INTEGER",
            Real => "REAL",
            Number => "NUMBER",
            Boolean => "BOOLEAN",
            Logical => "LOGICAL",
            String(_) | TypeName(_) | RoleName(_) => "STRING",
            Binary(_) => "BINARY",
            AnyEntity => "GENERIC_ENTITY",
            Entity(id) => self.declarations.entities[id.index()].name(),
            Defined(id) | Item(id, _) => self.declarations.types[id.index()].name(),
            Aggregate(collection) => {
                let member = self.notation(&collection.member);
                return format!("{} OF {member}", keyword(collection.kind));
            }
            Either(choices) => {
                let named = choices.iter().take(MOST_NAMED);
                let names: Vec<_> = named.map(|choice| self.notation(choice)).collect();
                let more = if choices.len() > MOST_NAMED {
                    ", ..."
                } else {
                    ""
                };
                return format!("SELECT ({}{more})", names.join(", "));
            }
        };
        name.to_owned()
    }

    /// How to get a value of the wanted type from an expression, if there is a usual way.
    pub(super) fn conversion(
        &self,
        value: &Expression,
        found: &StaticType,
        wanted: &StaticType,
    ) -> Option<String> {
        let text = self.quote(value);
        let is = |kind: fn(&StaticType) -> bool| self.must_be(found, kind);
        let wants = |kind: fn(&StaticType) -> bool| self.must_be(wanted, kind);
        let holds = |aggregate, member| {
            (self.members(aggregate)).is_some_and(|members| self.overlap(&members, member))
        };
        Some(if let Some(item) = self.item_meant(value, wanted) {
            item
        } else if matches!(value.kind, ExpressionKind::Aggregate(_))
            && !wants(StaticType::is_aggregate)
        {
            "write one value, without the brackets".into()
        } else if matches!(
            value.kind,
            ExpressionKind::BuiltIn(BuiltInFunction::TypeOf | BuiltInFunction::RolesOf, _)
        ) && wants(StaticType::is_string)
        {
            format!("look for one name with `'...' IN {text}`")
        } else if is(StaticType::is_aggregate) && holds(found, wanted) {
            let count = match wants(StaticType::is_number) {
                true => format!(", or count them with `SIZEOF({text})`"),
                false => String::new(),
            };
            format!("pick one member, as in `{text}[1]`{count}")
        } else if is(StaticType::is_aggregate) && wants(StaticType::is_number) {
            format!("count its members with `SIZEOF({text})`")
        } else if wants(StaticType::is_aggregate) && holds(wanted, found) {
            format!("make an aggregate of it: `[{text}]`")
        } else if let (Some(string), true) =
            (self.known_string(value), wants(StaticType::is_number))
        {
            string
                .parse::<f64>()
                .ok()
                .map(|_| format!("write the number without apostrophes: `{string}`"))?
        } else if is(StaticType::is_string) && wants(StaticType::is_number) {
            format!(
                "`VALUE({text})` reads a number from a string, and `LENGTH({text})` counts its characters"
            )
        } else if is(StaticType::is_number) && wants(StaticType::is_string) {
            match self.known(value) {
                Some(_) if text.starts_with(|first: char| first.is_ascii_digit()) => {
                    format!("write it as a string: `'{text}'`")
                }
                _ => format!("make a string of it with `FORMAT({text}, '')`"),
            }
        } else if let Some(name) = self.attribute_of_type(found, wanted) {
            format!("name one of its attributes, such as `{text}.{name}`")
        } else {
            return None;
        })
    }

    /// Advice for a string or a foreign item that stands where an item of `wanted` should.
    fn item_meant(&self, value: &Expression, wanted: &StaticType) -> Option<String> {
        let StaticType::Defined(id) = self.sole(wanted) else {
            return None;
        };
        let enumeration = &self.declarations.types[id.index()];
        let written = match &value.kind {
            ExpressionKind::EnumerationItem { name, .. } => name.as_str().into(),
            _ => self.known_string(value)?,
        };
        let written = written.trim_matches('.');
        let items = || enumeration.items().iter().map(|item| item.as_str());
        Some(
            match items().find(|item| item.eq_ignore_ascii_case(written)) {
                Some(item) => format!("name the enumeration item: `{}.{item}`", enumeration.name()),
                None => (self.set.scopes.suggester.suggest(written, items())).or_else(|| {
                    let (name, first) = (enumeration.name(), items().next()?);
                    Some(format!(
                        "use an item of the enumeration `{name}`, such as `{first}`"
                    ))
                })?,
            },
        )
    }

    fn attribute_of_type(&self, owner: &StaticType, wanted: &StaticType) -> Option<&'a str> {
        const MOST_TRIED: usize = 32;
        let StaticType::Entity(entity) = self.sole(owner) else {
            return None;
        };
        let mut attributes = self.declarations.all_attributes(entity).take(MOST_TRIED);
        let fitting = attributes.find(|own| self.overlap(&self.declared(own.ty()), wanted))?;
        Some(fitting.name())
    }
}
