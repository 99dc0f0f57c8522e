//! The macro that implements `serde::Serialize` for views. Only `Config::serialize_views` emits it.

/// For a select, the input lists the variants that are not entities but may hold references.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_serialize {
    ($view:ident) => {
        $crate::__v1_serialize!(@ $view, |view| Some(rt::any(view).instance()), |out| {
            $crate::__generated::serde::Serialize::serialize(&rt::any(view), out)
        });
    };
    ($view:ident, $name:ident, [$($leaf:ident),*]) => {
        $crate::__v1_serialize!(@ $view, |view| match view {
            $($view::$leaf(inner) => $crate::__generated::serde::InModel::any_instance(inner),)*
            _ => <$name as rt::Select>::instance_in(view).map(|found| found.1.instance()),
        }, |out| $crate::__generated::serde::select::<$name, _>(*view, out));
    };
    (@ $view:ident, |$this:ident| $any_instance:expr, |$out:ident| $body:expr) => {
        #[allow(unreachable_patterns)]
        impl<'m> $crate::__generated::serde::InModel<'m> for $view<'m> {
            #[inline]
            fn any_instance(&self) -> ::core::option::Option<$crate::Instance<'m>> {
                let $this = self;
                $any_instance
            }
        }

        impl $crate::__generated::serde::Serialize for $view<'_> {
            fn serialize<Serializer__: $crate::__generated::serde::Serializer>(
                &self,
                $out: Serializer__,
            ) -> ::core::result::Result<Serializer__::Ok, Serializer__::Error> {
                let $this = self;
                $body
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_serialize {
    ($($input:tt)*) => {
        ::core::compile_error!(
            "`Config::serialize_views` needs the feature `serde` of sdai-runtime"
        );
    };
}
