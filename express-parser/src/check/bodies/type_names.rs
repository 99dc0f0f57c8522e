//! The strings that are compared with a result of TYPEOF (ISO 10303-11, 15.25).

use std::iter::successors;

use super::known::expression_of;
use super::operators::Operand;
use super::{Checker, StaticType};
use crate::body::{Expression, ExpressionKind};
use crate::diagnostic::Code;
use crate::{AggregateKind, Item, Span, Type, TypeId, Underlying};

/// The members of a constant aggregate that are checked wherever it is used.
const MOST_IN_CONSTANT: usize = 256;

/// Why a string names nothing, and what to do.
pub(super) struct Misnomer {
    pub(super) reason: String,
    pub(super) help: String,
}

/// What TYPEOF means by a string without a schema.
fn built_in_type(name: &str) -> Option<StaticType> {
    let aggregate = |kind| StaticType::aggregate(kind, StaticType::Any);
    Some(match name {
        "INTEGER" | "REAL" | "NUMBER" => StaticType::Number,
        "BOOLEAN" | "LOGICAL" => StaticType::Logical,
        "STRING" => StaticType::STRING,
        "BINARY" => StaticType::BINARY,
        "ARRAY" | "LIST" | "SET" | "BAG" => aggregate(AggregateKind::Aggregate),
        _ => return None,
    })
}

