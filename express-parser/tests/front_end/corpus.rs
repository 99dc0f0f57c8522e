//! Published schemas.

use std::collections::BTreeSet;
use std::path::Path;

use express_parser::{Diagnostic, Schema, SchemaSet, Source};

use crate::exercise::exercise;

fn load(path: &Path) -> Schema {
    let set = SchemaSet::parse(Source::read_all([path]).unwrap());
    if let Some(error) = set.check().into_iter().find(Diagnostic::is_error) {
        panic!("{error}");
    }
    set.main_schema().unwrap()
}

#[test]
fn the_long_forms_have_no_errors() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let sources = Source::read_all([corpus.join("schemas")]).unwrap();
    assert_eq!(sources.len(), 12);
    for source in sources {
        if let Some(error) = exercise(source.text().as_bytes())
            .into_iter()
            .find(Diagnostic::is_error)
        {
            panic!("{}: {error}", source.name());
        }
    }
}

#[test]
fn the_other_editions_have_no_errors() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    for path in express_parser::schema_files([corpus.join("editions")]).unwrap() {
        assert!(load(&path).entities().count() > 200, "{}", path.display());
    }
}

#[test]
fn ap242_has_the_types_and_rules_that_its_header_counts() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let set = SchemaSet::parse([Source::read(corpus.join("schemas/ap242.exp")).unwrap()]);
    let schema = set.main_schema().unwrap();
    assert_eq!([schema.types().count(), schema.rules().count()], [528, 58]);
}

#[test]
fn the_resources_and_the_tour_of_the_grammar_have_no_syntax_errors() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let sources =
        Source::read_all([corpus.join("modular/resources"), corpus.join("express")]).unwrap();
    assert!(sources.len() > 70);
    for source in sources {
        let found = SchemaSet::parse([source]).check();
        if let Some(error) = found
            .iter()
            .find(|found| ["syntax", "limit"].contains(&found.code()))
        {
            panic!("{error}");
        }
    }
}

/// For each entity its stored attributes in file order, for each type the leaves of a select, and
/// the rules, all by name.
pub(crate) fn outline(schema: &Schema) -> BTreeSet<String> {
    let entities = schema.entities().map(|entity| {
        let attributes = entity
            .ancestry()
            .iter()
            .flat_map(|&id| schema.entity(id).attributes());
        let stored: Vec<_> = attributes
            .filter(|own| own.position().is_some())
            .map(|own| own.name())
            .collect();
        format!("entity {} {stored:?}", entity.name())
    });
    let types = schema.types().map(|defined| {
        let leaves = schema.select_leaves(defined.id());
        let entities = leaves.entities().iter().map(|&id| schema.name_of(id));
        let names: BTreeSet<_> = entities
            .chain(leaves.types().iter().map(|&id| schema.name_of(id)))
            .collect();
        format!("type {} {names:?}", defined.name())
    });
    let rules = schema.rules().map(|rule| format!("rule {}", rule.name()));
    entities
        .chain(types)
        .chain(rules)
        .map(|line| line.to_lowercase())
        .collect()
}

#[test]
fn the_short_form_of_ap203_matches_its_long_form() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let [short, long] = ["modular/ap203", "schemas/ap203.exp"].map(|path| load(&corpus.join(path)));
    assert_eq!((short.name(), short.entities().count()), (long.name(), 254));
    let (short, long) = (outline(&short), outline(&long));
    assert_eq!(long.difference(&short).collect::<Vec<_>>(), [""; 0]);
    assert_eq!(short.difference(&long).collect::<Vec<_>>(), [""; 0]);
}
