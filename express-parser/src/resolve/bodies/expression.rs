//! Resolves expressions.

use super::{BodyResolver, Subject, UNRESOLVED};
use crate::body::{
    BuiltInFunction, Element, Expression, ExpressionKind, Interval, Query, VariableKind,
};
use crate::diagnostic::Code;
use crate::schema::entity::find_attribute;
use crate::syntax::body_tree as tree;
use crate::{AlgorithmId, Diagnostic, EntityId, Item, Span, Text};

impl BodyResolver<'_> {
    pub(super) fn expression(&mut self, syntax: &tree::Expression) -> Expression {
        use tree::ExpressionKind as Syntax;
        let kind = match &*syntax.kind {
            Syntax::Literal(literal) => ExpressionKind::Literal(literal.clone()),
            Syntax::SelfValue => self.self_value(syntax.span),
            Syntax::Name(name) => self.name(*name),
            Syntax::Call(name, arguments) => {
                let arguments = self.expressions(arguments);
                self.call(*name, arguments)
            }
            Syntax::Unary(operator, operand) => {
                ExpressionKind::Unary(*operator, self.boxed(operand))
            }
            Syntax::Binary(operator, left, right) => {
                ExpressionKind::Binary(*operator, self.boxed(left), self.boxed(right))
            }
            Syntax::Field(base, name) => self.field(base, *name),
            Syntax::Group(base, name) => {
                let base = self.boxed(base);
                self.entity(*name)
                    .map_or(UNRESOLVED, |entity| ExpressionKind::Group(base, entity))
            }
            Syntax::Index(base, first, last) => ExpressionKind::Index(
                self.boxed(base),
                self.boxed(first),
                last.as_ref().map(|last| self.boxed(last)),
            ),
            Syntax::Aggregate(elements) => self.aggregate(elements),
            Syntax::Interval(operands, inclusions) => self.interval(operands, *inclusions),
            Syntax::Query(variable, source, condition) => self.query(*variable, source, condition),
        };
        Expression {
            kind,
            span: syntax.span,
        }
    }

    fn boxed(&mut self, syntax: &tree::Expression) -> Box<Expression> {
        Box::new(self.expression(syntax))
    }

    pub(super) fn optional(&mut self, syntax: &Option<tree::Expression>) -> Option<Expression> {
        syntax.as_ref().map(|syntax| self.expression(syntax))
    }

    pub(super) fn expressions(&mut self, syntax: &[tree::Expression]) -> Vec<Expression> {
        syntax
            .iter()
            .map(|syntax| self.expression(syntax))
            .collect()
    }

    fn self_value(&mut self, span: Span) -> ExpressionKind {
        match self.subject {
            Subject::None if self.str(span).eq_ignore_ascii_case("SELF") => self.name(span),
            Subject::None => {
                self.error(
                    Code::UndefinedName,
                    span,
                    "SELF means nothing outside of an entity or a type",
                );
                UNRESOLVED
            }
            _ => ExpressionKind::SelfValue,
        }
    }

    fn aggregate(
        &mut self,
        elements: &[(tree::Expression, Option<tree::Expression>)],
    ) -> ExpressionKind {
        let element = |(value, repetition): &(_, _)| Element {
            value: self.expression(value),
            repetition: self.optional(repetition),
        };
        ExpressionKind::Aggregate(elements.iter().map(element).collect())
    }

    fn interval(
        &mut self,
        [low, item, high]: &[tree::Expression; 3],
        [includes_low, includes_high]: [bool; 2],
    ) -> ExpressionKind {
        let (low, item, high) = (
            self.expression(low),
            self.expression(item),
            self.expression(high),
        );
        ExpressionKind::Interval(Box::new(Interval {
            low,
            includes_low,
            item,
            includes_high,
            high,
        }))
    }

    fn query(
        &mut self,
        variable: Span,
        source: &tree::Expression,
        condition: &tree::Expression,
    ) -> ExpressionKind {
        let source = self.expression(source);
        self.with_variable(variable, VariableKind::Query, |resolver, variable| {
            ExpressionKind::Query(Box::new(Query {
                variable,
                source,
                condition: resolver.expression(condition),
            }))
        })
    }

    fn field(&mut self, base: &tree::Expression, name: Span) -> ExpressionKind {
        if let tree::ExpressionKind::Name(qualifier) = *base.kind
            && let Some(item) = self.qualified_item(qualifier, name)
        {
            return item;
        }
        let base = self.boxed(base);
        if self
            .set
            .vocabulary()
            .attribute_names
            .get(self.str(name))
            .is_none()
            && matches!(
                base.kind,
                ExpressionKind::Field(..) | ExpressionKind::Attribute(_)
            )
            && let Some(found) = self.enumeration_item(self.str(name))
        {
            self.warn(
                Code::WrongKind,
                base.span,
                format!(
                    "the item `{}` should be qualified by its type, not by a value",
                    self.str(name)
                ),
            );
            return self.unqualified_item(name, found);
        }
        self.check_attribute(&base, self.text(name));
        ExpressionKind::Field(base, self.text(name))
    }

    /// An instance may be of any subtype of what is declared, so in general only a name that no
    /// entity has is surely wrong. A group qualifier says which entity must have it.
    ///
    /// In a schema this is a warning, and the value is `?`: long forms keep branches for entities
    /// that were pruned from them. In a user's expression, a name that no entity has is an error.
    fn check_attribute(&mut self, base: &Expression, name: Text) {
        let (entities, vocabulary) = (&self.declarations().entities, self.set.vocabulary());
        let mut supplementary = entities[self.set.declarations.entities.len()..].iter();
        let is_known = vocabulary.attribute_names.get(&name).is_some()
            || supplementary.any(|entity| entity.own_attribute(&name).is_some());
        let entity = match (&base.kind, self.subject) {
            (&ExpressionKind::Group(_, entity), _)
            | (ExpressionKind::SelfValue, Subject::Instance(entity)) => Some(entity),
            (ExpressionKind::Literal(_), _) => return,
            _ => None,
        };
        let (fault, is_consequence) = if let Some(entity) =
            entity.filter(|&entity| find_attribute(entities, entity, &name).is_none())
        {
            let fault = (self.declarations()).no_such_attribute(entity, name, self.suggester);
            (fault, entities[entity.index()].definition.is_incomplete)
        } else if !is_known {
            let help = self
                .suggester
                .suggest(&name, vocabulary.attribute_names.names());
            let message = format!("no entity has an attribute `{name}`");
            (
                Diagnostic::error(Code::UndefinedAttribute, name, message).with_help(help),
                vocabulary.is_incomplete || self.set.scopes.is_incomplete,
            )
        } else {
            return;
        };
        let fault = if is_known || self.view.is_none() {
            fault.into_warning()
        } else {
            fault
        };
        self.report.add_unless(is_consequence, fault);
    }

    /// `function_call` and `entity_constructor`
    pub(super) fn call(&mut self, name: Span, arguments: Vec<Expression>) -> ExpressionKind {
        let callable = |item| matches!(item, Item::Function(_) | Item::Entity(_)).then_some(item);
        let built_in = BuiltInFunction::named(self.str(name));
        let declared = if built_in.is_some() {
            self.find(self.str(name), callable)
        } else {
            self.find_or_borrow(name, callable)
        };
        match (declared, built_in) {
            (Some(Item::Function(id)), _) => {
                self.check_call(id.into(), name, arguments.len());
                ExpressionKind::Call(id, arguments)
            }
            (_, Some(built_in)) => {
                self.check_count(name, built_in.parameter_count(), arguments.len(), None);
                ExpressionKind::BuiltIn(built_in, arguments)
            }
            (Some(Item::Entity(id)), None) => {
                self.check_constructor(id, name, arguments.len());
                ExpressionKind::Construct(id, arguments)
            }
            _ => {
                let declared = self
                    .set
                    .scopes
                    .names(self.scope, move |item| callable(item).is_some());
                let built_in = BuiltInFunction::ALL.iter().map(|built_in| built_in.name());
                self.not_found(name, "a function or entity", declared.chain(built_in));
                UNRESOLVED
            }
        }
    }

    pub(super) fn check_call(&mut self, id: AlgorithmId, name: Span, given: usize) {
        self.uses.push(id.into());
        let slot = &self.set.algorithms[&id];
        if !slot.syntax.is_incomplete {
            self.check_count(name, slot.parameter_count, given, Some(id.into()));
        }
    }

    fn check_constructor(&mut self, id: EntityId, name: Span, given: usize) {
        self.uses.push(id.into());
        let entities = &self.declarations().entities;
        let entity = &entities[id.index()];
        let with_inherited: usize = entity
            .ancestry()
            .iter()
            .map(|ancestor| entities[ancestor.index()].stored_count())
            .sum();
        if given != with_inherited && !entity.definition.is_incomplete {
            self.check_count(name, entity.stored_count(), given, Some(id.into()));
        }
    }

    pub(super) fn check_count(
        &mut self,
        name: Span,
        expected: usize,
        given: usize,
        callee: Option<Item>,
    ) {
        if given == expected {
            return;
        }
        let plural = if expected == 1 { "" } else { "s" };
        let message = format!(
            "`{}` takes {expected} argument{plural}, but is given {given}",
            self.str(name)
        );
        let error = Diagnostic::error(Code::ArgumentCount, self.text(name), message);
        self.report.diagnostics.push(match callee {
            Some(callee) => error.with_related(
                self.declarations().header(callee).name.clone(),
                "declared here",
            ),
            None => error,
        });
    }
}
