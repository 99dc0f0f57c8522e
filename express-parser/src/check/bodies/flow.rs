//! Where control can go in an algorithm: a function that ends without RETURN, statements that never
//! run, and loops that never end.

use std::slice;

use rustc_hash::FxHashSet;

use super::Checker;
use super::walk::{all_parts, all_statements, blocks, changed_by};
use crate::body::{
    Algorithm, Expression, ExpressionKind, Increment, Literal, Repeat, Statement, StatementKind,
    VariableKind,
};
use crate::diagnostic::Code;
use crate::{AlgorithmId, VariableId};

/// Whether control gets to a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Never,
    /// Only past a CASE with a label for every value, which `?` alone gets through. Code here is
    /// not dead, and no RETURN is missed here.
    ForIndeterminate,
    Normally,
}

/// The jumps that can be reached in the body of one loop.
#[derive(Default)]
struct Jumps {
    escapes: bool,
    skips: bool,
}

impl Checker<'_> {
    pub(super) fn check_flow(&mut self, id: AlgorithmId, algorithm: &Algorithm) {
        let end = self.reach_after(algorithm, &algorithm.statements, &mut Jumps::default());
        if matches!(id, AlgorithmId::Function(_)) && end == Reach::Normally {
            let name = &self.declarations.header(id.into()).name;
            let mut statements = all_statements(&algorithm.statements);
            let label = match statements.any(|it| matches!(it.kind, StatementKind::Return(_))) {
                true => "on some path, its result is `?`",
                false => "its result is always `?`",
            };
            self.warn(
                Code::MissingReturn,
                name.span,
                format!("`{name}` can reach its end without a RETURN"),
                label,
                "add a RETURN before END_FUNCTION; write `RETURN (?);` if that is meant",
            );
        }
    }

    fn reach_after(
        &mut self,
        algorithm: &Algorithm,
        block: &[Statement],
        jumps: &mut Jumps,
    ) -> Reach {
        let mut reach = Reach::Normally;
        for (at, statement) in block.iter().enumerate() {
            reach = reach.min(self.reach_past(algorithm, statement, jumps));
            if reach == Reach::Never {
                let help = "remove it, or move it before the statement that ends every path";
                self.report_dead(&block[at + 1..], "no path leads here", help);
                break;
            }
        }
        reach
    }

    fn report_dead(&mut self, block: &[Statement], label: &str, help: &str) {
        if let Some(dead) = block
            .iter()
            .find(|it| !matches!(it.kind, StatementKind::Null))
        {
            self.warn(
                Code::Unreachable,
                dead.span,
                "this statement never runs",
                label,
                help,
            );
        }
    }

    fn reach_past(
        &mut self,
        algorithm: &Algorithm,
        statement: &Statement,
        jumps: &mut Jumps,
    ) -> Reach {
        let mut reach = match &statement.kind {
            StatementKind::Escape | StatementKind::Skip | StatementKind::Return(_) => {
                jumps.escapes |= matches!(statement.kind, StatementKind::Escape);
                jumps.skips |= matches!(statement.kind, StatementKind::Skip);
                return Reach::Never;
            }
            StatementKind::Repeat(repeat) => {
                return self.reach_past_loop(algorithm, statement, repeat);
            }
            // A named constant is a switch that the author means to change.
            StatementKind::If {
                condition,
                then,
                otherwise,
            } if let ExpressionKind::Literal(Literal::Logical(truth)) = condition.kind => {
                let (live, dead) = if truth == Some(true) {
                    (then, otherwise)
                } else {
                    (otherwise, then)
                };
                self.report_dead(
                    dead,
                    "the condition of the IF never leads here",
                    "remove it, or correct the condition",
                );
                return self.reach_after(algorithm, live, jumps);
            }
            StatementKind::Case {
                otherwise: None, ..
            } => match self.complete_cases.contains(&statement.span) {
                true => Reach::ForIndeterminate,
                false => Reach::Normally,
            },
            StatementKind::Case { .. }
            | StatementKind::If { .. }
            | StatementKind::Alias { .. }
            | StatementKind::Compound(_) => Reach::Never,
            _ => Reach::Normally,
        };
        for branch in blocks(statement) {
            reach = reach.max(self.reach_after(algorithm, branch, jumps));
        }
        reach
    }

    fn reach_past_loop(
        &mut self,
        algorithm: &Algorithm,
        whole: &Statement,
        repeat: &Repeat,
    ) -> Reach {
        let mut jumps = Jumps::default();
        let end = self.reach_after(algorithm, &repeat.body, &mut jumps);
        let counts = (repeat.increment.as_ref()).map_or(Some(true), |it| self.counts(it));
        let is_refused = (repeat.while_condition.as_ref()).is_some_and(|it| {
            matches!(
                it.kind,
                ExpressionKind::Literal(Literal::Logical(Some(false)))
            )
        });
        if counts == Some(false) || is_refused {
            let help = "correct the controls of the REPEAT; to count down, add `BY -1`";
            self.report_dead(&repeat.body, "the loop has no round", help);
        }
        let goes_on = (repeat.while_condition.as_ref()).is_none_or(|it| self.is_known_as(it, true));
        let never_stops =
            (repeat.until_condition.as_ref()).is_none_or(|it| self.is_known_as(it, false));
        if jumps.escapes {
            return Reach::Normally;
        }
        if repeat.increment.is_none() && !self.has_inner_algorithms {
            self.check_progress(algorithm, whole, repeat);
        }
        match counts == Some(true) && goes_on {
            true if repeat.increment.is_none() && never_stops => Reach::Never,
            true if !jumps.skips => end,
            _ => Reach::Normally,
        }
    }

    /// Whether the counter takes any value, if that is known.
    fn counts(&self, Increment { from, to, step, .. }: &Increment) -> Option<bool> {
        let step = step
            .as_ref()
            .map_or(Some(1.0), |it| self.known_number(it))?;
        Some((self.known_number(to)? - self.known_number(from)?) * step >= 0.0)
    }

    /// A loop without a counter and without ESCAPE needs a RETURN, or conditions that it changes.
    fn check_progress(&mut self, algorithm: &Algorithm, whole: &Statement, repeat: &Repeat) {
        let statements = || all_statements(slice::from_ref(whole));
        let changed: FxHashSet<_> = statements().flat_map(changed_by).collect();
        let is_alias = |id: &VariableId| {
            let kind = algorithm.variables[id.index()].kind;
            matches!(kind, VariableKind::Alias | VariableKind::VarParameter)
        };
        // What a call, an alias or an attribute depends on can change under another name.
        let can_change = |part: &Expression| match &part.kind {
            ExpressionKind::Variable(id) => changed.contains(id) || is_alias(id),
            ExpressionKind::Call(..)
            | ExpressionKind::Field(..)
            | ExpressionKind::OuterVariable(..) => true,
            _ => false,
        };
        let may_end = |it: &Statement| {
            matches!(it.kind, StatementKind::Return(_)) || changed_by(it).any(|id| is_alias(&id))
        };
        let conditions = repeat.while_condition.iter().chain(&repeat.until_condition);
        let stops_at_once = (repeat.while_condition.iter()).any(|it| self.is_known_as(it, false))
            || (repeat.until_condition.iter()).any(|it| self.is_known_as(it, true));
        if stops_at_once
            || statements().any(may_end)
            || conditions.clone().flat_map(all_parts).any(can_change)
        {
            return;
        }
        let (place, label) = match conditions.clone().next() {
            Some(condition) => (condition.span, "nothing in the loop changes this"),
            None => (whole.span, "this has no counter and no condition"),
        };
        self.warn(
            Code::EndlessLoop,
            place,
            "once this loop repeats, it never ends",
            label,
            "change a variable of its condition inside it, or leave it with ESCAPE",
        );
    }
}
