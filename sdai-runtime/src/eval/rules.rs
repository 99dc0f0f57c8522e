//! Evaluates domain rules and global rules.

use express_parser::{EntityId, NamedType, RuleId, WhereRule};

use super::code::Routine;
use super::datum::Datum;
use super::explain::{Explanation, Reasons};
use super::lower::Lowering;
use super::machine::{Machine, Outcome};
use super::with_parser_stack;
use crate::Logical;

impl<'m> Machine<'m> {
    /// A WHERE rule of an entity or a defined type.
    pub(crate) fn domain_rule(
        &mut self,
        rule: &WhereRule,
        declarer: NamedType,
        subject: &Datum<'m>,
    ) -> Outcome<Logical> {
        if let Some(flaw) = self.program.rule_flaw(self.schema, declarer, rule) {
            return self.halt(flaw);
        }
        let owner = match declarer {
            NamedType::Entity(id) => Some(id),
            NamedType::Defined(_) => None,
        };
        let formula = self.formula(rule.formula(), owner, None)?;
        self.in_formula(formula, subject.clone(), |this| this.test(&formula.node))
    }

    pub(crate) fn explain_domain_rule(
        &mut self,
        rule: &WhereRule,
        owner: Option<EntityId>,
        subject: &Datum<'m>,
    ) -> Outcome<Reasons> {
        let (schema, id) = (self.schema, rule.formula());
        let formula = self.formula(id, owner, None)?;
        let Ok(parsed) = schema.formula(id) else {
            return Ok(Reasons::default());
        };
        let explanation = self.program.formula_explanations[id.index()].get_or_init(|| {
            with_parser_stack(|| {
                let lowering = Lowering::new(schema, &parsed.variables, owner, self.optimizes());
                Box::new(Explanation::of(
                    &parsed.expression,
                    lowering.within_frame(formula.frame_size),
                    &|span| schema.text(span),
                ))
            })
        });
        self.in_formula(formula, subject.clone(), |this| this.explain(explanation))
    }

    /// Runs the statements of a global rule, and returns its frame for the clauses to start from.
    pub(crate) fn prepare_global_rule(&mut self, id: RuleId) -> Outcome<Vec<Datum<'m>>> {
        let routine = self.routine(id.into())?;
        self.in_routine(routine, self.stack.len(), |this, _| {
            Ok(this.stack[this.base..].to_vec())
        })
    }

    pub(crate) fn global_clause(
        &mut self,
        id: RuleId,
        clause: usize,
        frame: &[Datum<'m>],
    ) -> Outcome<Logical> {
        if let Some(flaw) = self.program.clause_flaw(self.schema, id, clause) {
            return self.halt(flaw);
        }
        self.in_rule_frame(id, frame, |this, routine| {
            this.test(&routine.conditions[clause])
        })
    }

    pub(crate) fn explain_global_clause(
        &mut self,
        id: RuleId,
        clause: usize,
        frame: &[Datum<'m>],
    ) -> Outcome<Reasons> {
        let (schema, program) = (self.schema, self.program);
        let optimizes = program.optimizes && self.routine(id.into())?.is_pure;
        let Ok(parsed) = schema.algorithm(id) else {
            return Ok(Reasons::default());
        };
        let explanations = program.rule_explanations[id.index()].get_or_init(|| {
            let explain = |condition| {
                with_parser_stack(|| {
                    let lowering = Lowering::new(schema, &parsed.variables, None, optimizes);
                    Explanation::of(condition, lowering.within_frame(frame.len()), &|span| {
                        schema.text(span)
                    })
                })
            };
            Box::new(parsed.conditions.iter().map(explain).collect())
        });
        self.in_rule_frame(id, frame, |this, _| this.explain(&explanations[clause]))
    }

    fn in_rule_frame<T>(
        &mut self,
        id: RuleId,
        frame: &[Datum<'m>],
        body: impl FnOnce(&mut Self, &'m Routine) -> Outcome<T>,
    ) -> Outcome<T> {
        let (routine, base) = (self.routine(id.into())?, self.stack.len());
        self.stack.extend_from_slice(frame);
        self.activations.push((routine.id, base));
        let result = self.in_frame(base, frame.len(), |this| body(this, routine))?;
        self.activations.pop();
        Ok(result)
    }
}
