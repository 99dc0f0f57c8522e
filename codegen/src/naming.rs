//! The naming rule: convert the case, then append `_` until the name is free.
//!
//! What is reserved never depends on the schema, and the conversion keeps `a_1` apart from `a1`, so
//! a Rust name nearly always follows from its EXPRESS name alone. If two names still clash, the one
//! declared first keeps the Rust name. Users' code depends on all this: the lists below never
//! change.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::Error;

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl",
    "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "Self", "static", "struct", "super", "trait", "true", "try", "type",
    "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

const PRELUDE: &[&str] = &[
    "AsMut",
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
    "Box",
    "Clone",
    "Copy",
    "Default",
    "DoubleEndedIterator",
    "Drop",
    "Eq",
    "Err",
    "ExactSizeIterator",
    "Extend",
    "Fn",
    "FnMut",
    "FnOnce",
    "From",
    "FromIterator",
    "Future",
    "Into",
    "IntoFuture",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Result",
    "Send",
    "Sized",
    "Some",
    "String",
    "Sync",
    "ToOwned",
    "ToString",
    "TryFrom",
    "TryInto",
    "Unpin",
    "Vec",
];

/// The methods of every view, and those of traits that would hide an inherited getter.
const VIEW_METHODS: &[&str] = &[
    "borrow",
    "borrow_mut",
    "clone",
    "clone_from",
    "clone_into",
    "deref",
    "downcast",
    "fmt",
    "get",
    "handle",
    "instance",
    "into",
    "is_a",
    "is_set",
    "to_owned",
    "to_struct",
    "try_into",
    "upcast",
    "used_in",
];

/// What is appended to the name of an entity or a select to name its view.
pub(crate) const VIEW_SUFFIX: &str = "Ref";

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

/// A kind of Rust name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Type,
    Variant,
    Member,
    Module,
}

impl Kind {
    fn convert(self, express: &str) -> String {
        match self {
            Kind::Type | Kind::Variant => camel_case(express),
            Kind::Member => express.to_snake_case(),
            Kind::Module => express.to_ascii_lowercase(),
        }
    }

    fn reserves(self, name: &str) -> bool {
        is_keyword(name)
            || match self {
                Kind::Type => PRELUDE.contains(&name) || name.ends_with(VIEW_SUFFIX),
                Kind::Member => VIEW_METHODS.contains(&name),
                Kind::Module => matches!(name, "tests" | "sdai_runtime"),
                Kind::Variant => false,
            }
    }

    fn is_well_formed(self, name: &str) -> bool {
        let plain = name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        plain
            && match self {
                Kind::Type | Kind::Variant => {
                    name.starts_with(|first: char| first.is_ascii_uppercase())
                }
                Kind::Member | Kind::Module => {
                    name.starts_with(|first: char| first.is_ascii_lowercase())
                        && name == name.to_ascii_lowercase()
                }
            }
    }
}

/// A capital marks where a word began, and a word that starts with a digit has no capital, so it
/// keeps its underscore.
fn camel_case(express: &str) -> String {
    let mut name = String::new();
    for word in express.split('_').filter(|word| !word.is_empty()) {
        if word.bytes().all(|byte| byte.is_ascii_digit()) {
            name.push('_');
        }
        name += &word.to_upper_camel_case();
    }
    name
}

/// The names of one kind that are in use in one place.
#[derive(Clone)]
pub(crate) struct Scope {
    kind: Kind,
    taken: HashSet<String>,
}

impl Scope {
    pub(crate) fn new(kind: Kind) -> Self {
        Self {
            kind,
            taken: HashSet::new(),
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// The name that `express` gets if nothing in the schema clashes with it.
    pub(crate) fn preferred(&self, express: &str) -> String {
        let mut name = self.kind.convert(express);
        if self.kind.reserves(&name) {
            name.push('_');
        }
        name
    }

    /// Takes `name`, with underscores appended until it is free.
    pub(crate) fn take(&mut self, mut name: String) -> String {
        while self.has(&name) {
            name.push('_');
        }
        self.taken.insert(name.clone());
        name
    }

    /// Takes the name that the rule gives to `express`.
    pub(crate) fn name(&mut self, express: &str) -> String {
        self.take(self.preferred(express))
    }

    /// Takes exactly the name that a user chose.
    pub(crate) fn rename(&mut self, express: &str, rust: &str) -> Result<String, Error> {
        let fault = if !self.kind.is_well_formed(rust) {
            match self.kind {
                Kind::Type | Kind::Variant => "is not a Rust name in upper camel case",
                Kind::Member | Kind::Module => "is not a Rust name in snake case",
            }
        } else if self.kind.reserves(rust) {
            "is reserved"
        } else if self.has(rust) {
            "is the name of something else"
        } else {
            return Ok(self.take(rust.to_owned()));
        };
        Err(Error::Options(format!(
            "rename: `{rust}`, for `{express}`, {fault}"
        )))
    }

    /// Names a list of `(EXPRESS name, the user's choice)`. The user's choices are taken first.
    pub(crate) fn name_all(&mut self, all: &[(&str, Option<&str>)]) -> Result<Vec<String>, Error> {
        let chosen = all
            .iter()
            .map(|(express, rust)| rust.map(|rust| self.rename(express, rust)).transpose());
        let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
        let names = chosen.into_iter().zip(all);
        Ok(names
            .map(|(chosen, (express, _))| chosen.unwrap_or_else(|| self.name(express)))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(kind: Kind, express: &str) -> String {
        let mut scope = Scope::new(kind);
        let names: Vec<_> = express.split(' ').map(|name| scope.name(name)).collect();
        names.join(" ")
    }

    #[test]
    fn converts_case() {
        assert_eq!(
            names(
                Kind::Type,
                "axis2_placement_3d IfcAxis2Placement3D IfcSIUnit B_SPLINE"
            ),
            "Axis2Placement3d IfcAxis2Placement3D IfcSiUnit BSpline"
        );
        assert_eq!(
            names(Kind::Member, "GlobalId UDegree id a_1 a1"),
            "global_id u_degree id a_1 a1"
        );
    }

    #[test]
    fn reserved_names_get_an_underscore() {
        assert_eq!(
            names(Kind::Type, "self option box type x_ref"),
            "Self_ Option_ Box_ Type XRef_"
        );
        assert_eq!(names(Kind::Variant, "self none x_ref"), "Self_ None XRef");
        assert_eq!(
            names(Kind::Member, "type handle option"),
            "type_ handle_ option"
        );
    }

    #[test]
    fn neighbours_do_not_change_a_name() {
        assert_eq!(names(Kind::Type, "a_1 a1 x_ref x"), "A_1 A1 XRef_ X");
        assert_eq!(names(Kind::Type, "x x_ref a1 a_1"), "X XRef_ A1 A_1");
    }

    #[test]
    fn the_first_declared_keeps_a_shared_name() {
        assert_eq!(names(Kind::Type, "AbC ab_c ab__c"), "AbC AbC_ AbC__");
    }
}
