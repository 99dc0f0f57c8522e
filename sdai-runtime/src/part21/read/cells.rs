//! Building a store's cells straight from the grammar's tokens.

use std::sync::Arc;

use express_parser::TypeId;
use rustc_hash::FxHashMap;

use super::shared_text::SharedText;
use crate::diagnostic::TextPosition;
use crate::part21::notes::{Kind, Notes};
use crate::part21::record::capitals;
use crate::part21::syntax::{Builder, Token, ascii};
use crate::schema::keywords::by_short_name;
use crate::schema::layout::{Keyword, Layout, Shape};
use crate::store::Cell;
use crate::store::arena::TypeName;
use crate::store::batch::{Batch, BatchedInstance};
use crate::{Logical, Schema};

/// What is known about one spelling of an entity's name.
struct Word {
    keyword: Keyword,
    capitals: String,
    /// How many values the schema declares for a simple record, and for a part of a complex one.
    counts: [usize; 2],
    /// The layout of a simple instance with just the declared values, once such an instance has
    /// been read.
    plain_layout: Option<u32>,
}

/// A record of the instance that is being built.
#[derive(Clone, Copy)]
struct OpenRecord {
    word: u32,
    /// Where the record's values are on the stack.
    start: usize,
    end: usize,
}

pub(super) struct Cells {
    schema: Schema,
    /// Whether keywords are looked up in the schema. If not, all are unknown.
    pub(super) is_typed: bool,
    batch: Batch,
    /// The lengths of the arena's cells and text after the last whole instance.
    settled: (usize, usize),
    strings: SharedText,
    items: SharedText,
    stack: Vec<Cell>,
    parts: Vec<OpenRecord>,
    words: Vec<Word>,
    word_numbers: FxHashMap<Box<[u8]>, u32>,
    types: FxHashMap<Box<[u8]>, Option<TypeId>>,
    layouts: Vec<Arc<Layout>>,
    /// The key is whether the instance is complex, then each record's word and surplus.
    layout_numbers: FxHashMap<Vec<u32>, u32>,
    most_layouts: usize,
    key: Vec<u32>,
    slots: Vec<Cell>,
}

