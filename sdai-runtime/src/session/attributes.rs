//! The forms of getting and putting an attribute that the standard has (10.10.1, 10.11.3).

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{
    AttributeKey, Error, ErrorCode, Instance, InstanceId, Model, Operation, Result, Value, ValueRef,
};

impl<'m> Instance<'m> {
    /// As [`Instance::get`], but having no value is an error (10.10.1).
    ///
    /// # Errors
    /// [`ValueNotSet`] if the attribute is unset, or its derivation is indeterminate.
    pub fn get_attribute(self, attribute: impl AttributeKey) -> Result<ValueRef<'m>> {
        self.store_set.perform(Operation::GetAttribute, || {
            let value = self.get(&attribute)?;
            if !value.is_unset() {
                return Ok(value);
            }
            let name = (self.schema().attribute(self.find_attribute(&attribute)?)).name();
            let message = format!("{self}.{name} has no value{}", self.place_suffix());
            Err(Error::new(ErrorCode::ValueNotSet, message))
        })
    }
}

impl Model {
    /// As [`Model::put`], but only for a value that is set and is not an aggregate, as in the
    /// standard (10.11.3). [`Model::unset`] and [`Model::create_aggregate`] do the rest.
    ///
    /// # Errors
    /// [`ValueNotSet`] for [`Value::Unset`], [`InvalidValueType`] for an aggregate.
    pub fn put_attribute(
        &mut self,
        instance: impl Into<InstanceId>,
        attribute: impl AttributeKey,
        value: impl Into<Value>,
    ) -> Result<()> {
        self.perform(Operation::PutAttribute, |model| {
            let instance = model.instance_to_change(instance.into())?;
            let (id, attribute) = (instance.id(), instance.find_attribute(&attribute)?);
            let value = assignable(value.into())?;
            if matches!(untyped(&value), Value::Aggregate(_)) {
                let message = "an aggregate is created in its place, and not put there";
                return Err(Error::new(ErrorCode::InvalidValueType, message));
            }
            model.put_by_id(id, attribute, &value)
        })
    }
}

/// Fails unless there is a value.
pub(super) fn assignable(value: Value) -> Result<Value> {
    match untyped(&value) {
        Value::Unset => Err(Error::new(ErrorCode::ValueNotSet, "no value is given")),
        _ => Ok(value),
    }
}

fn untyped(mut value: &Value) -> &Value {
    while let Value::Typed(_, content) = value {
        value = content;
    }
    value
}
