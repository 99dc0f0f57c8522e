//! Finding the instances that need no diagnostic, with the
//! [fast type check](crate::store::fast_check). A debug build also runs the full check on the
//! values that pass.

use crate::Schema;
use crate::schema::layout::{Layout, RecordLayout};
use crate::store::fast_check::Usual;
use crate::store::type_check::{Referent, TypeCheck};
use crate::store::{Cell, Store};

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
    #[inline]
    pub(super) fn passes(&self, store: &Store, index: u32) -> bool {
        let Some(usual) = &self.0[store.layout_number(index)] else {
            return false;
        };
        for (slot, (usual, &cell)) in usual.iter().zip(store.cells(index)).enumerate() {
            let plainly_fits = usual.accepts(store, cell);
            let fits = || fits(store, index, slot, cell);
            debug_assert!(!plainly_fits || fits(), "the two type checks disagree");
            if !plainly_fits && (cell == Cell::MISSING || !fits()) {
                return false;
            }
        }
        true
    }
}

#[inline(never)]
fn fits(store: &Store, index: u32, slot: usize, cell: Cell) -> bool {
    let slot = &store.layout(index).slots[slot];
    type_check(store).slot(slot, cell).is_ok()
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
