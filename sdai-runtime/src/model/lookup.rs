//! Finding instances by the value of an attribute.

use std::borrow::Cow;

use express_parser::AttributeId;

use super::keys::AttributeKey;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::store::keys::Key;
use crate::value::is_equal;
use crate::{Error, ErrorCode, Instance, Model, Result, Value};

impl Model {
    /// The instance that has a value for an attribute, such as `"IfcRoot.GlobalId"`. None if no
    /// instance of that entity, or of a subtype, has the value.
    ///
    /// The first call for an attribute builds an index, which every change keeps up to date. Later
    /// calls take constant time. The attribute need not be UNIQUE. Aggregates, binaries, references
    /// to other models, and derived and inverse values are compared one by one instead.
    ///
    /// An integer equals the same number as a real. A plain value also finds a typed one in a
    /// SELECT. An unset value equals nothing.
    ///
    /// [`Model::get_by_key`] takes a generated constant, and returns a typed view.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; UNIQUE code; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// let bolt = model.create("part", [("code", "M6".into())])?;
    ///
    /// assert_eq!(model.by_key("part.code", "M6")?.map(|found| found.id()), Some(bolt));
    /// assert_eq!(model.by_key("part.code", "M8")?, None);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`InvalidValue`] if several instances have the value, and the errors of
    /// [`Model::all_by_key`].
    pub fn by_key(
        &self,
        attribute: impl AttributeKey,
        value: impl Into<Value>,
    ) -> Result<Option<Instance<'_>>> {
        self.store_set.perform("by_key", || {
            let (attribute, found) = self.find_by_key(&attribute, &value.into())?;
            only_match(
                &found,
                self.schema().attribute(attribute).name(),
                "all_by_key",
            )
        })
    }

    /// Every instance that has a value for an attribute, in the order of [`Model::instances`].
    /// Values are compared and indexed as for [`Model::by_key`].
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY part; size : REAL; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// for size in [6.0, 8.0, 6.0] {
    ///     model.create("part", [("size", size.into())])?;
    /// }
    /// assert_eq!(model.all_by_key("part.size", 6)?.len(), 2);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`EntityNotDefined`] or [`AttributeNotDefined`] if the schema has no such entity or
    /// attribute; [`ExpressionNotSupported`] if a derivation cannot be evaluated.
    pub fn all_by_key(
        &self,
        attribute: impl AttributeKey,
        value: impl Into<Value>,
    ) -> Result<Vec<Instance<'_>>> {
        self.store_set.perform("all_by_key", || {
            Ok(self.find_by_key(&attribute, &value.into())?.1)
        })
    }

    pub(crate) fn find_by_key(
        &self,
        attribute: &impl AttributeKey,
        value: &Value,
    ) -> Result<(AttributeId, Vec<Instance<'_>>)> {
        let store = self.store_set.readable(self.focus)?;
        let (entity, attribute) = attribute.find_attribute(&store.schema, &[])?;
        let original = store.schema.attribute(attribute).original();
        let candidates = match store.schema.attribute(original).position() {
            _ if *value == Value::Unset => Cow::default(),
            Some(_) => self.indexed(original, value).into(),
            None => store.extent(entity),
        };
        let mut found = Vec::new();
        for &index in &*candidates {
            let instance = Instance {
                store_set: &self.store_set,
                store,
                index,
            };
            if store.contains(index)
                && instance.layout().is_kind_of(entity)
                && is_equal(instance.get_by_id(attribute)?, value)
            {
                found.push(instance);
            }
        }
        Ok((attribute, found))
    }

    /// The instances that may have the value. Those that derive the attribute are among them.
    fn indexed(&self, attribute: AttributeId, mut value: &Value) -> Vec<u32> {
        while let Value::Typed(_, content) = value {
            value = content;
        }
        let capitals;
        let key = match value {
            Value::Integer(integer) => Key::number(*integer as f64),
            Value::Real(real) => Key::number(*real),
            Value::Logical(logical) => Key::Logical(*logical),
            Value::String(text) => Key::Text(text),
            Value::Enumeration(item) => {
                capitals = item.to_ascii_uppercase();
                Key::Text(&capitals)
            }
            Value::Instance(id) if id.store == self.focus => Key::Reference(id.index),
            _ => Key::Other,
        };
        self.store().with_keys(attribute, &[key, Key::Derived])
    }
}

/// The one instance that was found by the attribute `name`. `for_all` is the method to suggest if
/// there are several.
pub(crate) fn only_match<'m>(
    found: &[Instance<'m>],
    name: &str,
    for_all: &str,
) -> Result<Option<Instance<'m>>> {
    let [first, second, ..] = found else {
        return Ok(found.first().copied());
    };
    let message = format!(
        "expected one instance with this {name}, found {}, such as {first} and {second}: \
         `{for_all}` gives them all",
        found.len()
    );
    Err(Error::new(ErrorCode::InvalidValue, message).with_base(second.id()))
}
