//! Printing computed values, which no model holds.

use super::json::{self, array, string};
use super::text::separated;
use crate::ids::StoreId;
use crate::model::StoreSet;
use crate::{Value, ValueRef};

/// How many entity values are spelled out in one value. Entity values can share parts, so a few
/// could expand without bound.
const MAX_ENTITY_VALUES: usize = 10_000;

/// An entity value that a derivation made has no instance name, so it is printed as its entity's
/// name with the list of its values, as in the result of an expression.
pub(super) fn spelled_out(value: ValueRef<'_>) -> Value {
    spell(value, &mut { MAX_ENTITY_VALUES })
}

fn spell(value: ValueRef<'_>, room: &mut usize) -> Value {
    match value {
        ValueRef::Instance(made) if made.store.number == StoreId::SCRATCH => {
            let Some(less) = room.checked_sub(1) else {
                return Value::Verbatim("...".into());
            };
            *room = less;
            let values = made.values().map(|(_, value)| spell(value, room));
            Value::typed(made.type_name(), Value::Aggregate(values.collect()))
        }
        ValueRef::Aggregate(members) => members.iter().map(|it| spell(it, room)).collect(),
        ValueRef::Typed(typed) => Value::typed(typed.type_name(), spell(typed.value(), room)),
        other => other.to_value(),
    }
}

pub(super) fn text(store_set: &StoreSet, value: &Value) -> String {
    match value {
        Value::Aggregate(members) => {
            let members = members.iter().map(|member| text(store_set, member));
            format!("({})", separated(members, ", "))
        }
        Value::Typed(name, content) => format!("{name}({})", text(store_set, content)),
        _ => scalar(Some(store_set), value).to_string(),
    }
}

pub(super) fn json(store_set: &StoreSet, value: &Value) -> String {
    match value {
        Value::Aggregate(members) => {
            array(members.iter().map(|it| json(store_set, it))).to_string()
        }
        Value::Typed(name, content) => {
            let (name, content) = (string(name), json(store_set, content));
            format!(r#"{{"type":{name},"value":{content}}}"#)
        }
        _ => json::value(scalar(Some(store_set), value)).to_string(),
    }
}

/// A value that has no others inside it, in the form that can be printed.
pub(super) fn scalar<'a>(store_set: Option<&'a StoreSet>, value: &'a Value) -> ValueRef<'a> {
    match value {
        Value::Derived => ValueRef::Derived,
        Value::Integer(integer) => ValueRef::Integer(*integer),
        Value::Real(real) => ValueRef::Real(*real),
        Value::Logical(logical) => ValueRef::Logical(*logical),
        Value::String(text) => ValueRef::String(text),
        Value::Binary(bits) => ValueRef::Binary(bits.view()),
        Value::Enumeration(item) => ValueRef::Enumeration(item),
        Value::Instance(id) => (store_set.and_then(|all| all.instance(*id).ok()))
            .map_or(ValueRef::Unset, ValueRef::Instance),
        Value::Dangling(name) => ValueRef::Dangling(*name),
        Value::Verbatim(token) => ValueRef::Verbatim(token),
        Value::Unset | Value::Aggregate(_) | Value::Typed(..) => ValueRef::Unset,
    }
}