impl Checker<'_> {
    /// If one operand comes from TYPEOF or ROLESOF, checks the strings that the other spells out.
    pub(super) fn check_names(&mut self, left: Operand<'_>, right: Operand<'_>) {
        if self.seeks_flaws {
            return;
        }
        for (names, strings) in [(left.ty, right.value), (right.ty, left.value)] {
            let name = match names {
                StaticType::Aggregate(collection) => &collection.member,
                name => name,
            };
            let (StaticType::TypeName(subject) | StaticType::RoleName(subject)) = name else {
                continue;
            };
            for (place, text) in self.strings_in(strings) {
                match name {
                    StaticType::TypeName(_) => self.check_type_name(place, &text, subject),
                    _ => self.check_role_name(place, &text, subject),
                }
            }
        }
    }

    /// A string that is known, or those among the members of an aggregate.
    fn strings_in(&self, value: &Expression) -> Vec<(Span, Box<str>)> {
        let placed = |value: &Expression| Some((value.span, self.known_string(value)?));
        match &value.kind {
            ExpressionKind::Aggregate(elements) => {
                elements.iter().filter_map(|it| placed(&it.value)).collect()
            }
            ExpressionKind::Constant(id)
                if let constant = self.declarations.constants[id.index()].value()
                    && let Some(constant) = expression_of(self.set, constant)
                    && let ExpressionKind::Aggregate(elements) = &constant.kind =>
            {
                (elements.iter().take(MOST_IN_CONSTANT))
                    .filter_map(|it| Some((value.span, self.known_string(&it.value)?)))
                    .collect()
            }
            _ => placed(value).into_iter().collect(),
        }
    }

    fn check_type_name(&mut self, place: Span, text: &str, subject: &StaticType) {
        let types = match built_in_type(text) {
            Some(ty) => Ok(vec![ty]),
            None => self.types_named(text),
        };
        let shown = text.escape_debug();
        match types {
            Err(Misnomer { reason, help }) => {
                let message = format!("TYPEOF never gives '{shown}'");
                self.warn(Code::BadTypeName, place, message, reason, help);
            }
            Ok(types) if types.is_empty() || types.iter().any(|ty| self.can_have(subject, ty)) => {}
            Ok(_) => {
                let subject = self.show(subject);
                self.warn(
                    Code::NeverMatches,
                    place,
                    format!("a value of {subject} never has the type '{shown}'"),
                    format!("this is compared with the TYPEOF of {subject}"),
                    format!("test another value, or name a type that {subject} allows"),
                );
            }
        }
    }

    /// The types that `SCHEMA.NAME` can mean. There are none if an error may hide it.
    fn types_named(&self, text: &str) -> Result<Vec<StaticType>, Misnomer> {
        let upper = text.to_ascii_uppercase();
        let last = upper.rsplit('.').next().unwrap_or_default();
        if built_in_type(last).is_some() && self.index.types.get(last).is_none() {
            return Err(Misnomer {
                reason: "a built-in type is named in upper case, and without a schema".into(),
                help: format!("write '{last}'"),
            });
        }
        let items = self.items_named(&upper, "")?;
        if text != upper {
            return Err(Misnomer {
                reason: "TYPEOF gives names in upper case, and strings compare by case".into(),
                help: format!("write '{upper}'"),
            });
        }
        let types = items.into_iter().filter_map(|item| match item {
            Item::Entity(id) => Some(StaticType::Entity(id)),
            _ => item.defined_type().map(StaticType::Defined),
        });
        Ok(types.collect())
    }

    /// The entities and defined types that `SCHEMA.NAME` can mean, in any case. There are none if
    /// an error may hide it. A suggested string ends with `suffix`.
    pub(super) fn items_named(&self, text: &str, suffix: &str) -> Result<Vec<Item>, Misnomer> {
        let scopes = &self.set.scopes;
        let (qualifier, name) = text.split_once('.').unwrap_or(("", text));
        let schemas = scopes.schemas_by_name.get(qualifier);
        if let Some(schemas) = schemas {
            let bound = schemas
                .iter()
                .filter_map(|&at| scopes.all[at].names.get(name)?.item);
            let seen: Vec<_> = bound
                .filter(|it| matches!(it, Item::Entity(_) | Item::Type(_)))
                .collect();
            if !seen.is_empty() {
                return Ok(seen);
            }
            // A long form would put the name of the governing schema in front.
            if let Some(declared) = self.index.types.get(name) {
                return Ok(declared.clone());
            }
        }
        if scopes.is_incomplete {
            return Ok(Vec::new());
        }
        let reason = match schemas {
            Some(_) => format!("no entity or type is named `{}`", name.escape_debug()),
            None if qualifier.is_empty() => {
                "this does not begin with a schema's name and a dot".into()
            }
            None => format!("no schema is named `{}`", qualifier.escape_debug()),
        };
        let help = match self.type_meant(text) {
            Some(item) => {
                let origin = &self.declarations.header(item).origin;
                let meant = format!("{}.{}{suffix}", origin.schema(), origin.name());
                format!("did you mean '{}'?", meant.to_ascii_uppercase())
            }
            None => "name an entity or a type of these schemas, or remove the test".into(),
        };
        Err(Misnomer { reason, help })
    }

    /// The type that a faulty string most likely stands for.
    fn type_meant(&self, text: &str) -> Option<Item> {
        let (scopes, types) = (&self.set.scopes, &self.index.types);
        let last = text.rsplit('.').next()?.trim();
        let after_schema = || {
            scopes.schemas_by_name.names().find_map(|schema| {
                let (head, rest) = last.split_at_checked(schema.len())?;
                types
                    .get(rest)
                    .filter(|_| head.eq_ignore_ascii_case(schema))
            })
        };
        let items = (types.get(last).or_else(after_schema))
            .or_else(|| types.get(scopes.suggester.nearest(last, types.names())?))?;
        items.first().copied()
    }

    /// Whether TYPEOF can list `named` for a value of the type `subject`.
    fn can_have(&self, subject: &StaticType, named: &StaticType) -> bool {
        let types = &self.declarations.types;
        let is_defined_as = |one: TypeId, other: TypeId| {
            let mut chain = successors(Some(one), |id| match types[id.index()].underlying() {
                Underlying::Type(Type::Defined(next)) => Some(*next),
                _ => None,
            });
            chain.any(|id| id == other)
        };
        match (subject, named) {
            // A value in a select keeps its defined type, so being a number as well is not enough.
            (&StaticType::Defined(select), &StaticType::Defined(named))
                if self.relations.leaves(named).is_none()
                    && self.must_be(subject, |ty| *ty != StaticType::Any)
                    && let Some(leaves) = self.relations.leaves(select) =>
            {
                let mut leaves = leaves.all.types().iter();
                leaves.any(|&leaf| is_defined_as(leaf, named) || is_defined_as(named, leaf))
            }
            _ => self.overlap(subject, named),
        }
    }
}
