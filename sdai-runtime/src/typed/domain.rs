//! EXPRESS types as Rust types: how each is read from a model, and what can be put into one.

use std::fmt;

use express_parser::EntityId;

use super::binding::Declaration;
use super::{AnyRef, Entity, Handle, KindOf};
use crate::store::Kind;
use crate::value::field::Field;
use crate::{Bits, BitsRef, Instance, InstanceId, Logical, Number, Result, Value, ValueRef};

/// A Rust type that stands for an EXPRESS type, such as `f64`, `Option<String>`, `Handle<E>`,
/// a generated enum, or [`List<D>`](super::List).
pub trait Domain: 'static {
    /// What a struct holds.
    type Owned: Data;
    /// What a getter returns.
    type View<'m>: Copy + fmt::Debug;
    /// The domain without OPTIONAL.
    type Required: Domain;

    #[doc(hidden)]
    fn view(field: Field<'_>) -> Result<Self::View<'_>>;

    /// What a getter returns for an attribute that the model's schema lacks.
    #[doc(hidden)]
    fn absent<'m>() -> Option<Self::View<'m>> {
        None
    }
}

/// A domain that a variant of a select can have, whose views can therefore be copied out of a model.
pub trait Selectable: Domain {
    /// Copies a view out of its model.
    fn own(view: Self::View<'_>) -> Result<Self::Owned>;
}

/// Says that a `T` can be put where this domain is expected.
///
/// Besides its owned type, a string takes `&str`, an entity the handle of any subtype, a select
/// whatever converts into it, and an aggregate a `Vec` or an array of what its members take.
#[diagnostic::on_unimplemented(
    message = "a `{T}` cannot be a value of `{Self}`",
    note = "pass an optional value without `Some`, and call `Model::unset` in place of passing `None`",
    note = "for a view, pass its `.handle()`; for a handle that goes into a select, pass `.select::<TheSelect>()`"
)]
pub trait Accepts<T>: Domain {
    #[doc(hidden)]
    fn encode(value: T) -> Value;
}

/// The type of a field of a generated struct.
pub trait Data: fmt::Debug {
    /// The same value, late bound.
    fn to_value(&self) -> Value;

    /// A copy of a value in a model.
    fn from_field(field: Field<'_>) -> Result<Self>
    where
        Self: Sized;

    /// What a field holds for an attribute that the model's schema lacks.
    fn absent() -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
}

/// A generated enumeration or select.
pub trait Constructed: fmt::Debug + Sized + 'static {
    /// As [`Domain::View`].
    type View<'m>: Copy + fmt::Debug;

