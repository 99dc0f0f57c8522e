//! The value of a bound, which may be an expression, for one instance.

use express_parser::{AttributeId, Bound};

use super::{Budget, Machine, Population};
use crate::value::field::Field;
use crate::{AggregateRef, Error, ErrorCode, Instance, Result};

impl Instance<'_> {
    /// The value of a bound in the type of one of its attributes.
    pub(crate) fn bound(self, bound: &Bound, attribute: Option<AttributeId>) -> Result<i64> {
        let label = || {
            let name = attribute.map_or("", |id| self.schema().attribute(id).name());
            format!("a bound of {self}.{name}")
        };
        let value = match bound.constant() {
            None => self.evaluate_bound(bound).map_err(|reason| {
                let message = format!("{} was not evaluated: {reason}", label());
                Error::new(ErrorCode::ExpressionNotSupported, message)
                    .with_base_in(self.schema(), attribute)
            })?,
            constant => constant,
        };
        value.ok_or_else(|| Error::new(ErrorCode::ValueNotSet, format!("{} has no value", label())))
    }

    fn evaluate_bound(self, bound: &Bound) -> Result<Option<i64>, String> {
        let mut machine = Machine::new(
            Population::of(self.store_set, self.store),
            Budget::default(),
            true,
        );
        let value = machine.run(|machine| machine.bound(bound, &self.into()));
        value.map_err(|stop| stop.reason)
    }
}

impl AggregateRef<'_> {
    /// The index of its first member. An array that came from a file, or was put whole, has none
    /// recorded, and follows its bound.
    pub(crate) fn first_index(&self) -> Result<i64> {
        let Some(ty) = self.declaration().filter(|_| self.is_array()) else {
            return Ok(1);
        };
        let Field {
            owner, store, cell, ..
        } = self.field;
        match cell.as_list().and_then(|list| store.first_index(list)) {
            Some(recorded) => Ok(recorded),
            None => owner.bound(ty.lower(), self.field.attribute()),
        }
    }
}
