//! The operations on attributes and aggregates, made with the generated module.
//!
//! Each gives None for a call that its types rule out, such as a string for an integer.

mod aggregates;
mod values;

use sdai_part35::ests::{Alpha, Delta, Epsilon, Lamda, Omega, Sigma};
use sdai_runtime::typed::AnyRef;
use sdai_runtime::{Instance, InstanceId, Model, Result, Value};

pub(crate) use self::aggregates::{Change, TypedAggregate, find};

pub(crate) fn is_kind_of(model: &Model, delta: InstanceId, entity: &str) -> Option<Result<bool>> {
    let delta = model.get(model.downcast::<Delta>(delta).ok()?);
    match entity {
        "alpha" => Some(delta.map(|view| view.is_a::<Alpha>())),
        "lamda" => Some(delta.map(|view| view.is_a::<Lamda>())),
        _ => None,
    }
}

fn any(instance: Instance<'_>) -> Option<AnyRef<'_>> {
    let omega = instance.downcast::<Omega>().map(|view| *view);
    omega.or_else(|| instance.downcast::<Epsilon>().map(|view| *view))
}

/// Generates the operations on the attributes that the cases use.
macro_rules! attributes {
    ($($name:literal: $entity:ident::$constant:ident, $getter:ident;)*) => {
        pub(crate) fn get(instance: Instance<'_>, attribute: &str) -> Option<Result<Value>> {
            Some(match attribute {
                $($name => {
                    let view = instance.downcast::<$entity>()?.$getter();
                    view.and_then(|view| values::late($entity::$constant, view))
                })*
                _ => return None,
            })
        }

        pub(crate) fn test(instance: Instance<'_>, attribute: &str) -> Option<Result<bool>> {
            let any = any(instance)?;
            Some(match attribute {
                $($name => any.is_set($entity::$constant),)*
                _ => return None,
            })
        }

        pub(crate) fn put(
            model: &mut Model,
            id: InstanceId,
            attribute: &str,
            value: &Value,
        ) -> Option<Result<()>> {
            Some(match attribute {
                $($name => {
                    let value = values::typed($entity::$constant, value, model)?;
                    model.set(model.downcast::<$entity>(id).ok()?, $entity::$constant, value)
                })*
                _ => return None,
            })
        }

        pub(crate) fn unset(
            model: &mut Model,
            id: InstanceId,
            attribute: &str,
        ) -> Option<Result<()>> {
            Some(match attribute {
                $($name => model.unset(model.downcast::<$entity>(id).ok()?, $entity::$constant),)*
                _ => return None,
            })
        }
    };
}

attributes! {
    "omega.o0": Omega::O0, o0;
    "omega.o1": Omega::O1, o1;
    "omega.o2": Omega::O2, o2;
    "omega.o3": Omega::O3, o3;
    "omega.o4": Omega::O4, o4;
    "omega.o5": Omega::O5, o5;
    "omega.o6": Omega::O6, o6;
    "omega.o7": Omega::O7, o7;
    "omega.o8": Omega::O8, o8;
    "omega.o9": Omega::O9, o9;
    "sigma.s1": Sigma::S1, s1;
    "sigma.s2": Sigma::S2, s2;
    "sigma.s4": Sigma::S4, s4;
    "sigma.s6": Sigma::S6, s6;
    "sigma.s9": Sigma::S9, s9;
    "epsilon.e1": Epsilon::E1, e1;
    "epsilon.e2": Epsilon::E2, e2;
    "epsilon.e3": Epsilon::E3, e3;
    "epsilon.e5": Epsilon::E5, e5;
    "epsilon.e6": Epsilon::E6, e6;
}
