//! The idioms of published schemas that have a quicker form with the same value.

use express_parser::body::{
    BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Literal, Query,
};

use super::Lowering;
use super::uses::is_variable;
use crate::eval::code::Node;
use crate::eval::type_names::{Role, TypeName, as_in_long_form};

/// The value of a string literal, or of several joined by `+`.
pub(in crate::eval) fn literal_text(expression: &Expression) -> Option<String> {
    match &expression.kind {
        ExpressionKind::Literal(Literal::String(text)) => Some(text.to_string()),
        ExpressionKind::Binary(BinaryOperator::Add, left, right) => {
            let end = literal_text(right)?;
            Some(literal_text(left)? + &end)
        }
        _ => None,
    }
}

fn argument_of(function: BuiltInFunction, expression: &Expression) -> Option<&Expression> {
    match &expression.kind {
        ExpressionKind::BuiltIn(called, arguments) if *called == function => arguments.first(),
        _ => None,
    }
}

/// The query in `SIZEOF(QUERY(...))`.
fn counted_query(expression: &Expression) -> Option<&Query> {
    match &argument_of(BuiltInFunction::SizeOf, expression)?.kind {
        ExpressionKind::Query(query) => Some(query),
        _ => None,
    }
}

impl Lowering<'_> {
    /// A [`literal_text`] with the value that it has when it is evaluated.
    pub(super) fn text(&self, expression: &Expression) -> Option<String> {
        let text = literal_text(expression)?;
        Some(as_in_long_form(self.schema, &text).unwrap_or(text))
    }

    pub(super) fn idiom(&mut self, expression: &Expression) -> Option<Node> {
        use BinaryOperator as Operator;
        if let Some(node) = self.use_of_visited_set(expression) {
            return Some(node);
        }
        match &expression.kind {
            ExpressionKind::Binary(Operator::Add, ..) => {
                Some(Node::Text(self.text(expression)?.into()))
            }
            ExpressionKind::Index(base, index, None) => {
                let (members, counter) = self.current_member?;
                (is_variable(base, members) && is_variable(index, counter))
                    .then_some(Node::Variable(counter))
            }
            ExpressionKind::Binary(Operator::Multiply, left, right) => self
                .meeting(left, right, true)
                .or_else(|| self.meeting(right, left, false)),
            ExpressionKind::Call(function, arguments) => self.recursion(*function, arguments),
            ExpressionKind::Binary(Operator::In, name, types) => {
                let value = argument_of(BuiltInFunction::TypeOf, types)?;
                let name = TypeName::named(self.schema, &self.text(name)?);
                Some(Node::IsA(Box::new(self.as_passed(value)), name))
            }
            ExpressionKind::Binary(
                operator @ (Operator::Equal
                | Operator::NotEqual
                | Operator::Less
                | Operator::LessOrEqual
                | Operator::Greater
                | Operator::GreaterOrEqual),
                left,
                right,
            ) => self.compared_count(*operator, left, right),
            ExpressionKind::BuiltIn(BuiltInFunction::SizeOf, arguments) => match &arguments[0].kind
            {
                ExpressionKind::Query(query) => Some(Node::Count(self.query(query), usize::MAX)),
                ExpressionKind::Binary(Operator::Multiply, left, right) => self
                    .count_types(left, right)
                    .or_else(|| self.count_types(right, left)),
                _ => None,
            },
            ExpressionKind::BuiltIn(BuiltInFunction::UsedIn, arguments) => {
                let role = Role::named(self.schema, &self.text(&arguments[1])?);
                Some(Node::UsedIn(self.boxed(&arguments[0]), role))
            }
            _ => None,
        }
    }

    /// A count that is compared with `n` can stop at `n + 1`.
    fn compared_count(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> Option<Node> {
        let is_reversed = counted_query(left).is_none();
        let (count, bound) = if is_reversed {
            (right, left)
        } else {
            (left, right)
        };
        let ExpressionKind::Literal(Literal::Integer(bound)) = bound.kind else {
            return None;
        };
        let limit = usize::try_from(bound).ok()?.saturating_add(1);
        let mut operands = [
            Node::Count(self.query(counted_query(count)?), limit),
            Node::Integer(bound),
        ];
        if is_reversed {
            operands.reverse();
        }
        Some(Node::Compare(operator, Box::new(operands)))
    }

    fn count_types(&mut self, names: &Expression, types: &Expression) -> Option<Node> {
        let value = argument_of(BuiltInFunction::TypeOf, types)?;
        let ExpressionKind::Aggregate(elements) = &names.kind else {
            return None;
        };
        let names = elements.iter().map(|element| {
            self.text(&element.value)
                .filter(|_| element.repetition.is_none())
        });
        let mut names: Vec<String> = names.collect::<Option<_>>()?;
        names.sort_unstable();
        names.dedup();
        let names = names
            .iter()
            .map(|name| TypeName::named(self.schema, name))
            .collect();
        Some(Node::CountTypes(Box::new(self.as_passed(value)), names))
    }
}
