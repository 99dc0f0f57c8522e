//! The options as data, and the check that they fit the schemas.

use std::collections::BTreeMap;

use express_parser::{Item, Schema, Underlying};
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;

use crate::package::Runtime;
use crate::{Error, Language};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) language: Language,
    pub(crate) only: Vec<String>,
    /// Those of `only` that bring their subtypes.
    pub(crate) with_subtypes: Vec<String>,
    pub(crate) full_types: bool,
    pub(crate) schemas: Vec<String>,
    /// The name of each common module, and those of its schemas.
    pub(crate) common: Vec<(String, Vec<String>)>,
    /// By `name` or `name.member`, in lower case.
    pub(crate) renames: BTreeMap<String, String>,
    pub(crate) derives: Vec<(String, String)>,
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) serializes_views: bool,
    pub(crate) linked_sources: Option<String>,
    pub(crate) package: Option<String>,
    pub(crate) runtime: Runtime,
}

impl Options {
    /// The Rust name that the user chose for a declaration, or for a member of one.
    pub(crate) fn renamed(&self, path: &[&str]) -> Option<&str> {
        if self.renames.is_empty() {
            return None;
        }
        let name = self.renames.get(&path.join(".").to_ascii_lowercase());
        name.map(String::as_str)
    }

    /// The derives and attributes of a type. The type implements `provided` without deriving them.
    pub(crate) fn decorations(
        &self,
        name: &str,
        derived: &[&str],
        provided: &[&str],
    ) -> TokenStream {
        let mut derives = derived.to_vec();
        for derive in applying_to(name, &self.derives) {
            if !derives.contains(&derive) && !provided.contains(&derive) {
                derives.push(derive);
            }
        }
        let tokens = |code: &str| {
            code.parse::<TokenStream>()
                .expect("options are checked first")
        };
        let attributes = applying_to(name, &self.attributes).map(tokens);
        if derives.is_empty() {
            return quote!(#(#attributes)*);
        }
        let derives = derives.into_iter().map(tokens);
        quote!(#[derive(#(#derives),*)] #(#attributes)*)
    }

    /// Refuses an option that would have no effect on the chosen language.
    fn check_language(&self) -> Result<(), Error> {
        let only_for_rust = [
            ("attribute", !self.attributes.is_empty()),
            ("common", !self.common.is_empty()),
            ("derive", !self.derives.is_empty()),
            ("full_types", self.full_types),
            ("link_sources", self.linked_sources.is_some()),
            ("package", self.package.is_some()),
            ("rename", !self.renames.is_empty()),
            ("serialize_views", self.serializes_views),
        ];
        match only_for_rust.iter().find(|(_, is_given)| *is_given) {
            Some((option, _)) if self.language != Language::Rust => Err(Error::Options(format!(
                "{option}: this option is for Rust, and the language is {}",
                self.language.name()
            ))),
            _ => Ok(()),
        }
    }

    /// Refuses Rust that does not parse, and names that none of the schemas has.
    pub(crate) fn check(&self, schemas: &[Schema]) -> Result<(), Error> {
        self.check_language()?;
        let require = |option: &str, name: &str, what: &str, has: fn(&Schema, &str) -> bool| {
            if schemas.iter().any(|schema| has(schema, name)) {
                return Ok(());
            }
            let hint = nearest_name(schemas, name)
                .map(|nearest| format!("; did you mean `{nearest}`?"))
                .unwrap_or_default();
            Err(Error::Options(format!(
                "{option}: no schema has {what} named `{name}`{hint}"
            )))
        };
        for name in &self.only {
            require("only", name, "an entity or a type", is_named_type)?;
        }
        for path in self.renames.keys() {
            require(
                "rename",
                path,
                "an entity, a type, an attribute or an item",
                is_renamable,
            )?;
        }
        for (option, entries) in [("derive", &self.derives), ("attribute", &self.attributes)] {
            for (name, _) in entries.iter().filter(|(name, _)| name != "*") {
                require(
                    option,
                    name,
                    "an entity, an enumeration or a select",
                    is_decorable,
                )?;
            }
        }
        for (_, path) in &self.derives {
            syn::Path::parse_mod_style
                .parse_str(path)
                .map_err(|error| {
                    Error::Options(format!(
                        "derive: `{path}` is not the path of one derive: {error}"
                    ))
                })?;
        }
        for (_, code) in &self.attributes {
            syn::Attribute::parse_outer
                .parse_str(code)
                .map_err(|error| {
                    Error::Options(format!(
                        "attribute: `{code}` is not of the form `#[...]`: {error}"
                    ))
                })?;
        }
        Ok(())
    }
}

fn applying_to<'a>(name: &str, entries: &'a [(String, String)]) -> impl Iterator<Item = &'a str> {
    let applies = move |target: &str| target == "*" || target.eq_ignore_ascii_case(name);
    let entries = entries.iter().filter(move |(target, _)| applies(target));
    entries.map(|(_, code)| code.as_str())
}

fn nearest_name<'s>(schemas: &'s [Schema], name: &str) -> Option<&'s str> {
    let known = schemas.iter().flat_map(|schema| {
        let entities = schema.entities().map(|entity| entity.name());
        entities.chain(schema.types().map(|defined| defined.name()))
    });
    express_parser::closest_name(name, known)
}

fn is_named_type(schema: &Schema, name: &str) -> bool {
    matches!(schema.find(name), Some(Item::Entity(_) | Item::Type(_)))
}

fn is_decorable(schema: &Schema, name: &str) -> bool {
    match schema.find_type(name) {
        Some(defined) => !matches!(defined.underlying(), Underlying::Type(_)),
        None => schema.find_entity(name).is_some(),
    }
}

fn is_renamable(schema: &Schema, path: &str) -> bool {
    let Some((owner, member)) = path.split_once('.') else {
        return is_named_type(schema, path);
    };
    if let Some(entity) = schema.find_entity(owner) {
        let mut attributes = entity.attributes().iter();
        return attributes.any(|attribute| attribute.name().eq_ignore_ascii_case(member));
    }
    match schema.find_type(owner).map(|defined| defined.underlying()) {
        Some(Underlying::Enumeration(enumeration)) => enumeration.position(member).is_some(),
        _ => false,
    }
}
