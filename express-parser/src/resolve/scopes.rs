//! Scopes and the names in them (ISO 10303-11, clause 10).

use std::ops::{Index, IndexMut};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::bodies::EnumerationItems;
use crate::diagnostic::{Code, Suggester};
use crate::name_map::NameMap;
use crate::syntax::tree;
use crate::view::Implicit;
use crate::{
    AlgorithmId, Diagnostic, EntityId, Interfacing, Item, NamedType, Source, Span, Summary, Text,
    TypeId, VariableId,
};

/// Names a scope. Those of the schemas come first, in text order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScopeId(pub(crate) usize);

/// A schema or an algorithm.
#[derive(Default)]
pub(crate) struct Scope {
    pub(crate) schema: usize,
    /// For an algorithm: itself, and the scope around it.
    pub(crate) nesting: Option<(AlgorithmId, ScopeId)>,
    pub(crate) names: NameMap<Binding>,
    /// Parameters and LOCAL variables.
    pub(crate) variables: NameMap<VariableId>,
    /// Whether an error may have hidden some of its names.
    pub(crate) is_incomplete: bool,
    pub(super) enumeration_items: OnceLock<EnumerationItems>,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    /// None for the name in an interface that failed.
    pub(crate) item: Option<Item>,
    pub(crate) interfacing: Interfacing,
}

pub(crate) struct SchemaHead {
    pub(crate) summary: Summary,
    pub(crate) span: Span,
    pub(crate) interfaces: Vec<tree::Interface>,
    /// The schemas that it interfaces directly.
    pub(crate) dependencies: Vec<usize>,
    pub(crate) implicit: OnceLock<Implicit>,
}

pub(crate) struct Scopes {
    pub(crate) sources: Vec<Source>,
    pub(crate) schemas: Vec<SchemaHead>,
    /// All the schemas with each name.
    pub(crate) schemas_by_name: NameMap<Vec<usize>>,
    pub(crate) all: Vec<Scope>,
    pub(crate) suggester: Suggester,
    interfaced: OnceLock<FxHashMap<Item, Vec<(usize, usize)>>>,
    /// Whether an error may have hidden a declaration or a whole schema.
    pub(crate) is_incomplete: bool,
}

impl Index<ScopeId> for Scopes {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.all[id.0]
    }
}

impl IndexMut<ScopeId> for Scopes {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.all[id.0]
    }
}

impl Scopes {
    pub(super) fn new(sources: Vec<Source>) -> Self {
        Self {
            sources,
            schemas: Vec::new(),
            schemas_by_name: NameMap::default(),
            all: Vec::new(),
            suggester: Suggester::default(),
            interfaced: OnceLock::new(),
            is_incomplete: false,
        }
    }

    pub(crate) fn text(&self, span: Span) -> Text {
        self.sources[span.source as usize].excerpt(span)
    }

    pub(crate) fn str(&self, span: Span) -> &str {
        &self.sources[span.source as usize].text()[span.range()]
    }

