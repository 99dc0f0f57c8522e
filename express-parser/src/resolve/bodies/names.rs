//! What a name means in an expression (ISO 10303-11, 10.2).

use super::vocabulary::EnumerationItems;
use super::{BodyResolver, Subject, UNRESOLVED};
use crate::body::{BuiltInFunction, ExpressionKind, Literal};
use crate::diagnostic::Code;
use crate::resolve::scopes::Scope;
use crate::schema::entity::find_attribute;
use crate::schema::types::base_type;
use crate::{
    AlgorithmId, Attribute, AttributeId, Diagnostic, EntityId, Item, Span, Type, TypeId, Underlying,
};

impl<'a> BodyResolver<'a> {
    fn scopes(&self) -> impl Iterator<Item = &'a Scope> + use<'a> {
        self.set.scopes.outwards(self.scope)
    }

    /// The innermost declaration of a name that is of the wanted kind.
    pub(super) fn find<T>(&self, name: &str, wanted: fn(Item) -> Option<T>) -> Option<T> {
        self.set
            .scopes
            .find(self.scope, name, wanted)
            .or_else(|| wanted(self.view?.find(name)?))
    }

    /// As [`Self::find`]. Published schemas forget to interface what their bodies name, so failing
    /// that it takes the one such declaration in the schemas that this one builds on, with a warning.
    pub(super) fn find_or_borrow<T>(
        &mut self,
        span: Span,
        wanted: fn(Item) -> Option<T>,
    ) -> Option<T> {
        let (scopes, name) = (&self.set.scopes, self.str(span));
        let found = self.find(name, wanted);
        if found.is_some() || self.view.is_some() || scopes.may_have_lost(self.scope, name) {
            return found;
        }
        let mut items = self
            .reached_schemas()
            .filter_map(|scope| scope.names.get(name)?.item)
            .filter(|&item| wanted(item).is_some());
        let item = items
            .next()
            .filter(|&first| items.all(|other| other == first))?;
        let origin = self.set.declarations.header(item).origin.clone();
        let warning = Diagnostic::warning(
            Code::BadInterface,
            self.text(span),
            format!("`{name}` is not interfaced into this schema"),
        );
        self.report.diagnostics.push(warning.with_help(format!(
            "add `REFERENCE FROM {} ({});`",
            origin.schema, origin.name
        )));
        wanted(item)
    }

    /// Reports that a name is not declared as `what`.
    pub(super) fn not_found(
        &mut self,
        name: Span,
        what: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) {
        let (scopes, name) = (&self.set.scopes, self.text(name));
        let help = self.suggester.suggest(&name, candidates);
        let is_consequence = scopes.may_have_lost(self.scope, &name);
        self.report.add_unless(
            is_consequence,
            scopes.not_found(self.scope, name, what).with_help(help),
        );
    }

    pub(super) fn entity(&mut self, name: Span) -> Option<EntityId> {
        let found = self.find_or_borrow(name, Item::entity);
        match found {
            Some(id) => self.uses.push(id.into()),
            None => self.not_found(
                name,
                "an entity",
                self.set
                    .scopes
                    .names(self.scope, |item| item.entity().is_some()),
            ),
        }
        found
    }

    /// A name that stands alone.
    pub(super) fn name(&mut self, span: Span) -> ExpressionKind {
        let name = self.str(span);
        if name.starts_with('.') {
            return self.dotted_item(span);
        }
        if let Some(value) = self.value(name) {
            match value {
                ExpressionKind::Constant(id) => self.uses.push(id.into()),
                ExpressionKind::Attribute(id) => self.check_unambiguous(span, id),
                _ => {}
            }
            return value;
        }
        let item = self.find(name, Some);
        let takes_no_arguments =
            |id| self.set.algorithms[&AlgorithmId::Function(id)].parameter_count == 0;
        match (item, self.enumeration_item(name)) {
            (Some(Item::Entity(id)), _) if self.is_population(id) => ExpressionKind::Population(id),
            (Some(Item::Function(id)), other) if other.is_none() || takes_no_arguments(id) => {
                self.call(span, Vec::new())
            }
            (_, Some(found)) => self.unqualified_item(span, found),
            _ if name.eq_ignore_ascii_case("PI") => {
                ExpressionKind::Literal(Literal::Real(std::f64::consts::PI))
            }
            _ if name.eq_ignore_ascii_case("CONST_E") => {
                ExpressionKind::Literal(Literal::Real(std::f64::consts::E))
            }
            (Some(Item::Entity(id)), None) => {
                self.warn(
                    Code::WrongKind,
                    span,
                    format!("only a RULE FOR `{name}` should use it for all its instances"),
                );
                self.uses.push(id.into());
                ExpressionKind::Population(id)
            }
            (None, None) if BuiltInFunction::named(name).is_some() => self.call(span, Vec::new()),
            _ => self.undefined_value(span),
        }
    }

