//! The `#[sdai(...)]` attribute.

use syn::ext::IdentExt;
use syn::{Attribute, Error, Ident, LitStr, Result};

/// The options of a type, a field or a variant. Only `if_declared` and `rename` go together.
pub(crate) enum Mark {
    None,
    /// `entity` or `rename`.
    Name(LitStr),
    /// With the name from `rename`, if there is one.
    IfDeclared(Option<LitStr>),
    UsedIn(LitStr),
    Id,
    Flatten,
    Skip,
    Other,
}

/// What an `#[sdai(...)]` attribute is attached to.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    noun: &'static str,
    options: &'static [&'static str],
    /// The character that may join several names in one string, and the most names that it may
    /// join.
    joint: (char, usize),
}

impl Site {
    pub(crate) const STRUCT: Self = Self::new("a struct", &["entity"], ('+', usize::MAX));
    pub(crate) const FIELD: Self = Self::new(
        "a field",
        &["rename", "id", "flatten", "skip", "if_declared", "used_in"],
        ('.', 2),
    );
    pub(crate) const VARIANT: Self = Self::new("a variant", &["rename", "other"], ('.', 1));

    const fn new(
        noun: &'static str,
        options: &'static [&'static str],
        joint: (char, usize),
    ) -> Self {
        Self {
            noun,
            options,
            joint,
        }
    }

    /// A place that takes no option.
    pub(crate) const fn bare(noun: &'static str) -> Self {
        Self::new(noun, &[], ('.', 1))
    }

    pub(crate) fn parse(self, attributes: &[Attribute]) -> Result<Mark> {
        let mut mark = Mark::None;
        let ours = |attribute: &&Attribute| attribute.path().is_ident("sdai");
        for attribute in attributes.iter().filter(ours) {
            attribute.parse_nested_meta(|meta| {
                let option = self.options.iter().find(|name| meta.path.is_ident(name));
                let option = option.ok_or_else(|| meta.error(self.usage()))?;
                let name = || self.checked(meta.value()?.parse()?);
                mark = match (*option, &mark) {
                    ("if_declared", Mark::Name(name)) => Mark::IfDeclared(Some(name.clone())),
                    ("rename", Mark::IfDeclared(None)) => Mark::IfDeclared(Some(name()?)),
                    ("if_declared", Mark::None) => Mark::IfDeclared(None),
                    ("used_in", Mark::None) => Mark::UsedIn(role(name()?)?),
                    ("id", Mark::None) => Mark::Id,
                    ("flatten", Mark::None) => Mark::Flatten,
                    ("skip", Mark::None) => Mark::Skip,
                    ("other", Mark::None) => Mark::Other,
                    (_, Mark::None) => Mark::Name(name()?),
                    _ => return Err(meta.error(format!("{} takes only one option", self.noun))),
                };
                Ok(())
            })?;
        }
        Ok(mark)
    }

    fn usage(self) -> String {
        match self.options {
            [] => format!("{} takes no options", self.noun),
            options => format!("{} takes `{}`", self.noun, options.join("`, `")),
        }
    }

    fn checked(self, name: LitStr) -> Result<LitStr> {
        let (text, (joint, most)) = (name.value(), self.joint);
        match text.splitn(most, joint).find(|part| !is_name(part)) {
            None => Ok(name),
            Some(part) => Err(Error::new(
                name.span(),
                format!("`{part}` is not an EXPRESS name"),
            )),
        }
    }
}

fn role(name: LitStr) -> Result<LitStr> {
    if name.value().contains('.') {
        return Ok(name);
    }
    let message = "`used_in` takes an attribute with its entity: \"entity.attribute\"";
    Err(Error::new(name.span(), message))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

impl Mark {
    /// The name in the schema of the item called `ident`.
    pub(crate) fn name(&self, ident: &Ident) -> LitStr {
        match self {
            Mark::Name(name) | Mark::IfDeclared(Some(name)) | Mark::UsedIn(name) => name.clone(),
            _ => LitStr::new(&ident.unraw().to_string(), ident.span()),
        }
    }
}

/// Fails at the second of two names that the schema cannot tell apart.
pub(crate) fn ensure_distinct<'a>(names: impl Iterator<Item = &'a LitStr>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        if !seen.insert(name.value().to_ascii_lowercase()) {
            return Err(Error::new(
                name.span(),
                format!("`{}` is named twice", name.value()),
            ));
        }
    }
    Ok(())
}
