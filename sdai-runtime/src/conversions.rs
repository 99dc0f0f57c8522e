//! `From` for the variants of an enum.

/// `conversions!(Target: Variant(Source), ...)`, where a source converts into what its variant holds.
macro_rules! conversions {
    ($target:ty: $($variant:ident($source:ty)),* $(,)?) => {$(
        impl From<$source> for $target {
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}

pub(crate) use conversions;
