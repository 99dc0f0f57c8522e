//! The validation operations (10.6.5 to 10.6.8, 10.11.9 to 10.11.18), each for one sort of
//! constraint. [`Model::validate`](crate::Model::validate) checks them all, and explains each
//! finding.

mod instances;
mod merged;
mod populations;

pub use self::merged::MergedPopulation;
use crate::eval::Population;
use crate::model::StoreSet;
use crate::store::Store;
use crate::validate::{Checker, Selection};
use crate::{Budget, Error, ErrorCode, Finding, Logical, Result};

/// The result of a validation operation: a truth value, and what made it FALSE.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict<T> {
    result: Logical,
    offenders: Vec<T>,
}

impl<T> Verdict<T> {
    /// FALSE if there are offenders, and otherwise UNKNOWN unless `is_certain`.
    fn new(offenders: Vec<T>, is_certain: bool) -> Self {
        let result = match offenders.is_empty() {
            true => is_certain.then_some(true).into(),
            false => Logical::False,
        };
        Self { result, offenders }
    }

    /// TRUE if the constraints hold, FALSE if one does not, and UNKNOWN if a value is missing.
    pub fn result(&self) -> Logical {
        self.result
    }

    /// What does not conform. Empty unless the result is FALSE.
    pub fn offenders(&self) -> &[T] {
        &self.offenders
    }
}

fn checker<'m>(store_set: &'m StoreSet, store: &'m Store, selection: Selection) -> Checker<'m> {
    Checker::new(
        Population::of(store_set, store),
        selection,
        Budget::default(),
        true,
    )
}

/// A constraint that was not evaluated neither passes nor fails, so it is an error unless another
/// constraint has failed.
fn ensure_decided(findings: &[Finding], not_evaluated: &[Finding]) -> Result<()> {
    match not_evaluated.first() {
        Some(first) if findings.is_empty() => Err(Error::new(
            ErrorCode::ExpressionNotSupported,
            first.to_string(),
        )),
        _ => Ok(()),
    }
}

fn no_such_rule(sort: &str, rule: &str, holder: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorCode::RuleNotDefined,
        format!("{holder} has no {sort} rule `{rule}`"),
    )
}
