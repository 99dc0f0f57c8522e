use std::collections::BTreeSet;

use sdai_runtime::mapping::{FromInstance, FromValue, MAX_DEPTH};
use sdai_runtime::{Bits, ErrorCode, InstanceId, Logical, Model, Number, Value};

use crate::{model, workshop};

fn read<'m, T: FromInstance<'m>>(model: &'m Model, name: u64) -> T {
    T::read(model.by_name(name).unwrap()).unwrap()
}

#[track_caller]
fn assert_refused<'m, T: FromInstance<'m>>(
    model: &'m Model,
    name: u64,
    code: ErrorCode,
    message: &str,
) {
    let error = T::read(model.by_name(name).unwrap())
        .err()
        .expect("it is refused");
    assert_eq!(error.code(), code, "{error}");
    assert!(error.to_string().starts_with(message), "{error}");
}

#[derive(FromInstance, Debug, PartialEq)]
struct Item<'m> {
    name: &'m str,
    description: Option<String>,
}

#[derive(FromValue, Debug, PartialEq)]
enum Material {
    Steel,
    #[sdai(rename = "aluminium")]
    Alloy,
}

#[derive(FromValue, Debug, PartialEq)]
struct Grams(f64);

#[test]
fn fields_of_every_kind_are_read() {
    #[derive(FromInstance, Debug, PartialEq)]
    struct Frame<'m> {
        #[sdai(id)]
        id: InstanceId,
        #[sdai(flatten)]
        item: Item<'m>,
        #[sdai(rename = "part.mass")]
        weight: Grams,
        made_of: Material,
        outline: Vec<[f64; 2]>,
        theft_tag: Option<Bits>,
        built_into: BTreeSet<InstanceId>,
        #[sdai(skip)]
        visits: u32,
    }

    let model = workshop();
    let expected = Frame {
        id: model.by_name(1).unwrap().id(),
        item: Item {
            name: "Touring frame",
            description: None,
        },
        weight: Grams(2400.0),
        made_of: Material::Steel,
        outline: vec![[0.0, 0.0], [440.0, -70.0], [290.0, 450.0], [860.0, 520.0]],
        theft_tag: Some(Bits::from_bytes(&[0xC0, 0xFF, 0xEE, 0x42])),
        built_into: [model.by_name(5).unwrap().id()].into(),
        visits: 0,
    };
    assert_eq!(read::<Frame>(&model, 1), expected);
    assert_eq!(read::<Frame>(&model, 10).made_of, Material::Alloy);
}

#[test]
fn an_enum_takes_the_first_entity_that_fits() {
    #[derive(FromInstance, Debug, PartialEq)]
    struct MotorWheel<T> {
        volts: T,
    }
    #[derive(FromInstance, Debug, PartialEq)]
    #[sdai(entity = "wheel+second_hand")]
    struct Used {
        spokes: u8,
        crashed: Logical,
    }
    #[derive(FromInstance, Debug, PartialEq)]
    struct Wheel;
    #[derive(FromInstance, Debug, PartialEq)]
    enum Any {
        Motor(MotorWheel<Number>),
        Used(Used),
        Plain(Wheel),
    }

    let wheels = Any::read_all(&workshop()).unwrap();
    assert_eq!(wheels.len(), 7);
    assert_eq!(
        wheels[0],
        Any::Used(Used {
            spokes: 36,
            crashed: Logical::False
        })
    );
    assert_eq!(wheels[1], Any::Plain(Wheel));
    assert_eq!(wheels[3], Any::Motor(MotorWheel { volts: 36.into() }));
}

#[test]
fn selects_nest_and_can_catch_the_rest() {
    #[derive(FromValue, Debug, PartialEq)]
    enum Measure {
        Millimetres(f64),
        Grams(f64),
    }
    #[derive(FromValue, Debug, PartialEq)]
    enum Observation<'m> {
        Measure(Measure),
        Label(String),
        Part(Item<'m>),
        #[sdai(other)]
        Other(Value),
    }
    #[derive(FromInstance)]
    struct Job<'m> {
        notes: Vec<Observation<'m>>,
    }

    let model = workshop();
    let expected = [
        Observation::Label("Chain skips".into()),
        Observation::Measure(Measure::Millimetres(0.75)),
        Observation::Other(Value::typed("teeth", [11, 13])),
        Observation::Part(Item {
            name: "Touring rear wheel",
            description: None,
        }),
    ];
    assert_eq!(read::<Job>(&model, 50).notes, expected);
    let message = "#51 job.notes: expected one of Millimetres, Grams, found bar(2.5) (test.stp:";
    assert_refused::<Job>(&model, 51, ErrorCode::InvalidValueType, message);
}

