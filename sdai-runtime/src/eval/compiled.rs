//! A user's expression, compiled once and evaluated for many instances.

use std::fmt;

use express_parser::EntityId;

use super::code::Formula;
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::{Budget, Population, lower, with_parser_stack};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{
    EntityKey, Error, ErrorCode, Instance, InstanceId, Logical, Model, Result, Schema, Value,
};

/// An EXPRESS expression, checked against a schema and ready to evaluate.
///
/// ```
/// use sdai_runtime::{Expression, Model, Schema, Value};
///
/// let schema = Schema::parse("SCHEMA plane; ENTITY point; x, y : REAL; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("point", [("x", 3.0.into()), ("y", 4.0.into())])?;
///
/// let norm = Expression::for_entity(&schema, "point", "SQRT(x ** 2 + y ** 2)")?;
/// let mut evaluator = norm.evaluator(&model)?;
/// for point in model.extent("point")? {
///     assert_eq!(evaluator.value_for(point)?, Value::Real(5.0));
/// }
///
/// let count = Expression::new(&schema, "SIZEOF(QUERY(p <* point | p.x > 0))")?;
/// assert_eq!(count.evaluator(&model)?.value()?, Value::Integer(1));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
pub struct Expression {
    schema: Schema,
    entity: Option<EntityId>,
    text: String,
    formula: Formula,
}

impl Expression {
    /// Compiles an expression without SELF. The name of an entity stands for its instances.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] if the text has an error, with its place.
    pub fn new(schema: &Schema, text: &str) -> Result<Self> {
        Self::compile(schema, None, text)
    }

    /// Compiles an expression as if it stood in a WHERE rule of `entity`.
    ///
    /// # Errors
    /// [`EntityNotDefined`] for an unknown entity; [`ExpressionNotSupported`] if the text has an
    /// error, with its place.
    pub fn for_entity(schema: &Schema, entity: impl EntityKey, text: &str) -> Result<Self> {
        Self::compile(schema, Some(entity.find_readable(schema)?), text)
    }

    fn compile(schema: &Schema, entity: Option<EntityId>, text: &str) -> Result<Self> {
        let formula = with_parser_stack(|| {
            let parsed = schema.parse_expression(text, entity);
            parsed.map(|parsed| lower::formula(schema, parsed.formula(), entity, None, true))
        });
        let formula = formula
            .map_err(|error| Error::new(ErrorCode::ExpressionNotSupported, error.to_string()))?;
        Ok(Self {
            schema: schema.clone(),
            entity,
            text: text.into(),
            formula,
        })
    }

    /// Its source.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the checks of its types and strings find.
    pub(crate) fn warnings(&self) -> Vec<express_parser::Diagnostic> {
        with_parser_stack(|| {
            let parsed = self.schema.parse_expression(&self.text, self.entity);
            parsed.map_or(Vec::new(), |it| {
                self.schema.check_expression(&it, self.entity)
            })
        })
    }

    /// Prepares to evaluate it on a model. Each thread needs an evaluator of its own.
    ///
    /// # Errors
    /// [`SchemaNotDefined`] if the model has another schema.
    pub fn evaluator<'m>(&'m self, model: &'m Model) -> Result<Evaluator<'m>> {
        let store = model.store_set.readable(model.focus)?;
        if !store.schema.shares_ids(&self.schema) {
            let message = format!(
                "the expression was compiled for another schema than this model's {}",
                store.schema.name()
            );
            return Err(Error::new(ErrorCode::SchemaNotDefined, message));
        }
        let budget = Budget::default().for_population(store.len());
        Ok(Evaluator {
            expression: self,
            machine: Machine::new(Population::of(&model.store_set, store), budget, true),
        })
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Expression")
            .field(&self.text)
            .finish()
    }
}

/// An [`Expression`] on one model. It remembers the results of functions and derived attributes
/// from one instance to the next.
///
/// `?` comes as [`Value::Unset`]. An entity value that the expression constructs is in no model,
/// and comes as the name of its entity around the list of its attributes' values.
pub struct Evaluator<'m> {
    expression: &'m Expression,
    machine: Machine<'m>,
}

