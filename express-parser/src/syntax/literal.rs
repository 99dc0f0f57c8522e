//! `literal`.

use super::fault::Problem;
use super::input::{Input, Parsed};
use super::token::Kind;
use crate::body::Literal;

/// `literal`, and the constant `?`.
pub(super) fn literal(input: Input<'_>) -> Parsed<'_, Literal> {
    let text = input.text();
    let value = match input.kind() {
        Kind::Question => Ok(Literal::Indeterminate),
        Kind::True => Ok(Literal::Logical(Some(true))),
        Kind::False => Ok(Literal::Logical(Some(false))),
        Kind::Unknown => Ok(Literal::Logical(None)),
        Kind::IntegerLiteral => text.parse().map(Literal::Integer).or(Err("this integer does not fit in 64 bits")),
        Kind::RealLiteral => {
            let finite = text.parse().ok().filter(|value: &f64| value.is_finite());
            finite.map(Literal::Real).ok_or("this real does not fit in 64 bits")
        }
        Kind::BinaryLiteral => Ok(Literal::Binary(text[1..].bytes().map(|bit| bit == b'1').collect())),
        Kind::StringLiteral => Ok(Literal::String(simple_string(text).into())),
        Kind::EncodedLiteral => encoded_string(text).map(Literal::String).ok_or(
            "an encoded string has eight hexadecimal digits for each character; plain text stands between apostrophes",
        ),
        _ => return Err(input.expected("an expression")),
    };
    match value {
        Ok(value) => Ok((input.advance(), value)),
        Err(message) => Err(nom::Err::Failure(input.fault(Problem::Malformed(message)))),
    }
}

/// The value of a `simple_string_literal`.
pub(crate) fn simple_string(token: &str) -> String {
    token[1..token.len() - 1].replace("''", "'")
}

/// The value of an `encoded_string_literal`.
fn encoded_string(token: &str) -> Option<Box<str>> {
    let (characters, []) = token.as_bytes()[1..token.len() - 1].as_chunks::<8>() else {
        return None;
    };
    let code = |digits: &[u8; 8]| {
        digits.iter().try_fold(0, |code, &digit| {
            Some(code << 4 | char::from(digit).to_digit(16)?)
        })
    };
    characters
        .iter()
        .map(|digits| char::from_u32(code(digits)?))
        .collect()
}
