//! WHERE rules and global rules.

use express_parser::{EntityId, Item, NamedType, Rule, RuleId, WhereRule};

use super::checker::{Checker, listed};
use super::errata::Amendment;
use super::selection::RuleName;
use super::user_rules::remark;
use super::{Finding, FindingKind};
use crate::eval::{Condition, Datum, Machine, Reasons, Unevaluated};
use crate::schema::layout::Layout;
use crate::{Instance, Logical, Schema};

/// What came of one rule. A finding is not yet about any instance.
pub(super) enum Verdict {
    /// TRUE, UNKNOWN, or not asked for.
    Holds(Logical),
    Violated(Box<Finding>),
    NotEvaluated(Box<Finding>),
}

/// The variables of a global rule after its statements.
pub(super) type Frame<'m> = Result<Vec<Datum<'m>>, Unevaluated>;

pub(super) fn clause_name(rule: &Rule, index: usize) -> RuleName<'_> {
    RuleName {
        declarer: rule.name(),
        label: rule.where_rules()[index].label(),
        index,
    }
}

/// The entity and the position of each WHERE rule that applies to a layout.
pub(super) fn where_rules(
    schema: &Schema,
    layout: &Layout,
) -> impl Iterator<Item = (EntityId, usize)> {
    let rules_of = |&id| (0..schema.entity(id).where_rules().len()).map(move |index| (id, index));
    layout.entities.iter().flat_map(rules_of)
}

impl<'m> Checker<'m> {
    /// The WHERE rules of all the entities of an instance.
    pub(crate) fn check_where_rules(&mut self, instance: Instance<'m>) {
        for (entity, index) in where_rules(self.schema, instance.layout()) {
            self.check_where_rule(instance, entity, index);
        }
    }

    /// One WHERE rule of an entity. Returns its value, unless it was not evaluated.
    pub(crate) fn check_where_rule(
        &mut self,
        instance: Instance<'m>,
        entity: EntityId,
        index: usize,
    ) -> Option<Logical> {
        let verdict = self.domain_rule(
            FindingKind::Where,
            NamedType::Entity(entity),
            index,
            &instance.into(),
        );
        self.record(verdict, |finding| finding.about(&[instance]))
    }

    fn record(
        &mut self,
        verdict: Verdict,
        place: impl FnOnce(Finding) -> Finding,
    ) -> Option<Logical> {
        match verdict {
            Verdict::Holds(value) => Some(value),
            Verdict::Violated(finding) => {
                self.findings.push(place(*finding));
                Some(Logical::False)
            }
            Verdict::NotEvaluated(finding) => {
                self.not_evaluated.push(place(*finding));
                None
            }
        }
    }

    pub(super) fn domain_rule(
        &mut self,
        kind: FindingKind,
        declarer: NamedType,
        index: usize,
        subject: &Datum<'m>,
    ) -> Verdict {
        let (rules, owner): (&'m [WhereRule], _) = match declarer {
            NamedType::Entity(id) => (self.schema.entity(id).where_rules(), Some(id)),
            NamedType::Defined(id) => (self.schema.defined_type(id).where_rules(), None),
        };
        let rule = &rules[index];
        let name = RuleName {
            declarer: self.schema.name_of(declarer),
            label: rule.label(),
            index,
        };
        // A derived value is selected by the name of its attribute.
        let is_selected = match kind {
            FindingKind::Derived => !self.selection.skips(name),
            _ => self.selection.has_rule(kind, name),
        };
        if !is_selected {
            return Verdict::Holds(Logical::Unknown);
        }
        self.timed(kind, name, |this| {
            let value = this.attempt(rule, |machine| machine.domain_rule(rule, declarer, subject));
            if let Some(amendment) = this.amendment(declarer.into(), index) {
                return this.amended(amendment, kind, name, subject, value.ok());
            }
            match value {
                Ok(Logical::False) => {
                    let reasons = this.attempt(rule, |machine| {
                        machine.explain_domain_rule(rule, owner, subject)
                    });
                    let evidence = reasons.unwrap_or_default().evidence;
                    Verdict::Violated(Box::new(Finding {
                        evidence,
                        ..Finding::violation(kind, name, rule.text())
                    }))
                }
                Ok(value) => Verdict::Holds(this.passed(value)),
                Err(stop) => Verdict::NotEvaluated(Box::new(Finding::unevaluated(
                    kind,
                    name,
                    rule.text(),
                    &stop,
                ))),
            }
        })
    }

    /// A global rule. Returns the value of each clause, unless it was not evaluated.
    pub(crate) fn check_global_rule(&mut self, id: RuleId) -> Vec<Option<Logical>> {
        let mut frame = None;
        (0..self.schema.rule(id).where_rules().len())
            .map(|index| self.check_global_clause(id, index, &mut frame))
            .collect()
    }

