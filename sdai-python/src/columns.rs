//! The answer to a query, as columns for a data frame.
//!
//! A data frame wants plain values, and one type in each column. So a reference becomes its number,
//! a typed value loses its name, and a column that mixes types gets the one that can hold them all.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use sdai_runtime::tools::Query;
use sdai_runtime::{Logical, Model, Value};

use crate::error::Result;
use crate::job::Callbacks;
use crate::model::BaseModel;
use crate::reading::Object;

/// The type of a column, or of the members of its lists.
#[derive(Clone, PartialEq)]
enum Kind {
    /// Every value so far is missing.
    Unknown,
    Boolean,
    Integer,
    Real,
    Text,
    List(Box<Kind>),
}

impl Kind {
    /// Widens it to hold a plain value as well.
    fn admit(&mut self, value: &Value) {
        let kind = match (value, &mut *self) {
            (Value::Unset, _) => return,
            (Value::Aggregate(members), Self::List(kind)) => {
                return members.iter().for_each(|member| kind.admit(member));
            }
            (Value::Aggregate(_), Self::Unknown) => {
                *self = Self::List(Box::new(Self::Unknown));
                return self.admit(value);
            }
            (Value::Logical(_), Self::Unknown | Self::Boolean) => Self::Boolean,
            (Value::Integer(_), Self::Unknown | Self::Integer) => Self::Integer,
            (Value::Integer(_) | Value::Real(_), Self::Unknown | Self::Integer | Self::Real) => {
                Self::Real
            }
            _ => Self::Text,
        };
        *self = kind;
    }

    fn object<'py>(&self, py: Python<'py>, value: &Value) -> PyResult<Object<'py>> {
        let object = match (value, self) {
            (Value::Integer(integer), Self::Real) => (*integer as f64).into_bound_py_any(py)?,
            (Value::Integer(integer), _) => integer.into_bound_py_any(py)?,
            (Value::Real(real), _) => real.into_bound_py_any(py)?,
            (Value::Logical(logical), _) => (*logical == Logical::True).into_bound_py_any(py)?,
            (Value::String(text), _) => return text.into_bound_py_any(py),
            (Value::Aggregate(members), _) => {
                let kind = match self {
                    Self::List(kind) => kind,
                    _ => &Self::Unknown,
                };
                kind.list(py, members)?.into_any()
            }
            _ => return Ok(py.None().into_bound(py)),
        };
        match self {
            Self::Text => Ok(object.str()?.into_any()),
            _ => Ok(object),
        }
    }

    fn list<'py>(&self, py: Python<'py>, values: &[Value]) -> PyResult<Bound<'py, PyList>> {
        let objects = values.iter().map(|value| self.object(py, value));
        PyList::new(py, objects.collect::<PyResult<Vec<_>>>()?)
    }
}

fn plain(model: &Model, value: &Value) -> Value {
    let number = |name: u64| i64::try_from(name).map_or(name.to_string().into(), Value::Integer);
    match value {
        Value::Logical(Logical::Unknown) | Value::Derived | Value::Dangling(_) => Value::Unset,
        Value::Enumeration(text) | Value::Verbatim(text) => text.as_str().into(),
        Value::Binary(bits) => bits.to_string().into(),
        Value::Instance(id) => (model.instance(*id)).map_or(Value::Unset, |it| number(it.name())),
        Value::Aggregate(members) => members.iter().map(|it| plain(model, it)).collect(),
        Value::Typed(_, content) => plain(model, content),
        other => other.clone(),
    }
}

/// The columns by their names, and what the user should be warned of.
#[pyfunction]
pub(crate) fn query<'py>(
    model: &Bound<'py, BaseModel>,
    entity: String,
    conditions: Vec<String>,
    expressions: Vec<String>,
    progress: Option<Object<'py>>,
) -> Result<(Bound<'py, PyDict>, Vec<String>)> {
    let py = model.py();
    let turn = model.get().long_turn(py)?;
    let state = turn.lend();
    let (names, columns, warnings) = Callbacks::progress(progress).run(py, move |caller| {
        let model = state.model()?;
        let query = Query::new(model.schema(), entity)?;
        let query = (conditions.iter()).try_fold(query, |query, text| query.filter(text))?;
        let query = (expressions.iter()).try_fold(query, |query, text| query.select(text))?;
        let table = query.run_with_progress(model, caller.listener())?;
        let mut warnings = Vec::from_iter(query.warnings().iter().map(ToString::to_string));
        if let errors @ [first, ..] = table.errors() {
            let count = errors.len();
            warnings.push(format!("{first} ({count} in all could not be evaluated)"));
        }
        let mut columns = vec![Vec::new(); table.columns().len() + 2];
        for row in table.rows() {
            let identity = [row.instance().into(), row.instance().type_name().into()];
            for (column, value) in columns.iter_mut().zip(identity.iter().chain(row.values())) {
                column.push(plain(model, value));
            }
        }
        Ok((table.heading(), columns, warnings))
    })?;
    let table = PyDict::new(py);
    for (name, values) in names.into_iter().zip(columns) {
        let mut kind = Kind::Unknown;
        values.iter().for_each(|value| kind.admit(value));
        table.set_item(name, kind.list(py, &values)?)?;
    }
    Ok((table, warnings))
}
