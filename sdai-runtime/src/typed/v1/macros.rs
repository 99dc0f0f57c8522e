//! The macros that implement the runtime's traits for generated types.
//!
//! The macros' input never changes, but their expansion may. The expansion names `BINDING` and
//! `SOURCE_DIGEST` in the calling module. Each line here is compiled thousands of times for a large
//! schema, so as much work as possible is left to functions in the runtime. For the same reason:
//!
//! - `Name { 0: value }` stands for `Name(value)`, which rustc would check as a call.
//! - A field or a view goes to a generic function, and is not coerced to `dyn` or through `Deref`.
//! - What all the arms of a match would do, such as wrapping in `Some`, is done once outside it.

/// Includes the module that `sdai-codegen` generated in a build script, given the name of its
/// SCHEMA in lower case.
///
/// ```ignore
/// mod ifc4 {
///     sdai_runtime::include_schema!("ifc4");
/// }
/// ```
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        ::core::include!(::core::concat!(
            ::core::env!(
                "OUT_DIR",
                "OUT_DIR is not set: call sdai_codegen::Config::compile in build.rs"
            ),
            "/",
            $name,
            ".rs"
        ));
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_entity {
    ($name:ident = $id:literal, $view:ident, $supertypes:tt, $fields:tt) => {
        $crate::__v1_entity!(@ $name $id $view rt::AnyRef<'m>, [] $supertypes $fields);
    };
    ($name:ident = $id:literal, $view:ident, $parent:ident($parent_view:ident), $supertypes:tt, $fields:tt) => {
        $crate::__v1_entity!(@ $name $id $view $parent_view<'m>, [$parent] $supertypes $fields);
    };
    (@ $name:ident $id:literal $view:ident $parent_view:ty, [$($parent:ident)?] [$($supertype:ident),*] [$($field:ident),*]) => {
        impl rt::Entity for $name {
            type Ref<'m> = $view<'m>;

            const DECLARATION: rt::Declaration =
                rt::Declaration::new(&BINDING, SOURCE_DIGEST, $id, stringify!($name $($field)* 0 $($supertype)*));

            #[inline]
            fn view(any: rt::AnyRef<'_>) -> $view<'_> {
                $view { 0: $(<$parent as rt::Entity>::view)?(any) }
            }

            #[inline]
            fn read(source: rt::Source<'_>) -> Option<Self> {
                let $crate::__v1_nested!($($field)*) = match rt::read(source) {
                    Some { 0: values } => values,
                    _ => return None,
                };
                Some { 0: Self { $($field),* } }
            }

            #[inline]
            fn fields(&self) -> rt::Fields<'_> {
                rt::list($crate::__v1_borrowed!(self $($field)*))
            }
        }

        $(impl rt::KindOf<$supertype> for $name {})*

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::debug_entity(self, formatter)
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                rt::equal_entities(self, other)
            }
        }

        impl<'m> $view<'m> {
            /// The handle of this instance, which does not borrow the model.
            #[inline]
            pub fn handle(&self) -> rt::Handle<$name> {
                rt::handle(*self)
            }
        }

        impl<'m> rt::View<'m> for $view<'m> {
            type Entity = $name;
        }

        impl<'m> ::core::ops::Deref for $view<'m> {
            type Target = $parent_view;

            #[inline]
            fn deref(&self) -> &$parent_view {
                &self.0
            }
        }

        $crate::__v1_copy!($view<'_>);

        impl ::core::fmt::Debug for $view<'_> {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::debug_view(*self, formatter)
            }
        }
    };
}

/// The pattern that binds what `rt::read` gives: tuples of eight fields and the rest. One check
/// for a struct builds much faster than one for each field.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_nested {
    ($a:ident $b:ident $c:ident $d:ident $e:ident $f:ident $g:ident $h:ident $($rest:ident)*) => {
        ($a, $b, $c, $d, $e, $f, $g, $h, $crate::__v1_nested!($($rest)*))
    };
    ($($field:ident)*) => { ($($field,)*) };
}

/// References to the fields, in tuples of the same shape.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_borrowed {
    ($this:ident $a:ident $b:ident $c:ident $d:ident $e:ident $f:ident $g:ident $h:ident $($rest:ident)*) => {
        (
            &$this.$a, &$this.$b, &$this.$c, &$this.$d, &$this.$e, &$this.$f, &$this.$g, &$this.$h,
            $crate::__v1_borrowed!($this $($rest)*),
        )
    };
    ($this:ident $($field:ident)*) => { ($(&$this.$field,)*) };
}

