//! The base class of `sdai.Model`: finding and creating instances, and transactions.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use sdai_runtime::express::Type;
use sdai_runtime::tools::{Outline, find_by_key};
use sdai_runtime::{ErrorCode, Model, Value};

use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::owners::Waiter;
use crate::reading::{Object, Reader};
use crate::schema::Schema;
use crate::sharing::{Reading, Shared, Writing, wait_for};
use crate::state::State;
use crate::writing;

/// A model on its way into a new `sdai.Model`.
#[pyclass(module = "sdai._native", frozen)]
pub(crate) struct Contents(Mutex<Option<State>>);

impl From<State> for Contents {
    fn from(state: State) -> Self {
        Self(Mutex::new(Some(state)))
    }
}

impl From<Model> for Contents {
    fn from(model: Model) -> Self {
        State::new(model, "<model>").into()
    }
}

#[pyfunction]
pub(crate) fn empty_model(schema: &Schema) -> Contents {
    Model::new(&schema.0).into()
}

/// What `sdai.Model` inherits from, so that an instance can hold the very object that users have.
#[pyclass(module = "sdai._native", frozen, subclass, weakref)]
pub(crate) struct BaseModel {
    state: Shared<State>,
    /// A transaction that was left while the model was busy, or else 0. The next use undoes it.
    abandoned: AtomicU64,
}

impl BaseModel {
    #[inline]
    pub(crate) fn turn(&self, py: Python<'_>) -> Result<Reading<State>> {
        wait_for(py, || self.try_read())
    }

    /// A turn that may last long.
    pub(crate) fn long_turn(&self, py: Python<'_>) -> Result<Reading<State>> {
        self.give_way(py)?;
        self.turn(py)
    }

    pub(crate) fn give_way(&self, py: Python<'_>) -> Result<()> {
        self.state.give_way(py)
    }

    #[inline]
    pub(crate) fn try_read(&self) -> Result<Option<Reading<State>>> {
        if self.abandoned.load(Ordering::Relaxed) != 0 && self.try_write()?.is_none() {
            return Ok(None);
        }
        self.state.try_read()
    }

    pub(crate) fn write(&self, py: Python<'_>) -> Result<Writing<'_, State>> {
        wait_for(py, || self.try_write())
    }

    pub(crate) fn try_write(&self) -> Result<Option<Writing<'_, State>>> {
        let Some(mut state) = self.state.try_write()? else {
            return Ok(None);
        };
        if let transaction @ 1.. = self.abandoned.swap(0, Ordering::Relaxed) {
            state.end(transaction, false)?;
        }
        Ok(Some(state))
    }

    pub(crate) fn read<'py, T>(
        model: &Bound<'py, Self>,
        read: impl FnOnce(Reader<'_, 'py>, &Model) -> Result<T>,
    ) -> Result<T> {
        let state = &*model.get().turn(model.py())?;
        read(Reader { model, state }, state.model()?)
    }
}

#[pymethods]
impl BaseModel {
    #[new]
    fn new(contents: &Contents) -> PyResult<Self> {
        let state = contents.0.lock().ok().and_then(|mut state| state.take());
        let state = state.ok_or_else(|| PyTypeError::new_err("the contents have been used"))?;
        Ok(Self {
            state: Shared::new(state),
            abandoned: AtomicU64::new(0),
        })
    }

    fn _name(&self, py: Python<'_>) -> Result<String> {
        Ok(self.turn(py)?.name.clone())
    }

    fn _schema(slf: &Bound<'_, Self>) -> Result<Schema> {
        Self::read(slf, |_, model| Ok(Schema(model.schema().clone())))
    }

    /// As JSON.
    fn _diagnostics(slf: &Bound<'_, Self>) -> Result<String> {
        Self::read(slf, |_, model| {
            Ok(sdai_cli::diagnostics_json(model.diagnostics()).to_string())
        })
    }

    fn __len__(slf: &Bound<'_, Self>) -> Result<usize> {
        Self::read(slf, |_, model| Ok(model.len()))
    }

