//! Converting between the values that the cases are written with and the generated types.

use sdai_part35::ests::{self, Nu, NuRef, Rho, RhoRef, Tau};
use sdai_runtime::typed::{Accepts, Attribute, Bag, Domain, Enumeration, List, Set};
use sdai_runtime::{Bits, Handle, Logical, Model, Number, Result, Value};

pub(super) trait Convert: Domain + Accepts<<Self as Domain>::Owned> {
    /// None for a value that the Rust type cannot hold.
    fn typed(value: &Value, model: &Model) -> Option<Self::Owned>;

    fn late(view: Self::View<'_>) -> Result<Value>;
}

pub(super) fn typed<E, D: Convert>(
    _: Attribute<E, D>,
    value: &Value,
    model: &Model,
) -> Option<D::Owned> {
    D::typed(value, model)
}

pub(super) fn late<E, D: Convert>(_: Attribute<E, D>, view: D::View<'_>) -> Result<Value> {
    D::late(view)
}

macro_rules! simple {
    ($($domain:ty: $($pattern:pat => $typed:expr),+;)*) => {$(
        impl Convert for $domain {
            fn typed(value: &Value, _: &Model) -> Option<Self> {
                match value.clone() {
                    $($pattern => Some($typed),)+
                    _ => None,
                }
            }

            fn late(view: Self::View<'_>) -> Result<Value> {
                Ok(Self::from(view).into())
            }
        }
    )*};
}

simple! {
    i64: Value::Integer(integer) => integer;
    f64: Value::Real(real) => real;
    Number: Value::Integer(integer) => integer.into(), Value::Real(real) => real.into();
    Logical: Value::Logical(logical) => logical;
    bool: Value::Logical(logical) => logical.to_bool()?;
    String: Value::String(text) => text;
    Bits: Value::Binary(bits) => bits;
}

impl Convert for Tau {
    fn typed(value: &Value, _: &Model) -> Option<Self> {
        match value {
            Value::Enumeration(item) => item.parse().ok(),
            _ => None,
        }
    }

    fn late(item: Self) -> Result<Value> {
        Ok(Value::enumeration(item.name().to_uppercase()))
    }
}

macro_rules! entities {
    ($($entity:ident)*) => {$(
        impl Convert for Handle<ests::$entity> {
            fn typed(value: &Value, model: &Model) -> Option<Self> {
                match *value {
                    Value::Instance(id) => model.downcast(id).ok(),
                    _ => None,
                }
            }

            fn late(view: Self::View<'_>) -> Result<Value> {
                Ok(view.handle().into())
            }
        }
    )*};
}

entities!(Iota Omega);

macro_rules! collections {
    ($($kind:ident)*) => {$(
        impl<D: Convert> Convert for $kind<D> {
            fn typed(value: &Value, model: &Model) -> Option<Vec<D::Owned>> {
                match value {
                    Value::Aggregate(all) => all.iter().map(|it| D::typed(it, model)).collect(),
                    _ => None,
                }
            }

            fn late(view: Self::View<'_>) -> Result<Value> {
                view.iter().map(|member| D::late(member?)).collect()
            }
        }
    )*};
}

collections!(Bag List Set);

type Omega = Handle<ests::Omega>;

/// For the variants that the cases use.
macro_rules! selects {
    ($($select:ident, $view:ident { $($name:literal: $variant:ident($domain:ty),)* })*) => {$(
        impl Convert for $select {
            fn typed(value: &Value, model: &Model) -> Option<Self> {
                let Value::Typed(name, content) = value else {
                    return Omega::typed(value, model).map(Self::Omega);
                };
                match name.as_str() {
                    $($name => <$domain>::typed(content, model).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn late(view: $view<'_>) -> Result<Value> {
                match view {
                    $view::Omega(omega) => Omega::late(omega),
                    $($view::$variant(it) => Ok(Value::typed($name, <$domain>::late(it)?)),)*
                    other => panic!("no case has stored {other:?}"),
                }
            }
        }
    )*};
}

selects! {
    Nu, NuRef { "xi": Xi(i64), "tau": Tau(Tau), "chi": Chi(List<f64>), "phi": Phi(List<Omega>), }
    Rho, RhoRef { "xi": Xi(i64), "upsilon": Upsilon(Set<Nu>), }
}
