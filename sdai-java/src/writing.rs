//! From what Java gives to a value for a model.

use sdai_runtime::express::{Type, TypeId, Underlying};
use sdai_runtime::session::NewAggregate;
use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::{ErrorCode, Logical, Value};

use crate::failure::{Outcome, fail};
use crate::wire::Item;

/// The names that a value is written with, and the expected type inside them. Outside a select a
/// path chooses nothing, and a file does not name the selects on the way.
fn follow<'m>(mut expected: ExpectedType<'m>, path: &[TypeId]) -> (Vec<&'m str>, ExpectedType<'m>) {
    let mut names = Vec::new();
    for &id in path {
        if expected.is_select() || matches!(expected.plain(), Some(Type::Generic { .. })) {
            let ty = expected.schema().defined_type(id);
            names.extend((!matches!(ty.underlying(), Underlying::Select(_))).then_some(ty.name()));
            expected = expected.named(id);
        }
    }
    (names, expected)
}

pub(crate) fn new_aggregate(expected: ExpectedType<'_>, path: &[TypeId]) -> NewAggregate {
    let names = follow(expected, path).0.into_iter();
    names.fold(NewAggregate::new(), NewAggregate::typed)
}

/// The runtime checks whether the result fits.
pub(crate) fn value_for(expected: ExpectedType<'_>, item: Item, path: &[TypeId]) -> Outcome<Value> {
    let (names, expected) = follow(expected, path);
    let content = match item {
        Item::Null => return Ok(Value::Unset),
        Item::Instance(id, _) => return Ok(id.into()),
        Item::Integer(number) => numbered(expected, number)?,
        Item::Real(value) => value.into(),
        Item::Boolean(value) => value.into(),
        Item::Text(text) => text.into(),
        Item::Binary(digits) => Value::Binary(digits.bytes().map(|it| it == b'1').collect()),
        _ => {
            let message = "an aggregate is created in its place, and not put there";
            return fail(ErrorCode::InvalidValueType, message);
        }
    };
    let names = names.into_iter().rev();
    Ok(names.fold(content, |value, name| Value::typed(name, value)))
}

/// What an `int` stands for. Items and logical values count from 1, and 0 is no value.
fn numbered(expected: ExpectedType<'_>, number: i64) -> Outcome<Value> {
    let position = usize::try_from(number.saturating_sub(1)).unwrap_or(usize::MAX);
    let (value, count) = match (expected.plain(), expected.underlying()) {
        (Some(Type::Logical), _) => {
            let values = [Logical::False, Logical::True, Logical::Unknown];
            (values.get(position).map(|&it| it.into()), values.len())
        }
        (_, Some(Underlying::Enumeration(enumeration))) => {
            let items = enumeration.items();
            let item = items.get(position);
            (item.map(|it| Value::enumeration(it.as_str())), items.len())
        }
        (Some(Type::Real { .. }), _) => return Ok((number as f64).into()),
        _ => return Ok(number.into()),
    };
    match value {
        Some(value) => Ok(value),
        None if number == 0 => Ok(Value::Unset),
        None => {
            let message = format!("{number} is no item: they are numbered from 1 to {count}");
            fail(ErrorCode::InvalidValue, message)
        }
    }
}
