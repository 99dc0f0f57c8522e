//! Lowers statements.

use express_parser::ProcedureId;
use express_parser::body::{
    self, BinaryOperator, BuiltInProcedure, CaseAction, Expression, ExpressionKind, Statement,
    StatementKind, VariableKind,
};

use super::uses::{Slots, is_variable, root_of};
use super::{LEVELS_PER_CHECK, Lowering};
use crate::eval::code::{Argument, Assignable, Block, Node, Qualifier, Repeat, Root, Slot, Step};
use crate::eval::construct::{Constructor, Operand};
use crate::eval::fields::Selector;
use crate::eval::with_stack;

/// The place that an ALIAS stands for. Its indices were put in slots on entry.
#[derive(Clone)]
pub(super) struct Alias {
    root: Root,
    path: Vec<FixedQualifier>,
}

#[derive(Clone, Copy)]
enum FixedQualifier {
    Field(Selector),
    Index(Slot),
    Slice(Slot, Slot),
}

impl Alias {
    pub(super) fn node(&self) -> Node {
        self.path.iter().fold(self.root.node(), |base, qualifier| {
            Node::Deep(Box::new(match *qualifier {
                FixedQualifier::Field(selector) => Node::Field(Box::new(base), selector),
                FixedQualifier::Index(slot) => Node::Index(Box::new([base, Node::Variable(slot)])),
                FixedQualifier::Slice(first, last) => Node::Slice(Box::new([
                    base,
                    Node::Variable(first),
                    Node::Variable(last),
                ])),
            }))
        })
    }

    fn place(&self) -> Assignable {
        let path = self.path.iter().map(|qualifier| match *qualifier {
            FixedQualifier::Field(selector) => Qualifier::Field(selector),
            FixedQualifier::Index(slot) => Qualifier::Index(Node::Variable(slot)),
            FixedQualifier::Slice(first, last) => {
                Qualifier::Slice(Node::Variable(first), Node::Variable(last))
            }
        });
        Assignable {
            root: self.root,
            path: path.collect(),
        }
    }
}

fn is_in_variable(expression: &Expression) -> bool {
    matches!(
        root_of(expression).kind,
        ExpressionKind::Variable(_) | ExpressionKind::OuterVariable(..)
    )
}

