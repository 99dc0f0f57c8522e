//! Who refers to a declaration.

use express_parser::{AttributeId, AttributeKind, Item, NamedType};
use rustc_hash::FxHashSet;

use super::{Declaration, items, named, parts};
use crate::Schema;

#[derive(Debug)]
pub(super) struct Referrer {
    pub(super) item: Item,
    pub(super) attribute: Option<AttributeId>,
    /// The supertype or the defined type that the referrer names in place of the declaration
    /// itself.
    pub(super) through: Option<Item>,
}

impl Referrer {
    pub(super) fn name(&self, schema: &Schema) -> String {
        let item = schema.name_of(self.item);
        self.attribute.map_or(item.into(), |id| {
            format!("{item}.{}", schema.attribute(id).name())
        })
    }
}

/// The referrers of an item. Those that name the item directly come first.
pub(super) fn of(schema: &Schema, item: Item) -> Vec<Referrer> {
    let mut referrers = match item {
        Item::Entity(id) => of_type(schema, NamedType::Entity(id)),
        Item::Type(id) => of_type(schema, NamedType::Defined(id)),
        _ => of_name(schema, item),
    };
    referrers.sort_by_key(|referrer| referrer.through.is_some());
    referrers
}

/// The explicit attributes that can hold `subject`, the types made of it, and the rules for it.
fn of_type(schema: &Schema, subject: NamedType) -> Vec<Referrer> {
    let holders = holders(schema, subject);
    let referrer = |item: Item, attribute, named: NamedType| Referrer {
        item,
        attribute,
        through: (named != subject).then_some(named.into()),
    };
    let mut referrers = Vec::new();
    for attribute in schema.entities().flat_map(|entity| entity.attributes()) {
        if attribute.kind() == AttributeKind::Explicit
            && let Some(named) = named(attribute.ty()).filter(|named| holders.contains(named))
        {
            referrers.push(referrer(
                attribute.id().entity().into(),
                Some(attribute.id()),
                named,
            ));
        }
    }
    let types = schema
        .types()
        .filter(|ty| parts(schema, ty.id()).contains(&subject));
    referrers.extend(types.map(|ty| referrer(ty.id().into(), None, subject)));
    for rule in schema.rules() {
        let populations = rule.entities().iter().map(|&id| NamedType::Entity(id));
        let nearest = populations
            .filter(|named| holders.contains(named))
            .min_by_key(|&named| named != subject);
        referrers.extend(nearest.map(|named| referrer(rule.id().into(), None, named)));
    }
    referrers
}

/// The subject, its supertypes, and the defined types that can hold one of those.
fn holders(schema: &Schema, subject: NamedType) -> FxHashSet<NamedType> {
    let mut open = match subject {
        NamedType::Entity(id) => schema
            .entity(id)
            .ancestry()
            .iter()
            .map(|&id| NamedType::Entity(id))
            .collect(),
        NamedType::Defined(_) => vec![subject],
    };
    let mut made_of = Vec::new();
    for ty in schema.types() {
        made_of.extend(
            parts(schema, ty.id())
                .into_iter()
                .map(|part| (part, ty.id())),
        );
    }
    made_of.sort_unstable();
    let mut holders = FxHashSet::default();
    while let Some(holder) = open.pop() {
        if holders.insert(holder) {
            let wholes = made_of[made_of.partition_point(|(part, _)| *part < holder)..].iter();
            let wholes = wholes.take_while(|(part, _)| *part == holder);
            open.extend(wholes.map(|(_, whole)| NamedType::Defined(*whole)));
        }
    }
    holders
}

/// The declarations whose text has the name of an algorithm or a constant.
fn of_name(schema: &Schema, subject: Item) -> Vec<Referrer> {
    let name = schema.name_of(subject);
    let has_name = |&item: &Item| {
        Declaration::of(schema, item).is_some_and(|other| mentions(other.text, name))
    };
    let referrer = |item| Referrer {
        item,
        attribute: None,
        through: None,
    };
    items(schema)
        .filter(|&item| item != subject)
        .filter(has_name)
        .map(referrer)
        .collect()
}

/// Whether `name` stands in the text outside strings and remarks, and not as a label, a declared
/// name or a qualifier. No body has to be parsed for this.
fn mentions(mut text: &str, name: &str) -> bool {
    fn after<'t>(text: &'t str, end: &str) -> &'t str {
        text.split_once(end).map_or("", |(_, rest)| rest)
    }
    let is_letter = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let (mut remarks, mut previous) = (0, ' ');
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        text = match first {
            '(' if rest.starts_with('*') => {
                remarks += 1;
                &rest[1..]
            }
            '*' if remarks > 0 && rest.starts_with(')') => {
                remarks -= 1;
                &rest[1..]
            }
            _ if remarks > 0 => rest,
            '-' if rest.starts_with('-') => after(rest, "\n"),
            '\'' => after(rest, "'"),
            _ if is_letter(first) => {
                let (word, rest) =
                    text.split_at(text.find(|next| !is_letter(next)).unwrap_or(text.len()));
                let next = rest.trim_start().strip_prefix(':');
                let is_declared = next.is_some_and(|next| !next.starts_with(['=', '<']));
                if word.eq_ignore_ascii_case(name) && previous != '.' && !is_declared {
                    return true;
                }
                rest
            }
            _ => rest,
        };
        previous = first;
    }
    false
}
