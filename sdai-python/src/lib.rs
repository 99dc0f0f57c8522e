//! `sdai._native`: the part of the Python module `sdai` that calls the runtime.
//!
//! Of what is here, users see only `Instance`. The signatures, documentation and result types of
//! everything else are in `python/sdai`.

mod columns;
mod error;
mod files;
mod graph;
mod instance;
mod job;
mod model;
mod owners;
mod reading;
mod repository;
mod schema;
mod shape;
mod sharing;
mod state;
mod tools;
mod validate;
mod writing;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        columns::query,
        files::{header, read, set_header, write},
        graph::{add, references_to, remove, traverse},
        instance::Instance,
        model::{BaseModel, Contents, empty_model},
        repository::Repository,
        schema::{Schema, fetch_schema},
        sharing::after_fork,
        tools::{diff, extract, merge},
        validate::validate,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `sdai` command, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| sdai_cli::run(arguments))
    }
}
