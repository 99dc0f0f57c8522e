//! The corners of EXPRESS: aggregates as members, shared entities, VAR parameters and the like.

use sdai_runtime::{Expression, Schema, ValidationOptions};

use super::{lines, model, schema};

const CORNERS: &str = include_str!("corners.exp");

/// Each rule is turned into its denial, which must be violated: UNKNOWN would not be.
#[test]
fn each_rule_is_true_with_and_without_optimisations() {
    let published = Schema::parse(CORNERS).unwrap();
    let rules = published.find_entity("probe").unwrap().where_rules();
    let mut text = CORNERS.to_owned();
    for rule in rules {
        let [stated, denied] = [rule.text().to_owned(), format!("NOT ({})", rule.text())]
            .map(|condition| format!(" {} : {condition};", rule.label().unwrap()));
        text = text.replace(&stated, &denied);
    }
    let instances = (CORNERS.lines()).filter(|line| line.trim_start().starts_with('#'));
    let model = model(
        &Schema::parse(&text).unwrap(),
        &instances.collect::<String>(),
    );
    for optimize in [true, false] {
        let options = ValidationOptions::new().optimize(optimize);
        let report = model.validate_with(&options).unwrap();
        assert_eq!(lines(report.not_evaluated()), [""; 0]);
        let found: Vec<_> = report.findings().iter().map(|it| it.rule()).collect();
        let names = (rules.iter()).map(|rule| format!("probe.{}", rule.label().unwrap()));
        let missed: Vec<_> = names.filter(|name| !found.contains(&Some(name))).collect();
        assert_eq!(missed, [""; 0], "optimize: {optimize}");
        assert_eq!(found.len(), rules.len());
    }
}

#[test]
fn an_entity_that_refers_to_itself_is_an_error_for_the_caller() {
    let schema = schema(
        "ENTITY ring; next : OPTIONAL ring; END_ENTITY;
         FUNCTION closed : ring; LOCAL r : ring := ring(?); END_LOCAL; r.next := r; RETURN (r); END_FUNCTION;",
    );
    let (model, expression) = (
        model(&schema, ""),
        Expression::new(&schema, "closed").unwrap(),
    );
    let error = expression.evaluator(&model).unwrap().value().unwrap_err();
    assert!(error.to_string().contains("nests more than"), "{error}");
}

#[test]
fn a_value_whose_size_is_spelled_out_is_not_derived() {
    let schema = schema(
        "ENTITY frame; n : INTEGER;
         DERIVE sure : LIST [2:2] OF INTEGER := pair(n); unsure : LIST [2:2] OF INTEGER := few(n);
           distinct : SET [2:2] OF INTEGER := [n, n];
         END_ENTITY;
         FUNCTION pair(n : INTEGER) : LIST OF INTEGER; RETURN ([n, SIZEOF(pair(n))]); END_FUNCTION;
         FUNCTION few(n : INTEGER) : LIST OF INTEGER;
           IF n = 1 THEN RETURN ([n]); END_IF; RETURN ([n, n]);
         END_FUNCTION;",
    );
    let report = model(&schema, "#1=FRAME(1);").validate();
    let found: Vec<_> = report
        .findings()
        .iter()
        .filter_map(|it| it.attribute())
        .collect();
    assert_eq!(
        (found, report.not_evaluated()),
        (vec!["unsure", "distinct"], &[][..])
    );
}

#[test]
fn a_derived_value_must_fit_its_type() {
    let schema = schema(
        "TYPE positive = REAL; WHERE wr1 : SELF > 0.0; END_TYPE;
         TYPE code = STRING(3); END_TYPE;
         TYPE size = SELECT (positive, code); END_TYPE;
         ENTITY bar; length : OPTIONAL positive; END_ENTITY;
         ENTITY tube SUBTYPE OF (bar); outside, wall : OPTIONAL REAL; name : STRING; ends : LIST OF REAL;
         DERIVE
           SELF\\bar.length : positive := outside;
           bore : positive := outside - 2.0 * wall;
           short : code := name;
           pair : LIST [2:2] OF UNIQUE positive := ends;
           either : size := wall - 1.0;
           endless : INTEGER := forever(1);
         END_ENTITY;
         FUNCTION forever(n : INTEGER) : INTEGER; RETURN (forever(n)); END_FUNCTION;",
    );
    let model = model(
        &schema,
        "#1=TUBE(*,10.,2.,'abc',(1.,2.));#2=TUBE(*,$,$,'a',(1.,2.));#3=TUBE(*,10.,6.,'abcd',(1.));\
         #4=TUBE(*,-1.,-1.,'a',(1.,-2.));#5=TUBE(*,10.,2.,'a',(1.,1.));",
    );
    let report = model.validate();
    let expected = [
        "#3 tube.bore: violates positive.wr1; its derived value is -2.0",
        "#3 tube.short: expected at most 3 characters, found 4; its derived value is 'abcd'",
        "#3 tube.pair: the members must number exactly 2, found 1; its derived value is [1.0]",
        "#4 tube.length: violates positive.wr1; its derived value is -1.0",
        "#4 tube.pair: violates positive.wr1, in member 2; its derived value is [1.0, -2.0]",
        "#4 tube.either: expected a value of size; its derived value is -2.0",
        "#5 tube.pair: members 1 and 2 are the same; its derived value is [1.0, 1.0]",
    ];
    assert_eq!(
        lines(report.findings()),
        expected.map(|line| format!("{line} (line 2)"))
    );
    assert!((report.findings().iter()).all(|finding| finding.kind().name() == "derived"));
    // An INTEGER has nothing to check, so `endless` is not evaluated.
    assert_eq!(report.not_evaluated(), []);
}