    /// `.ITEM.`, or one of `.T.`, `.F.` and `.U.` unless an enumeration has such an item.
    fn dotted_item(&mut self, whole: Span) -> ExpressionKind {
        let span = Span {
            start: whole.start + 1,
            end: whole.end - 1,
            ..whole
        };
        if let Some(found) = self.enumeration_item(self.str(span)) {
            return self.unqualified_item(span, found);
        }
        ExpressionKind::Literal(Literal::Logical(match self.str(span) {
            "T" | "t" => Some(true),
            "F" | "f" => Some(false),
            "U" | "u" => None,
            _ => {
                let items = self.set.vocabulary().all_items.0.names();
                self.not_found(span, "an enumeration item", items);
                return UNRESOLVED;
            }
        }))
    }

    /// Two supertypes may each have an attribute of one name (9.2.3.3).
    fn check_unambiguous(&mut self, name: Span, id: AttributeId) {
        let Subject::Instance(subject) = self.subject else {
            return;
        };
        let (entities, chosen) = (
            &self.declarations().entities,
            self.declarations().attribute(id),
        );
        let owner = &entities[id.entity().index()];
        let ancestry = entities[subject.index()].ancestry().iter();
        let mut namesakes = ancestry
            .filter_map(|ancestor| entities[ancestor.index()].own_attribute(self.str(name)));
        if let Some(other) = namesakes
            .find(|other| other.original != chosen.original && !owner.is_kind_of(other.id.entity()))
        {
            let message = format!(
                "two inherited attributes are named `{}`; that of `{}` is used",
                other.name,
                owner.name()
            );
            let warning = Diagnostic::warning(Code::AmbiguousName, self.text(name), message)
                .with_help(format!("write `SELF\\{}.{}`", owner.name(), chosen.name));
            self.report
                .diagnostics
                .push(warning.with_related(other.name.clone(), "the other one"));
        }
    }

    /// A variable, an attribute of SELF or a constant.
    fn value(&self, name: &str) -> Option<ExpressionKind> {
        let mut open = self.open_variables.iter().rev();
        if let Some(&id) =
            open.find(|id| self.variables[id.index()].name.eq_ignore_ascii_case(name))
        {
            return Some(ExpressionKind::Variable(id));
        }
        if let Subject::Instance(entity) = self.subject
            && let Some(attribute) = find_attribute(&self.declarations().entities, entity, name)
        {
            return Some(ExpressionKind::Attribute(attribute.id));
        }
        self.scopes()
            .find_map(|scope| match (scope.variables.get(name), scope.nesting) {
                (Some(&id), Some((owner, _))) if Some(owner) == self.algorithm => {
                    Some(ExpressionKind::Variable(id))
                }
                (Some(&id), Some((owner, _))) => Some(ExpressionKind::OuterVariable(owner, id)),
                _ => match scope.names.get(name)?.item? {
                    Item::Constant(id) => Some(ExpressionKind::Constant(id)),
                    _ => None,
                },
            })
    }

    fn is_population(&self, entity: EntityId) -> bool {
        let is_rule_for = |scope: &Scope| match scope.nesting {
            Some((AlgorithmId::Rule(id), _)) => self.set.declarations.rules[id.index()]
                .entities
                .contains(&entity),
            _ => false,
        };
        self.scopes().any(is_rule_for)
    }

