//! Where a variable has more to tell than its value: a VAR parameter stands for another variable,
//! a parameter has the type of its argument, and a local aggregate has bounds before it has a value.

use express_parser::body::{
    BinaryOperator, BuiltInFunction, Expression, ExpressionKind, VariableKind,
};
use express_parser::{AggregateKind, AlgorithmId, Type, Underlying};

use super::Lowering;
use super::uses::{Slots, is_variable, variable_of};
use crate::eval::code::{Coercion, Node, Pairing, Root, Slot};

/// A parameter that is converted to its declared type on entry, and never assigned to.
pub(super) struct Converted {
    pub(super) parameter: Slot,
    pub(super) is_simple: bool,
    /// Where the argument is kept, if anything needs it.
    pub(super) argument: Option<Slot>,
}

/// One level of a local aggregate.
pub(super) struct Level {
    is_array: bool,
    /// Literals, or the slots that got their values on entry.
    bounds: Option<[Node; 2]>,
}

impl Level {
    pub(super) fn all_of(mut coercion: &Coercion) -> Vec<Self> {
        let mut levels = Vec::new();
        while let Coercion::Aggregate(aggregate) = coercion {
            levels.push(Self {
                is_array: aggregate.kind == AggregateKind::Array,
                bounds: aggregate.bounds.as_ref().map(copy_of),
            });
            coercion = &aggregate.member;
        }
        levels
    }
}

fn copy_of(bounds: &[Node; 2]) -> [Node; 2] {
    bounds.each_ref().map(|bound| match *bound {
        Node::Integer(value) => Node::Integer(value),
        Node::Variable(slot) => Node::Variable(slot),
        _ => Node::Indeterminate,
    })
}

impl Root {
    pub(super) fn local(slot: Slot) -> Self {
        Self {
            owner: None,
            slot,
            is_reference: false,
        }
    }

    pub(super) fn node(self) -> Node {
        match self.owner {
            _ if self.is_reference => Node::Referred(Box::new(self)),
            Some(owner) => Node::Outer(owner, self.slot),
            None => Node::Variable(self.slot),
        }
    }
}

impl Lowering<'_> {
    /// A variable of this algorithm, or of one around it.
    pub(super) fn root(&self, owner: Option<AlgorithmId>, slot: Slot) -> Root {
        let variables = match owner {
            Some(owner) => (self.schema.algorithm(owner)).map_or(&[][..], |owner| &owner.variables),
            None => self.variables,
        };
        let kind = variables.get(slot).map(|variable| variable.kind);
        Root {
            owner,
            slot,
            is_reference: kind == Some(VariableKind::VarParameter),
        }
    }

    /// The operand of TYPEOF, for which a parameter is its argument (ISO 10303-11, 15.25).
    pub(super) fn as_passed(&mut self, expression: &Expression) -> Node {
        self.tested(expression, |this| this.passed(expression, |_| true))
    }

    /// Lowers the operand of TYPEOF or EXISTS. A variable there does not count as looked at.
    pub(super) fn tested(
        &mut self,
        operand: &Expression,
        lower: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let (looked_at, node) = (self.looked_at, lower(self));
        if let Some(slot) = variable_of(operand) {
            self.looked_at = looked_at;
            self.tested.add(Slots::of(slot));
        }
        node
    }

    /// An argument of a call. A simple parameter is passed on as it came, except to a select,
    /// which has to know the value's defined type.
    pub(super) fn argument(
        &mut self,
        callee: impl Into<AlgorithmId>,
        index: usize,
        value: &Expression,
    ) -> Node {
        let (schema, callee) = (self.schema, callee.into());
        let takes_select = || {
            let parameter = schema.algorithm(callee).ok()?.variables.get(index)?;
            let Type::Defined(id) = parameter.ty.as_ref()? else {
                return None;
            };
            matches!(schema.base_type(*id).underlying(), Underlying::Select(_)).then_some(())
        };
        self.passed(value, |parameter| {
            parameter.is_simple && takes_select().is_none()
        })
    }

    fn passed(&mut self, expression: &Expression, suits: impl Fn(&Converted) -> bool) -> Node {
        let node = self.expression(expression);
        let is_read = |converted: &Converted| is_variable(expression, converted.parameter);
        let mut all = self.converted.iter();
        let Some(at) = all.position(|converted| is_read(converted) && suits(converted)) else {
            return node;
        };
        let slot = (self.converted[at].argument).unwrap_or_else(|| self.new_slot());
        self.converted[at].argument = Some(slot);
        Node::Variable(slot)
    }

    /// What a built-in function gives for a local aggregate, or a member of one, that has no value.
    pub(super) fn as_declared(&self, function: BuiltInFunction, of: &Expression) -> Option<Node> {
        use BuiltInFunction::{HiBound, HiIndex, LoBound, LoIndex, SizeOf};
        let (mut variable, mut depth) = (of, 0);
        while let ExpressionKind::Index(base, _, None) = &variable.kind {
            (variable, depth) = (base, depth + 1);
        }
        let ExpressionKind::Variable(id) = variable.kind else {
            return None;
        };
        let level = self.levels.get(id.index())?.get(depth)?;
        let [lower, upper] = copy_of(level.bounds.as_ref()?);
        let operate =
            |operator, operands| Node::Operate(operator, Pairing::Unknown, Box::new(operands));
        match (function, level.is_array) {
            (LoBound, _) | (LoIndex, true) => Some(lower),
            (HiBound, _) | (HiIndex, true) => Some(upper),
            (SizeOf, true) => {
                let distance = operate(BinaryOperator::Subtract, [upper, lower]);
                Some(operate(BinaryOperator::Add, [distance, Node::Integer(1)]))
            }
            _ => None,
        }
    }
}
