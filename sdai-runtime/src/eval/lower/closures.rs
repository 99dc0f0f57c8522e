//! Recognises [closures](crate::eval::closures), and the loops that gather from them.
//!
//! A closure has this form. It may keep the result of its own call in a variable, and add that or
//! `next[i]` to `path`.
//!
//! ```text
//! result := [];  path := visited + start;  next := any expression of start alone;
//! REPEAT i := 1 TO HIINDEX(next);
//!   IF NOT (next[i] IN path) THEN result := result + next[i] + f(next[i], path); END_IF;
//! END_REPEAT;
//! RETURN (result);
//! ```
//!
//! A gathering is the end of another function:
//!
//! ```text
//! members := f(start, []);
//! REPEAT i := 1 TO HIINDEX(members);
//!   statements that depend on members[i] alone, and only add to the set `result`
//! END_REPEAT;
//! RETURN (result);
//! ```

use express_parser::body::{
    Algorithm, BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Literal, Statement,
    StatementKind, UnaryOperator, VariableKind,
};
use express_parser::{AggregateKind, Bound, FunctionId, Type};

use super::Lowering;
use super::uses::{Slots, for_each_operand, is_variable, variable_of};
use super::visited_sets::suits_visited_set;
use crate::Schema;
use crate::eval::code::{Block, Closure, Gathering, Slot, Step};
use crate::eval::fields::unfold;
use crate::eval::with_stack;

/// `REPEAT counter := 1 TO HIINDEX(members)`, perhaps within `IF SIZEOF(members) > 0`.
#[derive(Clone, Copy)]
struct ForEach<'a> {
    members: Slot,
    counter: Slot,
    body: &'a [Statement],
}

impl<'a> ForEach<'a> {
    fn of(statement: &'a Statement) -> Option<Self> {
        let Some((condition, inner)) = guarded(statement) else {
            return Self::unguarded(statement);
        };
        let (ExpressionKind::Binary(BinaryOperator::Greater, size, zero), [inner]) =
            (&condition.kind, inner)
        else {
            return None;
        };
        Self::unguarded(inner).filter(|it| size_of(size) == Some(it.members) && is_integer(zero, 0))
    }

    fn unguarded(statement: &'a Statement) -> Option<Self> {
        let StatementKind::Repeat(repeat) = &statement.kind else {
            return None;
        };
        let increment = repeat.increment.as_ref()?;
        let is_plain = is_integer(&increment.from, 1)
            && increment.step.iter().all(|step| is_integer(step, 1))
            && repeat.while_condition.is_none()
            && repeat.until_condition.is_none();
        is_plain.then_some(Self {
            members: size_of(&increment.to)?,
            counter: increment.variable.index(),
            body: &repeat.body,
        })
    }

    fn is_member(self, expression: &Expression) -> bool {
        matches!(&expression.kind, ExpressionKind::Index(base, index, None)
            if is_variable(base, self.members) && is_variable(index, self.counter))
    }
}

/// An IF without ELSE.
fn guarded(statement: &Statement) -> Option<(&Expression, &[Statement])> {
    match &statement.kind {
        StatementKind::If {
            condition,
            then,
            otherwise,
        } if otherwise.is_empty() => Some((condition, then)),
        _ => None,
    }
}

fn is_integer(expression: &Expression, wanted: i64) -> bool {
    matches!(expression.kind, ExpressionKind::Literal(Literal::Integer(value)) if value == wanted)
}

fn is_empty(expression: &Expression) -> bool {
    matches!(&expression.kind, ExpressionKind::Aggregate(elements) if elements.is_empty())
}

/// The variable in `SIZEOF(variable)` or `HIINDEX(variable)`.
fn size_of(expression: &Expression) -> Option<Slot> {
    match &expression.kind {
        ExpressionKind::BuiltIn(BuiltInFunction::SizeOf | BuiltInFunction::HiIndex, arguments) => {
            variable_of(&arguments[0])
        }
        _ => None,
    }
}

fn assignment(statement: &Statement) -> Option<(Slot, &Expression)> {
    match &statement.kind {
        StatementKind::Assign { target, value } => Some((variable_of(target)?, value)),
        _ => None,
    }
}

fn returned_variable(statement: &Statement) -> Option<Slot> {
    match &statement.kind {
        StatementKind::Return(Some(value)) => variable_of(value),
        _ => None,
    }
}

/// The `a` and `b` of `variable + a + b`.
fn added_to(variable: Slot, mut sum: &Expression) -> Option<Vec<&Expression>> {
    let mut terms = Vec::new();
    while let ExpressionKind::Binary(BinaryOperator::Add, left, right) = &sum.kind {
        terms.insert(0, &**right);
        sum = left;
    }
    is_variable(sum, variable).then_some(terms)
}

