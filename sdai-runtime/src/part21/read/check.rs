//! Comparing what was read with the schema. Only shapes, types and references are checked; the rest
//! is left to validation.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::ops::Range;

use super::fast_check::{FastCheck, odd_part, type_check};
use crate::part21::notes::{Kind, Notes};
use crate::part21::threads;
use crate::schema::layout::Keyword;
use crate::store::type_check::Respelling;
use crate::store::{Cell, Store};

/// Reports the instances in `indices` that do not fit, and respells what only a type can decide.
pub(super) fn types(
    store: &mut Store,
    indices: Range<u32>,
    fast_check: &FastCheck,
    threads: usize,
    notes: &mut Notes,
) {
    let mut doubtful = Vec::new();
    let doubtful_in = |block: Range<u32>| -> Vec<u32> {
        block
            .filter(|&index| !fast_check.passes(store, index))
            .collect()
    };
    let Ok(()) = threads::in_blocks(indices, threads, doubtful_in, |found| {
        doubtful.extend(found);
        Ok::<(), Infallible>(())
    });
    for index in doubtful {
        report_shape(store, index, notes);
        respell(store, index, notes);
        report_values(store, index, notes);
    }
}

/// Warns once about all the carried-over entities, at their first instance.
pub(super) fn carried_over(store: &Store, notes: &mut Notes) {
    if !store.layouts().iter().any(|layout| layout.has_carried_over) {
        return;
    }
    let mut indices = store
        .indices()
        .filter(|&index| store.layout(index).has_carried_over);
    let Some(first) = indices.next() else { return };
    let (schema, count) = (&store.schema, 1 + indices.count());
    let leaves = store.layouts().iter().flat_map(|layout| &layout.leaves);
    let names: BTreeSet<_> = (leaves.filter(|&&id| schema.is_supplementary(id)))
        .map(|&id| schema.entity(id).name().to_ascii_uppercase())
        .collect();
    notes.add(Kind::CarriedOver, store.place(first).into(), || {
        format!(
            "the schema {} lacks {} ({count} in all); they are read as drafts and other protocols declare them, and their own rules are not checked",
            schema.name(),
            Vec::from_iter(names).join(", "),
        )
    });
}

fn report(
    store: &Store,
    index: u32,
    slot: Option<usize>,
    kind: Kind,
    notes: &mut Notes,
    message: impl FnOnce() -> String,
) {
    notes.add(kind, store.place(index).into(), || {
        let layout = store.layout(index);
        let attribute = slot.and_then(|slot| layout.slots[slot].declaration());
        let attribute = attribute.map(|id| format!(".{}", store.schema.attribute(id).name()));
        format!(
            "#{} {}{}: {}",
            store.name(index),
            layout.name,
            attribute.unwrap_or_default(),
            message()
        )
    });
}

fn report_shape(store: &Store, index: u32, notes: &mut Notes) {
    let (schema, layout, cells) = (&store.schema, store.layout(index), store.cells(index));
    for part in layout.parts.iter().filter(|part| !part.is_implied) {
        let name = part.keyword.name(schema);
        let declared = part.slots.len() - part.surplus;
        let found = cells[part.slots.clone()]
            .iter()
            .filter(|&&cell| cell != Cell::MISSING)
            .count();
        if matches!(part.keyword, Keyword::Unknown(_)) {
            report(store, index, None, Kind::UnknownEntity, notes, || {
                format!("the schema {} has no entity {name}", schema.name())
            });
        } else if found != declared {
            report(store, index, None, Kind::AttributeCount, notes, || {
                let values = if declared == 1 { "value" } else { "values" };
                format!("expected {declared} {values} for {name}, found {found}")
            });
        }
    }
    if let Some(part) = odd_part(layout) {
        let problem = if part.is_implied {
            "missing"
        } else {
            "repeated"
        };
        report(store, index, None, Kind::Parts, notes, || {
            format!("the part for {} is {problem}", part.keyword.name(schema))
        });
    }
    let mut leaves = layout.leaves.iter().map(|&leaf| schema.entity(leaf));
    if let Some(entity) = leaves.find(|entity| entity.is_abstract())
        && !layout.has_unknown_part()
    {
        report(store, index, None, Kind::AbstractEntity, notes, || {
            format!(
                "{} is abstract, and needs one of its subtypes",
                entity.name()
            )
        });
    }
}

fn respell(store: &mut Store, index: u32, notes: &mut Notes) {
    let layout = store.layout(index).clone();
    for (position, slot) in layout.slots.iter().enumerate() {
        let cell = store.cells(index)[position];
        if slot.derived_by.is_some() || type_check(store).slot(slot, cell).is_ok() {
            continue;
        }
        let mut respelling = Respelling {
            schema: &store.schema,
            arena: &mut store.arena,
            found_integer: false,
        };
        let cell = respelling.slot(slot, cell);
        if respelling.found_integer {
            report(
                store,
                index,
                Some(position),
                Kind::IntegerForReal,
                notes,
                || Kind::IntegerForReal.summary().to_owned(),
            );
        }
        store.respell(index, position, cell);
    }
}

fn report_values(store: &Store, index: u32, notes: &mut Notes) {
    let values = store.layout(index).slots.iter().zip(store.cells(index));
    for (position, (slot, &cell)) in values.enumerate() {
        if let Err(misfit) = type_check(store).slot(slot, cell) {
            report(store, index, Some(position), Kind::WrongType, notes, || {
                format!(
                    "expected {}, found {}",
                    misfit.expected.describe(&store.schema),
                    store.describe(misfit.found)
                )
            });
        }
    }
}

/// Reports the references to names that neither an instance nor the REFERENCE section has.
pub(super) fn references(store: &Store, notes: &mut Notes) {
    for index in store.indices() {
        for (position, &value) in store.cells(index).iter().enumerate() {
            store.arena.walk(value, &mut |cell| {
                let name = (store.arena.name_of(cell).map(|name| ('#', name)))
                    .or_else(|| Some(('@', store.arena.value_name_of(cell)?)));
                if let Some((sigil, name)) = name
                    && store.external_reference(cell).is_none()
                {
                    report(store, index, Some(position), Kind::Dangling, notes, || {
                        format!("{sigil}{name} does not exist")
                    });
                }
            });
        }
    }
}
