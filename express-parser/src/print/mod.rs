//! From syntax trees to tidy text.
//!
//! The tree decides where lines break, how far they are indented, and which parentheses are needed.
//! The tokens themselves are copied from the source in order, so a literal keeps its spelling and a
//! remark keeps its place between two tokens.

mod algorithm;
mod declaration;
mod expression;
mod layout;
mod parentheses;
mod statement;
mod tokens;

use self::layout::Indent;
pub use self::parentheses::Parentheses;
use self::parentheses::Position;
use self::tokens::{Options, Printer};
use crate::limits::MAX_SOURCE_BYTES;
use crate::{Error, Schema, Source, Span, syntax};

/// The columns of a printed schema. A long name, string or remark can go past them.
const WIDTH: usize = 100;

/// The schemas of a source, laid out afresh and with all their remarks. It fails on a syntax error.
pub fn print(source: &Source, parentheses: Parentheses) -> Result<String, Error> {
    let mut diagnostics = Vec::new();
    let schemas = syntax::schemas(source, 0, syntax::Threads::One, &mut diagnostics);
    if let Some(error) = Error::among(&diagnostics) {
        return Err(error);
    }
    let options = Options {
        parentheses,
        keeps_remarks: true,
        shortens_for: None,
    };
    let mut printer = Printer::new(source, options);
    schemas.iter().for_each(|schema| printer.schema(schema));
    Ok(printer.finish(WIDTH)? + "\n")
}

impl Schema {
    /// An expression of this schema as a message shows it: without needless parentheses, with the
    /// pieces of a split string joined, and with `...` for a long schema name in a string.
    ///
    /// Without a width it is one line, and has no remarks. None if the text is not an expression.
    #[doc(hidden)]
    pub fn display_expression(&self, text: &str, width: Option<usize>) -> Option<String> {
        let source = Source::new("<expression>", text.to_owned());
        let length = Some(source.text().len()).filter(|&length| length <= MAX_SOURCE_BYTES)?;
        let options = Options {
            parentheses: Parentheses::Needed,
            keeps_remarks: width.is_some(),
            shortens_for: Some(self),
        };
        let whole = Span {
            source: 0,
            start: 0,
            end: length as u32,
        };
        let mut printer = Printer::new(&source, options);
        printer.fill(Indent::Hanging, |printer| {
            printer.expression_at(whole, Position::Free);
        });
        printer.finish(width.unwrap_or(usize::MAX)).ok()
    }
}
