//! Users' text in messages.

use std::fmt::{self, Display, Write};

/// Prints `text` on one line, with the characters that a terminal would act on spelled out.
pub(crate) fn inert(text: impl Display) -> impl Display {
    struct Escaping<'a, 'f>(&'a mut fmt::Formatter<'f>);

    impl Write for Escaping<'_, '_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|character| match character {
                _ if character.is_control() => character.escape_default().fmt(self.0),
                _ => self.0.write_char(character),
            })
        }
    }

    fmt::from_fn(move |formatter| write!(Escaping(formatter), "{text}"))
}

/// As [`inert`], cut off after `length` characters.
pub(crate) fn excerpt(text: impl Display, length: usize) -> String {
    let text = inert(text).to_string();
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
