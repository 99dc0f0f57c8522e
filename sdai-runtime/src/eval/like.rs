//! The LIKE operator (ISO 10303-11, 12.2.5).

#[derive(Clone, Copy)]
enum Class {
    Letter,
    UpperCase,
    Digit,
    Any,
    Exactly(char),
}

#[derive(Clone, Copy)]
enum Token {
    /// One character, which is in the class or, after `!`, is not.
    One { class: Class, wanted: bool },
    /// `*`
    AnyRun,
    /// `$`: all up to the next space, with or without it, or up to the end.
    Word,
    /// `&`
    Remainder,
}

impl Class {
    fn holds(self, character: char) -> bool {
        match self {
            Class::Letter => character.is_alphabetic(),
            Class::UpperCase => character.is_uppercase(),
            Class::Digit => character.is_ascii_digit(),
            Class::Any => true,
            Class::Exactly(expected) => character == expected,
        }
    }
}

fn next_token(pattern: &mut std::str::Chars<'_>) -> Option<Token> {
    let mut character = pattern.next()?;
    let mut wanted = true;
    if character == '!'
        && let Some(negated) = pattern.next()
    {
        (character, wanted) = (negated, false);
    }
    let class = match character {
        '*' if wanted => return Some(Token::AnyRun),
        '$' if wanted => return Some(Token::Word),
        '&' if wanted => return Some(Token::Remainder),
        '@' => Class::Letter,
        '^' => Class::UpperCase,
        '#' => Class::Digit,
        '?' => Class::Any,
        '\\' => Class::Exactly(pattern.next().unwrap_or('\\')),
        other => Class::Exactly(other),
    };
    Some(Token::One { class, wanted })
}

/// Whether `text` matches `pattern`. It follows every way to match at once, so the time is the
/// product of their lengths whatever the pattern.
pub(crate) fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let end = text.len();
    let mut reached = vec![false; end + 1];
    let mut next = reached.clone();
    reached[0] = true;
    let mut pattern = pattern.chars();
    while let Some(token) = next_token(&mut pattern) {
        next.fill(false);
        let mut is_open = false;
        for at in 0..=end {
            is_open |= reached[at];
            match token {
                Token::One { class, wanted } if at < end => {
                    next[at + 1] = reached[at] && class.holds(text[at]) == wanted;
                }
                Token::AnyRun => next[at] = is_open,
                Token::Word if at == end || text[at] == ' ' => {
                    next[at..(at + 2).min(end + 1)]
                        .iter_mut()
                        .for_each(|after| *after |= is_open);
                    is_open = false;
                }
                Token::Remainder if at == end => next[at] = is_open,
                _ => {}
            }
        }
        std::mem::swap(&mut reached, &mut next);
    }
    reached[end]
}
