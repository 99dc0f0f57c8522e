//! What a finding says, and the options of a validation.

use std::sync::Mutex;

use sdai_runtime::{ErrorCode, FindingKind, Model, Schema, ValidationOptions};

use super::{lines, model, read, schema};

fn stock() -> Model {
    let instances = "#1=ITEM('ab',1,200.);\n#2=ITEM('ab',1,-1.);\n#3=BOX((#1),(1.));\n#4=AMOUNT(101);\n#5=AMOUNT(102);";
    model(
        &Schema::parse(include_str!("rules.exp")).unwrap(),
        instances,
    )
}

fn rules_found(model: &Model, options: ValidationOptions<'_>) -> Vec<String> {
    let report = model.validate_with(&options).unwrap();
    report
        .findings()
        .iter()
        .map(|finding| finding.rule().unwrap_or(finding.kind().name()).to_owned())
        .collect()
}

#[test]
fn a_finding_explains_itself() {
    let shown: Vec<_> = stock()
        .validate()
        .findings()
        .iter()
        .map(|finding| format!("{finding:#}"))
        .collect();
    let expected = "\
#1 item: violates item.light (line 2)
  rule: mass < 100.0
  with: mass = 200.0
#2 item.mass: violates weight.positive (line 3)
  rule: SELF > 0.0
  with: SELF = -1.0
#2 item.packed_in: the uses through box.items must number exactly 1, found none (line 3)
  rule: packed_in : box FOR items;
#3 box.size: the members must number exactly 2, found 1 (line 4)
  rule: size : ARRAY [1:2] OF REAL;
#1 item: violates item.named_once: it clashes with #2 (line 2)
  rule: name, issue
  with: name = 'ab'
  with: issue = 1
#4 amount: violates small_amounts.each, with #5 (line 5)
  rule: SIZEOF(QUERY(a <* amount | a.v > limit)) = 0
  with: QUERY(a <* amount | a.v > limit) = [#4, #5]";
    assert_eq!(shown.join("\n"), expected);
}

#[test]
fn a_report_prints_its_findings_and_its_verdict() {
    let report = stock().validate();
    let findings = lines(report.findings()).join("\n");
    assert_eq!(report.to_string(), findings + "\nnot valid (6 findings)");
    assert!(format!("{report:#}").contains("\n  with: mass = 200.0\n"));

    let schema = schema("ENTITY part; code : STRING; WHERE named : code <> 0; END_ENTITY;");
    let text = model(&schema, "#1=PART('a');").validate().to_string();
    assert!(text.starts_with("not evaluated: "), "{text}");
    assert!(text.ends_with("\nundecided (0 findings, 1 not evaluated)"));
}

#[test]
fn a_rule_without_a_meaning_is_not_evaluated() {
    let schema = schema(
        "TYPE weight = REAL; WHERE small : ABS(SELF); END_TYPE;
         ENTITY part; code : STRING; mass : weight;
         WHERE named : code <> 0; unnamed : code = 0; heavy : mass > 5; END_ENTITY;
         RULE few FOR (part); WHERE counted : SIZEOF(part); none : SIZEOF(part) = 0; END_RULE;",
    );
    let model = model(&schema, "#1=PART('a',2.);");
    assert_eq!(
        rules_found(&model, ValidationOptions::default()),
        ["part.heavy", "few.none"]
    );
    let report = model.validate();
    let reasons: Vec<_> = report
        .not_evaluated()
        .iter()
        .map(|it| it.message())
        .collect();
    let expected = [
        "weight.small was not evaluated: a rule must be LOGICAL, but is `REAL`",
        "part.named was not evaluated: `STRING` cannot be compared with `INTEGER`",
        "part.unnamed was not evaluated: `STRING` cannot be compared with `INTEGER`",
        "few.counted was not evaluated: a rule must be LOGICAL, but is `INTEGER`",
    ];
    assert_eq!(reasons.len(), expected.len(), "{reasons:?}");
    for (reason, expected) in reasons.iter().zip(expected) {
        assert!(reason.starts_with(expected), "{reason}");
    }
}

#[test]
fn the_evidence_is_of_the_parts_that_decide() {
    let schema = schema(
        "ENTITY part; a, b, c : INTEGER; other : OPTIONAL part;
         WHERE (a > 0) AND ((b > c + 1) OR NOT ('TEST.PART' IN TYPEOF(other))); END_ENTITY;",
    );
    let report = model(&schema, "#1=PART(1,2,3,#1);").validate();
    let evidence: Vec<_> = report.findings()[0]
        .evidence()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(evidence, ["b = 2", "c + 1 = 4", "c = 3", "other = #1 part"]);
}

#[test]
fn options_choose_instances_rules_and_kinds() {
    let (model, new) = (stock(), ValidationOptions::new);
    let second = model.by_name(2).unwrap();
    assert_eq!(
        rules_found(&model, new().instance(second)),
        ["weight.positive", "inverse", "item.named_once"]
    );
    assert_eq!(
        rules_found(&model, new().rule("ITEM")),
        ["item.light", "item.named_once"]
    );
    assert_eq!(
        rules_found(&model, new().rule("Weight.Positive").rule("small_amounts")),
        ["weight.positive", "small_amounts.each"]
    );
    assert_eq!(
        rules_found(
            &model,
            new()
                .kinds([FindingKind::Bounds, FindingKind::Where])
                .skip_rule("item.light")
        ),
        ["weight.positive", "bounds"]
    );

    for unknown in ["item.heavy", "lid", "nothing"] {
        assert_eq!(
            model
                .validate_with(&new().rule(unknown))
                .unwrap_err()
                .code(),
            ErrorCode::RuleNotDefined
        );
    }
    assert_eq!(
        stock()
            .validate_with(&new().instance(second))
            .unwrap_err()
            .code(),
        ErrorCode::NoSuchInstance
    );
}

#[test]
fn threads_change_neither_the_findings_nor_the_counts() {
    let schema =
        schema("ENTITY cell; n : INTEGER; UNIQUE once : n; WHERE odd_one : ODD(n); END_ENTITY;");
    let model = model(
        &schema,
        &(1..=5000)
            .map(|name| format!("#{name}=CELL({});", name % 4000))
            .collect::<String>(),
    );
    let alone = model
        .validate_with(&ValidationOptions::new().threads(1))
        .unwrap();
    assert_eq!(alone.findings().len(), 2500 + 1000);

    let steps = Mutex::new(Vec::new());
    let options = ValidationOptions::new().threads(4).timings(true);
    let together = model
        .validate_with(&options.progress(|progress| {
            steps
                .lock()
                .unwrap()
                .push((progress.done, progress.total.unwrap()))
        }))
        .unwrap();
    assert_eq!(together.findings(), alone.findings());
    let steps = steps.into_inner().unwrap();
    assert!(
        steps.is_sorted() && steps.last() == Some(&(5001, 5001)),
        "{steps:?}"
    );
    let mut counts: Vec<_> = together
        .timings()
        .iter()
        .map(|timing| (timing.rule(), timing.evaluations()))
        .collect();
    counts.sort();
    assert_eq!(counts, [("cell.odd_one", 5000), ("cell.once", 1)]);
}

#[test]
fn the_header_of_a_file_is_checked() {
    let file = "ISO-10303-21;HEADER;FILE_DESCRIPTION((),'2;1');
        FILE_NAME('',$,(4),(''),'','','');
        FILE_SCHEMA(('TEST','TEST'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;";
    let report = read(&schema(""), file.as_bytes()).validate();
    assert!(
        report
            .findings()
            .iter()
            .all(|finding| finding.kind() == FindingKind::Header && finding.instances().is_empty())
    );
    let expected = [
        "file_description.description: the members must number at least 1, found 0 (line 1)",
        "file_name.time_stamp: it is required, and has no value (line 2)",
        "file_name.author: expected a string, found 4 (line 2)",
        "file_schema.schema_identifiers: members 1 and 2 are both 'TEST' (line 3)",
    ];
    assert_eq!(lines(report.findings()), expected);
    assert!(Model::new(&schema("")).validate().is_valid());
}
