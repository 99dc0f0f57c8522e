//! Names of rules, and which constraints a validation is asked for.

use std::fmt;

use express_parser::{Item, Rule, WhereRule};

use super::{FindingKind, UserRules, ValidationOptions};
use crate::error::did_you_mean;
use crate::{Error, ErrorCode, Result, Schema};

/// `Declarer.Label`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleName<'s> {
    pub(crate) declarer: &'s str,
    pub(crate) label: Option<&'s str>,
    /// Its place in its clause, which names a rule that has no label.
    pub(crate) index: usize,
}

impl RuleName<'_> {
    /// Whether `pattern` is its name, or that of its declarer.
    fn matches(self, pattern: &str) -> bool {
        let (declarer, label) = pattern
            .split_once('.')
            .map_or((pattern, None), |(declarer, label)| (declarer, Some(label)));
        let is_own = |label: &str| match self.label {
            Some(own) => own.eq_ignore_ascii_case(label),
            None => label.parse() == Ok(self.index + 1),
        };
        self.declarer.eq_ignore_ascii_case(declarer) && label.is_none_or(is_own)
    }
}

impl fmt::Display for RuleName<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            Some(label) => write!(formatter, "{}.{label}", self.declarer),
            None => write!(formatter, "{}.{}", self.declarer, self.index + 1),
        }
    }
}

/// The constraints to check. The default is all of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// A bit for each kind that is left out.
    skipped_kinds: u32,
    rules: Vec<String>,
    skipped_rules: Vec<String>,
}

impl Selection {
    pub(crate) fn of_kinds(kinds: &[FindingKind]) -> Self {
        let wanted = kinds.iter().fold(0, |bits, &kind| bits | 1 << kind as u32);
        Self {
            skipped_kinds: !wanted,
            ..Self::default()
        }
    }

    /// Only the rules with this name, as for [`ValidationOptions::rule`].
    pub(crate) fn of_rule(schema: &Schema, name: &str) -> Result<Self> {
        require_rule(schema, &[], name)?;
        Self::new(schema, &ValidationOptions::new().rule(name))
    }

    pub(crate) fn has_unique_rule(&self, entity: &express_parser::Entity, index: usize) -> bool {
        let name = RuleName {
            declarer: entity.name(),
            label: entity.unique_rules()[index].label(),
            index,
        };
        self.has_rule(FindingKind::Unique, name)
    }

    pub(super) fn new(schema: &Schema, options: &ValidationOptions<'_>) -> Result<Self> {
        let added: Vec<_> = options
            .user_rules
            .iter()
            .flat_map(UserRules::rules)
            .collect();
        let named = options.rules.iter().chain(&options.skipped_rules);
        for pattern in named.filter(|pattern| !names_a_derivation(schema, pattern)) {
            require_rule(schema, &added, pattern)?;
        }
        let mut selection = Self::of_kinds(options.kinds.as_deref().unwrap_or(FindingKind::ALL));
        if !options.rules.is_empty() {
            let of_rules = Self::of_kinds(&[
                FindingKind::Where,
                FindingKind::Unique,
                FindingKind::Global,
                FindingKind::Derived,
            ]);
            selection.skipped_kinds |= of_rules.skipped_kinds;
        }
        Ok(Self {
            rules: options.rules.clone(),
            skipped_rules: options.skipped_rules.clone(),
            ..selection
        })
    }

    #[inline]
    pub(super) fn has_kind(&self, kind: FindingKind) -> bool {
        self.skipped_kinds & 1 << kind as u32 == 0
    }

    #[inline]
    pub(super) fn has_rule(&self, kind: FindingKind, name: RuleName<'_>) -> bool {
        let is_among = |patterns: &[String]| patterns.iter().any(|pattern| name.matches(pattern));
        self.has_kind(kind) && (self.rules.is_empty() || is_among(&self.rules)) && !self.skips(name)
    }

    #[inline]
    pub(super) fn skips(&self, name: RuleName<'_>) -> bool {
        (self.skipped_rules.iter()).any(|pattern| name.matches(pattern))
    }
}

fn require_rule(schema: &Schema, added: &[&Rule], pattern: &str) -> Result<()> {
    let declarer = pattern.split('.').next().unwrap_or_default();
    let rules = rules_of(schema, added, declarer);
    if rules.iter().any(|rule| rule.matches(pattern)) {
        return Ok(());
    }
    let hint = hint(schema, added, pattern);
    let message = format!("the schema {} has no rule `{pattern}`{hint}", schema.name());
    Err(Error::new(ErrorCode::RuleNotDefined, message))
}

/// Whether it is `Entity.Attribute` for a derived attribute that the entity declares.
fn names_a_derivation(schema: &Schema, pattern: &str) -> bool {
    let (entity, name) = pattern.split_once('.').unwrap_or_default();
    let attributes = schema
        .find_entity(entity)
        .map_or(&[][..], |it| it.attributes());
    (attributes.iter()).any(|it| it.derivation().is_some() && it.name().eq_ignore_ascii_case(name))
}

/// For a message: the label, or else the declaration, that `pattern` may be a misspelling of.
fn hint(schema: &Schema, added: &[&Rule], pattern: &str) -> String {
    let (declarer, label) = pattern.split_once('.').unwrap_or((pattern, ""));
    let known = rules_of(schema, added, declarer);
    if schema.find(declarer).is_some() || !known.is_empty() {
        return did_you_mean(label, known.iter().filter_map(|rule| rule.label));
    }
    let entities = schema.entities().map(|entity| entity.name());
    let types = schema.types().map(|defined| defined.name());
    let rules = schema
        .rules()
        .chain(added.iter().copied())
        .map(|rule| rule.name());
    did_you_mean(declarer, entities.chain(types).chain(rules))
}

/// `added` are the rules of a user.
fn rules_of<'a>(schema: &'a Schema, added: &[&'a Rule], declarer: &'a str) -> Vec<RuleName<'a>> {
    let named = |labels: &mut dyn Iterator<Item = Option<&'a str>>| -> Vec<_> {
        let name = |(index, label)| RuleName {
            declarer,
            label,
            index,
        };
        labels.enumerate().map(name).collect()
    };
    let of_where = |rules: &'a [WhereRule]| named(&mut rules.iter().map(WhereRule::label));
    let of_rule =
        |rule: &'a Rule| named(&mut rule.where_rules().iter().map(|clause| clause.label()));
    let mut rules = match schema.find(declarer) {
        Some(Item::Entity(id)) => {
            let entity = schema.entity(id);
            let mut rules = of_where(entity.where_rules());
            rules.extend(named(
                &mut entity.unique_rules().iter().map(|rule| rule.label()),
            ));
            rules
        }
        Some(Item::Type(id)) => of_where(schema.defined_type(id).where_rules()),
        Some(Item::Rule(id)) => of_rule(schema.rule(id)),
        _ => Vec::new(),
    };
    let added = added
        .iter()
        .filter(|rule| rule.name().eq_ignore_ascii_case(declarer));
    rules.extend(added.flat_map(|rule| of_rule(rule)));
    rules
}
