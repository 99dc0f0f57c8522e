//! From Python's values to the runtime's, in two steps.
//!
//! [`value`] can run any Python code, such as a generator, so it comes before the model is taken for
//! writing. [`fit`] then gives each string the meaning that its place in the schema calls for. The
//! runtime checks the result.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyString, PyType};
use sdai_runtime::express::{Type, Underlying};
use sdai_runtime::{ErrorCode, Logical, Schema, Value};

use crate::error::{Error, Result};
use crate::instance::Instance;

/// A list may contain itself. This limit is low enough for the small stack of a Python thread.
const MAX_DEPTH: usize = 64;
/// An iterator may never end, and lists that share their members can stand for any number of them.
const MAX_MEMBERS: usize = 100_000_000;

pub(crate) fn value(object: &Bound<'_, PyAny>) -> Result<Value> {
    convert(object, 0, &mut 0)
}

fn convert(object: &Bound<'_, PyAny>, depth: usize, count: &mut usize) -> Result<Value> {
    static TYPED: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static CONSTRUCTED: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let py = object.py();
    if object.is_none() {
        return Ok(Value::Unset);
    } else if let Ok(real) = object.cast::<PyFloat>() {
        return Ok(Value::Real(real.value()));
    } else if let Ok(instance) = object.cast::<Instance>() {
        return Ok(Value::Instance(instance.get().id));
    } else if let Ok(text) = object.cast::<PyString>() {
        return Ok(text.to_str()?.into());
    } else if let Ok(truth) = object.cast::<PyBool>() {
        return Ok(truth.is_true().into());
    } else if object.is_instance_of::<PyInt>() {
        return integer(object);
    } else if depth >= MAX_DEPTH {
        return Err(invalid(format!("is nested more than {MAX_DEPTH} deep")));
    } else if object.is_instance(TYPED.import(py, "sdai._values", "TypedValue")?)? {
        let name: String = object.call_method0(intern!(py, "is_a"))?.extract()?;
        let content = object.getattr(intern!(py, "wrappedValue"))?;
        return Ok(Value::typed(name, convert(&content, depth + 1, count)?));
    } else if object.is_instance_of::<PyDict>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<PyByteArray>()
        || object.is_instance(CONSTRUCTED.import(py, "sdai._values", "EntityValue")?)?
    {
        return Err(unsuitable(object));
    }
    let members = match object.try_iter() {
        Ok(members) => members,
        Err(error) if error.is_instance_of::<PyTypeError>(py) => return other_number(object),
        Err(error) => return Err(error.into()),
    };
    let too_large = || invalid(format!("has more than {MAX_MEMBERS} members"));
    if object.len().is_ok_and(|length| length > MAX_MEMBERS) {
        return Err(too_large());
    }
    // Not `collect`, which would trust the iterator's hint of its length.
    let mut values = Vec::new();
    for member in members {
        *count += 1;
        if *count > MAX_MEMBERS {
            return Err(too_large());
        } else if count.is_multiple_of(1 << 16) {
            py.check_signals()?;
        }
        values.push(convert(&member?, depth + 1, count)?);
    }
    Ok(Value::Aggregate(values))
}

fn integer(object: &Bound<'_, PyAny>) -> Result<Value> {
    let integer = object.extract().map(Value::Integer);
    integer.map_err(|_| invalid("is an integer that does not fit in 64 bits".into()))
}

/// A number of another library, such as NumPy.
fn other_number(object: &Bound<'_, PyAny>) -> Result<Value> {
    let py = object.py();
    if let Ok(truth) = object.extract::<bool>() {
        return Ok(truth.into());
    }
    if object.hasattr(intern!(py, "__index__"))? {
        match object.call_method0(intern!(py, "__index__")) {
            Ok(index) => return integer(&index),
            Err(error) if error.is_instance_of::<PyTypeError>(py) => {}
            Err(error) => return Err(error.into()),
        }
    }
    match object.hasattr(intern!(py, "__float__"))? {
        true => Ok(Value::Real(object.extract()?)),
        false => Err(unsuitable(object)),
    }
}

fn invalid(problem: String) -> Error {
    Error::new(ErrorCode::InvalidValue, format!("the value {problem}"))
}

fn unsuitable(object: &Bound<'_, PyAny>) -> Error {
    match object.get_type().name() {
        Ok(name) => {
            let message = format!("a model cannot hold a value of the type {name}");
            Error::new(ErrorCode::InvalidValueType, message)
        }
        Err(error) => error.into(),
    }
}

/// Python has only `str` for enumeration items, binaries and UNKNOWN, and writes 1 for 1.0.
pub(crate) fn fit(schema: &Schema, value: &mut Value, ty: &Type) {
    if let Value::Typed(name, content) = value {
        if let Some(named) = schema.find_type(name) {
            fit(schema, content, &Type::Defined(named.id()));
        }
        return;
    }
    match (ty, &mut *value) {
        (Type::Defined(id), _) => match (schema.base_type(*id).underlying(), &mut *value) {
            (Underlying::Type(base), _) => fit(schema, value, base),
            (Underlying::Enumeration(_), Value::String(item)) => {
                *value = Value::Enumeration(std::mem::take(item));
            }
            _ => {}
        },
        (Type::Aggregate(aggregate), Value::Aggregate(members)) => {
            (members.iter_mut()).for_each(|member| fit(schema, member, aggregate.element()));
        }
        (Type::Real { .. }, Value::Integer(integer)) if integer.unsigned_abs() <= 1 << 53 => {
            *value = Value::Real(*integer as f64);
        }
        (Type::Logical, Value::String(text)) if text == "UNKNOWN" => {
            *value = Logical::Unknown.into();
        }
        (Type::Binary { .. }, Value::String(text))
            if text.chars().all(|bit| "01".contains(bit)) =>
        {
            *value = Value::Binary(text.chars().map(|bit| bit == '1').collect());
        }
        _ => {}
    }
}
