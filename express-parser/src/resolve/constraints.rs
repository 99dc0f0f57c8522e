//! SUPERTYPE OF and SUBTYPE_CONSTRAINT (ISO 10303-11, 9.2.5 and 9.7).

use super::scopes::{ScopeId, duplicate};
use super::{Outline, Resolved};
use crate::diagnostic::Code;
use crate::name_map::NameMap;
use crate::syntax::tree::Supertypes;
use crate::{Diagnostic, EntityId, Span, SubtypeConstraint, SupertypeExpression};

/// A constraint, which holds in every schema that interfaces the one that states it.
pub(crate) struct Constraint {
    pub(crate) entity: EntityId,
    pub(crate) schema: usize,
    pub(crate) is_abstract: bool,
    pub(crate) stated: SubtypeConstraint,
}

pub(super) fn resolve_constraints(set: &mut Resolved, outline: &Outline) {
    for (index, &(scope, ref syntax)) in outline.entities.iter().enumerate() {
        if let Some((span, expression)) = &syntax.supertype_of {
            let entity = EntityId::from_index(index);
            let expression = Some(Subtypes { set, scope, entity }.expression(expression));
            let stated = SubtypeConstraint {
                name: None,
                text: set.scopes.text(*span),
                total_over: None,
                expression,
            };
            set.constraints.push(Constraint {
                entity,
                schema: set.scopes[scope].schema,
                is_abstract: false,
                stated,
            });
        }
    }
    let mut names: Vec<NameMap<()>> = Vec::new();
    for &(scope, name, span, ref syntax) in &outline.constraints {
        names.resize_with(set.scopes.all.len(), NameMap::default);
        let name = set.scopes.text(name);
        if let Some((first, ())) = names[scope.0].insert(name.clone(), ()) {
            set.add(duplicate(name.clone(), first));
        }
        let Some(entity) = syntax
            .entity
            .and_then(|entity| set.lookup(scope).entity(entity))
        else {
            continue;
        };
        let mut subtypes = Subtypes { set, scope, entity };
        let total_over = syntax.total_over.as_ref().map(|names| {
            names
                .iter()
                .filter_map(|&name| subtypes.named(name))
                .collect()
        });
        let expression = syntax
            .expression
            .as_ref()
            .map(|expression| subtypes.expression(expression));
        let stated = SubtypeConstraint {
            name: Some(name),
            text: set.scopes.text(span),
            total_over,
            expression,
        };
        set.constraints.push(Constraint {
            entity,
            schema: set.scopes[scope].schema,
            is_abstract: syntax.is_abstract,
            stated,
        });
    }
}

/// Resolves the names of the subtypes of one entity.
struct Subtypes<'a> {
    set: &'a mut Resolved,
    scope: ScopeId,
    entity: EntityId,
}

impl Subtypes<'_> {
    fn expression(&mut self, syntax: &Supertypes) -> SupertypeExpression {
        let (operator, operands): (fn(_) -> _, _) = match syntax {
            Supertypes::Entity(name) => {
                return self.named(*name).map_or(
                    SupertypeExpression::OneOf(Vec::new()),
                    SupertypeExpression::Entity,
                );
            }
            Supertypes::OneOf(operands) => (SupertypeExpression::OneOf, operands),
            Supertypes::And(operands) => (SupertypeExpression::And, operands),
            Supertypes::AndOr(operands) => (SupertypeExpression::AndOr, operands),
        };
        let mut resolved = Vec::with_capacity(operands.len());
        for operand in operands {
            resolved.push(self.expression(operand));
        }
        operator(resolved)
    }

    fn named(&mut self, name: Span) -> Option<EntityId> {
        let id = self.set.lookup(self.scope).entity(name)?;
        let [subtype, supertype] =
            [id, self.entity].map(|id| &self.set.declarations.entities[id.index()]);
        if id != self.entity && subtype.is_kind_of(self.entity) {
            return Some(id);
        }
        if !subtype.definition.is_incomplete {
            let message = format!(
                "`{}` is not a subtype of `{}`, and is ignored here",
                subtype.name(),
                supertype.name()
            );
            let warning =
                Diagnostic::warning(Code::NotASubtype, self.set.scopes.text(name), message);
            self.set
                .add(warning.with_related(subtype.header.name.clone(), "declared here"));
        }
        None
    }
}
