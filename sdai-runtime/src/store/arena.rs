//! The memory behind cells: one vector of cells and one string, with no allocation per value.

use std::fmt::Write;
use std::ops::Range;

use express_parser::TypeId;
use rustc_hash::FxHashMap;

use super::cell::{Cell, Header, Kind, TextSpan, TextTag};
use super::ended_vec::EndedVec;
use crate::ids::StoreId;
use crate::{Error, ErrorCode, Result};

/// The hexadecimal digits that give the length of a long piece of text.
const LENGTH_DIGITS: usize = 10;
/// Room for any one value is kept free, so that limits are checked per change and not per cell.
const MAX_CELLS: usize = u32::MAX as usize / 4 * 3;

/// Values that come from a batch may share a text of up to this many bytes.
pub(crate) const MAX_SHARED_TEXT: usize = 32;

/// The type in front of a typed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeName<'a> {
    Known(TypeId),
    /// A type that the schema does not have, in upper case.
    Unknown(&'a str),
}

/// An instance of another store. It is identified by name, so its store need not be in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Foreign {
    pub(crate) store: StoreId,
    pub(crate) name: u64,
}

impl Foreign {
    /// The name in a reference whose instance was removed by an undo. No new instance gets a name
    /// this high.
    pub(crate) const CUT: u64 = u64::MAX;
}

/// The members of an aggregate whose size has changed.
#[derive(Clone, Debug, Default)]
struct Grown {
    members: EndedVec<Cell>,
    /// How many members fitted after the aggregate's original header.
    room: u32,
}

/// Positions that changes have set free, by size.
#[derive(Clone, Debug, Default)]
struct Vacancies {
    /// Kept apart from other blocks, so that a header stays a header and counts its generations.
    lists: FxHashMap<usize, Vec<u32>>,
    blocks: FxHashMap<usize, Vec<u32>>,
    text: FxHashMap<usize, Vec<usize>>,
    grown: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub(super) cells: Vec<Cell>,
    pub(super) text: String,
    /// Where the text of the last batch ends. Short text before that is never freed, because it
    /// may be [shared](MAX_SHARED_TEXT).
    pub(super) shared_text_end: usize,
    /// False as long as nothing in the arena can refer to another store.
    pub(crate) has_had_foreign: bool,
    grown: Vec<Grown>,
    vacancies: Option<Box<Vacancies>>,
}

