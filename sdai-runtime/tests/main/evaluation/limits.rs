//! What would not end, or would not fit, is reported as not evaluated, even on a small stack.

use sdai_runtime::{Budget, Report, ValidationOptions};

use super::{lines, model, schema};

fn on_small_stack(declarations: &str, instances: &str, budget: Budget) -> Report {
    let model = model(&schema(declarations), instances);
    let validate = || {
        model
            .validate_with(&ValidationOptions::new().budget(budget))
            .unwrap()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, validate)
            .unwrap()
            .join()
            .unwrap()
    })
}

/// The report for a rule that is FALSE if `f(1)` comes to an end.
fn calling(body: &str) -> Report {
    let declarations = format!(
        "ENTITY link; next : OPTIONAL link; END_ENTITY;
         ENTITY probe; WHERE ends : NOT EXISTS(f(1)); END_ENTITY;
         FUNCTION f(n : INTEGER) : GENERIC;
           LOCAL x, y : GENERIC := [1]; END_LOCAL; {body} RETURN (0);
         END_FUNCTION;"
    );
    on_small_stack(
        &declarations,
        "#1=PROBE();",
        Budget::default().with_steps(1_000_000),
    )
}

#[track_caller]
fn assert_not_evaluated(report: &Report, reason: &str) {
    assert!(
        report.findings().is_empty() && !report.is_valid(),
        "{report:#?}"
    );
    assert!(
        report.not_evaluated()[0].message().contains(reason),
        "{report:#?}"
    );
}

#[test]
fn what_does_not_end_has_its_reason() {
    for (body, reason) in [
        ("REPEAT; x := n; END_REPEAT;", "more steps than the budget"),
        (
            "x := [0 : 50000]; REPEAT; x[2] := 3; y := 5 IN x; END_REPEAT;",
            "more steps than the budget",
        ),
        (
            "x := ?; REPEAT; x := link([x, [0 : 10000]]); y := y + x; END_REPEAT;",
            "more than 16777216 members",
        ),
        (
            "x := 'a'; REPEAT; x := x + x; END_REPEAT;",
            "more steps than the budget",
        ),
        ("RETURN (f(n + 1));", "nest more than 25000 deep"),
        ("RETURN (f(n));", "f needs its own result"),
        ("x := [0 : 4000000000];", "more than 16777216 members"),
        (
            "REPEAT; x := [x, x]; END_REPEAT;",
            "more than 16777216 members",
        ),
        ("x := 2 ** 64;", "more than 64 bits"),
        ("x := nowhere;", "the schema has an error"),
    ] {
        assert_not_evaluated(&calling(body), reason);
    }
}

#[test]
fn deep_values_and_deep_text_are_evaluated() {
    let sum = vec!["n"; 200].join(" + ");
    let (open, close) = ("IF n > 0 THEN ".repeat(80), " END_IF;".repeat(80));
    for body in [
        "REPEAT i := 1 TO 30000; x := [x]; y := [y]; END_REPEAT; x := (x = y) AND (x :=: y);",
        "x := ?; y := ?; REPEAT i := 1 TO 20000; x := link(x); y := link(y); END_REPEAT; x := x = y;",
        &format!("IF n < 300 THEN {open} RETURN (f(n + 1) + {sum}); {close} END_IF;"),
    ] {
        assert_eq!(
            lines(calling(body).findings()),
            ["#1 probe: violates probe.ends (line 2)"],
            "{body}"
        );
    }
}

const CHAIN: &str = "
    ENTITY link; next : OPTIONAL link;
    DERIVE place : INTEGER := NVL(next.place, 0) + 1;
    WHERE short : place < 10000;
    END_ENTITY;";

#[test]
fn a_long_chain_is_followed_and_a_cycle_is_reported() {
    let chain: String = (1..10_000)
        .map(|name| format!("#{name}=LINK(#{});", name + 1))
        .collect();
    let report = on_small_stack(CHAIN, &(chain + "#10000=LINK($);"), Budget::default());
    assert_eq!(
        lines(report.findings()),
        ["#1 link: violates link.short (line 2)"]
    );
    assert_eq!(report.not_evaluated(), []);

    let report = on_small_stack(
        CHAIN,
        "#1=LINK(#2);#2=LINK(#1);#3=LINK($);",
        Budget::default(),
    );
    assert_not_evaluated(&report, "place needs its own result");
    assert_eq!(report.not_evaluated().len(), 2);
}

#[test]
fn an_endless_rule_on_many_instances_spares_the_other_rules() {
    let declarations = "
        ENTITY probe; n : INTEGER; WHERE endless : spin(n); small : n < 200; END_ENTITY;
        FUNCTION spin(n : INTEGER) : LOGICAL; REPEAT WHILE n > 1; ; END_REPEAT; RETURN (TRUE); END_FUNCTION;";
    let instances: String = (1..=200)
        .rev()
        .map(|name| format!("#{name}=PROBE({name});"))
        .collect();
    let report = on_small_stack(
        declarations,
        &instances,
        Budget::default().with_steps(5_000_000),
    );
    assert_eq!(
        lines(report.findings()),
        ["#200 probe: violates probe.small (line 2)"]
    );
    assert_eq!(report.not_evaluated().len(), 199);
}
