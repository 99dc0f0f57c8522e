//! Values that plainly pass, and comparisons that are remembered, give the findings of the full
//! checks.

use sdai_runtime::{FindingKind, Model, ValidationOptions};

use super::{model, schema};

/// The kind and the instance of each finding, which the optimiser must not change.
#[track_caller]
fn findings(model: &Model) -> Vec<(FindingKind, u64)> {
    let (report, as_written) = (model.validate(), ValidationOptions::new().optimize(false));
    let expected = model.validate_with(&as_written).unwrap();
    assert_eq!(report.findings(), expected.findings());
    assert!(report.not_evaluated().is_empty());
    let findings = report.findings().iter();
    Vec::from_iter(findings.map(|it| (it.kind(), it.instance_names()[0])))
}

#[test]
fn a_value_at_the_edge_of_each_limit() {
    use FindingKind::*;
    let cases = [
        (
            "STRING(3)",
            "'abc'",
            r"'\X2\00E400E400E4\X0\'",
            "'abcd'",
            Width,
        ),
        (
            "STRING(4) FIXED",
            "'abcd'",
            r"'abc\X2\00E4\X0\'",
            r"'\X2\00E400E4\X0\'",
            Width,
        ),
        ("LIST OF STRING(1)", "('a')", "()", "('a','bc')", Width),
        (
            "LIST [2:3] OF REAL",
            "(1.,2.)",
            "(1.,2.,3.)",
            "(1.)",
            Bounds,
        ),
        (
            "ARRAY [2:3] OF INTEGER",
            "(1,2)",
            "(2,2)",
            "(1,2,3)",
            Bounds,
        ),
        (
            "LIST OF LIST [1:2] OF INTEGER",
            "((1),(1,2))",
            "()",
            "((1),(1,2,3))",
            Bounds,
        ),
        ("SET OF dot", "(#8,#9)", "(#8)", "(#8,#9,#8)", Distinct),
        (
            "LIST OF UNIQUE REAL",
            "(1.,2.)",
            "(1.)",
            "(0.,-0.)",
            Distinct,
        ),
        ("LIST OF dot", "(#8,#8)", "()", "(#8,$)", Required),
        ("BOOLEAN", ".T.", ".F.", "$", Required),
        ("BOOLEAN", ".T.", ".F.", ".U.", Type),
        ("OPTIONAL INTEGER", "1", "$", "*", Type),
        ("dot", "#8", "#9", "#1", Type),
        ("LIST OF positive", "(1)", "(1,2)", "(1,0)", Where),
    ];
    for (ty, good, also_good, bad, kind) in cases {
        let schema = schema(&format!(
            "TYPE positive = INTEGER; WHERE SELF > 0; END_TYPE;
             ENTITY dot; END_ENTITY; ENTITY holder; held : {ty}; END_ENTITY;"
        ));
        let instances =
            format!("#1=HOLDER({good});#2=HOLDER({also_good});#3=HOLDER({bad});#8=DOT();#9=DOT();");
        assert_eq!(findings(&model(&schema, &instances)), [(kind, 3)], "{ty}");
    }
}

#[test]
fn only_the_users_of_the_inverted_entity_count() {
    let schema = schema(
        "ENTITY dot; INVERSE tags : SET [0:1] OF tag FOR tagged; END_ENTITY;
         ENTITY tag; tagged : dot; END_ENTITY;
         ENTITY red_tag SUBTYPE OF (tag); END_ENTITY;
         ENTITY line; ends : LIST OF dot; END_ENTITY;",
    );
    let instances = "#1=DOT();#2=DOT();#3=DOT();#4=LINE((#1,#2,#3));#5=LINE((#1,#2));
                     #6=TAG(#2);#7=RED_TAG(#3);#8=RED_TAG(#3);";
    assert_eq!(
        findings(&model(&schema, instances)),
        [(FindingKind::Inverse, 3)]
    );
}

#[test]
fn an_assumption_in_a_cycle_is_not_remembered() {
    let schema = schema(
        "ENTITY link; next : link; size : INTEGER; END_ENTITY;
         ENTITY pair; one, other : link; WHERE one = other; END_ENTITY;",
    );
    // While #1 and #3 are assumed to be equal, #2 and #4 seem to be so too.
    let instances = "#1=LINK(#2,1);#2=LINK(#1,0);#3=LINK(#4,2);#4=LINK(#3,0);#5=LINK(#2,1);
                     #6=PAIR(#1,#3);#7=PAIR(#2,#4);#8=PAIR(#1,#3);#9=PAIR(#1,#5);#10=PAIR(#1,#5);";
    let unequal = [6, 7, 8].map(|name| (FindingKind::Where, name));
    assert_eq!(findings(&model(&schema, instances)), unequal);
}
