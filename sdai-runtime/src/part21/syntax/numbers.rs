//! Integers, reals and instance names.

use super::cursor::{Cursor, Stop};
use super::line_breaks::is_line_break;
use super::values::{Token, ascii};
use super::words::digits;
use crate::part21::notes::Kind;

/// The powers of ten that a double holds exactly.
const EXACT_POWERS: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];
/// Any number with this many digits fits an `i64`.
const SAFE_DIGITS: usize = 18;
const NAME: &str = "an instance name: `#` and a number below 2^64";

impl<'b> Cursor<'b> {
    /// The number of the `#12` or `@12` at the cursor.
    #[inline(always)]
    pub(crate) fn name(&mut self) -> Result<u64, Stop> {
        let start = self.position + 1;
        let (mut name, end) = digits(self.bytes, start, 0);
        if !(1..=SAFE_DIGITS).contains(&(end - start)) {
            name = self.long_name(start, end)?;
        }
        self.position = end;
        Ok(name)
    }

    /// As [`Cursor::name`], with any line breaks in it.
    pub(super) fn wrapped_name(&mut self) -> Result<u64, Stop> {
        let rest = &self.rest()[1..];
        let is_inside = |byte: &&u8| byte.is_ascii_digit() || is_line_break(**byte);
        let spelling = rest[..rest.iter().take_while(is_inside).count()].trim_ascii_end();
        self.check_token_length(spelling.len())?;
        let name = ascii(spelling).replace(['\n', '\r'], "").parse();
        let name = name.map_err(|_| self.fail(NAME))?;
        self.advance(1 + spelling.len());
        Ok(name)
    }

    #[cold]
    fn long_name(&mut self, start: usize, end: usize) -> Result<u64, Stop> {
        self.check_token_length(end - start)?;
        let name = ascii(&self.bytes[start..end]).parse();
        name.map_err(|_| self.fail(NAME))
    }

    #[inline(always)]
    pub(super) fn number(&mut self) -> Result<Token<'b>, Stop> {
        let is_negative = self.peek() == b'-';
        let start = self.position + usize::from(is_negative);
        let (whole, point) = digits(self.bytes, start, 0);
        if point == start || point - start > SAFE_DIGITS {
            return self.unusual_number();
        }
        if self.at(point) != b'.' {
            if continues_number(self.at(point)) {
                return self.unusual_number();
            }
            self.position = point;
            let whole = whole as i64;
            return Ok(Token::Integer(if is_negative { -whole } else { whole }));
        }
        let (mantissa, end) = digits(self.bytes, point + 1, whole);
        if continues_number(self.at(end)) || end - start > SAFE_DIGITS + 1 || mantissa >= 1 << 53 {
            return self.long_real(end);
        }
        // Both operands are exact, so the one division rounds correctly.
        let real = mantissa as i64 as f64 / EXACT_POWERS[end - point - 1];
        self.position = end;
        Ok(Token::Real(if is_negative { -real } else { real }))
    }

    /// A real with an exponent or many digits, whose fraction ends at `end`.
    #[inline(never)]
    fn long_real(&mut self, mut end: usize) -> Result<Token<'b>, Stop> {
        if self.at(end) == b'E' {
            let is_signed = matches!(self.at(end + 1), b'+' | b'-');
            end = digits(self.bytes, end + 1 + usize::from(is_signed), 0).1;
        }
        self.check_token_length(end - self.position)?;
        match fast_float2::parse::<f64, _>(&self.bytes[self.position..end]) {
            Ok(real) if real.is_finite() && !continues_number(self.at(end)) => {
                self.position = end;
                Ok(Token::Real(real))
            }
            _ => self.unusual_number(),
        }
    }

    /// Takes all that looks like one number, so that a malformed one is never cut to its prefix.
    #[cold]
    pub(super) fn unusual_number(&mut self) -> Result<Token<'b>, Stop> {
        let rest = self.rest();
        let length = rest
            .iter()
            .take_while(|&&byte| continues_number(byte))
            .count();
        self.check_token_length(length)?;
        let text = without_late_point(ascii(&rest[..length]));
        let Some(is_conforming) = spelling(text) else {
            return Err(self.fail("a number"));
        };
        if !is_conforming || text.len() < length {
            self.tolerate(Kind::SloppyNumber);
        }
        let token = if text.contains(['.', 'E', 'e', 'D', 'd']) {
            let real = text.replace(['D', 'd'], "E").parse().ok();
            real.filter(|real: &f64| real.is_finite()).map(Token::Real)
        } else {
            text.parse().ok().map(Token::Integer)
        };
        if token.is_none() {
            self.tolerate(Kind::NumberRange);
        }
        self.position += length;
        Ok(token.unwrap_or(Token::Verbatim(text)))
    }
}

#[inline(always)]
fn continues_number(byte: u8) -> bool {
    byte > b'*' && byte != b',' && (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
}

/// Some exporters add `.` or `.0` to every real, even after an exponent: `2.5E+12.`.
fn without_late_point(text: &str) -> &str {
    let number = text.trim_end_matches('0').strip_suffix('.');
    number
        .filter(|number| number.contains(['E', 'e', 'D', 'd']))
        .unwrap_or(text)
}

/// Whether a number is spelled as the standard says, or `None` if the text is no number.
fn spelling(text: &str) -> Option<bool> {
    fn unsigned(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = match unsigned(text).split_once(['E', 'e', 'D', 'd']) {
        Some((mantissa, exponent)) => (mantissa, Some(unsigned(exponent))),
        None => (unsigned(text), None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_number = is_digits(whole)
        && is_digits(fraction)
        && whole.len() + fraction.len() > 0
        && exponent.is_none_or(|digits| !digits.is_empty() && is_digits(digits));
    let is_exponent_conforming = exponent.is_none() || mantissa.contains('.') && text.contains('E');
    is_number.then_some(!whole.is_empty() && is_exponent_conforming)
}
