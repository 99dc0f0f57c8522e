//! `entity_decl`, `subtype_constraint_decl` and the productions under them.

use std::sync::Arc;

use nom::Parser;
use nom::sequence::{preceded, separated_pair, terminated};

use super::expression::deferred_expression;
use super::input::{
    Input, Parsed, after, declared_together, flag, label, list, name, names, token,
};
use super::token::Kind;
use super::tree::{
    Attribute, AttributeName, Constraint, DomainRule, Entity, Role, Supertypes, Type, UniqueRule,
};
use super::types::parameter_type;
use crate::Span;

/// `entity_decl`, between its name and END_ENTITY.
pub(super) fn entity_body<'a>(input: Input<'a>, entity: &mut Entity) -> Parsed<'a, ()> {
    let (mut rest, ()) = subsuper(input, entity)?;
    rest = attributes(
        rest.expect(Kind::Semicolon)?,
        explicit_attr,
        &mut entity.attributes,
    )?
    .0;
    if rest.kind() == Kind::Derive {
        rest = attributes(rest.advance(), derived_attr, &mut entity.attributes)?.0;
    }
    if rest.kind() == Kind::Inverse {
        rest = attributes(rest.advance(), inverse_attr, &mut entity.attributes)?.0;
    }
    if rest.kind() == Kind::Unique {
        rest = rest.advance();
        while continues_clause(rest) {
            let (after, rule) = unique_rule(rest)?;
            entity.unique_rules.push(rule);
            rest = after;
        }
    }
    where_clause(rest, &mut entity.where_rules)
}

/// `subsuper`, with its two halves in either order.
fn subsuper<'a>(input: Input<'a>, entity: &mut Entity) -> Parsed<'a, ()> {
    let subtype_declaration = || after(Kind::Subtype, preceded(token(Kind::Of), names));
    let (rest, (early, is_abstract)) =
        (subtype_declaration(), flag(Kind::Abstract)).parse(input)?;
    entity.is_abstract = is_abstract;
    let (mut rest, is_supertype) = flag(Kind::Supertype).parse(rest)?;
    if is_supertype && (rest.kind() == Kind::Of || !is_abstract) {
        let inside = rest.expect(Kind::Of)?.expect(Kind::OpenParen)?;
        let (after, expression) = supertype_expression(inside)?;
        entity.supertype_of = Some((after.since(inside), expression));
        rest = after.expect(Kind::CloseParen)?;
    }
    let (rest, supertypes) = if early.is_some() {
        (rest, early)
    } else {
        subtype_declaration().parse(rest)?
    };
    entity.subtype_of = supertypes.unwrap_or_default();
    Ok((rest, ()))
}

/// Whether another item of the current clause starts here. A keyword before a colon is a name.
fn continues_clause(input: Input<'_>) -> bool {
    match input.kind() {
        Kind::Derive | Kind::Inverse | Kind::Unique | Kind::Where => {
            matches!(input.peek(), Kind::Colon | Kind::Comma)
        }
        _ => !input.at_boundary(),
    }
}

/// `{ attribute_decl { ',' attribute_decl } ':' tail }`
fn attributes<'a>(
    mut input: Input<'a>,
    tail: fn(Input<'a>) -> Parsed<'a, (Type, Role)>,
    attributes: &mut Vec<Attribute>,
) -> Parsed<'a, ()> {
    while continues_clause(input) {
        let (rest, (declarations, (ty, role))) =
            separated_pair(declared_together(attribute_decl), token(Kind::Colon), tail)
                .parse(input)?;
        let (ty, span) = (Arc::new(ty), rest.since(input));
        let attribute = |(declared, renamed)| Attribute {
            declared,
            renamed,
            span,
            ty: ty.clone(),
            role,
        };
        attributes.extend(declarations.into_iter().map(attribute));
        input = rest;
    }
    Ok((input, ()))
}

