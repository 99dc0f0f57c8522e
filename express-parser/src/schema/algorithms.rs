//! The declarations of constants, functions, procedures and global rules (ISO 10303-11, 9.4 to
//! 9.6). What they compute is in [`crate::body`].

use super::declaration::{Header, declaration};
use crate::{ConstantId, EntityId, FormulaId, FunctionId, ProcedureId, RuleId, Text, Type};

/// A CONSTANT.
#[derive(Clone, Debug)]
pub struct Constant {
    pub(crate) id: ConstantId,
    pub(crate) header: Header,
    pub(crate) ty: Type,
    pub(crate) value: FormulaId,
}

declaration!(Constant, ConstantId);

impl Constant {
    /// Its type.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Its expression, for [`Schema::formula`](crate::Schema::formula).
    pub fn value(&self) -> FormulaId {
        self.value
    }
}

/// A FUNCTION. [`Schema::algorithm`](crate::Schema::algorithm) gives its signature and body.
#[derive(Clone, Debug)]
pub struct Function {
    pub(crate) id: FunctionId,
    pub(crate) header: Header,
}

declaration!(Function, FunctionId);

/// A PROCEDURE. [`Schema::algorithm`](crate::Schema::algorithm) gives its signature and body.
#[derive(Clone, Debug)]
pub struct Procedure {
    pub(crate) id: ProcedureId,
    pub(crate) header: Header,
}

declaration!(Procedure, ProcedureId);

/// A global RULE. [`Schema::algorithm`](crate::Schema::algorithm) gives its body.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) id: RuleId,
    pub(crate) header: Header,
    pub(crate) entities: Vec<EntityId>,
    pub(crate) clauses: Vec<RuleClause>,
}

declaration!(Rule, RuleId);

impl Rule {
    /// The entities after FOR.
    pub fn entities(&self) -> &[EntityId] {
        &self.entities
    }

    /// The domain rules of its WHERE clause, in the order of
    /// [`Algorithm::conditions`](crate::body::Algorithm::conditions).
    pub fn where_rules(&self) -> &[RuleClause] {
        &self.clauses
    }
}

/// A domain rule in the WHERE clause of a global rule.
#[derive(Clone, Debug)]
pub struct RuleClause {
    pub(crate) label: Option<Text>,
    pub(crate) text: Text,
}

impl RuleClause {
    /// Its label, if it has one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The source of its expression.
    pub fn text(&self) -> &str {
        &self.text
    }
}
