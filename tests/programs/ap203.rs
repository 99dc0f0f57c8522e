//! Counts the points, faces and edges of an AP203 file, through the schema's short form.

mod ap203 {
    sdai_runtime::include_schema!("config_control_design");
}

use ap203::{AdvancedFace, CartesianPoint, EdgeCurve, VertexPoint};
use sdai_runtime::{Model, View};

fn main() -> Result<(), sdai_runtime::Error> {
    let model = Model::read(ap203::schema(), std::env::args().nth(1).unwrap())?;
    let mut points = 0;
    for point in model.all::<CartesianPoint>() {
        points += usize::from(!point.to_struct()?.coordinates.is_empty());
    }
    let mut bounds = 0;
    for face in model.all::<AdvancedFace>() {
        bounds += face.bounds()?.len();
    }
    let mut edges = 0;
    for edge in model.all::<EdgeCurve>() {
        edges += usize::from(edge.edge_start()?.is_a::<VertexPoint>());
    }
    println!("{points} points, {bounds} face bounds, {edges} edges");
    Ok(())
}