/// Making values. Each cell that is returned belongs in exactly one place, except for the
/// [short texts](MAX_SHARED_TEXT) of a batch.
impl Arena {
    /// How many cells and how many bytes of text the arena holds.
    #[inline]
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.cells.len(), self.text.len())
    }

    /// The cells that [`Arena::block`] has put at a position.
    pub(crate) fn block_at(&self, start: usize, length: usize) -> &[Cell] {
        &self.cells[start..][..length]
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: i64) -> Cell {
        Cell::small_integer(value).unwrap_or_else(|| self.digits(TextTag::BigInteger, &value))
    }

    /// A reference that `Store::link` has yet to resolve.
    #[inline]
    pub(crate) fn name(&mut self, name: u64) -> Cell {
        Cell::small_name(name).unwrap_or_else(|| self.digits(TextTag::BigName, &name))
    }

    #[inline]
    pub(crate) fn string(&mut self, text: &str) -> Cell {
        self.add_text(TextTag::String, text)
    }

    /// `item` is in upper case.
    #[inline]
    pub(crate) fn enumeration(&mut self, item: &str) -> Cell {
        self.add_text(TextTag::Enumeration, item)
    }

    /// `digits` are what stands between the quotes in a conforming file.
    pub(crate) fn binary(&mut self, digits: &str) -> Cell {
        self.add_text(TextTag::Binary, digits)
    }

    pub(crate) fn verbatim(&mut self, token: &str) -> Cell {
        self.add_text(TextTag::Verbatim, token)
    }

    #[inline]
    pub(crate) fn list(&mut self, members: &[Cell]) -> Cell {
        let vacant = self
            .vacancies
            .as_mut()
            .and_then(|free| free.lists.get_mut(&members.len())?.pop());
        let Some(position) = vacant else {
            return self.new_list(members);
        };
        let header = Header {
            size: members.len() as u32,
            generation: self.header(position).generation + 1,
            ..Header::default()
        };
        self.cells[position as usize] = header.pack();
        self.cells[position as usize + 1..][..members.len()].copy_from_slice(members);
        Cell::list(position)
    }

    /// As [`Arena::list`], without looking for space that was freed.
    #[inline(always)]
    pub(crate) fn new_list(&mut self, members: &[Cell]) -> Cell {
        let header = Header {
            size: members.len() as u32,
            ..Header::default()
        };
        self.cells.push(header.pack());
        Cell::list(self.new_block(members) - 1)
    }

    #[inline]
    pub(crate) fn typed(&mut self, name: TypeName<'_>, value: Cell) -> Cell {
        let name = match name {
            TypeName::Known(id) => self.integer(id.index() as i64),
            TypeName::Unknown(name) => self.string(name),
        };
        Cell::typed(self.block(&[name, value]))
    }

    pub(crate) fn foreign(&mut self, target: Foreign) -> Cell {
        self.has_had_foreign = true;
        let pair = [
            self.integer(target.store.to_bits().into()),
            self.integer(target.name as i64),
        ];
        Cell::foreign(self.block(&pair))
    }

    /// Stores cells contiguously, and returns their position.
    #[inline]
    pub(crate) fn block(&mut self, cells: &[Cell]) -> u32 {
        let vacant = self
            .vacancies
            .as_mut()
            .and_then(|free| free.blocks.get_mut(&cells.len())?.pop());
        if let Some(position) = vacant {
            self.cells[position as usize..][..cells.len()].copy_from_slice(cells);
            return position;
        }
        self.new_block(cells)
    }

    /// As [`Arena::block`], without looking for space that was freed.
    #[inline(always)]
    pub(crate) fn new_block(&mut self, cells: &[Cell]) -> u32 {
        let position = self.cells.len() as u32;
        // Most blocks are so short that a call of `memcpy` would cost more than the copy.
        match *cells {
            [first] => self.cells.push(first),
            [first, second] => self.cells.extend_from_slice(&[first, second]),
            [first, second, third] => self.cells.extend_from_slice(&[first, second, third]),
            _ => self.cells.extend_from_slice(cells),
        }
        position
    }

    /// An equal value whose text no other value has.
    #[inline(never)]
    pub(crate) fn unshared(&mut self, cell: Cell) -> Cell {
        let Some(span) = cell.as_text().filter(|it| it.length() <= MAX_SHARED_TEXT) else {
            return cell;
        };
        let copy = TextSpan::new(self.text.len(), span.length());
        (self.text).extend_from_within(span.offset()..span.offset() + span.length());
        cell.with_text(copy)
    }

    #[cold]
    fn digits(&mut self, tag: TextTag, number: &dyn ToString) -> Cell {
        self.add_text(tag, &number.to_string())
    }

    #[inline]
    fn add_text(&mut self, tag: TextTag, text: &str) -> Cell {
        let is_long = text.len() >= TextSpan::LONG;
        let vacant = self
            .vacancies
            .as_mut()
            .and_then(|free| free.text.get_mut(&text.len())?.pop());
        let offset = vacant.unwrap_or(self.text.len());
        if vacant.is_some() {
            let start = offset + if is_long { LENGTH_DIGITS } else { 0 };
            self.text.replace_range(start..start + text.len(), text);
        } else {
            if is_long {
                // Writing to a string cannot fail.
                let _ = write!(self.text, "{:0LENGTH_DIGITS$x}", text.len());
            }
            self.text.push_str(text);
        }
        Cell::text(tag, TextSpan::new(offset, text.len()))
    }

    /// Fails if positions would overflow after adding this many cells and bytes.
    pub(crate) fn ensure_room(&self, cells: usize, bytes: usize) -> Result<()> {
        if self.cells.len() + cells > MAX_CELLS
            || (self.text.len() + bytes) as u64 > TextSpan::MAX_OFFSET
        {
            let message = "the model is past the limit of 3 billion values or 64 GiB of text";
            return Err(Error::new(ErrorCode::System, message));
        }
        Ok(())
    }
}

/// Reading values.
impl Arena {
    #[inline]
    pub(crate) fn str(&self, span: TextSpan) -> &str {
        if span.length() < TextSpan::LONG {
            &self.text[span.offset()..span.offset() + span.length()]
        } else {
            self.long_str(span.offset())
        }
    }

