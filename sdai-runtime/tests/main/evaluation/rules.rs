//! Every kind of finding, from the populations in rules.toml.

use sdai_runtime::{Schema, ValidationOptions};

use super::model;

#[test]
fn each_population_has_exactly_its_findings() {
    let schema = Schema::parse(include_str!("rules.exp")).unwrap();
    let cases: toml::Table = include_str!("rules.toml").parse().unwrap();
    for case in cases["case"].as_array().unwrap() {
        let model = model(&schema, case["data"].as_str().unwrap());
        for optimize in [true, false] {
            let report = model
                .validate_with(&ValidationOptions::new().optimize(optimize))
                .unwrap();
            let found = report.findings().iter().map(|finding| {
                let names: Vec<_> = finding
                    .instance_names()
                    .iter()
                    .map(|&name| name as i64)
                    .collect();
                let rule = finding.rule().unwrap_or_default();
                vec![
                    toml::Value::from(finding.kind().name()),
                    rule.into(),
                    names.into(),
                ]
            });
            assert_eq!(
                toml::Value::from(found.collect::<Vec<_>>()),
                case["findings"],
                "{:?}: {report:#?}",
                case["name"]
            );
            assert_eq!(
                report.is_valid(),
                report.findings().is_empty(),
                "{report:#?}"
            );
        }
    }
}
