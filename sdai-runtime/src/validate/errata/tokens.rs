//! The text of a rule, without what differs from one copy of a schema to the next: spacing, remarks,
//! the case of names, where a long string is split, and the schema's name in a type name.

use std::ops::Range;

use express_parser::token_ranges;

struct Token {
    text: String,
    range: Range<usize>,
}

fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for range in token_ranges(text) {
        let spelling = &text[range.clone()];
        match (spelling.strip_prefix('\''), &mut tokens[..]) {
            (Some(rest), [.., start, plus]) if plus.text == "+" && start.text.starts_with('\'') => {
                start.text.pop();
                start.text += rest;
                start.range.end = range.end;
                tokens.pop();
            }
            (Some(_), _) => tokens.push(Token {
                text: spelling.to_owned(),
                range,
            }),
            (None, _) => tokens.push(Token {
                text: spelling.to_ascii_uppercase(),
                range,
            }),
        }
    }
    for token in &mut tokens {
        if let Some(end) = qualifier_end(&token.text) {
            token.text.replace_range(1..end, "$");
        }
    }
    tokens
}

/// Where the schema's name ends in a string such as `'IFC4.IFCWALL'`.
fn qualifier_end(token: &str) -> Option<usize> {
    let (qualifier, _) = token.strip_prefix('\'')?.split_once('.')?;
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    qualifier
        .bytes()
        .all(is_in_name)
        .then_some(1 + qualifier.len())
}

pub(super) fn digest(text: &str) -> u32 {
    let spellings: Vec<_> = tokens(text).into_iter().map(|token| token.text).collect();
    crc32fast::hash(spellings.join(" ").as_bytes())
}

/// The text with `new` in place of the first run of the tokens of `old`. None if it has no such run.
pub(super) fn replace(text: &str, old: &str, new: &str) -> Option<String> {
    let (all, old) = (tokens(text), tokens(old));
    let matches = |run: &&[Token]| run.iter().zip(&old).all(|(own, old)| own.text == old.text);
    let run = all.windows(old.len()).find(matches)?;
    let (start, end) = (run.first()?.range.start, run.last()?.range.end);
    Some([&text[..start], new, &text[end..]].concat())
}