    /// Whether a cell is stored as this short text.
    #[inline(always)]
    pub(crate) fn has_text(&self, cell: Cell, text: &[u8]) -> bool {
        matches!(cell.as_text(), Some(span)
            if self.text.as_bytes()[span.offset()..][..span.length()] == *text)
    }

    #[cold]
    fn long_str(&self, offset: usize) -> &str {
        let (length, text) = self.text[offset..].split_at(LENGTH_DIGITS);
        &text[..usize::from_str_radix(length, 16).unwrap_or_default()]
    }

    /// The value of an integer cell, small or big.
    #[inline]
    pub(crate) fn integer_of(&self, cell: Cell) -> Option<i64> {
        match cell.kind() {
            Kind::Integer(value) => Some(value),
            Kind::BigInteger(span) => self.str(span).parse().ok(),
            _ => None,
        }
    }

    /// The value of an unresolved name, small or big.
    #[inline(always)]
    pub(crate) fn name_of(&self, cell: Cell) -> Option<u64> {
        match cell.kind() {
            Kind::Name(name) => Some(name),
            Kind::BigName(span) => self.big_name(span),
            _ => None,
        }
    }

    /// The number of a value such as `@12`.
    pub(crate) fn value_name_of(&self, cell: Cell) -> Option<u64> {
        match cell.kind() {
            Kind::Verbatim(span) => self.str(span).strip_prefix('@')?.parse().ok(),
            _ => None,
        }
    }

    #[cold]
    fn big_name(&self, span: TextSpan) -> Option<u64> {
        self.str(span).parse().ok()
    }

    #[inline]
    pub(crate) fn members(&self, list: u32) -> &[Cell] {
        let header = self.header(list);
        if header.has_grown {
            self.grown[header.size as usize].members.as_slice()
        } else {
            &self.cells[list as usize + 1..][..header.size as usize]
        }
    }

    #[inline]
    pub(crate) fn typed_at(&self, position: u32) -> (TypeName<'_>, Cell) {
        let name = match self.cells[position as usize].kind() {
            Kind::Integer(id) => TypeName::Known(TypeId::from_index(id as usize)),
            Kind::String(span) => TypeName::Unknown(self.str(span)),
            _ => TypeName::Unknown(""),
        };
        (name, self.cells[position as usize + 1])
    }

    pub(crate) fn foreign_at(&self, position: u32) -> Foreign {
        let number = |at: u32| self.integer_of(self.cells[at as usize]).unwrap_or_default();
        Foreign {
            store: StoreId::from_bits(number(position) as u32),
            name: number(position + 1) as u64,
        }
    }

    /// The generation of an aggregate, unless it is no longer part of an instance.
    pub(crate) fn generation(&self, list: u32) -> Option<u16> {
        let header = Header::unpack(*self.cells.get(list as usize)?);
        (!header.is_detached).then_some(header.generation)
    }

    /// Calls `visit` with a value and with every value inside it, outermost first.
    #[inline(always)]
    pub(crate) fn walk(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        visit(cell);
        if cell.is_compound() {
            self.walk_inside(cell, visit);
        }
    }

    fn walk_inside(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        match cell.kind() {
            Kind::List(list) => self
                .members(list)
                .iter()
                .for_each(|&member| self.walk(member, visit)),
            Kind::Typed(position) => self.walk(self.cells[position as usize + 1], visit),
            _ => {}
        }
    }

    #[inline]
    fn header(&self, list: u32) -> Header {
        Header::unpack(self.cells[list as usize])
    }
}

/// Changing values in place. Only the journal does this to a value that is part of an instance.
impl Arena {
    pub(super) fn members_mut(&mut self, list: u32) -> &mut [Cell] {
        let header = self.header(list);
        if header.has_grown {
            self.grown[header.size as usize].members.as_mut_slice()
        } else {
            &mut self.cells[list as usize + 1..][..header.size as usize]
        }
    }

    /// Replaces some members of an aggregate, and returns them.
    pub(super) fn splice(&mut self, list: u32, range: Range<usize>, members: &[Cell]) -> Vec<Cell> {
        if range.len() == members.len() {
            let mut swapped = members.to_vec();
            self.members_mut(list)[range].swap_with_slice(&mut swapped);
            return swapped;
        }
        let grown = self.growable(list);
        let replaced = grown.as_slice()[range.clone()].to_vec();
        grown.splice(range, members);
        replaced
    }

