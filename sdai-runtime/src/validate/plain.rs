//! Passing the commonest values without a walk through their types: those that the
//! [fast type check](crate::store::fast_check) accepts, if the type has no rules and only constant
//! limits.

use std::ops::RangeInclusive;

use express_parser::{AggregateKind, AggregateType, Bound, Type};

use super::values::{are_few_distinct_references, without_rules};
use crate::Schema;
use crate::schema::layout::{Layout, Slot};
use crate::store::fast_check::Usual;
use crate::store::{Arena, Cell, Kind, Store};

/// What a value in one slot must satisfy.
pub(super) struct PlainSlot {
    usual: Usual,
    is_optional: bool,
    /// From the outermost aggregate inwards. None if a value needs the full check.
    limits: Option<Box<[Limit]>>,
}

enum Limit {
    Aggregate {
        sizes: RangeInclusive<i64>,
        is_distinct: bool,
    },
    Width(RangeInclusive<i64>),
}

impl PlainSlot {
    pub(super) fn all_of(schema: &Schema, layout: &Layout) -> Vec<Self> {
        let of_slot = |slot: &Slot| {
            let usual = Usual::of(schema, slot);
            let ty = slot.original.map(|id| schema.attribute(id).ty());
            Self {
                usual,
                is_optional: slot.is_optional,
                limits: ty.and_then(|ty| limits(schema, ty, usual.depth())),
            }
        };
        layout.slots.iter().map(of_slot).collect()
    }

    /// Whether the value surely has nothing to report.
    #[inline]
    pub(super) fn passes(&self, store: &Store, cell: Cell) -> bool {
        self.usual.accepts(store, cell)
            && match self.limits.as_deref() {
                _ if cell == Cell::UNSET => self.is_optional,
                _ if cell == Cell::DERIVED => true,
                Some([]) => true,
                Some([limit, inner @ ..]) => limit.holds(&store.arena, cell, inner),
                None => false,
            }
    }
}

fn limits<'s>(schema: &'s Schema, mut ty: &'s Type, depth: usize) -> Option<Box<[Limit]>> {
    let mut limits = Vec::new();
    for _ in 0..depth {
        let Type::Aggregate(aggregate) = without_rules(schema, ty)? else {
            return None;
        };
        limits.push(Limit::Aggregate {
            sizes: sizes(aggregate)?,
            is_distinct: aggregate.is_unique() || aggregate.kind() == AggregateKind::Set,
        });
        ty = aggregate.element();
    }
    match without_rules(schema, ty)? {
        Type::Real { precision: Some(_) } => return None,
        Type::String {
            width: Some(width),
            fixed,
        } => {
            let width = width.constant()?;
            limits.push(Limit::Width(if *fixed { width } else { 0 }..=width));
        }
        _ => {}
    }
    Some(limits.into())
}

fn sizes(ty: &AggregateType) -> Option<RangeInclusive<i64>> {
    let lower = ty.lower().constant()?;
    match (ty.kind(), ty.upper()) {
        (AggregateKind::Array, upper) => {
            let size = upper.constant()?.checked_sub(lower)?.checked_add(1)?;
            Some(size..=size)
        }
        (_, Bound::Indeterminate) => Some(lower..=i64::MAX),
        (_, upper) => Some(lower..=upper.constant()?),
    }
}

impl Limit {
    fn holds(&self, arena: &Arena, cell: Cell, inner: &[Limit]) -> bool {
        match (self, cell.kind()) {
            (Self::Aggregate { sizes, is_distinct }, Kind::List(list)) => {
                let members = arena.members(list);
                sizes.contains(&(members.len() as i64))
                    && (!is_distinct || members.len() < 2 || are_few_distinct_references(members))
                    && inner.split_first().is_none_or(|(limit, inner)| {
                        (members.iter()).all(|&member| limit.holds(arena, member, inner))
                    })
            }
            // A width counts characters, of which a text has at most as many as it has bytes.
            (Self::Width(widths), Kind::String(span)) => {
                let text = arena.str(span);
                widths.contains(&(text.len() as i64)) && (*widths.start() == 0 || text.is_ascii())
            }
            _ => false,
        }
    }
}
