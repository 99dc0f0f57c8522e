//! Records and parameters as a file spells them, with no schema.

use std::fmt;

use super::notes::Notes;
use super::syntax::{Builder, Place, Token, ascii};
use super::write::tokens;

/// One value of a [`Record`]. `Display` gives its conforming spelling.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Parameter {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, decoded.
    String(String),
    /// A binary's digits: the number of unused bits, then the bits in hexadecimal.
    Binary(String),
    /// An enumeration item or a logical, in capitals and without its dots.
    Enumeration(String),
    /// `#12`.
    Reference(u64),
    /// `(...)`.
    List(Vec<Parameter>),
    /// `KEYWORD(value)`.
    Typed(String, Box<Parameter>),
    /// A token kept as it is spelled: `@12`, `@PI`, `#INCH`, `<uri>`, or a number beyond 64 bits.
    Verbatim(String),
}

impl Parameter {
    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Parameter::String(text) => Some(text),
            _ => None,
        }
    }

    /// The members of a list. Any other value counts as a list of itself.
    pub fn members(&self) -> &[Parameter] {
        match self {
            Parameter::List(members) => members,
            other => std::slice::from_ref(other),
        }
    }
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Self {
        Parameter::String(text.to_owned())
    }
}

impl From<Token<'_>> for Parameter {
    fn from(token: Token<'_>) -> Self {
        match token {
            Token::Unset => Parameter::Unset,
            Token::Derived => Parameter::Derived,
            Token::Integer(integer) => Parameter::Integer(integer),
            Token::Real(real) => Parameter::Real(real),
            Token::String(text) => text.into(),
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

/// `KEYWORD(...)`: a header entry, a simple instance, or one part of a complex instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The entity's name in capitals. A user-defined one begins with `!`.
    pub keyword: String,
    /// The values.
    pub parameters: Vec<Parameter>,
}

impl Record {
    /// A record with this keyword, in any case.
    pub fn new(keyword: &str, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        Self {
            keyword: keyword.to_ascii_uppercase(),
            parameters: parameters.into_iter().collect(),
        }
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
    /// The line on which it begins.
    pub line: usize,
    /// Its record, or the parts of a complex instance in the file's order.
    pub records: Vec<Record>,
    /// Whether it is written as a list of parts.
    pub is_complex: bool,
    /// Which of the file's data sections holds it, counted from 0.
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

    fn instance(&mut self, name: u64, place: Place, is_complex: bool, _: &mut Notes) {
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
