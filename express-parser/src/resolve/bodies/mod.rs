//! Parses and resolves expressions and statements, one body at a time and on first use.

mod expression;
mod names;
mod statement;
mod vocabulary;

use std::sync::{Arc, OnceLock};

pub(super) use self::vocabulary::{EnumerationItems, Vocabulary};
use super::Resolved;
use super::scopes::{Lookup, Report, ScopeId};
use super::types::TypeContext;
use crate::body::{
    Algorithm, Expression, ExpressionKind, Formula, Literal, UserExpression, Variable, VariableKind,
};
use crate::diagnostic::{Code, Suggester};
use crate::limits::MAX_SOURCE_BYTES;
use crate::schema::{Declarations, View};
use crate::syntax::{self, tree};
use crate::{
    AlgorithmId, Bound, Diagnostic, EntityId, Error, Item, Severity, Source, Span, Text, VariableId,
};

/// What SELF is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    None,
    /// A value of a defined type.
    Value,
    Instance(EntityId),
}

pub(crate) struct FormulaSlot {
    /// Empty after a syntax error in the declaration.
    pub(super) span: Span,
    pub(super) scope: ScopeId,
    pub(super) subject: Subject,
    pub(super) outcome: OnceLock<Box<Outcome<Formula>>>,
}

pub(crate) struct AlgorithmSlot {
    pub(crate) scope: ScopeId,
    pub(super) syntax: tree::Algorithm,
    pub(super) parameter_count: usize,
    pub(super) outcome: OnceLock<Outcome<Algorithm>>,
}

/// A resolved body. With an error, the parts that have it are `?`.
pub(crate) struct Outcome<T> {
    pub(crate) body: T,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The declarations that it names.
    pub(crate) uses: Vec<Item>,
    error: Option<Error>,
}

impl<T> Outcome<T> {
    pub(crate) fn result(&self) -> Result<&T, Error> {
        self.error.clone().map_or(Ok(&self.body), Err)
    }
}

pub(super) fn formula(set: &Resolved, slot: &FormulaSlot) -> Outcome<Formula> {
    let source = &set.sources()[slot.span.source as usize];
    BodyResolver::new(set, source, slot.scope, slot.subject).formula(slot.span)
}

pub(super) fn algorithm(
    set: &Resolved,
    id: AlgorithmId,
    slot: &AlgorithmSlot,
) -> Outcome<Algorithm> {
    let (name, syntax) = (&set.declarations.header(id.into()).name, &slot.syntax);
    let mut resolver = BodyResolver {
        algorithm: Some(id),
        ..BodyResolver::new(set, name.source(), slot.scope, Subject::None)
    };
    if syntax.is_incomplete {
        let message = format!("`{name}` has a syntax error");
        resolver
            .report
            .consequences
            .push(Diagnostic::error(Code::Syntax, name.clone(), message));
    }
    resolver.declare_variables(syntax);
    let algorithm = Algorithm {
        parameter_count: slot.parameter_count,
        result: syntax.result.as_ref().map(|ty| resolver.ty(ty)),
        statements: resolver.statements_at(syntax.statements),
        conditions: syntax
            .where_rules
            .iter()
            .map(|rule| resolver.expression_at(rule.expression))
            .collect(),
        variables: std::mem::take(&mut resolver.variables),
    };
    resolver.finish(algorithm)
}

pub(crate) fn user_expression(
    view: &View,
    text: &str,
    entity: Option<EntityId>,
) -> Result<UserExpression, Error> {
    let source = Source::new("<expression>", text.to_owned());
    let empty = Span {
        source: u32::MAX,
        start: 0,
        end: 0,
    };
    if source.text().len() > MAX_SOURCE_BYTES || source.text().is_empty() {
        let message = format!("an expression has between 1 and {MAX_SOURCE_BYTES} bytes");
        let code = if text.len() > MAX_SOURCE_BYTES {
            Code::Limit
        } else {
            Code::Syntax
        };
        return Err(Diagnostic::error(code, source.excerpt(empty), message).into());
    }
    let (subject, suggester) = (
        entity.map_or(Subject::None, Subject::Instance),
        Suggester::default(),
    );
    let resolver = BodyResolver::new(&view.set, &source, ScopeId(view.index), subject);
    let span = Span {
        end: source.text().len() as u32,
        ..empty
    };
    let outcome = BodyResolver {
        view: Some(view),
        suggester: &suggester,
        ..resolver
    }
    .formula(span);
    outcome.error.map_or(
        Ok(UserExpression {
            source,
            formula: outcome.body,
        }),
        Err,
    )
}

struct BodyResolver<'a> {
    set: &'a Resolved,
    /// For a user's expression, which can also name what is implicitly interfaced.
    view: Option<&'a View>,
    source: &'a Source,
    suggester: &'a Suggester,
    scope: ScopeId,
    subject: Subject,
    /// The algorithm whose frame this is.
    algorithm: Option<AlgorithmId>,
    variables: Vec<Variable>,
    /// The QUERY, ALIAS and REPEAT variables that are in scope, innermost last.
    open_variables: Vec<VariableId>,
    open_loops: usize,
    uses: Vec<Item>,
    report: Report,
}

