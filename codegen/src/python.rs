//! Type stubs for Python, and the small module that makes their classes exist at run time.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use express_parser::{
    Attribute, AttributeKind, DefinedType, Entity, NamedType, Type, TypeId, Underlying,
};

use crate::output::MARK;
use crate::plan::{Plan, Variants};

const KEYWORDS: [&str; 35] = [
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue",
    "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import",
    "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while",
    "with", "yield",
];

/// The members of `sdai.Instance` that hide an attribute of the same name. This list never grows,
/// since that would rename attributes in users' programs.
pub const INSTANCE_MEMBERS: [&str; 5] = ["attribute_name", "file", "get_info", "id", "is_a"];

/// EXPRESS lets a subtype narrow or derive an attribute, which type checkers take for a mistake.
const PREAMBLE: &str = "\
# mypy: disable-error-code=\"assignment, misc, mutable-override, override\"
# pyright: reportIncompatibleMethodOverride=false, reportIncompatibleVariableOverride=false
# ruff: noqa
# fmt: off
import builtins as _builtins
import typing as _typing

import sdai as _sdai
from sdai._generated import Entity as _Entity, Value as _Value
";

/// Types that are defined as aggregates of each other are spelled out only this deep.
const MAX_DEPTH: usize = 16;

/// What Python calls an attribute.
pub fn attribute_name(name: &str) -> String {
    escaped(name, &INSTANCE_MEMBERS)
}

/// `id_` gets another underscore, so that it stays apart from `id`.
fn escaped(name: &str, reserved: &[&str]) -> String {
    let stem = name.trim_end_matches('_');
    match KEYWORDS.contains(&stem) || reserved.contains(&stem) {
        true => format!("{name}_"),
        false => name.to_owned(),
    }
}

pub(crate) fn files(plans: &[Plan]) -> Vec<(PathBuf, String)> {
    let files = plans.iter().flat_map(|plan| {
        let name = escaped(&plan.schema.name().to_ascii_lowercase(), &["sdai"]);
        [
            (format!("{name}.py").into(), module(plan)),
            (format!("{name}.pyi").into(), Stubs::of(plan)),
        ]
    });
    files.collect()
}

fn module(plan: &Plan) -> String {
    let mut groups = [const { String::new() }; 3];
    for &declaration in &plan.declarations {
        let group = match declaration {
            NamedType::Entity(_) => 0,
            NamedType::Defined(id) if has_class(plan, id) => 1,
            NamedType::Defined(_) => 2,
        };
        let name = plan.schema.name_of(declaration);
        groups[group] += &format!("        \"{}\": \"{name}\",\n", escaped(name, &[]));
    }
    let [entities, values, aliases] = groups;
    format!(
        "# {MARK}
\"\"\"The entities and types of {}. The stubs beside this file describe them.\"\"\"

from sdai._generated import v1 as _v1

_v1(
    globals(),
    entities={{\n{entities}    }},
    values={{\n{values}    }},
    aliases={{\n{aliases}    }},
)
",
        plan.schema.name()
    )
}

/// Enumerations and selects are aliases. Any other type is a class, for its values in selects.
fn has_class(plan: &Plan, id: TypeId) -> bool {
    matches!(plan.schema.base_type(id).underlying(), Underlying::Type(_))
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Read,
    Write,
}

struct Stubs<'a> {
    plan: &'a Plan<'a>,
    /// The attributes of the current class, which hide any type of the same name inside it.
    members: BTreeSet<String>,
    /// The types that some class reaches through a private alias, for that reason.
    hidden: BTreeSet<String>,
}