    /// Reads a value in a model.
    fn decode(field: Field<'_>) -> Result<Self::View<'_>>;

    /// Copies a value out of its model.
    fn own(view: Self::View<'_>) -> Result<Self>;

    /// The same value, late bound.
    fn encode(&self) -> Value;
}

impl<'m> Field<'m> {
    /// Strips the type names that a file writes where a subtype has narrowed a select to one of its
    /// members. Anywhere else such names are a fault, and are kept.
    pub(super) fn plain(mut self) -> Self {
        let is_narrowed = |id| self.owner.schema().attribute(id).redeclares().is_some();
        if self.as_typed().is_some() && self.attribute().is_some_and(is_narrowed) {
            while let Some((_, content)) = self.as_typed() {
                self = content;
            }
        }
        self
    }

    /// The general way to read a value, behind the fast paths.
    #[inline(always)]
    pub(super) fn pick<T>(self, expected: &str, pick: fn(ValueRef<'m>) -> Option<T>) -> Result<T> {
        // Pass a copy. Passing the field itself would force the fast path to keep it in memory.
        std::hint::black_box(self).pick_slowly(expected, pick)
    }

    #[cold]
    fn pick_slowly<T>(self, expected: &str, pick: fn(ValueRef<'m>) -> Option<T>) -> Result<T> {
        match self.plain().value()? {
            ValueRef::Typed(_) => None,
            value => pick(value),
        }
        .ok_or_else(|| self.mismatch(expected))
    }

    #[inline(always)]
    fn referent<E: Entity>(self) -> Result<Instance<'m>> {
        if const { E::DECLARATION.is_common() } {
            self.instance_by_name(E::DECLARATION)
        } else {
            self.instance_of(E::DECLARATION.entity())
        }
    }

    #[inline]
    fn instance_by_name(self, entity: Declaration) -> Result<Instance<'m>> {
        match self.follow()? {
            Some(found) if found.is_of(entity) => Ok(found),
            _ => Err(self.not_an_instance_of(entity.schema(), entity.entity())),
        }
    }

    #[inline]
    fn instance_of(self, entity: EntityId) -> Result<Instance<'m>> {
        match self.follow()? {
            Some(found) if found.is_referent_of_kind(self.owner, entity) => Ok(found),
            _ => Err(self.not_an_instance_of(self.owner.schema(), entity)),
        }
    }

    #[cold]
    fn not_an_instance_of(self, schema: &crate::Schema, entity: EntityId) -> crate::Error {
        self.mismatch(&format!("an instance of {}", schema.entity(entity).name()))
    }
}

/// For a domain that is its own owned type.
macro_rules! simple_domains {
    ($($owned:ty => $view:ty, |$field:ident| $decode:expr;)*) => {$(
        impl Domain for $owned {
            type Owned = Self;
            type View<'m> = $view;
            type Required = Self;

            #[inline(always)]
            fn view($field: Field<'_>) -> Result<Self::View<'_>> {
                $decode
            }
        }

        impl Selectable for $owned {
            fn own(view: Self::View<'_>) -> Result<Self> {
                Ok(view.into())
            }
        }

        impl Data for $owned {
            fn to_value(&self) -> Value {
                self.clone().into()
            }

            fn from_field(field: Field<'_>) -> Result<Self> {
                <Self as Domain>::view(field).map(Into::into)
            }
        }
    )*};
}

simple_domains! {
    f64 => f64, |field| match field.cell.as_real() {
        Some(value) => Ok(value),
        None => field.pick("a real", ValueRef::as_real),
    };
    i64 => i64, |field| match field.cell.kind() {
        Kind::Integer(value) => Ok(value),
        // A file spells a value as the first declaration says, which may have been a REAL.
        Kind::Real(value) if value as i64 as f64 == value && field.is_redeclared() => Ok(value as i64),
        _ => field.pick("an integer", ValueRef::as_integer),
    };
    Number => Number, |field| match field.cell.kind() {
        Kind::Real(value) => Ok(Number::Real(value)),
        Kind::Integer(value) => Ok(Number::Integer(value)),
        _ => field.pick("a number", |value| value.as_integer().map(Number::Integer).or(value.as_real().map(Number::Real))),
    };
    bool => bool, |field| match field.cell.kind() {
        Kind::Logical(Logical::True) => Ok(true),
        Kind::Logical(Logical::False) => Ok(false),
        _ => field.pick("a boolean", |value| value.as_logical()?.to_bool()),
    };
    Logical => Logical, |field| match field.cell.kind() {
        Kind::Logical(value) => Ok(value),
        _ => field.pick("a logical", ValueRef::as_logical),
    };
    String => &'m str, |field| match field.cell.kind() {
        Kind::String(span) => Ok(field.store.arena.str(span)),
        _ => field.pick("a string", ValueRef::as_str),
    };
    Bits => BitsRef<'m>, |field| field.pick("a binary", ValueRef::as_bits);
    InstanceId => AnyRef<'m>, |field| field.pick("an instance", ValueRef::as_instance).map(AnyRef);
    Value => ValueRef<'m>, |field| field.value();
}

macro_rules! accepts {
    ($($domain:ty: $($source:ty),*;)*) => {$($(
        impl Accepts<$source> for $domain {
            fn encode(value: $source) -> Value {
                <$domain>::from(value).into()
            }
        }
    )*)*};
}

accepts! {
    f64: f64;
    i64: i64;
    Number: Number, i64, f64;
    bool: bool;
    Logical: Logical, bool;
    String: String, &str, &String;
    Bits: Bits, BitsRef<'_>;
    InstanceId: InstanceId;
}

impl<E> Accepts<Handle<E>> for InstanceId {
    fn encode(handle: Handle<E>) -> Value {
        handle.into()
    }
}

impl<T: Into<Value>> Accepts<T> for Value {
    fn encode(value: T) -> Value {
        value.into()
    }
}

impl<E: Entity> Domain for Handle<E> {
    type Owned = Self;
    type View<'m> = E::Ref<'m>;
    type Required = Self;

