//! The instances of one model, as compact cells.
//!
//! A store keeps what it was given, whether or not that fits the schema. It is filled from
//! [`Batch`]es, and after that changes only through the [`journal`]. The index of an instance is
//! its position in file order, and is never reused.

pub(crate) mod arena;
pub(crate) mod batch;
pub(crate) mod cell;
mod describe;
pub(crate) mod ended_vec;
pub(crate) mod fast_check;
pub(crate) mod journal;
pub(crate) mod keys;
pub(crate) mod metadata;
mod name_table;
mod packed;
pub(crate) mod paging;
mod prefetch;
mod redirect;
mod reload;
mod scopes;
pub(crate) mod type_check;
pub(crate) mod uses;

use std::sync::{Arc, OnceLock};

use express_parser::EntityId;
use rustc_hash::FxHashMap;

pub(crate) use self::arena::Arena;
pub(crate) use self::cell::{Cell, Kind};
use self::journal::Tracking;
use self::keys::KeyIndexes;
use self::metadata::FileMetadata;
use self::name_table::NameTable;
use self::packed::PackedNumbers;
use self::paging::Paging;
use self::uses::UseIndex;
use crate::Schema;
use crate::ids::StoreId;
use crate::schema::layout::{Layout, Shape};

/// How deeply aggregates and typed values may nest. Code that walks values recurses on this.
pub(crate) const MAX_NESTING: usize = 512;

/// Set in the layout number of a deleted instance, so that looking up its layout finds none.
const DELETED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Record {
    layout: u32,
    /// The position of the instance's first cell.
    start: u32,
}

/// Where an instance begins in its file. Line 0 means that the instance did not come from a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FilePosition {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

pub(crate) struct Store {
    /// The store's number in its [`StoreSet`], or [`StoreId::SCRATCH`].
    pub(crate) number: StoreId,
    pub(crate) schema: Schema,
    pub(crate) arena: Arena,
    /// The name of the file that the store was read from.
    pub(crate) file: Option<Arc<str>>,
    pub(crate) metadata: FileMetadata,
    tracking: Tracking,
    pub(crate) paging: Paging,
    pub(crate) by_name: NameTable,
    layouts: Vec<Arc<Layout>>,
    layout_numbers: FxHashMap<Shape, u32>,
    records: Vec<Record>,
    names: PackedNumbers,
    lines: PackedNumbers,
    columns: PackedNumbers,
    /// The instances of each layout in file order, deleted ones too.
    extents: OnceLock<Vec<Vec<u32>>>,
    uses: OnceLock<UseIndex>,
    keys: KeyIndexes,
    /// The owner of the scope that each instance is directly in, by their names.
    scope_owners: OnceLock<FxHashMap<u64, u64>>,
    /// The first indices of arrays whose bounds are expressions, by position and generation.
    first_indices: FxHashMap<(u32, u16), i64>,
    /// For a large aggregate, the member that was redirected last. It is only where a search starts,
    /// so it may be stale.
    last_redirected: FxHashMap<u32, usize>,
}

impl Store {
    /// An empty store. [`StoreSet::add`] gives it a number.
    pub(crate) fn new(schema: &Schema) -> Self {
        Self {
            number: StoreId::SCRATCH,
            schema: schema.clone(),
            arena: Arena::default(),
            file: None,
            metadata: FileMetadata::default(),
            tracking: Tracking::default(),
            paging: Paging::default(),
            by_name: NameTable::default(),
            layouts: Vec::new(),
            layout_numbers: FxHashMap::default(),
            records: Vec::new(),
            names: PackedNumbers::default(),
            lines: PackedNumbers::default(),
            columns: PackedNumbers::default(),
            extents: OnceLock::new(),
            uses: OnceLock::new(),
            keys: KeyIndexes::default(),
            scope_owners: OnceLock::new(),
            first_indices: FxHashMap::default(),
            last_redirected: FxHashMap::default(),
        }
    }

    /// A store with the same contents, which is in no set, transaction or database.
    pub(crate) fn duplicate(&self) -> Self {
        let mut store = Self {
            arena: self.arena.clone(),
            file: self.file.clone(),
            metadata: self.metadata.clone(),
            by_name: self.by_name.clone(),
            layouts: self.layouts.clone(),
            layout_numbers: self.layout_numbers.clone(),
            records: self.records.clone(),
            names: self.names.clone(),
            lines: self.lines.clone(),
            columns: self.columns.clone(),
            first_indices: self.first_indices.clone(),
            ..Self::new(&self.schema)
        };
        // This tells whether the signatures still hold.
        store.tracking.revision = self.tracking.revision;
        store.tracking.unedited_revision = self.tracking.unedited_revision;
        store
    }

    /// The number of instances.
    pub(crate) fn len(&self) -> usize {
        self.by_name.len()
    }