impl<'a> Stubs<'a> {
    fn of(plan: &'a Plan<'a>) -> String {
        let mut stubs = Self {
            plan,
            members: BTreeSet::new(),
            hidden: BTreeSet::new(),
        };
        let mut text = format!("# {MARK}\n{PREAMBLE}");
        for &declaration in &plan.declarations {
            text += "\n";
            text += &match declaration {
                NamedType::Entity(id) => stubs.entity(plan.schema.entity(id)),
                NamedType::Defined(id) => stubs.defined_type(plan.schema.defined_type(id)),
            };
        }
        for name in &stubs.hidden {
            text += &format!("\n_{name}_alias: _typing.TypeAlias = {name}\n");
        }
        text
    }

    fn entity(&mut self, entity: &'a Entity) -> String {
        let bases = self.bases(entity);
        let mut text = format!("class {}({bases}):\n", escaped(entity.name(), &[]));
        text += &docstring(&entity.remarks(), entity.text());
        let attributes = self.attributes(entity);
        self.members = attributes.keys().cloned().collect();
        for (name, attribute) in attributes {
            text += &self.attribute(&name, attribute);
        }
        self.members.clear();
        text
    }

    /// Python cannot order every graph of supertypes by itself. It always can if a class with
    /// several of them lists all its ancestors, in an order that every class shares.
    fn bases(&mut self, entity: &Entity) -> String {
        let schema = self.plan.schema;
        let mut bases = match entity.supertypes() {
            [] => return "_Entity".into(),
            [only] => vec![*only],
            _ => entity.ancestry().to_vec(),
        };
        bases.retain(|&id| id != entity.id());
        bases.sort_by_key(|&id| (Reverse(schema.entity(id).ancestry().len()), id));
        let names = bases.into_iter().map(|id| self.name(NamedType::Entity(id)));
        names.collect::<Vec<_>>().join(", ")
    }