/// The kind of a BAG, a LIST or a SET that has no name, no bounds and no aggregates as members.
fn plain_kind(schema: &Schema, ty: Option<&Type>) -> Option<AggregateKind> {
    let Type::Aggregate(aggregate) = ty? else {
        return None;
    };
    let has_no_bounds = matches!(
        (aggregate.lower(), aggregate.upper()),
        (Bound::Constant(0), Bound::Indeterminate)
    );
    (has_no_bounds && suits_visited_set(schema, ty)).then(|| aggregate.kind())
}

fn is_aggregate(schema: &Schema, ty: &Type) -> bool {
    matches!(unfold(schema, ty).1, Some(Type::Aggregate(_)))
}

/// The values that variables get at the start of an algorithm, if these statements only assign.
fn first_values<'a>(
    algorithm: &'a Algorithm,
    statements: &'a [Statement],
) -> Option<Vec<(Slot, &'a Expression)>> {
    let variables = algorithm.variables.iter().enumerate();
    let initial = variables.filter_map(|(slot, it)| Some(Some((slot, it.initial.as_ref()?))));
    initial.chain(statements.iter().map(assignment)).collect()
}

/// Whether a function only adds the members of its parameter to an empty set, and returns that.
/// Most closures call one.
pub(super) fn makes_set(schema: &Schema, algorithm: &Algorithm) -> bool {
    let matches = || {
        let [before @ .., repeat, end] = &algorithm.statements[..] else {
            return None;
        };
        let (each, result) = (ForEach::of(repeat)?, returned_variable(end)?);
        let [only] = each.body else { return None };
        let (target, sum) = assignment(only)?;
        let kind = |slot: Slot| plain_kind(schema, algorithm.variables[slot].ty.as_ref());
        Some(
            (algorithm.parameter_count, each.members, target) == (1, 0, result)
                && matches!(first_values(algorithm, before)?[..], [(slot @ 1.., value)] if slot == result && is_empty(value))
                && matches!(added_to(result, sum)?[..], [member] if each.is_member(member))
                && kind(0).is_some()
                && kind(result) == Some(AggregateKind::Set)
                && plain_kind(schema, algorithm.result.as_ref()) == kind(result),
        )
    };
    matches() == Some(true)
}

/// What a closure adds to its result or its path.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Next,
    /// The result of its own call.
    Beyond,
}

/// The parameters of a closure, and the expression for the next instances.
struct Form<'a> {
    start: Slot,
    visited: Slot,
    next: &'a Expression,
}

impl<'a> Form<'a> {
    fn of(schema: &Schema, function: FunctionId, algorithm: &'a Algorithm) -> Option<Self> {
        let ([before @ .., repeat, end], 2) =
            (&algorithm.statements[..], algorithm.parameter_count)
        else {
            return None;
        };
        let kind = |slot: Slot| plain_kind(schema, algorithm.variables[slot].ty.as_ref());
        let (each, result) = (ForEach::of(repeat)?, returned_variable(end)?);
        let visited = (0..2).find(|&slot| kind(slot).is_some())?;
        let start = 1 - visited;
        let [only] = each.body else { return None };
        let (condition, then) = guarded(only)?;
        let ExpressionKind::Unary(UnaryOperator::Not, test) = &condition.kind else {
            return None;
        };
        let ExpressionKind::Binary(BinaryOperator::In, member, path) = &test.kind else {
            return None;
        };
        let path = variable_of(path).filter(|_| each.is_member(member))?;

        // Each of the three locals gets one value before the loop, and nothing else does.
        let values = first_values(algorithm, before)?;
        let value = |slot| Some(values.iter().find(|(it, _)| *it == slot && slot >= 2)?.1);
        let next = value(each.members)?;
        let locals = [result, path, each.members];
        let is_closure = values.len() == 3
            && (result != path && path != each.members && each.members != result)
            && is_empty(value(result)?)
            && matches!(added_to(visited, value(path)?)?[..], [it] if is_variable(it, start))
            && reads_only(next, Slots::of(start), None)
            && locals.into_iter().all(|slot| kind(slot).is_some())
            && kind(result) == Some(AggregateKind::Set)
            && plain_kind(schema, algorithm.result.as_ref()) == kind(result)
            && !is_aggregate(schema, algorithm.variables[start].ty.as_ref()?);

        let (mut calls, mut kept, mut added) = (0, None, Vec::new());
        for statement in then {
            let (target, value) = assignment(statement)?;
            let mut term = |value: &Expression| match &value.kind {
                ExpressionKind::Call(callee, arguments) if *callee == function => {
                    calls += 1;
                    (each.is_member(arguments.get(start)?)
                        && is_variable(arguments.get(visited)?, path))
                    .then_some(Term::Beyond)
                }
                _ if each.is_member(value) => Some(Term::Next),
                _ => (variable_of(value)? == kept?).then_some(Term::Beyond),
            };
            if target == result || target == path {
                let terms = added_to(target, value)?.into_iter().map(term);
                let terms: Vec<_> = terms.collect::<Option<_>>()?;
                added.extend(terms.into_iter().filter(|_| target == result));
            } else if term(value)? == Term::Beyond && target >= 2 && target != each.members {
                kept = kind(target).and(Some(target));
            } else {
                return None;
            }
        }
        (is_closure && calls == 1 && added == [Term::Next, Term::Beyond]).then_some(Self {
            start,
            visited,
            next,
        })
    }
}

