//! Every operator, statement and built-in, from the table in expressions.tsv.

use sdai_runtime::express::{SchemaSet, Source};
use sdai_runtime::{ErrorCode, Expression, Logical, Model, Schema, ValidationOptions, Value};

use super::{lines, model};

const PROBES: &str = include_str!("probes.exp");

fn probes(schema: &Schema) -> Model {
    let instances = PROBES
        .lines()
        .filter(|line| line.trim_start().starts_with('#'));
    model(schema, &instances.collect::<String>())
}

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = include_str!("expressions.tsv").lines().skip(1);
    rows.map(|row| row.split_once('\t').unwrap())
}

#[test]
fn each_case_has_its_value() {
    let schema = Schema::parse(PROBES).unwrap();
    let model = probes(&schema);
    let value_of = |text| {
        Expression::for_entity(&schema, "probe", text)?
            .evaluator(&model)?
            .test(model.by_name(4)?)
    };
    let wrong = cases().filter_map(|(expected, text)| match value_of(text) {
        Ok(value) if value.to_string() == expected => None,
        other => Some(format!("{text} is {other:?}, not {expected}")),
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each rule denies that a case has its value, so each must be violated: UNKNOWN would not be.
#[test]
fn each_case_has_its_value_in_a_rule_with_and_without_optimisations() {
    let rules: String = cases()
        .map(|(value, text)| format!("({text}) <> {value};\n"))
        .collect();
    let schema =
        Schema::parse(&PROBES.replace("-- the rules go here", &format!("WHERE {rules}"))).unwrap();
    let model = probes(&schema);
    for optimize in [true, false] {
        let report = model
            .validate_with(&ValidationOptions::new().optimize(optimize))
            .unwrap();
        let sources: Vec<_> = report
            .findings()
            .iter()
            .filter_map(|finding| finding.source())
            .collect();
        let is_missed =
            |(value, text): &(_, _)| !sources.contains(&&*format!("({text}) <> {value}"));
        assert_eq!(cases().filter(is_missed).collect::<Vec<_>>(), []);
        assert_eq!(sources.len(), cases().count());
    }
}

#[test]
fn values_come_out_owned() {
    let schema = Schema::parse(PROBES).unwrap();
    let model = probes(&schema);
    let value_of = |text| {
        let expression = Expression::for_entity(&schema, "probe", text).unwrap();
        expression
            .evaluator(&model)
            .unwrap()
            .value_for(model.by_name(4).unwrap())
            .unwrap()
    };
    assert_eq!(value_of("none"), Value::Unset);
    assert_eq!(value_of("red"), Value::enumeration("RED"));
    assert_eq!(
        value_of("[a, s[1]]"),
        Value::Aggregate(vec![model.by_name(1).unwrap().into(), "A".into()])
    );
    assert_eq!(
        value_of("shifted(a)"),
        Value::typed("point", Value::Aggregate(vec![4.0.into(), 4.0.into()]))
    );
}

#[test]
fn a_misused_expression_is_an_error() {
    let schema = Schema::parse(PROBES).unwrap();
    let (model, other) = (probes(&schema), Model::new(&super::schema("")));
    let error = Expression::for_entity(&schema, "point", "x + z").unwrap_err();
    assert_eq!(error.code(), ErrorCode::ExpressionNotSupported);
    assert!(error.to_string().contains("`z`"), "{error}");

    let expression = Expression::for_entity(&schema, "point", "x").unwrap();
    assert_eq!(
        expression.evaluator(&other).unwrap_err().code(),
        ErrorCode::SchemaNotDefined
    );
    let mut evaluator = expression.evaluator(&model).unwrap();
    let mut code_for = |name| {
        evaluator
            .test(model.by_name(name).unwrap())
            .unwrap_err()
            .code()
    };
    assert_eq!(code_for(4), ErrorCode::InvalidInstance);
    assert_eq!(code_for(1), ErrorCode::InvalidValueType);
}

#[test]
fn cyclic_data_is_compared_by_value() {
    let schema = super::schema("ENTITY link; n : INTEGER; next : link; END_ENTITY;");
    let model = model(
        &schema,
        "#1=LINK(1,#1);#2=LINK(1,#3);#3=LINK(1,#2);#4=LINK(1,#5);#5=LINK(2,#4);",
    );
    let expression = Expression::for_entity(&schema, "link", "SELF = link[1]").unwrap();
    let mut evaluator = expression.evaluator(&model).unwrap();
    let verdicts: Vec<_> = model
        .instances()
        .map(|link| evaluator.test(link).unwrap())
        .collect();
    assert_eq!(
        verdicts,
        [true, true, true, false, false].map(Logical::from)
    );
}

#[test]
fn an_interfaced_type_has_its_name_in_each_schema() {
    let text = "
        SCHEMA base; ENTITY part; END_ENTITY; ENTITY holder; held : part; END_ENTITY; END_SCHEMA;
        SCHEMA middle; USE FROM base (part AS piece, holder); END_SCHEMA;
        SCHEMA top; USE FROM middle (piece AS bit, holder);
        RULE names FOR (bit); WHERE
          types : TYPEOF(bit[1]) <> ['BASE.PART', 'MIDDLE.PIECE', 'TOP.BIT'];
          middle : NOT ('MIDDLE.PIECE' IN TYPEOF(bit[1]));
          mixed : 'BASE.BIT' IN TYPEOF(bit[1]);
          role : SIZEOF(USEDIN(bit[1], 'BASE.HOLDER.HELD') + USEDIN(bit[1], 'TOP.HOLDER.HELD')) <> 2;
        END_RULE; END_SCHEMA;";
    let schema = SchemaSet::parse([Source::new("set.exp", text)])
        .schema("top")
        .unwrap()
        .into();
    for optimize in [true, false] {
        let report = model(&schema, "#1=BIT();#2=HOLDER(#1);")
            .validate_with(&ValidationOptions::new().optimize(optimize));
        let expected = ["types", "middle", "mixed", "role"]
            .map(|label| format!("the model violates names.{label}"));
        assert_eq!(lines(report.unwrap().findings()), expected);
    }
}
