//! Corrections of published rules that cannot do what their standard intends.

mod table;
mod tokens;

use std::sync::OnceLock;

use express_parser::{EntityId, Item};

use self::table::{Change, Row, When};
use crate::Schema;
use crate::eval::Condition;
use crate::schema::names::Likeness;

/// A published rule that was corrected or waived, in [`Report::errata`](crate::Report::errata).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Erratum {
    /// Its place in the table.
    pub(super) number: usize,
    rule: String,
}

impl Erratum {
    /// `Declarer.Label`, as the schema spells it.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// What is wrong with the published text.
    pub fn reason(&self) -> &str {
        &table::rows()[self.number].reason
    }

    /// Whether the rule was left out, as there is no telling what it should say.
    pub fn is_waiver(&self) -> bool {
        matches!(table::rows()[self.number].change, Change::Waive)
    }
}

/// The errata of one schema.
pub(crate) struct Errata(Vec<Amendment>);

/// An erratum, matched with a rule of a schema.
pub(super) struct Amendment {
    pub(super) erratum: Erratum,
    declarer: Item,
    /// The rule's place in its WHERE clause. An entity's attributes are numbered after its rules.
    index: usize,
    when: When,
    /// The corrected rule. None waives it.
    pub(super) text: Option<String>,
    /// With and without optimisations.
    compiled: [OnceLock<Result<Condition, String>>; 2],
}

impl Errata {
    pub(crate) fn of(schema: &Schema) -> Self {
        let rows = table::rows().iter().enumerate();
        Self(
            rows.filter_map(|(number, row)| Amendment::of(schema, number, row))
                .collect(),
        )
    }

    /// Those that apply to a model whose FILE_SCHEMA has these entries.
    pub(super) fn applying(&self, schema: &Schema, entries: &[&str]) -> Vec<&Amendment> {
        let entries: Vec<_> = entries.iter().filter(|it| !it.trim().is_empty()).collect();
        let is_other = |entry: &&&str| schema.stands_in_for(&[entry]).is_some();
        let is_other_name = |entry: &&&str| schema.likeness(entry) != Likeness::Exact;
        let applies = |amendment: &&Amendment| match amendment.when {
            When::Always => true,
            _ if entries.is_empty() => false,
            When::StandingIn => entries.iter().all(is_other),
            When::AnotherName => entries.iter().all(is_other_name),
            When::FurtherSchema => entries.len() > 1 && entries.iter().any(is_other_name),
        };
        self.0.iter().filter(applies).collect()
    }
}

/// A rule of a schema that has the name of an erratum.
struct Namesake<'s> {
    declarer: Item,
    index: usize,
    label: &'s str,
    text: &'s str,
    digest: u32,
    /// The schema that declares it.
    home: &'s str,
}

impl<'s> Namesake<'s> {
    fn of(schema: &'s Schema, row: &Row) -> Option<Self> {
        let (name, label) = row.rule.split_once('.')?;
        let declarer = schema.find(name)?;
        // A clause of a global rule depends on the rule's statements, so they count in its digest.
        let (rules, whole, origin): (Vec<_>, _, _) = match declarer {
            Item::Entity(id) => {
                let entity = schema.entity(id);
                let rules = entity.where_rules().iter();
                let rules = rules.map(|rule| (rule.label(), rule.text()));
                let attributes = entity.attributes().iter();
                let derivations =
                    attributes.map(|it| (it.derivation().map(|_| it.name()), it.text()));
                (rules.chain(derivations).collect(), None, entity.origin())
            }
            Item::Rule(id) => {
                let rule = schema.rule(id);
                let clauses = rule.where_rules().iter();
                let clauses = clauses.map(|clause| (clause.label(), clause.text()));
                (clauses.collect(), Some(rule.text()), rule.origin())
            }
            _ => return None,
        };
        let is_named = |own: Option<&str>| own.is_some_and(|own| own.eq_ignore_ascii_case(label));
        let index = rules.iter().position(|rule| is_named(rule.0))?;
        let (label, text) = rules[index];
        Some(Self {
            declarer,
            index,
            label: label?,
            text,
            digest: tokens::digest(whole.unwrap_or(text)),
            home: origin.schema(),
        })
    }
}

impl Amendment {
    fn of(schema: &Schema, number: usize, row: &Row) -> Option<Self> {
        let rule = Namesake::of(schema, row)?;
        let is_listed = |name: &str| {
            let name = name.to_ascii_uppercase();
            row.schemas.iter().any(|start| name.starts_with(start))
        };
        let is_meant = row.schemas.is_empty() || is_listed(schema.name()) || is_listed(rule.home);
        if !is_meant || !row.digests.contains(&rule.digest) {
            return None;
        }
        let qualified = |text: &str| text.replace('$', &schema.name().to_ascii_uppercase());
        let text = match &row.change {
            Change::Waive => None,
            Change::Rewrite(text) => Some(qualified(text)),
            Change::Replace(runs) => Some(
                runs.iter()
                    .try_fold(rule.text.to_owned(), |text, (old, new)| {
                        tokens::replace(&text, old, &qualified(new))
                    })?,
            ),
        };
        Some(Self {
            erratum: Erratum {
                number,
                rule: format!("{}.{}", schema.name_of(rule.declarer), rule.label),
            },
            declarer: rule.declarer,
            index: rule.index,
            when: row.when,
            text,
            compiled: Default::default(),
        })
    }

    #[inline]
    pub(super) fn is_for(&self, declarer: Item, index: usize) -> bool {
        self.declarer == declarer && self.index == index
    }

    /// The corrected rule, compiled on first use. None if the rule is waived.
    pub(super) fn condition(
        &self,
        schema: &Schema,
        optimizes: bool,
    ) -> Option<&Result<Condition, String>> {
        let text = self.text.as_deref()?;
        let owner: Option<EntityId> = match self.declarer {
            Item::Entity(id) => Some(id),
            _ => None,
        };
        let compiled = &self.compiled[usize::from(optimizes)];
        Some(compiled.get_or_init(|| Condition::compile(schema, owner, text, optimizes)))
    }
}

#[cfg(test)]
mod tests;
