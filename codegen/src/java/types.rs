//! The Java types of attributes and members (8.7), and the cases of selects (8.6).

use std::collections::BTreeSet;

use express_parser::{NamedType, Schema, Type, TypeId, Underlying};

use super::text::javadoc;
use super::{Package, class};
use crate::Error;
use crate::plan::{Variants, named_in};

/// With more, the methods for one select would not fit a class file.
const MAX_CASES: usize = 2000;

/// The deepest aggregates that have classes: of entities and selects, and of simple types.
const MAX_DEPTH: usize = 32;
const MAX_SIMPLE_DEPTH: usize = 3;

pub(super) enum JavaType {
    /// With the name of its aggregate class, after the `A`.
    Simple(&'static str, &'static str),
    Entity(String),
    /// None if only the interface `Aggregate` fits it.
    Aggregate(Option<String>),
    Generic,
}

impl JavaType {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Simple(name, _) => name,
            Self::Entity(name) | Self::Aggregate(Some(name)) => name,
            Self::Aggregate(None) => "Aggregate",
            Self::Generic => "Object",
        }
    }

    /// The call of an `Accessor` that reads such a value.
    pub(super) fn getter(&self) -> String {
        match self {
            Self::Simple("int", _) => "getInt()".into(),
            Self::Simple("double", _) => "getDouble()".into(),
            Self::Simple("boolean", _) => "getBoolean()".into(),
            Self::Aggregate(Some(class)) => format!("get(new {class}())"),
            Self::Aggregate(None) => "getAggregate()".into(),
            Self::Generic => "getObject()".into(),
            _ => format!("get({}.class)", self.name()),
        }
    }

    /// The call that creates it, if it is an aggregate.
    pub(super) fn creator(&self) -> Option<String> {
        match self {
            Self::Aggregate(Some(class)) => Some(format!("create(new {class}())")),
            Self::Aggregate(None) => Some("create()".into()),
            _ => None,
        }
    }
}

/// One Java type that a value can have, and the select path that chooses it.
pub(super) struct Case {
    pub(super) path: Vec<TypeId>,
    pub(super) ty: JavaType,
}

/// The only case of a type that is no select, or else the case for instances and then the others.
pub(super) struct Cases {
    pub(super) all: Vec<Case>,
    /// If any case has a path: the argument with which an `Accessor` tells the case.
    pub(super) table: Option<String>,
}

/// The type that a defined type comes down to, unless that is an enumeration or a select.
fn unaliased<'s>(schema: &'s Schema, ty: &'s Type) -> &'s Type {
    match ty {
        Type::Defined(id) => match schema.base_type(*id).underlying() {
            Underlying::Type(ty) => ty,
            _ => ty,
        },
        _ => ty,
    }
}

fn as_select(schema: &Schema, ty: &Type) -> Option<TypeId> {
    let &Type::Defined(id) = ty else { return None };
    let base = schema.base_type(id);
    matches!(base.underlying(), Underlying::Select(_)).then_some(base.id())
}

/// The type of the members inside all aggregates, and how many of those there are.
fn innermost<'s>(schema: &'s Schema, ty: &'s Type) -> (&'s Type, usize) {
    let (mut ty, mut depth) = (unaliased(schema, ty), 0);
    while let (Type::Aggregate(aggregate), ..=MAX_DEPTH) = (ty, depth) {
        (ty, depth) = (unaliased(schema, aggregate.element()), depth + 1);
    }
    (ty, depth)
}

