//! Each row of the tables means something in a published schema.

use super::{LOCAL_RULES, QualifiedAttribute, entity, links, local_rules, names, project};
use crate::Schema;
use crate::schema::rows;

#[test]
fn each_row_applies_to_a_published_schema() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let files = ["ifc2x3", "ifc4", "ifc4x3", "ap203", "ap214", "ap242e1"];
    let schemas = files.map(|it| Schema::load(corpus.join(format!("schemas/{it}.exp"))).unwrap());
    let is_declared = |schema: &Schema, subject: &str| {
        entity(schema, subject).is_some() || QualifiedAttribute::find(schema, subject).is_some()
    };
    let applies = |subject: &str| schemas.iter().any(|it| is_declared(it, subject));

    for row @ [subject, how, _, exception, reason] in rows(links::TABLE) {
        let is_found = |schema| links::Row::find(schema, row).is_some();
        match how {
            "always" => assert!(applies(subject), "{row:?}"),
            _ => assert!(schemas.iter().any(is_found), "{row:?}"),
        }
        assert!(exception == "-" || applies(exception), "{row:?}");
        assert!(!reason.is_empty());
    }
    for [rule, reason] in rows(LOCAL_RULES) {
        let is_declared = schemas.iter().flat_map(local_rules).any(|it| it == rule);
        assert!(is_declared && !reason.is_empty(), "{rule}");
    }
    for row @ [subject, role, reason] in rows(names::TABLE) {
        let is_attribute = subject.contains('.');
        assert!(applies(&subject.replace('*', "product")), "{row:?}");
        let roles = [["thing", "group"], ["name", "key"]][usize::from(is_attribute)];
        assert!(roles.contains(&role) && !reason.is_empty(), "{row:?}");
    }
    for row @ [subject, role, value, reason] in rows(project::TABLE) {
        let is_item = |schema: &Schema| {
            (schema.sources().iter()).any(|it| {
                let mut words = it.text().split(|c: char| !c.is_alphanumeric() && c != '_');
                words.any(|word| word == subject)
            })
        };
        let holds = match role {
            "factor" | "exponent" => is_item(&schemas[0]) && value.parse::<f64>().is_ok(),
            "assumed" => is_item(&schemas[0]),
            "project" | "alike" | "located" => applies(subject) && !subject.contains('.'),
            "units" | "unit" | "contexts" | "single" | "measures" | "times" | "power"
            | "offset" | "place" | "origin" | "history" | "lists" | "holds" | "ratios" => {
                applies(subject) && subject.contains('.')
            }
            "property" => subject.contains('.'),
            _ => false,
        };
        assert!(holds && !reason.is_empty(), "{row:?}");
    }
}
