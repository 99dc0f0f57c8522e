//! The values that expressions compute with. Every one is cheap to clone.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use express_parser::TypeId;

use super::aggregate::Aggregate;
use super::population::StoredInstance;
use super::with_stack;
use crate::Logical;
use crate::schema::layout::Layout;

/// The defined type that a value is known to have, and whether a select holds it as that type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(u32);

impl Tag {
    const SELECTED: u32 = 1 << 31;
    pub(crate) const NONE: Tag = Tag(!Self::SELECTED);

    pub(crate) fn of(ty: TypeId) -> Self {
        Self(ty.index() as u32)
    }

    pub(crate) fn get(self) -> Option<TypeId> {
        (self != Self::NONE).then(|| TypeId::from_index((self.0 & !Self::SELECTED) as usize))
    }

    pub(crate) fn selected(self) -> Tag {
        if self == Self::NONE {
            self
        } else {
            Self(self.0 | Self::SELECTED)
        }
    }

    /// Whether selects hold two values as different types. Then they are different members of a
    /// set, even if they are equal.
    #[inline]
    pub(crate) fn sets_apart(self, other: Tag) -> bool {
        self.0 & other.0 & Self::SELECTED != 0 && self != other
    }

    pub(crate) fn or(self, other: Tag) -> Tag {
        if self == Self::NONE { other } else { self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Datum<'m> {
    #[default]
    Indeterminate,
    Integer(i64, Tag),
    Real(f64, Tag),
    Logical(Logical, Tag),
    /// A string of the model or the schema.
    Text(&'m str, Tag),
    /// An item of an enumeration, in any case.
    Item(&'m str, Tag),
    Instance(StoredInstance),
    /// A string that was computed.
    MadeText(Rc<str>, Tag),
    Binary(Rc<[bool]>, Tag),
    Built(Rc<Built<'m>>),
    Aggregate(Rc<Aggregate<'m>>, Tag),
}

/// An entity value that a constructor made. [`constructed`](super::constructed) says who may change it.
#[derive(Debug)]
pub(crate) struct Built<'m> {
    pub(crate) layout: Arc<Layout>,
    /// One for each slot of the layout, unless it `has_changed` while it was shared.
    pub(super) first_values: Vec<Datum<'m>>,
    pub(super) has_changed: Cell<bool>,
    /// Its place in the order of construction.
    pub(super) number: Cell<u64>,
    weight: usize,
}

impl<'m> Built<'m> {
    /// It takes about as much memory as this many members, without its values.
    const OWN_WEIGHT: usize = 4;

    pub(super) fn blank(layout: Arc<Layout>) -> Self {
        let values = vec![Datum::Indeterminate; layout.slots.len()];
        Self {
            weight: Self::OWN_WEIGHT + values.len(),
            first_values: values,
            has_changed: Cell::new(false),
            number: Cell::new(0),
            layout,
        }
    }

    /// Replaces the value in a slot, and returns the old one.
    pub(super) fn replace(&mut self, slot: usize, value: Datum<'m>) -> Datum<'m> {
        self.weight = self.weight - self.first_values[slot].weight() + value.weight();
        std::mem::replace(&mut self.first_values[slot], value)
    }
}

impl Drop for Built<'_> {
    fn drop(&mut self) {
        // A loop can chain these to any depth.
        with_stack(|| self.first_values.clear());
    }
}

impl<'m> Datum<'m> {
    pub(crate) fn integer(value: i64) -> Self {
        Self::Integer(value, Tag::NONE)
    }

    pub(crate) fn count(count: usize) -> Self {
        Self::integer(count as i64)
    }

    /// A real, or `?` for what is no number: the result of an operation outside its domain.
    pub(crate) fn real(value: f64) -> Self {
        if value.is_finite() {
            Self::Real(value, Tag::NONE)
        } else {
            Self::Indeterminate
        }
    }

    pub(crate) fn logical(value: impl Into<Logical>) -> Self {
        Self::Logical(value.into(), Tag::NONE)
    }

    pub(crate) fn text(text: impl Into<Rc<str>>) -> Self {
        Self::MadeText(text.into(), Tag::NONE)
    }

    pub(crate) fn exists(&self) -> bool {
        !matches!(self, Self::Indeterminate)
    }

    /// Drops it. Most values own nothing, and this tests for that without a call.
    #[inline(always)]
    pub(super) fn discard(self) {
        match self {
            Self::MadeText(..) | Self::Binary(..) | Self::Built(_) | Self::Aggregate(..) => {}
            _ => std::mem::forget(self),
        }
    }

    pub(super) fn is_probe(&self) -> bool {
        matches!(self, Self::Instance(StoredInstance::PROBE))
    }

    pub(crate) fn is_entity(&self) -> bool {
        matches!(self, Self::Instance(_) | Self::Built(_))
    }

    /// An integer, or a real that is a whole number.
    pub(crate) fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(value, _) => Some(value),
            Self::Real(value, _) if (value as i64) as f64 == value => Some(value as i64),
            _ => None,
        }
    }

    pub(crate) fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Integer(value, _) => Some(value as f64),
            Self::Real(value, _) => Some(value),
            _ => None,
        }
    }

    /// UNKNOWN for `?`, and for what is no logical value.
    pub(crate) fn as_logical(&self) -> Logical {
        match *self {
            Self::Logical(value, _) => value,
            _ => Logical::Unknown,
        }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text, _) => Some(text),
            Self::MadeText(text, _) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_entry(&self) -> Option<StoredInstance> {
        match self {
            Self::Instance(entry) => Some(*entry),
            _ => None,
        }
    }

    pub(crate) fn as_aggregate(&self) -> Option<&Aggregate<'m>> {
        match self {
            Self::Aggregate(aggregate, _) => Some(aggregate),
            _ => None,
        }
    }

