//! Limits on the input that the reader accepts.

/// Bounds on the input, far above what real files need. A file that exceeds a limit is refused with
/// a message that names the limit.
///
/// ```
/// use sdai_runtime::part21::{Limits, ReadOptions};
///
/// let mut limits = Limits::default();
/// limits.token_length = 1 << 20;
/// let options = ReadOptions::new().limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep lists and typed values may nest, and scopes too. The default is 64. Larger values
    /// than [`Limits::MAX_NESTING_DEPTH`] are reduced to it.
    pub nesting_depth: usize,
    /// The bytes in one string, binary, comment or other token, and in one stretch of broken text.
    /// The default is 256 MiB.
    pub token_length: usize,
    /// How many times its packed size an archive may unpack to, beyond the first 64 MiB. The
    /// default is 100; real files pack by 5 to 20.
    pub archive_expansion: u64,
    /// How many different shapes the instances may have, where a shape is a combination of entities
    /// and numbers of surplus values. The default is 16,384; real files have a few hundred.
    pub instance_shapes: usize,
}

impl Limits {
    /// The deepest nesting that is safe on a thread's stack.
    pub const MAX_NESTING_DEPTH: usize = 256;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nesting_depth: 64,
            token_length: 256 << 20,
            archive_expansion: 100,
            instance_shapes: 1 << 14,
        }
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    NestingDepth,
    TokenLength,
    InstanceShapes,
}

impl Limit {
    pub(crate) fn message(self, limits: &Limits) -> String {
        match self {
            Limit::NestingDepth => format!(
                "the nesting depth limit is exceeded: values or scopes nest more than {} deep (`nesting_depth`)",
                limits.nesting_depth
            ),
            Limit::TokenLength => format!(
                "the token length limit is exceeded: a string, comment or other token runs for more than {} bytes (`token_length`)",
                limits.token_length
            ),
            Limit::InstanceShapes => format!(
                "the instance shapes limit is exceeded: there are more than {} combinations of entities and numbers of values (`instance_shapes`)",
                limits.instance_shapes
            ),
        }
    }
}
