//! Values borrowed from a model.

use std::fmt;

use super::field::Field;
use super::{AggregateRef, BitsRef, Logical, Value};
use crate::Instance;
use crate::store::arena::TypeName;

/// A value as a model holds it, whether or not it is of the type that the schema asks for.
///
/// `Display` prints it much as a file would, but with text that is not escaped.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum ValueRef<'m> {
    /// No value: `$`.
    Unset,
    /// `*`, which stands for an attribute that a subtype derives.
    Derived,
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// A LOGICAL or a BOOLEAN.
    Logical(Logical),
    /// A STRING.
    String(&'m str),
    /// A BINARY.
    Binary(BitsRef<'m>),
    /// An item of an enumeration, in upper case.
    Enumeration(&'m str),
    /// A reference to an instance.
    Instance(Instance<'m>),
    /// An ARRAY, BAG, LIST or SET.
    Aggregate(AggregateRef<'m>),
    /// A value in a SELECT, with its defined type.
    Typed(TypedRef<'m>),
    /// A reference to an instance name that does not exist.
    Dangling(u64),
    /// A token that is only kept and written back, such as `@1` or a number beyond 64 bits.
    Verbatim(&'m str),
}

/// A value with the name of its defined type, such as `IFCLABEL('North wall')`.
#[derive(Clone, Copy)]
pub struct TypedRef<'m> {
    pub(super) name: TypeName<'m>,
    pub(crate) content: Field<'m>,
}

impl<'m> TypedRef<'m> {
    /// The name of the type, as the schema spells it.
    pub fn type_name(&self) -> &'m str {
        match self.name {
            TypeName::Known(id) => self.content.store.schema.defined_type(id).name(),
            TypeName::Unknown(name) => name,
        }
    }

    /// The type, unless the schema lacks it.
    pub fn type_id(&self) -> Option<express_parser::TypeId> {
        match self.name {
            TypeName::Known(id) => Some(id),
            TypeName::Unknown(_) => None,
        }
    }

    /// The value inside.
    pub fn value(&self) -> ValueRef<'m> {
        self.content.value_or_dangling()
    }
}

/// The `as_` methods see through [`ValueRef::Typed`], and give None for a value of another type.
impl<'m> ValueRef<'m> {
    /// The value without any type names around it.
    #[inline]
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// Whether there is no value.
    pub fn is_unset(self) -> bool {
        matches!(self, Self::Unset)
    }

    /// An INTEGER.
    pub fn as_integer(self) -> Option<i64> {
        match self.untyped() {
            Self::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// A REAL, or an INTEGER converted to one.
    pub fn as_real(self) -> Option<f64> {
        match self.untyped() {
            Self::Real(value) => Some(value),
            Self::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    /// A LOGICAL or a BOOLEAN.
    pub fn as_logical(self) -> Option<Logical> {
        match self.untyped() {
            Self::Logical(value) => Some(value),
            _ => None,
        }
    }

    /// A STRING.
    pub fn as_str(self) -> Option<&'m str> {
        match self.untyped() {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// A BINARY.
    pub fn as_bits(self) -> Option<BitsRef<'m>> {
        match self.untyped() {
            Self::Binary(bits) => Some(bits),
            _ => None,
        }
    }

    /// An item of an enumeration, in upper case.
    pub fn as_enumeration(self) -> Option<&'m str> {
        match self.untyped() {
            Self::Enumeration(item) => Some(item),
            _ => None,
        }
    }

    /// The instance that the value refers to.
    pub fn as_instance(self) -> Option<Instance<'m>> {
        match self.untyped() {
            Self::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    /// An aggregate.
    pub fn as_aggregate(self) -> Option<AggregateRef<'m>> {
        match self.untyped() {
            Self::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// The members of an aggregate. Any other value has none, which suits an OPTIONAL attribute.
    pub fn members(self) -> impl DoubleEndedIterator<Item = ValueRef<'m>> + Clone {
        self.as_aggregate().into_iter().flatten()
    }

    /// An owned copy.
    pub fn to_value(self) -> Value {
        match self {
            Self::Unset => Value::Unset,
            Self::Derived => Value::Derived,
            Self::Integer(value) => Value::Integer(value),
            Self::Real(value) => Value::Real(value),
            Self::Logical(value) => Value::Logical(value),
            Self::String(text) => text.into(),
            Self::Binary(bits) => bits.to_bits().into(),
            Self::Enumeration(item) => Value::enumeration(item),
            Self::Instance(instance) => instance.into(),
            Self::Aggregate(aggregate) => aggregate.iter().collect(),
            Self::Typed(typed) => Value::typed(typed.type_name(), typed.value()),
            Self::Dangling(name) => Value::Dangling(name),
            Self::Verbatim(token) => Value::Verbatim(token.into()),
        }
    }
}

impl From<ValueRef<'_>> for Value {
    fn from(value: ValueRef<'_>) -> Self {
        value.to_value()
    }
}

impl fmt::Display for ValueRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => formatter.write_str("$"),
            Self::Derived => formatter.write_str("*"),
            Self::Integer(value) => write!(formatter, "{value}"),
            Self::Real(value) => write!(formatter, "{value:?}"),
            Self::Logical(value) => write!(formatter, ".{}.", value.letter()),
            Self::String(text) => write!(formatter, "'{}'", text.replace('\'', "''")),
            Self::Binary(bits) => write!(formatter, "\"{}\"", bits.0),
            Self::Enumeration(item) => write!(formatter, ".{item}."),
            Self::Instance(instance) => write!(formatter, "#{}", instance.name()),
            Self::Aggregate(aggregate) => aggregate.fmt(formatter),
            Self::Typed(typed) => typed.fmt(formatter),
            Self::Dangling(name) => write!(formatter, "#{name}"),
            Self::Verbatim(token) => formatter.write_str(token),
        }
    }
}

impl fmt::Display for TypedRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}({})", self.type_name(), self.value())
    }
}

impl fmt::Debug for ValueRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Debug for TypedRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
