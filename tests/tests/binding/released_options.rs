//! Code that version 0.1.1 generated with its new options must work with every later runtime.
//! Never generate it again.

#[allow(dead_code, unreachable_pub)]
#[rustfmt::skip]
#[path = "../../released-0.1.1/harbour.rs"]
mod harbour;
#[allow(dead_code, unreachable_pub)]
#[rustfmt::skip]
#[path = "../../released-0.1.1/house.rs"]
mod house;

use sdai_runtime::Schema;
use sdai_runtime::express::{SchemaSet, Source};
use serde_json::to_value;

use self::harbour::{Boat, Detail, Ferry, Flag, Size};
use self::house::Wall;
use super::{Outcome, model, view, written};

#[test]
fn full_types_and_serialized_views() -> Outcome {
    let mut model = model(harbour::schema(), "#1=BOAT(3,$);");
    let detail = Detail::from(Size::from("big"));
    let ferry = model.insert(Ferry::new(
        9,
        vec![Some(Flag::Red), None],
        vec![vec![detail]],
    ))?;
    let expected = "FERRY(9,$,(.RED.,$),((LABEL('big'))))";
    assert_eq!(written(&model, ferry), expected);
    assert_eq!(
        view::<Boat>(&model, 1).to_string(),
        model.by_name(1)?.to_string()
    );
    let serialized = to_value(view::<Boat>(&model, 1)).unwrap();
    assert_eq!(serialized, to_value(model.by_name(1)?).unwrap());
    Ok(())
}

#[test]
fn a_common_module() -> Outcome {
    let text = include_str!("../../released-0.1.1/releases.exp");
    let set = SchemaSet::parse([Source::new("releases.exp", text)]);
    for (name, wall, external) in [
        ("house1", "#1=WALL('north','T',.PLASTER.,7,());", None),
        (
            "house2",
            "#1=WALL($,'T',(),2.5,.TIMBER.,1,.T.);",
            Some(true),
        ),
    ] {
        let model = model(&Schema::from(set.schema(name)?), wall);
        let wall = view::<Wall>(&model, 1);
        assert_eq!((wall.tag()?, wall.external()?), (Some("T"), external));
    }
    Ok(())
}
