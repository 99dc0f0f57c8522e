//! Drafts: what a user's type asks to write, before any name is looked up in the schema.

use std::fmt;

use super::{ToInstance, ToValue};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{InstanceId, Value};

/// An instance that is to be written: what [`ToInstance::to_instance`] returns.
#[derive(Debug)]
#[must_use]
pub struct InstanceDraft<'a> {
    pub(super) entity: &'a str,
    pub(super) id: Option<InstanceId>,
    pub(super) fields: Vec<FieldDraft<'a>>,
}

#[derive(Debug)]
pub(super) struct FieldDraft<'a> {
    /// The entity of the struct that has the field, which may be a flattened struct.
    pub(super) entity: &'a str,
    pub(super) attribute: &'a str,
    pub(super) value: ValueDraft<'a>,
    /// Whether the instance may lack the attribute, as long as the value is unset.
    pub(super) is_if_declared: bool,
}

impl<'a> InstanceDraft<'a> {
    /// An instance of `entity`, or of `a+b`, with no values yet.
    pub fn new(entity: &'a str) -> Self {
        Self {
            entity,
            id: None,
            fields: Vec::new(),
        }
    }

    /// Sets the instance that this draft stands for when it is nested in another draft.
    pub fn id(mut self, id: impl Into<Option<InstanceId>>) -> Self {
        self.id = id.into();
        self
    }

    /// Gives a value to an attribute, named as `name` or `entity.name`.
    pub fn set<T: ToValue + ?Sized>(mut self, attribute: &'a str, value: &'a T) -> Self {
        self.fields.push(FieldDraft {
            entity: self.entity,
            attribute,
            value: value.to_draft(),
            is_if_declared: false,
        });
        self
    }

    /// As [`InstanceDraft::set`], for an attribute that the instance may not have. In that case
    /// `None` is left out, and any other value fails with [`AttributeNotDefined`].
    pub fn set_if_declared<T: ToValue>(mut self, attribute: &'a str, value: &'a Option<T>) -> Self {
        self.fields.push(FieldDraft {
            entity: self.entity,
            attribute,
            value: value.to_draft(),
            is_if_declared: true,
        });
        self
    }

    /// Adds the values and the id of another struct for the same instance.
    pub fn flatten<T: ToInstance + ?Sized>(mut self, other: &'a T) -> Self {
        let other = other.to_instance();
        self.id = self.id.or(other.id);
        self.fields.extend(other.fields);
        self
    }
}

/// A value that is to be written: what [`ToValue::to_draft`] returns. A draft can also be made from
/// a [`Value`], or collected from the drafts of an aggregate's members.
#[derive(Debug)]
#[must_use]
pub struct ValueDraft<'a>(pub(super) Planned<'a>);

#[derive(Debug)]
pub(super) enum Planned<'a> {
    Value(Value),
    Item(&'a str),
    Aggregate(Vec<ValueDraft<'a>>),
    Member(&'a str, Box<ValueDraft<'a>>),
    Nested(Nested<'a>),
    Invalid(String),
}

/// A struct whose draft is not made until it is needed, so that the writer can limit the depth.
#[derive(Clone, Copy)]
pub(super) struct Nested<'a>(pub(super) &'a dyn ToInstance);

impl fmt::Debug for Nested<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.to_instance().entity)
    }
}

impl<'a> ValueDraft<'a> {
    /// An item of the attribute's enumeration type.
    pub fn item(name: &'a str) -> Self {
        Self(Planned::Item(name))
    }

    /// A value for a SELECT, as its member `name`: an entity, a defined type or a nested select.
    pub fn member(name: &'a str, value: Self) -> Self {
        Self(Planned::Member(name, Box::new(value)))
    }

    /// A reference to the instance that `value` is written as.
    pub fn nested(value: &'a dyn ToInstance) -> Self {
        Self(Planned::Nested(Nested(value)))
    }

    /// A value that cannot be written. Writing fails with [`InvalidValue`], and the message gives
    /// the value's place and this reason.
    pub fn invalid(reason: impl Into<String>) -> Self {
        Self(Planned::Invalid(reason.into()))
    }
}

impl From<Value> for ValueDraft<'_> {
    fn from(value: Value) -> Self {
        Self(Planned::Value(value))
    }
}

impl FromIterator<Self> for ValueDraft<'_> {
    fn from_iter<I: IntoIterator<Item = Self>>(members: I) -> Self {
        Self(Planned::Aggregate(members.into_iter().collect()))
    }
}