#[test]
fn underscores_count_only_where_they_tell_names_apart() {
    #[derive(FromInstance, Debug, PartialEq)]
    struct Axis2Placement3d {
        global_id: i64,
        a_1: i64,
        a1: i64,
        r#type: i64,
        source: i64,
    }

    let model = model(
        "ENTITY axis2_placement_3d; GlobalId, a1, a_1, type_, source : INTEGER; END_ENTITY;",
        "#1=AXIS2_PLACEMENT_3D(1,2,3,4,5);",
    );
    let expected = Axis2Placement3d {
        global_id: 1,
        a1: 2,
        a_1: 3,
        r#type: 4,
        source: 5,
    };
    assert_eq!(read::<Axis2Placement3d>(&model, 1), expected);
}

#[test]
fn what_does_not_fit_is_an_error_with_its_place() {
    #[derive(FromInstance)]
    struct Dial<T> {
        #[expect(dead_code)]
        reading: T,
    }
    #[derive(FromInstance)]
    struct Dail;
    #[derive(FromInstance)]
    #[sdai(entity = "dial")]
    struct Misspelt {
        #[expect(dead_code)]
        raeding: i64,
    }

    use ErrorCode::*;
    let model = model(
        "ENTITY dial; reading : INTEGER; END_ENTITY; ENTITY lamp; END_ENTITY;",
        "#1=DIAL(300);#2=DIAL($);#3=DIAL(#9);#4=LAMP();#5=DIAL(#4);",
    );
    let message = "#1 dial.reading: expected an integer from 0 to 255, found 300 (test.stp:1)";
    assert_refused::<Dial<u8>>(&model, 1, InvalidValueType, message);
    assert_refused::<Dial<u8>>(
        &model,
        2,
        ValueNotSet,
        "#2 dial.reading: expected an integer, found no value",
    );
    assert_refused::<Dial<Option<InstanceId>>>(
        &model,
        3,
        NoSuchInstance,
        "#3 dial.reading: expected an instance, found #9",
    );
    assert_refused::<Dial<u8>>(
        &model,
        4,
        InvalidValueType,
        "expected an instance of dial, found #4 lamp",
    );
    let message = "#5 dial.reading: expected an instance of dial, found #4 lamp";
    assert_refused::<Dial<Dial<u8>>>(&model, 5, InvalidValueType, message);
    assert_refused::<Dail>(
        &model,
        1,
        EntityNotDefined,
        "the schema s has no entity `Dail`; did you mean `dial`?",
    );
    let message = "dial has no attribute `raeding`; did you mean `reading`?";
    assert_refused::<Misspelt>(&model, 1, AttributeNotDefined, message);
}

const NODE: &str = "ENTITY node; next : LIST OF node; END_ENTITY;";

#[derive(FromInstance)]
struct Node {
    next: Vec<Node>,
}

#[test]
fn a_cycle_is_an_error_unless_the_types_end_it() {
    #[derive(FromInstance)]
    #[sdai(entity = "node")]
    struct Step<T> {
        next: [T; 1],
    }

    let model = model(NODE, "#1=NODE((#2));#2=NODE((#1));");
    assert_refused::<Node>(
        &model,
        1,
        ErrorCode::InvalidValue,
        "#2 node.next: a cycle leads back to #1 node",
    );
    let steps: Step<Step<Step<InstanceId>>> = read(&model, 1);
    assert_eq!(
        steps.next[0].next[0].next[0],
        model.by_name(2).unwrap().id()
    );
}

#[test]
fn nesting_has_a_limit() {
    let links: String = (1..=MAX_DEPTH)
        .map(|name| format!("#{}=NODE((#{name}));", name + 1))
        .collect();
    let model = model(NODE, &format!("#1=NODE(());{links}"));
    assert_eq!(read::<Node>(&model, MAX_DEPTH as u64).next.len(), 1);
    assert_refused::<Node>(
        &model,
        MAX_DEPTH as u64 + 1,
        ErrorCode::System,
        "#2 node.next: structs nest past",
    );
}

#[test]
fn sharing_that_doubles_at_every_level_comes_to_an_end() {
    let links: String = (1..24)
        .map(|name| format!("#{}=NODE((#{name},#{name}));", name + 1))
        .collect();
    let model = model(NODE, &format!("#1=NODE(());{links}"));
    let error = Node::read(model.by_name(24).unwrap()).err().unwrap();
    assert!(
        error.to_string().contains("past the limit of copies"),
        "{error}"
    );
}
