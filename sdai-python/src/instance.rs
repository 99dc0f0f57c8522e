//! `sdai.Instance`.

use std::hash::BuildHasher;

use pyo3::exceptions::{PyAttributeError, PyIndexError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyIterator, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use rustc_hash::FxBuildHasher;
use sdai_codegen::python::INSTANCE_MEMBERS;
use sdai_runtime::express::Attribute;
use sdai_runtime::{InstanceId, Value, ValueRef};

use crate::error::Result;
use crate::model::BaseModel;
use crate::reading::{Object, Reader};
use crate::shape::Shape;
use crate::sharing::wait_for;
use crate::{graph, writing};

/// An instance of an entity, in a model.
///
/// Read and set its explicit attributes by the names that the schema gives them, as in `wall.Name`.
/// Derived and inverse attributes can only be read. If a name is a Python keyword or a member of this
/// class, add an underscore, as in `product.id_`. You can also index an instance: by position in
/// the file, by name, or by "entity.name".
///
/// An instance keeps its model alive. Once it has been removed, using it raises NotFoundError.
#[pyclass(module = "sdai", frozen)]
pub(crate) struct Instance {
    pub(crate) model: Py<BaseModel>,
    pub(crate) id: InstanceId,
}

impl Instance {
    #[inline]
    pub(crate) fn new(model: &Bound<'_, BaseModel>, id: InstanceId) -> Self {
        Self {
            model: model.clone().unbind(),
            id,
        }
    }

    #[inline]
    fn read<'py, T>(
        &self,
        py: Python<'py>,
        read: impl FnOnce(Reader<'_, 'py>, sdai_runtime::Instance<'_>, &Shape) -> Result<T>,
    ) -> Result<T> {
        let model = self.model.bind(py);
        let state = &*model.get().turn(py)?;
        let instance = state.instance(self.id)?;
        read(Reader { model, state }, instance, state.shape_of(instance))
    }

    fn put(
        &self,
        value: &Object<'_>,
        choose: impl FnOnce(&Shape) -> Result<&Attribute>,
    ) -> Result<()> {
        let (py, mut value) = (value.py(), writing::value(value)?);
        let mut state = self.model.get().write(py)?;
        let shape = state.shape_of(state.instance(self.id)?);
        let attribute = choose(shape)?;
        if value == Value::Unset && shape.is_starred(attribute) {
            return Ok(());
        }
        writing::fit(shape.outline.schema(), &mut value, attribute.ty());
        let attribute = attribute.id();
        Ok(state.model_mut()?.put(self.id, attribute, value)?)
    }

    fn values<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.read(py, |reader, instance, _| {
            let values: Vec<_> = instance.values().collect();
            reader.tuple(values.into_iter().map(|(_, value)| reader.value(value)))
        })
    }
}

/// What Python finds in the class.
fn member<'py>(instance: &Object<'py>, name: &Bound<'py, PyString>) -> PyResult<Object<'py>> {
    static FIND: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = instance.py();
    let find = FIND.get_or_try_init(py, || {
        let find = py.get_type::<PyAny>().getattr("__getattribute__");
        find.map(Bound::unbind)
    })?;
    find.bind(py).call1((instance, name))
}

fn is_true(flag: &Object<'_>) -> PyResult<bool> {
    flag.is_truthy()
}

/// A negative index counts from the end.
fn position(shape: &Shape, index: isize) -> Result<usize> {
    let (entity, count) = (shape.outline.type_name(), shape.stored.len());
    let from_start = usize::try_from(index).ok();
    let position = from_start.or(count.checked_add_signed(index));
    position.filter(|&at| at < count).ok_or_else(|| {
        PyIndexError::new_err(format!("{entity} has {count} values, so none at {index}")).into()
    })
}

#[pymethods]
impl Instance {
    /// The number that names the instance in a file: the 12 of `#12`.
    fn id(&self, py: Python<'_>) -> Result<u64> {
        self.read(py, |_, instance, _| Ok(instance.name()))
    }

    /// The name of the instance's entity, or whether the instance is of the entity that you name.
    ///
    /// `is_a("IfcWall")` ignores case, and is also true for a subtype. `is_a(True)` puts the name of
    /// the schema in front. The name of a complex instance is that of its entities, joined by "+".
    #[pyo3(signature = (entity = None, /))]
    fn is_a<'py>(&self, py: Python<'py>, entity: Option<Object<'py>>) -> Result<Object<'py>> {
        let (wanted, is_qualified) = match &entity {
            None => (None, false),
            Some(flag) if flag.is_instance_of::<PyBool>() => (None, flag.is_truthy()?),
            Some(name) => (Some(name.extract::<&str>()?), false),
        };
        self.read(py, |_, instance, shape| {
            let has = |name| shape.kinds().any(|kind| kind.eq_ignore_ascii_case(name));
            let (schema, name) = (instance.schema().name(), instance.type_name());
            Ok(match wanted {
                Some(wanted) => wanted.split('+').all(has).into_bound_py_any(py),
                None if is_qualified => {
                    format!("{}.{name}", schema.to_ascii_uppercase()).into_bound_py_any(py)
                }
                None => name.into_bound_py_any(py),
            }?)
        })
    }

    /// The model that has the instance.
    #[getter]
    fn file(&self, py: Python<'_>) -> Py<BaseModel> {
        self.model.clone_ref(py)
    }

