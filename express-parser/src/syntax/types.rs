//! `type_decl`, `parameter_type` and the productions under them.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{delimited, separated_pair, terminated};

use super::body_tree::{Expression, ExpressionKind};
use super::entity::where_clause;
use super::expression::expression;
use super::fault::Problem;
use super::input::{Input, Parsed, after, flag, name, names, parenthesized, token};
use super::token::Kind;
use super::tree::{
    Aggregate, Bound, BoundValue, Constructed, DefinedType, Type, TypeKind, Underlying,
};
use crate::AggregateKind;
use crate::body::{BinaryOperator, Literal, UnaryOperator};

/// `type_decl`, between its name and END_TYPE.
pub(super) fn type_body<'a>(input: Input<'a>, defined: &mut DefinedType) -> Parsed<'a, ()> {
    let (rest, underlying) =
        delimited(token(Kind::Equal), underlying_type, token(Kind::Semicolon)).parse(input)?;
    defined.underlying = Some(underlying);
    where_clause(rest, &mut defined.where_rules)
}

/// `underlying_type`
fn underlying_type(input: Input<'_>) -> Parsed<'_, Underlying> {
    // Alone, these words name a type of a 1994 schema.
    fn modifier(input: Input<'_>, kind: Kind) -> (Input<'_>, bool) {
        let is_present = input.kind() == kind && input.peek() != Kind::Semicolon;
        (if is_present { input.advance() } else { input }, is_present)
    }
    let (rest, is_extensible) = modifier(input, Kind::Extensible);
    let (rest, is_generic_entity) = modifier(rest, Kind::GenericEntity);
    let variant = match rest.kind() {
        Kind::Select => Underlying::Select,
        _ if is_generic_entity => return Err(rest.expected("`SELECT`")),
        Kind::Enumeration => Underlying::Enumeration,
        _ if is_extensible => return Err(rest.expected("`SELECT` or `ENUMERATION`")),
        _ => return parameter_type.map(Underlying::Type).parse(rest),
    };
    let is_select = rest.kind() == Kind::Select;
    let (rest, based_on) = after(Kind::BasedOn, name).parse(rest.advance())?;
    let (rest, items) = match based_on {
        Some(_) => after(Kind::With, names).parse(rest),
        None if is_select => opt(names).parse(rest),
        None => after(Kind::Of, names).parse(rest),
    }?;
    let items = items.unwrap_or_default();
    Ok((
        rest,
        variant(Constructed {
            is_extensible,
            is_generic_entity,
            based_on,
            items,
        }),
    ))
}

/// `parameter_type`, which includes `instantiable_type`.
pub(super) fn parameter_type(input: Input<'_>) -> Parsed<'_, Type> {
    let (rest, kind) = match input.kind() {
        Kind::Array => aggregation_type(input, AggregateKind::Array),
        Kind::List => aggregation_type(input, AggregateKind::List),
        Kind::Set => aggregation_type(input, AggregateKind::Set),
        Kind::Bag => aggregation_type(input, AggregateKind::Bag),
        Kind::Aggregate => aggregation_type(input, AggregateKind::Aggregate),
        _ => scalar_type(input),
    }?;
    Ok((
        rest,
        Type {
            kind,
            span: rest.since(input),
        },
    ))
}

/// `simple_types`, `named_types`, `generic_type` and `generic_entity_type`
fn scalar_type(input: Input<'_>) -> Parsed<'_, TypeKind> {
    let rest = input.advance();
    let width_spec = || (opt(parenthesized(bound)), flag(Kind::Fixed));
    match input.kind() {
        Kind::Integer => Ok((rest, TypeKind::Integer)),
        Kind::Number => Ok((rest, TypeKind::Number)),
        Kind::Boolean => Ok((rest, TypeKind::Boolean)),
        Kind::Logical => Ok((rest, TypeKind::Logical)),
        Kind::Real => opt(parenthesized(bound)).map(TypeKind::Real).parse(rest),
        Kind::String => width_spec()
            .map(|(width, fixed)| TypeKind::String(width, fixed))
            .parse(rest),
        Kind::Binary => width_spec()
            .map(|(width, fixed)| TypeKind::Binary(width, fixed))
            .parse(rest),
        Kind::Generic => after(Kind::Colon, name).map(TypeKind::Generic).parse(rest),
        Kind::GenericEntity => after(Kind::Colon, name)
            .map(TypeKind::GenericEntity)
            .parse(rest),
        kind if kind.can_be_operand() && !input.at_boundary() => Ok((rest, TypeKind::Named)),
        _ => Err(input.expected("a type")),
    }
}

/// `aggregation_types`, `general_aggregation_types` and `aggregate_type`
fn aggregation_type(input: Input<'_>, kind: AggregateKind) -> Parsed<'_, TypeKind> {
    let (rest, (label, bounds)) = match kind {
        AggregateKind::Aggregate => after(Kind::Colon, name)
            .map(|label| (label, None))
            .parse(input.advance()),
        _ => opt(bound_spec)
            .map(|bounds| (None, bounds))
            .parse(input.advance()),
    }?;
    let rest = rest.expect(Kind::Of)?;
    if rest.kind() == Kind::Optional && kind != AggregateKind::Array {
        return Err(rest.fail(Problem::Malformed(
            "only the members of an ARRAY can be OPTIONAL",
        )));
    }
    let (rest, (has_optional_members, is_unique)) =
        (flag(Kind::Optional), flag(Kind::Unique)).parse(rest)?;
    let (rest, element) = parameter_type(rest.enter()?)?;
    let aggregate = Aggregate {
        kind,
        label,
        bounds,
        has_optional_members,
        is_unique,
        element,
    };
    Ok((rest.leave(), TypeKind::Aggregate(Box::new(aggregate))))
}

/// `bound_spec`
fn bound_spec(input: Input<'_>) -> Parsed<'_, (Bound, Bound)> {
    let bounds = terminated(
        separated_pair(bound, token(Kind::Colon), bound),
        token(Kind::CloseBracket),
    );
    cut(bounds).parse(input.expect(Kind::OpenBracket)?)
}

/// `bound_1`, `bound_2`, `width` and `precision_spec`
fn bound(input: Input<'_>) -> Parsed<'_, Bound> {
    expression
        .map(|parsed| Bound {
            value: bound_value(&parsed),
            span: parsed.span,
        })
        .parse(input)
}

fn bound_value(parsed: &Expression) -> BoundValue {
    let checked = |value: Option<i64>| value.map_or(BoundValue::Computed, BoundValue::Constant);
    match &*parsed.kind {
        ExpressionKind::Literal(Literal::Integer(value)) => BoundValue::Constant(*value),
        ExpressionKind::Literal(Literal::Indeterminate) => BoundValue::Indeterminate,
        ExpressionKind::Literal(Literal::Real(value)) if value.fract() == 0.0 => {
            BoundValue::Computed
        }
        ExpressionKind::Literal(_) => BoundValue::NotInteger,
        ExpressionKind::Binary(operator, left, right) => {
            let (BoundValue::Constant(left), BoundValue::Constant(right)) =
                (bound_value(left), bound_value(right))
            else {
                return BoundValue::Computed;
            };
            checked(match operator {
                BinaryOperator::Add => left.checked_add(right),
                BinaryOperator::Subtract => left.checked_sub(right),
                BinaryOperator::Multiply => left.checked_mul(right),
                _ => None,
            })
        }
        ExpressionKind::Unary(sign, operand) => match (sign, bound_value(operand)) {
            (UnaryOperator::Plus, BoundValue::Constant(value)) => BoundValue::Constant(value),
            (UnaryOperator::Minus, BoundValue::Constant(value)) => checked(value.checked_neg()),
            _ => BoundValue::Computed,
        },
        _ => BoundValue::Computed,
    }
}