/// Whether an expression reads no variable but these, and the current member of a loop.
fn reads_only(expression: &Expression, mut known: Slots, each: Option<ForEach<'_>>) -> bool {
    match &expression.kind {
        _ if each.is_some_and(|each| each.is_member(expression)) => return true,
        ExpressionKind::Variable(id) => return known.surely_has(id.index()),
        ExpressionKind::Query(query) => known.add(Slots::of(query.variable.index())),
        _ => {}
    }
    let mut holds = true;
    for_each_operand(expression, |operand| {
        holds &= with_stack(|| reads_only(operand, known, each));
    });
    holds
}

impl Lowering<'_> {
    pub(super) fn closure(&mut self, function: FunctionId, whole: &Algorithm) -> Option<Closure> {
        let form = Form::of(self.schema, function, whole)?;
        // Such a parameter is changed on entry, which a closure skips.
        if self.converted.iter().any(|it| it.parameter == form.start) {
            return None;
        }
        Some(Closure {
            start: form.start,
            visited: form.visited,
            next: self.without_remembering(form.next),
        })
    }

    /// The statements of an algorithm, with a gathering at their end as one step.
    pub(super) fn whole_block(&mut self, statements: &[Statement]) -> Block {
        if let ([before @ .., call, repeat, end], true) = (statements, self.shares)
            && let Some(mut gathering) = self.gathering(call, repeat, end)
        {
            let mut steps = self.block(before).into_vec();
            gathering.as_written = self.block(&statements[before.len()..][..2]);
            steps.push(Step::Gather(Box::new(gathering)));
            steps.extend(self.block(std::slice::from_ref(end)));
            return steps.into();
        }
        self.block(statements)
    }

    fn gathering(
        &mut self,
        call: &Statement,
        repeat: &Statement,
        end: &Statement,
    ) -> Option<Gathering> {
        let ((members, value), each) = (assignment(call)?, ForEach::of(repeat)?);
        let ExpressionKind::Call(function, arguments) = &value.kind else {
            return None;
        };
        let form = Form::of(
            self.schema,
            *function,
            self.schema.algorithm(*function).ok()?,
        )?;
        let result = returned_variable(end)?;
        let kind = |slot: Slot| plain_kind(self.schema, self.variables[slot].ty.as_ref());
        let start = arguments.get(form.start)?;
        // If the walk gives up, `start` is evaluated again, after the body has run.
        let is_gathering = !self.uses(start).slots.meets(self.assigned_by(each.body))
            && members == each.members
            && members != result
            && kind(members).is_some()
            && kind(result) == Some(AggregateKind::Set)
            && is_empty(arguments.get(form.visited)?)
            && self.only_gathers(each.body, each, result, Slots::default());
        if !is_gathering {
            return None;
        }
        let start = self.expression(start);
        self.current_member = Some((members, each.counter));
        let body = self.block(each.body);
        self.current_member = None;
        Some(Gathering {
            function: *function,
            start,
            member: each.counter,
            result,
            body,
            as_written: Block::default(),
        })
    }

    /// Whether all that outlasts the statements is what they add to `result`, and that depends on
    /// the current member alone. `known` has the variables that they have assigned so far.
    fn only_gathers(
        &self,
        statements: &[Statement],
        each: ForEach<'_>,
        result: Slot,
        mut known: Slots,
    ) -> bool {
        statements.iter().all(|statement| {
            let is_known = |value: &Expression| reads_only(value, known, Some(each));
            let within = |body, known| with_stack(|| self.only_gathers(body, each, result, known));
            match (&statement.kind, assignment(statement)) {
                (_, Some((target, value))) if target == result => {
                    added_to(result, value).is_some_and(|terms| terms.into_iter().all(is_known))
                }
                (_, Some((target, value))) => {
                    let variable = &self.variables[target];
                    let has_no_bounds = variable.ty.as_ref().is_some_and(|ty| {
                        !is_aggregate(self.schema, ty)
                            || plain_kind(self.schema, Some(ty)).is_some()
                    });
                    let is_scratch = variable.kind == VariableKind::Local && target != each.members;
                    let holds = is_scratch && has_no_bounds && is_known(value);
                    known.add(Slots::of(target));
                    holds
                }
                (
                    StatementKind::If {
                        condition,
                        then,
                        otherwise,
                    },
                    _,
                ) => is_known(condition) && within(then, known) && within(otherwise, known),
                (StatementKind::Repeat(_), _) => ForEach::of(statement).is_some_and(|inner| {
                    let mut inside = known;
                    inside.add(Slots::of(inner.counter));
                    known.surely_has(inner.members) && within(inner.body, inside)
                }),
                _ => false,
            }
        })
    }
}
