//! The order of sections in an exchange structure. The caller pushes bytes in; this module does no
//! I/O.

use super::failure::Failure;
use super::preamble;
use super::section_names::SectionPlaces;
use crate::diagnostic::TextPosition;
use crate::part21::limits::Limit;
use crate::part21::notes::{Kind, Notes};
use crate::part21::syntax::{
    Builder, Cursor, Extent, Halt, Mark, Section, Settings, Statement, Stop, begins_with_word,
};
use crate::part21::{DataSection, Header, Sections};

/// Where the instances go.
pub(crate) trait Population {
    fn builder(&mut self) -> &mut impl Builder;
    /// Announces a change in where the following instances belong.
    fn boundary(&mut self, boundary: Boundary<'_>, place: TextPosition, notes: &mut Notes);
}

pub(crate) enum Boundary<'b> {
    /// A data section begins. The number counts them from 0.
    Section(usize, &'b DataSection),
    OpenScope,
    CloseScope {
        owner: u64,
        exports: Vec<u64>,
    },
}

/// How far [`Structure::parse`] is to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// To the end of the header, since the schema must be chosen before any instance is built.
    Header,
    End,
}

pub(crate) struct Structure {
    pub(crate) header: Header,
    pub(crate) sections: Sections,
    pub(super) places: SectionPlaces,
    pub(crate) notes: Notes,
    pub(crate) settings: Settings,
    section: Section,
    has_header_ended: bool,
    has_trailing_text: bool,
    /// The owners of the open scopes, outermost first.
    scopes: Vec<(u64, TextPosition)>,
    /// The owner whose scope has just closed, and whose record comes next.
    owner: Option<(u64, TextPosition)>,
}

impl Structure {
    pub(crate) fn new(settings: Settings, notes: Notes) -> Self {
        Self {
            header: Header::default(),
            sections: Sections::default(),
            places: SectionPlaces::default(),
            notes,
            settings,
            section: Section::Preamble,
            has_header_ended: false,
            has_trailing_text: false,
            scopes: Vec::new(),
            owner: None,
        }
    }

    pub(crate) fn has_header_ended(&self) -> bool {
        self.has_header_ended
    }

    pub(crate) fn expects_instance(&self) -> bool {
        self.section == Section::Data && self.owner.is_none()
    }

