//! Integers, reals and instance names.

use super::cursor::{Cursor, Stop};
use super::line_breaks::is_line_break;
use super::values::{Token, ascii};
use super::words::{Digits, window};
use crate::part21::notes::Kind;

/// A double holds each of these exactly.
const POWERS: [i64; 16] = {
    let (mut powers, mut exponent) = ([1; 16], 1);
    while exponent < 16 {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};
const NAME: &str = "an instance name: `#` and a number below 2^64";

impl<'b> Cursor<'b> {
    /// The number of the `#12` or `@12` at the cursor.
    #[inline(always)]
    pub(crate) fn name(&mut self) -> Result<u64, Stop> {
        let mut spare = None;
        let window = window(self.bytes, self.position, &mut spare);
        let digits = Digits::at(window, 1);
        let count = digits.count();
        if !(1..8).contains(&count) {
            return self.long_name();
        }
        self.position += 1 + count;
        Ok(digits.value(count))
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

    #[inline(never)]
    fn long_name(&mut self) -> Result<u64, Stop> {
        let mut spare = None;
        let window = window(self.bytes, self.position, &mut spare);
        let (first, second) = (Digits::at(window, 1), Digits::at(window, 9));
        if let (8, more @ ..8) = (first.count(), second.count()) {
            self.position += 9 + more;
            return Ok(first.value(8) * POWERS[more] as u64 + second.value(more));
        }
        let (start, end) = (self.position + 1, self.digits_end(self.position + 1));
        self.check_token_length(end - start)?;
        let name = ascii(&self.bytes[start..end]).parse();
        let name = name.map_err(|_| self.fail(NAME))?;
        self.position = end;
        Ok(name)
    }

    #[inline]
    fn digits_end(&self, mut end: usize) -> usize {
        while self.at(end).is_ascii_digit() {
            end += 1;
        }
        end
    }

    #[inline(always)]
    pub(super) fn number(&mut self) -> Result<Token<'b>, Stop> {
        let mut spare = None;
        let window = window(self.bytes, self.position, &mut spare);
        let start = usize::from(window[0] == b'-');
        let sign = 1 - 2 * start as i64;
        let whole = Digits::at(window, start);
        let point = whole.count();
        if !(1..8).contains(&point) {
            return self.long_number(self.position + start);
        }
        if window[start + point] != b'.' {
            if continues_number(window[start + point]) {
                return self.unusual_number();
            }
            self.position += start + point;
            return Ok(Token::Integer(sign * whole.value(point) as i64));
        }
        // The digits before and after the point are read as one number.
        let first = whole.spliced(point, Digits::at(window, start + 1));
        let (mantissa, count) = match first.count() {
            8 => {
                let second = Digits::at(window, start + 9);
                let more = second.count();
                let shifted = first.value(8) * POWERS[more] as u64;
                (shifted + second.value(more), 8 + more)
            }
            count => (first.value(count), count),
        };
        let length = start + count + 1;
        if continues_number(window[length]) || mantissa >= 1 << 53 {
            return self.long_real(self.position + length);
        }
        self.position += length;
        // Both operands are exact, so the one division rounds correctly.
        let divisor = (sign * POWERS[count - point]) as f64;
        Ok(Token::Real(mantissa as i64 as f64 / divisor))
    }

    /// A number with no digit at `start`, or with eight or more before its point.
    #[inline(never)]
    fn long_number(&mut self, start: usize) -> Result<Token<'b>, Stop> {
        let end = self.digits_end(start);
        if end > start && self.at(end) == b'.' {
            return self.long_real(end + 1);
        }
        self.check_token_length(end - self.position)?;
        match ascii(&self.bytes[self.position..end]).parse() {
            Ok(integer) if !continues_number(self.at(end)) => {
                self.position = end;
                Ok(Token::Integer(integer))
            }
            _ => self.unusual_number(),
        }
    }

    /// A real with an exponent or many digits. Its fraction ends at `end` or later.
    #[inline(never)]
    fn long_real(&mut self, end: usize) -> Result<Token<'b>, Stop> {
        let mut end = self.digits_end(end);
        if self.at(end) == b'E' {
            let is_signed = matches!(self.at(end + 1), b'+' | b'-');
            end = self.digits_end(end + 1 + usize::from(is_signed));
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
