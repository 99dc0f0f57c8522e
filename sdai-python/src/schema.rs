//! Finding, fetching and describing schemas.

use std::path::{Path, PathBuf};
use std::time::Duration;

use pyo3::prelude::*;
use sdai_cli::Download;
use sdai_runtime::ErrorCode;
use sdai_runtime::express::closest_name;
use sdai_runtime::part21::Header;
use sdai_runtime::tools::Explanation;

use crate::error::{Error, Result};
use crate::job;

#[pyclass(module = "sdai._native", frozen)]
pub(crate) struct Schema(pub(crate) sdai_runtime::Schema);

/// The schema that the command would take for a file with this header. If another schema stands in
/// for the one that is `given`, a note says so.
pub(crate) fn find(
    given: Option<&Path>,
    header: &Header,
) -> Result<(sdai_runtime::Schema, Option<String>)> {
    let mut note = None;
    let found = sdai_cli::find_schema(given, header, |text| note = Some(text.to_owned()));
    let missing = |advice: String| {
        let advice = advice.replace("--schema", "the argument `schema`");
        Error::new(ErrorCode::SchemaNotDefined, advice)
    };
    let found = found.map_err(Error::from_command(ErrorCode::SchemaNotDefined))?;
    Ok((found.map_err(missing)?, note))
}

#[pymethods]
impl Schema {
    #[staticmethod]
    fn find(py: Python<'_>, given: PathBuf) -> Result<(Self, Option<String>)> {
        let (schema, note) = job::run(py, move |_| find(Some(&given), &Header::default()))?;
        Ok((Self(schema), note))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> Result<Self> {
        job::run(py, move |_| Ok(Self(sdai_runtime::Schema::parse(&text)?)))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn release(&self) -> String {
        self.0.release()
    }

    fn edition(&self) -> Option<u32> {
        self.0.edition()
    }

    fn entities(&self) -> Vec<&str> {
        self.0.entities().map(|entity| entity.name()).collect()
    }

    fn types(&self) -> Vec<&str> {
        self.0.types().map(|defined| defined.name()).collect()
    }

    fn rules(&self) -> Vec<&str> {
        self.0.rules().map(|rule| rule.name()).collect()
    }

    fn declares(&self, name: &str) -> bool {
        self.0.find(name).is_some()
    }

    /// The entity or type that a misspelt name is closest to.
    fn closest(&self, name: &str) -> Option<&str> {
        closest_name(name, self.entities().into_iter().chain(self.types()))
    }

    /// What `sdai explain` prints, as JSON and as text.
    fn explain(&self, name: &str) -> Result<(String, String)> {
        let explanation = Explanation::new(&self.0, name)?;
        Ok((explanation.json().to_string(), explanation.to_string()))
    }
}

#[pyfunction]
pub(crate) fn fetch_schema(
    py: Python<'_>,
    name: String,
    mirror: Option<String>,
    timeout: f64,
    force: bool,
) -> Result<PathBuf> {
    if !(0.0..=f64::from(u32::MAX)).contains(&timeout) {
        let message = format!("{timeout} is not a number of seconds to wait");
        return Err(Error::new(ErrorCode::InvalidValue, message));
    }
    let download = Download {
        mirror,
        timeout: Duration::from_secs_f64(timeout),
        force,
    };
    job::run(py, move |_| {
        download.fetch(&name).map_err(|failure| {
            let message = failure.to_string().replace("--force", "`force=True`");
            Error::new(ErrorCode::SchemaNotDefined, message)
        })
    })
}
