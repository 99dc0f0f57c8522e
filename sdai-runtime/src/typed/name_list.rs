//! Searches the name lists of declarations while a user's program is being compiled.

/// The first word of a text, and what follows it.
const fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (text, mut end) = (text.trim_ascii_start(), 0);
    while end < text.len() && text[end] > b' ' {
        end += 1;
    }
    text.split_at(end)
}

const fn is_equal(mut left: &[u8], mut right: &[u8]) -> bool {
    while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
        if *first != *second {
            return false;
        }
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty() && right.is_empty()
}

const fn contains(mut words: &[u8], wanted: &[u8]) -> bool {
    while let (word @ [_, ..], rest) = split_word(words) {
        if is_equal(word, wanted) {
            return true;
        }
        words = rest;
    }
    false
}

/// Of the first `count` variants in the names of a select, the first that is the entity or one of
/// its supertypes.
pub(super) const fn first_kind(entity: &[u8], select: &[u8], count: usize) -> Option<usize> {
    let (name, mut supertypes) = split_word(entity);
    while let (word @ [_, ..], rest) = split_word(supertypes) {
        supertypes = rest;
        if is_equal(word, b"0") {
            break;
        }
    }
    let (mut variants, mut position) = (split_word(select).1, 0);
    while position < count {
        let (variant, rest) = split_word(variants);
        if is_equal(variant, name) || contains(supertypes, variant) {
            return Some(position);
        }
        (variants, position) = (rest, position + 1);
    }
    None
}
