//! The arguments of a request, taken in order. One that Java left null gives the standard's code.

use std::vec;

use sdai_runtime::express::{AttributeId, TypeId};
use sdai_runtime::session::ModelId;
use sdai_runtime::{ErrorCode, InstanceId};

use crate::failure::{Outcome, fail, malformed};
use crate::wire::{Item, Kind, numbered_attribute};

pub(crate) struct Arguments(vec::IntoIter<Item>);

impl Arguments {
    pub(crate) fn of(item: Item) -> Outcome<Self> {
        match item {
            Item::List(items) => Ok(Self(items.into_iter())),
            Item::Null => Ok(Self(Vec::new().into_iter())),
            _ => malformed(),
        }
    }

    pub(crate) fn item(&mut self) -> Item {
        self.0.next().unwrap_or_default()
    }

    /// Takes a list, and each of its items by `take`. Null is an empty list.
    pub(crate) fn each<T>(
        &mut self,
        mut take: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut list = Self::of(self.item())?;
        (0..list.0.len()).map(|_| take(&mut list)).collect()
    }

    /// None, if the next argument is null.
    pub(crate) fn optional<T>(
        &mut self,
        take: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if let [] | [Item::Null, ..] = self.0.as_slice() {
            self.item();
            return Ok(None);
        }
        take(self).map(Some)
    }

    pub(crate) fn text(&mut self) -> Outcome<String> {
        match self.item() {
            Item::Text(text) => Ok(text),
            _ => fail(ErrorCode::ValueNotSet, "a string is null"),
        }
    }

    pub(crate) fn integer(&mut self) -> Outcome<i64> {
        match self.item() {
            Item::Integer(value) => Ok(value),
            _ => malformed(),
        }
    }

    pub(crate) fn flag(&mut self) -> bool {
        matches!(self.item(), Item::Boolean(true))
    }

    pub(crate) fn attribute(&mut self) -> Outcome<AttributeId> {
        self.integer().map(numbered_attribute)
    }

    /// A select path.
    pub(crate) fn path(&mut self) -> Outcome<Vec<TypeId>> {
        self.each(|path| Ok(TypeId::from_index(path.integer()? as usize)))
    }

    pub(crate) fn instance(&mut self) -> Outcome<InstanceId> {
        match self.item() {
            Item::Instance(id, _) => Ok(id),
            _ => fail(ErrorCode::NoSuchInstance, "no instance is given"),
        }
    }

    pub(crate) fn model(&mut self) -> Outcome<ModelId> {
        match self.item() {
            Item::Object(Kind::Model, session, number) => Ok(ModelId::from_bits(session, number)),
            _ => fail(ErrorCode::ValueNotSet, "no model is given"),
        }
    }
}
