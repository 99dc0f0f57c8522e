//! The text of a query (10.4.14) as a tree.

use crate::{Error, ErrorCode, Logical};

/// How deeply parentheses and NOT may nest.
const MAX_NESTING: usize = 200;

/// Tests joined by the logical operators. `T` is a test as written, or as bound to a schema.
#[derive(Debug)]
pub(super) enum Condition<T> {
    Test(T),
    Not(Box<Condition<T>>),
    All(Vec<Condition<T>>),
    Any(Vec<Condition<T>>),
}

impl<T> Condition<T> {
    /// The same tree with every test converted, in text order.
    pub(super) fn try_map<'a, U>(
        &'a self,
        convert: &mut impl FnMut(&'a T) -> Result<U, Error>,
    ) -> Result<Condition<U>, Error> {
        let mut each = |parts: &'a [Self]| -> Result<_, Error> {
            parts.iter().map(|part| part.try_map(convert)).collect()
        };
        Ok(match self {
            Self::All(parts) => Condition::All(each(parts)?),
            Self::Any(parts) => Condition::Any(each(parts)?),
            Self::Not(part) => Condition::Not(Box::new(part.try_map(convert)?)),
            Self::Test(test) => Condition::Test(convert(test)?),
        })
    }
}

/// `VALUE OPERATOR entity.attribute.attribute`.
#[derive(Debug)]
pub(super) struct Test<'q> {
    pub(super) value: Literal,
    pub(super) operator: Operator,
    pub(super) entity: &'q str,
    pub(super) path: Vec<&'q str>,
    /// The test's source text, for messages.
    pub(super) text: &'q str,
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Unset,
    /// ENTITY: the instance that comes with the query.
    Entity,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    String(String),
    Binary(Vec<bool>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Same,
    NotSame,
    In,
    Like,
}

/// The standard spells the instance comparisons both with and without their last colon.
const SYMBOLS: [(&str, Operator); 10] = [
    ("=", Operator::Equal),
    ("<>", Operator::NotEqual),
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
    (":=:", Operator::Same),
    (":=", Operator::Same),
    (":<>:", Operator::NotSame),
    (":<>", Operator::NotSame),
];

pub(super) fn parse(text: &str) -> Result<Condition<Test<'_>>, Error> {
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
    };
    let condition = parser.any()?;
    if parser.rest().is_empty() {
        Ok(condition)
    } else {
        Err(parser.expected(ErrorCode::InvalidOperator, "AND, OR or the end"))
    }
}

struct Parser<'q> {
    text: &'q str,
    at: usize,
    depth: usize,
}

type Parsed<'q> = Result<Condition<Test<'q>>, Error>;

