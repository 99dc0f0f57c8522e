//! The names that files give their schemas.

const ALIASES: &str = include_str!("../../data/aliases.tsv");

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

    /// The entries that are not blank.
    pub(crate) fn all_in(entries: &[&str]) -> Vec<Self> {
        let all = entries.iter().map(|entry| Self::parse(entry));
        all.filter(|entry| !entry.name.is_empty()).collect()
    }

    /// The schemas that can stand in for one of this name, best first, each with the edition that
    /// suits it if there is one.
    pub(crate) fn stand_ins(&self) -> impl Iterator<Item = (&'static str, Option<u32>)> + use<> {
        let matches = |pattern: &str| match pattern.strip_suffix('*') {
            Some(prefix) => letters(&self.name)
                .take(letters(prefix).count())
                .eq(letters(prefix)),
            None => is_same_name(&self.name, pattern),
        };
        let row = super::rows(ALIASES).find(|[pattern, _, _reason]| matches(pattern));
        let schemas = row.into_iter().flat_map(|row| row[1].split_whitespace());
        schemas.map(|schema| match schema.split_once('/') {
            Some((name, edition)) => (name, edition.parse().ok()),
            None => (schema, None),
        })
    }
}

/// Whether two names differ only in case and in underscores, as `IFC4X3_ADD2` and `Ifc4x3Add2` do.
pub(crate) fn is_same_name(left: &str, right: &str) -> bool {
    letters(left).eq(letters(right))
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    let kept = name.bytes().filter(|&byte| byte != b'_');
    kept.map(|byte| byte.to_ascii_uppercase())
}

/// The numbers in an object identifier, written `1 0 10303` or `iso standard 10303 part(214)`.
pub(crate) fn arcs_of(identifier: &str) -> Vec<u64> {
    let arcs =
        identifier.split(|character: char| character.is_whitespace() || "{},.".contains(character));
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
    if is_same_name(&wanted.name, schema_name) {
        Likeness::Exact
    } else if wanted
        .stand_ins()
        .any(|(name, _)| is_same_name(name, schema_name))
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
        for name in ["IFC4RC4", "IFC4 Add2 TC1", "Ifc4x0", "IFC2X4_RC3"] {
            assert_eq!(same_schema(name, "IFC4"), Likeness::Alias, "{name}");
        }
        assert_eq!(same_schema("IFC4.3", "IFC4"), Likeness::Different);
        assert_eq!(same_schema("IFC4X3ADD2", "IFC4X3_ADD2"), Likeness::Exact);
    }

    #[test]
    fn no_alias_is_hidden_by_an_earlier_row() {
        for [pattern, schemas, _] in crate::schema::rows(ALIASES) {
            let found = SchemaName::parse(&pattern.replace('*', "Z")).stand_ins();
            let expected = schemas
                .split(' ')
                .map(|schema| schema.split('/').next().unwrap());
            assert!(found.map(|(name, _)| name).eq(expected), "{pattern}");
        }
    }
}
