//! The static checks: typical mistakes of a schema's author, and no false alarm.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use express_parser::{Diagnostic, NamedType, SchemaSet, Source, schema_files};
use sdai_test_support::assert_snapshot;

use crate::exercise::{exercise, flaws};
use crate::{entity, fixtures, flawless, schema_of};

fn name_of(path: &Path) -> String {
    path.file_name().unwrap().to_string_lossy().into_owned()
}

fn set_of(declarations: &str) -> SchemaSet {
    SchemaSet::parse([Source::new(
        "s.exp",
        format!("SCHEMA s; {declarations} END_SCHEMA;"),
    )])
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    diagnostics.iter().map(Diagnostic::code).collect()
}

#[test]
fn each_mistake_is_reported_and_its_correction_is_not() {
    let (folder, mut shown) = (fixtures().join("mistakes"), String::new());
    for fixed in schema_files([folder.join("fixed")]).unwrap() {
        flawless(&fs::read_to_string(&fixed).unwrap());
        let name = name_of(&fixed);
        let source = Source::from_bytes(&name, fs::read(folder.join(&name)).unwrap());
        let found = SchemaSet::parse([source]).check();
        assert!(!found.is_empty(), "{name}");
        found
            .iter()
            .for_each(|it| writeln!(shown, "{it}\n").unwrap());
    }
    assert_snapshot(
        fixtures().join("rendered/mistakes.txt"),
        format!("{}\n", shown.trim_end()),
    );
}

#[test]
fn what_is_legal_gives_no_warning() {
    flawless(&fs::read_to_string(fixtures().join("legal.exp")).unwrap());
}

#[test]
fn the_static_checks_only_warn_and_always_advise() {
    for source in Source::read_all([fixtures()]).unwrap() {
        let set = SchemaSet::parse([source]);
        let of_names: Vec<_> = set
            .check_names()
            .iter()
            .map(Diagnostic::to_string)
            .collect();
        for found in set
            .check()
            .iter()
            .filter(|it| !of_names.contains(&it.to_string()))
        {
            let is_given = |text: Option<&str>| text.is_some_and(|text| !text.is_empty());
            assert!(
                !found.is_error() && is_given(found.label()) && is_given(found.help()),
                "{found}"
            );
        }
    }
}

/// The lines in the snapshot were read against the published texts (model-labelled).
#[test]
fn the_warnings_on_published_schemas_are_known() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let mut paths = schema_files(["schemas", "editions"].map(|it| corpus.join(it))).unwrap();
    paths.extend(["library-long-form.exp", "library", "modular/ap203"].map(|it| corpus.join(it)));
    let mut shown = String::new();
    for path in paths {
        let mut lines = BTreeMap::<_, Vec<_>>::new();
        let set = SchemaSet::parse(Source::read_all([path]).unwrap());
        // Validation would leave files undecided, so such a rule needs an erratum.
        let flaws = flaws(&set.main_schema().unwrap());
        assert!(flaws.is_empty(), "{}", flaws[0]);
        for found in set.check() {
            let file = Path::new(found.file()).strip_prefix(&corpus).unwrap();
            let key = (file.to_string_lossy().replace('\\', "/"), found.code());
            lines.entry(key).or_default().push(found.line().to_string());
        }
        for ((file, code), lines) in lines {
            writeln!(shown, "{file}\t{code}\t{}", lines.join(" ")).unwrap();
        }
    }
    assert_snapshot(fixtures().join("published-warnings.tsv"), shown);
}

#[test]
fn only_what_leaves_a_rule_without_meaning_is_a_flaw() {
    let set = set_of(
        "TYPE colour = ENUMERATION OF (red, green); END_TYPE;
         TYPE light = ENUMERATION OF (red, amber); END_TYPE;
         ENTITY e; n : INTEGER; c : colour;
         WHERE n; c = 'red'; n > 0; 'S.F' IN TYPEOF(SELF); c = light.red; END_ENTITY;
         RULE in_clause FOR (e); WHERE SIZEOF(e); SIZEOF(e) = 1; END_RULE;
         RULE in_statement FOR (e); IF e = 0 THEN ; END_IF; WHERE TRUE; END_RULE;",
    );
    let schema = set.main_schema().unwrap();
    let code = |flaw: Option<Diagnostic>| flaw.map_or("", |it| it.code());
    let e = entity(&schema, "e");
    let flaw = |rule| code(schema.flaw_of_rule(NamedType::Entity(e.id()), rule));
    let flaws: Vec<_> = e.where_rules().iter().map(flaw).collect();
    assert_eq!(flaws, ["not-logical", "incomparable", "", "", ""]);
    let clauses = schema
        .rules()
        .flat_map(|it| schema.flaws_of_clauses(it.id()));
    assert_eq!(
        clauses.map(code).collect::<Vec<_>>(),
        ["not-logical", "", "incomparable"]
    );
}

