//! The languages that code is generated in. Each has one emitter, which works from the same plans.

use std::path::PathBuf;

use crate::options::Options;
use crate::plan::Plan;
use crate::{Error, generate, python};

/// A language to generate code in, for [`Config::language`](crate::Config::language).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// A module for each schema, which runs on `sdai-runtime`.
    #[default]
    Rust,
    /// Type stubs for each schema, for use with the Python module `sdai`.
    Python,
    /// A package for each schema, with the early binding of ISO/TS 10303-27. It runs on
    /// `sdai4j.jar`.
    Java,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] = &[Self::Rust, Self::Python, Self::Java];

    /// The language's name in lower case, as `sdai compile --language` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::Python => "python",
            Self::Java => "java",
        }
    }

    /// Each file's path below the output folder, and its text.
    pub(crate) fn emit(
        self,
        plans: &[Plan],
        options: &Options,
    ) -> Result<Vec<(PathBuf, String)>, Error> {
        match self {
            Self::Rust => generate::rust_files(plans, options),
            Self::Python => Ok(python::files(plans)),
            Self::Java => crate::java::files(plans),
        }
    }
}
