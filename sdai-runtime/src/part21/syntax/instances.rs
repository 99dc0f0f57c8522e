//! The instances of a data section.

use super::cursor::{Cursor, Mark, Stop, is_blank};
use super::line_breaks::begins_with_word;
use super::recovery::{Extent, begins_instance};
use super::values::Builder;
use crate::diagnostic::TextPosition;
use crate::part21::limits::Limit;
use crate::part21::notes::{Kind, Notes};

/// Why a run of instances ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// More input is needed. The cursor is at the first unconsumed byte.
    Starved,
    /// Something other than a plain instance stands at the cursor.
    Statement,
    Limit(Limit, TextPosition),
}

impl Cursor<'_> {
    /// Reads instances for as long as they follow one another, and passes over broken ones.
    pub(crate) fn instances(&mut self, builder: &mut impl Builder, notes: &mut Notes) -> Halt {
        loop {
            self.skip_blanks();
            let start = self.mark();
            let outcome = match self.rest() {
                [] => return Halt::Starved,
                [b'#', ..] => self.instance(builder, notes),
                _ if self.skip_comment() == Ok(true) => {
                    self.commit(notes);
                    continue;
                }
                _ => return Halt::Statement,
            };
            if outcome != Ok(true)
                && let Err(halt) = self.irregular_instance(outcome, start, builder, notes)
            {
                return halt;
            }
        }
    }

    /// Returns `false` for an instance that has a scope.
    #[inline(always)]
    fn instance(&mut self, builder: &mut impl Builder, notes: &mut Notes) -> Result<bool, Stop> {
        let place = self.place();
        let name = self.name()?;
        self.expect(b'=', "`=`")?;
        if self.next_byte()? == b'&' {
            return Ok(false);
        }
        self.instance_body(name, place, builder, notes)?;
        Ok(true)
    }

    /// The simple or complex record of an instance, and its `;`.
    #[inline(always)]
    pub(crate) fn instance_body(
        &mut self,
        name: u64,
        place: TextPosition,
        builder: &mut impl Builder,
        notes: &mut Notes,
    ) -> Result<(), Stop> {
        let is_complex = self.accept(b'(')?;
        self.record(builder)?;
        while is_complex && !self.accept(b')')? {
            if self.peek() == b',' {
                self.tolerate(Kind::Punctuation);
                self.position += 1;
            }
            self.record(builder)?;
        }
        if !self.accept(b';')? {
            self.missing_semicolon()?;
        }
        if name == 0 {
            notes.add_plain(Kind::ZeroName, place);
        }
        self.commit(notes);
        builder.instance(name, place, is_complex, notes);
        Ok(())
    }

    #[cold]
    fn missing_semicolon(&mut self) -> Result<(), Stop> {
        let rest = self.rest();
        if begins_instance(rest) != Some(true) && !begins_with_word(rest, "ENDSEC") {
            return Err(self.fail("`;`"));
        }
        self.tolerate(Kind::Punctuation);
        Ok(())
    }

    #[cold]
    fn irregular_instance<B: Builder>(
        &mut self,
        outcome: Result<bool, Stop>,
        start: Mark,
        builder: &mut B,
        notes: &mut Notes,
    ) -> Result<(), Halt> {
        builder.abandon();
        // A line break in the name of a scope's owner also ends up here.
        let mut visible = self.bytes[start.position + 1..]
            .iter()
            .filter(|&&byte| !is_blank(byte) && !byte.is_ascii_digit());
        let has_scope = visible.next() == Some(&b'=') && visible.next() == Some(&b'&');
        let (Err(stop), false) = (outcome, has_scope) else {
            self.rewind(start);
            return Err(Halt::Statement);
        };
        self.recover(stop, start, Extent::Instance, notes, |again, notes| {
            let is_read = again.peek() == b'#' && again.instance(builder, notes) == Ok(true);
            if !is_read {
                builder.abandon();
            }
            is_read
        })
    }
}
