//! Reads, edits and writes `house.ifc`.

mod ifc4 {
    sdai_runtime::include_schema!("ifc4"); // the SCHEMA's name in lower case
}
use ifc4::{IfcCartesianPoint, IfcPropertySingleValue, IfcRoot, IfcValueRef, IfcWall};
use sdai_runtime::{Handle, Model};

fn main() -> Result<(), sdai_runtime::Error> {
    let mut model = Model::read(ifc4::schema(), "house.ifc")?;

    for wall in model.all::<IfcWall>() {                   // subtypes too, in file order
        let guid: &str = wall.global_id()?;                // inherited, required
        let name: Option<&str> = wall.name()?;             // OPTIONAL
        let openings = wall.has_openings()?.len();         // INVERSE
        println!("{guid} {name:?} {openings}");
    }
    for property in model.all::<IfcPropertySingleValue>() {
        if let Some(IfcValueRef::IfcAreaMeasure(area)) = property.nominal_value()? {
            println!("{} {area}", property.name()?);       // nested SELECTs are flattened
        }
    }

    let origin: Handle<IfcCartesianPoint> =
        model.insert(IfcCartesianPoint { coordinates: vec![0.0, 0.0, 0.0] })?;
    assert_eq!(model.get(origin)?.dim()?, 3);              // DERIVE

    let walls: Vec<Handle<IfcWall>> = model.all::<IfcWall>().map(|wall| wall.handle()).collect();
    model.set(walls[0], IfcRoot::NAME, "North wall")?;     // a wrong owner or type does not compile

    for finding in model.validate().findings() {
        eprintln!("{finding}");
    }
    model.write("out.ifc")
}
