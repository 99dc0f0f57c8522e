//! The parts of expressions and statements.

use std::iter::from_fn;
use std::slice;

use crate::VariableId;
use crate::body::{Expression, ExpressionKind, Statement, StatementKind};

/// The expressions directly inside one, in text order.
pub(super) fn operands(expression: &Expression) -> Vec<&Expression> {
    use ExpressionKind::*;
    match &expression.kind {
        Call(_, arguments) | BuiltIn(_, arguments) | Construct(_, arguments) => {
            arguments.iter().collect()
        }
        Unary(_, operand) | Field(operand, _) | Group(operand, _) => vec![operand],
        Binary(_, left, right) => vec![left, right],
        Index(base, first, last) => [&**base, first]
            .into_iter()
            .chain(last.as_deref())
            .collect(),
        Aggregate(elements) => (elements.iter())
            .flat_map(|element| [&element.value].into_iter().chain(&element.repetition))
            .collect(),
        Interval(interval) => vec![&interval.low, &interval.item, &interval.high],
        Query(query) => vec![&query.source, &query.condition],
        _ => Vec::new(),
    }
}

/// An expression and all those inside it.
pub(super) fn all_parts(expression: &Expression) -> impl Iterator<Item = &Expression> {
    let mut pending = vec![expression];
    from_fn(move || pending.pop().inspect(|next| pending.extend(operands(next))))
}

/// The variables that an expression names.
pub(super) fn variables_in(expression: &Expression) -> impl Iterator<Item = VariableId> {
    all_parts(expression).filter_map(|part| match part.kind {
        ExpressionKind::Variable(id) => Some(id),
        _ => None,
    })
}

/// An expression without its qualifiers.
pub(super) fn root(mut expression: &Expression) -> &Expression {
    use ExpressionKind::*;
    while let Field(base, _) | Group(base, _) | Index(base, ..) = &expression.kind {
        expression = base;
    }
    expression
}

/// The lists of statements directly inside one.
pub(super) fn blocks(statement: &Statement) -> Vec<&[Statement]> {
    use StatementKind::*;
    match &statement.kind {
        Alias { body, .. } | Compound(body) => vec![body],
        Case {
            actions, otherwise, ..
        } => (actions.iter().map(|action| &action.statement))
            .chain(otherwise.as_deref())
            .map(slice::from_ref)
            .collect(),
        If {
            then, otherwise, ..
        } => vec![then, otherwise],
        Repeat(repeat) => vec![&repeat.body],
        _ => Vec::new(),
    }
}

/// Some statements and all those inside them.
pub(super) fn all_statements(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending: Vec<_> = block.iter().collect();
    from_fn(move || {
        let next = pending.pop()?;
        pending.extend(blocks(next).into_iter().flatten());
        Some(next)
    })
}

/// The expressions of a statement, without those of the statements inside it.
pub(super) fn expressions(statement: &Statement) -> Vec<&Expression> {
    use StatementKind::*;
    match &statement.kind {
        Alias { target, .. } => vec![target],
        Assign { target, value } => vec![target, value],
        Case {
            selector, actions, ..
        } => ([selector].into_iter())
            .chain(actions.iter().flat_map(|action| &action.labels))
            .collect(),
        If { condition, .. } => vec![condition],
        Call(_, arguments) | BuiltIn(_, arguments) => arguments.iter().collect(),
        Repeat(repeat) => (repeat.increment.iter())
            .flat_map(|count| [&count.from, &count.to].into_iter().chain(&count.step))
            .chain(&repeat.while_condition)
            .chain(&repeat.until_condition)
            .collect(),
        Return(value) => value.iter().collect(),
        _ => Vec::new(),
    }
}

/// The variables that a statement may change in whole or in part, without those that the statements
/// inside it change.
pub(super) fn changed_by(statement: &Statement) -> impl Iterator<Item = VariableId> {
    use StatementKind::*;
    let targets = match &statement.kind {
        Alias { target, .. } | Assign { target, .. } => slice::from_ref(target),
        Call(_, arguments) => &arguments[..],
        BuiltIn(_, arguments) => arguments.get(..1).unwrap_or_default(),
        _ => &[],
    };
    targets.iter().filter_map(|target| match root(target).kind {
        ExpressionKind::Variable(id) => Some(id),
        _ => None,
    })
}
