//! Creating, reading, changing and deleting instances by name.

use sdai_runtime::{
    AggregateId, Bits, ErrorCode, InstanceId, Logical, Model, Result, Schema, Value,
};

const SCHEMA: &str = "
SCHEMA shapes;
TYPE label = STRING; END_TYPE;
TYPE span = REAL; END_TYPE;
TYPE axis = ENUMERATION OF (u, v); END_TYPE;
TYPE corners = LIST OF point; END_TYPE;
TYPE pick = SELECT (label, span, corners, point); END_TYPE;
ENTITY thing ABSTRACT SUPERTYPE; name : OPTIONAL label; END_ENTITY;
ENTITY point SUBTYPE OF (thing);
  x : span;
INVERSE
  paths : SET OF path FOR points;
  visits : BAG OF path FOR points;
  tag : tagged FOR held;
END_ENTITY;
ENTITY origin SUBTYPE OF (point); DERIVE SELF\\point.x : span := 0.0; END_ENTITY;
ENTITY painted SUBTYPE OF (thing); x : INTEGER; END_ENTITY;
ENTITY path; points : LIST OF point; ends : ARRAY [1:2] OF OPTIONAL point; rows : LIST OF LIST OF point; END_ENTITY;
ENTITY tagged; held : pick; END_ENTITY;
ENTITY measured SUBTYPE OF (tagged); SELF\\tagged.held RENAMED size : span; END_ENTITY;
ENTITY sample; along : axis; sure : LOGICAL; flag : BOOLEAN; code : BINARY; count : NUMBER; END_ENTITY;
END_SCHEMA;";

fn model() -> Model {
    Model::new(&Schema::parse(SCHEMA).unwrap())
}

fn point(model: &mut Model, x: f64) -> InstanceId {
    model.create("point", [("x", x.into())]).unwrap()
}

fn text(model: &Model, id: InstanceId, attribute: &str) -> String {
    model
        .instance(id)
        .unwrap()
        .get(attribute)
        .unwrap()
        .to_string()
}

fn aggregate(model: &Model, id: InstanceId, attribute: &str) -> AggregateId {
    let value = model.instance(id).unwrap().get(attribute).unwrap();
    value.as_aggregate().unwrap().id().unwrap()
}

fn code<T: std::fmt::Debug>(result: Result<T>) -> ErrorCode {
    result.unwrap_err().code()
}

#[test]
fn every_kind_of_value_comes_back() -> Result<()> {
    let mut model = model();
    let values = [
        ("along", Value::enumeration("U")),
        ("sure", Logical::Unknown.into()),
        ("flag", true.into()),
        ("code", Bits::from_iter([true, false, true]).into()),
        ("count", i64::MIN.into()),
    ];
    let id = model.create("Sample", values.clone())?;
    for (name, value) in values {
        assert_eq!(model.instance(id)?.get(name)?.to_value(), value);
    }
    Ok(())
}

#[test]
fn an_integer_becomes_a_real_where_one_belongs() -> Result<()> {
    let mut model = model();
    let id = model.create("point", [("x", 2.into())])?;
    assert_eq!(model.instance(id)?.get("X")?.to_value(), Value::Real(2.0));
    Ok(())
}

#[test]
fn a_refused_change_says_why_and_changes_nothing() -> Result<()> {
    let mut model = model();
    let id = point(&mut model, 1.0);
    let error = model.put(id, "name", true).unwrap_err();
    assert_eq!(
        error.to_string(),
        "#1 point.name: expected a string, found .T."
    );
    assert_eq!(error.code(), ErrorCode::InvalidValueType);
    assert_eq!(code(model.put(id, "x", f64::NAN)), ErrorCode::InvalidValue);
    assert_eq!(
        code(model.put(id, "x", Value::Verbatim("1);#9=X(".into()))),
        ErrorCode::InvalidValue
    );
    assert_eq!(
        code(model.put(id, "y", 1.0)),
        ErrorCode::AttributeNotDefined
    );
    assert_eq!(
        code(model.put(id, "paths", [id])),
        ErrorCode::InvalidAttribute
    );
    assert_eq!(code(model.create("thing", [])), ErrorCode::InvalidEntity);
    assert_eq!(
        code(model.create("circle", [])),
        ErrorCode::EntityNotDefined
    );
    assert_eq!(
        code(model.create("origin", [("x", 1.0.into())])),
        ErrorCode::InvalidAttribute
    );
    assert_eq!(
        code(model.create("tagged", [("held", "bare".into())])),
        ErrorCode::InvalidValueType
    );
    assert_eq!(
        format!("{:?}", model.instances()),
        "[#1 point { name: $, x: 1.0 }]"
    );
    Ok(())
}

