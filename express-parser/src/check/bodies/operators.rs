//! Arithmetic, logical, string, aggregate and entity operators (ISO 10303-11, 12.1 to 12.6, 12.10).

use super::wording::keyword;
use super::{Checker, StaticType};
use crate::AggregateKind;
use crate::body::{BinaryOperator, Expression, UnaryOperator};
use crate::diagnostic::Code;

/// An expression with its type.
#[derive(Clone, Copy)]
pub(super) struct Operand<'e> {
    pub(super) value: &'e Expression,
    pub(super) ty: &'e StaticType,
}

impl<'e> Operand<'e> {
    pub(super) fn new(value: &'e Expression, ty: &'e StaticType) -> Self {
        Self { value, ty }
    }
}

pub(super) fn symbol(operator: BinaryOperator) -> &'static str {
    use BinaryOperator::*;
    match operator {
        Power => "**",
        Multiply => "*",
        Divide => "/",
        IntegerDivide => "DIV",
        Modulo => "MOD",
        And => "AND",
        Combine => "||",
        Add => "+",
        Subtract => "-",
        Or => "OR",
        Xor => "XOR",
        Equal => "=",
        NotEqual => "<>",
        Less => "<",
        LessOrEqual => "<=",
        Greater => ">",
        GreaterOrEqual => ">=",
        InstanceEqual => ":=:",
        InstanceNotEqual => ":<>:",
        In => "IN",
        Like => "LIKE",
    }
}

