//! A derived attribute does not need its own value (ISO 10303-11, 9.2.1.2).
//!
//! Only the attributes of SELF count. Deriving a value from that of another instance is recursion,
//! which the data can end.

use rustc_hash::FxHashMap;

use super::Checker;
use super::known::expression_of;
use super::walk::all_parts;
use crate::body::{Expression, ExpressionKind};
use crate::diagnostic::Code;
use crate::graph::{Components, through};
use crate::schema::entity::find_attribute;
use crate::{Attribute, Entity};

/// The inherited derivations that are followed from those of one entity.
const MOST_INHERITED: usize = 256;

impl<'a> Checker<'a> {
    pub(super) fn check_derivations(&mut self, entity: &'a Entity) {
        let is_derived = |attribute: &&Attribute| attribute.derivation().is_some();
        let mut nodes: Vec<_> = entity.attributes().iter().filter(is_derived).collect();
        let mut numbers: FxHashMap<_, _> = nodes.iter().map(|it| it.id()).zip(0..).collect();
        let (own, mut edges) = (nodes.len(), Vec::new());
        while let Some(attribute) = nodes.get(edges.len()) {
            let formula = attribute
                .derivation()
                .filter(|_| edges.len() < own + MOST_INHERITED);
            let parts = formula
                .and_then(|id| expression_of(self.set, id))
                .into_iter()
                .flat_map(all_parts);
            let needed = parts.filter_map(|part| self.attribute_of_self(entity, part));
            let number = |attribute: &'a Attribute| {
                *numbers.entry(attribute.id()).or_insert_with(|| {
                    nodes.push(attribute);
                    nodes.len() - 1
                })
            };
            edges.push(needed.filter(is_derived).map(number).collect());
        }
        for cycle in Components::of(&edges).cycles(&edges) {
            let mut cycle = cycle.to_vec();
            cycle.sort_unstable();
            // A cycle of inherited attributes alone is reported for their entity.
            if cycle[0] < own {
                let (name, others) = (
                    &nodes[cycle[0]].name,
                    through(&cycle, |at| nodes[at].name()),
                );
                self.warn(
                    Code::DeriveCycle,
                    name.span,
                    format!("the value of `{name}` depends on itself{others}"),
                    "this cannot be computed",
                    "derive it from explicit attributes, or from another instance",
                );
            }
        }
    }

    /// The attribute of SELF that an expression is, as `entity` redeclares it.
    fn attribute_of_self(&self, entity: &Entity, expression: &Expression) -> Option<&'a Attribute> {
        let entities = &self.declarations.entities;
        let named = match &expression.kind {
            ExpressionKind::Attribute(id) => self.declarations.attribute(*id),
            ExpressionKind::Field(base, name) => match &base.kind {
                ExpressionKind::SelfValue => find_attribute(entities, entity.id(), name)?,
                ExpressionKind::Group(whole, part)
                    if matches!(whole.kind, ExpressionKind::SelfValue) =>
                {
                    find_attribute(entities, *part, name)?
                }
                _ => return None,
            },
            _ => return None,
        };
        let mut nearest_first = entity.ancestry().iter().rev();
        let redeclared =
            nearest_first.find_map(|id| entities[id.index()].redeclaration_of(named.original()));
        Some(redeclared.unwrap_or(named))
    }
}
