//! A long text gives the same schemas and diagnostics on two threads as on one.

use express_parser::{SchemaSet, Source};

fn entities(prefix: &str) -> String {
    let entity =
        |number| format!("ENTITY {prefix}{number}; x : INTEGER; WHERE x > 0; END_ENTITY;\n");
    (0..1500).map(entity).collect()
}

fn outcome(set: &SchemaSet) -> Vec<String> {
    let mut lines = Vec::from_iter(set.check_names().iter().map(ToString::to_string));
    for summary in set.summaries() {
        lines.push(format!("{summary:?}"));
        let Ok(schema) = set.schema(summary.name()) else {
            continue;
        };
        lines.extend((schema.entities()).map(|it| format!("{:?} {:?}", it.id(), it.span())));
    }
    lines
}

#[test]
fn whatever_stands_in_the_middle_or_at_the_end() {
    let (first, second) = (entities("a"), entities("b"));
    // The padding puts the middle of the text just before what each case is about.
    let padding = " ".repeat(400);
    let cases = [
        ("ENTITY m; END_ENTITY;", "END_SCHEMA;"),
        ("(* END_ENTITY; ENTITY ghost; END_ENTITY; *)", "END_SCHEMA;"),
        ("-- END_ENTITY; ENTITY ghost; END_ENTITY;\n", "END_SCHEMA;"),
        (
            "CONSTANT c : STRING := 'END_ENTITY; ENTITY ghost; END_ENTITY;'; END_CONSTANT;",
            "END_SCHEMA;",
        ),
        (
            "FUNCTION f : INTEGER; ENTITY i; END_ENTITY; ENTITY j; END_ENTITY; RETURN (1); END_FUNCTION;",
            "END_SCHEMA;",
        ),
        (
            "ENTITY m; END_ENTITY; ENTITY n; END_ENTITY; END_SCHEMA; SCHEMA t;",
            "END_SCHEMA;",
        ),
        ("ENTITY m; x : ; END_ENTITY;", "END_SCHEMA;"),
        (
            "ENTITY m; END_ENTITY; ENTITY n; x : ; END_ENTITY;",
            "END_SCHEMA;",
        ),
        ("ENTITY m; END_ENTITY;", "ENTITY z; END_ENTITY END_SCHEMA;"),
        ("ENTITY m; END_ENTITY;", "stray END_SCHEMA;"),
        ("ENTITY m; END_ENTITY;", ""),
    ];
    for (middle, end) in cases {
        let text = format!("SCHEMA s;\n{first}{padding}{middle}\n{second}{end}");
        let sources = vec![Source::new("long.exp", text)];
        let expected = outcome(&SchemaSet::parse(sources.clone()));
        let found = outcome(&SchemaSet::parse_in_parallel(sources));
        assert!(found == expected, "{middle} ... {end}");
    }
}