fn whole(root: Root) -> Assignable {
    Assignable {
        root,
        path: Vec::new(),
    }
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, statements: &[Statement]) -> Block {
        self.depth += 1;
        let mut steps = Vec::with_capacity(statements.len());
        with_stack(|| {
            statements
                .iter()
                .for_each(|statement| self.statement(statement, &mut steps))
        });
        let checks_stack = self.depth.is_multiple_of(LEVELS_PER_CHECK);
        self.depth -= 1;
        if checks_stack {
            Box::new([Step::Deep(steps.into())])
        } else {
            steps.into()
        }
    }

    fn statement(&mut self, statement: &Statement, steps: &mut Vec<Step>) {
        use StatementKind as Kind;
        let step = match &statement.kind {
            Kind::Alias {
                variable,
                target,
                body,
            } => {
                self.alias(variable.index(), target, steps);
                return steps.extend(self.block(body));
            }
            Kind::Compound(body) => return steps.extend(self.block(body)),
            Kind::Assign { target, value } => self.assignment(target, value),
            Kind::Case {
                selector,
                actions,
                otherwise,
            } => self.case(selector, actions, otherwise.as_deref()),
            Kind::If {
                condition,
                then,
                otherwise,
            } => Step::If(
                self.expression(condition),
                self.block(then),
                self.block(otherwise),
            ),
            Kind::Call(id, arguments) => self.call(*id, arguments, steps),
            Kind::BuiltIn(procedure, arguments) => {
                let place = self.place(&arguments[0]);
                let list = self.taken(&arguments[0], &arguments[1..]);
                let mut argument = |index| self.expression(&arguments[index]);
                match procedure {
                    BuiltInProcedure::Insert => {
                        Step::Insert(place, Box::new([list, argument(1), argument(2)]))
                    }
                    BuiltInProcedure::Remove => Step::Remove(place, Box::new([list, argument(1)])),
                }
            }
            Kind::Repeat(repeat) => Step::Repeat(Box::new(self.repeat(repeat))),
            Kind::Return(value) => Step::Return(
                value
                    .as_ref()
                    .map_or(Node::Indeterminate, |value| self.expression(value)),
            ),
            Kind::Escape => Step::Escape,
            Kind::Skip => Step::Skip,
            _ => return,
        };
        steps.push(step);
    }

    fn alias(&mut self, variable: Slot, target: &Expression, steps: &mut Vec<Step>) {
        self.entities[variable] = self.entity_of(target);
        self.nestings[variable] = self.nesting(target);
        if !is_in_variable(target) {
            return steps.push(Step::Set(variable, self.expression(target)));
        }
        let Assignable { root, path } = self.place(target);
        let mut fix = |index| {
            let slot = self.new_slot();
            steps.push(Step::Set(slot, index));
            slot
        };
        let path = path.into_iter().map(|qualifier| match qualifier {
            Qualifier::Field(selector) => FixedQualifier::Field(selector),
            Qualifier::Index(index) => FixedQualifier::Index(fix(index)),
            Qualifier::Slice(first, last) => FixedQualifier::Slice(fix(first), fix(last)),
        });
        let path = path.collect();
        self.aliases[variable] = Some(Alias { root, path });
    }

    fn place(&mut self, target: &Expression) -> Assignable {
        let (base, qualifier) = match &target.kind {
            ExpressionKind::Variable(id) => {
                self.looked_at.add(Slots::of(id.index()));
                let alias = self.aliases[id.index()].as_ref();
                return alias.map_or(whole(self.root(None, id.index())), Alias::place);
            }
            ExpressionKind::OuterVariable(owner, id) => {
                return whole(self.root(Some(*owner), id.index()));
            }
            ExpressionKind::Group(base, _) => (base, None),
            ExpressionKind::Field(base, name) => {
                (base, Some(Qualifier::Field(self.selector(base, name))))
            }
            ExpressionKind::Index(base, index, None) => {
                (base, Some(Qualifier::Index(self.expression(index))))
            }
            ExpressionKind::Index(base, first, Some(last)) => (
                base,
                Some(Qualifier::Slice(
                    self.expression(first),
                    self.expression(last),
                )),
            ),
            // A value that is passed where a variable belongs takes the change nowhere.
            _ => return whole(Root::local(self.new_slot())),
        };
        let mut place = with_stack(|| self.place(base));
        place.path.extend(qualifier);
        place
    }

    fn assignment(&mut self, target: &Expression, value: &Expression) -> Step {
        if let ExpressionKind::Variable(id) = target.kind
            && self.aliases[id.index()].is_none()
            && let Some(visited_set) = self.longer_visited_set(id.index(), value)
        {
            return Step::Set(id.index(), visited_set);
        }
        let place = self.place(target);
        if let ExpressionKind::Group(whole, _) = &target.kind {
            let operands =
                [&**whole, value].map(|operand| Operand::Whole(self.expression(operand)));
            return Step::Overwrite(
                place,
                Node::Construct(Box::new(Constructor::new(self.schema, operands.into()))),
            );
        }
        if place.root.owner.is_some() || !place.path.is_empty() {
            return Step::Assign(place, self.expression(value));
        }
        let slot = place.root.slot;
        let node = match self.extends(slot, value) {
            true => self.extension(slot, value),
            false => self.expression(value),
        };
        match place.root.is_reference {
            true => Step::Assign(place, node),
            false => Step::Set(slot, node),
        }
    }

    fn is_unused_in(&self, slot: Slot, expression: &Expression) -> bool {
        let uses = self.uses(expression);
        self.shares && !uses.is_opaque && !uses.slots.meets(Slots::of(slot))
    }

    /// Whether `value` is `x + a - b`, where nothing else reads `x`.
    pub(super) fn extends(&self, slot: Slot, mut value: &Expression) -> bool {
        while let ExpressionKind::Binary(
            BinaryOperator::Add | BinaryOperator::Subtract,
            left,
            right,
        ) = &value.kind
        {
            if !self.is_unused_in(slot, right) {
                return false;
            }
            value = left;
        }
        self.shares && is_variable(value, slot)
    }

    fn take(&self, slot: Slot) -> Node {
        match self.root(None, slot).is_reference {
            true => Node::TakeReferred(slot),
            false => Node::Take(slot),
        }
    }

    fn extension(&mut self, slot: Slot, value: &Expression) -> Node {
        let ExpressionKind::Binary(operator, left, right) = &value.kind else {
            return self.take(slot);
        };
        self.deeper(|this| {
            Node::Extend(
                *operator,
                this.pairing(*operator, left, right),
                Box::new([this.extension(slot, left), this.expression(right)]),
            )
        })
    }

    /// The value of a variable that is about to be assigned, moved out if `others` do not read it.
    fn taken(&mut self, target: &Expression, others: &[Expression]) -> Node {
        match target.kind {
            ExpressionKind::Variable(id)
                if self.aliases[id.index()].is_none()
                    && others
                        .iter()
                        .all(|other| self.is_unused_in(id.index(), other))
                    && self.shares =>
            {
                self.take(id.index())
            }
            _ => self.expression(target),
        }
    }

    fn case(
        &mut self,
        selector: &Expression,
        actions: &[CaseAction],
        otherwise: Option<&Statement>,
    ) -> Step {
        let selector = self.expression(selector);
        let actions = actions.iter().map(|action| {
            (
                self.expressions(&action.labels),
                self.block(std::slice::from_ref(&action.statement)),
            )
        });
        Step::Case(
            selector,
            actions.collect(),
            self.block(otherwise.map_or(&[], std::slice::from_ref)),
        )
    }

    fn call(&mut self, id: ProcedureId, arguments: &[Expression], steps: &mut Vec<Step>) -> Step {
        // A procedure that does not resolve reports that when it is called.
        let parameters = self
            .schema
            .algorithm(id)
            .map_or(&[][..], |callee| &callee.variables);
        let lowered = arguments.iter().enumerate().map(|(index, argument)| {
            let kind = parameters.get(index).map(|parameter| parameter.kind);
            if kind != Some(VariableKind::VarParameter) {
                return Argument::Value(self.argument(id, index, argument));
            }
            if is_in_variable(argument) {
                return Argument::Reference(self.place(argument));
            }
            let slot = self.new_slot();
            steps.push(Step::Set(slot, self.expression(argument)));
            Argument::Reference(whole(Root::local(slot)))
        });
        Step::Call(id, lowered.collect())
    }

    fn repeat(&mut self, repeat: &body::Repeat) -> Repeat {
        let counter = repeat.increment.as_ref().map(|increment| {
            let (from, to) = (
                self.expression(&increment.from),
                self.expression(&increment.to),
            );
            let step = increment
                .step
                .as_ref()
                .map_or(Node::Integer(1), |step| self.expression(step));
            (increment.variable.index(), [from, to, step])
        });
        let ((while_condition, until_condition, body), hoisted) =
            self.in_loop(self.changed_by(repeat), |this| {
                let mut condition = |condition: &Option<Expression>| {
                    condition
                        .as_ref()
                        .map(|condition| this.expression(condition))
                };
                (
                    condition(&repeat.while_condition),
                    condition(&repeat.until_condition),
                    this.block(&repeat.body),
                )
            });
        Repeat {
            counter,
            while_condition,
            until_condition,
            body,
            hoisted,
        }
    }
}
