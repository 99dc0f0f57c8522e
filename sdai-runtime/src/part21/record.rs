//! Reading and printing records and parameters, with no schema.

use std::fmt;

use super::notes::Notes;
use super::syntax::{Builder, Token, ascii};
use super::write::tokens;
use super::{Parameter, Record};
use crate::diagnostic::TextPosition;

impl From<Token<'_>> for Parameter {
    fn from(token: Token<'_>) -> Self {
        match token {
            Token::Unset => Parameter::Unset,
            Token::Derived => Parameter::Derived,
            Token::Integer(integer) => Parameter::Integer(integer),
            Token::Real(real) => Parameter::Real(real),
            Token::String(text) => text.into(),
            Token::Ascii(text) => ascii(text).into(),
            Token::Binary(digits) => Parameter::Binary(digits.to_ascii_uppercase()),
            Token::Enumeration(item) => Parameter::Enumeration(capitals(item)),
            Token::Name(name) => Parameter::Reference(name),
            Token::Verbatim(text) => Parameter::Verbatim(text.to_owned()),
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        tokens::parameter(&mut text, self);
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Display for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        tokens::record(&mut text, self);
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

/// An instance as a [`Stream`](super::Stream) yields it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StreamedInstance {
    /// The number after `#`.
    pub name: u64,
    /// The line on which the instance begins.
    pub line: usize,
    /// The instance's record, or the parts of a complex instance in the file's order.
    pub records: Vec<Record>,
    /// Whether the instance is written as a list of parts.
    pub is_complex: bool,
    /// Which of the file's data sections holds the instance, counted from 0.
    pub section: usize,
}

pub(super) fn capitals(word: &[u8]) -> String {
    ascii(word).to_ascii_uppercase()
}

/// Builds owned trees.
#[derive(Default)]
pub(super) struct Trees {
    pub(super) stack: Vec<Parameter>,
    pub(super) records: Vec<Record>,
    pub(super) instances: std::collections::VecDeque<StreamedInstance>,
    pub(super) section: usize,
}

impl Builder for Trees {
    fn push(&mut self, token: Token<'_>) {
        self.stack.push(token.into());
    }

    fn height(&self) -> usize {
        self.stack.len()
    }

    fn list(&mut self, height: usize) {
        let members = self.stack.drain(height..).collect();
        self.stack.push(Parameter::List(members));
    }

    fn typed(&mut self, keyword: &[u8]) {
        let typed = self
            .stack
            .pop()
            .map(|value| Parameter::Typed(capitals(keyword), value.into()));
        self.stack.extend(typed);
    }

    fn record(&mut self, keyword: &[u8]) {
        self.records
            .push(Record::new(ascii(keyword), self.stack.drain(..)));
    }

    fn instance(&mut self, name: u64, place: TextPosition, is_complex: bool, _: &mut Notes) {
        self.instances.push_back(StreamedInstance {
            name,
            line: place.line as usize,
            records: self.records.drain(..).collect(),
            is_complex,
            section: self.section,
        });
    }

    fn abandon(&mut self) {
        self.stack.clear();
        self.records.clear();
    }
}
