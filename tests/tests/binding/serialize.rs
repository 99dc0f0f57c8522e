//! The feature `serde`, with modules that derive `Serialize` for every type and have it for views.

use sdai_runtime::{Value, View, tools};
use serde_json::{Value as Json, json, to_value};

use super::*;

macro_rules! modules {
    ($($name:ident)*) => {$(
        #[allow(dead_code, unreachable_pub)]
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/serde/", stringify!($name), ".rs"));
        }
    )*};
}

modules!(hostile nested_references selects workshop);

fn printed(model: &Model) -> Json {
    serde_json::from_str(&tools::json(model).to_string()).unwrap()
}

#[test]
fn a_model_has_the_shape_that_the_command_prints() {
    let faulty = model(
        workshop::schema(),
        "#1=CUSTOMER(@2,ODD('a'),(#9),7);#2=ODD(*);",
    );
    for model in [super::workshop(), faulty] {
        let printed = printed(&model);
        assert_eq!(to_value(&model).unwrap(), printed);
        let instances = Vec::from_iter(model.instances());
        assert_eq!(to_value(instances).unwrap(), printed["instances"]);
    }
}

#[test]
fn a_view_is_serialized_as_what_it_shows() -> Outcome {
    let model = super::workshop();
    let job = view::<workshop::Job>(&model, 50);
    let expected = to_value(model.by_name(50)?).unwrap();
    assert_eq!(to_value(job).unwrap(), expected);

    let attributes = &expected["attributes"];
    assert_eq!(to_value(job.subject()?).unwrap(), json!({"ref": 5}));
    assert_eq!(to_value(job.hours()?).unwrap(), attributes["hours"]);
    assert_eq!(to_value(job.notes()?).unwrap(), attributes["notes"]);
    let notes = job.notes()?.iter().collect::<Result<Vec<_>, _>>()?;
    assert_eq!(to_value(notes).unwrap(), attributes["notes"]);
    Ok(())
}

#[test]
fn references_inside_a_select_have_their_names() -> Outcome {
    let data = "#7=NOTE(CROWD((#7)));#8=NOTE(WRAPPED(CROWD((#7,#8))));#9=NOTE(MOOD(.CALM.));";
    let model = model(nested_references::schema(), data);
    for note in model.all::<nested_references::Note>() {
        let expected = to_value(note.instance().get("about")?).unwrap();
        assert_eq!(to_value(note.about()?).unwrap(), expected);
    }
    assert_eq!(model.all::<nested_references::Note>().count(), 3);
    Ok(())
}

#[test]
fn owned_values_have_ids_that_look_like_no_instance_name() -> Outcome {
    let model = super::workshop();
    let customer = view::<workshop::Customer>(&model, 40).to_struct()?;
    let bicycle = json!({"store": 0, "index": 4});
    assert_eq!(
        to_value(&customer).unwrap(),
        json!({"id": 1, "name": "Touring club", "bicycles": [bicycle]})
    );
    let value = Value::from([customer.bicycles[0].into(), Value::enumeration("steel")]);
    assert_eq!(
        to_value(Value::typed("mixed", value)).unwrap(),
        json!({"type": "mixed", "value": [bicycle, {"enum": "STEEL"}]})
    );
    Ok(())
}
