//! Everything but plain instances: section keywords, header entries, anchors, references, scope
//! brackets and signatures.

use super::cursor::{Cursor, Stop, is_blank};
use super::line_breaks::{begins_with_word, leading_breaks, start_of_suffix};
use super::recovery::begins_instance;
use super::values::ascii;
use crate::part21::notes::Kind;
use crate::part21::record::Trees;
use crate::part21::{Anchor, DataSection, ExternalReference, Parameter, Record};

/// The part of the file that a statement stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    /// Before `ISO-10303-21;`.
    Preamble,
    /// Before `HEADER;`.
    Opening,
    Header,
    /// After an `ENDSEC;`.
    Between,
    Anchors,
    References,
    Data,
    /// After `END-ISO-10303-21;`.
    Closed,
}

#[derive(Debug)]
pub(crate) enum Statement {
    /// A `;` on its own.
    Empty,
    Begin,
    Open(Section),
    Data(DataSection),
    EndSection,
    End,
    Signature(String),
    HeaderEntry(Record),
    Anchor(Anchor),
    Reference(ExternalReference),
    /// `#12=&SCOPE`.
    OpenScope(u64),
    /// `ENDSCOPE` and its export list. The owner's record follows.
    CloseScope(Vec<u64>),
    /// An instance outside a data section. The cursor has not moved.
    Instance,
}

