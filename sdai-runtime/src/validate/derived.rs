//! The values of derived attributes against their declared types (ISO 10303-11, 9.2.1.2).

use express_parser::{AggregateType, Bound, NamedType, Type, TypeId, Underlying};

use super::checker::Checker;
use super::derivations::Derivation;
use super::rules::Verdict;
use super::selection::RuleName;
use super::selects::Member;
use super::unique::repeats;
use super::values::{size_fault, width_fault};
use super::{Finding, FindingKind};
use crate::eval::{Datum, Unevaluated, with_stack};
use crate::{Instance, Logical};

const KIND: FindingKind = FindingKind::Derived;

/// Why a value is not known to fit.
enum Misfit {
    Fault(String),
    /// That of a WHERE rule of its type.
    Rule(Verdict),
    Unevaluated(Unevaluated),
}

/// With the place, counted from 1, in each aggregate that the part at fault is in, innermost first.
type Fit = Result<(), (Misfit, Vec<usize>)>;

fn fault(message: String) -> Fit {
    Err((Misfit::Fault(message), Vec::new()))
}

impl<'m> Checker<'m> {
    /// Gives one finding at most for each attribute. `?` fits every type.
    pub(super) fn check_derived_values(
        &mut self,
        instance: Instance<'m>,
        derivations: &[Derivation<'m>],
    ) {
        for &Derivation {
            attribute,
            ref types,
        } in derivations
        {
            let (entity, index) = (
                self.schema.entity(attribute.id().entity()),
                attribute.id().index(),
            );
            let name = RuleName {
                declarer: entity.name(),
                label: Some(attribute.name()),
                index,
            };
            if !self.selection.has_rule(KIND, name) {
                continue;
            }
            let subject = Datum::from(instance);
            let value = self.attempt(attribute, |machine| machine.derive(&subject, attribute));
            let fit = match &value {
                Ok(value) => types
                    .iter()
                    .try_for_each(|ty| self.fit(value, ty, &subject)),
                Err(stop) => Err((Misfit::Unevaluated(stop.clone()), Vec::new())),
            };
            let Err((misfit, path)) = fit else {
                continue;
            };
            if let Some(waiver) =
                self.amendment(entity.id().into(), entity.where_rules().len() + index)
            {
                if !self.errata.contains(&waiver.erratum) {
                    self.errata.push(waiver.erratum.clone());
                }
                continue;
            }
            let own = |message| Finding::new(KIND, message).with_source(attribute.text());
            let (mut finding, list) = match misfit {
                Misfit::Fault(message) => (own(message), &mut self.findings),
                Misfit::Rule(Verdict::Violated(finding)) => (*finding, &mut self.findings),
                Misfit::Rule(Verdict::NotEvaluated(finding)) => (*finding, &mut self.not_evaluated),
                Misfit::Rule(Verdict::Holds(_)) => continue,
                Misfit::Unevaluated(stop) => (
                    own(format!("it was not evaluated: {}", stop.reason)),
                    &mut self.not_evaluated,
                ),
            };
            if !path.is_empty() {
                let places: Vec<_> = path.iter().rev().map(usize::to_string).collect();
                finding.message += &format!(", in member {}", places.join("."));
            }
            if let Ok(value) = &value {
                finding.message +=
                    &format!("; its derived value is {}", self.machine.notation(value));
            }
            list.push(finding.about(&[instance]).in_attribute(attribute.name()));
        }
    }

    /// `owner` is SELF in the bounds of `ty`.
    fn fit(&mut self, value: &Datum<'m>, ty: &'m Type, owner: &Datum<'m>) -> Fit {
        let expected = match (ty, value) {
            (_, Datum::Indeterminate) => return Ok(()),
            (Type::Defined(id), _) => return with_stack(|| self.fit_defined(value, *id)),
            (Type::Aggregate(ty), Datum::Aggregate(members, _)) => {
                self.fit_size(members.len(), ty, owner)?;
                return with_stack(|| self.fit_members(members.iter().collect(), ty, owner));
            }
            (Type::String { width, fixed }, Datum::Text(..) | Datum::MadeText(..)) => {
                let length = value.as_text().unwrap_or_default().chars().count();
                return self.fit_width(length, "characters", width.as_ref(), *fixed, owner);
            }
            (Type::Binary { width, fixed }, Datum::Binary(bits, _)) => {
                return self.fit_width(bits.len(), "bits", width.as_ref(), *fixed, owner);
            }
            (Type::Entity(id), _) if !self.machine.may_be_kind_of(value, *id) => {
                self.schema.entity(*id).name()
            }
            (Type::Aggregate(_), _) => "an aggregate",
            (Type::String { .. }, _) => "a string",
            (Type::Binary { .. }, _) => "a binary",
            (Type::Integer, _) if value.as_integer().is_none() => "an integer",
            (Type::Real { .. } | Type::Number, _) if value.as_real().is_none() => "a number",
            (Type::Boolean, _) if value.as_logical() == Logical::Unknown => "TRUE or FALSE",
            (Type::Logical, _) if !matches!(value, Datum::Logical(..)) => "a logical value",
            _ => return Ok(()),
        };
        fault(format!("expected {expected}"))
    }

    fn fit_defined(&mut self, value: &Datum<'m>, id: TypeId) -> Fit {
        // Most derived values are a dimension, which is the same for one instance after another.
        let integer = match *value {
            Datum::Integer(integer, tag) if self.machine.optimizes() => {
                Some((id, integer, tag.get()))
            }
            _ => None,
        };
        if integer.is_none() || integer != self.last_fitting_integer {
            self.fit_declarations(value, id)?;
            self.last_fitting_integer = integer.or(self.last_fitting_integer);
        }
        Ok(())
    }

    fn fit_declarations(&mut self, value: &Datum<'m>, id: TypeId) -> Fit {
        let (schema, base) = (self.schema, self.schema.base_type(id));
        match (base.underlying(), value) {
            (Underlying::Type(ty), _) => self.fit(value, ty, value)?,
            (Underlying::Select(_), _) => self.fit_selected(value, base.id())?,
            (Underlying::Enumeration(items), Datum::Item(item, _))
                if items.position(item).is_some() => {}
            _ => return fault(format!("expected an item of {}", base.name())),
        }
        (schema.definitions(id)).try_for_each(|declarer| self.fit_rules(value, declarer))
    }

    /// A value that has no defined type, such as a sum, may be of any type of the select.
    fn fit_selected(&mut self, value: &Datum<'m>, select: TypeId) -> Fit {
        let (schema, leaves) = (self.schema, self.schema.select_leaves(select));
        let own = value.tag().get();
        let own = own.filter(|&id| {
            schema
                .definitions(id)
                .any(|id| leaves.types().contains(&id))
        });
        let misfit = || fault(format!("expected a value of {}", schema.name_of(select)));
        let layout = self.machine.shared_layout(value).cloned();
        let member = match (&layout, own) {
            (Some(layout), _) => {
                let mut entities = leaves.entities().iter();
                if !entities.any(|&entity| self.machine.may_be_kind_of(value, entity)) {
                    return misfit();
                }
                Member::Instance(layout)
            }
            (None, Some(id)) => {
                self.fit_defined(value, id)?;
                Member::Typed(id)
            }
            (None, None) => {
                let mut types = leaves.types().iter().copied();
                match types.find(|&id| self.fit_defined(value, id).is_ok()) {
                    Some(id) => Member::Typed(id),
                    None => return misfit(),
                }
            }
        };
        let mut first_failure = None;
        for way in self.select_rules.ways(schema, select, member).iter() {
            match way
                .iter()
                .try_for_each(|&nested| self.fit_rules(value, nested))
            {
                Ok(()) => return Ok(()),
                failure => _ = first_failure.get_or_insert(failure),
            }
        }
        first_failure.unwrap_or(Ok(()))
    }

    fn fit_rules(&mut self, value: &Datum<'m>, declarer: TypeId) -> Fit {
        for index in 0..self.schema.defined_type(declarer).where_rules().len() {
            match self.domain_rule(KIND, NamedType::Defined(declarer), index, value) {
                Verdict::Holds(_) => {}
                other => return Err((Misfit::Rule(other), Vec::new())),
            }
        }
        Ok(())
    }

    fn fit_members(
        &mut self,
        members: Vec<Datum<'m>>,
        ty: &'m AggregateType,
        owner: &Datum<'m>,
    ) -> Fit {
        if ty.is_unique()
            && let Some((first, again)) = repeats(&members, 1).first()
        {
            return fault(format!(
                "members {} and {} are the same",
                first + 1,
                again + 1
            ));
        }
        for (place, member) in (1..).zip(&members) {
            self.fit(member, ty.element(), owner)
                .map_err(|(misfit, mut path)| {
                    path.push(place);
                    (misfit, path)
                })?;
        }
        Ok(())
    }

    fn fit_size(&mut self, size: usize, ty: &'m AggregateType, owner: &Datum<'m>) -> Fit {
        let bounds = (
            self.limit(ty.lower(), owner)?,
            self.limit(ty.upper(), owner)?,
        );
        match size_fault(size, ty.kind(), bounds) {
            Some(message) => fault(message),
            None => Ok(()),
        }
    }

    fn fit_width(
        &mut self,
        length: usize,
        unit: &str,
        width: Option<&Bound>,
        is_fixed: bool,
        owner: &Datum<'m>,
    ) -> Fit {
        let width = width.map_or(Ok(None), |width| self.limit(width, owner))?;
        match width_fault(length, unit, width, is_fixed) {
            Some(message) => fault(message),
            None => Ok(()),
        }
    }

    fn limit(
        &mut self,
        bound: &Bound,
        owner: &Datum<'m>,
    ) -> Result<Option<i64>, (Misfit, Vec<usize>)> {
        if !matches!(bound, Bound::Formula(_)) {
            return Ok(bound.constant());
        }
        let value = self.attempt(bound, |machine| machine.bound(bound, owner));
        value.map_err(|stop| (Misfit::Unevaluated(stop), Vec::new()))
    }
}
