//! Several schemas in one set.

use express_parser::{Interfacing, Schema, SupertypeExpression, Underlying};

use crate::{entity, flawless, names, schema_of};

fn seen(schema: &Schema) -> Vec<(&str, Interfacing)> {
    schema
        .entities()
        .map(|entity| (entity.name(), entity.interfacing()))
        .collect()
}

/// All that can be said of the declarations without their ids.
fn outline(schema: &Schema) -> Vec<String> {
    let entities = schema.entities().map(|entity| {
        let attributes: Vec<_> = entity
            .attributes()
            .iter()
            .map(|attribute| attribute.text())
            .collect();
        let (ancestry, subtypes) = (
            names(schema, entity.ancestry()),
            names(schema, entity.subtypes()),
        );
        format!(
            "{ancestry:?} {subtypes:?} {attributes:?} {}",
            entity.is_abstract()
        )
    });
    let types = schema.types().map(|defined| match defined.underlying() {
        Underlying::Enumeration(enumeration) => {
            format!("{} {:?}", defined.name(), enumeration.items())
        }
        _ => format!(
            "{} {:?}",
            defined.name(),
            names(schema, schema.select_leaves(defined.id()).entities())
        ),
    });
    let others = (schema.functions().map(|function| function.text()))
        .chain(schema.rules().map(|rule| rule.text()))
        .chain(schema.constants().map(|constant| constant.text()));
    let mut lines: Vec<_> = entities
        .chain(types)
        .chain(others.map(str::to_owned))
        .collect();
    lines.sort();
    lines
}

#[test]
fn names_pass_along_chains_and_cycles() {
    use Interfacing::*;
    let set = flawless(
        "SCHEMA a; USE FROM b; ENTITY in_a; END_ENTITY; END_SCHEMA;
         SCHEMA b; USE FROM c (in_c AS from_c); REFERENCE FROM c (private); ENTITY in_b; END_ENTITY; END_SCHEMA;
         SCHEMA c; REFERENCE FROM a; ENTITY in_c; END_ENTITY; ENTITY private; END_ENTITY; END_SCHEMA;",
    );
    let [a, b, c] = ["a", "b", "c"].map(|name| set.schema(name).unwrap());
    assert_eq!(
        seen(&a),
        [("in_a", Local), ("in_b", Used), ("from_c", Used)]
    );
    assert_eq!(
        seen(&b),
        [("in_b", Local), ("from_c", Used), ("private", Referenced)]
    );
    assert_eq!(
        seen(&c),
        [
            ("in_a", Referenced),
            ("in_b", Referenced),
            ("in_c", Local),
            ("private", Local)
        ]
    );
    let renamed = entity(&a, "from_c");
    assert_eq!(renamed.id(), entity(&c, "in_c").id());
    assert!(a.find_entity("in_c").is_none());
    assert_eq!(a.find_qualified("C", "in_c"), Some(renamed.id().into()));
    assert_eq!(
        a.qualified_names(renamed.id()).take(3).collect::<Vec<_>>(),
        [("c", "in_c"), ("a", "from_c"), ("b", "from_c")]
    );
}