    fn items_in(&self, scope: &'a Scope) -> &'a EnumerationItems {
        scope.enumeration_items.get_or_init(|| {
            let types = scope
                .names
                .entries()
                .iter()
                .filter_map(|(_, binding)| binding.item?.defined_type());
            EnumerationItems::of(types.map(|id| base_type(&self.set.declarations.types, id)))
        })
    }

    pub(super) fn enumeration_item(&self, name: &str) -> Option<(TypeId, bool)> {
        let item_in = |scope| self.items_in(scope).0.get(name).copied();
        // An implicitly interfaced enumeration has no name here, but its items do.
        self.scopes().find_map(item_in).or_else(|| {
            self.set.vocabulary().all_items.0.get(name)?;
            self.reached_schemas().find_map(item_in)
        })
    }

    /// The scopes of this schema and of those that it interfaces, however indirectly.
    fn reached_schemas(&self) -> impl Iterator<Item = &'a Scope> + use<'a> {
        let scopes = &self.set.scopes;
        let schemas = scopes
            .all
            .iter()
            .zip(scopes.reached_from(scopes[self.scope].schema));
        schemas.filter_map(|(scope, is_reached)| is_reached.then_some(scope))
    }

    pub(super) fn unqualified_item(
        &mut self,
        name: Span,
        (ty, is_ambiguous): (TypeId, bool),
    ) -> ExpressionKind {
        self.uses.push(ty.into());
        ExpressionKind::EnumerationItem {
            ty,
            name: self.text(name),
            is_ambiguous,
        }
    }

    fn undefined_value(&mut self, name: Span) -> ExpressionKind {
        let constant = |item| {
            if let Item::Constant(id) = item {
                Some(id)
            } else {
                None
            }
        };
        if let Some(id) = self.find_or_borrow(name, constant) {
            self.uses.push(id.into());
            return ExpressionKind::Constant(id);
        }
        let (set, declarations) = (self.set, self.declarations());
        let entity = if let Subject::Instance(entity) = self.subject {
            Some(entity)
        } else {
            None
        };
        if entity.is_some_and(|entity| {
            declarations.entities[entity.index()]
                .definition
                .is_incomplete
        }) {
            self.report.consequences.push(set.scopes.not_found(
                self.scope,
                self.text(name),
                "a value",
            ));
            return UNRESOLVED;
        }
        let open: Vec<_> = self
            .open_variables
            .iter()
            .map(|id| self.str(self.variables[id.index()].name.span))
            .collect();
        let items: Vec<_> = self.scopes().map(|scope| self.items_in(scope)).collect();
        let candidates = (open.into_iter())
            .chain(
                entity
                    .into_iter()
                    .flat_map(|entity| declarations.all_attributes(entity))
                    .map(Attribute::name),
            )
            .chain(self.scopes().flat_map(|scope| scope.variables.names()))
            .chain(set.scopes.names(self.scope, |item| {
                matches!(item, Item::Constant(_) | Item::Entity(_))
            }))
            .chain(items.into_iter().flat_map(|items| items.0.names()));
        self.not_found(name, "a value", candidates);
        UNRESOLVED
    }

    /// `enumeration_reference` with its type, if that is what `qualifier.item` is.
    pub(super) fn qualified_item(&mut self, qualifier: Span, item: Span) -> Option<ExpressionKind> {
        let types = &self.set.declarations.types;
        let enumeration = base_type(types, self.find(self.str(qualifier), Item::defined_type)?);
        let Underlying::Enumeration(_) = enumeration.underlying else {
            return None;
        };
        let (items, name) = (
            self.set.vocabulary().family(types, enumeration.id),
            self.text(item),
        );
        let is_item = items.is_some_and(|items| items.get(&name).is_some());
        // A value may share its name with its type, as in `side : side`, and then has no attributes.
        if self
            .value(self.str(qualifier))
            .is_some_and(|value| !is_item || !self.is_enumeration(&value))
        {
            return None;
        }
        if !is_item {
            let help = self
                .suggester
                .suggest(&name, items.into_iter().flat_map(|items| items.names()));
            let message = format!("`{}` has no item `{name}`", self.str(qualifier));
            self.report
                .diagnostics
                .push(Diagnostic::error(Code::UndefinedName, name, message).with_help(help));
            return Some(UNRESOLVED);
        }
        self.uses.push(enumeration.id.into());
        Some(ExpressionKind::EnumerationItem {
            ty: enumeration.id,
            name,
            is_ambiguous: false,
        })
    }

    fn is_enumeration(&self, value: &ExpressionKind) -> bool {
        let declarations = self.declarations();
        let ty = match *value {
            ExpressionKind::Variable(id) => self.variables[id.index()].ty.as_ref(),
            ExpressionKind::Attribute(id) => Some(&declarations.attribute(id).ty),
            _ => None,
        };
        matches!(ty, Some(&Type::Defined(id)) if matches!(base_type(&declarations.types, id).underlying, Underlying::Enumeration(_)))
    }
}