impl TypeContext for BodyResolver<'_> {
    fn unbounded_array(&self) -> Option<Severity> {
        None
    }

    fn lookup(&mut self) -> Lookup<'_> {
        Lookup {
            scopes: &self.set.scopes,
            scope: self.scope,
            report: &mut self.report,
        }
    }

    fn computed_bound(&mut self, expression: Span) -> Bound {
        Bound::Local(Arc::new(self.expression_at(expression)))
    }
}

impl<'a> BodyResolver<'a> {
    fn new(set: &'a Resolved, source: &'a Source, scope: ScopeId, subject: Subject) -> Self {
        Self {
            set,
            view: None,
            source,
            suggester: &set.scopes.suggester,
            scope,
            subject,
            algorithm: None,
            variables: Vec::new(),
            open_variables: Vec::new(),
            open_loops: 0,
            uses: Vec::new(),
            report: Report::default(),
        }
    }

    fn formula(mut self, span: Span) -> Outcome<Formula> {
        let formula = Formula {
            expression: self.expression_at(span),
            variables: std::mem::take(&mut self.variables),
        };
        self.finish(formula)
    }

    fn finish<T>(self, body: T) -> Outcome<T> {
        let Report {
            diagnostics,
            consequences,
        } = self.report;
        let error = Error::among(&diagnostics).or_else(|| Error::among(&consequences));
        Outcome {
            body,
            diagnostics,
            uses: self.uses,
            error,
        }
    }

    /// A user's expression can also name the entities of a supplement, which the set lacks.
    fn declarations(&self) -> &'a Declarations {
        match self.view {
            Some(view) if !view.supplementary.entries().is_empty() => &view.declarations,
            _ => &self.set.declarations,
        }
    }

    fn text(&self, span: Span) -> Text {
        self.source.excerpt(span)
    }

    fn str(&self, span: Span) -> &'a str {
        &self.source.text()[span.range()]
    }

    fn error(&mut self, code: Code, place: Span, message: impl Into<String>) {
        self.report
            .diagnostics
            .push(Diagnostic::error(code, self.text(place), message));
    }

    fn warn(&mut self, code: Code, place: Span, message: impl Into<String>) {
        self.report
            .diagnostics
            .push(Diagnostic::warning(code, self.text(place), message));
    }

    fn expression_at(&mut self, span: Span) -> Expression {
        match syntax::expression_at(self.source, span) {
            Ok(parsed) if !span.range().is_empty() => return self.expression(&parsed),
            Err(error) if !span.range().is_empty() => self.report.diagnostics.push(error),
            _ => self.report.consequences.push(Diagnostic::error(
                Code::Syntax,
                self.text(span),
                "this has a syntax error",
            )),
        }
        Expression {
            kind: UNRESOLVED,
            span,
        }
    }

    /// Fills the slots of the parameters and the LOCAL variables.
    fn declare_variables(&mut self, syntax: &tree::Algorithm) {
        let kind = |group: &tree::Variables| {
            if group.is_var {
                VariableKind::VarParameter
            } else {
                VariableKind::Parameter
            }
        };
        let parameters = syntax.parameters.iter().map(|group| (group, kind(group)));
        let groups = parameters.chain(
            syntax
                .locals
                .iter()
                .map(|group| (group, VariableKind::Local)),
        );
        // The slots come first, since a QUERY in an initial value takes one too.
        for (group, kind) in groups.clone() {
            group
                .names
                .iter()
                .for_each(|&name| _ = self.add_variable(name, kind));
        }
        let mut first = 0;
        for (group, _) in groups {
            let (ty, initial) = (
                self.ty(&group.ty),
                group.initial.map(|span| self.expression_at(span)),
            );
            for variable in &mut self.variables[first..first + group.names.len()] {
                (variable.ty, variable.initial) = (Some(ty.clone()), initial.clone());
            }
            first += group.names.len();
        }
    }

    fn add_variable(&mut self, name: Span, kind: VariableKind) -> VariableId {
        self.variables.push(Variable {
            name: self.text(name),
            kind,
            ty: None,
            initial: None,
        });
        VariableId::from_index(self.variables.len() - 1)
    }

    /// Resolves something in the scope of a new variable.
    fn with_variable<T>(
        &mut self,
        name: Span,
        kind: VariableKind,
        inside: impl FnOnce(&mut Self, VariableId) -> T,
    ) -> T {
        let variable = self.add_variable(name, kind);
        self.open_variables.push(variable);
        let resolved = inside(self, variable);
        self.open_variables.pop();
        resolved
    }
}

/// What stands for an expression with an error.
const UNRESOLVED: ExpressionKind = ExpressionKind::Literal(Literal::Indeterminate);