    /// Each schema that explicitly interfaces an item, and the position of its name there.
    pub(crate) fn interfaced_as(&self, item: Item) -> &[(usize, usize)] {
        let all = self.interfaced.get_or_init(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for (schema, scope) in self.all[..self.schemas.len()].iter().enumerate() {
                for (position, (_, binding)) in scope.names.entries().iter().enumerate() {
                    if let Some(item) = binding
                        .item
                        .filter(|_| binding.interfacing != Interfacing::Local)
                    {
                        all.entry(item).or_default().push((schema, position));
                    }
                }
            }
            all
        });
        all.get(&item).map_or(&[], Vec::as_slice)
    }

    /// For each schema, whether this one is it or interfaces it, however indirectly.
    pub(crate) fn reached_from(&self, schema: usize) -> Vec<bool> {
        let (mut is_reached, mut pending) = (vec![false; self.schemas.len()], vec![schema]);
        while let Some(schema) = pending.pop() {
            if !std::mem::replace(&mut is_reached[schema], true) {
                pending.extend(&self.schemas[schema].dependencies);
            }
        }
        is_reached
    }

    /// The schema that a place is in, or else the nearest in its source.
    pub(crate) fn schema_around(&self, place: Span) -> Option<usize> {
        let schemas = &self.schemas;
        let next = schemas.partition_point(|schema| {
            (schema.span.source, schema.span.start) < (place.source, place.start)
        });
        let is_in_source = |&index: &usize| {
            schemas
                .get(index)
                .is_some_and(|schema| schema.span.source == place.source)
        };
        next.checked_sub(1)
            .filter(is_in_source)
            .or(Some(next).filter(is_in_source))
    }

    /// A scope and those around it.
    pub(crate) fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self[scope]), |scope| {
            scope.nesting.map(|(_, outer)| &self[outer])
        })
    }

    /// The innermost declaration of a name that is of the wanted kind.
    pub(crate) fn find<T>(
        &self,
        scope: ScopeId,
        name: &str,
        wanted: impl Fn(Item) -> Option<T>,
    ) -> Option<T> {
        self.outwards(scope)
            .find_map(|scope| wanted(scope.names.get(name)?.item?))
    }

    pub(crate) fn declares(&self, scope: ScopeId, name: Span) -> bool {
        self.find(scope, self.str(name), Some).is_some()
    }

    /// Whether an error that is already reported may be why a name is not found.
    pub(crate) fn may_have_lost(&self, scope: ScopeId, name: &str) -> bool {
        self.outwards(scope).any(|scope| {
            scope.is_incomplete
                || scope
                    .names
                    .get(name)
                    .is_some_and(|found| found.item.is_none())
        })
    }

    /// The visible names of the wanted kind.
    pub(crate) fn names(
        &self,
        scope: ScopeId,
        wanted: impl Fn(Item) -> bool,
    ) -> impl Iterator<Item = &str> {
        let entries = self.outwards(scope).flat_map(|scope| scope.names.entries());
        entries
            .filter(move |(_, binding)| binding.item.is_some_and(&wanted))
            .map(|(name, _)| name.as_str())
    }

    /// The error for a name that is not declared as `what`, such as "an entity".
    pub(crate) fn not_found(&self, scope: ScopeId, name: Text, what: &str) -> Diagnostic {
        let other = self.outwards(scope).find_map(|scope| {
            let (place, binding) = &scope.names.entries()[scope.names.position(&name)?];
            Some((place, binding.item?))
        });
        match other {
            Some((place, item)) => {
                let message = format!("`{name}` is {}, not {what}", item.kind());
                Diagnostic::error(Code::WrongKind, name, message)
                    .with_related(place.clone(), "declared here")
            }
            None => {
                let message = format!("cannot find {what} named `{name}`");
                Diagnostic::error(Code::UndefinedName, name, message)
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Errors that may only follow from another one. They are not shown, but make a body fail.
    pub(crate) consequences: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn add_unless(&mut self, is_consequence: bool, diagnostic: Diagnostic) {
        if is_consequence {
            &mut self.consequences
        } else {
            &mut self.diagnostics
        }
        .push(diagnostic);
    }
}

/// Finds the declarations that names mean in one scope, and reports those that mean none.
pub(crate) struct Lookup<'a> {
    pub(crate) scopes: &'a Scopes,
    pub(crate) scope: ScopeId,
    pub(crate) report: &'a mut Report,
}

impl Lookup<'_> {
    pub(crate) fn item<T>(
        &mut self,
        name: Span,
        what: &str,
        wanted: fn(Item) -> Option<T>,
    ) -> Option<T> {
        let Self { scopes, scope, .. } = *self;
        let found = scopes.find(scope, scopes.str(name), wanted);
        if found.is_none() {
            let name = scopes.text(name);
            let help = scopes
                .suggester
                .suggest(&name, scopes.names(scope, |item| wanted(item).is_some()));
            self.report.add_unless(
                scopes.may_have_lost(scope, &name),
                scopes.not_found(scope, name, what).with_help(help),
            );
        }
        found
    }

    pub(crate) fn entity(&mut self, name: Span) -> Option<EntityId> {
        self.item(name, "an entity", Item::entity)
    }

    pub(crate) fn defined_type(&mut self, name: Span) -> Option<TypeId> {
        self.item(name, "a type", Item::defined_type)
    }

    pub(crate) fn named_type(&mut self, name: Span) -> Option<NamedType> {
        self.item(name, "a type or entity", |item| {
            item.entity()
                .map(NamedType::Entity)
                .or(item.defined_type().map(NamedType::Defined))
        })
    }
}

/// The error for a second declaration of a name in one scope.
pub(crate) fn duplicate(second: Text, first: &Text) -> Diagnostic {
    let message = format!("`{second}` is declared twice");
    Diagnostic::error(Code::DuplicateName, second, message)
        .with_related(first.clone(), "first declared here")
}

/// The warning for a name that is repeated in a list, where once is enough.
pub(crate) fn repeated(second: Text, first: Text) -> Diagnostic {
    let message = format!("`{second}` is listed twice");
    Diagnostic::warning(Code::DuplicateName, second, message)
        .with_related(first, "first listed here")
}
