//! Records and parameters as a file spells them, with no schema.

/// One value of a [`Record`]. `Display` gives its conforming spelling.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Parameter {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, decoded.
    String(String),
    /// A binary's digits: the number of unused bits, then the bits in hexadecimal.
    Binary(String),
    /// An enumeration item or a logical, in capitals and without its dots.
    Enumeration(String),
    /// `#12`.
    Reference(u64),
    /// `(...)`.
    List(Vec<Parameter>),
    /// `KEYWORD(value)`.
    Typed(String, Box<Parameter>),
    /// A token kept as it is spelled: `@12`, `@PI`, `#INCH`, `<uri>`, or a number beyond 64 bits.
    Verbatim(String),
}

impl Parameter {
    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Parameter::String(text) => Some(text),
            _ => None,
        }
    }

    /// The members of a list. Any other value counts as a list of itself.
    pub fn members(&self) -> &[Parameter] {
        match self {
            Parameter::List(members) => members,
            other => std::slice::from_ref(other),
        }
    }
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Self {
        Parameter::String(text.to_owned())
    }
}

/// `KEYWORD(...)`: a header entry, a simple instance, or one part of a complex instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The entity's name in capitals. A user-defined keyword begins with `!`.
    pub keyword: String,
    /// The values.
    pub parameters: Vec<Parameter>,
}

impl Record {
    /// A record with this keyword, given in upper or lower case.
    pub fn new(keyword: &str, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        Self {
            keyword: keyword.to_ascii_uppercase(),
            parameters: parameters.into_iter().collect(),
        }
    }
}
