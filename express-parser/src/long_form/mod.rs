//! The long form of a modular schema (ISO 10303-11, annex G).
//!
//! Each declaration becomes a draft: its source, and edits to it that may name other declarations.
//! Following those names from what the schema sees gives the contents. The edited texts then go
//! through the printer, so the remarks in them survive.

mod bodies;
mod contents;
mod draft;
mod entities;
mod names;
mod outline;
mod renamings;
mod strings;
mod subtypes;
mod types;
mod write;

use self::names::Names;
use self::outline::Outline;
use crate::diagnostic::Code;
use crate::syntax::lexer::token_at;
use crate::{Diagnostic, Error, Parentheses, Schema, SchemaSet, Source, Span, check, print};

/// One schema that needs no other. [`Schema::long_form`] makes it.
#[derive(Clone, Debug)]
pub struct LongForm {
    text: String,
    warnings: Vec<String>,
}

impl LongForm {
    /// The EXPRESS text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each place where it differs in meaning from the short form, or needs EXPRESS of 2004, as a
    /// sentence that ends with a file and a line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Schema {
    /// This schema and all that it interfaces as one schema with the given name, in the EXPRESS of
    /// 1994 (ISO 10303-11, annex G).
    ///
    /// Declarations keep the names that they have in this schema, so a file that fits one form
    /// fits the other. It fails if a declaration that is needed has an error.
    ///
    /// ```
    /// let shop = express_parser::Schema::parse(
    ///     "SCHEMA parts;
    ///        TYPE stock = EXTENSIBLE SELECT (bolt, nut); END_TYPE;
    ///        ENTITY bolt; END_ENTITY;
    ///        ENTITY nut; END_ENTITY;
    ///      END_SCHEMA;
    ///      SCHEMA shop;
    ///        USE FROM parts (stock, bolt AS screw);
    ///      END_SCHEMA;",
    /// )?;
    /// let long_form = shop.long_form("shop_lf")?;
    /// assert!(long_form.text().contains("TYPE stock = SELECT (screw);"));
    /// assert!(long_form.warnings().is_empty());
    /// # Ok::<(), express_parser::Error>(())
    /// ```
    pub fn long_form(&self, name: &str) -> Result<LongForm, Error> {
        check_name(name)?;
        let outline = Outline::of(self);
        let drafts = contents::drafts(self, &outline)?;
        let mut names = Names::choose(self, name, &drafts);
        let edited = write::schema(self, &outline, &drafts, &mut names);
        // Errata find a rule by its tokens, so even a needless parenthesis must stay.
        let text = print(&Source::new(SOURCE_NAME, edited), Parentheses::AsWritten)?;
        let found = SchemaSet::parse([Source::new(SOURCE_NAME, text.clone())]).check();
        if let Some(error) = Error::among(&found) {
            // A fault of the short form is better shown where it can be corrected.
            let own = check::everything(&self.0.set, check::Depth::Names);
            let is_copied =
                |found: &&Diagnostic| drafts.iter().any(|draft| draft.covers(found.span()));
            return Err(Error::among(own.iter().filter(is_copied)).unwrap_or(error));
        }
        let mut warnings = names.warnings;
        warnings.extend(drafts.into_iter().flat_map(|draft| draft.warnings));
        warnings.sort();
        warnings.dedup();
        let sentence = |(place, message)| {
            let place = self.0.set.scopes.text(place);
            format!("{message} ({}:{})", place.source().name(), place.line())
        };
        Ok(LongForm {
            text,
            warnings: warnings.into_iter().map(sentence).collect(),
        })
    }
}

const SOURCE_NAME: &str = "<long form>";

fn check_name(name: &str) -> Result<(), Diagnostic> {
    let source = Source::new("<name>", name.to_owned());
    let token = token_at(source.text().as_bytes(), 0);
    if token.kind.is_word() && (token.end - token.start) as usize == name.len() {
        return Ok(());
    }
    let message = "a schema's name is a letter, followed by letters, digits and underscores";
    Err(Diagnostic::error(
        Code::Syntax,
        source.excerpt(Span::default()),
        message,
    ))
}
