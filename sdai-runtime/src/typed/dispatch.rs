//! Choosing code by the entity of an instance.

/// Runs the first arm whose entity the instance is a kind of, with the view of that entity.
///
/// The subject is any view, or an [`Instance`](crate::Instance). Arms are tried in order, so put a
/// subtype before its supertypes. An arm can have a guard. The last arm must be `_`, because an
/// instance can be of an entity that you have not listed.
///
/// ```
/// use sdai_runtime::{Result, match_entity};
/// # mod workshop { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../schemas/src/generated/workshop.rs")); }
/// use workshop::{Frame, PartRef, Wheel};
///
/// fn describe(part: PartRef<'_>) -> Result<String> {
///     Ok(match_entity!(part, {
///         Wheel(wheel) if wheel.tubeless()? => "a tubeless wheel".into(),
///         Wheel(wheel) => format!("a wheel with {} spokes", wheel.spokes()?),
///         Frame(_) => "a frame".into(),
///         _ => part.name()?.into(),
///     }))
/// }
/// ```
#[macro_export]
macro_rules! match_entity {
    ($subject:expr, { $($arms:tt)* }) => {
        match &$subject {
            _subject => $crate::__entity_arms!(_subject; $($arms)*),
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __entity_arms {
    ($subject:ident; _ => $otherwise:expr $(,)?) => {
        $otherwise
    };
    ($subject:ident;) => {
        ::core::compile_error!("add a last arm `_ => ...`, for instances of other entities")
    };
    ($subject:ident; $($entity:ident)::+ ($view:pat) $(if $guard:expr)? => $arm:expr $(, $($rest:tt)*)?) => {
        match $subject.downcast::<$($entity)::+>() {
            ::core::option::Option::Some($view) $(if $guard)? => $arm,
            _ => $crate::__entity_arms!($subject; $($($rest)*)?),
        }
    };
    // As in `match`, a block needs no comma.
    ($subject:ident; $($entity:ident)::+ ($view:pat) $(if $guard:expr)? => $arm:block $($rest:tt)*) => {
        $crate::__entity_arms!($subject; $($entity)::+ ($view) $(if $guard)? => $arm, $($rest)*)
    };
}
