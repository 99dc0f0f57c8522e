//! EXPRESS expressions over an extent, as a table.

use std::fmt::{self, Display, Formatter};

use express_parser::EntityId;

use super::json::{self, array, string};
use super::owned;
use super::text::{name_in, separated};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::text::inert;
use crate::{
    EntityKey, Error, ErrorCode, Expression, Instance, Logical, Model, Progress, Result, Schema,
    Value,
};

/// Picks instances of an entity by conditions, and works out a value for each column.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools::Query};
/// let schema = Schema::parse("SCHEMA s; ENTITY point; x, y : REAL; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("point", [("x", 0.0.into()), ("y", 1.0.into())])?;
/// model.create("point", [("x", 3.0.into()), ("y", 4.0.into())])?;
///
/// let table = Query::new(&schema, "point")?.filter("x > 0")?.select("x + y")?.run(&model)?;
/// assert_eq!(table.csv().to_string(), "id,type,x + y\n2,point,7.0\n");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Query {
    schema: Schema,
    entity: EntityId,
    conditions: Vec<Expression>,
    columns: Vec<Expression>,
}

impl Query {
    /// Asks for every instance of `entity` and its subtypes. Until something is selected, the
    /// columns are the entity's explicit attributes.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema has no such entity.
    pub fn new(schema: &Schema, entity: impl EntityKey) -> Result<Self> {
        Ok(Self {
            entity: entity.find_readable(schema)?,
            schema: schema.clone(),
            conditions: Vec::new(),
            columns: Vec::new(),
        })
    }

    /// Keeps the instances for which a condition is TRUE. It is written as in a WHERE rule.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] if the text has an error.
    pub fn filter(mut self, condition: &str) -> Result<Self> {
        self.conditions.push(Expression::for_entity(
            &self.schema,
            self.entity,
            condition,
        )?);
        Ok(self)
    }

    /// Adds a column.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] if the text has an error.
    pub fn select(mut self, expression: &str) -> Result<Self> {
        self.columns.push(Expression::for_entity(
            &self.schema,
            self.entity,
            expression,
        )?);
        Ok(self)
    }

    /// The likely mistakes in its conditions and columns, such as a comparison that can never be
    /// TRUE. They do not stop it from running.
    ///
    /// ```
    /// # use sdai_runtime::{Schema, tools::Query};
    /// let schema = Schema::parse("SCHEMA s; ENTITY point; x : REAL; END_ENTITY; END_SCHEMA;")?;
    /// let warnings = Query::new(&schema, "point")?.filter("x = '1'")?.warnings();
    /// assert_eq!(warnings[0].message(), "`REAL` cannot be compared with `STRING`");
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<express_parser::Diagnostic> {
        let expressions = self.conditions.iter().chain(&self.columns);
        expressions.flat_map(Expression::warnings).collect()
    }

    /// The instances that meet the conditions, in file order. No column is evaluated.
    ///
    /// # Errors
    /// [`SchemaNotDefined`] if the model has another schema, and the error of the first condition
    /// that cannot be evaluated for an instance.
    pub fn instances<'m>(&self, model: &'m Model) -> Result<Vec<Instance<'m>>> {
        let table = self.filtered(model, || {})?;
        match table.errors.into_iter().next() {
            Some(error) => Err(error),
            None => Ok(table.rows.iter().map(Row::instance).collect()),
        }
    }

    /// Answers it. What cannot be evaluated for one instance goes to [`Table::errors`].
    ///
    /// # Errors
    /// [`SchemaNotDefined`] if the model has another schema.
    pub fn run<'m>(&self, model: &'m Model) -> Result<Table<'m>> {
        self.run_with_progress(model, |_| {})
    }

    /// As [`Query::run`], and calls `report` before each evaluation and at the end. Until then, the
    /// total assumes that the conditions keep every instance.
    #[doc(hidden)]
    pub fn run_with_progress<'m>(
        &self,
        model: &'m Model,
        mut report: impl FnMut(Progress),
    ) -> Result<Table<'m>> {
        let columns = match self.columns.len() {
            0 => self.schema.layout(self.entity).slots.len(),
            selected => selected,
        };
        let instances = model.extent(self.entity).map_or(0, Iterator::count);
        let steps = (instances * (self.conditions.len() + columns)) as u64;
        let (mut done, total) = (0, Some(steps));
        let mut step = || {
            report(Progress { done, total });
            done += 1;
        };
        let mut table = self.filtered(model, &mut step)?;
        for column in &self.columns {
            let mut evaluator = column.evaluator(model)?;
            table.add_column(column.text(), |instance| {
                step();
                evaluator.value_for(instance)
            });
        }
        if self.columns.is_empty() {
            let layout = self.schema.layout(self.entity);
            for id in layout.slots.iter().filter_map(|slot| slot.declaration()) {
                table.add_column(&name_in(&self.schema, layout, id), |instance| {
                    step();
                    Ok(owned::spelled_out(instance.get(id)?))
                });
            }
        }
        report(Progress { done: steps, total });
        Ok(table)
    }

    /// The rows, with no columns yet. `step` is called before each evaluation.
    fn filtered<'m>(&self, model: &'m Model, mut step: impl FnMut()) -> Result<Table<'m>> {
        if !model.schema().shares_ids(&self.schema) {
            let message = format!(
                "the query is for another schema than this model's {}",
                model.schema().name()
            );
            return Err(Error::new(ErrorCode::SchemaNotDefined, message));
        }
        let mut table = Table {
            model,
            columns: Vec::new(),
            rows: model
                .extent(self.entity)?
                .map(|instance| Row {
                    instance,
                    values: Vec::new(),
                })
                .collect(),
            errors: Vec::new(),
        };
        for condition in &self.conditions {
            let mut evaluator = condition.evaluator(model)?;
            table.rows.retain(|row| {
                step();
                let verdict = evaluator
                    .test(row.instance)
                    .map_err(|error| table.errors.push(error));
                verdict == Ok(Logical::True)
            });
        }
        Ok(table)
    }
}

