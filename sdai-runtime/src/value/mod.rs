//! Values as users see them: owned, or borrowed from a model.

mod aggregate;
mod bits;
pub(crate) mod field;
mod number;
mod view;

pub(crate) use self::aggregate::is_equal;
pub use self::aggregate::{AggregateRef, Members};
pub use self::bits::{Bits, BitsRef};
pub use self::number::Number;
pub use self::view::{TypedRef, ValueRef};
use crate::conversions::conversions;
use crate::{Instance, InstanceId, Logical};

/// A value of any type, to put into a model. [`ValueRef`] is what comes out.
///
/// ```
/// use sdai_runtime::Value;
///
/// let coordinates = Value::from([0.0, 1.5]);
/// assert_eq!(coordinates, Value::Aggregate(vec![Value::Real(0.0), Value::Real(1.5)]));
/// let area = Value::typed("IfcAreaMeasure", 12.5); // for an attribute that is a SELECT
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value: `$`.
    #[default]
    Unset,
    /// `*`, which stands for an attribute that a subtype derives.
    Derived,
    /// An INTEGER. It is converted where a REAL belongs.
    Integer(i64),
    /// A REAL. A model accepts only finite values.
    Real(f64),
    /// A LOGICAL or a BOOLEAN.
    Logical(Logical),
    /// A STRING.
    String(String),
    /// A BINARY.
    Binary(Bits),
    /// An item of an enumeration, in upper or lower case.
    Enumeration(String),
    /// A reference to an instance.
    Instance(InstanceId),
    /// An ARRAY, BAG, LIST or SET.
    Aggregate(Vec<Value>),
    /// A value in a SELECT, after the name of its defined type.
    Typed(String, Box<Value>),
    /// See [`ValueRef::Dangling`]. Only reading a file puts one into a model.
    Dangling(u64),
    /// See [`ValueRef::Verbatim`]. Only reading a file puts one into a model.
    Verbatim(String),
}

impl Value {
    /// A value for a SELECT, with the name of its defined type.
    pub fn typed(type_name: impl Into<String>, value: impl Into<Value>) -> Self {
        Self::Typed(type_name.into(), Box::new(value.into()))
    }

    /// An item of an enumeration.
    pub fn enumeration(item: impl Into<String>) -> Self {
        Self::Enumeration(item.into())
    }
}

conversions! {
    Value:
    Integer(i32),
    Integer(i64),
    Real(f64),
    Logical(bool),
    Logical(Logical),
    String(&str),
    String(String),
    Binary(Bits),
    Instance(InstanceId),
    Instance(Instance<'_>),
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(value) => Self::Integer(value),
            Number::Real(value) => Self::Real(value),
        }
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unset, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        Self::Aggregate(members.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(members: Vec<T>) -> Self {
        members.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(members: [T; N]) -> Self {
        members.into_iter().collect()
    }
}
