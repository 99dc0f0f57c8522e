//! A clause of a global rule that says `SIZEOF(QUERY(x <* population | condition)) = 0` is a test
//! of one instance at a time. So the population can be *prefiltered* in pieces, on any thread, beside
//! the WHERE rules that need the same remembered results. The clause itself then has to try only
//! the members that were found.

use std::rc::Rc;

use express_parser::body::BinaryOperator;
use express_parser::{AggregateKind, EntityId, RuleId};

use super::aggregate::Aggregate;
use super::code::{Node, Query, Routine};
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::population::StoredInstance;

/// The query of such a clause.
#[derive(Clone, Copy)]
pub(crate) struct Prefilter<'m> {
    pub(crate) rule: RuleId,
    pub(crate) clause: usize,
    pub(crate) entity: EntityId,
    routine: &'m Routine,
    query: &'m Query,
}

impl<'m> Machine<'m> {
    /// The clauses of a rule that can be prefiltered. It has none if it has statements.
    pub(crate) fn prefilters(&self, rule: RuleId) -> Vec<Prefilter<'m>> {
        let routine = self.program.routine(self.schema, rule.into()).as_ref().ok();
        let Some(routine) = routine.filter(|routine| routine.is_pure && routine.body.is_empty())
        else {
            return Vec::new();
        };
        let prefilter = |(clause, condition)| {
            let query = query_to_be_empty(condition)?;
            let (Node::Population(entity), None) = (&query.source, &query.candidates) else {
                return None;
            };
            Some(Prefilter {
                rule,
                clause,
                entity: *entity,
                routine,
                query,
            })
        };
        let clauses = routine.conditions.iter().enumerate();
        clauses.filter_map(prefilter).collect()
    }

    /// Adds to `found` the members that satisfy the query.
    pub(crate) fn prefilter(
        &mut self,
        prefilter: Prefilter<'m>,
        members: impl Iterator<Item = StoredInstance>,
        found: &mut Vec<StoredInstance>,
    ) -> Outcome<()> {
        self.in_frame(self.stack.len(), prefilter.routine.frame_size, |this| {
            for member in members {
                if this.selects(prefilter.query, Datum::Instance(member))? {
                    found.push(member);
                }
            }
            Ok(())
        })
    }

    /// Has the query try only the members that prefiltering has found, until this is called again.
    pub(crate) fn narrow(&mut self, prefiltered: Option<(Prefilter<'m>, Vec<StoredInstance>)>) {
        self.prefiltered = prefiltered.map(|(prefilter, found)| {
            let found = Aggregate::of_instances(AggregateKind::Set, found);
            (prefilter.query.variable, Rc::new(found))
        });
    }

    /// What prefiltering has found for a query. It goes by the query's variable in the outermost
    /// frame, which is the same in the rule and in its explanation.
    #[inline]
    pub(super) fn prefiltered_members(&self, query: &Query) -> Option<Rc<Aggregate<'m>>> {
        let (variable, found) = self.prefiltered.as_ref()?;
        (self.depth == 1 && *variable == query.variable).then(|| found.clone())
    }
}

fn query_to_be_empty(mut condition: &Node) -> Option<&Query> {
    while let Node::Remembered(None, inner) = condition {
        condition = inner;
    }
    match condition {
        Node::Compare(BinaryOperator::Equal, operands) => match &**operands {
            [Node::Count(query, _), Node::Integer(0)]
            | [Node::Integer(0), Node::Count(query, _)] => Some(query),
            _ => None,
        },
        _ => None,
    }
}
