//! Checks a model against every constraint of its schema.
//!
//! A [`Checker`] makes each check on its own, for one thread. [`run`] shares a whole model out
//! among several.

mod advice;
mod checker;
pub(crate) mod combination;
mod derivations;
mod derived;
mod errata;
mod finding;
mod header;
mod inverse;
mod options;
mod plain;
mod prefiltering;
mod report;
mod rules;
mod run;
mod selection;
mod selects;
mod tasks;
mod unique;
mod user_rules;
mod values;

pub(crate) use self::checker::Checker;
pub(crate) use self::combination::layout_faults;
pub use self::errata::Erratum;
pub use self::finding::{Finding, FindingKind};
pub(crate) use self::inverse::constrained_inverses;
pub use self::options::ValidationOptions;
pub use self::report::{Report, RuleTiming};
pub(crate) use self::selection::Selection;
pub use self::user_rules::UserRules;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Model, Result};

impl Model {
    /// Checks every constraint of the schema, on all cores.
    ///
    /// A rule is violated only when it is FALSE. What could not be evaluated is reported as that.
    /// Published rules that cannot hold are corrected, and [`Report::errata`] lists those.
    ///
    /// ```
    /// use sdai_runtime::{Model, Schema};
    ///
    /// let schema = Schema::parse(
    ///     "SCHEMA shapes;
    ///      ENTITY circle; radius : REAL; WHERE positive : radius > 0.0; END_ENTITY;
    ///      END_SCHEMA;",
    /// )?;
    /// let mut model = Model::new(&schema);
    /// model.create("circle", [("radius", (-1.5).into())])?;
    ///
    /// let report = model.validate();
    /// let finding = &report.findings()[0];
    /// assert_eq!(finding.to_string(), "#1 circle: violates circle.positive");
    /// assert_eq!(finding.evidence()[0].to_string(), "radius = -1.5");
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    pub fn validate(&self) -> Report {
        // These options name nothing, so only a model that cannot be checked at all fails.
        self.validate_with(&ValidationOptions::new())
            .unwrap_or_else(|error| Report::unchecked(FindingKind::Global, &error))
    }

    /// Checks some constraints or some instances, or all of them in another way.
    ///
    /// # Errors
    /// [`RuleNotDefined`] for a rule that the schema lacks; [`NoSuchInstance`] for an instance that
    /// the model lacks; [`SchemaNotDefined`] if the model was read without a schema, or the
    /// [`UserRules`] are for another one.
    pub fn validate_with(&self, options: &ValidationOptions<'_>) -> Result<Report> {
        run::validate(self, options)
    }
}