    /// One more than the highest index, deleted instances included.
    pub(crate) fn index_limit(&self) -> u32 {
        self.records.len() as u32
    }

    #[inline]
    pub(crate) fn contains(&self, index: u32) -> bool {
        self.records
            .get(index as usize)
            .is_some_and(|record| record.layout & DELETED == 0)
    }

    /// The index of every instance, in file order.
    pub(crate) fn indices(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.index_limit()).filter(|&index| self.contains(index))
    }

    /// The layouts in use, by their numbers.
    pub(crate) fn layouts(&self) -> &[Arc<Layout>] {
        &self.layouts
    }

    #[inline]
    pub(crate) fn layout_number(&self, index: u32) -> usize {
        (self.records[index as usize].layout & !DELETED) as usize
    }

    #[inline]
    pub(crate) fn layout(&self, index: u32) -> &Arc<Layout> {
        &self.layouts[self.layout_number(index)]
    }

    /// Whether the instance exists, and is of this entity or a subtype.
    #[inline]
    pub(crate) fn is_kind_of(&self, index: u32, entity: EntityId) -> bool {
        let record = self.records.get(index as usize);
        let layout = record.and_then(|record| self.layouts.get(record.layout as usize));
        layout.is_some_and(|layout| layout.is_kind_of(entity))
    }

    /// The values of an instance, one for each slot of its layout.
    #[inline]
    pub(crate) fn cells(&self, index: u32) -> &[Cell] {
        let start = self.records[index as usize].start as usize;
        &self.arena.cells[start..start + self.layout(index).slots.len()]
    }

    /// The value in `slot`, if the instance exists and has the attribute at `position` of those
    /// that `entity` declares there. The processor can load the value without waiting for that
    /// check.
    #[inline]
    pub(crate) fn cell_if_at(
        &self,
        index: u32,
        entity: EntityId,
        position: usize,
        slot: usize,
    ) -> Option<Cell> {
        let record = self.records.get(index as usize)?;
        let layout = self.layouts.get(record.layout as usize)?;
        if layout.offset(entity)? + position != slot {
            return None;
        }
        self.arena.cells.get(record.start as usize + slot).copied()
    }

    /// The slot and the cell of the value at `position` among those that `entity` declares.
    #[inline(always)]
    pub(crate) fn cell_of(
        &self,
        index: u32,
        entity: EntityId,
        position: usize,
    ) -> Option<(usize, Cell)> {
        let record = self.records.get(index as usize)?;
        let slot = self.layouts.get(record.layout as usize)?.offset(entity)? + position;
        Some((slot, *self.arena.cells.get(record.start as usize + slot)?))
    }

    #[inline]
    pub(crate) fn name(&self, index: u32) -> u64 {
        self.names.get(index as usize)
    }

    pub(crate) fn place(&self, index: u32) -> FilePosition {
        FilePosition {
            line: self.lines.get(index as usize) as u32,
            column: self.columns.get(index as usize) as u32,
        }
    }

    /// The instances of an entity and its subtypes, in file order. Deleted ones may be among them.
    pub(crate) fn extent(&self, entity: EntityId) -> std::borrow::Cow<'_, [u32]> {
        let by_layout = self.layouts.iter().zip(self.extents());
        let lists: Vec<&[u32]> = by_layout
            .filter(|(layout, _)| layout.is_kind_of(entity))
            .map(|(_, list)| list.as_slice())
            .collect();
        if let [only] = lists[..] {
            return only.into();
        }
        let mut merged = lists.concat();
        // The stable sort merges runs that are already in order.
        merged.sort();
        merged.into()
    }

    /// The instances of each layout, in file order. Deleted ones may be among them.
    pub(crate) fn extents(&self) -> &[Vec<u32>] {
        self.extents.get_or_init(|| {
            let mut extents = vec![Vec::new(); self.layouts.len()];
            for index in 0..self.index_limit() {
                extents[self.layout_number(index)].push(index);
            }
            extents
        })
    }

    /// The index of an array's first member, if one has been recorded for it.
    pub(crate) fn first_index(&self, list: u32) -> Option<i64> {
        let key = (list, self.arena.generation(list)?);
        self.first_indices.get(&key).copied()
    }

    pub(crate) fn intern_layout(&mut self, layout: &Arc<Layout>) -> u32 {
        if let Some(&number) = self.layout_numbers.get(&layout.shape) {
            return number;
        }
        let number = self.layouts.len() as u32;
        self.layouts.push(layout.clone());
        self.layout_numbers.insert(layout.shape.clone(), number);
        if let Some(extents) = self.extents.get_mut() {
            extents.push(Vec::new());
        }
        number
    }

    #[inline(always)]
    fn push_record(&mut self, record: Record, name: u64, place: FilePosition) -> u32 {
        let index = self.index_limit();
        self.records.push(record);
        self.names.push(name);
        self.lines.push(place.line.into());
        self.columns.push(place.column.into());
        index
    }
}
