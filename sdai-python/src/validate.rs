//! Validation, with the options and the report of the command.

use std::path::PathBuf;

use pyo3::prelude::*;
use sdai_runtime::express::Source;
use sdai_runtime::{ErrorCode, FindingKind, UserRules, ValidationOptions};

use crate::error::{Error, Result};
use crate::job::Callbacks;
use crate::model::BaseModel;
use crate::reading::Object;

/// The keyword arguments of `Model.validate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Checks {
    rules: Vec<PathBuf>,
    only: Vec<String>,
    skip: Vec<String>,
    kinds: Vec<String>,
    as_written: bool,
    threads: usize,
}

fn finding_kind(name: &str) -> Result<FindingKind> {
    FindingKind::from_name(name).ok_or_else(|| {
        let known = Vec::from_iter(FindingKind::ALL.iter().map(|kind| kind.name())).join(", ");
        let message = format!("`{name}` is not one of the kinds of finding: {known}");
        Error::new(ErrorCode::InvalidValue, message)
    })
}

/// The report, as JSON.
#[pyfunction]
pub(crate) fn validate<'py>(
    model: &Bound<'py, BaseModel>,
    progress: Option<Object<'py>>,
    checks: Checks,
) -> Result<String> {
    let turn = model.get().long_turn(model.py())?;
    let state = turn.lend();
    Callbacks::progress(progress).run(model.py(), move |caller| {
        let model = state.model()?;
        let mut options = ValidationOptions::new()
            .as_written(checks.as_written)
            .threads(checks.threads)
            .progress(caller.listener());
        options = checks.only.iter().fold(options, ValidationOptions::rule);
        options = (checks.skip.iter()).fold(options, ValidationOptions::skip_rule);
        if !checks.kinds.is_empty() {
            let kinds = checks.kinds.iter().map(|name| finding_kind(name));
            options = options.kinds(kinds.collect::<Result<Vec<_>>>()?);
        }
        if !checks.rules.is_empty() {
            let rules = UserRules::new(model.schema(), Source::read_all(&checks.rules)?);
            options = options.user_rules(&rules.map_err(sdai_runtime::Error::from)?);
        }
        let report = model.validate_with(&options)?;
        let json = sdai_cli::report_json(state.name.clone(), model, report);
        Ok((json.map_err(Error::from_command(ErrorCode::System))?).to_string())
    })
}