impl Package<'_> {
    fn java_type(&self, ty: &Type) -> JavaType {
        let (member, depth) = innermost(self.plan.schema, ty);
        let select = as_select(self.plan.schema, member);
        let single = match member {
            Type::Integer => JavaType::Simple("int", "_integer"),
            Type::Real { .. } | Type::Number => JavaType::Simple("double", "_double"),
            Type::Boolean => JavaType::Simple("boolean", "_boolean"),
            Type::String { .. } => JavaType::Simple("String", "_string"),
            Type::Binary { .. } => JavaType::Simple("Binary", "_binary"),
            Type::Logical | Type::Defined(_) => JavaType::Simple("int", "_enumeration"),
            &Type::Entity(id) => JavaType::Entity(self.name("E", NamedType::Entity(id))),
            Type::GenericEntity { .. } => JavaType::Entity("EEntity".into()),
            _ => JavaType::Generic,
        };
        let declared = select.map(NamedType::Defined).or(match member {
            &Type::Entity(id) => Some(NamedType::Entity(id)),
            _ => None,
        });
        JavaType::Aggregate(match (depth, declared, single) {
            (0, _, single) => return single,
            (..=MAX_DEPTH, Some(declared), _) => Some(self.aggregate_class(declared, depth)),
            (..=MAX_SIMPLE_DEPTH, _, JavaType::Simple(_, kind)) => {
                Some(format!("A{}{kind}", "a".repeat(depth - 1)))
            }
            (1, _, JavaType::Entity(_)) => Some("AEntity".into()),
            _ => None,
        })
    }

    /// The name of a class for aggregates of an entity or a select. The package then has it.
    pub(super) fn aggregate_class(&self, member: NamedType, depth: usize) -> String {
        self.aggregates.borrow_mut().insert((member, depth));
        self.name(&format!("A{}", "a".repeat(depth - 1)), member)
    }

    pub(super) fn cases(&self, ty: &Type) -> Result<Cases, Error> {
        let schema = self.plan.schema;
        let case = |path, ty| Case { path, ty };
        let Some(select) = as_select(schema, ty) else {
            let all = vec![case(Vec::new(), self.java_type(ty))];
            return Ok(Cases { all, table: None });
        };
        let mut all = Vec::new();
        if !schema.select_leaves(select).entities().is_empty() {
            all.push(case(Vec::new(), JavaType::Entity("EEntity".into())));
        }
        let mut table = None;
        for path in self.paths(select)? {
            let ty = self.java_type(&Type::Defined(path[path.len() - 1]));
            all.push(case(path, ty));
            self.selects.borrow_mut().insert(select);
            table = Some(format!(
                "{}.CASES",
                self.name("P", NamedType::Defined(select))
            ));
        }
        Ok(Cases { all, table })
    }

    /// The paths of a select in the order of their numbers, which begin at 2.
    fn paths(&self, select: TypeId) -> Result<Vec<Vec<TypeId>>, Error> {
        let schema = self.plan.schema;
        let mut paths = Vec::new();
        for id in Variants::of(schema, select).types {
            match as_select(schema, &Type::Defined(id)) {
                Some(renamed) => {
                    let inner = self.paths(renamed)?.into_iter();
                    paths.extend(inner.map(|rest| [vec![id], rest].concat()));
                }
                None => paths.push(vec![id]),
            }
            if paths.len() > MAX_CASES {
                let name = schema.name_of(select);
                return Err(Error::Options(format!(
                    "the select {name} has over {MAX_CASES} cases, which do not fit a Java class"
                )));
            }
        }
        Ok(paths)
    }

    pub(super) fn table_of_cases(&self, select: TypeId) -> Result<(String, String), Error> {
        let name = self.name("P", NamedType::Defined(select));
        let rows = self.paths(select)?.into_iter();
        let rows: String = rows
            .map(|path| format!("        {{{}}},\n", numbers(&path)))
            .collect();
        let members = format!(
            "\n    static final int[][] CASES = {{\n{rows}    }};\n\n    private {name}() {{}}\n"
        );
        let docs = javadoc("", "The paths of a select, as numbers of types.", &[], "");
        let text = class(&docs, &format!("final class {name}"), &members);
        Ok((name, text))
    }

    /// The constants that number the cases, each named after `prefix` and its path.
    pub(super) fn case_numbers(&self, modifiers: &str, prefix: &str, cases: &Cases) -> String {
        let paths = cases.all.iter().filter(|case| !case.path.is_empty());
        let constants = paths.zip(2..).map(|(case, number)| {
            let steps = case
                .path
                .iter()
                .map(|&id| self.name("", NamedType::Defined(id)));
            let steps: String = steps.collect();
            format!("    {modifiers}int {prefix}{steps} = {number};\n")
        });
        match cases.table {
            Some(_) => format!("\n{}", constants.collect::<String>()),
            None => String::new(),
        }
    }

    /// The parameters that choose a case, and the call that tells an `Accessor` of it.
    pub(super) fn select_parameters(&self, case: &Case) -> (Vec<String>, String) {
        let nodes = case.path.iter().zip(1..);
        let nodes =
            nodes.map(|(&id, at)| format!("{} node{at}", self.name("E", NamedType::Defined(id))));
        match case.path.is_empty() {
            true => (Vec::new(), String::new()),
            false => (nodes.collect(), format!(".select({})", numbers(&case.path))),
        }
    }

    /// The type of the instances that a value can refer to, at any depth. None if there are none.
    pub(super) fn referent(&self, ty: &Type) -> Option<String> {
        let schema = self.plan.schema;
        match *innermost(schema, ty).0 {
            Type::Entity(id) => return Some(self.name("E", NamedType::Entity(id))),
            Type::GenericEntity { .. } | Type::Generic { .. } => return Some("EEntity".into()),
            _ => {}
        }
        let (mut open, mut seen) = (Vec::from_iter(named_in(ty)), BTreeSet::new());
        while let Some(next) = open.pop() {
            let NamedType::Defined(id) = next else {
                return Some("EEntity".into());
            };
            match schema.defined_type(id).underlying() {
                _ if !seen.insert(id) => {}
                Underlying::Type(ty) => open.extend(named_in(ty)),
                Underlying::Select(select) => open.extend(select.members()),
                _ => {}
            }
        }
        None
    }
}

fn numbers(path: &[TypeId]) -> String {
    let numbers: Vec<_> = path.iter().map(|id| id.index().to_string()).collect();
    numbers.join(", ")
}
