//! The cardinality of inverse attributes (ISO 10303-11, 9.2.1.3).

use express_parser::{Attribute, AttributeKind, Bound, EntityId, Type};

use super::checker::{Checker, listed, range};
use super::{Finding, FindingKind};
use crate::schema::layout::Layout;
use crate::store::uses::Target;
use crate::{Instance, Schema};

/// The declarations of a layout's inverse attributes that limit the number of users, those of
/// subtypes first.
pub(crate) fn constrained_inverses<'s>(schema: &'s Schema, layout: &Layout) -> Vec<&'s Attribute> {
    let is_constrained = |attribute: &&Attribute| match attribute.ty() {
        _ if attribute.kind() != AttributeKind::Inverse => false,
        Type::Aggregate(ty) => !matches!(
            (ty.lower(), ty.upper()),
            (Bound::Constant(0), Bound::Indeterminate)
        ),
        _ => true,
    };
    let declared = layout
        .entities
        .iter()
        .rev()
        .flat_map(|&entity| schema.entity(entity).attributes());
    declared.filter(is_constrained).collect()
}

/// The [`constrained_inverses`] of a layout.
pub(super) struct Inverses<'s> {
    pub(super) attributes: Vec<&'s Attribute>,
    /// The entities whose instances they count. None unless all allow that there is no user.
    counted: Option<Vec<EntityId>>,
}

impl<'s> Inverses<'s> {
    pub(super) fn of(schema: &'s Schema, layout: &Layout) -> Self {
        let attributes = constrained_inverses(schema, layout);
        let counted = |attribute: &&Attribute| match attribute.ty() {
            Type::Aggregate(ty) => match (ty.lower(), ty.upper()) {
                (Bound::Constant(0), Bound::Constant(0..)) => Some(attribute.inverted()?.0),
                _ => None,
            },
            _ => None,
        };
        Self {
            counted: attributes.iter().map(counted).collect(),
            attributes,
        }
    }

    /// Whether the instance has no user that counts, and needs none. Most instances are like that.
    #[inline]
    pub(super) fn plainly_hold(&self, instance: Instance<'_>) -> bool {
        let store = instance.store;
        match self.counted.as_deref() {
            Some([]) => true,
            Some(counted) if !instance.store_set.has_several_stores() => {
                let counts = |user| counted.iter().any(|&id| store.is_kind_of(user, id));
                !(store.uses(Target::Local(instance.index)).iter()).any(|found| counts(found.user))
            }
            _ => false,
        }
    }
}

impl<'m> Checker<'m> {
    /// Checks the [`constrained_inverses`] of an instance, with one finding at most for each
    /// attribute.
    pub(crate) fn check_inverses(&mut self, instance: Instance<'m>, attributes: &[&'m Attribute]) {
        let mut failed = Vec::new();
        for attribute in attributes {
            if !self.is_within_constant_bounds(instance, attribute)
                && !failed.contains(&attribute.original())
                && !self.check_inverse(instance, attribute)
            {
                failed.push(attribute.original());
            }
        }
    }

    /// The usual case, which needs no evaluation and no list of the users.
    #[inline]
    fn is_within_constant_bounds(&self, instance: Instance<'m>, attribute: &Attribute) -> bool {
        let bounds = match attribute.ty() {
            Type::Aggregate(ty) => match (ty.lower(), ty.upper()) {
                (&Bound::Constant(lower), &Bound::Constant(upper)) => lower..=upper,
                (&Bound::Constant(lower), Bound::Indeterminate) => lower..=i64::MAX,
                _ => return false,
            },
            _ => 1..=1,
        };
        !instance.store_set.has_several_stores()
            && bounds.contains(&(self.machine.count_inverse(instance.into(), attribute) as i64))
    }

    fn check_inverse(&mut self, instance: Instance<'m>, attribute: &'m Attribute) -> bool {
        let subject = instance.into();
        let measured = self.attempt(attribute, |machine| {
            let (lower, upper) = match attribute.ty() {
                Type::Aggregate(ty) => (
                    machine.bound(ty.lower(), &subject)?,
                    machine.bound(ty.upper(), &subject)?,
                ),
                _ => (Some(1), Some(1)),
            };
            // The evaluator does not see users of domain equivalent entities.
            let users = if instance.store_set.has_several_stores() {
                let users = instance.inverse_as_declared(attribute);
                users.into_iter().map(Into::into).collect()
            } else {
                machine.inverse_members(&subject, attribute)?
            };
            Ok((users, lower.unwrap_or(0), upper))
        });
        let finding = |message| {
            let finding = Finding::new(FindingKind::Inverse, message).about(&[instance]);
            finding
                .in_attribute(attribute.name())
                .with_source(attribute.text())
        };
        match measured {
            Ok((users, lower, upper))
                if (lower..=upper.unwrap_or(i64::MAX)).contains(&(users.len() as i64)) =>
            {
                return true;
            }
            Ok((users, lower, upper)) => {
                let role = attribute.inverted().map(|(entity, through)| {
                    format!(
                        "{}.{}",
                        self.schema.entity(entity).name(),
                        self.schema.attribute(through).name()
                    )
                });
                let found = match users.len() {
                    0 => "none".to_owned(),
                    count => format!("{count}: {}", listed(&self.instances(&users))),
                };
                let expected = range(lower, upper);
                self.findings.push(finding(format!(
                    "the uses through {} must number {expected}, found {found}",
                    role.unwrap_or_default()
                )));
            }
            Err(stop) => self.not_evaluated.push(finding(format!(
                "its bounds were not evaluated: {}",
                stop.reason
            ))),
        }
        false
    }
}
