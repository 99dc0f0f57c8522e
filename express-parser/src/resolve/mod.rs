//! Holds the resolved bodies.

use crate::body::{Algorithm, Formula, UserExpression};
use crate::diagnostic::Code;
use crate::{AlgorithmId, Diagnostic, EntityId, Error, FormulaId, Source, Span};

pub(crate) struct Outcome<T>(Result<T, Error>);

impl<T> Outcome<T> {
    pub(crate) fn result(&self) -> Result<&T, Error> {
        self.0.as_ref().map_err(Error::clone)
    }
}

pub(crate) struct Resolved {
    sources: Vec<Source>,
    formulas: Vec<Outcome<Formula>>,
    algorithms: rustc_hash::FxHashMap<AlgorithmId, Outcome<Algorithm>>,
}

impl Resolved {
    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources
    }
    pub(crate) fn formula(&self, id: FormulaId) -> &Outcome<Formula> {
        &self.formulas[id.index()]
    }
    pub(crate) fn formula_count(&self) -> usize {
        self.formulas.len()
    }
    pub(crate) fn algorithm(&self, id: AlgorithmId) -> &Outcome<Algorithm> {
        &self.algorithms[&id]
    }
}

pub(crate) fn user_expression(
    _: &crate::schema::View,
    text: &str,
    _: Option<EntityId>,
) -> Result<UserExpression, Error> {
    let place = Source::new("", text.to_owned()).excerpt(Span::default());
    Err(Diagnostic::error(Code::Syntax, place, "expressions cannot be parsed yet").into())
}
