//! Prints statements.

use super::layout::Indent;
use super::parentheses::Position;
use super::tokens::Printer;
use crate::body::BuiltInProcedure;
use crate::syntax::body_tree::{Expression, RepeatControl, Statement, StatementKind};
use crate::syntax::token::Kind;
use crate::{Span, syntax};

impl Printer<'_> {
    /// Parses and prints the statements that fill a span, each on a new line.
    pub(super) fn statements_at(&mut self, span: Span) {
        let parsed = self.parsed(syntax::statements_at(self.source, span));
        self.statements(&parsed.unwrap_or_default());
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.line();
            self.statement(statement);
        }
    }

    fn body(&mut self, statements: &[Statement]) {
        self.block(|printer| printer.statements(statements));
    }

    fn statement(&mut self, statement: &Statement) {
        match &*statement.kind {
            StatementKind::Null | StatementKind::Escape | StatementKind::Skip => {}
            StatementKind::Return(None) => {}
            StatementKind::Return(Some(value)) => self.part(value, Position::Enclosed),
            StatementKind::Assign(target, value) => {
                self.part(target, Position::Base);
                self.part(value, Position::Free);
            }
            StatementKind::Call(name, arguments) => self.procedure_call(*name, arguments),
            StatementKind::Alias(name, target, body) => {
                self.name(*name);
                self.part(target, Position::Base);
                self.token();
                self.body(body);
            }
            StatementKind::Compound(body) => {
                self.token();
                self.body(body);
            }
            StatementKind::If(condition, then, otherwise) => {
                self.token();
                self.fill(Indent::Aligned, |printer| {
                    printer.expression(condition, Position::Free)
                });
                self.token();
                self.body(then);
                if self.accept(Kind::Else) {
                    self.body(otherwise);
                }
            }
            StatementKind::Case(selector, actions, otherwise) => {
                self.part(selector, Position::Free);
                self.token();
                self.block(|printer| printer.actions(actions, otherwise.as_ref()));
            }
            StatementKind::Repeat(control, body) => {
                self.fill(Indent::Nested, |printer| printer.repeat_control(control));
                self.body(body);
            }
        }
        self.until(statement.span.end);
    }

    /// The tokens up to an expression and the expression, with any further lines indented.
    fn part(&mut self, expression: &Expression, position: Position) {
        self.fill(Indent::Nested, |printer| {
            printer.expression(expression, position)
        });
    }

    fn procedure_call(&mut self, name: Span, arguments: &[Expression]) {
        match BuiltInProcedure::named(self.text(name.range())) {
            Some(_) => self.upper_case(),
            None => self.name(name),
        }
        if self.next.kind == Kind::OpenParen {
            self.arguments(arguments);
        }
    }

    fn actions(&mut self, actions: &[(Vec<Expression>, Statement)], otherwise: Option<&Statement>) {
        let labelled = actions.iter().map(|(labels, action)| (&labels[..], action));
        for (labels, action) in labelled.chain(otherwise.map(|action| (&[][..], action))) {
            self.line();
            self.fill(Indent::Hanging, |printer| {
                for label in labels {
                    printer.expression(label, Position::Free);
                    printer.comma();
                }
                printer.until(action.span.start);
            });
            self.statement(action);
        }
    }

    fn repeat_control(&mut self, control: &RepeatControl) {
        self.token();
        if let Some((variable, from, to, step)) = &control.increment {
            self.name(*variable);
            for bound in [from, to].into_iter().chain(step) {
                self.expression(bound, Position::Simple);
            }
        }
        for condition in control
            .while_condition
            .iter()
            .chain(&control.until_condition)
        {
            if control.increment.is_some() {
                self.may_break();
            }
            self.expression(condition, Position::Free);
        }
        self.token();
    }
}