/// The derive would check every field once more.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_copy {
    ($name:ty) => {
        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl Copy for $name {}
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_enumeration {
    ($name:ident = $id:literal, [$($variant:ident = $item:literal),*]) => {
        impl rt::Enumeration for $name {
            const ITEMS: &'static [Self] = &[$($name::$variant),*];
            const NAMES: &'static [&'static str] = &[$($item),*];
            const DECLARATION: rt::Declaration =
                rt::Declaration::new(&BINDING, SOURCE_DIGEST, $id, stringify!($name $($variant)*));

            #[inline]
            fn position(self) -> usize {
                $crate::__v1_position!(self $($variant)*)
            }
        }

        impl rt::Constructed for $name {
            type View<'m> = $name;

            #[inline]
            fn decode(field: rt::Field<'_>) -> rt::Result<Self> {
                rt::decode_item(field)
            }

            #[inline]
            fn own(view: Self) -> rt::Result<Self> {
                Ok(view)
            }

            #[inline]
            fn encode(&self) -> rt::Value {
                rt::encode_item(*self)
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::debug_item(*self, formatter)
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                formatter.pad(rt::Enumeration::name(*self))
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = rt::Error;

            #[inline]
            fn from_str(name: &str) -> rt::Result<Self> {
                rt::parse_item(name)
            }
        }
    };
}

/// An enum without variants cannot be cast.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_position {
    ($item:ident) => {
        match $item {}
    };
    ($item:ident $($variant:ident)+) => {
        $item as usize
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_select {
    ($name:ident = $id:literal, $view:ident, $entities:tt, []) => {
        $crate::__v1_copy!($name);
        $crate::__v1_select!(@ $name $id $view $entities []);
    };
    ($name:ident = $id:literal, $view:ident, $entities:tt, $types:tt) => {
        $crate::__v1_select!(@ $name $id $view $entities $types);
    };
    (@ $name:ident $id:literal $view:ident
        [$($entity:ident = $entity_id:literal),*] [$($leaf:ident($domain:ty) = $leaf_id:literal),*]
    ) => {
        #[allow(unreachable_code, unreachable_patterns)]
        impl rt::Select for $name {
            type Ref<'m> = $view<'m>;

            const DECLARATION: rt::Declaration =
                rt::Declaration::new(&BINDING, SOURCE_DIGEST, $id, stringify!($name $($entity)* $($leaf)*));
            const ENTITIES: &'static [u32] = &[$($entity_id),*];
            const TYPES: &'static [u32] = &[$($leaf_id),*];

            #[inline]
            fn view_instance(entity: u32, _any: rt::AnyRef<'_>) -> Option<$view<'_>> {
                Some(match entity {
                    $($entity_id => $view::$entity { 0: <$entity as rt::Entity>::view(_any) },)*
                    _ => return None,
                })
            }

            #[inline]
            fn view_value(leaf: u32, field: rt::Field<'_>) -> rt::Result<$view<'_>> {
                match leaf {
                    $($leaf_id => <$domain as rt::Domain>::view(field).map($view::$leaf),)*
                    _ => Err(rt::no_variant::<Self>(field)),
                }
            }

            #[inline]
            fn from_instance(entity: u32, _id: rt::InstanceId) -> Option<Self> {
                Some(match entity {
                    $($entity_id => $name::$entity { 0: rt::assume(_id) },)*
                    _ => return None,
                })
            }

            #[inline]
            fn leaf(&self) -> rt::Leaf<'_> {
                rt::Leaf::instance_of(match *self {
                    $($name::$entity { 0: handle } => ($entity_id, rt::id(handle)),)*
                    $($name::$leaf { 0: ref value } => return rt::Leaf::Value { 0: $leaf_id, 1: value },)*
                })
            }

            #[inline]
            fn instance_in<'m>(view: &Self::Ref<'m>) -> Option<(u32, rt::AnyRef<'m>)> {
                Some(match *view {
                    $($view::$entity { 0: view } => ($entity_id, rt::innermost(view)),)*
                    _ => return None,
                })
            }

            #[inline]
            fn own(view: $view<'_>) -> rt::Result<Self> {
                match view {
                    $($view::$leaf(value) => <$domain as rt::Selectable>::own(value).map($name::$leaf),)*
                    _ => Ok(rt::own_instance(&view)),
                }
            }
        }

        $(impl rt::MemberOf<$name> for $entity {})*

        impl<Member__: rt::MemberOf<$name>> From<rt::Handle<Member__>> for $name {
            #[inline]
            fn from(handle: rt::Handle<Member__>) -> Self {
                rt::select_handle(handle)
            }
        }

        impl $name {
            /// The instance, if it holds one.
            #[inline]
            pub fn instance(&self) -> Option<rt::InstanceId> {
                rt::Select::leaf(self).instance()
            }

            /// The names of the defined types that an exchange file writes around the value,
            /// outermost first (ISO 10303-27, 8.6). An instance has none.
            #[inline]
            pub fn select_path(&self) -> Vec<&'static str> {
                rt::select_path(self)
            }
        }

        impl<'m> $view<'m> {
            /// The instance, if it holds one.
            #[inline]
            pub fn instance(&self) -> Option<rt::AnyRef<'m>> {
                Some(<$name as rt::Select>::instance_in(self)?.1)
            }

            /// A copy that does not borrow the model.
            #[inline]
            pub fn to_enum(&self) -> rt::Result<$name> {
                <$name as rt::Select>::own(*self)
            }
        }

        $crate::__v1_copy!($view<'_>);

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::debug_select(self, formatter)
            }
        }

        impl ::core::fmt::Debug for $view<'_> {
            #[inline]
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                rt::debug_select_view(self.to_enum(), formatter)
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                rt::encode_select(self) == rt::encode_select(other)
            }
        }

        impl PartialEq for $view<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                rt::equal_select_views(self.to_enum(), other.to_enum())
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_select_from {
    ($from:ty => $name:ident::$variant:ident) => {
        impl From<$from> for $name {
            #[inline]
            fn from(value: $from) -> Self {
                $name::$variant(value.into())
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __v1_select_widen {
    ($from:ident => $name:ident, [$($leaf:ident),*]) => {
        #[allow(unreachable_patterns)]
        impl From<$from> for $name {
            #[inline]
            fn from(value: $from) -> Self {
                match value {
                    $($from::$leaf(value) => $name::$leaf(value),)*
                    _ => rt::widen_instance(&value),
                }
            }
        }
    };
}
