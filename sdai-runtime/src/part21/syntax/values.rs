//! Parameters and records.

use memchr::memchr;

use super::cursor::{Cursor, Stop};
use super::directives::hexadecimal_digits;
use super::line_breaks::is_line_break;
use crate::diagnostic::TextPosition;
use crate::part21::limits::Limit;
use crate::part21::notes::{Kind, Notes};

/// A value that holds no other.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token<'t> {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    String(&'t str),
    /// A string of ASCII characters. A builder that has met it before need not make a `str` of it.
    Ascii(&'t [u8]),
    /// The digits between the quotes, in either case.
    Binary(&'t str),
    /// The item between the dots, in either case.
    Enumeration(&'t [u8]),
    Name(u64),
    /// A constant, a value instance, a resource or a number out of range, as it is spelled.
    Verbatim(&'t str),
}

/// A stack machine that the grammar drives. Keywords arrive in either case.
pub(crate) trait Builder {
    fn push(&mut self, token: Token<'_>);
    /// How many values are on the stack.
    fn height(&self) -> usize;
    /// Replaces the values above `height` with a list of them.
    fn list(&mut self, height: usize);
    /// Wraps the topmost value.
    fn typed(&mut self, keyword: &[u8]);
    /// The values since the last record are this record's.
    fn record(&mut self, keyword: &[u8]);
    /// The records since the last instance are this instance's.
    fn instance(&mut self, name: u64, place: TextPosition, is_complex: bool, notes: &mut Notes);
    /// Forgets everything since the last instance.
    fn abandon(&mut self);
}

/// Bytes that the scanner has found to be ASCII.
#[inline(always)]
pub(crate) fn ascii(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

impl<'b> Cursor<'b> {
    /// `KEYWORD(...)`.
    #[inline(always)]
    pub(crate) fn record(&mut self, builder: &mut impl Builder) -> Result<(), Stop> {
        let keyword = self.keyword("an entity's name")?;
        self.expect(b'(', "`(`")?;
        self.parameters(builder, 0)?;
        builder.record(keyword);
        Ok(())
    }

    /// The values after a `(`, and the `)`.
    fn parameters(&mut self, builder: &mut impl Builder, depth: usize) -> Result<(), Stop> {
        if self.next_byte()? == b')' {
            self.position += 1;
            return Ok(());
        }
        loop {
            self.parameter(builder, depth)?;
            let separator = match self.peek() {
                byte @ (b',' | b')') => byte,
                _ => self.late_separator()?,
            };
            self.position += 1;
            if separator == b')' {
                return Ok(());
            }
        }
    }

    /// The `,` or `)` after blanks or comments.
    #[inline(never)]
    fn late_separator(&mut self) -> Result<u8, Stop> {
        match self.next_byte()? {
            byte @ (b',' | b')') => Ok(byte),
            _ => Err(self.fail("`,` or `)`")),
        }
    }

    #[inline(always)]
    pub(crate) fn parameter(
        &mut self,
        builder: &mut impl Builder,
        depth: usize,
    ) -> Result<(), Stop> {
        match self.next_byte()? {
            b'#' if self.at(self.position + 1).is_ascii_digit() => {
                builder.push(Token::Name(self.name()?))
            }
            b'0'..=b'9' | b'-' => builder.push(self.number()?),
            b'$' => {
                self.position += 1;
                builder.push(Token::Unset);
            }
            b'*' => {
                self.position += 1;
                builder.push(Token::Derived);
            }
            b'\'' => self.string(builder)?,
            b'(' => {
                self.descend(depth)?;
                let height = builder.height();
                self.parameters(builder, depth + 1)?;
                builder.list(height);
            }
            b'.' => builder.push(self.enumeration()?),
            b'+' | b'"' | b'#' | b'@' | b'<' => self.rare_parameter(builder)?,
            _ => self.typed_parameter(builder, depth)?,
        }
        Ok(())
    }

    /// Consumes the `(` at the cursor.
    #[inline(always)]
    fn descend(&mut self, depth: usize) -> Result<(), Stop> {
        if depth >= self.settings.limits.nesting_depth {
            return Err(Stop::Limit(Limit::NestingDepth));
        }
        self.position += 1;
        Ok(())
    }

    #[inline(never)]
    fn typed_parameter(&mut self, builder: &mut impl Builder, depth: usize) -> Result<(), Stop> {
        let start = self.mark();
        let keyword = self.keyword("a value")?;
        if self.next_byte()? != b'(' {
            if !self.rest().is_empty() {
                self.rewind(start);
            }
            return Err(self.fail("a value"));
        }
        self.descend(depth)?;
        self.parameter(builder, depth + 1)?;
        self.expect(b')', "`)` after the one value of a typed parameter")?;
        builder.typed(keyword);
        Ok(())
    }

    #[inline(always)]
    fn enumeration(&mut self) -> Result<Token<'b>, Stop> {
        let start = self.position + 1;
        if self.at(start).is_ascii_digit() {
            return self.unusual_number();
        }
        let end = self.word_end(start)?;
        if end == start || self.at(end) != b'.' {
            return Err(self.fail("an enumeration item between dots"));
        }
        self.position = end + 1;
        Ok(Token::Enumeration(&self.bytes[start..end]))
    }

    #[inline(never)]
    fn rare_parameter(&mut self, builder: &mut impl Builder) -> Result<(), Stop> {
        match self.peek() {
            b'+' => builder.push(self.unusual_number()?),
            b'"' => self.binary(builder)?,
            b'<' => builder.push(Token::Verbatim(&format!("<{}>", self.resource()?))),
            _ => builder.push(Token::Verbatim(&self.occurrence_name()?)),
        }
        Ok(())
    }

    fn binary(&mut self, builder: &mut impl Builder) -> Result<(), Stop> {
        let body = &self.rest()[1..];
        let (digits, length) = hexadecimal_digits(body);
        self.check_token_length(length + 2)?;
        match (&*digits, &body[length..]) {
            (_, []) => return Err(self.unclosed("the quote that closes this binary")),
            ([b'0'] | [b'0'..=b'3', _, ..], [b'"', ..]) => {}
            _ => return Err(self.fail("a binary: a digit from 0 to 3, then hexadecimal digits")),
        }
        if digits.iter().any(u8::is_ascii_lowercase) {
            self.tolerate(Kind::LowerCase);
        }
        self.position += length + 2;
        builder.push(Token::Binary(ascii(&digits)));
        Ok(())
    }

    /// `@12`, `@PI` or `#INCH`, in capitals.
    fn occurrence_name(&mut self) -> Result<String, Stop> {
        let start = self.position;
        let end = self.word_end(start + 1)?;
        if end == start + 1 {
            return Err(self.fail("a number or a constant's name after `#` or `@`"));
        }
        self.position = end;
        Ok(ascii(&self.bytes[start..end]).to_ascii_uppercase())
    }

    /// The URI between `<` and `>`. Bytes that a URI cannot hold are percent-encoded.
    pub(crate) fn resource(&mut self) -> Result<String, Stop> {
        self.expect(b'<', "a URI between `<` and `>`")?;
        let rest = self.rest();
        // A URI holds no `<`. Stopping at the next `<` keeps many unclosed URIs from taking long.
        let reach = memchr(b'<', rest);
        let Some(length) = memchr(b'>', &rest[..reach.unwrap_or(rest.len())]) else {
            let expected = "the `>` that closes this URI";
            return Err(match reach {
                Some(_) => self.fail(expected),
                None => self.unclosed(expected),
            });
        };
        self.check_token_length(length + 2)?;
        let mut uri = String::with_capacity(length);
        for &byte in rest[..length].iter().filter(|&&byte| !is_line_break(byte)) {
            match byte {
                b' '..=b'~' => uri.push(char::from(byte)),
                _ => uri.push_str(&format!("%{byte:02X}")),
            }
        }
        self.advance(length + 1);
        Ok(uri)
    }
}