    /// Reads statements until the goal is reached or the cursor's bytes run out.
    pub(crate) fn parse(
        &mut self,
        cursor: &mut Cursor<'_>,
        population: &mut impl Population,
        goal: Goal,
    ) -> Result<(), Failure> {
        while !(goal == Goal::Header && self.has_header_ended) {
            match self.step(cursor, population)? {
                Halt::Statement => {}
                Halt::Starved => break,
                Halt::Limit(limit, place) => {
                    return Err(Failure::Limit(
                        limit.message(&self.settings.limits),
                        Some(place),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Reads on to the end of the next statement that is no plain instance.
    fn step(
        &mut self,
        cursor: &mut Cursor<'_>,
        population: &mut impl Population,
    ) -> Result<Halt, Failure> {
        if self.expects_instance() {
            match cursor.instances(population.builder(), &mut self.notes) {
                Halt::Statement => {}
                halt => return Ok(halt),
            }
        }
        if self.has_trailing_text {
            return Ok(self.trailing_text(cursor));
        }
        cursor.skip_blanks();
        match cursor.skip_comment() {
            Ok(true) => {
                cursor.commit(&mut self.notes);
                return Ok(Halt::Statement);
            }
            Err(Stop::Limit(limit)) => return Ok(Halt::Limit(limit, cursor.place())),
            Err(_) if !cursor.is_last => return Ok(Halt::Starved),
            _ => {}
        }
        let outcome = match self.section {
            Section::Preamble if preamble::skip(cursor, &mut self.notes)? => {
                if !begins_with_word(cursor.rest(), "ISO-10303-21") {
                    self.misplaced(cursor.place(), "`ISO-10303-21;` is missing");
                }
                self.section = Section::Opening;
                Ok(())
            }
            Section::Preamble => Err(Halt::Starved),
            _ if cursor.rest().is_empty() => Err(Halt::Starved),
            Section::Closed if !preamble::begins_signature(cursor.rest()) => {
                Err(self.trailing_text(cursor))
            }
            _ if self.owner.is_some() => self.owner_record(cursor, population),
            _ => self.statement(cursor, population),
        };
        Ok(outcome.err().unwrap_or(Halt::Statement))
    }

    fn statement(
        &mut self,
        cursor: &mut Cursor<'_>,
        population: &mut impl Population,
    ) -> Result<(), Halt> {
        let (start, section) = (cursor.mark(), self.section);
        let mut statement = None;
        let mut attempt = |cursor: &mut Cursor<'_>, notes: &mut Notes| {
            statement = Some(cursor.statement(section)?);
            cursor.commit(notes);
            Ok(())
        };
        if let Err(stop) = attempt(cursor, &mut self.notes) {
            let extent = match section {
                Section::Data => Extent::Instance,
                _ => Extent::Statement,
            };
            cursor.recover(stop, start, extent, &mut self.notes, |again, notes| {
                again.peek() != b'#' && attempt(again, notes).is_ok()
            })?;
        }
        match statement {
            Some(statement) => self.apply(statement, start, cursor, population),
            None => Ok(()),
        }
    }

    fn owner_record(
        &mut self,
        cursor: &mut Cursor<'_>,
        population: &mut impl Population,
    ) -> Result<(), Halt> {
        let Some((name, place)) = self.owner else {
            return Ok(());
        };
        let start = cursor.mark();
        let mut attempt = |cursor: &mut Cursor<'_>, notes: &mut Notes| {
            let outcome = cursor.instance_body(name, place, population.builder(), notes);
            outcome.inspect_err(|_| population.builder().abandon())
        };
        if let Err(stop) = attempt(cursor, &mut self.notes) {
            cursor.recover(
                stop,
                start,
                Extent::Instance,
                &mut self.notes,
                |again, notes| attempt(again, notes).is_ok(),
            )?;
        }
        self.owner = None;
        Ok(())
    }

    fn apply(
        &mut self,
        statement: Statement,
        start: Mark,
        cursor: &mut Cursor<'_>,
        population: &mut impl Population,
    ) -> Result<(), Halt> {
        let place = start.place;
        let leaves_header = match statement {
            Statement::Open(section) => section != Section::Header,
            Statement::Data(_) | Statement::Instance | Statement::End => true,
            _ => false,
        };
        if leaves_header && !self.has_header_ended {
            // The population is not ready for what follows yet, so this statement is parsed again
            // later.
            self.end_header(place);
            cursor.rewind(start);
            return Ok(());
        }
        match statement {
            Statement::Empty => {}
            Statement::Begin if self.section == Section::Opening => {}
            Statement::Open(Section::Header)
                if self.section == Section::Opening && !self.has_header_ended =>
            {
                self.section = Section::Header;
            }
            Statement::Begin | Statement::Open(Section::Header) => {
                self.misplaced(place, "this keyword belongs at the start of the file");
            }
            Statement::Open(section) => {
                let is_second = match section {
                    Section::Anchors => !self.sections.anchors.is_empty(),
                    _ => !self.sections.references.is_empty(),
                };
                if is_second {
                    self.misplaced(place, "a file has only one section of this kind, so this is read as part of the first");
                }
                self.enter(section, place);
            }
            Statement::Data(section) => self.enter_data(section, place, population),
            Statement::Instance => {
                self.misplaced(place, "`DATA;` is missing before this instance");
                self.enter_data(DataSection::default(), place, population);
            }
            Statement::EndSection => self.end_section(place),
            Statement::End => self.enter(Section::Closed, place),
            Statement::Signature(content) => self.sections.signatures.push(content),
            Statement::HeaderEntry(entry) => {
                if self.section == Section::Opening {
                    self.misplaced(place, "`HEADER;` is missing before this entry");
                    self.section = Section::Header;
                }
                self.header.push(entry, place);
            }
            Statement::Anchor(anchor) => {
                self.sections.anchors.push(anchor);
                self.places.anchors.push(place);
            }
            Statement::Reference(reference) => {
                self.sections.references.push(reference);
                self.places.references.push(place);
            }
            Statement::OpenScope(_) if self.scopes.len() >= self.settings.limits.nesting_depth => {
                return Err(Halt::Limit(Limit::NestingDepth, place));
            }
            Statement::OpenScope(owner) => {
                self.scopes.push((owner, place));
                population.boundary(Boundary::OpenScope, place, &mut self.notes);
            }
            Statement::CloseScope(exports) => {
                self.owner = self.scopes.pop();
                match self.owner {
                    Some((owner, _)) => population.boundary(
                        Boundary::CloseScope { owner, exports },
                        place,
                        &mut self.notes,
                    ),
                    None => self.misplaced(place, "this `ENDSCOPE` closes no scope"),
                }
            }
        }
        Ok(())
    }

    fn misplaced(&mut self, place: TextPosition, message: &str) {
        self.notes
            .add(Kind::Structure, place, || message.to_owned());
    }

    fn enter(&mut self, section: Section, place: TextPosition) {
        if !matches!(self.section, Section::Between | Section::Opening) {
            self.misplaced(place, "`ENDSEC;` is missing before this");
            self.end_section(place);
        }
        self.section = section;
    }

    fn enter_data(
        &mut self,
        section: DataSection,
        place: TextPosition,
        population: &mut impl Population,
    ) {
        self.enter(Section::Data, place);
        let boundary = Boundary::Section(self.sections.data.len(), &section);
        population.boundary(boundary, place, &mut self.notes);
        self.sections.data.push(section);
        self.places.data.push(place);
    }

    fn end_section(&mut self, place: TextPosition) {
        if self.section == Section::Between {
            self.misplaced(place, "this `ENDSEC;` closes no section");
        }
        self.end_header(place);
        for (owner, place) in self.scopes.drain(..).chain(self.owner.take()) {
            self.notes.add(Kind::Syntax, place, || {
                format!("#{owner} is lost: its scope is not closed by `ENDSCOPE` and a record")
            });
        }
        self.section = Section::Between;
    }

    fn end_header(&mut self, place: TextPosition) {
        if !self.has_header_ended {
            self.has_header_ended = true;
            self.header.check_shape(place, &mut self.notes);
            self.settings.expects_unicode |= self.header.is_edition_3();
        }
    }

    /// Passes over what follows the last keyword, unless it is another file's worth of data.
    fn trailing_text(&mut self, cursor: &mut Cursor<'_>) -> Halt {
        let rest = cursor.rest();
        let kept = if cursor.is_last { 0 } else { preamble::OVERLAP };
        if rest.len() <= kept {
            return Halt::Starved;
        }
        if !self.has_trailing_text {
            self.has_trailing_text = true;
            self.notes.add(Kind::SurroundingText, cursor.place(), || {
                "the text after `END-ISO-10303-21;` is ignored".to_owned()
            });
        }
        let mut length = rest.len() - kept;
        if !self.notes.has_kind(Kind::SecondStructure)
            && let Some(offset) = preamble::find_data(rest).filter(|&offset| offset < length)
        {
            cursor.advance(offset);
            self.notes.add_plain(Kind::SecondStructure, cursor.place());
            length -= offset;
        }
        // The preceding byte tells the opening keyword from the closing one, so that byte and the
        // keyword stay together, as do CR and LF.
        let is_split = kept > 0 && matches!(cursor.rest()[..length], [.., b'-' | b'\r']);
        cursor.advance(length - usize::from(is_split));
        Halt::Starved
    }

    /// Notes what is missing when the input ends at `place`.
    pub(crate) fn finish(&mut self, place: TextPosition) {
        let is_data_whole = self.section == Section::Between
            && matches!(&self.sections.data[..], [only] if only.parameters.is_empty());
        if is_data_whole && !self.notes.has_kind(Kind::CutShort) {
            self.misplaced(place, "`END-ISO-10303-21;` is missing");
        } else if self.section != Section::Closed {
            if !self.notes.has_kind(Kind::CutShort) {
                self.notes.add(Kind::CutShort, place, || {
                    "the file ends before `END-ISO-10303-21;`, so whatever followed is lost"
                        .to_owned()
                });
            }
            if self.section == Section::Data {
                self.end_section(place);
            }
        }
        self.has_header_ended = true;
    }
}
