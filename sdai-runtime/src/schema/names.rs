//! The names that files give their schemas.

const ALIASES: &str = include_str!("aliases.tsv");

/// An entry of FILE_SCHEMA: a name, and perhaps an object identifier in braces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SchemaName {
    /// In upper case.
    pub(crate) name: String,
    /// The numbers of the identifier.
    pub(crate) arcs: Vec<u64>,
}

impl SchemaName {
    pub(crate) fn parse(entry: &str) -> Self {
        let (name, identifier) = entry.split_once('{').unwrap_or((entry, ""));
        let words = name.split(|character: char| !character.is_alphanumeric() && character != '_');
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        Self {
            name: words.join("_").to_ascii_uppercase(),
            arcs: arcs_of(identifier),
        }
    }

    /// The schemas that can stand in for one of this name, best first.
    pub(crate) fn substitutes(&self) -> impl Iterator<Item = &'static str> + use<> {
        let mut rows = ALIASES.lines().filter_map(|row| row.split_once('\t'));
        let row = rows.find(|(pattern, _)| match pattern.strip_suffix('*') {
            Some(prefix) => self.name.starts_with(prefix),
            None => self.name == *pattern,
        });
        row.into_iter()
            .flat_map(|(_, schemas)| schemas.split_whitespace())
    }
}

/// The numbers in an object identifier, written `1 0 10303` or `iso standard 10303 part(214)`.
pub(crate) fn arcs_of(identifier: &str) -> Vec<u64> {
    let arcs =
        identifier.split(|character: char| character.is_whitespace() || "{}".contains(character));
    arcs.filter_map(|arc| match arc.to_ascii_lowercase().as_str() {
        "iso" => Some(1),
        "standard" => Some(0),
        arc => arc.rsplit('(').next()?.trim_end_matches(')').parse().ok(),
    })
    .collect()
}

/// How the schema that a file names relates to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    Exact,
    /// The other can stand in for it.
    Alias,
    Different,
}

pub(crate) fn same_schema(file_schema_entry: &str, schema_name: &str) -> Likeness {
    let wanted = SchemaName::parse(file_schema_entry);
    if wanted.name.eq_ignore_ascii_case(schema_name) {
        Likeness::Exact
    } else if wanted
        .substitutes()
        .any(|name| name.eq_ignore_ascii_case(schema_name))
    {
        Likeness::Alias
    } else {
        Likeness::Different
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_identifier_do_not_count() {
        assert_eq!(same_schema(" Files { 1 0 99 1 }", "FILES"), Likeness::Exact);
        assert_eq!(
            SchemaName::parse("a{iso(1) standard 10303 part(214)}").arcs,
            [1, 0, 10303, 214]
        );
    }

    #[test]
    fn exporters_names_are_aliases() {
        assert_eq!(
            same_schema("AUTOMOTIVE_DESIGN_CC2", "automotive_design"),
            Likeness::Alias
        );
        assert_eq!(same_schema("IFC2X3_TC1", "IFC2X3"), Likeness::Alias);
        assert_eq!(same_schema("IFC4X3", "IFC4X3_ADD2"), Likeness::Alias);
        assert_eq!(same_schema("IFC4X3", "IFC4"), Likeness::Different);
        assert_eq!(same_schema("IFC2X3", "IFC4"), Likeness::Different);
    }
}
