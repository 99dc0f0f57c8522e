//! The bounds that a schema alone decides.

use express_parser::body::{Expression, ExpressionKind};
use express_parser::{Bound, FormulaId};

use super::lower::for_each_operand;
use super::{Budget, Datum, Machine, Population, with_stack};
use crate::{Model, Schema};

/// The value of a bound, itself none for `?`. None if it depends on instances or has no result.
pub(crate) fn fixed_bound(schema: &Schema, id: FormulaId) -> Option<Option<i64>> {
    if reads_self(&schema.formula(id).ok()?.expression) {
        return None;
    }
    let empty = Model::new(schema);
    let population = Population::of(&empty.store_set, empty.store());
    let mut machine = Machine::new(population, Budget::default(), false);
    let value = machine.run(|machine| machine.bound(&Bound::Formula(id), &Datum::Indeterminate));
    value.ok().filter(|_| machine.extents.is_empty())
}

fn reads_self(expression: &Expression) -> bool {
    let mut found = matches!(
        expression.kind,
        ExpressionKind::SelfValue | ExpressionKind::Attribute(_)
    );
    for_each_operand(expression, |operand| {
        found = found || with_stack(|| reads_self(operand));
    });
    found
}
