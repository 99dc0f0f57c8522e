//! Published rules that are corrected or waived, from the populations in errata.toml.

use std::collections::BTreeMap;

use sdai_runtime::{Catalog, Model, Report, Schema, ValidationOptions};
use sdai_test_support::corpus;

use super::{model, model_named, schema};

fn check(model: &Model, rule: &str, as_written: bool) -> Report {
    let options = ValidationOptions::new().rule(rule).as_written(as_written);
    let report = model.validate_with(&options).unwrap();
    assert_eq!(report.not_evaluated(), [], "{rule}");
    report
}

#[test]
fn each_erratum_accepts_what_was_meant_and_nothing_else() {
    let Some(corpus) = corpus() else { return };
    let catalog = Catalog::new(["schemas", "editions"].map(|name| corpus.join(name)));
    let mut loaded = BTreeMap::<_, Schema>::new();
    let cases: toml::Table = include_str!("errata.toml").parse().unwrap();
    for case in cases["case"].as_array().unwrap() {
        let field = |key| Some(case.get(key)?.as_str().unwrap());
        let (rule, file) = (field("rule").unwrap(), field("schema").unwrap());
        let schema = (loaded.entry(file))
            .or_insert_with(|| catalog.find_by_file_or_name(file).unwrap().load().unwrap());
        let data = |key| Some([field("shared").unwrap_or_default(), field(key)?].concat());
        let own = format!("'{}'", schema.name());
        let passes = model_named(
            schema,
            field("named").unwrap_or(&own),
            &data("passes").unwrap(),
        );

        let (published, corrected) = (check(&passes, rule, true), check(&passes, rule, false));
        assert!(
            !published.is_valid() && published.errata().is_empty(),
            "{rule} in {file}"
        );
        assert_eq!(corrected.findings(), [], "{rule} in {file}");
        let [erratum] = corrected.errata() else {
            panic!("{rule} in {file}: {corrected:?}")
        };
        assert!(erratum.rule().eq_ignore_ascii_case(rule));
        assert_eq!(
            erratum.is_waiver(),
            field("fails").is_none(),
            "{rule} in {file}"
        );

        if let Some(fails) = data("fails") {
            let model = model_named(schema, field("named").unwrap_or(&own), &fails);
            assert!(!check(&model, rule, false).is_valid(), "{rule} in {file}");
        }
        // What is excused for a stand-in still holds for a file that names the schema itself.
        if let Some(passes) = field("named").and(data("passes")) {
            let report = check(&model(schema, &passes), rule, false);
            assert!(!report.is_valid(), "{rule} in {file}");
        }
    }
}

/// The text of the rule in IFC4, in a schema of our own.
fn clipping(rule: &str) -> Model {
    let schema = schema(&format!(
        "ENTITY IfcSweptDiskSolid; END_ENTITY;
         ENTITY IfcBooleanClippingResult; FirstOperand : GENERIC_ENTITY;
         WHERE FirstOperandType : {rule}; END_ENTITY;"
    ));
    model(
        &schema,
        "#1=IFCSWEPTDISKSOLID();#2=IFCBOOLEANCLIPPINGRESULT(#1);",
    )
}

#[test]
fn an_erratum_leaves_another_text_of_the_rule_alone() {
    let tests = ["SWEPTAREASOLID", "SWEPTDISCSOLID", "BOOLEANCLIPPINGRESULT"]
        .map(|name| format!("('TEST.IFC{name}' IN TYPEOF(FirstOperand))"));
    let published = clipping(&tests.join(" OR ")).validate();
    assert!(published.is_valid(), "{published:?}");
    assert!(published.errata()[0].reason().contains("IfcSweptDiskSolid"));
    assert_eq!(
        published.to_string(),
        "erratum: IfcBooleanClippingResult.FirstOperandType is corrected\n\
         valid (0 findings, 1 erratum applied)"
    );

    let other = clipping(&tests[1..].join(" OR ")).validate();
    assert_eq!((other.findings().len(), other.errata()), (1, &[][..]));
}

#[test]
fn an_erratum_for_stand_ins_tests_its_own_condition() {
    let Some(corpus) = corpus() else { return };
    let load = |file| Schema::load(corpus.join("schemas").join(file)).unwrap();
    let first = model_named(
        &load("ap203.exp"),
        "'AP203'",
        "#1=REPRESENTATION('volume',$,$);",
    );
    assert!(!check(&first, "subtype_mandatory_representation.wr1", false).is_valid());

    let schema = load("ap203e2.exp");
    let named = format!("'{}','SHAPE_APPEARANCE_LAYER_MIM'", schema.name());
    let data = "#1=APPLICATION_CONTEXT('');#2=APPLICATION_PROTOCOL_DEFINITION('','other',2000,#1);";
    let second = model_named(&schema, &named, data);
    assert!(
        !check(
            &second,
            "application_protocol_definition_required.wr1",
            false
        )
        .is_valid()
    );
}