impl Cursor<'_> {
    /// The statement that begins at the cursor.
    pub(crate) fn statement(&mut self, section: Section) -> Result<Statement, Stop> {
        let statement = match (self.next_byte()?, section) {
            (b';', _) => {
                self.tolerate(Kind::Punctuation);
                Statement::Empty
            }
            (b'<', Section::Anchors) => Statement::Anchor(self.anchor()?),
            (b'#' | b'@', Section::References) => Statement::Reference(self.reference()?),
            (b'#', Section::Data) => return self.open_scope(),
            (b'#', _) if begins_instance(self.rest()) == Some(true) => {
                return Ok(Statement::Instance);
            }
            _ if section == Section::Data && self.accept_word("ENDSCOPE") => {
                return self.export_list();
            }
            _ if section != Section::Data && self.accept_word("SIGNATURE") => {
                return self.signature();
            }
            _ => match self.section_keyword()? {
                Some(statement) => statement,
                None if matches!(section, Section::Opening | Section::Header) => {
                    Statement::HeaderEntry(self.header_entry()?)
                }
                None if section == Section::Data => {
                    return Err(self.fail("an instance or `ENDSEC`"));
                }
                None => return Err(self.fail("a section's keyword or an entry of this section")),
            },
        };
        self.semicolon()?;
        Ok(statement)
    }

    /// A statement that is otherwise complete may lack its `;` at the end of a line or of the file.
    fn semicolon(&mut self) -> Result<(), Stop> {
        let line = self.place().line;
        if self.accept(b';')? {
            return Ok(());
        }
        // What is left may be the start of a comment.
        if !self.is_last && self.rest().len() < 3 {
            return Err(Stop::Incomplete);
        }
        if self.place().line == line && !self.rest().is_empty() {
            return Err(self.fail("`;`"));
        }
        self.tolerate(Kind::Punctuation);
        Ok(())
    }

    fn section_keyword(&mut self) -> Result<Option<Statement>, Stop> {
        if self.accept_word("DATA") {
            let parameters = match self.next_byte()? {
                b'(' => self.tree()?.members().to_vec(),
                _ => Vec::new(),
            };
            return Ok(Some(Statement::Data(DataSection { parameters })));
        }
        let keywords = [
            ("ISO-10303-21", Statement::Begin),
            ("HEADER", Statement::Open(Section::Header)),
            ("ANCHOR", Statement::Open(Section::Anchors)),
            ("REFERENCE", Statement::Open(Section::References)),
            ("ENDSEC", Statement::EndSection),
            ("END-ISO-10303-21", Statement::End),
        ];
        let found = keywords
            .into_iter()
            .find(|(word, _)| self.accept_word(word));
        Ok(found.map(|(_, statement)| statement))
    }

    fn tree(&mut self) -> Result<Parameter, Stop> {
        let mut trees = Trees::default();
        self.parameter(&mut trees, 0)?;
        Ok(trees.stack.remove(0))
    }

    fn header_entry(&mut self) -> Result<Record, Stop> {
        let mut trees = Trees::default();
        self.record(&mut trees)?;
        Ok(trees.records.remove(0))
    }

    fn anchor(&mut self) -> Result<Anchor, Stop> {
        let name = self.resource()?;
        self.expect(b'=', "`=`")?;
        let item = self.tree()?;
        let mut tags = Vec::new();
        while self.accept(b'{')? {
            // A tag's name may be in either case.
            let warnings = self.pending.len();
            let tag = ascii(self.keyword("a tag's name")?).to_owned();
            self.pending.truncate(warnings);
            self.expect(b':', "`:`")?;
            tags.push((tag, self.tree()?));
            self.expect(b'}', "`}`")?;
        }
        // On a new line, anything else is the rest of the item and not a sign of a missing `;`.
        if !matches!(self.rest(), [] | [b';' | b'<', ..])
            && !begins_with_word(self.rest(), "ENDSEC")
        {
            return Err(self.fail("`;`"));
        }
        Ok(Anchor { name, item, tags })
    }

    fn reference(&mut self) -> Result<ExternalReference, Stop> {
        let is_value = self.peek() == b'@';
        let name = self.wrapped_name()?;
        self.expect(b'=', "`=`")?;
        let resource = self.resource()?;
        Ok(ExternalReference {
            name,
            is_value,
            resource,
        })
    }

    fn open_scope(&mut self) -> Result<Statement, Stop> {
        let owner = self.wrapped_name()?;
        self.expect(b'=', "`=`")?;
        self.expect(b'&', "`&SCOPE`")?;
        self.advance(leading_breaks(self.rest()));
        if !self.accept_word("SCOPE") || self.rest().is_empty() {
            return Err(self.fail("`SCOPE`"));
        }
        Ok(Statement::OpenScope(owner))
    }

    fn export_list(&mut self) -> Result<Statement, Stop> {
        let mut exports = Vec::new();
        let mut goes_on = self.accept(b'/')?;
        while goes_on {
            if self.next_byte()? != b'#' {
                return Err(self.fail("an instance name to export"));
            }
            exports.push(self.wrapped_name()?);
            goes_on = self.accept(b',')?;
            if !goes_on {
                self.expect(b'/', "`,` or `/`")?;
            }
        }
        if self.rest().len() < 3 {
            self.advance(self.rest().len());
            return Err(self.fail("the record of the scope's owner"));
        }
        Ok(Statement::CloseScope(exports))
    }

    fn signature(&mut self) -> Result<Statement, Stop> {
        self.skip_blanks();
        self.position += usize::from(self.peek() == b';');
        let rest = self.rest();
        let expected = "the `ENDSEC;` of this signature";
        let Some(reach) = memchr::memchr(b';', rest).or(self.is_last.then_some(rest.len())) else {
            return Err(self.unclosed(expected));
        };
        // Base 64 can spell ENDSEC, so an ENDSEC without its `;` counts only if no later ENDSEC has
        // one.
        let last = rest[..reach].trim_ascii_end().len();
        let closing = |end: usize| start_of_suffix(&rest[..end], "ENDSEC");
        let mut line_ends = (0..last).filter(|&at| is_blank(rest[at]) && closing(at).is_some());
        let is_closed = closing(last).is_some();
        let is_end = |&at: &usize| {
            !is_closed || begins_with_word(rest[at..].trim_ascii_start(), "SIGNATURE")
        };
        let end = match line_ends.find(is_end) {
            Some(end) => end,
            None if is_closed || reach < rest.len() => last,
            None => return Err(self.unclosed(expected)),
        };
        self.check_token_length(end)?;
        let content = closing(end).map(|start| &rest[..start]);
        let Some(content) = content.filter(|content| content.is_ascii()) else {
            return Err(self.fail("a signature and `ENDSEC;`"));
        };
        self.advance(end);
        self.semicolon()?;
        let lines = ascii(content).split(['\r', '\n']).map(str::trim);
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        Ok(Statement::Signature(lines.join("\n")))
    }
}
