//! Instances as bytes. Everything that a store can hold is encoded, whether or not it fits the
//! schema.

use std::sync::Arc;

use express_parser::{EntityId, TypeId};
use rustc_hash::FxHashMap;

use super::bytes::{Input, Output, malformed};
use crate::ids::StoreId;
use crate::schema::layout::{Keyword, Layout, Shape};
use crate::store::arena::{Foreign, TypeName};
use crate::store::metadata::Scope;
use crate::store::{Cell, FilePosition, Kind, MAX_NESTING, Store};
use crate::{Logical, Result, Schema};

/// The first byte of a value.
pub(super) mod tag {
    pub(crate) const UNSET: u8 = 0;
    pub(crate) const DERIVED: u8 = 1;
    pub(crate) const MISSING: u8 = 2;
    pub(crate) const FALSE: u8 = 3;
    pub(crate) const UNKNOWN: u8 = 4;
    pub(crate) const TRUE: u8 = 5;
    pub(crate) const INTEGER: u8 = 6;
    pub(crate) const REAL: u8 = 7;
    pub(crate) const WHOLE_REAL: u8 = 8;
    pub(crate) const STRING: u8 = 9;
    pub(crate) const ENUMERATION: u8 = 10;
    pub(crate) const BINARY: u8 = 11;
    pub(crate) const VERBATIM: u8 = 12;
    pub(crate) const REFERENCE: u8 = 13;
    pub(crate) const FOREIGN: u8 = 14;
    pub(crate) const LIST: u8 = 15;
    pub(crate) const ARRAY: u8 = 16;
    pub(crate) const TYPED: u8 = 17;
    pub(crate) const NAMED: u8 = 18;
}

/// Deeper than any value that a store holds.
pub(super) const MAX_DEPTH: usize = MAX_NESTING + 2;

pub(super) struct Encoder<'s> {
    pub(super) store: &'s Store,
    /// The numbers of the stores that are referred to. The encoder adds any that are missing.
    pub(super) links: &'s mut Vec<StoreId>,
}

impl Encoder<'_> {
    pub(super) fn instance(&mut self, out: &mut Vec<u8>, index: u32) {
        let store = self.store;
        let (name, place) = (store.name(index), store.place(index));
        out.number(name);
        out.number(place.line.into());
        out.number(place.column.into());
        let scope = store.metadata.scopes.get(&name);
        let shape = &store.layout(index).shape;
        let entity = match shape.records[..] {
            [(Keyword::Entity(id), 0)] if !shape.is_complex => id.index() + 1,
            _ => 0,
        };
        out.count(entity << 1 | usize::from(scope.is_some()));
        if entity == 0 {
            write_shape(out, shape);
        }
        if let Some(scope) = scope {
            out.list(&scope.members, |out, &name| out.number(name));
            out.list(&scope.exports, |out, &name| out.number(name));
        }
        for &cell in store.cells(index) {
            self.value(out, cell);
        }
    }

    pub(super) fn value(&mut self, out: &mut Vec<u8>, cell: Cell) {
        let store = self.store;
        let arena = &store.arena;
        let mut text = |tag, span| {
            out.push(tag);
            out.text(arena.str(span));
        };
        match cell.kind() {
            Kind::String(span) => text(tag::STRING, span),
            Kind::Enumeration(span) => text(tag::ENUMERATION, span),
            Kind::Binary(span) => text(tag::BINARY, span),
            Kind::Verbatim(span) => text(tag::VERBATIM, span),
            Kind::Unset => out.push(tag::UNSET),
            Kind::Derived => out.push(tag::DERIVED),
            Kind::Missing => out.push(tag::MISSING),
            Kind::Logical(Logical::False) => out.push(tag::FALSE),
            Kind::Logical(Logical::Unknown) => out.push(tag::UNKNOWN),
            Kind::Logical(Logical::True) => out.push(tag::TRUE),
            Kind::Integer(_) | Kind::BigInteger(_) => {
                out.push(tag::INTEGER);
                out.signed(arena.integer_of(cell).unwrap_or_default());
            }
            Kind::Real(real) => write_real(out, real),
            Kind::Reference(index) => {
                out.push(tag::REFERENCE);
                out.number(store.name(index));
            }
            Kind::Name(_) | Kind::BigName(_) => {
                out.push(tag::REFERENCE);
                out.number(arena.name_of(cell).unwrap_or_default());
            }
            Kind::Foreign(position) => self.foreign(out, arena.foreign_at(position)),
            Kind::List(list) => {
                match store.first_index(list) {
                    None => out.push(tag::LIST),
                    Some(first) => {
                        out.push(tag::ARRAY);
                        out.signed(first);
                    }
                }
                out.list(arena.members(list), |out, &member| self.value(out, member));
            }
            Kind::Typed(position) => {
                let (name, value) = arena.typed_at(position);
                match name {
                    TypeName::Known(id) => {
                        out.push(tag::TYPED);
                        out.count(id.index());
                    }
                    TypeName::Unknown(name) => {
                        out.push(tag::NAMED);
                        out.text(name);
                    }
                }
                self.value(out, value);
            }
        }
    }

    fn foreign(&mut self, out: &mut Vec<u8>, target: Foreign) {
        let known = self.links.iter().position(|&link| link == target.store);
        let link = known.unwrap_or_else(|| {
            self.links.push(target.store);
            self.links.len() - 1
        });
        out.push(tag::FOREIGN);
        out.count(link);
        out.number(target.name);
    }
}

