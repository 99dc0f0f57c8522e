//! Reading and writing exchange files, and their headers.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use sdai_runtime::part21::{Limits, ReadOptions, WriteOptions};

use crate::error::Result;
use crate::job::Callbacks;
use crate::model::{BaseModel, Contents};
use crate::reading::Object;
use crate::schema::{self, Schema};
use crate::state::State;

/// The keyword arguments of `sdai.open`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ReadArguments {
    schema: Option<GivenSchema>,
    encoding: Option<String>,
    recover: bool,
    strict: bool,
    threads: usize,
    limits: GivenLimits,
}

/// `sdai.Limits`.
#[derive(FromPyObject)]
struct GivenLimits {
    nesting_depth: Option<usize>,
    token_length: Option<usize>,
    archive_expansion: Option<u64>,
    instance_shapes: Option<usize>,
}

impl From<GivenLimits> for Limits {
    fn from(given: GivenLimits) -> Self {
        let mut limits = Self::default();
        limits.nesting_depth = given.nesting_depth.unwrap_or(limits.nesting_depth);
        limits.token_length = given.token_length.unwrap_or(limits.token_length);
        limits.archive_expansion = given.archive_expansion.unwrap_or(limits.archive_expansion);
        limits.instance_shapes = given.instance_shapes.unwrap_or(limits.instance_shapes);
        limits
    }
}

#[derive(FromPyObject)]
enum GivenSchema {
    Loaded(Py<Schema>),
    NameOrPath(PathBuf),
}

/// Reads `path`, or else `stream`, for which `path` is only a name. Also returns any note about
/// the schema.
#[pyfunction]
pub(crate) fn read<'py>(
    py: Python<'py>,
    path: PathBuf,
    stream: Option<Object<'py>>,
    progress: Option<Object<'py>>,
    arguments: ReadArguments,
) -> Result<(Contents, Option<String>)> {
    let mut options = ReadOptions::new()
        .any_schema(true)
        .limits(arguments.limits.into())
        .recover(arguments.recover)
        .strict(arguments.strict)
        .threads(arguments.threads);
    if let Some(label) = &arguments.encoding {
        options = options.encoding(label)?;
    }
    let (loaded, given) = match arguments.schema {
        Some(GivenSchema::Loaded(schema)) => (Some(schema.get().0.clone()), None),
        Some(GivenSchema::NameOrPath(path)) => (None, Some(path)),
        None => (None, None),
    };
    let is_stream = stream.is_some();
    Callbacks { progress, stream }.run(py, move |caller| {
        let (options, name) = (options.progress(caller.listener()), path.to_string_lossy());
        let reader = match is_stream {
            true => options.open_reader(caller.stream(), &name)?,
            false => options.open(&path)?,
        };
        let (schema, note) = match loaded {
            Some(schema) => (schema, None),
            None => schema::find(given.as_deref(), reader.header())?,
        };
        Ok((State::new(reader.read(&schema)?, name).into(), note))
    })
}

/// Writes to `path`, or else to `stream`. Returns the warnings as JSON.
#[pyfunction]
pub(crate) fn write<'py>(
    model: &Bound<'py, BaseModel>,
    path: Option<PathBuf>,
    stream: Option<Object<'py>>,
    progress: Option<Object<'py>>,
) -> Result<String> {
    let turn = model.get().long_turn(model.py())?;
    let state = turn.lend();
    Callbacks { progress, stream }.run(model.py(), move |caller| {
        let options = WriteOptions::new().progress(caller.listener());
        let warnings = match path {
            Some(path) => options.write(state.model()?, path)?,
            None => options.write_to(state.model()?, caller.stream())?,
        };
        Ok(sdai_cli::diagnostics_json(&warnings).to_string())
    })
}

macro_rules! header_fields {
    ($($field:ident $set:ident $ty:ty,)*) => {
        #[pyfunction]
        pub(crate) fn header<'py>(model: &Bound<'py, BaseModel>) -> Result<Bound<'py, PyDict>> {
            let fields = PyDict::new(model.py());
            BaseModel::read(model, |_, model| {
                $(fields.set_item(stringify!($field), model.header().$field())?;)*
                Ok(fields)
            })
        }

        /// Sets only the fields that differ, so that what `header` cannot show is kept.
        #[pyfunction]
        pub(crate) fn set_header(model: &Bound<'_, BaseModel>, fields: &Object<'_>) -> Result<()> {
            $(let $field: $ty = fields.getattr(stringify!($field))?.extract()?;)*
            let mut state = model.get().write(model.py())?;
            let header = state.model_mut()?.header_mut()?;
            $(if header.$field() != $field {
                header.$set($field);
            })*
            Ok(())
        }
    };
}

header_fields! {
    description set_description Vec<String>,
    name set_name String,
    time_stamp set_time_stamp String,
    authors set_authors Vec<String>,
    organizations set_organizations Vec<String>,
    preprocessor_version set_preprocessor_version String,
    originating_system set_originating_system String,
    authorization set_authorization String,
    schemas set_schemas Vec<String>,
}
