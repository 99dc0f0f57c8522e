//! Putting batches of instances into a store, in file order.

use super::cells::Cells;
use super::failure::Failure;
use super::structure::{Boundary, Population};
use crate::Schema;
use crate::diagnostic::TextPosition;
use crate::part21::DataSection;
use crate::part21::limits::{Limit, Limits};
use crate::part21::notes::{Kind, Notes};
use crate::part21::syntax::Builder;
use crate::schema::layout::Layout;
use crate::schema::names::{Likeness, SchemaName};
use crate::store::batch::Batch;
use crate::store::metadata::Scope;
use crate::store::{self, Arena, Cell, Store};

pub(super) struct Loader {
    pub(super) store: Store,
    /// The entry of FILE_SCHEMA that the schema stands for. `None` if the read is untyped.
    governing: Option<SchemaName>,
    limits: Limits,
    cells: Cells,
    /// Which data sections were read with the schema.
    pub(super) typed_sections: Vec<bool>,
    /// The members so far of the open scopes, outermost first.
    scopes: Vec<Vec<u64>>,
    /// A failure in a callback that could not return it to the grammar.
    failure: Option<Failure>,
}

impl Loader {
    pub(super) fn new(schema: &Schema, governing: Option<&str>, limits: Limits) -> Self {
        Self {
            store: Store::new(schema),
            governing: governing.map(SchemaName::parse),
            limits,
            cells: Cells::new(schema, governing.is_some(), limits.instance_shapes),
            typed_sections: Vec::new(),
            scopes: Vec::new(),
            failure: None,
        }
    }

    /// Whether the instances that come next are read with the schema.
    pub(super) fn is_typed(&self) -> bool {
        self.cells.is_typed
    }

    /// A builder for another thread.
    pub(super) fn another_builder(&self) -> Cells {
        Cells::new(
            &self.store.schema,
            self.governing.is_some(),
            self.limits.instance_shapes,
        )
    }

    /// Moves the instances of the loader's own builder into the store.
    pub(super) fn flush(&mut self, notes: &mut Notes) -> Result<(), Failure> {
        self.failure.take().map_or(Ok(()), Err)?;
        let batch = self.cells.exchange(Batch::default());
        self.append(&batch, notes)?;
        self.cells.exchange(batch);
        Ok(())
    }

    pub(super) fn append(&mut self, batch: &Batch, notes: &mut Notes) -> Result<(), Failure> {
        let (first, base) = (self.store.index_limit(), self.store.arena.size().0);
        let mut repeats = Vec::new();
        let appended = self
            .store
            .append(batch, |entry, earlier| repeats.push((*entry, earlier.line)));
        appended.map_err(Failure::Store)?;
        for (entry, line) in repeats {
            let (name, place) = (entry.name, entry.place.into());
            let start = base + entry.start as usize;
            match self.equals_namesake(name, &batch.layouts[entry.layout as usize], start) {
                true => notes.add(Kind::RepeatedInstance, place, || {
                    format!("#{name} repeats the instance on line {line} with the same values, and is read once")
                }),
                false => notes.add(Kind::RepeatedName, place, || {
                    format!("this #{name} is lost: the instance on line {line} has that name already")
                }),
            }
        }
        if batch.layouts.len().max(self.store.layouts().len()) > self.limits.instance_shapes {
            return Err(Failure::Limit(
                Limit::InstanceShapes.message(&self.limits),
                None,
            ));
        }
        if let Some(members) = self.scopes.last_mut() {
            members.extend((first..self.store.index_limit()).map(|index| self.store.name(index)));
        }
        Ok(())
    }

    /// Whether the instance that has `name` has this layout, and the values that are at `start` in
    /// the store's arena.
    fn equals_namesake(&self, name: u64, layout: &Layout, start: usize) -> bool {
        let (store, arena) = (&self.store, &self.store.arena);
        store.by_name.get(name).is_some_and(|index| {
            let values = arena.block_at(start, layout.slots.len());
            store.layout(index).shape == layout.shape
                && are_equal(arena, store.cells(index), values)
        })
    }

    /// Marks the end of the data section, if one has begun.
    pub(super) fn end_section(&mut self) {
        let end = self.store.index_limit();
        self.store
            .metadata
            .section_ends
            .resize(self.typed_sections.len(), end);
        self.scopes.clear();
    }

    fn begin_section(&mut self, section: &DataSection, place: TextPosition, notes: &mut Notes) {
        self.end_section();
        let is_other = |name: &&str| {
            self.governing.as_ref().is_some_and(|governing| {
                SchemaName::parse(name).name != governing.name
                    && self.store.schema.likeness(name) == Likeness::Different
            })
        };
        let other = section.schema().filter(is_other);
        match other {
            Some(name) => notes.add(Kind::ForeignSection, place, || {
                format!(
                    "this data section is of the schema {name:?}, so its instances are kept untyped"
                )
            }),
            None => self.store.metadata.home_section = self.typed_sections.len(),
        }
        let is_typed = self.governing.is_some() && other.is_none();
        self.typed_sections.push(is_typed);
        if is_typed != self.cells.is_typed {
            self.cells = Cells::new(&self.store.schema, is_typed, self.limits.instance_shapes);
        }
    }

    fn close_scope(&mut self, owner: u64, exports: Vec<u64>) {
        let members = self.scopes.pop().unwrap_or_default();
        // An owner whose name is taken is about to be dropped. The earlier instance with that name
        // must not get the scope.
        if self.store.by_name.get(owner).is_none() {
            self.store
                .metadata
                .scopes
                .insert(owner, Scope { members, exports });
        }
    }
}

impl Population for Loader {
    fn builder(&mut self) -> &mut impl Builder {
        &mut self.cells
    }

    fn boundary(&mut self, boundary: Boundary<'_>, place: TextPosition, notes: &mut Notes) {
        self.failure = self.flush(notes).err();
        match boundary {
            Boundary::Section(_, section) => self.begin_section(section, place, notes),
            Boundary::OpenScope => self.scopes.push(Vec::new()),
            Boundary::CloseScope { owner, exports } => self.close_scope(owner, exports),
        }
    }
}

/// Compares values as they were read, while references are still names.
fn are_equal(arena: &Arena, first: &[Cell], second: &[Cell]) -> bool {
    use store::Kind::*;
    let is_equal = |(first, second): (&Cell, &Cell)| match (first.kind(), second.kind()) {
        (List(first), List(second)) => {
            are_equal(arena, arena.members(first), arena.members(second))
        }
        (Typed(first), Typed(second)) => {
            let (first, second) = (arena.typed_at(first), arena.typed_at(second));
            first.0 == second.0 && are_equal(arena, &[first.1], &[second.1])
        }
        (String(first), String(second))
        | (Enumeration(first), Enumeration(second))
        | (Binary(first), Binary(second))
        | (BigInteger(first), BigInteger(second))
        | (BigName(first), BigName(second))
        | (Verbatim(first), Verbatim(second)) => arena.str(first) == arena.str(second),
        _ => first == second,
    };
    first.len() == second.len() && first.iter().zip(second).all(is_equal)
}
