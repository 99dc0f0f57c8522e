//! A rule that is not in the schema's text, such as the correction of a published one.

use express_parser::EntityId;

use super::code::Formula;
use super::datum::Datum;
use super::explain::{Explanation, Reasons};
use super::machine::{Machine, Outcome};
use super::{lower, with_parser_stack};
use crate::{Logical, Schema};

pub(crate) struct Condition {
    formula: Formula,
    explanation: Explanation,
}

impl Condition {
    /// Compiles a WHERE rule of `owner`, or else a global rule without statements.
    pub(crate) fn compile(
        schema: &Schema,
        owner: Option<EntityId>,
        text: &str,
        optimizes: bool,
    ) -> Result<Self, String> {
        with_parser_stack(|| {
            let source = schema.parse_expression(text, owner);
            let source = source.map_err(|error| error.to_string())?;
            let parsed = source.formula();
            let formula = lower::formula(schema, parsed, owner, None, optimizes);
            let lowering = lower::Lowering::new(schema, &parsed.variables, owner, optimizes);
            let explanation = Explanation::of(
                &parsed.expression,
                lowering.within_frame(formula.frame_size),
                &|span| source.text(span),
            );
            Ok(Self {
                formula,
                explanation,
            })
        })
    }
}

impl<'m> Machine<'m> {
    pub(crate) fn condition(
        &mut self,
        condition: &'m Condition,
        subject: &Datum<'m>,
    ) -> Outcome<Logical> {
        let formula = &condition.formula;
        self.in_formula(formula, subject.clone(), |this| this.test(&formula.node))
    }

    pub(crate) fn explain_condition(
        &mut self,
        condition: &'m Condition,
        subject: &Datum<'m>,
    ) -> Outcome<Reasons> {
        self.in_formula(&condition.formula, subject.clone(), |this| {
            this.explain(&condition.explanation)
        })
    }
}