    fn _instances<'py>(slf: &Bound<'py, Self>) -> Result<Bound<'py, PyTuple>> {
        Self::read(slf, |reader, model| reader.instances(model.instances()))
    }

    fn _by_type<'py>(
        slf: &Bound<'py, Self>,
        entity: &str,
        include_subtypes: bool,
    ) -> Result<Bound<'py, PyTuple>> {
        Self::read(slf, |reader, model| {
            let is_exact = |instance: &sdai_runtime::Instance<'_>| {
                let is_named = |leaf| entity.split('+').any(|it| it.eq_ignore_ascii_case(leaf));
                instance.type_name().split('+').all(is_named)
            };
            let extent = model.extent(entity)?;
            reader.instances(extent.filter(|it| include_subtypes || is_exact(it)))
        })
    }

    fn _by_id(slf: &Bound<'_, Self>, name: &Object<'_>) -> Result<Instance> {
        let number = name.extract::<u64>().map_err(|error| {
            if error.is_instance_of::<pyo3::exceptions::PyOverflowError>(slf.py()) {
                return Error::new(ErrorCode::NoSuchInstance, "no instance has such a number");
            }
            error.into()
        })?;
        Self::read(slf, |_, model| {
            Ok(Instance::new(slf, model.by_name(number)?.id()))
        })
    }

    fn _by_key<'py>(slf: &Bound<'py, Self>, key: &str) -> Result<Bound<'py, PyTuple>> {
        Self::read(slf, |reader, model| {
            reader.instances(find_by_key(model, key)?)
        })
    }

    fn _is_defined_type(slf: &Bound<'_, Self>, name: &str) -> Result<bool> {
        Self::read(slf, |_, model| Ok(model.schema().find_type(name).is_some()))
    }

    fn _typed_value<'py>(
        slf: &Bound<'py, Self>,
        name: &str,
        content: Object<'py>,
    ) -> Result<Object<'py>> {
        let mut content = writing::value(&content)?;
        Self::read(slf, |reader, model| {
            if let Some(ty) = model.schema().find_type(name) {
                writing::fit(model.schema(), &mut content, &Type::Defined(ty.id()));
                model.check_content(ty.id(), &content)?;
            }
            reader.typed(name, reader.owned(&content)?)
        })
    }

    fn _create(
        slf: &Bound<'_, Self>,
        entity: &str,
        positional: &Bound<'_, PyTuple>,
        named: &Bound<'_, PyDict>,
    ) -> Result<Instance> {
        let mut given = Vec::new();
        for value in positional {
            given.push((None, writing::value(&value)?));
        }
        for pair in named.items() {
            let (name, value): (String, Object<'_>) = pair.extract()?;
            given.push((Some(name), writing::value(&value)?));
        }
        let mut state = slf.get().write(slf.py())?;
        let schema = state.model()?.schema();
        let shape = state.shape(Outline::named(schema, entity)?);
        let (mut seen, mut values) = (Vec::new(), Vec::new());
        for (position, (name, mut value)) in given.into_iter().enumerate() {
            let attribute = match name {
                Some(name) => shape.attribute(&name)?,
                None => shape.attribute_at(position)?,
            };
            let (declarer, name) = (schema.name_of(attribute.id().entity()), attribute.name());
            if seen.contains(&attribute.id()) {
                let message = format!("{entity}.{name} is given two values");
                return Err(Error::new(ErrorCode::InvalidValueType, message));
            }
            seen.push(attribute.id());
            if value != Value::Unset || !shape.is_starred(attribute) {
                writing::fit(schema, &mut value, attribute.ty());
                values.push((format!("{declarer}.{name}"), value));
            }
        }
        let values = (values.iter_mut()).map(|(name, value)| (&**name, std::mem::take(value)));
        let id = state.model_mut()?.create(entity, values)?;
        Ok(Instance::new(slf, id))
    }

    /// Returns the number that ends the transaction.
    fn _begin(&self, py: Python<'_>) -> Result<u64> {
        let waiter = Waiter::new();
        let state = &mut *wait_for(py, || match self.try_write()? {
            Some(state) if state.can_begin(&waiter)? => Ok(Some(state)),
            _ => Ok(None),
        })?;
        drop(waiter);
        state.without_gil_if_stored(py, State::begin)
    }

    fn _end(&self, py: Python<'_>, transaction: u64, keep: bool) -> Result<()> {
        let state = &mut *(self.write(py))
            .inspect_err(|_| self.abandoned.store(transaction, Ordering::Relaxed))?;
        state.without_gil_if_stored(py, |state| state.end(transaction, keep))
    }
}
