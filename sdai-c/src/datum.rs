//! Values as C has them, and the conversions between their types.

use std::borrow::Cow;

use sdai_runtime::{Bits, ErrorCode, Logical, ValueRef};

use crate::abi::{Boolean, Output, Primitive, Truth};
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::returned_buffers::ReturnedBuffers;

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Datum<'a> {
    #[default]
    Unset,
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Logical(Logical),
    String(Cow<'a, str>),
    Binary(Bits),
    /// An enumeration item, in upper or lower case.
    Item(Cow<'a, str>),
    Instance(Handle),
    Aggregate(Handle),
    Unreadable(Box<Fault>),
}

/// Why an existing value cannot be given to C.
#[derive(Clone, PartialEq)]
pub(crate) struct Fault {
    code: ErrorCode,
    message: String,
}

impl Fault {
    #[cold]
    pub(crate) fn of(value: ValueRef<'_>) -> Self {
        let (code, message) = match value {
            ValueRef::Dangling(name) => (
                ErrorCode::NoSuchInstance,
                format!("the value refers to #{name}, which is not to be found"),
            ),
            _ => (
                ErrorCode::InvalidValueType,
                format!("C has no type for {value}"),
            ),
        };
        Self { code, message }
    }

    pub(crate) fn fail<T>(&self) -> Outcome<T> {
        fail(self.code, self.message.clone())
    }
}

/// What an attribute data block holds.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub(crate) datum: Datum<'static>,
    /// The names of the value's defined types in lower case, from the outside in.
    pub(crate) path: Vec<String>,
}

impl Datum<'_> {
    pub(crate) fn primitive(&self) -> Primitive {
        match self {
            Self::Unset => Primitive::NOTYPE,
            Self::Integer(_) => Primitive::INTEGER,
            Self::Real(_) => Primitive::REAL,
            Self::Boolean(_) => Primitive::BOOLEAN,
            Self::Logical(_) => Primitive::LOGICAL,
            Self::String(_) => Primitive::STRING,
            Self::Binary(_) => Primitive::BINARY,
            Self::Item(_) => Primitive::ENUM,
            Self::Instance(_) => Primitive::INSTANCE,
            Self::Aggregate(_) => Primitive::AGGR,
            Self::Unreadable(fault) if fault.code == ErrorCode::NoSuchInstance => {
                Primitive::INSTANCE
            }
            Self::Unreadable(_) => Primitive::NOTYPE,
        }
    }

    pub(crate) fn into_owned(self) -> Datum<'static> {
        match self {
            Self::Unset => Datum::Unset,
            Self::Integer(value) => Datum::Integer(value),
            Self::Real(value) => Datum::Real(value),
            Self::Boolean(value) => Datum::Boolean(value),
            Self::Logical(value) => Datum::Logical(value),
            Self::String(text) => Datum::String(text.into_owned().into()),
            Self::Binary(bits) => Datum::Binary(bits),
            Self::Item(item) => Datum::Item(item.into_owned().into()),
            Self::Instance(handle) => Datum::Instance(handle),
            Self::Aggregate(handle) => Datum::Aggregate(handle),
            Self::Unreadable(fault) => Datum::Unreadable(fault),
        }
    }

    pub(crate) fn ensure_readable(&self) -> Outcome<()> {
        match self {
            Self::Unset => unset(),
            Self::Unreadable(fault) => fault.fail(),
            _ => Ok(()),
        }
    }

    /// The same value in another type, if the binding converts between the two and nothing is lost.
    /// An integer always becomes a real.
    pub(crate) fn converted(&self, wanted: Primitive) -> Option<Datum<'static>> {
        const INTEGER_LIMIT: f64 = -(i64::MIN as f64);
        Some(match (self, wanted) {
            (&Self::Integer(value), Primitive::REAL | Primitive::NUMBER) => {
                Datum::Real(value as f64)
            }
            (&Self::Real(value), Primitive::INTEGER)
                if value.fract() == 0.0 && (-INTEGER_LIMIT..INTEGER_LIMIT).contains(&value) =>
            {
                Datum::Integer(value as i64)
            }
            (&Self::Boolean(value), Primitive::LOGICAL) => Datum::Logical(value.into()),
            (Self::Logical(value), Primitive::BOOLEAN) => Datum::Boolean(value.to_bool()?),
            (Self::Binary(bits), Primitive::INTEGER) => {
                let shift_in = |value: i64, bit| Some(value.checked_mul(2)? + i64::from(bit));
                Datum::Integer(bits.view().iter().try_fold(0, shift_in)?)
            }
            (&Self::Integer(value), Primitive::BINARY) => Datum::Binary(bits_of(value, 1)?),
            _ => return None,
        })
    }

    /// Writes the value to the caller's variable, which may have any type but `sdaiADB`.
    #[inline]
    pub(crate) fn write(
        &self,
        wanted: Primitive,
        to: Output,
        buffers: &mut ReturnedBuffers,
    ) -> Outcome<()> {
        // SAFETY: the caller points to the C type that goes with `wanted`, which each arm writes.
        unsafe {
            match (self, wanted) {
                (&Self::Integer(value), Primitive::INTEGER) => to.write(value),
                (&Self::Real(value), Primitive::REAL | Primitive::NUMBER) => to.write(value),
                (&Self::Boolean(value), Primitive::BOOLEAN) => to.write(Boolean::from(value)),
                (&Self::Logical(value), Primitive::LOGICAL) => to.write(Truth::from(value)),
                (&Self::Instance(handle), Primitive::INSTANCE)
                | (&Self::Aggregate(handle), Primitive::AGGR) => to.write(handle),
                (Self::String(text), Primitive::STRING) => {
                    to.write(buffers.string(|bytes| bytes.extend_from_slice(text.as_bytes())))
                }
                (Self::Item(item), Primitive::ENUM) => {
                    let letters = item.bytes().map(|letter| letter.to_ascii_lowercase());
                    to.write(buffers.string(|bytes| bytes.extend(letters)))
                }
                (Self::Binary(bits), Primitive::BINARY) => {
                    let digits = bits.view().iter().map(|bit| b'0' + u8::from(bit));
                    to.write(buffers.string(|bytes| bytes.extend(digits)))
                }
                _ => self.write_converted(wanted, to, buffers),
            }
        }
    }

    #[inline(never)]
    fn write_converted(
        &self,
        wanted: Primitive,
        to: Output,
        buffers: &mut ReturnedBuffers,
    ) -> Outcome<()> {
        self.ensure_readable()?;
        let Some(converted) = self.converted(wanted) else {
            let (found, wanted) = (self.primitive().name(), wanted.name());
            let message = format!("the value is {found}, and cannot be read as {wanted}");
            return fail(ErrorCode::InvalidValueType, message);
        };
        converted.write(wanted, to, buffers)
    }
}

pub(crate) fn unset<T>() -> Outcome<T> {
    fail(ErrorCode::ValueNotSet, "there is no value")
}

/// The bits of a number that is not negative, with zeros before them up to `width`.
pub(crate) fn bits_of(value: i64, width: u16) -> Option<Bits> {
    let value = u64::try_from(value).ok()?;
    let length = (u64::BITS - value.leading_zeros()).max(width.into());
    let bit = |at| value.checked_shr(at).is_some_and(|rest| rest & 1 == 1);
    Some((0..length).rev().map(bit).collect())
}
