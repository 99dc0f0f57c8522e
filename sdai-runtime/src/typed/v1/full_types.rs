//! What stands behind the items that the generator's option `full_types` adds.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::typed::select::encode_select;
use crate::typed::{Entity, Handle, KindOf, PlainValue, Select};
use crate::{Result, Value};

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_full_view {
    ($view:ident) => {
        impl PartialEq for $view<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                rt::any(self) == rt::any(other)
            }
        }

        impl Eq for $view<'_> {}

        impl ::core::hash::Hash for $view<'_> {
            #[inline]
            fn hash<Hasher__: ::core::hash::Hasher>(&self, state: &mut Hasher__) {
                ::core::hash::Hash::hash(&rt::any(self), state)
            }
        }

        impl ::core::fmt::Display for $view<'_> {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&rt::any(self).instance(), formatter)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_hash {
    (entity $name:ident) => {
        $crate::__v1_hash!(@ $name hash_entity);
    };
    (select $name:ident) => {
        $crate::__v1_hash!(@ $name hash_select);
    };
    (@ $name:ident $function:ident) => {
        impl Eq for $name {}

        impl ::core::hash::Hash for $name {
            #[inline]
            fn hash<Hasher__: ::core::hash::Hasher>(&self, state: &mut Hasher__) {
                rt::$function(self, state)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_order_select {
    ($name:ident) => {
        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<::core::cmp::Ordering> {
                Some(Ord::cmp(self, other))
            }
        }

        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                Ord::cmp(&self.instance(), &other.instance())
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_display_select {
    ($name:ident, $view:ident) => {
        impl ::core::fmt::Display for $view<'_> {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::display_select_view::<$name>(self, formatter)
            }
        }
    };
}

/// Converts an argument of `new`.
pub fn upcast_all<E: KindOf<S>, S: Entity>(handles: Vec<Handle<E>>) -> Vec<Handle<S>> {
    handles.into_iter().map(Handle::upcast).collect()
}

/// Hashes what `PartialEq` compares.
pub fn hash_entity<E: Entity>(values: &E, state: &mut dyn Hasher) {
    for field in values.fields().iter() {
        hash_value(&field.to_value(), state);
    }
}

/// Hashes what `PartialEq` compares, so the variant that holds an instance does not count.
pub fn hash_select<S: Select>(select: &S, state: &mut dyn Hasher) {
    hash_value(&encode_select(select), state);
}

fn hash_value(value: &Value, mut state: &mut dyn Hasher) {
    std::mem::discriminant(value).hash(&mut state);
    match value {
        Value::Integer(integer) => integer.hash(&mut state),
        Value::Logical(logical) => logical.hash(&mut state),
        Value::String(text) | Value::Enumeration(text) => text.hash(&mut state),
        Value::Binary(bits) => bits.to_string().hash(&mut state),
        Value::Instance(id) => id.hash(&mut state),
        Value::Typed(_, content) => hash_value(content, state),
        Value::Aggregate(members) => {
            state.write_usize(members.len());
            members.iter().for_each(|member| hash_value(member, state));
        }
        _ => {}
    }
}

/// Prints the instance or the plain value, or why there is none.
pub fn display_select_view<S: Select>(
    view: &S::Ref<'_>,
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if let Some((_, any)) = S::instance_in(view) {
        return fmt::Display::fmt(&any.instance(), formatter);
    }
    let owned: Result<S> = S::own(*view);
    match owned {
        Ok(select) => display_value(&select.plain_value(), formatter),
        Err(error) => write!(formatter, "<{error}>"),
    }
}

fn display_value(value: &Value, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    use fmt::Display;
    match value {
        Value::Unset => formatter.pad("$"),
        Value::Integer(integer) => integer.fmt(formatter),
        Value::Real(real) => real.fmt(formatter),
        Value::Logical(logical) => logical.fmt(formatter),
        Value::String(text) | Value::Enumeration(text) => text.fmt(formatter),
        Value::Binary(bits) => bits.fmt(formatter),
        Value::Typed(_, content) => display_value(content, formatter),
        Value::Aggregate(members) => {
            formatter.write_str("(")?;
            for (position, member) in members.iter().enumerate() {
                formatter.write_str(if position == 0 { "" } else { ", " })?;
                display_value(member, formatter)?;
            }
            formatter.write_str(")")
        }
        // A copy of a reference has no model in which to look up its `#name`.
        _ => formatter.pad("<instance>"),
    }
}
