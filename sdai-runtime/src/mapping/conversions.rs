//! The types that a field may have without a derive.

use std::collections::BTreeSet;

use super::{FromValue, ToValue, ValueDraft, ValueSource};
use crate::typed::Entity;
use crate::{Bits, Handle, Instance, InstanceId, Logical, Number, Result, Value, ValueRef};

macro_rules! simple {
    ($($ty:ty, $expected:literal, |$value:ident| $read:expr;)*) => {$(
        impl<'m> FromValue<'m> for $ty {
            fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
                let $value = source.value();
                $read.ok_or_else(|| source.mismatch($expected))
            }
        }

        impl<'m> ToValue for $ty {
            fn to_draft(&self) -> ValueDraft<'_> {
                Value::from(self.to_owned()).into()
            }
        }
    )*};
}

simple! {
    f64, "a real", |value| value.as_real();
    bool, ".T. or .F.", |value| value.as_logical().and_then(Logical::to_bool);
    Logical, ".T., .F. or .U.", |value| value.as_logical();
    String, "a string", |value| value.as_str().map(String::from);
    Bits, "a binary", |value| value.as_bits().map(|bits| bits.to_bits());
    InstanceId, "an instance", |value| value.as_instance().map(Instance::id);
    Instance<'m>, "an instance", |value| value.as_instance();
    Number, "a number", |value| {
        let integer = value.as_integer().map(Number::Integer);
        integer.or_else(|| value.as_real().map(Number::Real))
    };
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        impl FromValue<'_> for $ty {
            fn from_value(source: ValueSource<'_, '_>) -> Result<Self> {
                let integer = source.value().as_integer();
                let integer = integer.ok_or_else(|| source.mismatch("an integer"))?;
                Self::try_from(integer).map_err(|_| {
                    source.mismatch(&format!("an integer from {} to {}", Self::MIN, Self::MAX))
                })
            }
        }

        impl ToValue for $ty {
            fn to_draft(&self) -> ValueDraft<'_> {
                match i64::try_from(*self) {
                    Ok(integer) => Value::Integer(integer).into(),
                    _ => ValueDraft::invalid(format!("{self} is too large for an INTEGER")),
                }
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl<'m> FromValue<'m> for &'m str {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        let text = source.value().as_str();
        text.ok_or_else(|| source.mismatch("a string"))
    }
}

impl ToValue for str {
    fn to_draft(&self) -> ValueDraft<'_> {
        Value::from(self).into()
    }
}

impl<E: Entity> FromValue<'_> for Handle<E> {
    fn from_value(source: ValueSource<'_, '_>) -> Result<Self> {
        let instance = source.value().as_instance();
        let instance = instance.filter(|instance| instance.downcast::<E>().is_some());
        let mismatch = || source.mismatch(&format!("an instance of {}", E::declaration().name()));
        Ok(Handle::assume(instance.ok_or_else(mismatch)?.id()))
    }
}

impl<E> ToValue for Handle<E> {
    fn to_draft(&self) -> ValueDraft<'_> {
        Value::from(self.id()).into()
    }
}

impl<'m> FromValue<'m> for ValueRef<'m> {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        Ok(source.value())
    }
}

impl FromValue<'_> for Value {
    fn from_value(source: ValueSource<'_, '_>) -> Result<Self> {
        Ok(source.value().to_value())
    }
}

impl ToValue for Value {
    fn to_draft(&self) -> ValueDraft<'_> {
        self.clone().into()
    }
}

impl<'m, T: FromValue<'m>> FromValue<'m> for Option<T> {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        let is_set = !source.value().is_unset();
        is_set.then(|| T::from_value(source)).transpose()
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_draft(&self) -> ValueDraft<'_> {
        self.as_ref().map_or(Value::Unset.into(), T::to_draft)
    }
}

impl<'m, T: FromValue<'m>> FromValue<'m> for Box<T> {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        T::from_value(source).map(Box::new)
    }
}

impl<T: ToValue + ?Sized> ToValue for Box<T> {
    fn to_draft(&self) -> ValueDraft<'_> {
        T::to_draft(self)
    }
}

impl<T: ToValue + ?Sized> ToValue for &T {
    fn to_draft(&self) -> ValueDraft<'_> {
        T::to_draft(self)
    }
}

impl<'m, T: FromValue<'m>> FromValue<'m> for Vec<T> {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        source.members()?.map(T::from_value).collect()
    }
}

impl<'m, T: FromValue<'m> + Ord> FromValue<'m> for BTreeSet<T> {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        source.members()?.map(T::from_value).collect()
    }
}

impl<'m, T: FromValue<'m>, const N: usize> FromValue<'m> for [T; N] {
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self> {
        let members = Vec::from_value(source)?;
        Self::try_from(members).map_err(|_| source.mismatch(&format!("an aggregate of {N}")))
    }
}

macro_rules! collections {
    ($($ty:ty $(where const $length:ident)?,)*) => {$(
        impl<T: ToValue $(, const $length: usize)?> ToValue for $ty {
            fn to_draft(&self) -> ValueDraft<'_> {
                self.iter().map(T::to_draft).collect()
            }
        }
    )*};
}

collections! {
    [T],
    [T; N] where const N,
    Vec<T>,
    BTreeSet<T>,
}
