use sdai_runtime::mapping::{FromInstance, FromValue, MAX_DEPTH, ToInstance, ToValue};
use sdai_runtime::tools::diff;
use sdai_runtime::{ErrorCode, InstanceId, Model};

use crate::{model, workshop};

#[derive(FromValue, ToValue, Debug, PartialEq)]
enum Service {
    Inspection,
    Repair,
    WheelBuilding,
}

#[derive(FromValue, ToValue, Debug, PartialEq)]
enum Measure {
    Millimetres(f64),
    Grams(f64),
    Bar(f64),
}

#[derive(FromValue, ToValue, Debug, PartialEq)]
enum Observation {
    Measure(Measure),
    Label(String),
    Teeth(Vec<u8>),
    Part(InstanceId),
}

#[derive(FromInstance, ToInstance, Debug, PartialEq)]
struct Customer {
    #[sdai(id)]
    instance: Option<InstanceId>,
    name: String,
    jobs: Vec<InstanceId>,
}

#[derive(FromInstance, ToInstance, Debug, PartialEq)]
struct Job {
    ordered_by: Customer,
    work: Service,
    hours: f64,
    notes: Vec<Observation>,
}

fn read<T: for<'m> FromInstance<'m>>(model: &Model, name: u64) -> (T, InstanceId) {
    let instance = model.by_name(name).unwrap();
    (T::read(instance).unwrap(), instance.id())
}

#[test]
fn writing_back_what_was_read_changes_nothing() {
    let mut model = workshop();
    for name in 50..=52 {
        let (job, id) = read::<Job>(&model, name);
        job.update(&mut model, id).unwrap();
    }
    assert_eq!(diff(&workshop(), &model).to_string(), "");
}

#[test]
fn an_update_changes_only_what_differs() {
    let mut model = workshop();
    let (mut job, id) = read::<Job>(&model, 51);
    job.work = Service::WheelBuilding;
    job.notes.push(Observation::Teeth(vec![11]));
    job.ordered_by.name = "Bakery".into();
    job.update(&mut model, id).unwrap();
    let expected = "\
~ #41 customer 'Café delivery' -> #41
    name: 'Café delivery' -> 'Bakery'
~ #51 job -> #51
    work: .INSPECTION. -> .WHEEL_BUILDING.
    notes[2]: + teeth((11))
";
    assert_eq!(diff(&workshop(), &model).to_string(), expected);
}

#[test]
fn what_is_created_reads_back() {
    let mut model = workshop();
    let (mut job, _) = read::<Job>(&model, 50);
    job.ordered_by = Customer {
        instance: None,
        name: "School".into(),
        jobs: Vec::new(),
    };
    let id = job.create(&mut model).unwrap();

    assert_eq!(model.len(), workshop().len() + 2);
    let back = Job::read(model.instance(id).unwrap()).unwrap();
    assert_eq!((back.notes, back.work), (job.notes, job.work));
    assert_eq!(
        (&*back.ordered_by.name, back.ordered_by.jobs),
        ("School", vec![id])
    );
}

#[test]
fn flattened_structs_make_a_complex_instance() {
    #[derive(ToInstance)]
    struct Item<'a> {
        name: &'a str,
    }
    #[derive(ToInstance)]
    #[sdai(entity = "wheel+second_hand")]
    struct Used<'a> {
        #[sdai(flatten)]
        item: Item<'a>,
        kilometres: Option<u64>,
    }
    #[derive(ToInstance)]
    enum Any<'a> {
        Used(Used<'a>),
    }

    let mut model = workshop();
    let used = |kilometres| {
        Any::Used(Used {
            item: Item { name: "Old wheel" },
            kilometres,
        })
    };
    let id = used(Some(900)).create(&mut model).unwrap();
    let instance = model.instance(id).unwrap();
    assert_eq!(instance.type_name(), "second_hand+wheel");
    assert_eq!(instance.get("name").unwrap().as_str(), Some("Old wheel"));
    let error = used(Some(u64::MAX)).create(&mut model).unwrap_err();
    assert_eq!(
        error.to_string(),
        "second_hand+wheel.kilometres: 18446744073709551615 is too large for an INTEGER"
    );
}

fn shapes() -> Model {
    model(
        "TYPE length = REAL; END_TYPE; TYPE size = SELECT (length); END_TYPE;
         ENTITY point; x, y : REAL; END_ENTITY;
         ENTITY path; points : LIST OF point; width : OPTIONAL size; END_ENTITY;",
        "#1=POINT(0.,0.);#2=POINT(1.,0.);#3=POINT(1.,1.);#4=PATH((#1,#2,#3,#1),LENGTH(2.));#5=PATH((#2),$);",
    )
}

