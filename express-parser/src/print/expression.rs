//! Prints expressions.

use super::layout::{Breaks, Indent};
use super::parentheses::{Parentheses, Position, are_needed, is_logical, precedence};
use super::tokens::Printer;
use crate::body::{BinaryOperator, BuiltInFunction, Literal, UnaryOperator};
use crate::syntax::body_tree::{Expression, ExpressionKind};
use crate::syntax::lexer::token_at;
use crate::syntax::token::Kind;
use crate::syntax::{self, Precedence};
use crate::{Schema, Span};

/// A schema name of this length, such as `IFC4`, is as easy to read as `...`.
const SHORT_NAME: usize = 8;

impl Printer<'_> {
    /// Parses and prints the expression that fills a span.
    pub(super) fn expression_at(&mut self, span: Span, position: Position) {
        if let Some(expression) = self.parsed(syntax::expression_at(self.source, span)) {
            self.expression(&expression, position);
        }
    }

    /// Prints the tokens up to an expression, and then the expression.
    pub(super) fn expression(&mut self, expression: &Expression, position: Position) {
        self.until(expression.span.start);
        let written = self.pairs_around(expression);
        let kept = self.pairs_to_keep(expression, position);
        (0..written.saturating_sub(kept)).for_each(|_| self.skip());
        for pair in 0..kept {
            match pair < written {
                true => self.token(),
                false => self.insert(Kind::OpenParen, "(".into()),
            }
        }
        self.bare(expression, kept > 0);
        for pair in 0..kept {
            match pair < written {
                true => self.token(),
                false => self.insert(Kind::CloseParen, ")".into()),
            }
        }
        (0..written.saturating_sub(kept)).for_each(|_| self.skip());
    }

    /// The pairs of parentheses that the source has around an expression, and the token after them.
    fn opening(&self, expression: &Expression) -> (usize, Kind) {
        use ExpressionKind::*;
        let own_end = match &*expression.kind {
            Binary(_, first, _) | Field(first, _) | Group(first, _) | Index(first, ..) => {
                first.span.start
            }
            _ => expression.span.end,
        };
        let text = self.source.text().as_bytes();
        let (mut pairs, mut token) = (0, token_at(text, expression.span.start as usize));
        while token.kind == Kind::OpenParen && token.start < own_end {
            (pairs, token) = (pairs + 1, token_at(text, token.end as usize));
        }
        (pairs, token.kind)
    }

    fn pairs_around(&self, expression: &Expression) -> usize {
        self.opening(expression).0
    }

    fn pairs_to_keep(&self, expression: &Expression, position: Position) -> usize {
        let (written, first) = self.opening(expression);
        match self.options.parentheses {
            Parentheses::AsWritten => written,
            Parentheses::Everywhere => 1,
            Parentheses::Needed if self.joined_string(expression).is_some() => 0,
            Parentheses::Needed => {
                usize::from(written > 0 && are_needed(expression, first, position))
            }
        }
    }

    /// An expression without the parentheses around it.
    fn bare(&mut self, expression: &Expression, is_enclosed: bool) {
        if let Some(text) = self.joined_string(expression) {
            return self.string(expression, text);
        }
        match &*expression.kind {
            ExpressionKind::Literal(_) | ExpressionKind::SelfValue => self.token(),
            ExpressionKind::Name(name) => self.name(*name),
            ExpressionKind::Call(name, arguments) => {
                match BuiltInFunction::named(self.text(name.range())) {
                    Some(_) => self.upper_case(),
                    None => self.name(*name),
                }
                self.arguments(arguments);
            }
            ExpressionKind::Unary(operator, operand) => {
                self.token();
                if *operator != UnaryOperator::Not {
                    self.glue();
                }
                self.expression(operand, Position::Operand);
            }
            ExpressionKind::Binary(operator, left, right) => {
                self.operation(*operator, [left, right], is_enclosed);
            }
            ExpressionKind::Field(base, name) | ExpressionKind::Group(base, name) => {
                self.expression(base, Position::Base);
                self.name(*name);
            }
            ExpressionKind::Index(base, first, last) => self.index(base, first, last.as_ref()),
            ExpressionKind::Aggregate(elements) => self.aggregate(elements),
            ExpressionKind::Interval(operands, _) => self.interval(operands),
            ExpressionKind::Query(variable, source, condition) => {
                self.query(*variable, source, condition);
            }
        }
    }

    fn operation(
        &mut self,
        operator: BinaryOperator,
        operands: [&Expression; 2],
        is_enclosed: bool,
    ) {
        let indent = if is_enclosed {
            Indent::Aligned
        } else {
            Indent::Hanging
        };
        let breaks = if is_logical(operator) {
            Breaks::All
        } else {
            Breaks::AsNeeded
        };
        self.open(indent, breaks);
        self.chain(operator, operands, false);
        self.close();
    }

    /// The operands of `a AND b AND c` are one group, however the tree joins them.
    ///
    /// `is_regrouped` says that the parser joined them in halves, and not from the left. Then
    /// dropping a pair of parentheses would change the halves.
    fn chain(
        &mut self,
        operator: BinaryOperator,
        [left, right]: [&Expression; 2],
        is_regrouped: bool,
    ) {
        let position = match is_regrouped {
            true => Position::Right(operator),
            false => Position::Left(operator),
        };
        self.link(operator, left, position, is_regrouped);
        // A line that holds only `= 0` is harder to read than a long one.
        let is_short = matches!(*right.kind, ExpressionKind::Literal(Literal::Integer(_)));
        if !is_short || precedence(operator) != Precedence::Relation {
            self.may_break();
        }
        self.token();
        self.link(operator, right, Position::Right(operator), true);
    }

    fn link(
        &mut self,
        outer: BinaryOperator,
        operand: &Expression,
        position: Position,
        is_regrouped: bool,
    ) {
        match &*operand.kind {
            ExpressionKind::Binary(own, left, right)
                if precedence(*own) == precedence(outer)
                    && self.pairs_to_keep(operand, position) == 0
                    && self.joined_string(operand).is_none() =>
            {
                let written = self.pairs_around(operand);
                (0..written).for_each(|_| self.skip());
                self.chain(*own, [left, right], is_regrouped);
                (0..written).for_each(|_| self.skip());
            }
            _ => self.expression(operand, position),
        }
    }

    /// `'(' [ expression { ',' expression } ] ')'`
    pub(super) fn arguments(&mut self, arguments: &[Expression]) {
        self.glued_token();
        if let [only] = arguments {
            self.expression(only, Position::Free);
        } else {
            self.open(Indent::Nested, Breaks::AsNeeded);
            for argument in arguments {
                self.expression(argument, Position::Free);
                self.comma();
            }
            self.close();
        }
        self.token();
    }

    pub(super) fn comma(&mut self) {
        if self.accept(Kind::Comma) {
            self.may_break();
        }
    }

    fn index(&mut self, base: &Expression, first: &Expression, last: Option<&Expression>) {
        self.expression(base, Position::Base);
        self.glued_token();
        self.expression(first, Position::Simple);
        if let Some(last) = last {
            self.glued_token();
            self.expression(last, Position::Simple);
        }
        self.token();
    }

    fn aggregate(&mut self, elements: &[(Expression, Option<Expression>)]) {
        self.token();
        self.open(Indent::Aligned, Breaks::AsNeeded);
        for (value, repetition) in elements {
            self.expression(value, Position::Free);
            if let Some(repetition) = repetition {
                self.expression(repetition, Position::Simple);
            }
            self.comma();
        }
        self.close();
        self.token();
    }

    fn interval(&mut self, [low, others @ ..]: &[Expression; 3]) {
        self.token();
        self.open(Indent::Aligned, Breaks::AsNeeded);
        self.expression(low, Position::Simple);
        for operand in others {
            self.may_break();
            self.expression(operand, Position::Simple);
        }
        self.close();
        self.token();
    }

    fn query(&mut self, variable: Span, source: &Expression, condition: &Expression) {
        self.open(Indent::Nested, Breaks::All);
        self.token();
        self.glued_token();
        self.name(variable);
        self.expression(source, Position::Simple);
        self.token();
        self.may_break();
        self.expression(condition, Position::Free);
        self.close();
        self.token();
    }

    /// In a message, the value of a string or of a sum of strings.
    fn joined_string(&self, expression: &Expression) -> Option<String> {
        fn append(expression: &Expression, text: &mut String) -> Option<()> {
            match &*expression.kind {
                ExpressionKind::Literal(Literal::String(piece)) => {
                    (!piece.contains(char::is_control)).then(|| text.push_str(piece))
                }
                ExpressionKind::Binary(BinaryOperator::Add, left, right) => {
                    append(left, text).and_then(|()| append(right, text))
                }
                _ => None,
            }
        }
        let (schema, mut text) = (self.options.shortens_for?, String::new());
        append(expression, &mut text)?;
        Some(shortened(schema, text))
    }

    /// Prints one string in place of all the tokens of an expression, up to its own parentheses.
    fn string(&mut self, expression: &Expression, text: String) {
        let quoted = format!("'{}'", text.replace('\'', "''"));
        self.insert(Kind::StringLiteral, quoted.into());
        let mut depth = 0;
        while self.next.start < expression.span.end {
            match self.next.kind {
                Kind::CloseParen if depth == 0 => break,
                Kind::CloseParen => depth -= 1,
                Kind::OpenParen => depth += 1,
                _ => {}
            }
            self.skip();
        }
    }
}

/// A qualifier that names no schema stays, since it may be why a rule fails.
fn shortened(schema: &Schema, text: String) -> String {
    match text.split_once('.') {
        Some((qualifier, rest))
            if qualifier.len() > SHORT_NAME && schema.set_has_schema(qualifier) =>
        {
            format!("...{rest}")
        }
        _ => text,
    }
}
