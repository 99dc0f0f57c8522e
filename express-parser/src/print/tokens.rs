//! Copies the tokens and remarks of a source in order, with the usual spaces between them.

use std::borrow::Cow;
use std::ops::Range;

use super::Parentheses;
use super::layout::{Breaks, Indent, Piece, lay_out};
use crate::syntax::lexer::{remarks_at, token_at};
use crate::syntax::token::{Kind, Token};
use crate::{Diagnostic, Error, Schema, Source, Span};

#[derive(Clone, Copy)]
pub(super) struct Options<'a> {
    pub(super) parentheses: Parentheses,
    pub(super) keeps_remarks: bool,
    /// For a message: the schema whose name is shortened in strings.
    pub(super) shortens_for: Option<&'a Schema>,
}

pub(super) struct Printer<'a> {
    pub(super) source: &'a Source,
    pub(super) options: Options<'a>,
    /// The first token that is not yet printed.
    pub(super) next: Token,
    /// The end of the last token or remark that was passed.
    passed: usize,
    /// The last token that was printed, unless a remark has followed it.
    previous: Option<Kind>,
    is_glued: bool,
    pieces: Vec<Piece<'a>>,
    errors: Vec<Diagnostic>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(source: &'a Source, options: Options<'a>) -> Self {
        Self {
            source,
            options,
            next: token_at(source.text().as_bytes(), 0),
            passed: 0,
            previous: None,
            is_glued: false,
            pieces: Vec::new(),
            errors: Vec::new(),
        }
    }

    pub(super) fn finish(mut self, width: usize) -> Result<String, Error> {
        self.remarks();
        Error::among(&self.errors).map_or_else(|| Ok(lay_out(&self.pieces, width)), Err)
    }

    /// Notes the error of a body that does not parse.
    pub(super) fn parsed<T>(&mut self, body: Result<T, Diagnostic>) -> Option<T> {
        body.map_err(|error| self.errors.push(error)).ok()
    }

    pub(super) fn text(&self, range: Range<usize>) -> &'a str {
        &self.source.text()[range]
    }

    fn spelling(&self) -> &'a str {
        self.text(self.next.start as usize..self.next.end as usize)
    }

    /// Prints the next token, in upper case if it is a keyword.
    pub(super) fn token(&mut self) {
        match self.next.kind {
            kind if kind.is_word() && kind != Kind::Name => self.upper_case(),
            _ => self.verbatim(),
        }
    }

    pub(super) fn upper_case(&mut self) {
        self.token_as(self.spelling().to_ascii_uppercase().into());
    }

    pub(super) fn verbatim(&mut self) {
        self.token_as(self.spelling().into());
    }

    /// Prints a text in place of the next token.
    pub(super) fn token_as(&mut self, text: Cow<'a, str>) {
        self.insert(self.next.kind, text);
        self.skip();
    }

    /// Prints a token that the source does not have.
    pub(super) fn insert(&mut self, kind: Kind, text: Cow<'a, str>) {
        self.remarks();
        self.space_before(kind);
        self.pieces.push(Piece::Text(text));
        (self.previous, self.is_glued) = (Some(kind), false);
    }

    /// Leaves out the next token, but not the remarks before it.
    pub(super) fn skip(&mut self) {
        self.remarks();
        self.passed = self.next.end as usize;
        self.next = token_at(self.source.text().as_bytes(), self.passed);
    }

    /// Prints the next token if it is of this kind.
    pub(super) fn accept(&mut self, kind: Kind) -> bool {
        let is_next = self.next.kind == kind;
        if is_next {
            self.token();
        }
        is_next
    }

    /// Prints the tokens that start before an offset.
    pub(super) fn until(&mut self, offset: u32) {
        while self.next.start < offset && self.next.kind != Kind::EndOfText {
            self.token();
        }
    }

    /// Prints the tokens up to a name, and then the name as it is spelled. It may be a reserved word.
    pub(super) fn name(&mut self, name: Span) {
        self.until(name.start);
        self.verbatim();
    }

    /// Puts no space before the next token.
    pub(super) fn glue(&mut self) {
        self.is_glued = true;
    }

    /// Prints the next token with no space on either side.
    pub(super) fn glued_token(&mut self) {
        self.glue();
        self.token();
        self.glue();
    }

    fn space_before(&mut self, next: Kind) {
        use Kind::*;
        let is_spaced = match (self.previous, next) {
            // Together these would read as a remark, and as a real.
            (Some(Minus), Minus) | (Some(IntegerLiteral), Dot) => true,
            (Some(Colon), Semicolon) => true,
            (_, Semicolon | Comma | CloseParen | CloseBracket | CloseBrace | Dot | Backslash) => {
                false
            }
            (Some(OpenParen | OpenBracket | OpenBrace | Dot | Backslash), _) => false,
            (previous, _) => previous.is_none() || !self.is_glued,
        };
        self.pieces.extend(is_spaced.then_some(Piece::Space));
    }

    /// Lets the line end here.
    pub(super) fn may_break(&mut self) {
        self.trailing_remarks();
        self.space_before(self.next.kind);
        self.pieces.push(Piece::Break);
    }

    pub(super) fn line(&mut self) {
        self.trailing_remarks();
        self.pieces.push(Piece::Line);
    }

    pub(super) fn blank_line(&mut self) {
        self.trailing_remarks();
        self.pieces.push(Piece::BlankLine);
    }

    /// Lines one level further in, which include the remarks before an END keyword.
    pub(super) fn block(&mut self, inside: impl FnOnce(&mut Self)) {
        self.pieces
            .push(Piece::Open(Indent::Block, Breaks::AsNeeded));
        inside(self);
        if self.next.kind.ends_block() && self.next.kind != Kind::Where {
            self.line();
            self.remarks();
        }
        self.close();
        self.line();
    }

    /// Opens a group. The remarks above it are no part of it, so they do not break it.
    pub(super) fn open(&mut self, indent: Indent, breaks: Breaks) {
        self.remarks();
        self.space_before(self.next.kind);
        self.pieces.push(Piece::Open(indent, breaks));
    }

    pub(super) fn close(&mut self) {
        self.pieces.push(Piece::Close);
    }

    /// A group whose lines are filled.
    pub(super) fn fill(&mut self, indent: Indent, inside: impl FnOnce(&mut Self)) {
        self.open(indent, Breaks::AsNeeded);
        inside(self);
        self.close();
    }

    /// The next remark before the next token, and the number of line breaks before it.
    fn next_remark(&self) -> Option<(Range<usize>, usize)> {
        if !self.options.keeps_remarks {
            return None;
        }
        let remark = remarks_at(self.source.text().as_bytes(), self.passed).next()?;
        let breaks = self.text(self.passed..remark.start).matches('\n').count();
        Some((remark, if self.passed == 0 { 1 } else { breaks }))
    }

    /// Prints the remarks on the line of the last token.
    fn trailing_remarks(&mut self) {
        while let Some((remark, 0)) = self.next_remark() {
            self.remark(remark);
        }
    }

    /// Prints all the remarks before the next token. One that starts a line still does, and blank
    /// lines around it stay, since they decide which declaration it belongs to.
    fn remarks(&mut self) {
        self.trailing_remarks();
        let separator = |breaks| match breaks {
            0 | 1 => Piece::Line,
            _ => Piece::BlankLine,
        };
        let start = self.passed;
        while let Some((remark, breaks)) = self.next_remark() {
            self.pieces.extend((breaks > 0).then(|| separator(breaks)));
            self.remark(remark);
        }
        if self.passed > start {
            let after = self.text(self.passed..self.next.start as usize);
            self.pieces.push(separator(after.matches('\n').count()));
        }
    }

    fn remark(&mut self, range: Range<usize>) {
        self.passed = range.end;
        let text = self.text(range);
        let remark = match text.starts_with("--") {
            true => Piece::Tail(text.trim_end()),
            false => Piece::Text(text.into()),
        };
        self.pieces.extend([Piece::Space, remark]);
        self.previous = None;
    }
}
