//! Data types, TYPE declarations and the types of constants.

use rustc_hash::FxHashMap;

use super::bodies::Subject;
use super::scopes::{Lookup, ScopeId, repeated};
use super::{Outline, Resolved};
use crate::diagnostic::Code;
use crate::name_map::NameMap;
use crate::syntax::tree::{self, BoundValue, TypeKind};
use crate::{
    AggregateKind, AggregateType, Bound, Diagnostic, Enumeration, Select, Severity, Span, Type,
    TypeId, Underlying,
};

/// A place where types are written.
pub(super) trait TypeContext {
    /// How bad it is for an ARRAY to leave its bounds to its value, if at all.
    fn unbounded_array(&self) -> Option<Severity>;

    fn lookup(&mut self) -> Lookup<'_>;

    /// A bound that needs evaluating.
    fn computed_bound(&mut self, expression: Span) -> Bound;

    fn ty(&mut self, syntax: &tree::Type) -> Type {
        let Lookup { scopes, scope, .. } = self.lookup();
        match &syntax.kind {
            TypeKind::Integer => Type::Integer,
            TypeKind::Number => Type::Number,
            TypeKind::Boolean => Type::Boolean,
            TypeKind::Logical => Type::Logical,
            TypeKind::Generic(label) => Type::Generic {
                label: label.map(|label| scopes.text(label)),
            },
            // In a schema of 1994, this word may be a name.
            TypeKind::GenericEntity(None) if scopes.declares(scope, syntax.span) => self
                .lookup()
                .named_type(syntax.span)
                .map_or(Type::UNKNOWN, Type::from),
            TypeKind::GenericEntity(label) => Type::GenericEntity {
                label: label.map(|label| scopes.text(label)),
            },
            TypeKind::Real(precision) => Type::Real {
                precision: self.width(*precision),
            },
            &TypeKind::String(width, fixed) => Type::String {
                width: self.width(width),
                fixed,
            },
            &TypeKind::Binary(width, fixed) => Type::Binary {
                width: self.width(width),
                fixed,
            },
            TypeKind::Named => self
                .lookup()
                .named_type(syntax.span)
                .map_or(Type::UNKNOWN, Type::from),
            TypeKind::Aggregate(aggregate) => {
                let label = aggregate.label.map(|label| scopes.text(label));
                if let Some((severity, place, message)) =
                    fault_in_bounds(aggregate, syntax.span, self.unbounded_array())
                {
                    self.bad_bounds(severity, place, message);
                }
                Type::Aggregate(Box::new(AggregateType {
                    kind: aggregate.kind,
                    bounds: aggregate
                        .bounds
                        .map(|(lower, upper)| (self.bound(lower), self.bound(upper))),
                    element: self.ty(&aggregate.element),
                    is_unique: aggregate.is_unique,
                    has_optional_members: aggregate.has_optional_members,
                    label,
                }))
            }
        }
    }

    fn bound(&mut self, syntax: tree::Bound) -> Bound {
        match syntax.value {
            BoundValue::Constant(value) => Bound::Constant(value),
            BoundValue::Indeterminate => Bound::Indeterminate,
            BoundValue::Computed => self.computed_bound(syntax.span),
            BoundValue::NotInteger => {
                self.bad_bounds(
                    Severity::Error,
                    syntax.span,
                    "a bound, a width or a precision is an integer",
                );
                Bound::Indeterminate
            }
        }
    }

    fn width(&mut self, syntax: Option<tree::Bound>) -> Option<Bound> {
        let syntax = syntax?;
        if matches!(syntax.value, BoundValue::Constant(..=0)) {
            self.bad_bounds(
                Severity::Error,
                syntax.span,
                "a width or a precision must be positive",
            );
        }
        Some(self.bound(syntax))
    }

    fn bad_bounds(&mut self, severity: Severity, place: Span, message: &str) {
        let Lookup { scopes, report, .. } = self.lookup();
        report.diagnostics.push(Diagnostic::new(
            severity,
            Code::BadBounds,
            scopes.text(place),
            message,
        ));
    }
}

fn fault_in_bounds(
    aggregate: &tree::Aggregate,
    span: Span,
    unbounded_array: Option<Severity>,
) -> Option<(Severity, Span, &'static str)> {
    use {BoundValue::*, Severity::*};
    let is_array = aggregate.kind == AggregateKind::Array;
    let Some((lower, upper)) = aggregate.bounds else {
        return unbounded_array
            .filter(|_| is_array)
            .map(|severity| (severity, span, "an ARRAY needs bounds here"));
    };
    Some(match (lower.value, upper.value) {
        (Indeterminate, _) => (Error, lower.span, "a lower bound cannot be `?`"),
        (Constant(low), Constant(high)) if low > high => (
            Error,
            lower.span.to(upper.span),
            "the lower bound is above the upper bound",
        ),
        (Constant(..0), _) if !is_array => {
            (Error, lower.span, "only an ARRAY can have a negative bound")
        }
        (_, Indeterminate) if is_array => (
            Warning,
            upper.span,
            "the upper bound of an ARRAY should not be `?`",
        ),
        _ => return None,
    })
}

/// A declaration outside of statements, in which bounds become formulas.
pub(super) struct Declared<'a> {
    pub(super) set: &'a mut Resolved,
    pub(super) scope: ScopeId,
    pub(super) subject: Subject,
}

