//! The stream of tokens that nom reads, and the parsers of single tokens.

use nom::combinator::{cut, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Needed, Parser};

use super::fault::{Fault, Problem};
use super::lexer::{plain_semicolon, token_at};
use super::token::{Kind, Token};
use crate::Span;
use crate::limits::{MAX_DECLARED_TOGETHER, MAX_NESTING};

pub(super) type Parsed<'a, T> = IResult<Input<'a>, T, Fault>;

/// A place in a text, with the token that starts there. Tokens are found on demand, never stored.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    text: &'a str,
    token: Token,
    previous_end: u32,
    source: u32,
    depth: u32,
}

impl<'a> Input<'a> {
    pub(super) fn new(text: &'a str, source: u32, offset: u32) -> Self {
        let token = token_at(text.as_bytes(), offset as usize);
        Self {
            text,
            token,
            previous_end: offset,
            source,
            depth: 0,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        self.token.kind
    }

    /// The span of the token.
    pub(super) fn span(&self) -> Span {
        Span {
            source: self.source,
            start: self.token.start,
            end: self.token.end,
        }
    }

    /// The text of the token.
    pub(super) fn text(&self) -> &'a str {
        &self.text[self.span().range()]
    }

    /// The span of the tokens from an earlier place up to this one.
    pub(super) fn since(&self, first: Input<'_>) -> Span {
        Span {
            end: self.previous_end.max(first.token.start),
            ..first.span()
        }
    }

    pub(super) fn advance(self) -> Self {
        let token = token_at(self.text.as_bytes(), self.token.end as usize);
        Self {
            token,
            previous_end: self.token.end,
            ..self
        }
    }

    /// The kind of the token after this one.
    pub(super) fn peek(&self) -> Kind {
        self.advance().kind()
    }

    /// Passes the token if it is of this kind.
    pub(super) fn skip(self, kind: Kind) -> Self {
        if self.kind() == kind {
            self.advance()
        } else {
            self
        }
    }

    /// Passes tokens until `stop` holds or the text ends.
    pub(super) fn skip_until(mut self, stop: impl Fn(&Self) -> bool) -> Self {
        while self.kind() != Kind::EndOfText && !stop(&self) {
            self = self.advance();
        }
        self
    }

    /// Passes an expression or a part of a statement, up to its semicolon. If that is missing, it
    /// stops where the declaration cannot go on.
    pub(super) fn skip_to_semicolon(self) -> Self {
        let (text, start) = (self.text.as_bytes(), self.token.start as usize);
        match plain_semicolon(&text[start..]) {
            Some(length @ 1..) if !self.at_boundary() => {
                let previous_end =
                    (start + text[start..start + length].trim_ascii_end().len()) as u32;
                Self {
                    token: token_at(text, start + length),
                    previous_end,
                    ..self
                }
            }
            _ => self.skip_until(|at| {
                at.kind() == Kind::Semicolon || at.kind().is_unclosed() || at.at_boundary()
            }),
        }
    }

    /// The place after the token that ends at this offset.
    pub(super) fn after_token(self, end: u32) -> Self {
        Self::new(self.text, self.source, end)
    }

    /// The place of a fault.
    pub(super) fn resume(self, fault: Fault) -> Self {
        Self {
            token: token_at(self.text.as_bytes(), fault.offset as usize),
            previous_end: fault.after,
            ..self
        }
    }

    pub(super) fn fault(&self, problem: Problem) -> Fault {
        Fault {
            offset: self.token.start,
            after: self.previous_end,
            problem,
        }
    }

    pub(super) fn fail(&self, problem: Problem) -> nom::Err<Fault> {
        nom::Err::Error(self.fault(problem))
    }

    pub(super) fn expected(&self, what: &'static str) -> nom::Err<Fault> {
        self.fail(Problem::Expected(what))
    }

    /// Goes one level deeper. Every cycle of the grammar passes through here.
    pub(super) fn enter(self) -> Result<Self, nom::Err<Fault>> {
        if self.depth as usize >= MAX_NESTING {
            return Err(nom::Err::Failure(self.fault(Problem::NestedTooDeep)));
        }
        Ok(Self {
            depth: self.depth + 1,
            ..self
        })
    }

    pub(super) fn leave(self) -> Self {
        Self {
            depth: self.depth - 1,
            ..self
        }
    }

    /// Passes a token that must be of this kind.
    pub(super) fn expect(self, kind: Kind) -> Result<Self, nom::Err<Fault>> {
        if self.kind() == kind {
            Ok(self.advance())
        } else {
            Err(self.fail(Problem::ExpectedToken(kind)))
        }
    }

    /// Whether a declaration surely starts here: where to go on after an error.
    pub(super) fn starts_declaration(&self) -> bool {
        use Kind::*;
        // These two follow a name, which may be a reserved word.
        let is_new_name = |next: Kind| next.is_plain_name() && !matches!(next, Renamed | With);
        matches!(
            self.kind(),
            Entity | Type | Function | Procedure | Rule | SubtypeConstraint | Schema
        ) && is_new_name(self.peek())
    }

