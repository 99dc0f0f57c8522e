//! Doc comments. Text from the schema stays text: it cannot become code, a link, HTML or a doctest.

use express_parser::NamedType;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::plan::Plan;

/// The lines of one doc comment.
#[derive(Default)]
pub(super) struct Docs(Vec<String>);

impl Docs {
    /// Adds a paragraph of the generator's own Markdown.
    pub(super) fn paragraph(mut self, markdown: impl Into<String>) -> Self {
        self.separate();
        self.0.push(markdown.into());
        self
    }

    pub(super) fn remarks(mut self, remarks: &[&str]) -> Self {
        for remark in remarks
            .iter()
            .map(|remark| remark.trim())
            .filter(|remark| !remark.is_empty())
        {
            self.separate();
            self.0
                .extend(remark.lines().map(|line| escaped(printable(line).trim())));
        }
        self
    }

    /// Starts the docs of a declaration. Only a remark above its `text` becomes the summary. One
    /// after it often just names the part of the standard that the declaration comes from.
    pub(super) fn introducing(
        plan: &Plan,
        name: &str,
        text: &str,
        remarks: &[&str],
        sentence: String,
    ) -> Self {
        if let Some(common) = plan.common {
            let homes = format!("It is in {}.", escaped(common.homes(name)));
            return Self::default().paragraph(sentence).paragraph(homes);
        }
        // All are slices of one source.
        let (above, after): (Vec<&str>, Vec<&str>) =
            (remarks.iter()).partition(|remark| remark.as_ptr() < text.as_ptr());
        let docs = Self::default().remarks(&above).paragraph(sentence);
        docs.remarks(&after).declaration(text)
    }

    /// Adds EXPRESS source, in a fence that is longer than any fence in the source.
    pub(super) fn declaration(mut self, text: &str) -> Self {
        let longest = text.split(|character| character != '`').map(str::len).max();
        let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
        self.separate();
        self.0.push(format!("{fence}text"));
        self.0.extend(
            text.lines()
                .map(|line| printable(line).trim_end().to_owned()),
        );
        self.0.push(fence);
        self
    }

    /// Adds `lead` and links to the declarations, if there are any.
    pub(super) fn links(
        self,
        lead: &str,
        plan: &Plan,
        targets: impl IntoIterator<Item = NamedType>,
    ) -> Self {
        let links: Vec<_> = targets
            .into_iter()
            .map(|target| link(plan, target))
            .collect();
        if links.is_empty() {
            return self;
        }
        self.paragraph(format!("{lead} {}.", links.join(", ")))
    }

    fn separate(&mut self) {
        if !self.0.is_empty() {
            self.0.push(String::new());
        }
    }
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for line in &self.0 {
            let line = if line.is_empty() {
                String::new()
            } else {
                format!(" {line}")
            };
            tokens.extend(quote!(#[doc = #line]));
        }
    }
}

/// A link to a generated type. `type@` tells it from a derive of the same name, such as `Hash`.
pub(super) fn link(plan: &Plan, target: NamedType) -> String {
    match plan.name(target) {
        name @ ("Debug" | "Hash") => format!("[`{name}`](type@{name})"),
        name => format!("[`{name}`]"),
    }
}

/// A line without the characters that rustc or clippy refuse in a comment.
fn printable(line: &str) -> String {
    if line.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return line.to_owned();
    }
    let is_invisible = |character: char| {
        character.is_control()
            || matches!(character, '\u{AD}' | '\u{200B}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{2066}'..='\u{2069}')
    };
    line.replace('\t', "    ").replace(is_invisible, "\u{FFFD}")
}

/// A line in which Markdown finds nothing but text.
fn escaped(line: &str) -> String {
    let mut text = String::new();
    let mut only_digits = true;
    for (at, character) in line.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' => true,
            '_' => !line[..at].ends_with(char::is_alphanumeric),
            '#' | '-' | '+' | '=' => at == 0,
            '.' | ')' => only_digits,
            // Rustdoc warns of an address that is not a link.
            ':' => line[at..].starts_with("://"),
            _ => false,
        };
        if is_markup {
            text.push('\\');
        }
        text.push(character);
        only_digits &= character.is_ascii_digit();
    }
    text
}
