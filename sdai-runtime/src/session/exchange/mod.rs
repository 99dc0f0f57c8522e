//! A repository as one exchange file, with a data section for each model (ISO/TS 10303-27, annex B).

mod export;
mod import;

pub use self::import::ImportOptions;
use super::copy::{Copier, target_of};
use crate::Result;
use crate::store::arena::Foreign;
use crate::store::batch::{Batch, BatchedInstance};
use crate::store::metadata::{Scope, Stretch};
use crate::store::{Arena, Cell, Store};

/// A store with a copy of one data section of another, and of the scopes in it.
///
/// `rename` gives the name of each copy, or None for a deleted instance. `refer` makes the cell for
/// each reference; the cell is a name where the target is among the copies.
fn copy_section(
    source: &Store,
    stretch: Stretch,
    rename: impl Fn(u64) -> Option<u64>,
    mut refer: impl FnMut(Foreign, &mut Arena) -> Cell,
) -> Result<Store> {
    let mut batch = Batch {
        layouts: source.layouts().to_vec(),
        ..Batch::default()
    };
    let mut copy = Store::new(&source.schema);
    let indices = stretch.indices.into_iter().flatten();
    for index in indices.filter(|&index| source.contains(index)) {
        let Some(name) = rename(source.name(index)) else {
            continue;
        };
        let mut copier = Copier {
            from: (&source.arena, &source.schema),
            to: (&mut batch.arena, &source.schema),
            reference: |cell, arena: &mut Arena| refer(target_of(source, cell), arena),
        };
        let cells = source.cells(index).iter().map(|&cell| copier.copy(cell));
        let cells: Vec<_> = cells.collect();
        batch.entries.push(BatchedInstance {
            name,
            layout: source.layout_number(index) as u32,
            start: batch.arena.block(&cells),
            place: source.place(index),
        });
        if let Some(scope) = source.metadata.scopes.get(&source.name(index)) {
            let [members, exports] = [&scope.members, &scope.exports]
                .map(|names| names.iter().copied().filter_map(&rename).collect());
            (copy.metadata.scopes).insert(name, Scope { members, exports });
        }
    }
    copy.append(&batch, |_, _| {})?;
    copy.link();
    copy.arena.has_had_foreign = batch.arena.has_had_foreign;
    copy.file = source.file.clone();
    copy.metadata.is_untyped = source.metadata.is_untyped;
    copy.metadata.sections.data = vec![stretch.section];
    copy.metadata.section_ends = vec![copy.index_limit()];
    Ok(copy)
}