/// The answer to a [`Query`]. `Display` prints aligned columns.
#[derive(Debug)]
pub struct Table<'m> {
    model: &'m Model,
    columns: Vec<String>,
    rows: Vec<Row<'m>>,
    errors: Vec<Error>,
}

/// One instance of a [`Table`].
#[derive(Debug)]
pub struct Row<'m> {
    instance: Instance<'m>,
    values: Vec<Value>,
}

impl<'m> Row<'m> {
    /// The instance.
    pub fn instance(&self) -> Instance<'m> {
        self.instance
    }

    /// A value for each column.
    pub fn values(&self) -> &[Value] {
        &self.values
    }
}

impl<'m> Table<'m> {
    /// The text of each selected expression.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The instances in file order.
    pub fn rows(&self) -> &[Row<'m>] {
        &self.rows
    }

    /// What could not be evaluated. Such a condition leaves its instance out, and such a value is
    /// unset.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// `{"columns": [...], "rows": [{"id", "type", "values": [...]}], "errors": [...]}`, with values
    /// as in [`json`](fn@super::json).
    pub fn json(&self) -> impl Display {
        let rows = array(self.rows.iter().map(|row| {
            let values = row.values.iter();
            let values = array(values.map(|value| owned::json(&self.model.store_set, value)));
            fmt::from_fn(move |out| {
                write!(
                    out,
                    r#"{{{},"values":{values}}}"#,
                    json::identity(row.instance)
                )
            })
        }));
        let columns = array(self.columns.iter().map(string));
        let errors = array(self.errors.iter().map(|error| string(error.to_string())));
        fmt::from_fn(move |out| {
            write!(
                out,
                r#"{{"columns":{columns},"rows":{rows},"errors":{errors}}}"#
            )
        })
    }

    /// Comma-separated values under a heading. The first two are the instance's `id` and `type`, so
    /// the column of an attribute `id` is headed `SELF.id`.
    ///
    /// Strings and enumeration items are bare, without any type name, and an unset value is empty.
    /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
    pub fn csv(&self) -> impl Display {
        fmt::from_fn(|out| {
            let heading = self.heading();
            separated(heading.iter().map(|name| csv_text(name)), ",").fmt(out)?;
            for row in &self.rows {
                let (name, ty) = (row.instance.name(), csv_text(row.instance.type_name()));
                write!(out, "\n{name},{ty}")?;
                row.values
                    .iter()
                    .try_for_each(|value| write!(out, ",{}", self.csv_of(value)))?;
            }
            writeln!(out)
        })
    }

    /// No attribute is called `type`, which is a reserved word.
    #[doc(hidden)]
    pub fn heading(&self) -> Vec<String> {
        let columns = self.columns.iter().map(|name| match name {
            _ if name.eq_ignore_ascii_case("id") => format!("SELF.{name}"),
            _ => name.clone(),
        });
        ["id".into(), "type".into()]
            .into_iter()
            .chain(columns)
            .collect()
    }

    fn add_column(&mut self, name: &str, mut value: impl FnMut(Instance<'m>) -> Result<Value>) {
        self.columns.push(name.into());
        for row in &mut self.rows {
            let value = value(row.instance).map_err(|error| self.errors.push(error));
            row.values.push(value.unwrap_or_default());
        }
    }

    fn text_of(&self, value: &Value) -> String {
        owned::text(&self.model.store_set, value)
    }

    fn csv_of(&self, value: &Value) -> String {
        match value {
            Value::Unset => String::new(),
            Value::Integer(_) | Value::Real(_) => self.text_of(value),
            Value::Logical(logical) => logical.to_string(),
            Value::String(text) | Value::Enumeration(text) => csv_text(text),
            Value::Typed(_, content) => self.csv_of(content),
            _ => csv_text(&self.text_of(value)),
        }
    }
}

impl Display for Table<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut lines = vec![self.heading()];
        lines.extend(self.rows.iter().map(|Row { instance, values }| {
            let identity = [format!("#{}", instance.name()), instance.type_name().into()];
            identity
                .into_iter()
                .chain(values.iter().map(|value| self.text_of(value)))
                .collect()
        }));
        super::text::write_columns(out, "", &lines)
    }
}

/// A cell of comma-separated values that any spreadsheet takes for text, never for a formula.
///
/// ```
/// assert_eq!(sdai_runtime::tools::csv_text("=SUM(A1, A2)"), "\"'=SUM(A1, A2)\"");
/// ```
pub fn csv_text(text: &str) -> String {
    // Some programs skip leading blanks, and some accept the full-width signs.
    const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let mut cell = String::new();
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_SIGNS) {
        cell.push('\'');
    }
    for character in text.chars() {
        match character {
            '"' => cell.push_str("\"\""),
            _ if character.is_control() && !matches!(character, '\t' | '\r' | '\n') => {
                cell.push_str(&inert(character).to_string());
            }
            _ => cell.push(character),
        }
    }
    // An empty string is quoted to tell it from no value.
    if cell.is_empty() || cell.contains([',', ';', '"', '\t', '\r', '\n']) {
        return format!("\"{cell}\"");
    }
    cell
}
