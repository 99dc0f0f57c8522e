//! Types in the long form, where nothing is extensible.

use rustc_hash::FxHashSet;

use super::draft::{Drafter, Piece, joined};
use crate::schema::types::extended_types;
use crate::syntax::token::Kind;
use crate::syntax::tree::{self, Declaration, TypeKind};
use crate::{DefinedType, Error, Item, NamedType, Schema, Span, TypeId, Underlying};

/// Whether it is a select of which pruning has left nothing.
pub(super) fn is_empty_select(schema: &Schema, id: TypeId) -> bool {
    let base = schema.base_type(id);
    let is_leaf = |member: &NamedType| {
        let defined = member.defined().map(|id| schema.base_type(id).underlying());
        !matches!(defined, Some(Underlying::Select(_)))
    };
    // The first test is quick, and nearly always decides.
    matches!(base.underlying(), Underlying::Select(_)) && !base.members().iter().any(is_leaf) && {
        let leaves = schema.select_leaves(base.id());
        leaves.entities().is_empty() && leaves.types().is_empty()
    }
}

/// The enumeration that lists the items of this one in the long form.
pub(super) fn listing_enumeration(schema: &Schema, id: TypeId) -> TypeId {
    extended_types(&schema.0.declarations.types, id)
        .last()
        .unwrap_or(id)
}

/// The part of a type that stands after the last OF.
pub(super) fn innermost(mut ty: &tree::Type) -> &tree::Type {
    while let TypeKind::Aggregate(aggregate) = &ty.kind {
        ty = &aggregate.element;
    }
    ty
}

impl Drafter<'_> {
    pub(super) fn type_syntax(&mut self, ty: &tree::Type) {
        if let tree::Type {
            kind: TypeKind::Named,
            span,
        } = innermost(ty)
        {
            self.look_up(*span, |item| {
                matches!(item, Item::Entity(_) | Item::Type(_))
            });
        }
    }

    /// The type of a parameter, a variable or a result, in which GENERIC_ENTITY becomes GENERIC.
    pub(super) fn variable_type(&mut self, ty: &tree::Type) {
        self.type_syntax(ty);
        if let tree::Type {
            kind: TypeKind::GenericEntity(_),
            span,
        } = innermost(ty)
        {
            let keyword = self.token_at(span.start);
            self.replace(self.span(keyword.start, keyword.end), ["GENERIC".into()]);
        }
    }

    pub(super) fn defined_type(
        &mut self,
        defined: &DefinedType,
        declaration: &Declaration,
        syntax: &tree::DefinedType,
    ) -> Result<(), Error> {
        let definition = self.through_semicolon(self.token_at(declaration.name.end).end);
        match (defined.underlying(), &syntax.underlying) {
            (Underlying::Type(ty), Some(tree::Underlying::Type(written))) => {
                self.type_syntax(written);
                self.bounds(ty)?;
            }
            (Underlying::Select(_), _) => {
                let is_kept = |member: &&NamedType| {
                    !member
                        .defined()
                        .is_some_and(|id| is_empty_select(self.schema, id))
                };
                let members = defined.members().iter().filter(is_kept);
                let members = members.map(|&member| Piece::Name(member.into())).collect();
                self.list(defined, definition, "SELECT", members);
            }
            _ => match defined.based_on() {
                Some(base) => self.extension(defined, self.schema.defined_type(base), definition),
                None => {
                    let items = defined.items().iter().map(|item| item.as_str().into());
                    self.list(defined, definition, "ENUMERATION", items.collect());
                }
            },
        }
        defined
            .where_rules()
            .iter()
            .try_for_each(|rule| self.formula(rule.formula()))
    }

    fn list(&mut self, defined: &DefinedType, definition: Span, keyword: &str, items: Vec<Piece>) {
        if items.is_empty() {
            let name = defined.name();
            let message = format!(
                "`{name}` is used but has no values, so it is written as an EXTENSIBLE {keyword}, which needs EXPRESS of 2004"
            );
            self.warn(defined.origin().name.span, message);
            return self.replace(definition, [format!(" EXTENSIBLE {keyword};").into()]);
        }
        let of = if keyword == "SELECT" { "" } else { " OF" };
        let items = joined(items.into_iter().map(|item| vec![item]), ", ");
        self.replace(
            definition,
            [
                vec![format!(" {keyword}{of} (").into()],
                items,
                vec![");".into()],
            ]
            .concat(),
        );
    }

    /// An extension of an enumeration is its base, without the items that only other extensions
    /// have. Its values can then be compared with those of the base.
    fn extension(&mut self, defined: &DefinedType, base: &DefinedType, definition: Span) {
        self.replace(
            definition,
            [" ".into(), Piece::Name(base.id().into()), ";".into()],
        );
        let own: FxHashSet<_> = defined
            .items()
            .iter()
            .map(|item| item.to_ascii_lowercase())
            .collect();
        let labels = defined.where_rules().iter().filter_map(|rule| rule.label());
        let mut labels: FxHashSet<_> = labels.map(str::to_ascii_lowercase).collect();
        let listing = listing_enumeration(self.schema, defined.id());
        let mut rules: Vec<Piece> = Vec::new();
        for item in base
            .items()
            .iter()
            .filter(|item| !own.contains(&item.to_ascii_lowercase()))
        {
            let label = super::names::unused(&mut labels, format!("not_{item}"));
            rules.extend([
                format!("{label} : SELF <> ").into(),
                Piece::Name(listing.into()),
                format!(".{item};\n").into(),
            ]);
        }
        if !rules.is_empty() && self.token_at(definition.end).kind != Kind::Where {
            rules.insert(0, "WHERE ".into());
        }
        self.insert(
            self.find_token(definition.end, |kind| kind == Kind::EndType),
            rules,
        );
    }
}
