//! The `#[sdai(...)]` attribute.

use syn::ext::IdentExt;
use syn::{Attribute, Error, Ident, LitStr, Result};

/// The one option of a type, a field or a variant. No two make sense together.
pub(crate) enum Mark {
    None,
    /// `entity` or `rename`.
    Name(LitStr),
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
    pub(crate) const FIELD: Self =
        Self::new("a field", &["rename", "id", "flatten", "skip"], ('.', 2));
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
                if !matches!(mark, Mark::None) {
                    return Err(meta.error(format!("{} takes only one option", self.noun)));
                }
                mark = match *option {
                    "id" => Mark::Id,
                    "flatten" => Mark::Flatten,
                    "skip" => Mark::Skip,
                    "other" => Mark::Other,
                    _ => Mark::Name(self.checked(meta.value()?.parse()?)?),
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
            Mark::Name(name) => name.clone(),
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