    fn growable(&mut self, list: u32) -> &mut EndedVec<Cell> {
        let mut header = self.header(list);
        if !header.has_grown {
            let grown = Grown {
                members: self.members(list).to_vec().into(),
                room: header.size,
            };
            let vacant = self.vacancies.as_mut().and_then(|free| free.grown.pop());
            header.size = vacant.unwrap_or_else(|| {
                self.grown.push(Grown::default());
                self.grown.len() as u32 - 1
            });
            header.has_grown = true;
            self.grown[header.size as usize] = grown;
            self.cells[list as usize] = header.pack();
        }
        &mut self.grown[header.size as usize].members
    }

    pub(super) fn set_detached(&mut self, list: u32, is_detached: bool) {
        self.cells[list as usize] = Header {
            is_detached,
            ..self.header(list)
        }
        .pack();
    }

    /// Frees the memory of a value that nothing holds any more, for reuse by later values.
    pub(crate) fn release(&mut self, cell: Cell) {
        match cell.kind() {
            Kind::List(list) => self.release_list(list),
            Kind::Typed(position) | Kind::Foreign(position) => self.release_block(position, 2),
            Kind::String(span)
            | Kind::Enumeration(span)
            | Kind::Binary(span)
            | Kind::BigInteger(span)
            | Kind::BigName(span)
            | Kind::Verbatim(span) => {
                let length = self.str(span).len();
                let is_shared = length <= MAX_SHARED_TEXT && span.offset() < self.shared_text_end;
                if length > 0 && !is_shared {
                    self.vacancies()
                        .text
                        .entry(length)
                        .or_default()
                        .push(span.offset());
                }
            }
            _ => {}
        }
    }

    pub(super) fn release_block(&mut self, position: u32, length: usize) {
        for at in position as usize..position as usize + length {
            self.release(self.cells[at]);
        }
        if length > 0 {
            self.vacancies()
                .blocks
                .entry(length)
                .or_default()
                .push(position);
        }
    }

    fn release_list(&mut self, list: u32) {
        for at in 0..self.members(list).len() {
            self.release(self.members(list)[at]);
        }
        self.set_detached(list, true);
        let header = self.header(list);
        let mut room = header.size;
        if header.has_grown {
            room = std::mem::take(&mut self.grown[header.size as usize]).room;
            self.vacancies().grown.push(header.size);
        }
        if header.generation < Header::LAST_GENERATION {
            self.vacancies()
                .lists
                .entry(room as usize)
                .or_default()
                .push(list);
        }
    }

    fn vacancies(&mut self) -> &mut Vacancies {
        self.vacancies.get_or_insert_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_survive_at_every_size() {
        let mut arena = Arena::default();
        for value in [
            0,
            -1,
            (1 << 47) - 1,
            1 << 47,
            -(1 << 47),
            -(1 << 47) - 1,
            i64::MAX,
            i64::MIN,
        ] {
            let cell = arena.integer(value);
            assert_eq!(arena.integer_of(cell), Some(value));
        }
        for name in [0, (1 << 48) - 1, 1 << 48, u64::MAX] {
            let cell = arena.name(name);
            assert_eq!(arena.name_of(cell), Some(name));
        }
        for value in [-0.0, f64::MIN, f64::MAX, 5e-324] {
            let stored = Cell::real(value).and_then(Cell::as_real);
            assert_eq!(stored.map(f64::to_bits), Some(value.to_bits()));
        }
    }

    #[test]
    fn released_memory_is_used_again() {
        let mut arena = Arena::default();
        let mut sizes = Vec::new();
        for letter in ["é", "ab", "ü"] {
            let text = letter.repeat(3000);
            let members = [arena.string(&text), arena.string(letter)];
            let list = arena.list(&members);
            assert!(matches!(members[0].kind(), Kind::String(span) if arena.str(span) == text));
            arena.splice(list.as_list().unwrap(), 0..0, &[Cell::UNSET]);
            arena.release(list);
            sizes.push((arena.cells.len(), arena.text.len(), arena.grown.len()));
        }
        assert_eq!(sizes[0], sizes[2]);
    }
}