impl TypeContext for Declared<'_> {
    fn unbounded_array(&self) -> Option<Severity> {
        match self.subject {
            Subject::Instance(id) if self.set.declarations.entities[id.index()].is_abstract => None,
            Subject::Instance(_) => Some(Severity::Warning),
            _ => Some(Severity::Error),
        }
    }

    fn lookup(&mut self) -> Lookup<'_> {
        self.set.lookup(self.scope)
    }

    fn computed_bound(&mut self, expression: Span) -> Bound {
        Bound::Formula(self.set.defer(expression, self.scope, self.subject))
    }
}

impl Declared<'_> {
    /// A type that values can have: one that is not generic.
    fn instantiable_type(&mut self, syntax: &tree::Type) -> Type {
        if let Some(place) = self.generic_part(syntax) {
            let message = "a generic type is only allowed in an algorithm or an abstract entity";
            self.set.add(Diagnostic::error(
                Code::BadGeneric,
                self.set.scopes.text(place),
                message,
            ));
        }
        self.ty(syntax)
    }

    /// Where a type has GENERIC, GENERIC_ENTITY or AGGREGATE.
    pub(super) fn generic_part(&self, syntax: &tree::Type) -> Option<Span> {
        match &syntax.kind {
            TypeKind::Aggregate(aggregate) if aggregate.kind != AggregateKind::Aggregate => {
                self.generic_part(&aggregate.element)
            }
            TypeKind::GenericEntity(None) if self.set.scopes.declares(self.scope, syntax.span) => {
                None
            }
            TypeKind::Aggregate(_) | TypeKind::Generic(_) | TypeKind::GenericEntity(_) => {
                Some(syntax.span)
            }
            _ => None,
        }
    }
}

pub(super) fn resolve_constants(set: &mut Resolved, outline: &Outline) {
    for (index, &(scope, ref syntax)) in outline.constants.iter().enumerate() {
        if let Some((ty, _)) = &syntax.0 {
            set.declarations.constants[index].ty = Declared {
                set,
                scope,
                subject: Subject::None,
            }
            .instantiable_type(ty);
        }
    }
}

pub(super) fn resolve_defined_types(set: &mut Resolved, outline: &Outline) {
    for (index, &(scope, ref syntax)) in outline.types.iter().enumerate() {
        let underlying = match &syntax.underlying {
            None => continue,
            Some(tree::Underlying::Type(ty)) => Underlying::Type(
                Declared {
                    set,
                    scope,
                    subject: Subject::Value,
                }
                .instantiable_type(ty),
            ),
            Some(tree::Underlying::Enumeration(syntax)) => {
                Underlying::Enumeration(enumeration(set.lookup(scope), syntax, outline))
            }
            Some(tree::Underlying::Select(syntax)) => {
                Underlying::Select(select(set.lookup(scope), syntax, outline))
            }
        };
        let where_rules = set.where_rules(&syntax.where_rules, scope, Subject::Value);
        let defined = &mut set.declarations.types[index];
        (defined.underlying, defined.where_rules) = (underlying, where_rules);
    }
}

fn enumeration(
    mut lookup: Lookup<'_>,
    syntax: &tree::Constructed,
    outline: &Outline,
) -> Enumeration {
    let mut items = NameMap::default();
    for &item in &syntax.items {
        if let Some((first, ())) = items.insert(lookup.scopes.text(item), ()) {
            lookup
                .report
                .diagnostics
                .push(repeated(lookup.scopes.text(item), first.clone()));
        }
    }
    Enumeration {
        items: items
            .entries()
            .iter()
            .map(|(item, ())| item.clone())
            .collect(),
        is_extensible: syntax.is_extensible,
        based_on: syntax
            .based_on
            .and_then(|name| extended_type(&mut lookup, name, false, outline)),
    }
}

fn select(mut lookup: Lookup<'_>, syntax: &tree::Constructed, outline: &Outline) -> Select {
    let (mut members, mut places, mut is_incomplete) = (Vec::new(), FxHashMap::default(), false);
    for &name in &syntax.items {
        let Some(member) = lookup.named_type(name) else {
            is_incomplete = true;
            continue;
        };
        match places.insert(member, name) {
            None => members.push(member),
            Some(first) => lookup.report.diagnostics.push(repeated(
                lookup.scopes.text(name),
                lookup.scopes.text(first),
            )),
        }
    }
    Select {
        members,
        is_incomplete,
        is_extensible: syntax.is_extensible,
        is_generic_entity: syntax.is_generic_entity,
        based_on: syntax
            .based_on
            .and_then(|name| extended_type(&mut lookup, name, true, outline)),
    }
}

/// The type after BASED_ON, which must be of the same kind as its extension.
fn extended_type(
    lookup: &mut Lookup<'_>,
    name: Span,
    is_select: bool,
    outline: &Outline,
) -> Option<TypeId> {
    let (id, place) = (lookup.defined_type(name)?, lookup.scopes.text(name));
    match (outline.types[id.index()].1.underlying.as_ref()?, is_select) {
        (tree::Underlying::Select(base), true) | (tree::Underlying::Enumeration(base), false) => {
            if !base.is_extensible {
                let message = format!("`{place}` is not EXTENSIBLE");
                lookup.report.diagnostics.push(Diagnostic::warning(
                    Code::BadExtension,
                    place,
                    message,
                ));
            }
            Some(id)
        }
        _ => {
            let message = format!(
                "`{place}` is not {}",
                if is_select {
                    "a select"
                } else {
                    "an enumeration"
                }
            );
            lookup
                .report
                .diagnostics
                .push(Diagnostic::error(Code::BadExtension, place, message));
            None
        }
    }
}