fn write_real(out: &mut Vec<u8>, real: f64) {
    let whole = real as i32;
    if f64::from(whole).to_bits() == real.to_bits() {
        out.push(tag::WHOLE_REAL);
        out.signed(whole.into());
    } else {
        out.push(tag::REAL);
        out.bytes(&real.to_le_bytes());
    }
}

fn write_shape(out: &mut Vec<u8>, shape: &Shape) {
    out.flag(shape.is_complex);
    out.list(&shape.records, |out, (keyword, surplus)| {
        match keyword {
            Keyword::Entity(id) => out.count(id.index() + 1),
            Keyword::Unknown(name) => {
                out.count(0);
                out.text(name);
            }
        }
        out.number((*surplus).into());
    });
}

/// All of an instance but its values, which follow: one for each slot of the layout.
pub(super) struct Head<'d> {
    pub(super) name: u64,
    pub(super) place: FilePosition,
    pub(super) layout: &'d Arc<Layout>,
    /// A number for the layout, which stays the same within one decoder.
    pub(super) kind: usize,
    pub(super) scope: Option<Scope>,
}

/// Reads the heads of instances.
pub(super) struct Heads {
    schema: Schema,
    /// The shapes that are not just one entity, each with its place in `layouts`.
    shapes: FxHashMap<Shape, usize>,
    layouts: Vec<Arc<Layout>>,
}

