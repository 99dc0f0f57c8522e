//! Resolves statements.

use super::BodyResolver;
use crate::body::{
    BuiltInProcedure, CaseAction, Expression, ExpressionKind, Increment, Literal, Repeat,
    Statement, StatementKind, VariableKind,
};
use crate::diagnostic::Code;
use crate::syntax::{self, body_tree as tree};
use crate::{AlgorithmId, Item, Span};

impl BodyResolver<'_> {
    pub(super) fn statements_at(&mut self, span: Span) -> Vec<Statement> {
        let parsed = syntax::statements_at(self.source, span)
            .map_err(|error| self.report.diagnostics.push(error));
        self.block(&parsed.unwrap_or_default())
    }

    fn block(&mut self, syntax: &[tree::Statement]) -> Vec<Statement> {
        syntax
            .iter()
            .map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, syntax: &tree::Statement) -> Statement {
        use tree::StatementKind as Syntax;
        let kind = match &*syntax.kind {
            Syntax::Null => StatementKind::Null,
            Syntax::Alias(name, target, body) => self.alias(*name, target, body),
            Syntax::Assign(target, value) => self.assignment(target, value),
            Syntax::Case(selector, actions, otherwise) => {
                self.case(selector, actions, otherwise.as_ref())
            }
            Syntax::Compound(body) => StatementKind::Compound(self.block(body)),
            Syntax::Escape => self.jump(StatementKind::Escape, syntax.span),
            Syntax::Skip => self.jump(StatementKind::Skip, syntax.span),
            Syntax::If(condition, then, otherwise) => StatementKind::If {
                condition: self.expression(condition),
                then: self.block(then),
                otherwise: self.block(otherwise),
            },
            Syntax::Call(name, arguments) => self.procedure_call(*name, arguments),
            Syntax::Repeat(control, body) => self.repeat(control, body),
            Syntax::Return(value) => self.return_statement(value, syntax.span),
        };
        Statement {
            kind,
            span: syntax.span,
        }
    }

    fn alias(
        &mut self,
        name: Span,
        target: &tree::Expression,
        body: &[tree::Statement],
    ) -> StatementKind {
        let target = self.expression(target);
        self.with_variable(name, VariableKind::Alias, |resolver, variable| {
            StatementKind::Alias {
                variable,
                target,
                body: resolver.block(body),
            }
        })
    }

    fn assignment(&mut self, target: &tree::Expression, value: &tree::Expression) -> StatementKind {
        let target = self.expression(target);
        self.check_assignable(&target);
        StatementKind::Assign {
            target,
            value: self.expression(value),
        }
    }

    fn check_assignable(&mut self, target: &Expression) {
        let mut root = target;
        while let ExpressionKind::Field(base, _)
        | ExpressionKind::Group(base, _)
        | ExpressionKind::Index(base, ..) = &root.kind
        {
            root = base;
        }
        match root.kind {
            ExpressionKind::Variable(id)
                if self.variables[id.index()].kind == VariableKind::Counter =>
            {
                self.warn(
                    Code::BadStatement,
                    root.span,
                    "the variable of a REPEAT should not be changed",
                );
            }
            ExpressionKind::Variable(_) | ExpressionKind::OuterVariable(..) => {}
            // This stands for a name that has been reported.
            ExpressionKind::Literal(Literal::Indeterminate)
                if !self.str(root.span).contains('?') => {}
            _ => self.error(
                Code::BadStatement,
                root.span,
                "only a variable or a parameter can be changed",
            ),
        }
    }

    fn case(
        &mut self,
        selector: &tree::Expression,
        actions: &[(Vec<tree::Expression>, tree::Statement)],
        otherwise: Option<&tree::Statement>,
    ) -> StatementKind {
        let selector = self.expression(selector);
        let action = |(labels, statement): &(Vec<_>, _)| CaseAction {
            labels: self.expressions(labels),
            statement: self.statement(statement),
        };
        let actions = actions.iter().map(action).collect();
        StatementKind::Case {
            selector,
            actions,
            otherwise: otherwise.map(|statement| Box::new(self.statement(statement))),
        }
    }

    fn jump(&mut self, kind: StatementKind, span: Span) -> StatementKind {
        if self.open_loops == 0 {
            self.error(
                Code::BadStatement,
                span,
                "ESCAPE and SKIP are only allowed inside a REPEAT",
            );
        }
        kind
    }

    fn procedure_call(&mut self, name: Span, arguments: &[tree::Expression]) -> StatementKind {
        let arguments = self.expressions(arguments);
        let procedure = |item| {
            if let Item::Procedure(id) = item {
                Some(id)
            } else {
                None
            }
        };
        if let Some(id) = self.find(self.str(name), procedure) {
            self.check_call(id.into(), name, arguments.len());
            return StatementKind::Call(id, arguments);
        }
        let Some(built_in) = BuiltInProcedure::named(self.str(name)) else {
            let declared = self
                .set
                .scopes
                .names(self.scope, move |item| procedure(item).is_some());
            self.not_found(
                name,
                "a procedure",
                declared.chain(BuiltInProcedure::ALL.iter().map(|built_in| built_in.name())),
            );
            return StatementKind::Null;
        };
        self.check_count(name, built_in.parameter_count(), arguments.len(), None);
        if let Some(list) = arguments.first() {
            self.check_assignable(list);
        }
        StatementKind::BuiltIn(built_in, arguments)
    }

    fn repeat(&mut self, control: &tree::RepeatControl, body: &[tree::Statement]) -> StatementKind {
        let rounds = |resolver: &mut Self, increment| {
            resolver.open_loops += 1;
            let repeat = Box::new(Repeat {
                increment,
                while_condition: resolver.optional(&control.while_condition),
                until_condition: resolver.optional(&control.until_condition),
                body: resolver.block(body),
            });
            resolver.open_loops -= 1;
            StatementKind::Repeat(repeat)
        };
        let Some((name, from, to, step)) = &control.increment else {
            return rounds(self, None);
        };
        let (from, to, step) = (
            self.expression(from),
            self.expression(to),
            self.optional(step),
        );
        self.with_variable(*name, VariableKind::Counter, |resolver, variable| {
            rounds(
                resolver,
                Some(Increment {
                    variable,
                    from,
                    to,
                    step,
                }),
            )
        })
    }

    fn return_statement(&mut self, value: &Option<tree::Expression>, span: Span) -> StatementKind {
        match (
            matches!(self.algorithm, Some(AlgorithmId::Function(_))),
            value,
        ) {
            (true, None) => self.warn(
                Code::BadStatement,
                span,
                "this RETURN has no value, so the function gives `?`",
            ),
            (false, Some(_)) => self.warn(
                Code::BadStatement,
                span,
                "only a function has a value to RETURN",
            ),
            _ => {}
        }
        StatementKind::Return(self.optional(value))
    }
}
