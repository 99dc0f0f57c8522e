//! The attributes and the rules of each entity.

use super::bodies::Subject;
use super::scopes::{ScopeId, duplicate};
use super::types::{Declared, TypeContext};
use super::{Outline, Resolved};
use crate::diagnostic::{Code, Suggester};
use crate::schema::Declarations;
use crate::schema::entity::{compare_names, find_attribute};
use crate::syntax::tree::{self, AttributeName, Role};
use crate::{Attribute, AttributeId, AttributeKind, Diagnostic, EntityId, Text, UniqueRule};

pub(super) fn resolve_attributes(
    set: &mut Resolved,
    outline: &Outline,
    supertypes_first: &[EntityId],
) {
    for &id in supertypes_first {
        let &(scope, ref syntax) = &outline.entities[id.index()];
        let mut attributes: Vec<_> = (syntax.attributes.iter().enumerate())
            .map(|(index, attribute)| {
                resolve_attribute(set, scope, AttributeId::new(id, index), attribute)
            })
            .collect();
        let is_stored = |attribute: &&mut Attribute| {
            attribute.kind == AttributeKind::Explicit && attribute.redeclares.is_none()
        };
        let stored = attributes.iter_mut().filter(is_stored).zip(0..);
        let stored_count = stored
            .map(|(attribute, position)| attribute.position = Some(position))
            .count();
        let (by_name, redeclarations) = (
            index_by_name(set, &attributes),
            index_redeclarations(set, &attributes),
        );
        let definition = set.declarations.entities[id.index()].definition_mut();
        (definition.attributes, definition.stored_count) = (attributes, stored_count);
        (definition.by_name, definition.redeclarations) = (by_name, redeclarations);

        let unique_rules = syntax
            .unique_rules
            .iter()
            .map(|rule| unique_rule(set, scope, id, rule))
            .collect();
        let where_rules = set.where_rules(&syntax.where_rules, scope, Subject::Instance(id));
        let definition = set.declarations.entities[id.index()].definition_mut();
        (definition.unique_rules, definition.where_rules) = (unique_rules, where_rules);
    }
}

fn resolve_attribute(
    set: &mut Resolved,
    scope: ScopeId,
    id: AttributeId,
    syntax: &tree::Attribute,
) -> Attribute {
    let subject = Subject::Instance(id.entity());
    let (kind, derivation) = match syntax.role {
        Role::Explicit { .. } => (AttributeKind::Explicit, None),
        Role::Derived(expression) => (
            AttributeKind::Derived,
            Some(set.defer(expression, scope, subject)),
        ),
        Role::Inverse(_) => (AttributeKind::Inverse, None),
    };
    if let Some(place) = (Declared {
        set,
        scope,
        subject,
    })
    .generic_part(&syntax.ty)
        && kind == AttributeKind::Explicit
        && !set.declarations.entities[id.entity().index()].is_abstract
    {
        let message =
            "only an entity that is declared ABSTRACT should have an attribute of a generic type";
        set.add(Diagnostic::warning(
            Code::BadGeneric,
            set.scopes.text(place),
            message,
        ));
    }
    let redeclares = syntax
        .declared
        .entity
        .and_then(|_| redeclared_attribute(set, scope, id.entity(), syntax.declared));
    Attribute {
        id,
        name: set
            .scopes
            .text(syntax.renamed.unwrap_or(syntax.declared.attribute)),
        span: syntax.span,
        ty: Declared {
            set,
            scope,
            subject,
        }
        .ty(&syntax.ty),
        kind,
        is_optional: matches!(syntax.role, Role::Explicit { is_optional: true }),
        redeclares,
        original: redeclares.map_or(id, |redeclared| {
            set.declarations.attribute(redeclared).original
        }),
        position: None,
        inverted: None,
        derivation,
    }
}

fn redeclared_attribute(
    set: &mut Resolved,
    scope: ScopeId,
    entity: EntityId,
    name: AttributeName,
) -> Option<AttributeId> {
    let qualifier = name.entity?;
    if set
        .scopes
        .find(scope, set.scopes.str(qualifier), crate::Item::entity)
        == Some(entity)
    {
        let message = "a redeclaration names a supertype, not the entity itself";
        set.add(Diagnostic::error(
            Code::BadRedeclaration,
            set.scopes.text(qualifier),
            message,
        ));
        return None;
    }
    set.referenced_attribute(scope, entity, name)
}

