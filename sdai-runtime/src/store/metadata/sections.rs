//! What editions 2 and 3 add around the instances.

use super::record::Parameter;

/// An entry of the ANCHOR section: a name by which other files can refer to something in this one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// The URI fragment, without `<` and `>`.
    pub name: String,
    /// What the anchor stands for.
    pub item: Parameter,
    /// The anchor's `{name: item}` tags.
    pub tags: Vec<(String, Parameter)>,
}

/// An entry of the REFERENCE section: a name for something in another file, which is never fetched.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExternalReference {
    /// The number after `#` or `@`.
    pub name: u64,
    /// Whether the entry names a value (`@12`) and not an entity instance (`#12`).
    pub is_value: bool,
    /// The URI, without `<` and `>`.
    pub resource: String,
}

/// A DATA section.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DataSection {
    /// What follows DATA in parentheses. A file's only section needs nothing there.
    pub parameters: Vec<Parameter>,
}

impl DataSection {
    /// The section's name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.parameters.first()?.as_str()
    }

    /// The schema that the section names, if any.
    pub fn schema(&self) -> Option<&str> {
        self.parameters.get(1)?.members().first()?.as_str()
    }
}

/// The sections of a file other than its header, without their instances.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sections {
    /// The entries of the ANCHOR section.
    pub anchors: Vec<Anchor>,
    /// The entries of the REFERENCE section.
    pub references: Vec<ExternalReference>,
    /// The DATA sections.
    pub data: Vec<DataSection>,
    /// The content of each SIGNATURE section. Signatures are not verified.
    pub signatures: Vec<String>,
}
