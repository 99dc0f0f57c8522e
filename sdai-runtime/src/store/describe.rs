//! Describing values and types in messages.

use express_parser::{AggregateKind, Type, Underlying};

use super::arena::TypeName;
use super::type_check::Expected;
use super::{Arena, Cell, Kind, Store};
use crate::Schema;

/// How many characters of a value a message shows.
const EXCERPT: usize = 60;

impl Store {
    /// Describes a value of this store: the text after "found" in a message.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        match (cell.kind(), self.arena.name_of(cell)) {
            (Kind::Reference(index), _) => {
                format!("#{} {}", self.name(index), self.layout(index).name)
            }
            (_, Some(name)) => self.describe_dangling(name),
            _ => self.arena.describe(&self.schema, cell),
        }
    }

    /// Describes a name that no instance has.
    pub(crate) fn describe_dangling(&self, name: u64) -> String {
        match self.reference_entry(false, name) {
            Some(external) => format!("#{name}, which is the external <{}>", external.resource),
            None => format!("#{name}, which does not exist"),
        }
    }
}

impl Arena {
    /// As [`Store::describe`], but without looking at what a reference refers to.
    pub(crate) fn describe(&self, schema: &Schema, cell: Cell) -> String {
        let excerpt = |span| {
            let text = self.str(span);
            let cut = text
                .char_indices()
                .nth(EXCERPT)
                .map(|(end, _)| format!("{}...", &text[..end]));
            cut.unwrap_or_else(|| text.to_owned())
        };
        match cell.kind() {
            Kind::Unset | Kind::Missing => "no value".into(),
            Kind::Derived => "*".into(),
            Kind::Logical(value) => format!(".{}.", value.letter()),
            Kind::Integer(value) => value.to_string(),
            Kind::Real(value) => format!("{value:?}"),
            Kind::String(span) => format!("'{}'", excerpt(span).replace(char::is_control, " ")),
            Kind::Enumeration(span) => format!(".{}.", excerpt(span)),
            Kind::Binary(span) => format!("\"{}\"", excerpt(span)),
            Kind::BigInteger(span) | Kind::Verbatim(span) => excerpt(span),
            Kind::Name(name) => format!("#{name}"),
            Kind::BigName(span) => format!("#{}", excerpt(span)),
            Kind::Reference(_) => "a reference".into(),
            Kind::Foreign(position) => {
                format!("#{} of another model", self.foreign_at(position).name)
            }
            Kind::List(list) => format!("an aggregate of {}", self.members(list).len()),
            Kind::Typed(position) => match self.typed_at(position) {
                (TypeName::Known(id), _) => {
                    format!("a value typed {}", schema.defined_type(id).name())
                }
                (TypeName::Unknown(name), _) => {
                    format!("a value typed {name}, which the schema lacks")
                }
            },
        }
    }
}

impl Expected<'_> {
    /// The text after "expected" in a message.
    pub(crate) fn describe(self, schema: &Schema) -> String {
        let ty = match self {
            Expected::Derived => return "*, as the attribute is derived here".into(),
            Expected::Defined(id) => &Type::Defined(id),
            Expected::Type(ty) => ty,
        };
        match schema.unaliased(ty) {
            Type::Integer => "an integer".into(),
            Type::Real { .. } => "a real".into(),
            Type::Number => "a number".into(),
            Type::Boolean => ".T. or .F.".into(),
            Type::Logical => ".T., .F. or .U.".into(),
            Type::String { .. } => "a string".into(),
            Type::Binary { .. } => "a binary".into(),
            Type::Entity(id) => format!("an instance of {}", schema.entity(*id).name()),
            Type::GenericEntity { .. } => "an instance".into(),
            Type::Aggregate(aggregate) => match aggregate.kind() {
                AggregateKind::Array => "an array".into(),
                AggregateKind::Set => "a set".into(),
                AggregateKind::Bag => "a bag".into(),
                _ => "a list".into(),
            },
            Type::Defined(id) => match schema.defined_type(*id) {
                ty if matches!(ty.underlying(), Underlying::Select(_)) => {
                    format!("a member of the select {}", ty.name())
                }
                ty => format!("an item of {}", ty.name()),
            },
            _ => "a value".into(),
        }
    }
}