    /// The members of an aggregate that has only ever had instances.
    pub(super) fn as_instances(&self) -> Option<&[StoredInstance]> {
        self.as_aggregate()?.as_instances()
    }

    pub(crate) fn tag(&self) -> Tag {
        match self {
            Self::Indeterminate | Self::Instance(_) | Self::Built(_) => Tag::NONE,
            Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Logical(_, tag)
            | Self::Text(_, tag)
            | Self::Item(_, tag)
            | Self::MadeText(_, tag)
            | Self::Binary(_, tag)
            | Self::Aggregate(_, tag) => *tag,
        }
    }

    pub(crate) fn set_tag(&mut self, new: Tag) {
        match self {
            Self::Indeterminate | Self::Instance(_) | Self::Built(_) => {}
            Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Logical(_, tag)
            | Self::Text(_, tag)
            | Self::Item(_, tag)
            | Self::MadeText(_, tag)
            | Self::Binary(_, tag)
            | Self::Aggregate(_, tag) => *tag = new,
        }
    }

    /// The members that it holds at any depth, with computed text and entities as so many members.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        match self {
            Self::Aggregate(aggregate, _) => aggregate.weight(),
            Self::Built(built) => built.weight,
            Self::MadeText(text, _) => text.len() / size_of::<Self>(),
            Self::Binary(bits, _) => bits.len() / size_of::<Self>(),
            _ => 0,
        }
    }

    /// Whether it is or holds a constructed entity. Each construction has its own identity, so
    /// such a value cannot stand in for a second evaluation.
    pub(crate) fn has_identity(&self) -> bool {
        match self {
            Self::Built(_) => true,
            Self::Aggregate(aggregate, _) => aggregate.has_held_built(),
            _ => false,
        }
    }
}

impl<'m> From<Aggregate<'m>> for Datum<'m> {
    fn from(aggregate: Aggregate<'m>) -> Self {
        Self::Aggregate(Rc::new(aggregate), Tag::NONE)
    }
}

impl From<Option<i64>> for Datum<'_> {
    fn from(value: Option<i64>) -> Self {
        value.map_or(Self::Indeterminate, Self::integer)
    }
}
