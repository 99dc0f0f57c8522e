//! Finds the schemas in a file without parsing it.

use std::borrow::Cow;
use std::ops::Range;

use crate::encoding;
use crate::limits::MAX_SOURCE_BYTES;
use crate::syntax::lexer::{remark_length, token_at};
use crate::syntax::simple_string;
use crate::syntax::token::{Kind, Token};

/// The head of a SCHEMA declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SchemaName {
    /// The name, as spelled.
    pub name: String,
    /// The version identifier after the name, without the quotes.
    pub version: Option<String>,
}

/// The schemas that a file declares, by a scan that only tells code from remarks and strings.
///
/// It also works on the first part of a file, and then finds the schemas that start there.
///
/// ```
/// let found = express_parser::schema_names(b"(* SCHEMA old; *) SCHEMA shop '{ 1 0 }'; END_SCHEMA;");
/// assert_eq!(found.len(), 1);
/// assert_eq!((found[0].name.as_str(), found[0].version.as_deref()), ("shop", Some("{ 1 0 }")));
/// ```
pub fn schema_names(bytes: &[u8]) -> Vec<SchemaName> {
    let text = match encoding::is_utf16(bytes) {
        true => Cow::Owned(encoding::decode(bytes.to_vec()).into_bytes()),
        false => Cow::Borrowed(bytes),
    };
    let text = &text[..text.len().min(MAX_SOURCE_BYTES)];
    let next = |token: Token| token_at(text, token.end as usize);
    let spelling = |token: Token| {
        String::from_utf8_lossy(&text[token.start as usize..token.end as usize]).into_owned()
    };
    let mut names = Vec::new();
    let mut token = token_at(text, 0);
    while token.kind != Kind::EndOfText {
        let name = next(token);
        if token.kind != Kind::Schema || !name.kind.is_word() {
            token = name;
            continue;
        }
        let version = Some(next(name)).filter(|version| version.kind == Kind::StringLiteral);
        names.push(SchemaName {
            name: spelling(name),
            version: version.map(|token| simple_string(&spelling(token))),
        });
        token = token_at(
            text,
            end_of_schema(text, name.end as usize).unwrap_or(text.len()),
        );
    }
    names
}

/// Where each token of a text stands. White space and remarks are no tokens.
pub fn token_ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    let text = &text.as_bytes()[..text.len().min(MAX_SOURCE_BYTES)];
    let next = |token: &Token| Some(token_at(text, token.end as usize));
    std::iter::successors(Some(token_at(text, 0)), next)
        .take_while(|token| token.kind != Kind::EndOfText)
        .map(|token| token.start as usize..token.end as usize)
}

/// The offset after the next END_SCHEMA that is code.
fn end_of_schema(text: &[u8], mut at: usize) -> Option<usize> {
    const KEYWORD: &[u8] = b"END_SCHEMA";
    let mut candidates = memchr::memchr2_iter(b'H', b'h', text)
        .filter_map(|letter| letter.checked_sub("END_SC".len()))
        .filter(|&start| {
            text[start..]
                .get(..KEYWORD.len())
                .is_some_and(|word| word.eq_ignore_ascii_case(KEYWORD))
        });
    let is_in_word = |at: usize| {
        text.get(at)
            .is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    loop {
        let candidate = candidates.find(|&start| start >= at)?;
        while let Some(distance) = text
            .get(at..candidate)
            .and_then(|code| memchr::memchr3(b'\'', b'(', b'-', code))
        {
            at += distance;
            at += match text[at] {
                b'\'' => memchr::memchr(b'\'', &text[at + 1..])? + 2,
                _ => remark_length(&text[at..])?.max(1),
            };
        }
        if at <= candidate && !is_in_word(candidate - 1) && !is_in_word(candidate + KEYWORD.len()) {
            return Some(candidate + KEYWORD.len());
        }
        at = at.max(candidate);
    }
}
