//! Finds the declarations, items and strings that expressions and statements name.

use super::draft::{Drafter, Piece};
use super::types::listing_enumeration;
use crate::body::{BinaryOperator, Expression, ExpressionKind, Statement, StatementKind, Variable};
use crate::syntax::token::Kind;
use crate::syntax::tree;
use crate::{AlgorithmId, Bound, Error, FormulaId, Item, Span, Text, Type, TypeId};

impl Drafter<'_> {
    pub(super) fn formula(&mut self, id: FormulaId) -> Result<(), Error> {
        let formula = self.schema.formula(id)?;
        self.frame(&formula.variables);
        self.expression(&formula.expression);
        Ok(())
    }

    pub(super) fn bounds(&mut self, ty: &Type) -> Result<(), Error> {
        for bound in ty.bounds() {
            match bound {
                Bound::Formula(id) => self.formula(*id)?,
                Bound::Local(expression) => self.expression(expression),
                Bound::Constant(_) | Bound::Indeterminate => {}
            }
        }
        Ok(())
    }

    pub(super) fn algorithm(
        &mut self,
        id: AlgorithmId,
        syntax: &tree::Algorithm,
    ) -> Result<(), Error> {
        let algorithm = self.schema.algorithm(id)?;
        let outer = std::mem::replace(&mut self.scope, self.schema.0.set.algorithms[&id].scope);
        syntax
            .populations
            .iter()
            .for_each(|&name| self.look_up_entity(name));
        let groups = syntax.parameters.iter().chain(&syntax.locals);
        for ty in groups.map(|group| &group.ty).chain(&syntax.result) {
            self.variable_type(ty);
        }
        for nested in &syntax.declarations {
            self.declaration(nested)?;
        }
        self.frame(&algorithm.variables);
        let types = algorithm
            .variables
            .iter()
            .filter_map(|variable| variable.ty.as_ref());
        for ty in types.chain(&algorithm.result) {
            self.bounds(ty)?;
        }
        self.expressions(
            algorithm
                .variables
                .iter()
                .flat_map(|variable| &variable.initial),
        );
        self.statements(&algorithm.statements);
        self.expressions(&algorithm.conditions);
        self.scope = outer;
        Ok(())
    }

    fn frame(&mut self, variables: &[Variable]) {
        let names = variables
            .iter()
            .map(|variable| variable.name.to_ascii_lowercase());
        self.draft.value_names.extend(names);
    }

    fn statements<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Null | StatementKind::Escape | StatementKind::Skip => {}
            StatementKind::Alias { target, body, .. } => {
                self.expression(target);
                self.statements(body);
            }
            StatementKind::Assign { target, value } => {
                self.check_target(target);
                self.expressions([target, value]);
            }
            StatementKind::Case {
                selector,
                actions,
                otherwise,
            } => {
                self.expression(selector);
                self.expressions(actions.iter().flat_map(|action| &action.labels));
                self.statements(
                    actions
                        .iter()
                        .map(|action| &action.statement)
                        .chain(otherwise.as_deref()),
                );
            }
            StatementKind::Compound(body) => self.statements(body),
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                self.expression(condition);
                self.statements(then.iter().chain(otherwise));
            }
            StatementKind::Call(id, arguments) => {
                self.mention(self.first_word(statement.span.start), (*id).into());
                self.expressions(arguments);
            }
            StatementKind::BuiltIn(_, arguments) => self.expressions(arguments),
            StatementKind::Repeat(repeat) => {
                if let Some(increment) = &repeat.increment {
                    self.expressions(
                        [&increment.from, &increment.to]
                            .into_iter()
                            .chain(&increment.step),
                    );
                }
                self.expressions(repeat.while_condition.iter().chain(&repeat.until_condition));
                self.statements(&repeat.body);
            }
            StatementKind::Return(value) => self.expressions(value),
        }
    }

    /// The new name of a RENAMED attribute is derived in the long form, and cannot be assigned.
    fn check_target(&mut self, mut target: &Expression) {
        while let ExpressionKind::Index(base, ..) = &target.kind {
            target = base;
        }
        if let ExpressionKind::Field(_, name) = &target.kind
            && self.outline.renamings.becomes_derived(name)
        {
            let message = format!(
                "`{name}` is assigned here, but where it is RENAMED the long form derives it; assign the attribute's first name"
            );
            self.warn(name.span, message);
        }
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        if self.string(expression, false) {
            return;
        }
        match &expression.kind {
            Literal(_) | SelfValue | Variable(_) | OuterVariable(..) | Attribute(_) => {}
            Constant(id) => self.value(expression.span, (*id).into()),
            Population(id) => self.value(expression.span, (*id).into()),
            EnumerationItem {
                ty,
                name,
                is_ambiguous,
            } => self.item(expression.span, *ty, name, *is_ambiguous),
            Call(id, arguments) if arguments.is_empty() => {
                self.value(expression.span, (*id).into())
            }
            Call(id, arguments) => self.call(expression.span, (*id).into(), arguments),
            Construct(id, arguments) => self.call(expression.span, (*id).into(), arguments),
            BuiltIn(_, arguments) => self.expressions(arguments),
            Unary(_, operand) | Field(operand, _) => self.expression(operand),
            Binary(operator, left, right) => {
                if *operator != BinaryOperator::Add || !self.string(left, true) {
                    self.expression(left);
                }
                self.expression(right);
            }
            Group(base, id) => {
                self.expression(base);
                self.mention(self.first_word(base.span.end), (*id).into());
            }
            Index(base, first, last) => {
                self.expressions([&**base, first].into_iter().chain(last.as_deref()))
            }
            Aggregate(elements) => {
                self.expressions(elements.iter().map(|element| &element.value));
                self.expressions(elements.iter().flat_map(|element| &element.repetition));
            }
            Interval(interval) => self.expressions([&interval.low, &interval.item, &interval.high]),
            Query(query) => self.expressions([&query.source, &query.condition]),
        }
    }

    fn first_word(&self, offset: u32) -> Span {
        let word = self.find_token(offset, Kind::is_word);
        self.span(word.start, word.end)
    }

    fn value(&mut self, expression: Span, item: Item) {
        let name = self.first_word(expression.start);
        self.draft.values.push((name, item));
        self.mention(name, item);
    }

    fn call(&mut self, expression: Span, item: Item, arguments: &[Expression]) {
        self.mention(self.first_word(expression.start), item);
        self.expressions(arguments);
    }

    fn item(&mut self, expression: Span, ty: TypeId, name: &Text, is_ambiguous: bool) {
        let (first, listing) = (
            self.first_word(expression.start),
            listing_enumeration(self.schema, ty),
        );
        let items = self.schema.defined_type(listing).items();
        if !items.iter().any(|item| item.eq_ignore_ascii_case(name)) {
            let message = format!(
                "`{name}` is an item of an extension that was pruned, and is written as `?`"
            );
            self.warn(name.span, message);
            self.replace(expression, ["(?)".into()]);
        } else if first != name.span {
            // The resolver also takes a value for the type, which may end in a parenthesis.
            let is_after_type =
                self.token_at(self.token_at(first.end).end).start == name.span.start;
            let span = if is_after_type {
                first.to(name.span)
            } else {
                expression
            };
            self.replace(
                span,
                [Piece::Name(listing.into()), format!(".{name}").into()],
            );
        } else if !is_ambiguous {
            self.draft.bare_items.push((first, listing));
        }
    }
}