    #[inline]
    fn view(field: Field<'_>) -> Result<E::Ref<'_>> {
        Ok(E::view(AnyRef(field.referent::<E>()?)))
    }
}

impl<E: Entity> Data for Handle<E> {
    fn to_value(&self) -> Value {
        (*self).into()
    }

    fn from_field(field: Field<'_>) -> Result<Self> {
        Ok(Self::assume(field.referent::<E>()?.id()))
    }
}

impl<E: Entity, S: KindOf<E>> Accepts<Handle<S>> for Handle<E> {
    fn encode(handle: Handle<S>) -> Value {
        handle.into()
    }
}

impl<D: Domain> Domain for Option<D> {
    type Owned = Option<D::Owned>;
    type View<'m> = Option<D::View<'m>>;
    type Required = D;

    fn absent<'m>() -> Option<Self::View<'m>> {
        Some(None)
    }

    #[inline]
    fn view(field: Field<'_>) -> Result<Self::View<'_>> {
        if field.is_absent() {
            Ok(None)
        } else {
            D::view(field).map(Some)
        }
    }
}

impl<'m> Field<'m> {
    /// As [`Field::as_instance`], for a getter: a session records the failure.
    #[inline]
    pub(super) fn follow(&self) -> Result<Option<crate::Instance<'m>>> {
        self.owner
            .store_set
            .perform(crate::Operation::GetAttribute, || self.as_instance())
    }

    /// Unset, or a reference to an instance that another model has deleted.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        self.cell.is_unset()
            || matches!(self.cell.kind(), Kind::Foreign(_) if matches!(self.as_instance(), Ok(None)))
    }
}

impl<T: Data> Data for Option<T> {
    fn absent() -> Option<Self> {
        Some(None)
    }

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::to_value)
    }

    fn from_field(field: Field<'_>) -> Result<Self> {
        if field.is_absent() {
            Ok(None)
        } else {
            T::from_field(field).map(Some)
        }
    }
}

impl<T, D: Accepts<T>> Accepts<Option<T>> for Option<D> {
    fn encode(value: Option<T>) -> Value {
        value.map_or(Value::Unset, D::encode)
    }
}

impl<C: Constructed> Domain for C {
    type Owned = Self;
    type View<'m> = <C as Constructed>::View<'m>;
    type Required = Self;

    #[inline]
    fn view(field: Field<'_>) -> Result<Self::View<'_>> {
        C::decode(field)
    }
}

impl<C: Constructed> Selectable for C {
    fn own(view: Self::View<'_>) -> Result<Self> {
        <C as Constructed>::own(view)
    }
}

impl<C: Constructed> Data for C {
    fn to_value(&self) -> Value {
        self.encode()
    }

    fn from_field(field: Field<'_>) -> Result<Self> {
        <C as Constructed>::own(C::decode(field)?)
    }
}

impl<C: Constructed, T: Into<C>> Accepts<T> for C {
    fn encode(value: T) -> Value {
        Constructed::encode(&value.into())
    }
}