#[test]
fn an_operand_that_can_never_fit_is_a_flaw() {
    let is_flaw = |rule: &str| {
        let set = set_of(&format!(
            "TYPE size = REAL; END_TYPE; TYPE word = STRING; END_TYPE;
             TYPE pruned = SELECT (size, word); END_TYPE;
             ENTITY other; END_ENTITY;
             ENTITY e; s : STRING; i : INTEGER; r : REAL; l : LIST OF INTEGER; all : SET OF e;
             p : pruned; WHERE {rule}; END_ENTITY;
             FUNCTION large(x : INTEGER) : LOGICAL; RETURN (x > 3); END_FUNCTION;
             FUNCTION known(x : other) : LOGICAL; RETURN (EXISTS(x)); END_FUNCTION;"
        ));
        assert_eq!(set.check().len(), 1, "{rule}");
        let schema = set.main_schema().unwrap();
        let e = entity(&schema, "e");
        (schema.flaw_of_rule(NamedType::Entity(e.id()), &e.where_rules()[0])).is_some()
    };
    for rule in [
        "SIZEOF(s) > 5",
        "SIZEOF(i) > 5",
        "LENGTH(l) > 5",
        "ABS(s) > 5",
        "SIZEOF(QUERY(x <* SELF | x.i > 5)) = 0",
        "SIZEOF(USEDIN('S.E.ALL', SELF)) = 1",
        "s + 1 > 5",
        "-s > 5",
        "EXISTS(s || SELF)",
        "all.i > 5",
        "i[1] > 5",
        "l[s] > 5",
        "large(s)",
    ] {
        assert!(is_flaw(rule), "{rule}");
    }
    // Each of these can still tell some data from other data.
    for rule in [
        "large(r)",
        "known(SELF)",
        "EXISTS(SELF\\other) OR (i > 5)",
        "SIZEOF(l - 1) > 5",
        "EXISTS(p.i) OR (i > 5)",
    ] {
        assert!(!is_flaw(rule), "{rule}");
    }
}

#[test]
fn a_users_expression_is_checked_and_can_have_dotted_items() {
    let schema = schema_of(
        "TYPE axis = ENUMERATION OF (span, u); END_TYPE;
         ENTITY rod; span : REAL; along : axis; is_bent : BOOLEAN; END_ENTITY;
         ENTITY tube SUBTYPE OF (rod); bore : REAL; END_ENTITY;
         ENTITY person; age : INTEGER; END_ENTITY;",
    );
    let rod = Some(entity(&schema, "rod").id());
    let check = |text| match schema.parse_expression(text, rod) {
        Ok(parsed) => codes(&schema.check_expression(&parsed, rod)),
        Err(error) => codes(error.diagnostics()),
    };
    for sound in [
        "along = .SPAN.",
        "along IN [.U.,.span.]",
        "is_bent = .T.",
        "SELF.bore > 1.",
    ] {
        assert_eq!(check(sound), [""; 0], "{sound}");
    }
    assert_eq!(check("along = 'SPAN'"), ["incomparable"]);
    assert_eq!(check("SELF.age > 1"), ["undefined-attribute"]);
    assert_eq!(check("along = .WIDTH."), ["undefined-name"]);
    assert_eq!(check("along = . U ."), ["syntax"]);
    let in_schema = set_of("ENTITY e; b : BOOLEAN; WHERE b = .T.; END_ENTITY;");
    assert_eq!(codes(&in_schema.check()), ["syntax"]);
}

#[test]
fn an_error_in_a_declaration_holds_back_the_warnings_of_its_users_only() {
    let schema = |name, head| {
        format!("SCHEMA {name}; {head} ENTITY {name}1; WHERE 1; END_ENTITY; END_SCHEMA;\n")
    };
    let text = [
        schema("broken", "TYPE t = missing; END_TYPE;"),
        schema("user", "USE FROM broken;"),
        schema("other", ""),
    ];
    let found = exercise(text.concat().as_bytes());
    let places: Vec<_> = found.iter().map(|it| (it.line(), it.code())).collect();
    assert_eq!(places, [(1, "undefined-name"), (3, "not-logical")]);
}

#[test]
fn types_and_constants_that_multiply_are_checked_quickly() {
    let doubled: String = (0..80)
        .map(|at| format!("c{at} : STRING := c{0} + c{0};", at + 1))
        .collect();
    let selects: String = (0..40)
        .map(|at| format!("TYPE l{at} = LIST OF s; END_TYPE; TYPE m{at} = LIST OF t; END_TYPE;"))
        .collect();
    let members = |stem| {
        (0..40)
            .map(|at| format!("{stem}{at}"))
            .collect::<Vec<_>>()
            .join(",")
    };
    let text = format!(
        "SCHEMA s; CONSTANT {doubled} c80 : STRING := 'x'; END_CONSTANT; {selects}
         TYPE s = SELECT ({}); END_TYPE; TYPE t = SELECT ({}); END_TYPE;
         FUNCTION wrap(x : GENERIC : g) : {} GENERIC : g; RETURN (?); END_FUNCTION;
         ENTITY e; a : s; b : t; WHERE a = b; c0 IN TYPEOF(a); EXISTS({}a{}); END_ENTITY;
         END_SCHEMA;",
        members("l"),
        members("m"),
        "LIST OF ".repeat(90),
        "wrap(TYPEOF(".repeat(20),
        "))".repeat(20),
    );
    assert_eq!(codes(&exercise(text.as_bytes())), [""; 0]);
}