#[test]
fn a_short_form_resolves_to_its_long_form() {
    let shared = "
        CONSTANT most : INTEGER := 4; END_CONSTANT;
        TYPE label = STRING; END_TYPE;
        ENTITY thing; name : label; END_ENTITY;
        ENTITY car SUBTYPE OF (thing); wheels : SET [1:most] OF wheel; owner : party; WHERE sound(SELF); END_ENTITY;
        ENTITY wheel; END_ENTITY;
        ENTITY person; END_ENTITY;
        FUNCTION sound(c : car) : BOOLEAN; RETURN (SIZEOF(c.wheels) > 2); END_FUNCTION;
        RULE enough FOR (car, wheel); WHERE SIZEOF(wheel) >= SIZEOF(car); END_RULE;";
    let short = flawless(&format!(
        "SCHEMA resources; {shared}
           TYPE party = SELECT (person, company); END_TYPE;
           ENTITY company; END_ENTITY;
           ENTITY boat SUBTYPE OF (thing); END_ENTITY;
           FUNCTION unused : REAL; RETURN (0); END_FUNCTION;
           RULE amphibious FOR (car, boat); WHERE SIZEOF(car * boat) = 0; END_RULE;
         END_SCHEMA;
         SCHEMA garage; USE FROM resources (car, person); END_SCHEMA;"
    ));
    let short = short.main_schema().unwrap();
    assert_eq!(
        outline(&short),
        outline(&schema_of(&format!(
            "{shared} TYPE party = SELECT (person); END_TYPE;"
        )))
    );
    assert_eq!(entity(&short, "wheel").interfacing(), Interfacing::Implicit);
}

#[test]
fn extensions_count_where_they_are_seen() {
    let set = flawless(
        "SCHEMA base;
           TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
           TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
         END_SCHEMA;
         SCHEMA lights; USE FROM base;
           TYPE signal = ENUMERATION BASED_ON colour WITH (amber, green); END_TYPE;
           TYPE lit = SELECT BASED_ON item WITH (lamp); END_TYPE;
           ENTITY lamp; hue : colour; WHERE hue IN [colour.amber, signal.red, green]; END_ENTITY;
         END_SCHEMA;
         SCHEMA flags; USE FROM lights;
           TYPE dye = ENUMERATION BASED_ON colour WITH (green, white); END_TYPE;
         END_SCHEMA;",
    );
    let lines = |name| outline(&set.schema(name).unwrap());
    assert_eq!(lines("base"), [r#"colour ["red"]"#, "item []"]);
    let expected = [
        r#"colour ["red", "amber", "green", "white"]"#,
        r#"dye ["red", "green", "white"]"#,
        r#"item ["lamp"]"#,
        r#"lit ["lamp"]"#,
        r#"signal ["red", "amber", "green"]"#,
    ];
    assert_eq!(lines("flags")[1..], expected);
}

#[test]
fn constraints_are_merged_and_pruned() {
    use SupertypeExpression::*;
    let set = flawless(
        "SCHEMA base;
           ENTITY top SUPERTYPE OF (ONEOF(a, c) ANDOR b AND c); END_ENTITY;
           ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY; ENTITY c SUBTYPE OF (top); END_ENTITY;
         END_SCHEMA;
         SCHEMA strict; USE FROM base (top, a, b);
           SUBTYPE_CONSTRAINT covered FOR top; ABSTRACT SUPERTYPE; TOTAL_OVER (a, b); END_SUBTYPE_CONSTRAINT;
         END_SCHEMA;",
    );
    let [base, strict] = ["base", "strict"].map(|name| set.schema(name).unwrap());
    assert!(!entity(&base, "top").is_abstract() && entity(&base, "top").constraints().len() == 1);
    let (top, [a, b]) = (
        entity(&strict, "top"),
        ["a", "b"].map(|name| entity(&strict, name).id()),
    );
    assert!(top.is_abstract());
    let pruned = AndOr(vec![
        OneOf(vec![Entity(a)]),
        And(vec![Entity(b), OneOf(vec![])]),
    ]);
    assert_eq!(top.constraints()[0].expression(), Some(&pruned));
    assert_eq!(
        (
            top.constraints()[1].name(),
            top.constraints()[1].total_over()
        ),
        (Some("covered"), Some(&[a, b][..]))
    );
}

#[test]
fn the_main_schema_is_the_last_that_no_other_interfaces() {
    let schema = Schema::parse(
        "SCHEMA top '{ v 2 }'; USE FROM below; END_SCHEMA; SCHEMA below; END_SCHEMA;",
    )
    .unwrap();
    assert_eq!((schema.name(), schema.version()), ("top", Some("{ v 2 }")));
}