impl<'q> Parser<'q> {
    fn any(&mut self) -> Parsed<'q> {
        let mut parts = vec![self.all()?];
        while self.keyword("OR") {
            parts.push(self.all()?);
        }
        Ok(Condition::Any(parts))
    }

    fn all(&mut self) -> Parsed<'q> {
        let mut parts = vec![self.factor()?];
        while self.keyword("AND") {
            parts.push(self.factor()?);
        }
        Ok(Condition::All(parts))
    }

    fn factor(&mut self) -> Parsed<'q> {
        if self.keyword("NOT") {
            Ok(Condition::Not(Box::new(self.nested(Self::factor)?)))
        } else if self.symbol('(') {
            let inner = self.nested(Self::any)?;
            if !self.symbol(')') {
                return Err(self.expected(ErrorCode::InvalidOperator, "AND, OR or `)`"));
            }
            Ok(inner)
        } else {
            self.test().map(Condition::Test)
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<'q>) -> Parsed<'q> {
        if self.depth == MAX_NESTING {
            let message = format!("the query nests more than {MAX_NESTING} deep");
            return Err(Error::new(ErrorCode::InvalidOperator, message));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn test(&mut self) -> Result<Test<'q>, Error> {
        let from = self.rest();
        let wanted = "a literal, UNSET or ENTITY";
        let value = self.required(Self::literal, ErrorCode::InvalidValue, wanted)?;
        let wanted = "a comparison, IN or LIKE";
        let operator = self.required(Self::operator, ErrorCode::InvalidOperator, wanted)?;
        let entity = self.required(Self::word, ErrorCode::InvalidAttribute, "an entity")?;
        let mut path = Vec::new();
        while self.symbol('.') {
            path.push(self.required(Self::word, ErrorCode::InvalidAttribute, "an attribute")?);
        }
        if path.is_empty() {
            return Err(self.expected(ErrorCode::InvalidAttribute, "`.` and an attribute"));
        }
        Ok(Test {
            value,
            operator,
            entity,
            path,
            text: from[..from.len() - self.rest().len()].trim_end(),
        })
    }

    fn required<T>(
        &mut self,
        parse: fn(&mut Self) -> Option<T>,
        code: ErrorCode,
        wanted: &str,
    ) -> Result<T, Error> {
        let start = self.at;
        parse(self).ok_or_else(|| {
            self.at = start;
            self.expected(code, wanted)
        })
    }

    fn literal(&mut self) -> Option<Literal> {
        if self.symbol('\'') {
            self.simple_string().map(Literal::String)
        } else if self.symbol('"') {
            self.encoded_string().map(Literal::String)
        } else if self.symbol('%') {
            let digits = self.take_while(|next| matches!(next, '0' | '1'));
            let bits = digits.bytes().map(|digit| digit == b'1').collect();
            (!digits.is_empty()).then_some(Literal::Binary(bits))
        } else if let Some(word) = self.word() {
            match word.to_ascii_uppercase().as_str() {
                "UNSET" => Some(Literal::Unset),
                "ENTITY" => Some(Literal::Entity),
                "TRUE" => Some(Literal::Logical(Logical::True)),
                "FALSE" => Some(Literal::Logical(Logical::False)),
                "UNKNOWN" => Some(Literal::Logical(Logical::Unknown)),
                _ => None,
            }
        } else {
            self.number()
        }
    }

    fn number(&mut self) -> Option<Literal> {
        let text = self.take_while(|next| next.is_ascii_digit() || "+-.eE".contains(next));
        if text.contains('.') {
            let real = text.parse().ok().filter(|real: &f64| real.is_finite());
            real.map(Literal::Real)
        } else {
            text.parse().ok().map(Literal::Integer)
        }
    }

    fn simple_string(&mut self) -> Option<String> {
        let mut string = String::new();
        loop {
            string.push_str(self.take_while(|next| next != '\''));
            self.symbol('\'').then_some(())?;
            if !self.text[self.at..].starts_with('\'') {
                return Some(string);
            }
            self.at += 1;
            string.push('\'');
        }
    }

    /// Eight hexadecimal digits for each character.
    fn encoded_string(&mut self) -> Option<String> {
        let digits = self.take_while(|next| next.is_ascii_hexdigit());
        self.symbol('"').then_some(())?;
        let character = |at| char::from_u32(u32::from_str_radix(digits.get(at..at + 8)?, 16).ok()?);
        (0..digits.len()).step_by(8).map(character).collect()
    }

    fn operator(&mut self) -> Option<Operator> {
        if self.keyword("IN") {
            return Some(Operator::In);
        }
        if self.keyword("LIKE") {
            return Some(Operator::Like);
        }
        self.rest();
        let text = self.take_while(|next| "<>=:".contains(next));
        let (_, operator) = SYMBOLS.iter().find(|(symbol, _)| *symbol == text)?;
        Some(*operator)
    }

    fn word(&mut self) -> Option<&'q str> {
        self.rest()
            .starts_with(|next: char| next.is_ascii_alphabetic())
            .then(|| self.take_while(|next| next.is_ascii_alphanumeric() || next == '_'))
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let start = self.at;
        let found = (self.word()).is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if !found {
            self.at = start;
        }
        found
    }

    fn symbol(&mut self, symbol: char) -> bool {
        let found = self.rest().starts_with(symbol);
        self.at += usize::from(found);
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'q str {
        let rest = &self.text[self.at..];
        let length = rest.find(|next| !wanted(next)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Skips white space, and returns what follows it.
    fn rest(&mut self) -> &'q str {
        self.take_while(char::is_whitespace);
        &self.text[self.at..]
    }

    fn expected(&mut self, code: ErrorCode, wanted: &str) -> Error {
        let found = match self.rest().split_whitespace().next() {
            Some(word) => format!("`{}`", word.chars().take(40).collect::<String>()),
            None => "its end".to_owned(),
        };
        let column = self.text[..self.at].chars().count() + 1;
        let message = format!("expected {wanted} at column {column} of the query, found {found}");
        Error::new(code, message)
    }
}
