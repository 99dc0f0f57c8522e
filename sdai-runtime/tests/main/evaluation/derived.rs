//! Derived attributes through `Instance::get`.

use sdai_runtime::{ErrorCode, Model};

use super::{model, schema};

fn shapes() -> Model {
    let schema = schema(
        "TYPE span = REAL; END_TYPE;
         TYPE extent = SELECT (span, point); END_TYPE;
         ENTITY point; x, y : REAL; DERIVE mirrored : point := point(-x, y); END_ENTITY;
         ENTITY on_axis SUBTYPE OF (point); DERIVE SELF\\point.y : REAL := 0; END_ENTITY;
         ENTITY line; from_point, to_point : point; width : OPTIONAL span;
         DERIVE
           ends : LIST OF point := [from_point, to_point.mirrored];
           rise : REAL := to_point.y - from_point.y;
           size : extent := width;
           name : STRING := 'line' + FORMAT(rise, '2I');
           endless : INTEGER := endless + 1;
         END_ENTITY;
         ENTITY level SUBTYPE OF (line); DERIVE SELF\\line.rise : REAL := 0.0; END_ENTITY;",
    );
    model(
        &schema,
        "#1=ON_AXIS(1.,*);#2=POINT(3.,4.);#3=LINE(#1,#2,0.5);#4=LEVEL(#1,#2,$);",
    )
}

fn shown(model: &Model, name: u64, attribute: &str) -> String {
    model
        .by_name(name)
        .unwrap()
        .get(attribute)
        .unwrap()
        .to_string()
}

#[test]
fn derived_and_redeclared_attributes_have_their_declared_types() {
    let model = shapes();
    assert_eq!(shown(&model, 1, "y"), "0.0");
    assert_eq!(shown(&model, 3, "rise"), "4.0");
    assert_eq!(shown(&model, 3, "size"), "span(0.5)");
    assert_eq!(shown(&model, 4, "size"), "$");
    assert_eq!(shown(&model, 4, "name"), "'line 0'");
}

#[test]
fn a_constructed_entity_is_read_like_a_stored_one() {
    let model = shapes();
    let ends = model
        .by_name(3)
        .unwrap()
        .get("ends")
        .unwrap()
        .as_aggregate()
        .unwrap();
    assert_eq!(ends.get(0).unwrap().as_instance(), model.by_name(1).ok());
    let mirrored = ends.get(1).unwrap().as_instance().unwrap();
    assert_eq!(mirrored.get("x").unwrap().as_real(), Some(-3.0));
    let twice = mirrored.get("mirrored").unwrap().as_instance().unwrap();
    assert_eq!(twice.get("x").unwrap().as_real(), Some(3.0));
    assert_eq!(model.len(), 4);
}

#[test]
fn a_derived_value_follows_a_change() {
    let mut model = shapes();
    assert_eq!(shown(&model, 3, "rise"), "4.0");
    model.put(model.by_name(2).unwrap().id(), "y", 9.0).unwrap();
    assert_eq!(shown(&model, 3, "rise"), "9.0");
}

#[test]
fn a_derivation_that_never_ends_is_an_error() {
    let error = shapes().by_name(3).unwrap().get("endless").unwrap_err();
    assert_eq!(error.code(), ErrorCode::ExpressionNotSupported);
    assert!(
        error
            .to_string()
            .starts_with("#3 line.endless cannot be derived: it never ends"),
        "{error}"
    );
}
