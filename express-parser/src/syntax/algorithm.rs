//! `function_decl`, `procedure_decl`, `rule_decl` and the productions under them.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::multi::separated_list1;
use nom::sequence::preceded;

use super::declaration::Reader;
use super::entity::where_clause;
use super::expression::deferred_expression;
use super::input::{Input, Parsed, declared_together, flag, name, names, parenthesized, token};
use super::token::Kind;
use super::tree::{Algorithm, AlgorithmKind, Variables};
use super::types::parameter_type;
use crate::Span;

impl Algorithm {
    pub(super) fn new(kind: AlgorithmKind) -> Self {
        Self {
            kind,
            parameters: Vec::new(),
            result: None,
            populations: Vec::new(),
            declarations: Vec::new(),
            locals: Vec::new(),
            statements: Span::default(),
            where_rules: Vec::new(),
            is_incomplete: false,
        }
    }
}

/// An algorithm, between its name and its END keyword.
pub(super) fn algorithm_body<'a>(
    input: Input<'a>,
    algorithm: &mut Algorithm,
    reader: &mut Reader,
) -> Parsed<'a, ()> {
    let mut rest = head(input, algorithm)
        .map(|(rest, ())| rest)
        .unwrap_or_else(|error| {
            algorithm.is_incomplete = true;
            reader.report(error, input).skip_until(|at| {
                at.at_boundary() || matches!(at.kind(), Kind::Local | Kind::Constant | Kind::Where)
            })
        });
    // `algorithm_head`, with its parts in any order.
    rest = rest.enter()?;
    loop {
        if rest.kind() == Kind::Local && rest.peek().is_word() {
            rest = local_decl(rest, &mut algorithm.locals)?.0;
        } else if let Some(after) = reader.declaration(rest, &mut algorithm.declarations) {
            rest = after;
        } else {
            break;
        }
    }
    let is_rule = algorithm.kind == AlgorithmKind::Rule;
    let mut end = rest;
    while !(end.at_boundary() || end.kind().is_unclosed() || is_rule && end.kind() == Kind::Where) {
        end = end.skip_to_semicolon().skip(Kind::Semicolon);
    }
    algorithm.statements = end.since(rest);
    if is_rule {
        end.expect(Kind::Where)?;
    }
    where_clause(end.leave(), &mut algorithm.where_rules)
}

/// `function_head`, `procedure_head` and `rule_head`, after the name.
fn head<'a>(mut input: Input<'a>, algorithm: &mut Algorithm) -> Parsed<'a, ()> {
    if algorithm.kind == AlgorithmKind::Rule {
        (input, algorithm.populations) = names(input.expect(Kind::For)?)?;
    } else {
        let parameters = parenthesized(separated_list1(
            token(Kind::Semicolon),
            cut(formal_parameter),
        ));
        (input, algorithm.parameters) = opt(parameters)
            .map(Option::unwrap_or_default)
            .parse(input)?;
    }
    if algorithm.kind == AlgorithmKind::Function {
        (input, algorithm.result) = preceded(token(Kind::Colon), parameter_type)
            .map(Some)
            .parse(input)?;
    }
    Ok((input.expect(Kind::Semicolon)?, ()))
}

/// `[ VAR ] formal_parameter`
fn formal_parameter(input: Input<'_>) -> Parsed<'_, Variables> {
    let (rest, is_var) = if input.peek().is_word() {
        flag(Kind::Var).parse(input)?
    } else {
        (input, false)
    };
    variables
        .map(|variables| Variables {
            is_var,
            ..variables
        })
        .parse(rest)
}

fn variables(input: Input<'_>) -> Parsed<'_, Variables> {
    let (rest, (names, (), ty)) =
        (declared_together(name), token(Kind::Colon), parameter_type).parse(input)?;
    Ok((
        rest,
        Variables {
            is_var: false,
            names,
            ty,
            initial: None,
        },
    ))
}

/// `local_decl`
fn local_decl<'a>(input: Input<'a>, locals: &mut Vec<Variables>) -> Parsed<'a, ()> {
    let mut input = input.advance();
    while !input.at_boundary() {
        let (rest, mut local) = variables(input)?;
        (input, local.initial) = match rest.kind() {
            Kind::Assign => deferred_expression.map(Some).parse(rest.advance())?,
            _ => (rest.expect(Kind::Semicolon)?, None),
        };
        locals.push(local);
    }
    Ok((input.expect(Kind::EndLocal)?.expect(Kind::Semicolon)?, ()))
}