#[test]
fn only_an_array_can_have_gaps() {
    let mut model = model();
    let gap = || Value::from([Value::Unset, Value::Unset]);
    assert!(model.create("path", [("ends", gap())]).is_ok());
    assert_eq!(
        code(model.create("path", [("points", gap())])),
        ErrorCode::InvalidValue
    );
    for held in [
        Value::typed("corners", gap()),
        Value::typed("span", Value::Unset),
    ] {
        assert_eq!(
            code(model.create("tagged", [("held", held)])),
            ErrorCode::InvalidValue
        );
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let mut model = model();
    let deep = (0..600).fold(Value::from(1.0), |inner, _| Value::Aggregate(vec![inner]));
    let error = model.create("path", [("rows", deep)]).unwrap_err();
    assert!(error.to_string().contains("limit of 512"), "{error}");
}

#[test]
fn a_complex_instance_is_a_kind_of_all_its_entities() -> Result<()> {
    let mut model = model();
    let values = [
        ("point.x", 0.5.into()),
        ("painted.x", 7.into()),
        ("name", "both".into()),
    ];
    let id = model.create_complex(["point", "painted"], values)?;
    let instance = model.instance(id)?;
    assert_eq!(instance.type_name(), "painted+point");
    assert!(instance.is_kind_of("thing") && !instance.is_kind_of("origin"));
    assert_eq!(
        [text(&model, id, "point.x"), text(&model, id, "painted.x")],
        ["0.5", "7"]
    );
    let simple = model.create_complex(["thing", "point"], [])?;
    assert_eq!(model.instance(simple)?.type_name(), "point");
    assert_eq!(
        model
            .extent("thing")?
            .map(|found| found.name())
            .collect::<Vec<_>>(),
        [1, 2]
    );
    Ok(())
}

#[test]
fn a_narrowed_select_is_stored_with_its_type() -> Result<()> {
    let mut model = model();
    let id = model.create("measured", [("size", 2.5.into())])?;
    assert_eq!(text(&model, id, "held"), "span(2.5)");
    assert_eq!(
        code(model.put(id, "held", Value::typed("label", "big"))),
        ErrorCode::InvalidValueType
    );
    Ok(())
}

#[test]
fn inverses_follow_changes() -> Result<()> {
    let mut model = model();
    let (a, b) = (point(&mut model, 0.0), point(&mut model, 1.0));
    let path = model.create("path", [("points", [a, b, a].into())])?;
    assert_eq!(
        [
            text(&model, a, "paths"),
            text(&model, a, "visits"),
            text(&model, a, "tag")
        ],
        ["(#3)", "(#3, #3)", "$"]
    );
    model.put(path, "points", [b])?;
    model.create("tagged", [("held", a.into())])?;
    assert_eq!(
        [text(&model, a, "paths"), text(&model, a, "tag")],
        ["()", "#4"]
    );
    assert_eq!(
        model.instance(b)?.used_in("path.points")?,
        [model.instance(path)?]
    );
    assert_eq!(model.instance(b)?.used_in("path.ends")?, []);
    model.create("tagged", [("held", Value::typed("corners", [a]))])?;
    assert_eq!(model.instance(a)?.users().len(), 2);
    assert_eq!(code(model.instance(a)?.get("tag")), ErrorCode::InvalidValue);
    Ok(())
}

#[test]
fn deleting_takes_the_references_along() -> Result<()> {
    let mut model = model();
    let (a, b) = (point(&mut model, 0.0), point(&mut model, 1.0));
    let path = model.create(
        "path",
        [
            ("points", [a, b, a].into()),
            ("ends", [a, b].into()),
            ("rows", [[a, b], [a, a]].into()),
        ],
    )?;
    let direct = model.create("tagged", [("held", a.into())])?;
    let listed = model.create("tagged", [("held", Value::typed("corners", [b, a]))])?;
    model.delete(a)?;
    assert_eq!(
        format!("{:?}", model.instance(path)?),
        "#3 path { points: (#2), ends: ($, #2), rows: ((#2), ()) }"
    );
    assert_eq!(
        [text(&model, direct, "held"), text(&model, listed, "held")],
        ["$", "corners((#2))"]
    );
    assert_eq!(code(model.instance(a)), ErrorCode::NoSuchInstance);
    assert_eq!(
        code(model.put(direct, "held", a)),
        ErrorCode::NoSuchInstance
    );
    assert_eq!(
        model.type_counts(),
        [("path", 1), ("point", 1), ("tagged", 2)]
    );
    Ok(())
}

#[test]
fn an_id_means_nothing_to_another_model() {
    let (mut first, mut second) = (model(), model());
    let id = point(&mut first, 0.0);
    point(&mut second, 1.0);
    assert_eq!(code(second.instance(id)), ErrorCode::NoSuchInstance);
}

#[test]
fn an_aggregate_keeps_its_identity_until_it_is_replaced() -> Result<()> {
    let mut model = model();
    let (a, b) = (point(&mut model, 0.0), point(&mut model, 1.0));
    let path = model.create("path", [("rows", [[a]].into()), ("ends", [a, b].into())])?;
    let rows = aggregate(&model, path, "rows");
    let row = model
        .aggregate(rows)?
        .get(0)
        .and_then(|row| row.as_aggregate()?.id())
        .unwrap();
    model.insert_member(rows, 0, [b, b])?;
    model.add_member(row, b)?;
    model.remove_member(row, 0)?;
    assert_eq!(text(&model, path, "rows"), "((#2, #2), (#2))");
    assert_eq!(
        code(model.add_member(row, path)),
        ErrorCode::InvalidValueType
    );
    assert_eq!(
        code(model.add_member(row, Value::Unset)),
        ErrorCode::InvalidValue
    );
    assert_eq!(code(model.put_member(row, 1, a)), ErrorCode::InvalidIndex);

    let ends = aggregate(&model, path, "ends");
    model.put_member(ends, 0, Value::Unset)?;
    assert_eq!(code(model.add_member(ends, a)), ErrorCode::InvalidAggregate);
    assert_eq!(model.instance(a)?.users(), []);

    for _ in 0..3 {
        model.put(path, "rows", [[a]])?;
        assert_eq!(code(model.aggregate(row)), ErrorCode::NoSuchAggregate);
    }
    Ok(())
}

#[test]
fn a_model_can_be_read_from_many_threads() {
    let mut model = model();
    let id = point(&mut model, 0.0);
    model.create("path", [("points", [id].into())]).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(text(&model, id, "paths"), "(#2)"));
        }
    });
}

#[test]
fn members_of_a_large_aggregate_are_found_and_deleted_in_any_order() -> Result<()> {
    let (mut model, mut random) = (model(), fastrand::Rng::with_seed(3));
    let mut points: Vec<_> = (0..400).map(|x| point(&mut model, x.into())).collect();
    let mut listed = [&points[..300], &points[100..120]].concat();
    let members: Value = listed.iter().copied().collect();
    let path = model.create("path", [("points", members)])?;
    random.shuffle(&mut points);
    for point in points {
        let stored = model.instance(path)?.get("points")?.as_aggregate().unwrap();
        let ids = stored
            .iter()
            .map(|member| member.as_instance().unwrap().id());
        assert_eq!(ids.collect::<Vec<_>>(), listed);
        assert_eq!(stored.contains(point), listed.contains(&point));
        model.delete(point)?;
        listed.retain(|&other| other != point);
    }
    Ok(())
}
