//! One declaration of the long form, as edits to its source.

use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::strings::NamingString;
use crate::resolve::scopes::ScopeId;
use crate::syntax::lexer::token_at;
use crate::syntax::token::{Kind, Token};
use crate::syntax::tree::{Declaration, Definition};
use crate::{Error, Item, Schema, Span, TypeId};

/// A part of new text. Names are only settled once the contents of the long form are known.
#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Name(Item),
    /// The string that TYPEOF gives for a declaration.
    TypeString(Item),
    /// The name of a declaration that the draft adds, by its place in [`Draft::new_names`].
    NewName(usize),
    /// A stretch of the source, as edited.
    Copy(Span),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

pub(super) struct Draft {
    pub(super) item: Item,
    pub(super) span: Span,
    /// What replaces each span. An empty span is an insertion.
    pub(super) edits: Vec<(Span, Vec<Piece>)>,
    /// Further declarations, which say what the EXPRESS of 1994 cannot say within this one.
    pub(super) additions: Vec<Piece>,
    /// The names that those would like to have.
    pub(super) new_names: Vec<String>,
    pub(super) strings: Vec<NamingString>,
    /// The strings that are a schema's name and no more. They may be data.
    pub(super) bare_schema_names: Vec<Span>,
    /// The items that have no type in front, each with its enumeration.
    pub(super) bare_items: Vec<(Span, TypeId)>,
    /// The declarations that it names as values, which a variable or an attribute could hide.
    pub(super) values: Vec<(Span, Item)>,
    /// The names of its variables and attributes, in lower case.
    pub(super) value_names: FxHashSet<String>,
    /// The declarations that are nested in it.
    pub(super) nested: Vec<Item>,
    pub(super) warnings: Vec<(Span, String)>,
}

impl Draft {
    pub(super) fn covers(&self, place: Span) -> bool {
        place.source == self.span.source && self.span.range().contains(&place.range().start)
    }

    /// The declarations without which it is incomplete.
    pub(super) fn needs(&self) -> impl Iterator<Item = Item> {
        let pieces = self.edits.iter().flat_map(|(_, pieces)| pieces);
        let named = pieces
            .chain(&self.additions)
            .filter_map(|piece| match piece {
                Piece::Name(item) | Piece::TypeString(item) => Some(*item),
                _ => None,
            });
        named.chain(self.bare_items.iter().map(|&(_, ty)| ty.into()))
    }
}

pub(super) struct Drafter<'a> {
    pub(super) schema: &'a Schema,
    pub(super) outline: &'a Outline<'a>,
    /// The scope of what is being drafted.
    pub(super) scope: ScopeId,
    pub(super) draft: Draft,
}

impl<'a> Drafter<'a> {
    /// Drafts a declaration of the schema at `home`.
    pub(super) fn run(
        schema: &'a Schema,
        outline: &'a Outline<'a>,
        home: usize,
        item: Item,
        syntax: &Declaration,
    ) -> Result<Draft, Error> {
        let draft = Draft {
            item,
            span: syntax.span,
            edits: Vec::new(),
            additions: Vec::new(),
            new_names: Vec::new(),
            strings: Vec::new(),
            bare_schema_names: Vec::new(),
            bare_items: Vec::new(),
            values: Vec::new(),
            value_names: FxHashSet::default(),
            nested: Vec::new(),
            warnings: Vec::new(),
        };
        let mut drafter = Self {
            schema,
            outline,
            scope: ScopeId(home),
            draft,
        };
        drafter.declaration(syntax)?;
        Ok(drafter.draft)
    }

    pub(super) fn declaration(&mut self, syntax: &Declaration) -> Result<(), Error> {
        // A SUBTYPE_CONSTRAINT has no id. It is written with its entity.
        let Some(&item) = self.outline.items.get(&syntax.name) else {
            self.replace(syntax.span, []);
            return Ok(());
        };
        match item == self.draft.item {
            true => self.mention(syntax.name, item),
            false => self.draft.nested.push(item),
        }
        match (item, &syntax.definition) {
            (Item::Entity(id), Definition::Entity(entity)) => {
                self.entity(self.schema.entity(id), syntax, entity)
            }
            (Item::Type(id), Definition::Type(defined)) => {
                self.defined_type(self.schema.defined_type(id), syntax, defined)
            }
            (Item::Constant(id), Definition::Constant(constant)) => {
                constant.0.iter().for_each(|(ty, _)| self.type_syntax(ty));
                self.bounds(self.schema.constant(id).ty())?;
                self.formula(self.schema.constant(id).value())
            }
            (_, Definition::Algorithm(algorithm)) => item
                .algorithm()
                .map_or(Ok(()), |id| self.algorithm(id, algorithm)),
            _ => Ok(()),
        }
    }

    pub(super) fn replace(&mut self, span: Span, pieces: impl IntoIterator<Item = Piece>) {
        self.draft.edits.push((span, pieces.into_iter().collect()));
    }

    pub(super) fn insert(&mut self, before: Token, pieces: Vec<Piece>) {
        self.replace(self.span(before.start, before.start), pieces);
    }

    pub(super) fn mention(&mut self, name: Span, item: Item) {
        self.replace(name, [Piece::Name(item)]);
    }

    /// Notes a name that means a declaration of the wanted kind in the current scope.
    pub(super) fn look_up(&mut self, name: Span, is_wanted: fn(Item) -> bool) {
        let scopes = &self.schema.0.set.scopes;
        let wanted = |item| is_wanted(item).then_some(item);
        if let Some(item) = scopes.find(self.scope, scopes.str(name), wanted) {
            self.mention(name, item);
        }
    }

    pub(super) fn look_up_entity(&mut self, name: Span) {
        self.look_up(name, |item| item.entity().is_some());
    }

    pub(super) fn new_name(&mut self, wanted: String) -> Piece {
        self.draft.new_names.push(wanted);
        Piece::NewName(self.draft.new_names.len() - 1)
    }

    pub(super) fn warn(&mut self, place: Span, message: String) {
        self.draft.warnings.push((place, message));
    }

    pub(super) fn span(&self, start: u32, end: u32) -> Span {
        Span {
            start,
            end,
            ..self.draft.span
        }
    }

    pub(super) fn token_at(&self, offset: u32) -> Token {
        let source = &self.schema.sources()[self.draft.span.source as usize];
        token_at(source.text().as_bytes(), offset as usize)
    }

    /// The first token at or after an offset that is of a wanted kind, or else the end of the text.
    pub(super) fn find_token(&self, offset: u32, is_wanted: impl Fn(Kind) -> bool) -> Token {
        let mut token = self.token_at(offset);
        while !is_wanted(token.kind) && token.kind != Kind::EndOfText {
            token = self.token_at(token.end);
        }
        token
    }

    /// From an offset to the end of the next semicolon.
    pub(super) fn through_semicolon(&self, start: u32) -> Span {
        self.span(
            start,
            self.find_token(start, |kind| kind == Kind::Semicolon).end,
        )
    }
}

/// The pieces of each part, with a separator between them.
pub(super) fn joined(parts: impl IntoIterator<Item = Vec<Piece>>, separator: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for part in parts {
        if !pieces.is_empty() {
            pieces.push(separator.into());
        }
        pieces.extend(part);
    }
    pieces
}
