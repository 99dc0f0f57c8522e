//! The checks of one rule or one expression, for those who evaluate it.

use super::{Checker, EntityIndex, StaticType, TypeRelations};
use crate::body::UserExpression;
use crate::{Diagnostic, EntityId, NamedType, RuleId, Schema, WhereRule};

impl Checker<'_> {
    /// Takes the warnings so far, and returns the first that leaves a rule without a meaning.
    fn take_flaw(&mut self) -> Option<Diagnostic> {
        let first = self.flaws.drain(..).next();
        let mut found = self.found.drain(..);
        found.nth(first?)
    }
}

impl Schema {
    /// Why a domain rule of `declarer` has no meaning: a condition in it is not logical, it
    /// compares what cannot be compared, or an operand can never be of the type that is needed.
    #[doc(hidden)]
    pub fn flaw_of_rule(&self, declarer: NamedType, rule: &WhereRule) -> Option<Diagnostic> {
        let set = &*self.0.set;
        let relations = TypeRelations::new(&set.declarations);
        let mut checker = Checker::new(set, &relations, rule.text.source());
        checker.seeks_flaws = true;
        checker.subject = checker.declared(&declarer.into());
        checker.where_rules(std::slice::from_ref(rule));
        checker.take_flaw()
    }

    /// As [`Schema::flaw_of_rule`], for each clause of a global rule. A flaw in the statements of
    /// the rule is one of every clause.
    #[doc(hidden)]
    pub fn flaws_of_clauses(&self, id: RuleId) -> Vec<Option<Diagnostic>> {
        let (set, rule) = (&*self.0.set, self.rule(id));
        let Ok(algorithm) = self.algorithm(id) else {
            return vec![None; rule.where_rules().len()];
        };
        let relations = TypeRelations::new(&set.declarations);
        let mut checker = Checker::new(set, &relations, rule.origin().name.source());
        checker.seeks_flaws = true;
        checker.algorithm(algorithm);
        let shared = checker.take_flaw();
        let flaw = |clause| {
            checker.rule(clause);
            checker.take_flaw().or_else(|| shared.clone())
        };
        algorithm.conditions.iter().map(flaw).collect()
    }

    /// The warnings about what [`Schema::parse_expression`] gave for `entity`, in text order.
    #[doc(hidden)]
    pub fn check_expression(
        &self,
        expression: &UserExpression,
        entity: Option<EntityId>,
    ) -> Vec<Diagnostic> {
        // Only the schema's own declarations have the entities of a supplement.
        let (set, declarations) = (&*self.0.set, &self.0.declarations);
        let (relations, index) = (
            TypeRelations::new(declarations),
            EntityIndex::of(set, declarations),
        );
        let mut checker = Checker {
            declarations,
            index: &index,
            is_for_user: true,
            subject: entity.map_or(StaticType::Any, StaticType::Entity),
            ..Checker::new(set, &relations, &expression.source)
        };
        checker.enter_frame(&expression.formula.variables);
        checker.type_of(&expression.formula.expression);
        checker.found.sort_by_key(Diagnostic::span);
        checker.found
    }
}
