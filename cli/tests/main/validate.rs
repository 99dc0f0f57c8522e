//! `sdai validate` and its reports.

use std::process::Command;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A sandbox with `faulty.stp`, which has faults of two rules in two entities.
fn faulty() -> Sandbox {
    let sandbox = Sandbox::with_schema_path();
    let markup = "'</td><script>document.title=1</script><b>'";
    sandbox.write_altered(
        "faulty.stp",
        &[
            ("584,28", "584,27"),
            ("559,36,.T.", "559,35,.T."),
            ("'WHL-0007'", markup),
        ],
    );
    sandbox
}

fn rules(report: &Value) -> Vec<&str> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings
        .map(|finding| {
            finding["rule"]
                .as_str()
                .or(finding["kind"].as_str())
                .unwrap()
        })
        .collect()
}

#[test]
fn each_file_gets_one_line_of_json() {
    let run = faulty()
        .run("sdai validate schemas/workshop.stp faulty.stp --format json")
        .exits(1);
    let reports: Vec<Value> = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!([&reports[0]["valid"], &reports[1]["valid"]], [true, false]);
    let finding = &reports[1]["findings"][0];
    assert_eq!(
        [
            &finding["kind"],
            &finding["rule"],
            &finding["instances"],
            &finding["line"]
        ],
        [
            &json!("where"),
            &json!("wheel.even_spokes"),
            &json!([12]),
            &json!(18)
        ]
    );
    assert_eq!(finding["source"], "NOT ODD(spokes)");
}

#[test]
fn a_file_that_cannot_be_checked_does_not_stop_the_others() {
    faulty()
        .run("sdai validate nothing.stp faulty.stp")
        .exits(2)
        .says("nothing.stp")
        .prints("faulty.stp: not valid");
    Sandbox::new()
        .run("sdai validate schemas/workshop.stp")
        .exits(2)
        .says("SDAI_SCHEMA_PATH");
}

#[test]
fn rules_and_kinds_can_be_chosen() {
    let sandbox = faulty();
    let report = |options: &str| {
        sandbox
            .run(&format!("sdai validate faulty.stp --format json {options}"))
            .json()
    };
    assert_eq!(
        rules(&report("--rule WHEEL.even_spokes")),
        ["wheel.even_spokes"; 2]
    );
    assert_eq!(rules(&report("--kind width")), ["width"]);
    assert_eq!(
        rules(&report("--kind where --skip-rule wheel")),
        ["part_number.well_formed"]
    );
    assert!(
        report("--timings")["timings"]
            .as_array()
            .unwrap()
            .iter()
            .any(|timing| timing["rule"] == "wheel.even_spokes")
    );
    sandbox
        .run("sdai validate faulty.stp --rule wheel.round")
        .exits(2)
        .says("wheel.round");
}

#[test]
fn a_rule_that_never_ends_is_neither_passed_nor_failed() {
    let sandbox = Sandbox::new();
    let endless = sandbox
        .read("schemas/workshop.exp")
        .replace("RETURN (result);", "RETURN (sorted(result));");
    sandbox.write("endless.exp", endless);
    let report = sandbox
        .run("sdai validate schemas/workshop.stp --schema endless.exp --format json")
        .exits(2)
        .json();
    assert_eq!(
        [&report["valid"], &report["findings"]],
        [&json!(false), &json!([])]
    );
    assert_eq!(
        report["not_evaluated"][0]["rule"],
        "cassette.smallest_first"
    );
}

#[test]
fn the_html_report_filters_in_a_browser_and_keeps_text_as_text() {
    let Some(python) = sdai_test_support::python() else {
        return;
    };
    let sandbox = faulty();
    sandbox
        .run("sdai validate faulty.stp --format html > report.html")
        .exits(1);
    let browse = |choices: &[&str]| -> Value {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/main/browse.py");
        let output = Command::new(&python)
            .arg(script)
            .arg(sandbox.path("report.html"))
            .args(choices)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    };
    let page = browse(&[
        "Rule=where wheel.even_spokes",
        "Entity=motor_wheel",
        "Rule=All",
        "Entity=wheel",
    ]);
    let lines = [
        vec!["18", "29", "29", "29"],
        vec!["18", "29"],
        vec!["18"],
        vec!["18"],
        vec!["29", "29", "29"],
    ];
    assert_eq!(page["lines"], json!(lines));
    assert!(
        page["text"]
            .as_str()
            .unwrap()
            .contains("</td><script>document.title=1</script><b>")
    );
    assert_eq!(
        [&page["title"], &page["injected"], &page["requests"]],
        [&json!("Validation report"), &json!(0), &json!(1)]
    );
}

#[test]
fn a_misspelt_rule_gets_a_suggestion() {
    let sandbox = Sandbox::with_schema_path();
    for (rule, meant) in [
        ("wheel.even_spoke", "even_spokes"),
        ("whel.even_spokes", "wheel"),
    ] {
        sandbox
            .run(&format!("sdai validate schemas/workshop.stp --rule {rule}"))
            .exits(2)
            .says(&format!("did you mean `{meant}`?"));
    }
}

#[test]
fn errata_are_listed_and_can_be_turned_off() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "font.exp",
        "SCHEMA workshop; ENTITY draughting_pre_defined_text_font; name : STRING;
         WHERE wr1 : SELF.name IN ['ISO 3098']; END_ENTITY; END_SCHEMA;",
    );
    let example = sandbox.read("schemas/workshop.stp");
    let (head, _) = example.split_once("DATA;").unwrap();
    let data =
        "DATA;#1=DRAUGHTING_PRE_DEFINED_TEXT_FONT('ISO 3098-1 font A');ENDSEC;END-ISO-10303-21;";
    sandbox.write("font.stp", [head, data].concat());
    let validate = |options| {
        sandbox.run(&format!(
            "sdai validate font.stp --schema font.exp {options}"
        ))
    };
    let rule = "draughting_pre_defined_text_font.wr1";
    validate("")
        .exits(0)
        .prints(rule)
        .prints("1 erratum applied");
    validate("--format html").exits(0).prints(rule);
    assert_eq!(validate("--format json").json()["errata"][0]["rule"], rule);
    let report = validate("--format json --as-written").exits(1).json();
    assert_eq!(
        (rules(&report), &report["errata"]),
        (vec![rule], &json!([]))
    );
}

#[test]
fn a_common_fault_is_explained() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let corpus = corpus.display();
    let validate = format!(
        "sdai validate {corpus}/step/cube-in.step --schema {corpus}/schemas/ap214.exp --kind type"
    );
    let (sandbox, advice) = (Sandbox::empty(), "no size changes");
    for format in ["text", "json", "html"] {
        sandbox
            .run(&format!("{validate} --format {format}"))
            .exits(1)
            .prints(advice);
    }
}
