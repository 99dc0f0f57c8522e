//! `stmt` and the productions under it.

use nom::Parser;
use nom::sequence::{delimited, terminated};

use super::body_tree::{Expression, ExpressionKind, RepeatControl, Statement, StatementKind};
use super::expression::{expression, simple_factor};
use super::fault::Fault;
use super::input::{Input, Parsed, after, list, name, token};
use super::token::Kind;
use crate::{Diagnostic, Source, Span};

/// Parses the statements that fill a span.
pub(crate) fn statements_at(source: &Source, span: Span) -> Result<Vec<Statement>, Diagnostic> {
    let mut rest = Input::new(source.text(), span.source, span.start);
    let mut statements = Vec::new();
    while rest.span().start < span.end {
        let (after, parsed) =
            statement(rest).map_err(|error| Fault::of(error, rest).diagnostic(source, rest))?;
        statements.push(parsed);
        rest = after;
    }
    Ok(statements)
}

/// `stmt`
fn statement(input: Input<'_>) -> Parsed<'_, Statement> {
    let parser = match input.kind() {
        Kind::Alias => alias_stmt,
        Kind::Case => case_stmt,
        Kind::Begin => compound_stmt,
        Kind::If => if_stmt,
        Kind::Repeat => repeat_stmt,
        _ => simple_statement,
    };
    let (rest, kind) = parser(input.enter()?)?;
    let rest = rest.leave().expect(Kind::Semicolon)?;
    Ok((
        rest,
        Statement {
            kind: Box::new(kind),
            span: rest.since(input),
        },
    ))
}

/// `{ stmt }`
fn block(mut input: Input<'_>) -> Parsed<'_, Vec<Statement>> {
    let mut statements = Vec::new();
    while !input.kind().ends_block() {
        let (rest, parsed) = statement(input)?;
        statements.push(parsed);
        input = rest;
    }
    Ok((input, statements))
}

/// `null_stmt`, `escape_stmt`, `skip_stmt`, `return_stmt`, `assignment_stmt` and
/// `procedure_call_stmt`
fn simple_statement(input: Input<'_>) -> Parsed<'_, StatementKind> {
    match input.kind() {
        Kind::Semicolon => Ok((input, StatementKind::Null)),
        Kind::Escape => Ok((input.advance(), StatementKind::Escape)),
        Kind::Skip => Ok((input.advance(), StatementKind::Skip)),
        Kind::Return if input.peek() == Kind::Semicolon => {
            Ok((input.advance(), StatementKind::Return(None)))
        }
        Kind::Return => expression
            .map(|value| StatementKind::Return(Some(value)))
            .parse(input.advance()),
        kind if kind.can_be_operand() => assignment_or_call(input),
        _ => Err(input.expected("a statement")),
    }
}

fn assignment_or_call(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (rest, target) = simple_factor(input)?;
    match *target.kind {
        ExpressionKind::Call(procedure, arguments) => {
            Ok((rest, StatementKind::Call(procedure, arguments)))
        }
        ExpressionKind::Name(procedure) if rest.kind() == Kind::Semicolon => {
            Ok((rest, StatementKind::Call(procedure, Vec::new())))
        }
        _ => expression(rest.expect(Kind::Assign)?)
            .map(|(rest, value)| (rest, StatementKind::Assign(target, value))),
    }
}

/// `alias_stmt`
fn alias_stmt(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (rest, variable) = name(input.advance())?;
    let (rest, target) = simple_factor(rest.expect(Kind::For)?)?;
    let (rest, body) = block(rest.expect(Kind::Semicolon)?)?;
    Ok((
        rest.expect(Kind::EndAlias)?,
        StatementKind::Alias(variable, target, body),
    ))
}

/// `case_stmt`
fn case_stmt(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (mut rest, selector) = terminated(expression, token(Kind::Of)).parse(input.advance())?;
    let mut actions = Vec::new();
    while !rest.kind().ends_block() {
        let (after, labels) = terminated(list(expression), token(Kind::Colon)).parse(rest)?;
        let (after, action) = statement(after)?;
        actions.push((labels, action));
        rest = after;
    }
    let mut otherwise = None;
    if rest.kind() == Kind::Otherwise {
        let (after, action) = statement(rest.advance().expect(Kind::Colon)?)?;
        (rest, otherwise) = (after, Some(action));
    }
    Ok((
        rest.expect(Kind::EndCase)?,
        StatementKind::Case(selector, actions, otherwise),
    ))
}

/// `compound_stmt`
fn compound_stmt(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (rest, body) = block(input.advance())?;
    Ok((rest.expect(Kind::End)?, StatementKind::Compound(body)))
}

/// `if_stmt`
fn if_stmt(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (rest, condition) = expression(input.advance())?;
    let (rest, then) = block(rest.expect(Kind::Then)?)?;
    let (rest, otherwise) = block(rest.skip(Kind::Else))?;
    Ok((
        rest.expect(Kind::EndIf)?,
        StatementKind::If(condition, then, otherwise),
    ))
}

/// `repeat_stmt`
fn repeat_stmt(input: Input<'_>) -> Parsed<'_, StatementKind> {
    let (rest, control) = repeat_control(input.advance())?;
    let (rest, body) = block(rest.expect(Kind::Semicolon)?)?;
    Ok((
        rest.expect(Kind::EndRepeat)?,
        StatementKind::Repeat(control, body),
    ))
}

/// `repeat_control`
fn repeat_control(input: Input<'_>) -> Parsed<'_, Box<RepeatControl>> {
    let (rest, increment) = match input.kind().can_be_operand() {
        true => increment_control.map(Some).parse(input)?,
        false => (input, None),
    };
    let (rest, (while_condition, until_condition)) = (
        after(Kind::While, expression),
        after(Kind::Until, expression),
    )
        .parse(rest)?;
    Ok((
        rest,
        Box::new(RepeatControl {
            increment,
            while_condition,
            until_condition,
        }),
    ))
}

/// `increment_control`
fn increment_control(
    input: Input<'_>,
) -> Parsed<'_, (Span, Expression, Expression, Option<Expression>)> {
    let from = delimited(token(Kind::Assign), expression, token(Kind::To));
    (name, from, expression, after(Kind::By, expression)).parse(input)
}