    /// The name of the attribute at a position, counted from 0.
    #[pyo3(signature = (index, /))]
    fn attribute_name(&self, py: Python<'_>, index: isize) -> Result<String> {
        self.read(py, |_, _, shape| {
            Ok(shape.stored[position(shape, index)?].0.clone())
        })
    }

    /// The instance's "id", its "type" and its explicit attributes, as a dict.
    ///
    /// With `recursive`, the instances that it refers to become dicts too. The attributes named in
    /// `ignore` are left out, and `return_type`, such as `frozenset`, is applied to each dict's items.
    #[pyo3(
        signature = (include_identifier = true, recursive = false, return_type = None, ignore = None)
    )]
    fn get_info<'py>(
        slf: &Bound<'py, Self>,
        #[pyo3(from_py_with = is_true)] include_identifier: bool,
        #[pyo3(from_py_with = is_true)] recursive: bool,
        return_type: Option<Object<'py>>,
        ignore: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        static FINISH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = slf.py();
        let info = PyDict::new(py);
        slf.get().read(py, |reader, instance, shape| {
            info.set_item(intern!(py, "id"), instance.name())?;
            info.set_item(intern!(py, "type"), instance.type_name())?;
            let mut values = shape.stored.iter().zip(instance.values());
            values.try_for_each(|((name, _), (_, value))| {
                Ok(info.set_item(name, reader.value(value)?)?)
            })
        })?;
        let finish = FINISH.import(py, "sdai._values", "finish_info")?;
        Ok(finish.call1((info, include_identifier, recursive, return_type, ignore))?)
    }

    /// Attributes come before the members of the class, since a failed lookup there is slow.
    fn __getattribute__<'py>(
        slf: &Bound<'py, Self>,
        name: &Bound<'py, PyString>,
    ) -> Result<Object<'py>> {
        let py = slf.py();
        let text = name.to_str().unwrap_or_default();
        if text.starts_with('_') || INSTANCE_MEMBERS.contains(&text) {
            return Ok(member(slf, name)?);
        }
        slf.get().read(py, |reader, instance, shape| {
            let attribute = shape.find(text);
            reader.attribute(
                instance,
                attribute.ok_or_else(|| PyAttributeError::new_err(()))?,
            )
        })
    }

    /// Python calls this when `__getattribute__` has found nothing, and drops that one's error.
    fn __getattr__<'py>(&self, name: &Bound<'py, PyString>) -> Result<Object<'py>> {
        let (py, name) = (name.py(), name.to_string_lossy());
        if name.starts_with('_') {
            return Err(PyAttributeError::new_err(name.into_owned()).into());
        }
        self.read(py, |_, _, shape| Err(shape.lacks(&name)))
    }

    fn __setattr__(&self, name: &str, value: &Object<'_>) -> Result<()> {
        self.put(value, |shape| shape.attribute(name))
    }

    fn __delattr__(&self, name: &str) -> PyResult<()> {
        let message = format!("`{name}` cannot be deleted; to unset an attribute, assign None");
        Err(PyAttributeError::new_err(message))
    }

    fn __getitem__<'py>(&self, key: &Object<'py>) -> Result<Object<'py>> {
        if let Ok(name) = key.cast::<PyString>() {
            let name = name.to_str()?;
            return self.read(key.py(), |reader, instance, shape| {
                reader.attribute(instance, shape.attribute(name)?)
            });
        }
        let index = key.extract()?;
        self.read(key.py(), |reader, instance, shape| {
            let found = instance.values().nth(position(shape, index)?);
            reader.value(found.map_or(ValueRef::Unset, |(_, value)| value))
        })
    }

    fn __setitem__(&self, key: &Object<'_>, value: &Object<'_>) -> Result<()> {
        if let Ok(name) = key.cast::<PyString>() {
            return self.__setattr__(name.to_str()?, value);
        }
        let index = key.extract()?;
        self.put(value, |shape| shape.attribute_at(position(shape, index)?))
    }

    fn __len__(&self, py: Python<'_>) -> Result<usize> {
        self.read(py, |_, _, shape| Ok(shape.stored.len()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyIterator>> {
        Ok(self.values(py)?.try_iter()?)
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> Result<bool> {
        if self.model.is(&other.model) {
            return Ok(self.id == other.id);
        }
        let [ours, theirs] = [self, other].map(|instance| instance.model.get());
        let (ours, theirs) = wait_for(py, || Ok(ours.try_read()?.zip(theirs.try_read()?)))?;
        Ok(match (ours.instance(self.id), theirs.instance(other.id)) {
            (Ok(ours), Ok(theirs)) => graph::have_equal_values(ours, theirs),
            _ => false,
        })
    }

    fn __hash__(&self) -> u64 {
        FxBuildHasher.hash_one(self.id)
    }

    fn __dir__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyTuple>> {
        let mut names = self.read(py, |_, _, shape| Ok(shape.names.clone()))?;
        names.extend(INSTANCE_MEMBERS.map(String::from));
        Ok(PyTuple::new(py, names)?)
    }

    fn __repr__(&self, py: Python<'_>) -> Result<String> {
        let state = self.model.get().turn(py)?;
        let Ok(instance) = state.instance(self.id) else {
            return Ok("<removed instance>".into());
        };
        let values = Vec::from_iter(instance.values().map(|(_, value)| value.to_string()));
        let (name, entity) = (instance.name(), instance.type_name());
        Ok(format!("#{name}={entity}({})", values.join(", ")))
    }
}