    /// The attributes that the entity declares, and those that its supertypes disagree about. An
    /// attribute that is RENAMED keeps its old name too.
    fn attributes(&self, entity: &Entity) -> BTreeMap<String, &'a Attribute> {
        let (schema, members) = (self.plan.schema, self.plan.members(entity.id()));
        let mut declared = BTreeMap::<_, Vec<_>>::new();
        for &id in entity.ancestry() {
            for attribute in schema.entity(id).attributes() {
                declared.entry(attribute.name()).or_default().push(id);
            }
        }
        let needed = declared.into_iter().filter_map(|(name, declarers)| {
            let member = members.get(schema.find_attribute(entity.id(), name)?)?;
            let is_disputed = declarers.len() > 1 && entity.supertypes().len() > 1;
            (is_disputed || member.declaration.entity() == entity.id())
                .then(|| (attribute_name(name), schema.attribute(member.declaration)))
        });
        needed.collect()
    }

    fn attribute(&mut self, name: &str, attribute: &Attribute) -> String {
        let [read, written] = [Direction::Read, Direction::Write].map(|direction| {
            if let Some((entity, _)) = attribute.inverted() {
                let user = self.name(NamedType::Entity(entity));
                return self.aggregate(&user, Direction::Read);
            }
            let ty = self.ty(attribute.ty(), direction, 0);
            or_none(ty, attribute.is_optional())
        });
        let is_explicit = attribute.kind() == AttributeKind::Explicit;
        if is_explicit && read == written {
            return format!("    {name}: {read}\n");
        }
        let property = self.built_in("property");
        let mut text = format!("    @{property}\n    def {name}(self) -> {read}: ...\n");
        if is_explicit {
            text += &format!("    @{name}.setter\n");
            text += &format!("    def {name}(self, value: {written}) -> None: ...\n");
        }
        text
    }

    fn defined_type(&mut self, defined: &DefinedType) -> String {
        let name = escaped(defined.name(), &[]);
        let alias = match defined.underlying() {
            Underlying::Type(ty) if has_class(self.plan, defined.id()) => {
                let content = self.ty(ty, Direction::Read, 0);
                let docs = docstring(&defined.remarks(), defined.text());
                return format!("class {name}(_Value[{content}]):\n{docs}");
            }
            Underlying::Type(ty) => self.ty(ty, Direction::Read, 0),
            Underlying::Enumeration(enumeration) if !enumeration.items().is_empty() => {
                let items = enumeration.items().iter();
                let items = items.map(|item| format!("\"{}\"", item.to_ascii_uppercase()));
                format!("_typing.Literal[{}]", Vec::from_iter(items).join(", "))
            }
            Underlying::Select(_) => self.select(defined.id()),
            _ => "_typing.NoReturn".into(),
        };
        format!("{name}: _typing.TypeAlias = {alias}\n")
    }

    fn select(&mut self, id: TypeId) -> String {
        let Variants { entities, types } = Variants::of(self.plan.schema, id);
        let entities = entities.into_iter().map(NamedType::Entity);
        let mut members: Vec<_> = entities.map(|entity| self.name(entity)).collect();
        for id in types {
            let name = self.name(NamedType::Defined(id));
            members.push(match has_class(self.plan, id) {
                true => name,
                false => format!("_sdai.TypedValue[{name}]"),
            });
        }
        match &members[..] {
            [] => "_typing.NoReturn".into(),
            [only] => only.clone(),
            // Type checkers recurse on `|`, and a select can have hundreds of members.
            _ => format!("_typing.Union[{}]", members.join(", ")),
        }
    }

    fn ty(&mut self, ty: &Type, direction: Direction, depth: usize) -> String {
        match ty {
            _ if depth > MAX_DEPTH => "_typing.Any".into(),
            Type::Integer => self.built_in("int"),
            Type::Real { .. } | Type::Number => self.built_in("float"),
            Type::Boolean => self.built_in("bool"),
            Type::Logical => format!("{} | _typing.Literal[\"UNKNOWN\"]", self.built_in("bool")),
            Type::String { .. } | Type::Binary { .. } => self.built_in("str"),
            Type::Entity(id) => self.name(NamedType::Entity(*id)),
            Type::Defined(id) => match self.plan.schema.base_type(*id).underlying() {
                Underlying::Type(base) => self.ty(base, direction, depth + 1),
                _ => self.name(NamedType::Defined(*id)),
            },
            Type::Aggregate(aggregate) => {
                let member = self.ty(aggregate.element(), direction, depth + 1);
                let member = or_none(member, aggregate.has_optional_members());
                self.aggregate(&member, direction)
            }
            _ => "_typing.Any".into(),
        }
    }

    fn aggregate(&self, member: &str, direction: Direction) -> String {
        match direction {
            Direction::Read => format!("{}[{member}, ...]", self.built_in("tuple")),
            Direction::Write => format!("_typing.Iterable[{member}]"),
        }
    }

    fn name(&mut self, declaration: NamedType) -> String {
        let name = escaped(self.plan.schema.name_of(declaration), &[]);
        if !self.members.contains(&name) {
            return name;
        }
        let alias = format!("_{name}_alias");
        self.hidden.insert(name);
        alias
    }

    fn built_in(&self, name: &str) -> String {
        match self.members.contains(name) || self.plan.schema.find(name).is_some() {
            true => format!("_builtins.{name}"),
            false => name.to_owned(),
        }
    }
}

fn or_none(ty: String, is_optional: bool) -> String {
    if is_optional { ty + " | None" } else { ty }
}

/// No text of the schema can end the string, or start an escape in it.
fn docstring(remarks: &[&str], declaration: &str) -> String {
    let paragraphs = remarks.iter().copied().chain([declaration]).map(str::trim);
    let paragraphs: Vec<_> = paragraphs.filter(|text| !text.is_empty()).collect();
    let mut text = String::from("    \"\"\"");
    for line in paragraphs.join("\n\n").lines() {
        if !line.trim().is_empty() && text.ends_with('\n') {
            text += "    ";
        }
        for character in line.trim_end().chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                _ if character.is_control() => text.push(' '),
                _ => text.push(character),
            }
        }
        text.push('\n');
    }
    text + "    \"\"\"\n"
}
