//! Gives each expression its type, and checks conditions (ISO 10303-11, clause 12).
//!
//! The functions that recurse only find the types of operands. Others do the reporting, which keeps
//! the stack frames of a deep expression small.

use super::{Checker, Destination, StaticType};
use crate::body::{Element, Expression, ExpressionKind, Literal, Query};
use crate::diagnostic::Code;
use crate::{AggregateKind, Text, TypeId};

impl Checker<'_> {
    /// Checks an expression and all that is inside it.
    pub(super) fn type_of(&mut self, expression: &Expression) -> StaticType {
        use ExpressionKind::*;
        match &expression.kind {
            Call(id, arguments) => self.call((*id).into(), arguments),
            BuiltIn(function, arguments) => self.built_in(*function, arguments),
            Construct(entity, arguments) => self.construct(*entity, arguments),
            Unary(operator, operand) => self.unary(*operator, operand),
            Binary(operator, left, right) => self.binary(expression, *operator, left, right),
            Field(base, name) => self.field(base, name),
            Group(base, entity) => self.group(base, *entity),
            Index(base, first, last) => self.index(base, first, last.as_deref()),
            Aggregate(elements) => self.initializer(elements, None),
            Interval(interval) => self.interval(expression, interval),
            Query(query) => self.query(query),
            _ => self.type_of_leaf(expression),
        }
    }

    /// The type of an expression without operands. It is `Any` for all others.
    pub(super) fn type_of_leaf(&self, expression: &Expression) -> StaticType {
        use ExpressionKind as Kind;
        match &expression.kind {
            Kind::Literal(Literal::Integer(_)) => StaticType::Integer,
            Kind::Literal(Literal::Real(_)) => StaticType::Real,
            Kind::Literal(Literal::Logical(Some(_))) => StaticType::Boolean,
            Kind::Literal(Literal::Logical(None)) => StaticType::Logical,
            Kind::Literal(Literal::String(_)) => StaticType::STRING,
            Kind::Literal(Literal::Binary(_)) => StaticType::BINARY,
            Kind::SelfValue => self.subject.clone(),
            Kind::Variable(id) => self.variables[id.index()].clone(),
            Kind::OuterVariable(owner, id) => {
                let variables = &self.set.algorithm(*owner).body.variables;
                (variables.get(id.index())).map_or(StaticType::Any, |it| self.type_of_variable(it))
            }
            Kind::Attribute(id) => self.declared(self.declarations.attribute(*id).ty()),
            Kind::Constant(id) => self.declared(self.declarations.constants[id.index()].ty()),
            Kind::EnumerationItem { ty, name, .. } => self.type_of_item(expression, *ty, name),
            Kind::Population(id) => {
                StaticType::aggregate(AggregateKind::Set, StaticType::Entity(*id))
            }
            _ => StaticType::Any,
        }
    }

    fn type_of_item(&self, item: &Expression, ty: TypeId, name: &Text) -> StaticType {
        let before = &self.source.text()[item.span.range().start..name.span.range().start];
        let qualifier = before.trim_end().strip_suffix('.').unwrap_or_default();
        if qualifier.contains(|letter: char| letter.is_ascii_alphabetic()) {
            StaticType::Defined(ty)
        } else {
            StaticType::Item(ty, name.as_str().into())
        }
    }

    /// An item that several enumerations have, in a place that does not tell which is meant.
    pub(super) fn check_unambiguous(&mut self, item: &Expression) {
        if let ExpressionKind::EnumerationItem {
            ty,
            name,
            is_ambiguous: true,
        } = &item.kind
        {
            let first = self.declarations.types[ty.index()].name();
            self.warn(
                Code::AmbiguousName,
                item.span,
                format!("several enumerations have an item `{name}`"),
                format!("this is taken to be that of `{first}`"),
                format!("put its type in front, as in `{first}.{name}`"),
            );
        }
    }

    /// `[a, b : 3]`, with the type that its members must have if that is known.
    pub(super) fn initializer(
        &mut self,
        elements: &[Element],
        wanted: Option<(&StaticType, Destination<'_>)>,
    ) -> StaticType {
        let mut members = Vec::with_capacity(elements.len());
        for Element { value, repetition } in elements {
            members.push(match wanted {
                Some((member, destination)) => self.expect(value, member, destination),
                None => self.type_of(value),
            });
            if let Some(repetition) = repetition {
                self.expect(repetition, &StaticType::Integer, Destination::Repetition);
                self.check_repetition(repetition);
            }
        }
        StaticType::aggregate(AggregateKind::Aggregate, StaticType::either(members))
    }

    fn check_repetition(&mut self, repetition: &Expression) {
        if let Some(count @ ..0) = self.known_integer(repetition) {
            self.warn(
                Code::BadValue,
                repetition.span,
                "a member cannot be repeated a negative number of times",
                format!("this is {count}"),
                "use a count of 0 or more",
            );
        }
    }

    fn query(&mut self, query: &Query) -> StaticType {
        let source = self.type_of(&query.source);
        let member = self.members_for(&query.source, &source, "QUERY");
        self.variables[query.variable.index()] = member.clone();
        self.condition(&query.condition, "the condition of QUERY");
        StaticType::aggregate(self.kind(&source), member)
    }

    /// A domain rule, or a clause of a global rule.
    pub(super) fn rule(&mut self, condition: &Expression) {
        self.condition(condition, "a rule");
        self.check_rule_is_open(condition);
    }

    /// An expression that must be TRUE, FALSE or UNKNOWN. `role` says where it stands.
    pub(super) fn condition(&mut self, condition: &Expression, role: &str) {
        let found = self.type_of(condition);
        self.check_logical(condition, &found, role, None);
    }

    /// Returns whether it can be logical. `advice` is added to the help.
    pub(super) fn check_logical(
        &mut self,
        value: &Expression,
        found: &StaticType,
        role: &str,
        advice: Option<&str>,
    ) -> bool {
        if self.can_be(found, StaticType::is_logical) {
            return true;
        }
        let text = self.quote(value);
        let example = if self.must_be(found, StaticType::is_number) {
            format!("compare it with a number, as in `{text} = 0` or `{text} > 0`")
        } else if self.must_be(found, StaticType::is_aggregate) {
            format!("test its size, as in `SIZEOF({text}) = 0`")
        } else {
            format!("compare it with a value, or write `EXISTS({text})`")
        };
        self.warn(
            Code::NotLogical,
            value.span,
            format!("{role} must be LOGICAL, but is {}", self.show(found)),
            self.this_is(found),
            advice.map_or(example.clone(), |advice| {
                format!("{advice}; or else {example}")
            }),
        );
        false
    }
}
