//! Entities in the long form, where no attribute is RENAMED or generic.

use super::draft::{Drafter, Piece, joined};
use super::types::innermost;
use crate::syntax::token::Kind;
use crate::syntax::tree::{self, Declaration, Role, TypeKind};
use crate::{AggregateKind, Attribute, AttributeId, Entity, EntityId, Error, Span, Type};

impl Drafter<'_> {
    pub(super) fn entity(
        &mut self,
        entity: &Entity,
        declaration: &Declaration,
        syntax: &tree::Entity,
    ) -> Result<(), Error> {
        let head = self.through_semicolon(declaration.name.end);
        self.head(entity, head);
        let visible = self.schema.0.declarations.all_attributes(entity.id());
        let names = visible.map(|attribute| attribute.name().to_ascii_lowercase());
        self.draft.value_names.extend(names);
        let attributes: Vec<_> = entity.attributes().iter().zip(&syntax.attributes).collect();
        for together in attributes.chunk_by(|left, right| left.1.span == right.1.span) {
            self.attributes(together)?;
        }
        self.derive_new_names(&attributes, head);
        let listed = syntax.unique_rules.iter().flat_map(|rule| &rule.attributes);
        for name in listed {
            name.entity
                .into_iter()
                .for_each(|entity| self.look_up_entity(entity));
        }
        entity
            .where_rules()
            .iter()
            .try_for_each(|rule| self.formula(rule.formula()))
    }

    /// The attributes that are declared together.
    fn attributes(&mut self, together: &[(&Attribute, &tree::Attribute)]) -> Result<(), Error> {
        for (attribute, syntax) in together {
            if let Some(entity) = syntax.declared.entity {
                self.look_up_entity(entity);
                let name = syntax.declared.attribute;
                self.first_name(name.to(syntax.renamed.unwrap_or(name)), attribute.id());
            }
        }
        let (first, syntax) = together[0];
        self.type_syntax(&syntax.ty);
        if let tree::Type {
            kind: TypeKind::Generic(_) | TypeKind::GenericEntity(_),
            span,
        } = innermost(&syntax.ty)
        {
            self.generic_type(together, *span);
        }
        if let (Role::Inverse(name), Some((_, inverted))) = (syntax.role, first.inverted()) {
            self.inverted(first, name, inverted);
        }
        self.bounds(first.ty())?;
        first
            .derivation()
            .map_or(Ok(()), |formula| self.formula(formula))
    }

    /// Puts the name that an attribute had before any RENAMED in place of a span.
    fn first_name(&mut self, span: Span, attribute: AttributeId) {
        if let Some(name) = self
            .outline
            .renamings
            .first_name(self.schema.attribute(attribute))
        {
            self.replace(span, [name.into()]);
        }
    }

    /// The EXPRESS of 1994 has no entity after FOR, so that only stays where it is needed.
    fn inverted(&mut self, inverse: &Attribute, name: tree::AttributeName, inverted: AttributeId) {
        let original = self
            .schema
            .attribute(self.schema.attribute(inverted).original());
        let is_plain = |user| {
            let all = self.schema.0.declarations.all_attributes(user);
            let mut namesakes = all
                .filter(|own| own.name().eq_ignore_ascii_case(original.name()))
                .peekable();
            namesakes.peek().is_some() && namesakes.all(|own| own.original() == original.id())
        };
        match (name.entity, inverse.ty().innermost()) {
            (Some(entity), &Type::Entity(user))
                if is_plain(user) && self.outline.renamings.first_name(original).is_some() =>
            {
                self.first_name(entity.to(name.attribute), inverted);
            }
            (Some(entity), _) => {
                self.look_up_entity(entity);
                self.first_name(name.attribute, inverted);
                let message = format!(
                    "`{}` must name an entity after FOR, which needs EXPRESS of 2004",
                    inverse.name()
                );
                self.warn(entity, message);
            }
            (None, _) => self.first_name(name.attribute, inverted),
        }
    }

    /// A RENAMED attribute keeps its first name, and the new name is derived from it.
    fn derive_new_names(&mut self, attributes: &[(&Attribute, &tree::Attribute)], head: Span) {
        let mut pieces: Vec<Piece> = Vec::new();
        for (attribute, syntax) in attributes {
            let original = self.schema.attribute(attribute.original());
            let Some(renamed) = syntax.renamed else {
                continue;
            };
            if self.outline.renamings.first_name(attribute).is_none() {
                let message = format!(
                    "`{}` stays RENAMED, which needs EXPRESS of 2004, as `{}` names another attribute too",
                    attribute.name(),
                    original.name()
                );
                self.warn(renamed, message);
            } else if !attribute.name().eq_ignore_ascii_case(original.name()) {
                pieces.extend([
                    format!("{} : ", attribute.name()).into(),
                    Piece::Copy(syntax.ty.span),
                    " := SELF\\".into(),
                    Piece::Name(original.id().entity().into()),
                    format!(".{};\n", original.name()).into(),
                ]);
            }
        }
        if pieces.is_empty() {
            return;
        }
        let mut from_last = attributes.iter().rev().map(|(_, syntax)| syntax);
        let last = from_last.find(|syntax| !matches!(syntax.role, Role::Inverse(_)));
        let mut next = self.token_at(last.map_or(head.end, |syntax| syntax.span.end));
        if next.kind == Kind::Derive {
            next = self.token_at(next.end);
        } else if !last.is_some_and(|syntax| matches!(syntax.role, Role::Derived(_))) {
            pieces.insert(0, "DERIVE ".into());
        }
        self.insert(next, pieces);
    }

    /// A generic attribute takes the entities that the subtypes redeclare it with.
    fn generic_type(&mut self, together: &[(&Attribute, &tree::Attribute)], generic: Span) {
        let first = together[0].0;
        let owner = self.schema.entity(first.id().entity());
        let choices = self.redeclared_entities(together).unwrap_or_default();
        let members = || choices.iter().map(|&id| vec![Piece::Name(id.into())]);
        match choices[..] {
            [] => {
                let message = format!(
                    "`{}.{}` stays generic, which needs EXPRESS of 2004",
                    owner.name(),
                    first.name()
                );
                self.warn(generic, message);
            }
            [only] => self.mention(generic, only.into()),
            _ => {
                let name = self.new_name(format!("{}_{}_select", owner.name(), first.name()));
                let head = vec!["TYPE ".into(), name.clone(), " = SELECT (".into()];
                let select = [head, joined(members(), ", "), vec!["); END_TYPE;\n".into()]];
                self.draft.additions.extend(select.concat());
                self.replace(generic, [name]);
            }
        }
    }

    /// None unless they are all that the attributes can hold. A select would also change how a file
    /// writes any other value.
    fn redeclared_entities(
        &self,
        together: &[(&Attribute, &tree::Attribute)],
    ) -> Option<Vec<EntityId>> {
        let first = together[0].0;
        let owner = first.id().entity();
        let is_general = |ty: &Type| matches!(ty, Type::Aggregate(own) if own.kind() == AggregateKind::Aggregate);
        if first.ty().levels().any(is_general) {
            return None;
        }
        let mut entities = Vec::new();
        for (attribute, _) in together {
            let all = self.outline.redeclarations.get(&attribute.original())?;
            for later in all
                .iter()
                .filter(|later| self.schema.entity(later.id().entity()).is_kind_of(owner))
            {
                match *later.ty().innermost() {
                    _ if later.ty().levels().count() != first.ty().levels().count() => return None,
                    Type::Entity(id) => entities.push(id),
                    Type::Generic { .. } | Type::GenericEntity { .. } => {}
                    _ => return None,
                }
            }
            let stays_generic = |entity: &Entity| {
                let latest = self.schema.find_attribute(entity.id(), attribute.name());
                !latest.is_some_and(|latest| matches!(latest.ty().innermost(), Type::Entity(_)))
            };
            let mut kinds = self
                .schema
                .entities()
                .filter(|entity| entity.is_kind_of(owner));
            if kinds.any(|entity| !entity.is_abstract() && stays_generic(entity)) {
                return None;
            }
        }
        entities.sort_unstable();
        entities.dedup();
        Some(entities)
    }
}
