//! One declaration of a schema, with what it inherits and who refers to it.

mod diagram;
mod referrers;
mod render;

use std::fmt::{self, Display};

use express_parser::{
    AggregateKind, Attribute, AttributeKind, Bound, EntityId, Item, NamedType, Type, TypeId,
    Underlying,
};

use self::diagram::Diagram;
use self::referrers::Referrer;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Error, ErrorCode, Result, Schema};

/// What there is to know about an entity, a type, a function, a procedure, a rule or a constant.
///
/// ```
/// # use sdai_runtime::{Schema, tools::Explanation};
/// let schema = Schema::parse(
///     "SCHEMA s;
///      ENTITY item; name : STRING; END_ENTITY;
///      ENTITY wheel SUBTYPE OF (item); spokes : INTEGER; END_ENTITY;
///      END_SCHEMA;",
/// )?;
/// let wheel = Explanation::new(&schema, "wheel")?;
/// assert!(wheel.to_string().contains("2  spokes  INTEGER"));
/// assert!(wheel.dot().to_string().starts_with("digraph"));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct Explanation<'s> {
    schema: &'s Schema,
    item: Item,
    declaration: Declaration<'s>,
    /// All supertypes, nearest first.
    supertypes: Vec<EntityId>,
    subtypes: Vec<EntityId>,
    attributes: Vec<AttributeRow<'s>>,
    /// The items of an enumeration, or the leaves of a select.
    members: Vec<&'s str>,
    rules: Vec<RuleRow<'s>>,
    referrers: Vec<Referrer>,
}

/// What declarations of every kind have.
#[derive(Debug)]
struct Declaration<'s> {
    kind: &'static str,
    text: &'s str,
    origin: &'s express_parser::Origin,
    remarks: Vec<&'s str>,
}

#[derive(Debug)]
struct AttributeRow<'s> {
    /// The attribute's position in a file's record, counted from 1.
    position: Option<usize>,
    /// As last redeclared.
    attribute: &'s Attribute,
}

#[derive(Debug)]
struct RuleRow<'s> {
    kind: &'static str,
    /// `Declarer.Label`.
    name: String,
    text: &'s str,
}

impl<'s> Explanation<'s> {
    /// Looks up a declaration by its name, ignoring case.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema has no declaration of that name.
    pub fn new(schema: &'s Schema, name: &str) -> Result<Self> {
        let found = schema
            .find(name)
            .and_then(|item| Some((item, Declaration::of(schema, item)?)));
        let (item, declaration) = found.ok_or_else(|| {
            let known = items(schema).map(|item| schema.name_of(item));
            let hint = crate::error::did_you_mean(name, known);
            let message = format!("the schema {} declares no `{name}`{hint}", schema.name());
            Error::new(ErrorCode::EntityNotDefined, message)
        })?;
        let mut explanation = Self {
            schema,
            item,
            declaration,
            supertypes: Vec::new(),
            subtypes: Vec::new(),
            attributes: Vec::new(),
            members: Vec::new(),
            rules: Vec::new(),
            referrers: referrers::of(schema, item),
        };
        match item {
            Item::Entity(id) => explanation.add_entity(id),
            Item::Type(id) => explanation.add_type(id),
            Item::Rule(id) => {
                for clause in schema.rule(id).where_rules() {
                    explanation.add_rule("global", item, clause.label(), clause.text());
                }
            }
            _ => {}
        }
        Ok(explanation)
    }

    /// One object: `"name"`, `"kind"`, `"schema"`, `"file"`, `"line"`, `"declaration"`, `"remarks"`,
    /// `"abstract"`, `"supertypes"`, `"subtypes"`, `"members"`, `"attributes"`, `"rules"` and
    /// `"referrers"`. Lists that do not apply are empty.
    pub fn json(&self) -> impl Display {
        fmt::from_fn(|out| self.write_json(out))
    }

    /// A diagram of the declaration's inheritance and direct references, for Graphviz.
    pub fn dot(&self) -> impl Display {
        fmt::from_fn(|out| Diagram::of(self).write_dot(out))
    }

    /// The diagram of [`Explanation::dot`] as a Mermaid flowchart.
    pub fn mermaid(&self) -> impl Display {
        fmt::from_fn(|out| Diagram::of(self).write_mermaid(out))
    }

    fn add_entity(&mut self, id: EntityId) {
        let (schema, entity, layout) =
            (self.schema, self.schema.entity(id), self.schema.layout(id));
        self.supertypes
            .extend(entity.ancestry().iter().rev().skip(1));
        self.subtypes.extend(entity.subtypes());
        let ancestors = entity
            .ancestry()
            .iter()
            .map(|&ancestor| schema.entity(ancestor));
        let declared = ancestors.clone().flat_map(|ancestor| ancestor.attributes());
        for original in declared.filter(|attribute| attribute.redeclares().is_none()) {
            self.attributes.push(AttributeRow {
                position: layout.slot_of(schema, original.id()).map(|slot| slot + 1),
                attribute: layout.most_specific(schema, original.id()),
            });
        }
        let is_inverse = |row: &AttributeRow<'_>| row.attribute.kind() == AttributeKind::Inverse;
        self.attributes
            .sort_by_key(|row| (row.position.unwrap_or(usize::MAX), is_inverse(row)));
        for ancestor in ancestors {
            for rule in ancestor.unique_rules() {
                self.add_rule("unique", ancestor.id().into(), rule.label(), rule.text());
            }
            for rule in ancestor.where_rules() {
                self.add_rule("where", ancestor.id().into(), rule.label(), rule.text());
            }
        }
        for constraint in entity.constraints() {
            self.add_rule(
                "combination",
                id.into(),
                constraint.name(),
                constraint.text(),
            );
        }
    }

