//! From the runtime's values to Python's.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use sdai_runtime::express::{Attribute, Type, Underlying};
use sdai_runtime::tools::Outline;
use sdai_runtime::{InstanceId, Logical, Value, ValueRef};

use crate::error::Result;
use crate::instance::Instance;
use crate::model::BaseModel;
use crate::state::State;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// Makes the Python objects for the values of one model.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a, 'py> {
    pub(crate) model: &'a Bound<'py, BaseModel>,
    pub(crate) state: &'a State,
}

impl<'py> Reader<'_, 'py> {
    /// An inverse attribute is always a tuple, even one that is declared as a single instance.
    #[inline]
    pub(crate) fn attribute(
        self,
        instance: sdai_runtime::Instance<'_>,
        attribute: &Attribute,
    ) -> Result<Object<'py>> {
        match attribute.inverted() {
            Some((entity, role)) if !matches!(attribute.ty(), Type::Aggregate(_)) => {
                let mut users = instance.used_in(role)?;
                users.retain(|user| user.is_kind_of(entity));
                Ok(self.instances(users)?.into_any())
            }
            _ => self.value(instance.get(attribute.id())?),
        }
    }

    pub(crate) fn value(self, value: ValueRef<'_>) -> Result<Object<'py>> {
        let py = self.model.py();
        Ok(match value {
            ValueRef::Integer(integer) => PyInt::new(py, integer).into_any(),
            ValueRef::Real(real) => PyFloat::new(py, real).into_any(),
            ValueRef::Logical(Logical::Unknown) => intern!(py, "UNKNOWN").clone().into_any(),
            ValueRef::Logical(value) => {
                (PyBool::new(py, value == Logical::True).to_owned()).into_any()
            }
            ValueRef::String(text) | ValueRef::Enumeration(text) | ValueRef::Verbatim(text) => {
                PyString::new(py, text).into_any()
            }
            ValueRef::Binary(bits) => bits.to_string().into_bound_py_any(py)?,
            ValueRef::Instance(instance) => match instance.as_constructed() {
                None => Instance::new(self.model, instance.id()).into_bound_py_any(py)?,
                Some(value) => self.owned(&value)?,
            },
            ValueRef::Aggregate(members) => {
                self.tuple(members.iter().map(|member| self.value(member)))?
            }
            ValueRef::Typed(typed) => self.typed(typed.type_name(), self.value(typed.value())?)?,
            _ => py.None().into_bound(py),
        })
    }

    pub(crate) fn instances(
        self,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Result<Bound<'py, PyTuple>> {
        let ids: Vec<_> = instances.into_iter().map(Into::into).collect();
        let objects = ids.into_iter().map(|id| Instance::new(self.model, id));
        Ok(PyTuple::new(self.model.py(), objects)?)
    }

    /// A value with the name of its type, and those of the types that that one is defined as.
    pub(crate) fn typed(self, name: &str, content: Object<'py>) -> Result<Object<'py>> {
        static MAKE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, schema) = (self.model.py(), self.state.model()?.schema());
        let types = std::iter::successors(schema.find_type(name), |ty| match ty.underlying() {
            Underlying::Type(Type::Defined(next)) => Some(schema.defined_type(*next)),
            _ => None,
        });
        let kinds: Vec<_> = types.map(|ty| ty.name()).collect();
        let name = kinds.first().copied().unwrap_or(name);
        let make = MAKE.import(py, "sdai._values", "typed_value")?;
        Ok(make.call1((schema.name(), name, PyTuple::new(py, kinds)?, content))?)
    }

    pub(crate) fn tuple(
        self,
        members: impl ExactSizeIterator<Item = Result<Object<'py>>>,
    ) -> Result<Object<'py>> {
        Ok(PyTuple::new(self.model.py(), members.map(Member))?.into_any())
    }

    /// An entity value that a derivation made comes as a typed value with the entity's name.
    pub(crate) fn owned(self, value: &Value) -> Result<Object<'py>> {
        static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, schema) = (self.model.py(), self.state.model()?.schema());
        self.value(match value {
            Value::Integer(integer) => ValueRef::Integer(*integer),
            Value::Real(real) => ValueRef::Real(*real),
            Value::Logical(logical) => ValueRef::Logical(*logical),
            Value::String(text) | Value::Enumeration(text) | Value::Verbatim(text) => {
                ValueRef::String(text)
            }
            Value::Binary(bits) => ValueRef::Binary(bits.view()),
            Value::Instance(id) => ValueRef::Instance(self.state.instance(*id)?),
            Value::Aggregate(members) => {
                return self.tuple(members.iter().map(|it| self.owned(it)));
            }
            Value::Typed(name, content) => {
                let may_be_entity =
                    matches!(**content, Value::Aggregate(_)) && schema.find_type(name).is_none();
                let content = self.owned(content)?;
                let Some(Ok(outline)) = may_be_entity.then(|| Outline::named(schema, name)) else {
                    return self.typed(name, content);
                };
                let shape = self.state.shape(outline);
                let names: Vec<_> = shape.stored.iter().map(|(name, _)| name).collect();
                let kinds: Vec<_> = shape.kinds().collect();
                let class = CLASS.import(py, "sdai._values", "EntityValue")?;
                return Ok(class.call1((schema.name(), name, kinds, names, content))?);
            }
            _ => ValueRef::Unset,
        })
    }
}

/// Lets a tuple be filled directly from results, with no vector in between.
struct Member<'py>(Result<Object<'py>>);

impl<'py> IntoPyObject<'py> for Member<'py> {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, _: Python<'py>) -> PyResult<Object<'py>> {
        Ok(self.0?)
    }
}