impl Cells {
    pub(super) fn new(schema: &Schema, is_typed: bool, most_layouts: usize) -> Self {
        Self {
            schema: schema.clone(),
            is_typed,
            batch: Batch::default(),
            settled: (0, 0),
            strings: SharedText::new(),
            items: SharedText::new(),
            stack: Vec::new(),
            parts: Vec::new(),
            words: Vec::new(),
            word_numbers: FxHashMap::default(),
            types: FxHashMap::default(),
            layouts: Vec::new(),
            layout_numbers: FxHashMap::default(),
            most_layouts,
            key: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// Returns the instances so far, in exchange for `spare`: a new batch, or one that this builder
    /// returned earlier. If the returned batch has more layouts than the limit, instances are
    /// missing from it.
    pub(super) fn exchange(&mut self, mut spare: Batch) -> Batch {
        let known = self.batch.layouts.len();
        self.batch.layouts.extend_from_slice(&self.layouts[known..]);
        spare.clear();
        self.settled = (0, 0);
        self.forget_text();
        std::mem::replace(&mut self.batch, spare)
    }

    fn forget_text(&mut self) {
        self.strings.clear();
        self.items.clear();
    }

    #[cold]
    fn add_word(&mut self, spelling: &[u8]) -> u32 {
        let mut capitals = capitals(spelling);
        if self.is_typed
            && self.schema.find_entity(&capitals).is_none()
            && let Some(entity) = by_short_name(&self.schema, &capitals)
        {
            capitals = entity.name().to_ascii_uppercase();
        }
        let entity = self.schema.find_entity(&capitals).filter(|_| self.is_typed);
        let (keyword, counts) = match entity {
            Some(entity) => {
                let ancestors = entity.ancestry().iter();
                let all = ancestors
                    .map(|&id| self.schema.entity(id).stored_count())
                    .sum();
                (Keyword::Entity(entity.id()), [all, entity.stored_count()])
            }
            None => (Keyword::Unknown(capitals.as_str().into()), [0, 0]),
        };
        // All spellings share a word, so that they share layouts too.
        let number = *self
            .word_numbers
            .entry(capitals.as_bytes().into())
            .or_insert_with(|| {
                self.words.push(Word {
                    keyword,
                    capitals,
                    counts,
                    plain_layout: None,
                });
                self.words.len() as u32 - 1
            });
        self.word_numbers.insert(spelling.into(), number);
        number
    }

    #[inline(always)]
    fn enumeration(&mut self, item: &[u8]) -> Cell {
        match item {
            b"T" | b"t" => Cell::logical(Logical::True),
            b"F" | b"f" => Cell::logical(Logical::False),
            b"U" | b"u" => Cell::logical(Logical::Unknown),
            _ => self.items.cell(&mut self.batch, item, |batch| {
                batch.in_capitals(|arena| arena.enumeration(ascii(item)))
            }),
        }
    }

    /// Lays out any instance but a simple one with just the declared values.
    #[inline(never)]
    fn lay_out(
        &mut self,
        name: u64,
        place: TextPosition,
        is_complex: bool,
        notes: &mut Notes,
    ) -> Option<(u32, u32)> {
        let words = &self.words;
        let spelling = |part: &OpenRecord| &words[part.word as usize].capitals;
        if !self.parts.is_sorted_by_key(spelling) {
            notes.add(Kind::PartOrder, place, || {
                format!("#{name}: {}", Kind::PartOrder.summary())
            });
            self.parts.sort_by_key(spelling);
        }
        self.key.clear();
        self.key.push(is_complex.into());
        for part in &self.parts {
            let declared = words[part.word as usize].counts[usize::from(is_complex)];
            self.key.extend([
                part.word,
                (part.end - part.start).saturating_sub(declared) as u32,
            ]);
        }
        let number = match self.layout_numbers.get(&self.key) {
            Some(&number) => number,
            None => self.add_layout(is_complex)?,
        };
        let layout = &self.layouts[number as usize];
        self.slots.clear();
        for (written, part) in self.parts.iter().zip(&layout.parts) {
            self.slots
                .extend_from_slice(&self.stack[written.start..written.end]);
            self.slots.resize(part.slots.end, Cell::MISSING);
        }
        self.slots.resize(layout.slots.len(), Cell::MISSING);
        Some((number, self.batch.arena.block(&self.slots)))
    }

    #[cold]
    fn add_layout(&mut self, is_complex: bool) -> Option<u32> {
        if self.layouts.len() > self.most_layouts {
            return None;
        }
        let number = self.layouts.len() as u32;
        let (records, _) = self.key[1..].as_chunks();
        let keyword = |word: u32| self.words[word as usize].keyword.clone();
        let shape = Shape {
            is_complex,
            records: records
                .iter()
                .map(|&[word, surplus]| (keyword(word), surplus))
                .collect(),
        };
        let layout = match shape.records[..] {
            [(Keyword::Entity(entity), 0)] if !is_complex => {
                self.words[records[0][0] as usize].plain_layout = Some(number);
                self.schema.layout(entity).clone()
            }
            _ => Arc::new(Layout::new(&self.schema, shape)),
        };
        self.layouts.push(layout);
        self.layout_numbers.insert(self.key.clone(), number);
        Some(number)
    }
}

impl Builder for Cells {
    // The grammar recurses, and without optimisation each inlined copy would enlarge its frames.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, token: Token<'_>) {
        let arena = &mut self.batch.arena;
        let cell = match token {
            Token::Unset => Cell::UNSET,
            Token::Derived => Cell::DERIVED,
            Token::Integer(integer) => arena.integer(integer),
            Token::Real(real) => Cell::real(real).unwrap_or(Cell::UNSET),
            Token::Ascii(text) => (self.strings).cell(&mut self.batch, text, |batch| {
                batch.arena.string(ascii(text))
            }),
            Token::String(text) => (self.strings).cell(&mut self.batch, text.as_bytes(), |batch| {
                batch.arena.string(text)
            }),
            Token::Name(name) => arena.name(name),
            Token::Verbatim(text) => arena.verbatim(text),
            Token::Enumeration(item) => self.enumeration(item),
            Token::Binary(digits) => self.batch.in_capitals(|arena| arena.binary(digits)),
        };
        self.stack.push(cell);
    }

    #[inline(always)]
    fn height(&self) -> usize {
        self.stack.len()
    }

    #[inline(always)]
    fn list(&mut self, height: usize) {
        // A cursor tells the members of an aggregate apart by their cells.
        for member in self.stack[height..].iter_mut().filter(|it| it.is_text()) {
            *member = self.batch.arena.unshared(*member);
        }
        let list = self.batch.arena.new_list(&self.stack[height..]);
        self.stack.truncate(height);
        self.stack.push(list);
    }

    fn typed(&mut self, keyword: &[u8]) {
        let id = self.types.get(keyword).copied().unwrap_or_else(|| {
            let found = self
                .schema
                .find_type(ascii(keyword))
                .filter(|_| self.is_typed);
            *self
                .types
                .entry(keyword.into())
                .or_insert(found.map(|ty| ty.id()))
        });
        let name = id.map_or(TypeName::Unknown(ascii(keyword)), TypeName::Known);
        let value = self.stack.pop().unwrap_or(Cell::UNSET);
        let typed = self.batch.in_capitals(|arena| arena.typed(name, value));
        self.stack.push(typed);
    }

    #[inline(always)]
    fn record(&mut self, keyword: &[u8]) {
        let word = match self.word_numbers.get(keyword) {
            Some(&number) => number,
            None => self.add_word(keyword),
        };
        let start = self.parts.last().map_or(0, |part| part.end);
        self.parts.push(OpenRecord {
            word,
            start,
            end: self.stack.len(),
        });
    }

    #[inline(always)]
    fn instance(&mut self, name: u64, place: TextPosition, is_complex: bool, notes: &mut Notes) {
        let word = &self.words[self.parts[0].word as usize];
        let laid_out = match word.plain_layout {
            Some(layout) if !is_complex && word.counts[0] == self.stack.len() => {
                Some((layout, self.batch.arena.new_block(&self.stack)))
            }
            _ => self.lay_out(name, place, is_complex, notes),
        };
        if let Some((layout, start)) = laid_out {
            self.batch.entries.push(BatchedInstance {
                name,
                layout,
                start,
                place: place.into(),
            });
        }
        self.settled = self.batch.arena.size();
        self.stack.clear();
        self.parts.clear();
    }

    fn abandon(&mut self) {
        if self.batch.arena.size().1 > self.settled.1 {
            self.forget_text();
        }
        self.batch.truncate_arena(self.settled);
        self.stack.clear();
        self.parts.clear();
    }
}
