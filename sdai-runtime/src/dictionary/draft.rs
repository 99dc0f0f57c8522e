//! Writing instances of the SDAI schemas into a new store.

use std::sync::Arc;

use crate::schema::layout::Layout;
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};
use crate::{Logical, Schema};

/// A store in the making. An instance can be referred to before it is written.
pub(super) struct Draft {
    store: Store,
    rows: Vec<Option<(Arc<Layout>, Vec<Cell>)>>,
}

impl Draft {
    /// `schema` is one of the four.
    pub(super) fn new(schema: &Schema) -> Self {
        Self {
            store: Store::new(schema),
            rows: Vec::new(),
        }
    }

    /// The index of an instance that is written later.
    pub(super) fn reserve(&mut self) -> u32 {
        self.rows.push(None);
        self.rows.len() as u32 - 1
    }

    /// Writes a reserved instance. The names are of the built-in text, never a user's.
    pub(super) fn write(&mut self, index: u32, entity: &str, values: &[(&str, Cell)]) {
        let schema = &self.store.schema;
        let entity = schema.find_entity(entity).expect("an SDAI entity").id();
        let layout = schema.layout(entity);
        let mut cells = vec![Cell::UNSET; layout.slots.len()];
        for &(name, cell) in values {
            let attribute = schema.find_attribute(entity, name);
            let slot = attribute.and_then(|attribute| layout.slot_of(schema, attribute.id()));
            cells[slot.expect("an explicit attribute of the entity")] = cell;
        }
        self.rows[index as usize] = Some((layout.clone(), cells));
    }

    /// Adds an instance, and returns a reference to it.
    pub(super) fn add(&mut self, entity: &str, values: &[(&str, Cell)]) -> Cell {
        let index = self.reserve();
        self.write(index, entity, values);
        Cell::reference(index)
    }

    pub(super) fn string(&mut self, text: &str) -> Cell {
        self.store.arena.string(text)
    }

    /// An `express_id`.
    pub(super) fn identifier(&mut self, name: &str) -> Cell {
        self.string(&name.to_ascii_lowercase())
    }

    pub(super) fn optional_identifier(&mut self, name: Option<&str>) -> Cell {
        name.map_or(Cell::UNSET, |name| self.identifier(name))
    }

    pub(super) fn integer(&mut self, value: i64) -> Cell {
        self.store.arena.integer(value)
    }

    pub(super) fn list(&mut self, members: &[Cell]) -> Cell {
        self.store.arena.list(members)
    }

    /// A reference to an instance of another store.
    pub(super) fn foreign(&mut self, target: Foreign) -> Cell {
        self.store.arena.foreign(target)
    }

    /// The store, with its instances named from `first_name` on. Every one has been written.
    pub(super) fn finish(mut self, first_name: u64) -> Store {
        for (name, row) in (first_name..).zip(self.rows) {
            let (layout, cells) = row.expect("what is reserved is written");
            self.store.insert(name, &layout, &cells);
        }
        self.store
    }
}

pub(super) fn boolean(value: bool) -> Cell {
    Cell::logical(Logical::from(value))
}