impl Checker<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, value: &Expression) -> StaticType {
        let ty = self.type_of(value);
        let operand = Operand::new(value, &ty);
        match operator {
            UnaryOperator::Not => self.logical("NOT", &[operand]),
            UnaryOperator::Plus if self.check_number("+", operand) => self.numeric(&[operand]),
            UnaryOperator::Minus if self.check_number("-", operand) => self.numeric(&[operand]),
            _ => StaticType::Any,
        }
    }

    pub(super) fn binary(
        &mut self,
        whole: &Expression,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> StaticType {
        let types = [self.type_of(left), self.type_of(right)];
        let (left, right) = (
            Operand::new(left, &types[0]),
            Operand::new(right, &types[1]),
        );
        self.operation(whole, operator, left, right)
    }

    pub(super) fn operation(
        &mut self,
        whole: &Expression,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) -> StaticType {
        use BinaryOperator::*;
        match operator {
            And | Or | Xor => {
                self.check_pair_is_open(whole.span, operator, left.value, right.value);
                self.logical(symbol(operator), &[left, right])
            }
            Power | Divide | IntegerDivide | Modulo => self.arithmetic(operator, left, right),
            Add | Subtract | Multiply => self.overloaded(whole, operator, left, right),
            Combine => self.combination(left, right),
            _ => {
                self.comparison(whole, operator, left, right);
                StaticType::Logical
            }
        }
    }

    fn logical(&mut self, symbol: &str, operands: &[Operand<'_>]) -> StaticType {
        let role = format!("an operand of {symbol}");
        let advice =
            format!("{symbol} binds tighter than a comparison, so put that in parentheses");
        let mut result = StaticType::Logical;
        for operand in operands {
            if !self.check_logical(operand.value, operand.ty, &role, Some(&advice)) {
                result = StaticType::Any;
            }
        }
        result
    }

    fn check_number(&mut self, symbol: &str, operand: Operand<'_>) -> bool {
        let is_number = self.can_be(operand.ty, StaticType::is_number);
        if !is_number {
            let help = self.conversion(operand.value, operand.ty, &StaticType::Number);
            self.warn(
                Code::BadOperand,
                operand.value.span,
                format!(
                    "`{symbol}` needs a number, but is given {}",
                    self.show(operand.ty)
                ),
                self.this_is(operand.ty),
                help.unwrap_or_else(|| "use a number here".into()),
            );
            self.mark_as_flaw();
        }
        is_number
    }

    /// The type of a sum, a difference or a product of numbers.
    pub(super) fn numeric(&self, operands: &[Operand<'_>]) -> StaticType {
        let is = |operand: &Operand<'_>, ty| self.sole(operand.ty) == ty;
        if operands.iter().all(|it| is(it, StaticType::Integer)) {
            StaticType::Integer
        } else if operands.iter().any(|it| is(it, StaticType::Real)) {
            StaticType::Real
        } else {
            StaticType::Number
        }
    }

    /// The operators that only take numbers.
    fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) -> StaticType {
        let symbol = symbol(operator);
        if !(self.check_number(symbol, left) & self.check_number(symbol, right)) {
            return StaticType::Any;
        }
        if operator != BinaryOperator::Power && self.known_number(right.value) == Some(0.0) {
            self.warn(
                Code::BadValue,
                right.value.span,
                "this divides by zero",
                "this is 0",
                "divide by another value",
            );
        }
        match operator {
            BinaryOperator::Power => self.numeric(&[left, right]),
            BinaryOperator::Divide => StaticType::Real,
            _ => StaticType::Integer,
        }
    }

    fn combination(&mut self, left: Operand<'_>, right: Operand<'_>) -> StaticType {
        let mut result = StaticType::either([left.ty.clone(), right.ty.clone()]);
        for Operand { value, ty } in [left, right] {
            if !self.can_be(ty, StaticType::is_entity) {
                self.warn(
                    Code::BadOperand,
                    value.span,
                    format!("`||` joins entity values, but is given {}", self.show(ty)),
                    self.this_is(ty),
                    "join strings and aggregates with `+`, and conditions with OR",
                );
                self.mark_as_flaw();
                result = StaticType::Any;
            }
        }
        result
    }

    /// `+`, `-` and `*`, whose meaning depends on their operands.
    fn overloaded(
        &mut self,
        whole: &Expression,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) -> StaticType {
        let both = |kind: fn(&StaticType) -> bool| {
            self.can_be(left.ty, kind) && self.can_be(right.ty, kind)
        };
        let is_sum = operator == BinaryOperator::Add;
        let meanings = [
            both(StaticType::is_number).then(|| self.numeric(&[left, right])),
            (is_sum && both(StaticType::is_string)).then_some(StaticType::STRING),
            (is_sum && both(StaticType::is_binary)).then_some(StaticType::BINARY),
            match operator {
                BinaryOperator::Add => self.union(left.ty, right.ty),
                BinaryOperator::Subtract => self.difference(left.ty, right.ty),
                _ => self.intersection(left.ty, right.ty),
            },
        ];
        if meanings.iter().all(Option::is_none) {
            self.report_operands(whole, operator, left, right);
            return StaticType::Any;
        }
        if !is_sum {
            self.check_names(left, right);
        }
        self.check_kinds(operator, left, right);
        StaticType::either(meanings.into_iter().flatten())
    }

    /// Instances of any entities can be gathered. What takes the result says which it may hold.
    fn union(&self, left: &StaticType, right: &StaticType) -> Option<StaticType> {
        let extended = |aggregate: &StaticType, added: &StaticType| {
            let (kind, member) = (self.kind(aggregate), self.members(aggregate)?);
            let as_one = (!self.must_be(added, StaticType::is_aggregate)
                || self.can_be(&member, StaticType::is_aggregate))
            .then(|| added.clone());
            let mut added: Vec<_> = self.members(added).into_iter().chain(as_one).collect();
            added.retain(|it| kind == AggregateKind::Aggregate || self.are_alike(&member, it));
            (!added.is_empty()).then(|| {
                let member = StaticType::either([member].into_iter().chain(added));
                StaticType::aggregate(kind, member)
            })
        };
        extended(left, right).or_else(|| extended(right, left))
    }

    fn difference(&self, left: &StaticType, right: &StaticType) -> Option<StaticType> {
        let member = self.members(left)?;
        (self.overlap(&member, right) || self.overlap(left, right))
            .then(|| StaticType::aggregate(self.kind(left), member))
    }

    fn intersection(&self, left: &StaticType, right: &StaticType) -> Option<StaticType> {
        let (ours, theirs) = (self.members(left)?, self.members(right)?);
        self.overlap(&ours, &theirs).then(|| {
            let member = if ours == StaticType::Any {
                theirs
            } else {
                ours
            };
            StaticType::aggregate(AggregateKind::Aggregate, member)
        })
    }

    /// An ARRAY has a fixed size, and only `+` is defined for a LIST (12.6.2 to 12.6.4).
    fn check_kinds(&mut self, operator: BinaryOperator, left: Operand<'_>, right: Operand<'_>) {
        let checked = match operator {
            BinaryOperator::Multiply => &[left, right][..],
            _ => &[left][..],
        };
        for operand in checked {
            let kind = self.kind(operand.ty);
            let is_undefined = match (operator, kind) {
                (BinaryOperator::Add, AggregateKind::Array) => {
                    !self.can_be(right.ty, StaticType::is_aggregate)
                        || self.kind(right.ty) == AggregateKind::Array
                }
                (BinaryOperator::Add, _) => false,
                _ => matches!(kind, AggregateKind::Array | AggregateKind::List),
            };
            if is_undefined {
                self.warn(
                    Code::BadOperand,
                    operand.value.span,
                    format!(
                        "`{}` is not defined for {}",
                        symbol(operator),
                        keyword(kind)
                    ),
                    self.this_is(operand.ty),
                    "copy its members into a SET or a BAG first",
                );
            }
        }
    }

    fn report_operands(
        &mut self,
        whole: &Expression,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) {
        let is_simple = |ty| self.must_be(ty, |it| it.is_number() || it.is_string());
        let convert = |from: Operand<'_>, to| {
            is_simple(to).then(|| self.conversion(from.value, from.ty, to))?
        };
        let usual = match operator {
            BinaryOperator::Add => {
                "`+` takes two numbers, two strings, two binaries, or an aggregate and what it can hold"
            }
            BinaryOperator::Subtract => {
                "`-` takes two numbers, or an aggregate and what it can hold"
            }
            _ => "`*` takes two numbers, or two aggregates that can have a member in common",
        };
        let is_joined = operator == BinaryOperator::Add;
        let help = match is_joined || !self.can_be(left.ty, StaticType::is_string) {
            true => convert(right, left.ty).or_else(|| convert(left, right.ty)),
            false => None,
        };
        let types = format!("{} and {}", self.show(left.ty), self.show(right.ty));
        self.warn(
            Code::BadOperand,
            whole.span,
            format!("`{}` cannot combine {types}", symbol(operator)),
            format!("the operands are {types}"),
            help.unwrap_or_else(|| usual.into()),
        );
        self.mark_as_flaw();
    }
}