impl<'m> Evaluator<'m> {
    /// Sets the limits of each evaluation. The default is that of a global rule.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.machine.budget = budget;
        self
    }

    /// The value, with `?` as SELF.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] if it cannot be evaluated, as when the budget runs out.
    pub fn value(&mut self) -> Result<Value> {
        self.evaluate(Datum::Indeterminate, |machine, value| {
            machine.owned_value(&value, 0)
        })
    }

    /// The value, with an instance as SELF.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if there is no such instance; [`InvalidInstance`] if it is not of the
    /// expression's entity; [`ExpressionNotSupported`] if the expression cannot be evaluated.
    pub fn value_for(&mut self, instance: impl Into<InstanceId>) -> Result<Value> {
        let subject = self.subject(instance.into())?;
        self.evaluate(subject, |machine, value| machine.owned_value(&value, 0))
    }

    /// The value of a condition, with an instance as SELF. `?` is UNKNOWN.
    ///
    /// # Errors
    /// As for [`Evaluator::value_for`], and [`InvalidValueType`] if the value is not a logical one.
    pub fn test(&mut self, instance: impl Into<InstanceId>) -> Result<Logical> {
        let subject = self.subject(instance.into())?;
        match self.evaluate(subject, |_, value| Ok(value))? {
            value @ (Datum::Logical(..) | Datum::Indeterminate) => Ok(value.as_logical()),
            other => {
                let message = format!(
                    "`{}` is no condition: its value is {}",
                    self.expression.text,
                    self.machine.notation(&other)
                );
                Err(Error::new(ErrorCode::InvalidValueType, message))
            }
        }
    }

    fn subject(&self, id: InstanceId) -> Result<Datum<'m>> {
        let (instance, schema) = (
            self.machine.population.store_set.instance(id)?,
            self.machine.schema,
        );
        let entity = self.expression.entity;
        if instance.schema().shares_ids(schema)
            && entity.is_none_or(|entity| instance.layout().is_kind_of(entity))
        {
            return Ok(instance.into());
        }
        let wanted = entity.map_or(schema.name(), |entity| schema.entity(entity).name());
        Err(Error::new(
            ErrorCode::InvalidInstance,
            format!("{instance} is no instance of {wanted}"),
        ))
    }

    fn evaluate<T>(
        &mut self,
        subject: Datum<'m>,
        finish: impl FnOnce(&mut Machine<'m>, Datum<'m>) -> Outcome<T>,
    ) -> Result<T> {
        let (expression, entry) = (self.expression, subject.as_entry());
        let result = self.machine.run(|machine| {
            let value = machine.apply(&expression.formula, subject)?;
            finish(machine, value)
        });
        result.map_err(|stop| {
            let subject =
                entry.map(|entry| format!(" for {}", self.machine.population.instance(entry)));
            let message = format!(
                "`{}` cannot be evaluated{}: {}",
                expression.text,
                subject.unwrap_or_default(),
                stop.reason
            );
            Error::new(ErrorCode::ExpressionNotSupported, message)
        })
    }
}

impl fmt::Debug for Evaluator<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Evaluator")
            .field(&self.expression.text)
            .finish()
    }
}

impl<'m> Instance<'m> {
    /// `SELF = other`: the value comparison of ISO 10303-11, 12.2.1.7.
    #[doc(hidden)]
    pub fn equals_by_value(self, other: Instance<'m>) -> Result<Logical> {
        if !self.schema().shares_ids(other.schema()) {
            return Ok(Logical::False);
        }
        let budget = Budget::default().for_population(self.store.len());
        let mut machine = Machine::new(Population::of(self.store_set, self.store), budget, true);
        let result = machine.run(|machine| machine.equal(&self.into(), &other.into()));
        result.map_err(|stop| {
            let message = format!("{self} cannot be compared with {other}: {}", stop.reason);
            Error::new(ErrorCode::ExpressionNotSupported, message)
        })
    }
}
