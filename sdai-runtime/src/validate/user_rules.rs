//! Rules that a user adds to those of a schema.

use std::fmt;
use std::sync::Arc;

use express_parser::{Rule, RuleId, Source};

use crate::{Error, ErrorCode, Result, Schema};

/// Your own global rules for the models of one schema. Cloning is cheap.
///
/// They are written as EXPRESS schemas that interface that schema. Pass them to
/// [`ValidationOptions::user_rules`](crate::ValidationOptions::user_rules).
///
/// ```
/// use sdai_runtime::express::Source;
/// use sdai_runtime::{Model, Schema, UserRules, ValidationOptions};
///
/// let schema = Schema::parse("SCHEMA house; ENTITY door; width : REAL; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("door", [("width", 0.8.into())])?;
///
/// let text = "SCHEMA access; USE FROM house;
///     RULE doors FOR (door); WHERE
///       wide : SIZEOF(QUERY(d <* door | d.width < 0.9)) = 0; -- A wheelchair needs 0.9 m.
///     END_RULE; END_SCHEMA;";
/// let rules = UserRules::new(model.schema(), [Source::new("access.exp", text)])?;
///
/// let report = model.validate_with(&ValidationOptions::new().user_rules(&rules))?;
/// let finding = &report.findings()[0];
/// assert_eq!(finding.to_string(), "#1 door: violates doors.wide");
/// assert_eq!(finding.remark(), Some("A wheelchair needs 0.9 m."));
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct UserRules {
    /// The schema of the models, in a set that also has the rules.
    pub(super) schema: Schema,
    ids: Arc<[RuleId]>,
}

impl UserRules {
    /// Parses and checks the schemas in `sources`, which may interface `schema` and each other.
    ///
    /// # Errors
    /// The diagnostics of the sources, if there are any. What is a warning in another schema is an
    /// error here, since a rule with a mistake mostly passes in silence. So is the declaration of
    /// an entity, which no instance could have.
    pub fn new(
        schema: &Schema,
        sources: impl IntoIterator<Item = Source>,
    ) -> std::result::Result<Self, express_parser::Error> {
        let sources = sources.into_iter().collect();
        let (declarations, ids) = crate::eval::with_parser_stack(|| schema.with_rules(sources))?;
        Ok(Self {
            schema: schema.in_larger_set(declarations),
            ids: ids.into(),
        })
    }

    /// Whether they were made for this schema.
    #[doc(hidden)]
    pub fn are_for(&self, schema: &Schema) -> bool {
        self.schema.is_same_as(schema)
    }

    pub(super) fn require(&self, schema: &Schema) -> Result<()> {
        if self.are_for(schema) {
            return Ok(());
        }
        let message = format!(
            "the rules were made for another schema than this model's {}",
            schema.name()
        );
        Err(Error::new(ErrorCode::SchemaNotDefined, message))
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.ids.iter().map(|&id| self.schema.rule(id))
    }
}

impl fmt::Debug for UserRules {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_list()
            .entries(self.rules().map(Rule::name))
            .finish()
    }
}

/// The remarks on a clause and its rule, on one line.
pub(super) fn remark(schema: &Schema, rule: RuleId, clause: usize) -> Option<String> {
    let remarks = schema.clause_remarks(rule, clause);
    let words: Vec<_> = remarks
        .into_iter()
        .flat_map(str::split_whitespace)
        .collect();
    (!words.is_empty()).then(|| words.join(" "))
}
