//! Generated enumerations.

use std::fmt;

use super::binding::Declaration;
use crate::value::field::Field;
use crate::{Error, ErrorCode, Result, Value, ValueRef};

/// The generated enum of an ENUMERATION. Only generated code implements this.
///
/// `Display` prints an item as the schema spells it, and `FromStr` reads that name, ignoring case.
pub trait Enumeration: Copy + Eq + fmt::Debug + fmt::Display + 'static {
    /// Every item, in the order of the schema.
    const ITEMS: &'static [Self];

    /// The item's name as the schema spells it.
    fn name(self) -> &'static str {
        Self::NAMES[self.position()]
    }

    /// The item's position in [`Enumeration::ITEMS`].
    fn position(self) -> usize;

    #[doc(hidden)]
    const NAMES: &'static [&'static str];

    #[doc(hidden)]
    const DECLARATION: Declaration;
}

fn position_of(item: &str, names: &[&str]) -> Option<usize> {
    names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(item))
}

/// Reads an item in a model.
#[inline]
pub fn decode_item<T: Enumeration>(field: Field<'_>) -> Result<T> {
    stored_position(field, T::DECLARATION, T::NAMES).map(|position| T::ITEMS[position])
}

fn stored_position(field: Field<'_>, enumeration: Declaration, names: &[&str]) -> Result<usize> {
    let position = match field.plain().value()? {
        ValueRef::Enumeration(item) => position_of(item, names),
        _ => None,
    };
    position.ok_or_else(|| {
        let name = enumeration
            .numbering(field.owner.schema())
            .defined_type(enumeration.defined_type())
            .name();
        field.mismatch(&format!("an item of {name}"))
    })
}

/// The item, late bound.
pub fn encode_item<T: Enumeration>(item: T) -> Value {
    Value::enumeration(item.name())
}

/// Implements `FromStr`.
pub fn parse_item<T: Enumeration>(name: &str) -> Result<T> {
    let position =
        position_of(name, T::NAMES).ok_or_else(|| no_such_item(name, T::DECLARATION, T::NAMES))?;
    Ok(T::ITEMS[position])
}

fn no_such_item(name: &str, enumeration: Declaration, names: &[&str]) -> Error {
    let (enumeration, names) = (enumeration.rust_name(), names.join(", "));
    Error::new(
        ErrorCode::InvalidValue,
        format!("`{name}` is not an item of {enumeration}, which has: {names}"),
    )
}

/// Prints an item as the derive would.
pub fn debug_item<T: Enumeration>(item: T, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    formatter.write_str(
        T::DECLARATION
            .member_names()
            .nth(item.position())
            .unwrap_or_default(),
    )
}
