//! Lowers each form of expression as it is written.

use express_parser::FunctionId;
use express_parser::body::{
    self, BinaryOperator, BuiltInFunction, Expression, ExpressionKind, Interval, Literal,
    UnaryOperator,
};

use super::pairing::Nesting;
use super::uses::Slots;
use super::{LEVELS_PER_CHECK, Lowering, literal_text};
use crate::Logical;
use crate::eval::code::{Node, Query};
use crate::eval::construct::{Constructor, Operand};
use crate::eval::datum::Tag;
use crate::eval::fields::Selector;
use crate::eval::type_names::as_in_long_form;
use crate::eval::with_stack;

impl Lowering<'_> {
    pub(in crate::eval) fn expression(&mut self, expression: &Expression) -> Node {
        self.deeper(|this| {
            this.shared(expression)
                .unwrap_or_else(|| this.unshared(expression))
        })
    }

    pub(super) fn deeper(&mut self, lower: impl FnOnce(&mut Self) -> Node) -> Node {
        self.depth += 1;
        let node = with_stack(|| lower(self));
        let checks_stack = self.depth.is_multiple_of(LEVELS_PER_CHECK);
        self.depth -= 1;
        if checks_stack {
            Node::Deep(Box::new(node))
        } else {
            node
        }
    }

    pub(super) fn unshared(&mut self, expression: &Expression) -> Node {
        let idiom = self.rewrites.then(|| self.idiom(expression)).flatten();
        idiom.unwrap_or_else(|| self.as_written(expression))
    }

    pub(super) fn boxed(&mut self, expression: &Expression) -> Box<Node> {
        Box::new(self.expression(expression))
    }

    pub(super) fn operands<const N: usize>(
        &mut self,
        operands: [&Expression; N],
    ) -> Box<[Node; N]> {
        Box::new(operands.map(|operand| self.expression(operand)))
    }

    fn as_written(&mut self, expression: &Expression) -> Node {
        use ExpressionKind as Kind;
        if let Some(text) =
            literal_text(expression).and_then(|text| as_in_long_form(self.schema, &text))
        {
            return Node::Text(text.into());
        }
        match &expression.kind {
            Kind::Literal(value) => literal(value),
            Kind::SelfValue => Node::Variable(self.self_slot()),
            Kind::Variable(id) => match &self.aliases[id.index()] {
                Some(alias) => alias.node(),
                None => {
                    self.looked_at.add(Slots::of(id.index()));
                    self.root(None, id.index()).node()
                }
            },
            Kind::OuterVariable(algorithm, id) => self.root(Some(*algorithm), id.index()).node(),
            Kind::Attribute(id) => {
                let selector = Selector::of(self.schema.attribute(*id));
                Node::Field(Box::new(Node::Variable(self.self_slot())), selector)
            }
            Kind::Constant(id) => Node::Constant(*id),
            Kind::EnumerationItem {
                ty,
                name,
                is_ambiguous,
            } => Node::Item(
                name.as_str().into(),
                if *is_ambiguous {
                    Tag::NONE
                } else {
                    Tag::of(*ty)
                },
            ),
            Kind::Population(entity) => Node::Population(*entity),
            Kind::Call(id, arguments) => self.function_call(*id, arguments),
            Kind::BuiltIn(function, arguments) => self.built_in(*function, arguments),
            Kind::Construct(..) | Kind::Binary(BinaryOperator::Combine, ..) => {
                self.constructor(expression)
            }
            Kind::Unary(UnaryOperator::Plus, operand) => self.expression(operand),
            Kind::Unary(UnaryOperator::Minus, operand) => Node::Negate(self.boxed(operand)),
            Kind::Unary(UnaryOperator::Not, operand) => Node::Not(self.boxed(operand)),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right),
            Kind::Field(base, name) => Node::Field(self.boxed(base), self.selector(base, name)),
            Kind::Group(base, entity) => Node::Group(self.boxed(base), *entity),
            Kind::Index(base, index, None) => Node::Index(self.operands([base, index])),
            Kind::Index(base, first, Some(last)) => Node::Slice(self.operands([base, first, last])),
            Kind::Aggregate(elements) if elements.is_empty() => Node::Empty,
            Kind::Aggregate(elements) => {
                let elements = elements.iter().map(|element| {
                    let repetition = element.repetition.as_ref();
                    (
                        self.expression(&element.value),
                        repetition.map(|count| self.expression(count)),
                    )
                });
                Node::Aggregate(elements.collect())
            }
            Kind::Interval(interval) => self.interval(interval),
            Kind::Query(query) => Node::Query(self.query(query)),
            _ => Node::Indeterminate,
        }
    }

    fn function_call(&mut self, id: FunctionId, arguments: &[Expression]) -> Node {
        let numbered = || arguments.iter().enumerate();
        let lowered = (numbered().map(|(at, value)| self.argument(id, at, value))).collect();
        let mut varying = numbered().filter(|(_, value)| !self.uses(value).slots.is_empty());
        match (varying.next(), varying.next()) {
            (Some((at, _)), None) if self.shares => Node::CallOn(id, at, lowered),
            _ => Node::Call(id, lowered),
        }
    }

    fn built_in(&mut self, function: BuiltInFunction, arguments: &[Expression]) -> Node {
        if function == BuiltInFunction::TypeOf {
            return Node::BuiltIn(function, Box::new([self.as_passed(&arguments[0])]));
        }
        if function == BuiltInFunction::Exists {
            let operand = self.tested(&arguments[0], |this| this.expression(&arguments[0]));
            return Node::BuiltIn(function, Box::new([operand]));
        }
        let node = Node::BuiltIn(function, self.expressions(arguments));
        match self.as_declared(function, &arguments[0]) {
            Some(declared) => Node::BuiltIn(BuiltInFunction::Nvl, Box::new([node, declared])),
            None => node,
        }
    }

    pub(super) fn selector(&self, base: &Expression, name: &str) -> Selector {
        self.attribute_of(base, name)
            .map_or_else(|| Selector::named(name), Selector::of)
    }

    fn binary(&mut self, operator: BinaryOperator, left: &Expression, right: &Expression) -> Node {
        use BinaryOperator as Operator;
        let is_partial = |operand: &Expression| {
            matches!(
                operand.kind,
                ExpressionKind::Group(..) | ExpressionKind::Construct(..)
            )
        };
        match operator {
            Operator::And => Node::And(self.cheaper_first(left, right)),
            Operator::Or => Node::Or(self.cheaper_first(left, right)),
            Operator::Xor => Node::Xor(self.operands([left, right])),
            Operator::Equal | Operator::NotEqual if is_partial(left) && is_partial(right) => {
                Node::Compare(operator, Box::new([self.part(left), self.part(right)]))
            }
            Operator::Power
            | Operator::Multiply
            | Operator::Divide
            | Operator::IntegerDivide
            | Operator::Modulo
            | Operator::Add
            | Operator::Subtract => {
                let pairing = self.pairing(operator, left, right);
                Node::Operate(operator, pairing, self.operands([left, right]))
            }
            _ => Node::Compare(operator, self.operands([left, right])),
        }
    }

    fn part(&mut self, expression: &Expression) -> Node {
        match &expression.kind {
            ExpressionKind::Group(base, entity) => Node::Part(self.boxed(base), *entity),
            _ => self.expression(expression),
        }
    }

    fn interval(&mut self, interval: &Interval) -> Node {
        let operators =
            [interval.includes_low, interval.includes_high].map(|includes| match includes {
                true => BinaryOperator::LessOrEqual,
                false => BinaryOperator::Less,
            });
        Node::Interval(
            operators,
            self.operands([&interval.low, &interval.item, &interval.high]),
        )
    }

    /// A whole chain of `||` makes one entity value, without the ones in between.
    fn constructor(&mut self, expression: &Expression) -> Node {
        let (mut operands, mut open) = (Vec::new(), vec![expression]);
        while let Some(next) = open.pop() {
            match &next.kind {
                ExpressionKind::Binary(BinaryOperator::Combine, left, right) => {
                    open.extend([&**right, left])
                }
                ExpressionKind::Construct(entity, arguments) => {
                    operands.push(Operand::Partial(*entity, self.expressions(arguments)));
                }
                _ => operands.push(Operand::Whole(self.part(next))),
            }
        }
        Node::Construct(Box::new(Constructor::new(self.schema, operands)))
    }

    pub(super) fn query(&mut self, query: &body::Query) -> Box<Query> {
        let variable = query.variable.index();
        self.entities[variable] = self.entity_of(&query.source);
        self.nestings[variable] = self.nesting(&query.source).and_then(Nesting::member);
        let source = self.expression(&query.source);
        let (comparison, candidates) = (self.comparison(query), self.candidates(query));
        let (condition, hoisted) = self.in_loop(Slots::of(variable), |this| {
            this.expression(&query.condition)
        });
        Box::new(Query {
            variable,
            source,
            comparison,
            candidates,
            condition,
            hoisted,
        })
    }
}

fn literal(literal: &Literal) -> Node {
    match literal {
        Literal::Integer(value) => Node::Integer(*value),
        Literal::Real(value) => Node::Real(*value),
        Literal::Logical(value) => Node::Logical(value.map_or(Logical::Unknown, Logical::from)),
        Literal::String(text) => Node::Text(text.clone()),
        Literal::Binary(bits) => Node::Binary(bits.clone()),
        _ => Node::Indeterminate,
    }
}
