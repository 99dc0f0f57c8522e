//! One violated constraint, or one that could not be evaluated.

use std::fmt;

use crate::{Evidence, InstanceId};

/// The kind of constraint that a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The header section, against its schema.
    Header,
    /// ABSTRACT, ONEOF, AND or TOTAL_OVER.
    Combination,
    /// An unset attribute or array member that is not OPTIONAL.
    Required,
    /// A value or a reference of the wrong type, or a wrong use of `*`.
    Type,
    /// The size of an aggregate.
    Bounds,
    /// A repeated member of a SET or of a UNIQUE aggregate.
    Distinct,
    /// The width of a STRING or a BINARY.
    Width,
    /// The precision of a REAL.
    Precision,
    /// The cardinality of an inverse attribute.
    Inverse,
    /// A WHERE rule of an entity or a defined type.
    Where,
    /// A UNIQUE rule.
    Unique,
    /// A global RULE.
    Global,
    /// The value of a DERIVE attribute, against its declared type.
    Derived,
}

impl FindingKind {
    /// Every kind.
    pub const ALL: &[FindingKind] = &[
        Self::Header,
        Self::Combination,
        Self::Required,
        Self::Type,
        Self::Bounds,
        Self::Distinct,
        Self::Width,
        Self::Precision,
        Self::Inverse,
        Self::Where,
        Self::Unique,
        Self::Global,
        Self::Derived,
    ];

    /// Its name, in lower case: `"where"`, `"bounds"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Combination => "combination",
            Self::Required => "required",
            Self::Type => "type",
            Self::Bounds => "bounds",
            Self::Distinct => "distinct",
            Self::Width => "width",
            Self::Precision => "precision",
            Self::Inverse => "inverse",
            Self::Where => "where",
            Self::Unique => "unique",
            Self::Global => "global",
            Self::Derived => "derived",
        }
    }

    /// The kind with this [name](Self::name), in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|kind| kind.name().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A constraint that is violated or, in [`Report::not_evaluated`](crate::Report::not_evaluated),
/// one that could not be decided.
///
/// `{}` prints it on one line; `{:#}` adds the rule's remark, its source and the evidence below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(crate) kind: FindingKind,
    pub(crate) rule: Option<String>,
    pub(crate) instances: Vec<InstanceId>,
    pub(crate) names: Vec<u64>,
    pub(crate) entity: Option<String>,
    pub(crate) attribute: Option<String>,
    pub(crate) line: Option<usize>,
    pub(crate) message: String,
    pub(crate) source: Option<String>,
    pub(crate) remark: Option<String>,
    pub(crate) evidence: Vec<Evidence>,
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            rule: None,
            instances: Vec::new(),
            names: Vec::new(),
            entity: None,
            attribute: None,
            line: None,
            message: message.into(),
            source: None,
            remark: None,
            evidence: Vec::new(),
        }
    }

    /// The kind of constraint.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// `Declarer.Label` for a WHERE, UNIQUE or global rule. A rule without a label goes by its
    /// place in its clause, counted from 1.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// The instance at fault; those that clash under a UNIQUE rule; or those that a global rule
    /// picked out.
    pub fn instances(&self) -> &[InstanceId] {
        &self.instances
    }

    /// The names of [`Finding::instances`]: 12 for `#12`.
    pub fn instance_names(&self) -> &[u64] {
        &self.names
    }

    /// The entity of the first instance.
    pub fn entity(&self) -> Option<&str> {
        self.entity.as_deref()
    }

    /// The attribute that holds the value at fault.
    pub fn attribute(&self) -> Option<&str> {
        self.attribute.as_deref()
    }

    /// The line of the first instance, if it was read from a file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong, or why the constraint was not evaluated.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The EXPRESS source of the rule.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// For one of the [`UserRules`](crate::UserRules): the remarks that its author put on it.
    pub fn remark(&self) -> Option<&str> {
        self.remark.as_deref()
    }

    /// The parts of the rule that made it false, with their values.
    pub fn evidence(&self) -> &[Evidence] {
        &self.evidence
    }

    fn write_subject(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.names.first().map(|name| format!("#{name} "));
        if let Some(entity) = &self.entity {
            write!(formatter, "{}{entity}", name.unwrap_or_default())?;
            if let Some(attribute) = &self.attribute {
                write!(formatter, ".{attribute}")?;
            }
            formatter.write_str(": ")?;
        }
        Ok(())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_subject(formatter)?;
        formatter.write_str(&self.message)?;
        if let Some(line) = self.line {
            write!(formatter, " (line {line})")?;
        }
        if formatter.alternate() {
            if let Some(remark) = &self.remark {
                write!(formatter, "\n  remark: {remark}")?;
            }
            if let Some(source) = &self.source {
                write!(formatter, "\n  rule: {}", crate::eval::one_line(source))?;
            }
            for evidence in &self.evidence {
                write!(formatter, "\n  with: {evidence}")?;
            }
        }
        Ok(())
    }
}