    /// Whether the current declaration cannot go on here.
    pub(super) fn at_boundary(&self) -> bool {
        self.kind().ends_declaration() || self.starts_declaration()
    }
}

/// The tokens of an input, each with its distance in bytes from the first.
pub(super) struct Tokens<'a> {
    rest: Input<'a>,
    origin: u32,
}

impl Iterator for Tokens<'_> {
    type Item = (usize, Token);

    fn next(&mut self) -> Option<Self::Item> {
        let token = self.rest.token;
        self.rest = self.rest.advance();
        (token.kind != Kind::EndOfText).then_some(((token.start - self.origin) as usize, token))
    }
}

/// As for `&str`, the items are of varying width, and lengths and indices count bytes.
impl<'a> nom::Input for Input<'a> {
    type Item = Token;
    type Iter = std::iter::Map<Tokens<'a>, fn((usize, Token)) -> Token>;
    type IterIndices = Tokens<'a>;

    fn input_len(&self) -> usize {
        self.text.len() - self.token.start as usize
    }

    fn take(&self, index: usize) -> Self {
        let text = &self.text[..self.token.start as usize + index];
        Self {
            text,
            token: token_at(text.as_bytes(), self.token.start as usize),
            ..*self
        }
    }

    fn take_from(&self, index: usize) -> Self {
        Self {
            depth: self.depth,
            ..Self::new(self.text, self.source, self.token.start + index as u32)
        }
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(Token) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_indices()
            .find(|&(_, token)| predicate(token))
            .map(|(index, _)| index)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.iter_indices().map(|(_, token)| token)
    }

    fn iter_indices(&self) -> Tokens<'a> {
        Tokens {
            rest: *self,
            origin: self.token.start,
        }
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        let starts = self.iter_indices().map(|(index, _)| index);
        starts
            .chain([self.input_len()])
            .nth(count)
            .ok_or(Needed::Unknown)
    }
}

/// A parser of tokens that gives a `T`.
pub(super) trait Grammar<'a, T>: Parser<Input<'a>, Output = T, Error = Fault> {}

impl<'a, T, P: Parser<Input<'a>, Output = T, Error = Fault>> Grammar<'a, T> for P {}

pub(super) fn token<'a>(kind: Kind) -> impl Grammar<'a, ()> {
    move |input: Input<'a>| Ok((input.expect(kind)?, ()))
}

/// `[ kind ]`
pub(super) fn flag<'a>(kind: Kind) -> impl Grammar<'a, bool> {
    move |input: Input<'a>| Ok((input.skip(kind), input.kind() == kind))
}

/// `simple_id`. Where only a name can stand, a reserved word is one too.
pub(super) fn name(input: Input<'_>) -> Parsed<'_, Span> {
    if input.kind().is_word() && !input.at_boundary() {
        Ok((input.advance(), input.span()))
    } else {
        Err(input.expected("a name"))
    }
}

/// `[ introducer item ]`
pub(super) fn after<'a, T>(
    introducer: Kind,
    item: impl Grammar<'a, T>,
) -> impl Grammar<'a, Option<T>> {
    opt(preceded(token(introducer), cut(item)))
}

/// `item { ',' item }`
pub(super) fn list<'a, T>(item: impl Grammar<'a, T>) -> impl Grammar<'a, Vec<T>> {
    separated_list1(token(Kind::Comma), cut(item))
}

/// A [`list`] of names that each get a copy of the type and the expression after it.
pub(super) fn declared_together<'a, T>(item: impl Grammar<'a, T>) -> impl Grammar<'a, Vec<T>> {
    let mut items = list(item);
    move |input: Input<'a>| match items.parse(input)? {
        (_, items) if items.len() > MAX_DECLARED_TOGETHER => {
            Err(nom::Err::Failure(input.fault(Problem::TooManyNames)))
        }
        parsed => Ok(parsed),
    }
}

/// `'(' item ')'`
pub(super) fn parenthesized<'a, T>(item: impl Grammar<'a, T>) -> impl Grammar<'a, T> {
    delimited(
        token(Kind::OpenParen),
        cut(item),
        cut(token(Kind::CloseParen)),
    )
}

/// `'(' simple_id { ',' simple_id } ')'`
pub(super) fn names(input: Input<'_>) -> Parsed<'_, Vec<Span>> {
    parenthesized(list(name)).parse(input)
}

/// `[ rule_label_id ':' ]`
pub(super) fn label(input: Input<'_>) -> Parsed<'_, Option<Span>> {
    if input.kind().is_word() && input.peek() == Kind::Colon {
        return Ok((input.advance().advance(), Some(input.span())));
    }
    Ok((input, None))
}