fn index_by_name(set: &mut Resolved, attributes: &[Attribute]) -> Vec<u32> {
    let attribute = |index: u32| &attributes[index as usize];
    let mut by_name: Vec<_> = (0..attributes.len() as u32).collect();
    by_name.sort_by(|&left, &right| compare_names(attribute(left).name(), attribute(right).name()));
    for pair in by_name.windows(2) {
        let (first, second) = (attribute(pair[0]), attribute(pair[1]));
        // Namesakes from two supertypes can both be redeclared. The other check covers the rest.
        if first.name.eq_ignore_ascii_case(&second.name)
            && first.redeclares.and(second.redeclares).is_none()
        {
            set.add(duplicate(second.name.clone(), &first.name));
        }
    }
    by_name
}

fn index_redeclarations(set: &mut Resolved, attributes: &[Attribute]) -> Vec<(AttributeId, u32)> {
    let redeclaring = attributes
        .iter()
        .zip(0..)
        .filter(|(attribute, _)| attribute.redeclares.is_some());
    let mut redeclarations: Vec<_> = redeclaring
        .map(|(attribute, index)| (attribute.original, index))
        .collect();
    redeclarations.sort_unstable();
    for pair in redeclarations
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
    {
        let [first, second] =
            [pair[0], pair[1]].map(|(_, index)| attributes[index as usize].name.clone());
        let message = format!("`{second}` is redeclared twice in one entity");
        set.add(
            Diagnostic::error(Code::BadRedeclaration, second, message)
                .with_related(first, "first redeclared here"),
        );
    }
    redeclarations
}

fn unique_rule(
    set: &mut Resolved,
    scope: ScopeId,
    entity: EntityId,
    syntax: &tree::UniqueRule,
) -> UniqueRule {
    UniqueRule {
        label: syntax.label.map(|label| set.scopes.text(label)),
        text: set.scopes.text(syntax.span),
        attributes: syntax
            .attributes
            .iter()
            .filter_map(|&name| set.referenced_attribute(scope, entity, name))
            .collect(),
    }
}

impl Resolved {
    /// An attribute of `entity`, which may be qualified by that or by one of its supertypes.
    pub(super) fn referenced_attribute(
        &mut self,
        scope: ScopeId,
        entity: EntityId,
        name: AttributeName,
    ) -> Option<AttributeId> {
        let mut owner = entity;
        if let Some(qualifier) = name.entity {
            owner = self.lookup(scope).entity(qualifier)?;
            let entity = &self.declarations.entities[entity.index()];
            if !entity.is_kind_of(owner) {
                let message = format!(
                    "`{}` is not a subtype of `{}`",
                    entity.name(),
                    self.scopes.str(qualifier)
                );
                let error =
                    Diagnostic::error(Code::NotASubtype, self.scopes.text(qualifier), message);
                self.report
                    .add_unless(entity.definition.is_incomplete, error);
                return None;
            }
        }
        let found = find_attribute(
            &self.declarations.entities,
            owner,
            self.scopes.str(name.attribute),
        )
        .map(Attribute::id);
        if found.is_none() {
            let error = self.declarations.no_such_attribute(
                owner,
                self.scopes.text(name.attribute),
                &self.scopes.suggester,
            );
            self.report.add_unless(
                self.declarations.entities[owner.index()]
                    .definition
                    .is_incomplete,
                error,
            );
        }
        found
    }
}

impl Declarations {
    pub(super) fn no_such_attribute(
        &self,
        entity: EntityId,
        name: Text,
        suggester: &Suggester,
    ) -> Diagnostic {
        let help = suggester.suggest(&name, self.all_attributes(entity).map(Attribute::name));
        let message = format!(
            "`{}` has no attribute `{name}`",
            self.entities[entity.index()].name()
        );
        Diagnostic::error(Code::UndefinedAttribute, name, message).with_help(help)
    }
}
