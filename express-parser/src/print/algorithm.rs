//! Prints functions, procedures and global rules.

use super::layout::{Breaks, Indent};
use super::parentheses::Position;
use super::tokens::Printer;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Algorithm, AlgorithmKind, Variables};

impl Printer<'_> {
    /// An algorithm, between its name and its END keyword.
    pub(super) fn algorithm(&mut self, algorithm: &Algorithm) {
        self.fill(Indent::Nested, |printer| printer.algorithm_head(algorithm));
        self.block(|printer| {
            let (mut declarations, mut locals) =
                (&algorithm.declarations[..], &algorithm.locals[..]);
            while printer.next.start < algorithm.statements.start {
                printer.line();
                match printer.next.kind {
                    Kind::Local => printer.locals(&mut locals),
                    _ => printer.next_declaration(&mut declarations),
                }
            }
            printer.statements_at(algorithm.statements);
        });
        self.where_clause(&algorithm.where_rules);
    }

    fn algorithm_head(&mut self, algorithm: &Algorithm) {
        if algorithm.kind == AlgorithmKind::Rule {
            self.token();
            self.list(&[]);
        } else if !algorithm.parameters.is_empty() {
            self.glued_token();
            self.open(Indent::Nested, Breaks::All);
            for parameters in &algorithm.parameters {
                self.may_break();
                self.variables(parameters);
                self.token();
            }
            self.close();
        }
        if let Some(result) = &algorithm.result {
            self.ty(result);
        }
        self.token();
    }

    /// One LOCAL block, whose variables are taken from the start of `locals`.
    fn locals(&mut self, locals: &mut &[Variables]) {
        self.token();
        self.block(|printer| {
            while printer.next.kind != Kind::EndLocal
                && let Some(variables) = locals.split_off_first()
            {
                printer.line();
                printer.variables(variables);
                printer.token();
            }
        });
        self.end_keyword();
    }

    fn variables(&mut self, variables: &Variables) {
        self.fill(Indent::Nested, |printer| {
            for &name in &variables.names {
                printer.name(name);
                printer.comma();
            }
            printer.ty(&variables.ty);
            if let Some(initial) = variables.initial {
                printer.expression_at(initial, Position::Free);
            }
        });
    }
}
