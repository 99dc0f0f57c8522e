//! A fast type check, which passes simple values and references that plainly fit.
//!
//! The fast check never rejects a value. Any value that it cannot pass goes to the full
//! [`TypeCheck`](super::type_check::TypeCheck).

use express_parser::{EntityId, Type};

use super::{Cell, Kind, Store};
use crate::schema::layout::Slot;
use crate::{Logical, Schema};

/// A type that can be checked without the schema.
#[derive(Clone, Copy)]
enum Plain {
    String,
    Real,
    Integer,
    Boolean,
    Instance(EntityId),
    Other,
}

/// What a slot usually holds: a plain type inside a given number of nested aggregates.
#[derive(Clone, Copy)]
pub(crate) struct Usual {
    plain: Plain,
    depth: u32,
    /// `*` if the attribute has become a derived one, and `$` otherwise.
    blank: Cell,
}

impl Usual {
    pub(crate) fn of(schema: &Schema, slot: &Slot) -> Self {
        let mut usual = Self {
            plain: Plain::Other,
            depth: 0,
            blank: slot.derived_by.map_or(Cell::UNSET, |_| Cell::DERIVED),
        };
        if let Some(attribute) = slot.original
            && slot.derived_by.is_none()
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
                Type::Integer => Plain::Integer,
                Type::Boolean | Type::Logical => Plain::Boolean,
                Type::Entity(entity) => Plain::Instance(*entity),
                _ => Plain::Other,
            };
        }
        usual
    }

    /// The number of aggregates around the plain type.
    pub(crate) fn depth(self) -> usize {
        self.depth as usize
    }

    #[inline(always)]
    pub(crate) fn accepts(self, store: &Store, cell: Cell) -> bool {
        match self.depth {
            _ if cell == self.blank => true,
            0 => self.plain.accepts(store, cell),
            1 => self.plain.accepts_members(store, cell),
            depth => self.plain.accepts_nested(store, cell, depth),
        }
    }
}

impl Plain {
    #[inline(always)]
    fn accepts(self, store: &Store, cell: Cell) -> bool {
        match self {
            Plain::Other => false,
            Plain::String => matches!(cell.kind(), Kind::String(_)),
            Plain::Real => cell.as_real().is_some(),
            Plain::Integer => matches!(cell.kind(), Kind::Integer(_)),
            Plain::Boolean => [Logical::True, Logical::False]
                .map(Cell::logical)
                .contains(&cell),
            Plain::Instance(entity) => cell
                .as_reference()
                .is_some_and(|index| store.is_kind_of(index, entity)),
        }
    }

    #[inline(always)]
    fn accepts_members(self, store: &Store, cell: Cell) -> bool {
        let Some(list) = cell.as_list() else {
            return false;
        };
        let mut members = store.arena.members(list).iter();
        // The commonest types get loops of their own.
        match self {
            Plain::Other => false,
            Plain::Real => members.all(|&member| Plain::Real.accepts(store, member)),
            Plain::Instance(id) => members.all(|&it| Plain::Instance(id).accepts(store, it)),
            _ => members.all(|&member| self.accepts(store, member)),
        }
    }

    /// For a value inside two or more aggregates.
    fn accepts_nested(self, store: &Store, cell: Cell, depth: u32) -> bool {
        let accepts = |&member: &Cell| match depth {
            2 => self.accepts_members(store, member),
            _ => self.accepts_nested(store, member, depth - 1),
        };
        let members = cell.as_list().map(|list| store.arena.members(list));
        !matches!(self, Plain::Other) && members.is_some_and(|members| members.iter().all(accepts))
    }
}
