//! `expression` and the productions under it.
//!
//! Each choice is made on the next token, so nothing is parsed twice. The functions on the
//! recursive path call each other directly, which keeps their stack frames few and small.

use super::body_tree::{Expression, ExpressionKind};
use super::fault::{Fault, Problem};
use super::input::{Input, Parsed, name};
use super::literal::literal;
use super::token::Kind;
use crate::body::{BinaryOperator, UnaryOperator};
use crate::limits::MAX_EXPRESSION_DEPTH;
use crate::{Diagnostic, Source, Span};

/// Parses the expression that fills a span.
pub(crate) fn expression_at(source: &Source, span: Span) -> Result<Expression, Diagnostic> {
    let input = Input::new(source.text(), span.source, span.start);
    let whole = expression(input).and_then(|(rest, parsed)| match rest.span().start >= span.end {
        true => Ok(parsed),
        false if span.range().end == source.text().len() => Err(rest.expected("an operator")),
        false => Err(rest.fail(Problem::ExpectedToken(Kind::Semicolon))),
    });
    whole.map_err(|error| Fault::of(error, input).diagnostic(source, input))
}

/// `expression ';'`, of which only the extent is found.
pub(super) fn deferred_expression(input: Input<'_>) -> Parsed<'_, Span> {
    let end = input.skip_to_semicolon();
    match end.expect(Kind::Semicolon) {
        Ok(rest) if end.span() != input.span() => Ok((rest, end.since(input))),
        // A full parse finds the first fault, which may lie well before the place where this stopped.
        _ => Err(expression(input)?
            .0
            .fail(Problem::ExpectedToken(Kind::Semicolon))),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// `rel_op_extended`
    Relation,
    /// `add_like_op`
    Addition,
    /// `multiplication_like_op`
    Multiplication,
    Power,
    Operand,
}

fn binary_operator(kind: Kind) -> Option<(BinaryOperator, Precedence)> {
    use {BinaryOperator as Operator, Precedence::*};
    Some(match kind {
        Kind::Equal => (Operator::Equal, Relation),
        Kind::NotEqual => (Operator::NotEqual, Relation),
        Kind::Less => (Operator::Less, Relation),
        Kind::LessOrEqual => (Operator::LessOrEqual, Relation),
        Kind::Greater => (Operator::Greater, Relation),
        Kind::GreaterOrEqual => (Operator::GreaterOrEqual, Relation),
        Kind::InstanceEqual => (Operator::InstanceEqual, Relation),
        Kind::InstanceNotEqual => (Operator::InstanceNotEqual, Relation),
        Kind::In => (Operator::In, Relation),
        Kind::Like => (Operator::Like, Relation),
        Kind::Plus => (Operator::Add, Addition),
        Kind::Minus => (Operator::Subtract, Addition),
        Kind::Or => (Operator::Or, Addition),
        Kind::Xor => (Operator::Xor, Addition),
        Kind::Star => (Operator::Multiply, Multiplication),
        Kind::Slash => (Operator::Divide, Multiplication),
        Kind::Div => (Operator::IntegerDivide, Multiplication),
        Kind::Mod => (Operator::Modulo, Multiplication),
        Kind::And => (Operator::And, Multiplication),
        Kind::Combine => (Operator::Combine, Multiplication),
        Kind::Power => (Operator::Power, Power),
        _ => return None,
    })
}

/// Makes the node that spans from `first` up to `rest`.
fn node<'a>(first: Input<'a>, rest: Input<'a>, kind: ExpressionKind) -> Parsed<'a, Expression> {
    let depth = kind.operand_depth() + 1;
    if depth as usize > MAX_EXPRESSION_DEPTH {
        return Err(nom::Err::Failure(first.fault(Problem::ExpressionTooDeep)));
    }
    Ok((
        rest,
        Expression {
            kind: Box::new(kind),
            span: rest.since(first),
            depth,
        },
    ))
}

/// `expression`
pub(super) fn expression(input: Input<'_>) -> Parsed<'_, Expression> {
    operations(input, Precedence::Relation)
}

/// `expression`, `simple_expression`, `term` and `factor`: the operators from `loosest` up.
fn operations(input: Input<'_>, loosest: Precedence) -> Parsed<'_, Expression> {
    let (mut rest, mut left) = simple_factor(input)?;
    let mut previous = Precedence::Operand;
    while let Some((operator, precedence)) =
        binary_operator(rest.kind()).filter(|found| found.1 >= loosest)
    {
        let tighter = match precedence {
            Precedence::Relation | Precedence::Power if precedence == previous => {
                return Err(rest.fail(Problem::Malformed(
                    "comparisons and `**` do not chain: add parentheses",
                )));
            }
            Precedence::Relation => Precedence::Addition,
            Precedence::Addition => Precedence::Multiplication,
            Precedence::Multiplication => Precedence::Power,
            Precedence::Power | Precedence::Operand => Precedence::Operand,
        };
        let is_associative = matches!(
            operator,
            BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor
        );
        let (after, right) = match is_associative && left.depth >= BALANCED_FROM_DEPTH {
            true => balanced_chain(rest.enter()?, operator, tighter),
            false => operations(rest.advance().enter()?, tighter),
        }?;
        (rest, left) = node(
            input,
            after.leave(),
            ExpressionKind::Binary(operator, left, right),
        )?;
        previous = precedence;
    }
    Ok((rest, left))
}

/// Generated schemas chain hundreds of alternatives. From this depth on, the rest of such a chain
/// is grouped so that its tree stays shallow.
pub(crate) const BALANCED_FROM_DEPTH: u32 = 64;

/// `operator operand { operator operand }`, with the operands joined in pairs, and those again.
fn balanced_chain(
    input: Input<'_>,
    operator: BinaryOperator,
    tighter: Precedence,
) -> Parsed<'_, Expression> {
    let (mut rest, mut operands) = (input, Vec::new());
    while rest.kind() == input.kind() {
        let (after, operand) = operations(rest.advance(), tighter)?;
        operands.push(operand);
        rest = after;
    }
    Ok((rest, join_in_halves(operands, operator)))
}

/// There is at least one operand. The node that takes the result checks its depth.
fn join_in_halves(mut operands: Vec<Expression>, operator: BinaryOperator) -> Expression {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let right = join_in_halves(operands.split_off(operands.len() / 2), operator);
    let left = join_in_halves(operands, operator);
    let (span, depth) = (left.span.to(right.span), left.depth.max(right.depth) + 1);
    Expression {
        kind: Box::new(ExpressionKind::Binary(operator, left, right)),
        span,
        depth,
    }
}

/// `simple_factor`. Qualifiers are accepted after any operand.
pub(super) fn simple_factor(input: Input<'_>) -> Parsed<'_, Expression> {
    let parser = match input.kind() {
        Kind::Plus | Kind::Minus | Kind::Not => unary,
        Kind::OpenParen => parenthesized,
        Kind::OpenBracket => aggregate_initializer,
        Kind::OpenBrace => interval,
        Kind::Query if input.peek() == Kind::OpenParen => query_expression,
        _ => primary,
    };
    let (mut rest, mut operand) = parser(input.enter()?)?;
    while matches!(rest.kind(), Kind::Dot | Kind::Backslash | Kind::OpenBracket) {
        let (after, kind) = qualifier(rest, operand)?;
        (rest, operand) = node(input, after, kind)?;
    }
    Ok((rest.leave(), operand))
}

/// `unary_op` and its operand.
fn unary(input: Input<'_>) -> Parsed<'_, Expression> {
    let operator = match input.kind() {
        Kind::Plus => UnaryOperator::Plus,
        Kind::Minus => UnaryOperator::Minus,
        _ => UnaryOperator::Not,
    };
    let (rest, operand) = simple_factor(input.advance())?;
    node(input, rest, ExpressionKind::Unary(operator, operand))
}

fn parenthesized(input: Input<'_>) -> Parsed<'_, Expression> {
    let (rest, inner) = expression(input.advance())?;
    let rest = rest.expect(Kind::CloseParen)?;
    Ok((
        rest,
        Expression {
            span: rest.since(input),
            ..inner
        },
    ))
}

/// `primary` without its qualifiers, and `entity_constructor`, which looks like a `function_call`.
fn primary(input: Input<'_>) -> Parsed<'_, Expression> {
    let (rest, kind) = match input.kind() {
        Kind::SelfValue => (input.advance(), ExpressionKind::SelfValue),
        Kind::Dot if let Some(rest) = dotted_item(input) => {
            (rest, ExpressionKind::Name(rest.since(input)))
        }
        kind if kind.can_be_operand()
            && !matches!(kind, Kind::True | Kind::False | Kind::Unknown) =>
        {
            match actual_parameter_list(input.advance())? {
                (rest, Some(arguments)) => (rest, ExpressionKind::Call(input.span(), arguments)),
                (rest, None) => (rest, ExpressionKind::Name(input.span())),
            }
        }
        _ => literal(input).map(|(rest, value)| (rest, ExpressionKind::Literal(value)))?,
    };
    node(input, rest, kind)
}

/// Passes `.ITEM.`, which is how ISO 10303-21 writes an item. Only a user's expression can have it.
fn dotted_item(input: Input<'_>) -> Option<Input<'_>> {
    let (word, close) = (input.advance(), input.advance().advance());
    let is_item = input.span().source == u32::MAX
        && word.kind().is_word()
        && close.kind() == Kind::Dot
        && close.advance().since(input).range().len() == word.text().len() + 2;
    is_item.then(|| close.advance())
}

/// `[ actual_parameter_list ]`
fn actual_parameter_list(input: Input<'_>) -> Parsed<'_, Option<Vec<Expression>>> {
    if input.kind() != Kind::OpenParen {
        return Ok((input, None));
    }
    enclosed_list(input, Kind::CloseParen, expression)
        .map(|(rest, arguments)| (rest, Some(arguments)))
}

/// An opening token, then `[ item { ',' item } ] close`.
fn enclosed_list<'a, T>(
    input: Input<'a>,
    close: Kind,
    item: fn(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let (mut rest, mut items) = (input, Vec::new());
    if input.peek() == close {
        rest = rest.advance();
    }
    while items.is_empty() && rest.kind() != close || rest.kind() == Kind::Comma {
        let (after, parsed) = item(rest.advance())?;
        items.push(parsed);
        rest = after;
    }
    Ok((rest.expect(close)?, items))
}

/// `qualifier`
fn qualifier(input: Input<'_>, base: Expression) -> Parsed<'_, ExpressionKind> {
    match input.kind() {
        Kind::Dot => {
            name(input.advance()).map(|(rest, field)| (rest, ExpressionKind::Field(base, field)))
        }
        Kind::Backslash => {
            name(input.advance()).map(|(rest, entity)| (rest, ExpressionKind::Group(base, entity)))
        }
        _ => {
            let (rest, (first, last)) = one_or_two(input.advance())?;
            Ok((
                rest.expect(Kind::CloseBracket)?,
                ExpressionKind::Index(base, first, last),
            ))
        }
    }
}

/// `expression [ ':' expression ]`: an `element`, or the inside of an `index_qualifier`.
fn one_or_two(input: Input<'_>) -> Parsed<'_, (Expression, Option<Expression>)> {
    let (rest, first) = expression(input)?;
    if rest.kind() != Kind::Colon {
        return Ok((rest, (first, None)));
    }
    expression(rest.advance()).map(|(rest, second)| (rest, (first, Some(second))))
}

/// `aggregate_initializer`
fn aggregate_initializer(input: Input<'_>) -> Parsed<'_, Expression> {
    let (rest, elements) = enclosed_list(input, Kind::CloseBracket, one_or_two)?;
    node(input, rest, ExpressionKind::Aggregate(elements))
}

/// `interval`
fn interval(input: Input<'_>) -> Parsed<'_, Expression> {
    let (rest, low) = operations(input.advance(), Precedence::Addition)?;
    let (rest, (includes_low, item)) = interval_step(rest)?;
    let (rest, (includes_high, high)) = interval_step(rest)?;
    let kind = ExpressionKind::Interval([low, item, high], [includes_low, includes_high]);
    node(input, rest.expect(Kind::CloseBrace)?, kind)
}

/// `interval_op simple_expression`
fn interval_step(input: Input<'_>) -> Parsed<'_, (bool, Expression)> {
    if !matches!(input.kind(), Kind::Less | Kind::LessOrEqual) {
        return Err(input.expected("`<` or `<=`"));
    }
    let is_inclusive = input.kind() == Kind::LessOrEqual;
    operations(input.advance(), Precedence::Addition)
        .map(|(rest, operand)| (rest, (is_inclusive, operand)))
}

/// `query_expression`
fn query_expression(input: Input<'_>) -> Parsed<'_, Expression> {
    let (rest, variable) = name(input.advance().advance())?;
    let (rest, source) = expression(rest.expect(Kind::Among)?)?;
    let (rest, condition) = expression(rest.expect(Kind::Bar)?)?;
    node(
        input,
        rest.expect(Kind::CloseParen)?,
        ExpressionKind::Query(variable, source, condition),
    )
}
