//! Writing instances of the SDAI schemas into a new store.

use std::sync::Arc;

use crate::schema::layout::Layout;
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};
use crate::{Instance, Logical, Schema};

/// A store under construction. An instance can be referred to before it is written.
pub(crate) struct Draft {
    store: Store,
    rows: Vec<Option<(Arc<Layout>, Vec<Cell>)>>,
}

impl Draft {
    /// `schema` is one of the four SDAI schemas.
    pub(crate) fn new(schema: &Schema) -> Self {
        Self {
            store: Store::new(schema),
            rows: Vec::new(),
        }
    }

    /// The index of an instance that is written later.
    pub(crate) fn reserve(&mut self) -> u32 {
        self.rows.push(None);
        self.rows.len() as u32 - 1
    }

    /// Reserves every index up to this one.
    pub(crate) fn reserve_up_to(&mut self, index: u32) {
        let length = self.rows.len().max(index as usize + 1);
        self.rows.resize(length, None);
    }

    /// Writes a reserved instance. The names come from the built-in schemas, never from a user.
    pub(crate) fn write(&mut self, index: u32, entity: &str, values: &[(&str, Cell)]) {
        let schema = &self.store.schema;
        // The base of an error may be an `iterator`, which the session's schema does not interface.
        let find = |schema: &Schema| Some(schema.find_entity(entity)?.id());
        let found = find(schema).or_else(|| find(&super::own_schemas().parameter_data));
        let entity = found.expect("an SDAI entity");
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
    pub(crate) fn add(&mut self, entity: &str, values: &[(&str, Cell)]) -> Cell {
        let index = self.reserve();
        self.write(index, entity, values);
        Cell::reference(index)
    }

    pub(crate) fn string(&mut self, text: &str) -> Cell {
        self.store.arena.string(text)
    }

    /// An `express_id`.
    pub(crate) fn identifier(&mut self, name: &str) -> Cell {
        self.string(&name.to_ascii_lowercase())
    }

    pub(crate) fn optional_identifier(&mut self, name: Option<&str>) -> Cell {
        name.map_or(Cell::UNSET, |name| self.identifier(name))
    }

    /// `item` is in upper case.
    pub(crate) fn enumeration(&mut self, item: &str) -> Cell {
        self.store.arena.enumeration(item)
    }

    pub(crate) fn integer(&mut self, value: i64) -> Cell {
        self.store.arena.integer(value)
    }

    pub(crate) fn list(&mut self, members: &[Cell]) -> Cell {
        self.store.arena.list(members)
    }

    /// A reference to an instance of another store.
    pub(crate) fn foreign(&mut self, target: Foreign) -> Cell {
        self.store.arena.foreign(target)
    }

    pub(crate) fn instance(&mut self, target: Option<Instance<'_>>) -> Cell {
        target.map_or(Cell::UNSET, |target| {
            self.foreign(Foreign {
                store: target.store.number,
                name: target.name(),
            })
        })
    }

    /// The store, with its instances named from `first_name` on. An instance that is reserved but
    /// not written counts as deleted.
    pub(crate) fn finish(self, first_name: u64) -> Store {
        let Self { mut store, rows } = self;
        let nothing = store.schema.complex_layout(&[]);
        for (name, row) in (first_name..).zip(rows) {
            if let Some((layout, cells)) = row {
                store.insert(name, &layout, &cells);
            } else {
                let index = store.insert(name, &nothing, &[]);
                store.delete(index);
            }
        }
        store
    }
}

pub(crate) fn boolean(value: bool) -> Cell {
    Cell::logical(Logical::from(value))
}