    /// One clause of a global rule. The first that is checked fills `frame` for the others.
    pub(super) fn check_global_clause(
        &mut self,
        id: RuleId,
        index: usize,
        frame: &mut Option<Frame<'m>>,
    ) -> Option<Logical> {
        let (rule, kind) = (self.schema.rule(id), FindingKind::Global);
        let (name, source) = (clause_name(rule, index), rule.where_rules()[index].text());
        if !self.selection.has_rule(kind, name) {
            return Some(Logical::Unknown);
        }
        self.machine.budget = self.budget.for_population(self.machine.population.len());
        let verdict = self.timed(kind, name, |this| {
            let machine = &mut this.machine;
            let frame =
                frame.get_or_insert_with(|| machine.run(|machine| machine.prepare_global_rule(id)));
            let value = frame.as_ref().map_err(Clone::clone).and_then(|frame| {
                let value = machine.run(|machine| machine.global_clause(id, index, frame))?;
                Ok((value, frame))
            });
            if let Some(amendment) = this.amendment(id.into(), index) {
                let published = value.ok().map(|(value, _)| value);
                return this.amended(amendment, kind, name, &Datum::Indeterminate, published);
            }
            match value {
                Ok((Logical::False, frame)) => {
                    let reasons = (this.machine)
                        .run(|machine| machine.explain_global_clause(id, index, frame));
                    let finding = this.global_violation(name, source, reasons.unwrap_or_default());
                    Verdict::Violated(Box::new(finding))
                }
                Ok((value, _)) => Verdict::Holds(this.passed(value)),
                Err(stop) => {
                    Verdict::NotEvaluated(Box::new(Finding::unevaluated(kind, name, source, &stop)))
                }
            }
        });
        let commented = self.has_user_rules.then_some(self.schema);
        self.record(verdict, |finding| Finding {
            remark: commented.and_then(|schema| remark(schema, id, index)),
            ..finding
        })
    }

    #[inline]
    pub(super) fn amendment(&self, declarer: Item, index: usize) -> Option<&'m Amendment> {
        let mut amendments = self.amendments.iter().copied();
        amendments.find(|amendment| amendment.is_for(declarer, index))
    }

    /// The verdict of a rule that has an erratum, given the value of the published text.
    fn amended(
        &mut self,
        amendment: &'m Amendment,
        kind: FindingKind,
        name: RuleName<'_>,
        subject: &Datum<'m>,
        published: Option<Logical>,
    ) -> Verdict {
        let verdict = match amendment.condition(self.schema, self.machine.optimizes()) {
            None => Verdict::Holds(Logical::Unknown),
            Some(condition) => {
                let source = amendment.text.as_deref().unwrap_or_default();
                self.corrected(condition, kind, name, source, subject)
            }
        };
        let is_unchanged = match verdict {
            Verdict::Holds(_) => published.is_some_and(|value| value != Logical::False),
            Verdict::Violated(_) => published == Some(Logical::False),
            Verdict::NotEvaluated(_) => published.is_none(),
        };
        if !is_unchanged && !self.errata.contains(&amendment.erratum) {
            self.errata.push(amendment.erratum.clone());
        }
        verdict
    }

    fn corrected(
        &mut self,
        condition: &'m Result<Condition, String>,
        kind: FindingKind,
        name: RuleName<'_>,
        source: &str,
        subject: &Datum<'m>,
    ) -> Verdict {
        let unevaluated =
            |stop| Verdict::NotEvaluated(Box::new(Finding::unevaluated(kind, name, source, &stop)));
        let condition = match condition {
            Ok(condition) => condition,
            Err(error) => {
                return unevaluated(Unevaluated {
                    reason: format!("its erratum does not fit this schema: {error}"),
                    exceeds_budget: false,
                });
            }
        };
        // A global rule has a larger budget, which the caller has set.
        let is_global = kind == FindingKind::Global;
        let test = |machine: &mut Machine<'m>| machine.condition(condition, subject);
        let value = match is_global {
            true => self.machine.run(test),
            false => self.attempt(condition, test),
        };
        match value {
            Ok(Logical::False) => {}
            Ok(value) => return Verdict::Holds(self.passed(value)),
            Err(stop) => return unevaluated(stop),
        }
        let reasons = (self.machine).run(|machine| machine.explain_condition(condition, subject));
        let reasons = reasons.unwrap_or_default();
        let mut finding = match is_global {
            true => self.global_violation(name, source, reasons),
            false => Finding {
                evidence: reasons.evidence,
                ..Finding::violation(kind, name, source)
            },
        };
        finding.message += ", as an erratum corrects it";
        Verdict::Violated(Box::new(finding))
    }

    fn global_violation(&self, name: RuleName<'_>, source: &str, reasons: Reasons) -> Finding {
        let offenders = self.instances(&reasons.offenders);
        let message = match offenders.len() {
            0 => format!("the model violates {name}"),
            1 => format!("violates {name}"),
            _ => format!("violates {name}, with {}", listed(&offenders[1..])),
        };
        Finding {
            message,
            evidence: reasons.evidence,
            ..Finding::violation(FindingKind::Global, name, source)
        }
        .about(&offenders)
    }
}