#[derive(FromInstance, ToInstance)]
struct Path<P> {
    points: Vec<P>,
    width: Option<f64>,
}

#[test]
fn a_struct_without_an_id_never_changes_a_shared_instance() {
    #[derive(FromInstance, ToInstance)]
    struct Point {
        x: f64,
        y: f64,
    }

    let mut model = shapes();
    let (mut path, id) = read::<Path<Point>>(&model, 4);
    path.points[1].x = 5.0;
    path.points.remove(0);
    path.width = Some(3.0);
    path.update(&mut model, id).unwrap();
    let expected = "\
+ #6 point(5.0, 0.0)
~ #4 path -> #4
    points[1]: #1 point(0.0, 0.0) -> #6 point(5.0, 0.0) (new)
    points[2]: - #2 point(1.0, 0.0)
    width: length(2.0) -> length(3.0)
";
    assert_eq!(diff(&shapes(), &model).to_string(), expected);
}

#[test]
fn a_long_list_of_changed_structs_is_not_searched_for_each() {
    #[derive(ToInstance)]
    struct Point {
        x: f64,
        y: f64,
    }

    const LENGTH: u32 = 5_000;
    let path = |y| {
        let points = (0..LENGTH).map(|x| Point {
            x: x.into(),
            y: if x % 2 == 0 { 0.0 } else { y },
        });
        Path {
            points: points.collect(),
            width: None,
        }
    };
    let mut model = shapes();
    let id = path(1.0).create(&mut model).unwrap();
    let before = model.len();
    path(2.0).update(&mut model, id).unwrap();
    assert_eq!(model.len() - before, LENGTH as usize / 2);
}

#[test]
fn a_partial_struct_does_not_replace_an_instance() {
    #[derive(FromInstance, ToInstance)]
    struct Point {
        x: f64,
    }

    let mut model = shapes();
    let (mut path, id) = read::<Path<Point>>(&model, 4);
    path.update(&mut model, id).unwrap();
    path.points[0].x = 5.0;
    let error = path.update(&mut model, id).unwrap_err();
    assert!(
        error.to_string().starts_with("a new point would have no y"),
        "{error}"
    );
    assert!(diff(&shapes(), &model).is_empty());
}

#[test]
fn copies_of_one_instance_may_not_disagree() {
    #[derive(FromInstance, ToInstance)]
    struct Point {
        #[sdai(id)]
        id: InstanceId,
        x: f64,
    }

    let mut model = shapes();
    let (mut path, id) = read::<Path<Point>>(&model, 4);
    path.points[0].x = 5.0;
    path.update(&mut model, id).unwrap();
    assert_eq!(
        diff(&shapes(), &model).to_string(),
        "~ #1 point -> #1\n    x: 0.0 -> 5.0\n"
    );

    path.points[0].x = 6.0;
    let error = path.update(&mut model, id).unwrap_err();
    assert_eq!(
        error.to_string(),
        "#1 point.x: two structs for this instance change it in different ways"
    );
}

#[test]
fn a_failed_write_changes_nothing() {
    let mut model = workshop();
    let (mut job, id) = read::<Job>(&model, 50);
    let wrong = model.by_name(40).unwrap().id();
    assert_eq!(
        job.update(&mut model, wrong).unwrap_err().code(),
        ErrorCode::InvalidValueType
    );

    job.ordered_by.name = "Bakery".into();
    job.hours = f64::NAN;
    assert_eq!(
        job.update(&mut model, id).unwrap_err().code(),
        ErrorCode::InvalidValue
    );
    job.ordered_by.instance = None;
    assert_eq!(
        job.create(&mut model).unwrap_err().code(),
        ErrorCode::InvalidValue
    );
    assert_eq!(diff(&workshop(), &model).to_string(), "");
}

#[test]
fn nesting_has_a_limit() {
    #[derive(FromInstance, ToInstance)]
    struct Link {
        next: Option<Box<Link>>,
    }

    let mut model = model("ENTITY link; next : OPTIONAL link; END_ENTITY;", "");
    let longer = |chain| Link {
        next: Some(Box::new(chain)),
    };
    let chain = (1..MAX_DEPTH).fold(Link { next: None }, |chain, _| longer(chain));
    let id = chain.create(&mut model).unwrap();
    Link::read(model.instance(id).unwrap())
        .unwrap()
        .update(&mut model, id)
        .unwrap();
    assert_eq!(
        longer(chain).create(&mut model).unwrap_err().code(),
        ErrorCode::System
    );
    assert_eq!(model.len(), MAX_DEPTH);
}