/// `attribute_decl`
fn attribute_decl(input: Input<'_>) -> Parsed<'_, (AttributeName, Option<Span>)> {
    match referenced_attribute(input)? {
        (rest, declared) if declared.entity.is_none() => Ok((rest, (declared, None))),
        (rest, declared) => after(Kind::Renamed, name)
            .map(|renamed| (declared, renamed))
            .parse(rest),
    }
}

/// `referenced_attribute`
fn referenced_attribute(input: Input<'_>) -> Parsed<'_, AttributeName> {
    if input.kind() == Kind::SelfValue && input.peek() == Kind::Backslash {
        let (rest, (entity, attribute)) =
            separated_pair(name, token(Kind::Dot), name).parse(input.advance().advance())?;
        return Ok((
            rest,
            AttributeName {
                entity: Some(entity),
                attribute,
            },
        ));
    }
    name.map(|attribute| AttributeName {
        entity: None,
        attribute,
    })
    .parse(input)
}

/// `explicit_attr`, after the colon.
fn explicit_attr(input: Input<'_>) -> Parsed<'_, (Type, Role)> {
    let (rest, (is_optional, ty, ())) =
        (flag(Kind::Optional), parameter_type, token(Kind::Semicolon)).parse(input)?;
    Ok((rest, (ty, Role::Explicit { is_optional })))
}

/// `derived_attr`, after the colon.
fn derived_attr(input: Input<'_>) -> Parsed<'_, (Type, Role)> {
    separated_pair(
        parameter_type,
        token(Kind::Assign),
        deferred_expression.map(Role::Derived),
    )
    .parse(input)
}

/// `inverse_attr`, after the colon.
fn inverse_attr(input: Input<'_>) -> Parsed<'_, (Type, Role)> {
    let inverted = (name, after(Kind::Dot, name)).map(|names| match names {
        (entity, Some(attribute)) => Role::Inverse(AttributeName {
            entity: Some(entity),
            attribute,
        }),
        (attribute, None) => Role::Inverse(AttributeName {
            entity: None,
            attribute,
        }),
    });
    terminated(
        separated_pair(parameter_type, token(Kind::For), inverted),
        token(Kind::Semicolon),
    )
    .parse(input)
}

/// `unique_rule ';'`
fn unique_rule(input: Input<'_>) -> Parsed<'_, UniqueRule> {
    let (start, label) = label(input)?;
    let (rest, attributes) = list(referenced_attribute).parse(start)?;
    Ok((
        rest.expect(Kind::Semicolon)?,
        UniqueRule {
            label,
            span: rest.since(start),
            attributes,
        },
    ))
}

/// `[ where_clause ]`
pub(super) fn where_clause<'a>(input: Input<'a>, rules: &mut Vec<DomainRule>) -> Parsed<'a, ()> {
    if input.kind() != Kind::Where {
        return Ok((input, ()));
    }
    let mut rest = input.advance();
    while continues_clause(rest) {
        let (after, (label, expression)) = (label, deferred_expression).parse(rest)?;
        rules.push(DomainRule { label, expression });
        rest = after;
    }
    Ok((rest, ()))
}

/// `subtype_constraint_decl`, between its name and END_SUBTYPE_CONSTRAINT.
pub(super) fn subtype_constraint_body<'a>(
    input: Input<'a>,
    constraint: &mut Constraint,
) -> Parsed<'a, ()> {
    let (rest, entity) =
        terminated(name, token(Kind::Semicolon)).parse(input.expect(Kind::For)?)?;
    constraint.entity = Some(entity);
    let abstract_supertype = after(
        Kind::Abstract,
        (token(Kind::Supertype), token(Kind::Semicolon)),
    );
    let total_over = after(Kind::TotalOver, terminated(names, token(Kind::Semicolon)));
    let (rest, (is_abstract, total_over)) = (abstract_supertype, total_over).parse(rest)?;
    (constraint.is_abstract, constraint.total_over) = (is_abstract.is_some(), total_over);
    if rest.kind() == Kind::EndSubtypeConstraint || rest.at_boundary() {
        return Ok((rest, ()));
    }
    let (rest, expression) =
        terminated(supertype_expression, token(Kind::Semicolon)).parse(rest)?;
    constraint.expression = Some(expression);
    Ok((rest, ()))
}

/// `supertype_expression`
fn supertype_expression(input: Input<'_>) -> Parsed<'_, Supertypes> {
    let (rest, factors) = separated(input.enter()?, Kind::AndOr, supertype_factor)?;
    Ok((rest.leave(), joined(factors, Supertypes::AndOr)))
}

/// `supertype_factor`
fn supertype_factor(input: Input<'_>) -> Parsed<'_, Supertypes> {
    separated(input, Kind::And, supertype_term)
        .map(|(rest, terms)| (rest, joined(terms, Supertypes::And)))
}

/// `supertype_term`
fn supertype_term(input: Input<'_>) -> Parsed<'_, Supertypes> {
    let (rest, term) = match input.kind() {
        Kind::OneOf => {
            let (rest, choices) = separated(
                input.advance().expect(Kind::OpenParen)?,
                Kind::Comma,
                supertype_expression,
            )?;
            (rest, Supertypes::OneOf(choices))
        }
        Kind::OpenParen => supertype_expression(input.advance())?,
        _ => return name.map(Supertypes::Entity).parse(input),
    };
    Ok((rest.expect(Kind::CloseParen)?, term))
}

/// `operand { separator operand }`, in one stack frame since it lies on a recursive path.
fn separated<'a>(
    mut input: Input<'a>,
    separator: Kind,
    operand: fn(Input<'a>) -> Parsed<'a, Supertypes>,
) -> Parsed<'a, Vec<Supertypes>> {
    let mut operands = Vec::new();
    loop {
        let (rest, parsed) = operand(input)?;
        operands.push(parsed);
        if rest.kind() != separator {
            return Ok((rest, operands));
        }
        input = rest.advance();
    }
}

fn joined(operands: Vec<Supertypes>, operator: fn(Vec<Supertypes>) -> Supertypes) -> Supertypes {
    <[_; 1]>::try_from(operands).map_or_else(operator, |[only]| only)
}
