//! How the declared type of an attribute or a member completes what a C caller gives.

use std::iter;

use sdai_runtime::express::{Type, TypeId, Underlying};
use sdai_runtime::session::Session;
pub(crate) use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::{AggregateId, AggregateRef, ErrorCode};

use crate::abi::Primitive;
use crate::datum::{Datum, bits_of};
use crate::errors::{Outcome, fail};

/// A stored aggregate, and the expected type of its members.
pub(crate) fn within(
    session: &Session,
    id: AggregateId,
) -> Outcome<(AggregateRef<'_>, ExpectedType<'_>)> {
    let aggregate = session.aggregate(id)?;
    Ok((aggregate, ExpectedType::of_members(&aggregate)))
}

/// The types that a value here is written with, and the expected type inside them.
///
/// A path may name the selects on the way, and the types under the chosen one, which a model
/// does not keep. Where the path leaves a choice, the one type that can hold the datum is
/// taken, if there is just one. Outside a select a path chooses nothing.
pub(crate) fn select<'m>(
    mut expected: ExpectedType<'m>,
    path: &[String],
    datum: &Datum<'_>,
) -> Outcome<(Vec<&'m str>, ExpectedType<'m>)> {
    let mut names = Vec::new();
    let mut previous = None;
    for name in path {
        let Some(ty) = expected.schema().find_type(name) else {
            if matches!(datum, Datum::Instance(_)) && expected.schema().find_entity(name).is_some()
            {
                continue;
            }
            let message = format!(
                "the schema {} has no type `{name}`",
                expected.schema().name()
            );
            return fail(ErrorCode::InvalidValueType, message);
        };
        if let Some(outer) = previous.filter(|&outer| !leads_to(expected, outer, ty.id())) {
            let outer = expected.schema().defined_type(outer).name();
            let message = format!("`{name}` cannot follow `{outer}` in a type path");
            return fail(ErrorCode::InvalidValueType, message);
        }
        previous = Some(ty.id());
        if expected.is_select() {
            let is_select = matches!(ty.underlying(), Underlying::Select(_));
            names.extend((!is_select).then_some(ty.name()));
            expected = expected.named(ty.id());
        }
    }
    if let Datum::Instance(_) = datum {
        // A reference needs no type name, even through a type that renames a select.
        names.retain(|_| !expected.is_select());
    } else if let Some(only) = only_choice(expected, datum) {
        names.push(expected.schema().defined_type(only).name());
        expected = expected.named(only);
    }
    Ok((names, expected))
}

/// The datum converted to this type. None if it stays as it is.
pub(crate) fn convert(expected: ExpectedType<'_>, datum: &Datum<'_>) -> Option<Datum<'static>> {
    match (expected.plain()?, datum) {
        (Type::Integer, _) => datum.converted(Primitive::INTEGER),
        (Type::Binary { fixed: true, .. }, &Datum::Integer(value)) => {
            let width = expected
                .constant_bound()
                .and_then(|bits| bits.try_into().ok());
            bits_of(value, width.unwrap_or(1)).map(Datum::Binary)
        }
        (Type::Binary { .. }, _) => datum.converted(Primitive::BINARY),
        _ => None,
    }
}

/// A defined type, followed by each of its underlying defined types.
fn chain(expected: ExpectedType<'_>, id: TypeId) -> impl Iterator<Item = TypeId> {
    iter::successors(Some(id), move |&id| {
        match expected.schema().defined_type(id).underlying() {
            &Underlying::Type(Type::Defined(under)) => Some(under),
            _ => None,
        }
    })
}

/// Whether `inner` may follow `outer` in a type path.
fn leads_to(expected: ExpectedType<'_>, outer: TypeId, inner: TypeId) -> bool {
    let Some(select) = expected.named(outer).as_select() else {
        return chain(expected, outer).any(|id| id == inner);
    };
    let choices = expected.schema().select_leaves(select).types();
    expected.named(inner).is_select() || chain(expected, inner).any(|id| choices.contains(&id))
}

fn only_choice(expected: ExpectedType<'_>, datum: &Datum<'_>) -> Option<TypeId> {
    let choices = expected
        .schema()
        .select_leaves(expected.as_select()?)
        .types();
    let fitting = |datum: &Datum<'_>| {
        let fitting = choices
            .iter()
            .filter(|&&id| holds(expected.named(id), datum));
        fitting.copied().collect::<Vec<_>>()
    };
    let mut found = fitting(datum);
    if let (true, Some(real)) = (found.is_empty(), datum.converted(Primitive::REAL)) {
        found = fitting(&real);
    }
    found.first().copied().filter(|_| found.len() == 1)
}

fn holds(expected: ExpectedType<'_>, datum: &Datum<'_>) -> bool {
    match (expected.underlying(), datum) {
        (Some(Underlying::Enumeration(ty)), Datum::Item(item)) => ty.position(item).is_some(),
        (Some(Underlying::Type(Type::Boolean)), Datum::Logical(value)) => value.to_bool().is_some(),
        (Some(Underlying::Type(ty)), _) => matches!(
            (ty, datum),
            (Type::Integer | Type::Number, Datum::Integer(_))
                | (Type::Real { .. } | Type::Number, Datum::Real(_))
                | (Type::Boolean | Type::Logical, Datum::Boolean(_))
                | (Type::Logical, Datum::Logical(_))
                | (Type::String { .. }, Datum::String(_))
                | (Type::Binary { .. }, Datum::Binary(_))
                | (Type::Aggregate(_), Datum::Aggregate(_))
        ),
        _ => false,
    }
}
