//! A header as a model of the header schema, so that it can be validated as any data is.

use super::cells::Cells;
use crate::diagnostic::TextPosition;
use crate::part21::notes::Notes;
use crate::part21::syntax::{Builder, Token};
use crate::part21::{Header, Parameter};
use crate::store::batch::Batch;
use crate::store::{MAX_NESTING, Store};
use crate::{Model, Result, Schema};

const SCHEMA: &str = include_str!("header.exp");

impl Header {
    /// The header's standard entries as instances of ISO 10303-21's `header_section_schema`, with
    /// their lines in the file and their values as they stand. The first entry of the header is
    /// `#1`.
    ///
    /// # Errors
    /// [`System`](crate::ErrorCode::System) if the entries do not fit in a model.
    pub fn to_model(&self) -> Result<Model> {
        let schema = Schema::parse(SCHEMA)?;
        let mut cells = Cells::new(&schema, true, usize::MAX);
        for (index, entry) in self.entries().iter().enumerate() {
            if schema.find_entity(&entry.keyword).is_some() {
                entry
                    .parameters
                    .iter()
                    .for_each(|value| replay(value, &mut cells, 1));
                cells.record(entry.keyword.as_bytes());
                let place = self
                    .place(index)
                    .unwrap_or(TextPosition { line: 0, column: 0 });
                cells.instance(index as u64 + 1, place, false, &mut Notes::new(0));
            }
        }
        let mut store = Store::new(&schema);
        store.append(&cells.exchange(Batch::default()), |_, _| {})?;
        Ok(Model::from_store(store))
    }
}

fn replay(value: &Parameter, cells: &mut Cells, depth: usize) {
    match value {
        _ if depth >= MAX_NESTING => cells.push(Token::Unset),
        Parameter::Unset => cells.push(Token::Unset),
        Parameter::Derived => cells.push(Token::Derived),
        Parameter::Integer(integer) => cells.push(Token::Integer(*integer)),
        Parameter::Real(real) => cells.push(Token::Real(*real)),
        Parameter::String(text) => cells.push(Token::String(text)),
        Parameter::Binary(digits) => cells.push(Token::Binary(digits)),
        Parameter::Enumeration(item) => cells.push(Token::Enumeration(item.as_bytes())),
        Parameter::Reference(name) => cells.push(Token::Name(*name)),
        Parameter::Verbatim(text) => cells.push(Token::Verbatim(text)),
        Parameter::List(members) => {
            let height = cells.height();
            members
                .iter()
                .for_each(|member| replay(member, cells, depth + 1));
            cells.list(height);
        }
        Parameter::Typed(keyword, value) => {
            replay(value, cells, depth + 1);
            cells.typed(keyword.as_bytes());
        }
    }
}
