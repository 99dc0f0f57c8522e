//! A LOCAL variable that is read where no path has given it a value.
//!
//! One that only some paths set is not reported. Leaving it `?` is a usual way to say that there is
//! no result.

use super::Checker;
use super::walk::{
    all_parts, all_statements, blocks, changed_by, expressions, operands, variables_in,
};
use crate::body::{
    Algorithm, BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Repeat, Statement,
    StatementKind, VariableKind,
};
use crate::diagnostic::Code;
use crate::{AggregateKind, Span, VariableId};

impl Checker<'_> {
    pub(super) fn check_unset_variables(&mut self, algorithm: &Algorithm) {
        let variables = algorithm.variables.iter();
        let mut reads = Reads {
            is_exempt: variables
                .clone()
                .map(|it| it.kind != VariableKind::Local)
                .collect(),
            is_array: (self.variables.iter())
                .map(|ty| self.kind(ty) == AggregateKind::Array)
                .collect(),
            is_set: vec![false; variables.len()],
            set_in_order: Vec::new(),
            set_by_loop: vec![None; variables.len()],
            depth: 0,
            found: Vec::new(),
        };
        let initial = variables.clone().filter_map(|it| it.initial.as_ref());
        let everywhere = all_statements(&algorithm.statements).flat_map(expressions);
        for part in everywhere
            .chain(initial)
            .chain(&algorithm.conditions)
            .flat_map(all_parts)
        {
            // Its author knows that it can be `?`.
            if let ExpressionKind::BuiltIn(
                BuiltInFunction::Exists | BuiltInFunction::Nvl,
                arguments,
            ) = &part.kind
                && let Some(tested) = arguments.first()
            {
                variables_in(tested).for_each(|id| reads.is_exempt[id.index()] = true);
            }
        }
        for (slot, variable) in variables.enumerate() {
            if let Some(initial) = &variable.initial {
                reads.read(initial);
                reads.set(VariableId::from_index(slot));
            }
        }
        reads.block(&algorithm.statements);
        algorithm.conditions.iter().for_each(|it| reads.read(it));
        for (id, place) in reads.found {
            let name = &algorithm.variables[id.index()].name;
            self.warn(
                Code::UnsetVariable,
                place,
                format!("`{name}` is read before it is given a value"),
                "this is `?`",
                format!("give `{name}` an initial value with `:=` where it is declared"),
            );
        }
    }
}

/// The state of following the statements in order. The vectors have a place for each variable.
struct Reads {
    is_exempt: Vec<bool>,
    is_array: Vec<bool>,
    /// Whether some path to here sets it.
    is_set: Vec<bool>,
    /// The variables that are set, so that the end of a branch can take its own back.
    set_in_order: Vec<VariableId>,
    /// The depth of the outermost open loop that sets it. A read that is deeper has a condition,
    /// which may keep it from the first round.
    set_by_loop: Vec<Option<usize>>,
    /// The loops and conditions around here.
    depth: usize,
    found: Vec<(VariableId, Span)>,
}

impl Reads {
    fn set(&mut self, id: VariableId) {
        if !std::mem::replace(&mut self.is_set[id.index()], true) {
            self.set_in_order.push(id);
        }
    }

    fn read(&mut self, expression: &Expression) {
        use BuiltInFunction::{HiBound, HiIndex, LoBound, LoIndex, SizeOf};
        let is_guard = match &expression.kind {
            ExpressionKind::Variable(id) => {
                let slot = id.index();
                let may_be_set =
                    self.is_set[slot] || self.set_by_loop[slot].is_some_and(|it| it < self.depth);
                if !may_be_set && !std::mem::replace(&mut self.is_exempt[slot], true) {
                    self.found.push((*id, expression.span));
                }
                return;
            }
            // Declared bounds need no value.
            ExpressionKind::BuiltIn(
                function @ (HiBound | HiIndex | LoBound | LoIndex | SizeOf),
                arguments,
            ) if let [
                Expression {
                    kind: ExpressionKind::Variable(id),
                    ..
                },
            ] = arguments[..]
                && (self.is_array[id.index()] || matches!(function, HiBound | LoBound)) =>
            {
                return;
            }
            ExpressionKind::Binary(BinaryOperator::And | BinaryOperator::Or, ..)
            | ExpressionKind::Query(_) => true,
            _ => false,
        };
        self.depth += usize::from(is_guard);
        operands(expression)
            .into_iter()
            .for_each(|it| self.read(it));
        self.depth -= usize::from(is_guard);
    }

    /// Reads the indices in what is assigned to.
    fn read_indices(&mut self, mut target: &Expression) {
        while let [base, indices @ ..] = &operands(target)[..] {
            indices.iter().for_each(|index| self.read(index));
            target = base;
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|it| self.statement(it));
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Repeat(repeat) => return self.repeat(repeat),
            StatementKind::Assign { target, value } => {
                self.read(value);
                self.read_indices(target);
            }
            // These may be how the variable gets its value.
            StatementKind::Alias { .. } | StatementKind::Call(..) => {
                changed_by(statement).for_each(|id| self.set(id));
                expressions(statement)
                    .into_iter()
                    .for_each(|it| self.read(it));
            }
            _ => expressions(statement)
                .into_iter()
                .for_each(|it| self.read(it)),
        }
        changed_by(statement).for_each(|id| self.set(id));
        let (before, mut set_by_branches) = (self.set_in_order.len(), Vec::new());
        self.depth += 1;
        for branch in blocks(statement) {
            self.block(branch);
            for id in self.set_in_order.drain(before..) {
                self.is_set[id.index()] = false;
                set_by_branches.push(id);
            }
        }
        self.depth -= 1;
        set_by_branches.into_iter().for_each(|id| self.set(id));
    }

    fn repeat(&mut self, repeat: &Repeat) {
        if let Some(count) = &repeat.increment {
            ([&count.from, &count.to].into_iter().chain(&count.step)).for_each(|it| self.read(it));
        }
        self.depth += 1;
        let mut own = Vec::new();
        for statement in all_statements(&repeat.body) {
            for id in changed_by(statement).filter(|&id| !only_extends(statement, id)) {
                if self.set_by_loop[id.index()].is_none() {
                    self.set_by_loop[id.index()] = Some(self.depth);
                    own.push(id);
                }
            }
        }
        repeat.while_condition.iter().for_each(|it| self.read(it));
        self.block(&repeat.body);
        repeat.until_condition.iter().for_each(|it| self.read(it));
        own.iter()
            .for_each(|id| self.set_by_loop[id.index()] = None);
        self.depth -= 1;
    }
}

/// Whether a statement is like `total := total + 1`, which leaves `?` as it is.
fn only_extends(statement: &Statement, variable: VariableId) -> bool {
    match &statement.kind {
        StatementKind::Assign { target, value } => {
            matches!(target.kind, ExpressionKind::Variable(_))
                && matches!(value.kind, ExpressionKind::Binary(..))
                && variables_in(value).any(|id| id == variable)
        }
        kind => matches!(kind, StatementKind::BuiltIn(..)),
    }
}