    fn add_type(&mut self, id: TypeId) {
        let schema = self.schema;
        if let Underlying::Enumeration(enumeration) = schema.base_type(id).underlying() {
            self.members
                .extend(enumeration.items().iter().map(|item| item.as_str()));
        }
        let leaves = schema.select_leaves(id);
        self.members
            .extend(leaves.entities().iter().map(|&leaf| schema.name_of(leaf)));
        self.members
            .extend(leaves.types().iter().map(|&leaf| schema.name_of(leaf)));
        let defined_as = |&id: &TypeId| match schema.defined_type(id).underlying() {
            Underlying::Type(Type::Defined(next)) => Some(*next),
            _ => None,
        };
        for id in std::iter::successors(Some(id), defined_as) {
            for rule in schema.defined_type(id).where_rules() {
                self.add_rule("where", id.into(), rule.label(), rule.text());
            }
        }
    }

    fn add_rule(&mut self, kind: &'static str, declarer: Item, label: Option<&str>, text: &'s str) {
        let declarer = self.schema.name_of(declarer);
        let name = label.map_or(declarer.into(), |label| format!("{declarer}.{label}"));
        self.rules.push(RuleRow { kind, name, text });
    }

    fn is_abstract(&self) -> bool {
        matches!(self.item, Item::Entity(id) if self.schema.entity(id).is_abstract())
    }
}

impl<'s> Declaration<'s> {
    fn of(schema: &'s Schema, item: Item) -> Option<Self> {
        macro_rules! common {
            ($kind:literal, $declaration:expr) => {
                Some(Self {
                    kind: $kind,
                    text: $declaration.text(),
                    origin: $declaration.origin(),
                    remarks: $declaration.remarks(),
                })
            };
        }
        match item {
            Item::Entity(id) => common!("entity", schema.entity(id)),
            Item::Type(id) => common!("type", schema.defined_type(id)),
            Item::Function(id) => common!("function", schema.function(id)),
            Item::Procedure(id) => common!("procedure", schema.procedure(id)),
            Item::Rule(id) => common!("rule", schema.rule(id)),
            Item::Constant(id) => common!("constant", schema.constant(id)),
            _ => None,
        }
    }
}

/// Every declaration of a schema.
fn items(schema: &Schema) -> impl Iterator<Item = Item> {
    let entities = schema.entities().map(|entity| Item::from(entity.id()));
    entities
        .chain(schema.types().map(|ty| ty.id().into()))
        .chain(schema.functions().map(|function| function.id().into()))
        .chain(schema.procedures().map(|procedure| procedure.id().into()))
        .chain(schema.rules().map(|rule| rule.id().into()))
        .chain(schema.constants().map(|constant| constant.id().into()))
}

/// The entity or defined type of a value, or of its innermost members.
fn named(ty: &Type) -> Option<NamedType> {
    match ty.innermost() {
        Type::Entity(id) => Some(NamedType::Entity(*id)),
        Type::Defined(id) => Some(NamedType::Defined(*id)),
        _ => None,
    }
}

/// What a defined type is made of.
fn parts(schema: &Schema, id: TypeId) -> Vec<NamedType> {
    match schema.defined_type(id).underlying() {
        Underlying::Type(ty) => named(ty).into_iter().collect(),
        Underlying::Select(select) => select.members().to_vec(),
        _ => Vec::new(),
    }
}

/// A type in EXPRESS, with the names that it has in this schema.
fn spell(schema: &Schema, ty: &Type) -> String {
    let sized = |keyword: &str, size: &Option<Bound>, is_fixed: bool| match size {
        Some(size) => format!(
            "{keyword}({}){}",
            spell_bound(schema, size),
            if is_fixed { " FIXED" } else { "" }
        ),
        None => keyword.into(),
    };
    match ty {
        Type::Integer => "INTEGER".into(),
        Type::Number => "NUMBER".into(),
        Type::Boolean => "BOOLEAN".into(),
        Type::Logical => "LOGICAL".into(),
        Type::Real { precision } => sized("REAL", precision, false),
        Type::String { width, fixed } => sized("STRING", width, *fixed),
        Type::Binary { width, fixed } => sized("BINARY", width, *fixed),
        Type::Entity(id) => schema.name_of(*id).into(),
        Type::Defined(id) => schema.name_of(*id).into(),
        Type::Aggregate(aggregate) => {
            let keyword = match aggregate.kind() {
                AggregateKind::Array => "ARRAY",
                AggregateKind::List => "LIST",
                AggregateKind::Set => "SET",
                AggregateKind::Bag => "BAG",
                _ => "AGGREGATE",
            };
            let [lower, upper] =
                [aggregate.lower(), aggregate.upper()].map(|bound| spell_bound(schema, bound));
            let bounds = if aggregate.has_bounds() {
                format!(" [{lower}:{upper}]")
            } else {
                String::new()
            };
            let optional = if aggregate.has_optional_members() {
                "OPTIONAL "
            } else {
                ""
            };
            let unique = if aggregate.is_unique() { "UNIQUE " } else { "" };
            format!(
                "{keyword}{bounds} OF {optional}{unique}{}",
                spell(schema, aggregate.element())
            )
        }
        Type::GenericEntity { .. } => "GENERIC_ENTITY".into(),
        _ => "GENERIC".into(),
    }
}

fn spell_bound(schema: &Schema, bound: &Bound) -> String {
    match bound {
        Bound::Constant(value) => value.to_string(),
        Bound::Formula(id) => formula_text(schema, *id).into(),
        _ => "?".into(),
    }
}

fn formula_text(schema: &Schema, id: express_parser::FormulaId) -> &str {
    schema
        .formula(id)
        .map_or("?", |formula| schema.text(formula.expression.span))
}