impl Heads {
    pub(super) fn new(schema: &Schema) -> Self {
        Self {
            schema: schema.clone(),
            shapes: FxHashMap::default(),
            layouts: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn read(&mut self, input: &mut Input<'_>) -> Result<Head<'_>> {
        let name = input.number()?;
        let place = FilePosition {
            line: input.small()?,
            column: input.small()?,
        };
        let form = input.small()?;
        let (kind, layout) = match form >> 1 {
            0 => {
                let at = self.irregular(input)?;
                (self.schema.entity_id_limit() + at, &self.layouts[at])
            }
            number => {
                let id = self.entity(number)?;
                (id.index(), self.schema.layout(id))
            }
        };
        let mut scope = None;
        if form & 1 == 1 {
            scope = Some(Scope {
                members: input.list(Input::number)?,
                exports: input.list(Input::number)?,
            });
        }
        Ok(Head {
            name,
            place,
            layout,
            kind,
            scope,
        })
    }

    #[inline]
    fn entity(&self, number: u32) -> Result<EntityId> {
        match number as usize - 1 {
            index if index < self.schema.entity_id_limit() => Ok(EntityId::from_index(index)),
            _ => Err(malformed()),
        }
    }

    fn irregular(&mut self, input: &mut Input<'_>) -> Result<usize> {
        let is_complex = input.flag()?;
        let records = input.list(|input| {
            let keyword = match input.small()? {
                0 => Keyword::Unknown(input.text()?.into()),
                number => Keyword::Entity(self.entity(number)?),
            };
            Ok((keyword, input.small()?))
        })?;
        let surplus: u64 = records.iter().map(|record| u64::from(record.1)).sum();
        if records.is_empty() || surplus > input.0.len() as u64 {
            return Err(malformed());
        }
        let shape = Shape {
            is_complex,
            records,
        };
        Ok(*self.shapes.entry(shape).or_insert_with_key(|shape| {
            let layout = Layout::new(&self.schema, shape.clone());
            self.layouts.push(Arc::new(layout));
            self.layouts.len() - 1
        }))
    }
}

/// Reads values into the arena of a store.
#[derive(Default)]
pub(super) struct Values {
    pub(super) links: Vec<StoreId>,
    /// The values that have been read and are not yet part of anything.
    pub(super) stack: Vec<Cell>,
    /// The first indices of the arrays that have been read, by their positions.
    pub(super) arrays: Vec<(u32, i64)>,
}

impl Values {
    /// Reads `count` values onto the stack.
    #[inline]
    pub(super) fn read(
        &mut self,
        input: &mut Input<'_>,
        store: &mut Store,
        count: usize,
        depth: usize,
    ) -> Result<()> {
        for _ in 0..count {
            let cell = match input.byte()? {
                tag::UNSET => Cell::UNSET,
                tag::REAL => {
                    Cell::real(f64::from_le_bytes(input.array()?)).ok_or_else(malformed)?
                }
                tag::WHOLE_REAL => Cell::real(input.signed()? as f64).ok_or_else(malformed)?,
                tag::INTEGER => store.arena.integer(input.signed()?),
                tag::REFERENCE => {
                    let name = input.number()?;
                    match store.by_name.get(name) {
                        Some(index) => Cell::reference(index),
                        None => store.arena.name(name),
                    }
                }
                tag::LIST => self.list(input, store, depth)?,
                other => self.other(other, input, store, depth)?,
            };
            self.stack.push(cell);
        }
        Ok(())
    }

    fn other(
        &mut self,
        tag: u8,
        input: &mut Input<'_>,
        store: &mut Store,
        depth: usize,
    ) -> Result<Cell> {
        Ok(match tag {
            tag::DERIVED => Cell::DERIVED,
            tag::MISSING => Cell::MISSING,
            tag::FALSE => Cell::logical(Logical::False),
            tag::UNKNOWN => Cell::logical(Logical::Unknown),
            tag::TRUE => Cell::logical(Logical::True),
            tag::STRING => store.arena.string(input.text()?),
            tag::ENUMERATION => store.arena.enumeration(input.text()?),
            tag::BINARY => store.arena.binary(input.text()?),
            tag::VERBATIM => store.arena.verbatim(input.text()?),
            tag::FOREIGN => {
                let link = self.links.get(input.small()? as usize);
                let (link, name) = (*link.ok_or_else(malformed)?, input.number()?);
                if name != Foreign::CUT {
                    let highest = store.paging.highest_referred.entry(link).or_default();
                    *highest = name.max(*highest);
                }
                store.arena.foreign(Foreign { store: link, name })
            }
            tag::ARRAY => {
                let first = input.signed()?;
                let array = self.list(input, store, depth)?;
                self.arrays.extend(array.as_list().map(|at| (at, first)));
                array
            }
            tag::TYPED => match input.small()? as usize {
                index if index < store.schema.type_id_limit() => {
                    let name = TypeName::Known(TypeId::from_index(index));
                    self.typed(name, input, store, depth)?
                }
                _ => return Err(malformed()),
            },
            tag::NAMED => self.typed(TypeName::Unknown(input.text()?), input, store, depth)?,
            _ => return Err(malformed()),
        })
    }

    fn list(&mut self, input: &mut Input<'_>, store: &mut Store, depth: usize) -> Result<Cell> {
        let (height, count) = (self.stack.len(), input.count()?);
        self.read(input, store, count, deeper(depth)?)?;
        let list = store.arena.list(&self.stack[height..]);
        self.stack.truncate(height);
        Ok(list)
    }

    fn typed(
        &mut self,
        name: TypeName<'_>,
        input: &mut Input<'_>,
        store: &mut Store,
        depth: usize,
    ) -> Result<Cell> {
        self.read(input, store, 1, deeper(depth)?)?;
        let value = self.stack.pop().ok_or_else(malformed)?;
        Ok(store.arena.typed(name, value))
    }
}

pub(super) fn deeper(depth: usize) -> Result<usize> {
    (depth < MAX_DEPTH)
        .then_some(depth + 1)
        .ok_or_else(malformed)
}
