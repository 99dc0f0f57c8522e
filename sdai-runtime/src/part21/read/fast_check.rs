//! A fast type check for the reader: it passes strings, reals and references that plainly fit.
//!
//! The fast check never rejects a value. Any value that it cannot pass goes to the full
//! [`TypeCheck`]. A debug build also runs the full check on the values that pass.

use express_parser::{EntityId, Type};

use crate::Schema;
use crate::schema::layout::{Layout, RecordLayout, Slot};
use crate::store::type_check::{Referent, TypeCheck};
use crate::store::{Cell, Kind, Store};

/// A type that can be checked without the schema.
#[derive(Clone, Copy)]
enum Plain {
    String,
    Real,
    Instance(EntityId),
    Other,
}

/// What a slot usually holds: a plain type inside a given number of nested aggregates.
#[derive(Clone, Copy)]
struct Usual {
    plain: Plain,
    depth: u32,
    takes_unset: bool,
}

/// The slots of each layout of a store. `None` if no instance with that layout can fit the schema.
pub(super) struct FastCheck(Vec<Option<Vec<Usual>>>);

impl FastCheck {
    pub(super) fn new(store: &Store) -> Self {
        let schema = &store.schema;
        let layouts = store.layouts().iter().map(|layout| {
            let slots = layout.slots.iter().map(|slot| Usual::of(schema, slot));
            is_sound(schema, layout).then(|| slots.collect())
        });
        Self(layouts.collect())
    }

    /// Whether an instance needs no diagnostic.
    pub(super) fn passes(&self, store: &Store, index: u32) -> bool {
        let Some(usual) = &self.0[store.layout_number(index)] else {
            return false;
        };
        let mut values = usual.iter().zip(store.cells(index)).enumerate();
        values.all(|(slot, (usual, &cell))| {
            let fits = || {
                type_check(store)
                    .slot(&store.layout(index).slots[slot], cell)
                    .is_ok()
            };
            let plainly_fits = cell == Cell::UNSET && usual.takes_unset
                || usual.plain.accepts(store, cell, usual.depth);
            debug_assert!(!plainly_fits || fits(), "the two type checks disagree");
            plainly_fits || cell != Cell::MISSING && fits()
        })
    }
}

impl Usual {
    fn of(schema: &Schema, slot: &Slot) -> Self {
        let takes_unset = slot.derived_by.is_none();
        let mut usual = Self {
            plain: Plain::Other,
            depth: 0,
            takes_unset,
        };
        if let Some(attribute) = slot.original
            && takes_unset
            && slot.narrowed_by.is_empty()
        {
            let mut ty = schema.unaliased(schema.attribute(attribute).ty());
            // The bound is for a type that is an aggregate of itself.
            while let Type::Aggregate(aggregate) = ty
                && usual.depth < 4
            {
                ty = schema.unaliased(aggregate.element());
                usual.depth += 1;
            }
            usual.plain = match ty {
                Type::String { .. } => Plain::String,
                Type::Real { .. } => Plain::Real,
                Type::Entity(entity) => Plain::Instance(*entity),
                _ => Plain::Other,
            };
        }
        usual
    }
}

impl Plain {
    #[inline(always)]
    fn accepts(self, store: &Store, cell: Cell, depth: u32) -> bool {
        match self {
            Plain::Other => false,
            _ if depth > 0 => self.accepts_members(store, cell, depth - 1),
            Plain::String => matches!(cell.kind(), Kind::String(_)),
            Plain::Real => cell.as_real().is_some(),
            Plain::Instance(entity) => cell
                .as_reference()
                .is_some_and(|index| store.layout(index).is_kind_of(entity)),
        }
    }

    fn accepts_members(self, store: &Store, cell: Cell, depth: u32) -> bool {
        let members = cell.as_list().map(|list| store.arena.members(list));
        members.is_some_and(|members| {
            members
                .iter()
                .all(|&member| self.accepts(store, member, depth))
        })
    }
}

fn is_sound(schema: &Schema, layout: &Layout) -> bool {
    !layout.has_unknown_part()
        && layout.slots.iter().all(|slot| slot.original.is_some())
        && odd_part(layout).is_none()
        && !layout
            .leaves
            .iter()
            .any(|&leaf| schema.entity(leaf).is_abstract())
}

pub(super) fn type_check<'s>(store: &'s Store) -> TypeCheck<'s, 's, impl Fn(Cell) -> Referent<'s>> {
    TypeCheck {
        schema: &store.schema,
        arena: &store.arena,
        // A dangling reference is reported separately.
        referent: |cell: Cell| match cell.as_reference() {
            Some(index) => Referent::Instance(store.layout(index)),
            None => Referent::Unseen,
        },
    }
}

/// A part of a complex instance that is missing or repeated.
pub(super) fn odd_part(layout: &Layout) -> Option<&RecordLayout> {
    let mut pairs = layout.parts.windows(2);
    let pair = pairs.find(|pair| pair[1].is_implied || pair[0].keyword == pair[1].keyword)?;
    Some(&pair[1])
}
