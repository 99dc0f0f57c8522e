//! The geometry and topology of a cylinder that stands on the origin.

use sdai_runtime::typed::KindOf;
use sdai_runtime::{Handle, Model, Result};

use crate::ap214::*;

/// The circle at one end of the cylinder.
struct Rim {
    centre: Handle<Axis2Placement3d>,
    start: Handle<CartesianPoint>,
    vertex: Handle<VertexPoint>,
    edge: Handle<EdgeCurve>,
}

pub(crate) fn add_cylinder(
    model: &mut Model,
    radius: f64,
    height: f64,
) -> Result<Handle<ManifoldSolidBrep>> {
    let (bottom, top) = (
        add_rim(model, radius, 0.0)?,
        add_rim(model, radius, height)?,
    );

    // The side is one face, which meets itself along a seam.
    let up = model.insert(Direction::new("", vec![0.0, 0.0, 1.0]))?;
    let step = model.insert(Vector::new("", up, 1.0))?;
    let line = model.insert(Line::new("", bottom.start, step))?;
    let seam = model.insert(EdgeCurve::new("", bottom.vertex, top.vertex, line, true))?;
    let side = model.insert(CylindricalSurface::new("", bottom.centre, radius))?;
    let around = [
        (bottom.edge, true),
        (seam, true),
        (top.edge, false),
        (seam, false),
    ];
    let mut faces = vec![add_face(model, side, true, &around)?];

    for (rim, faces_up) in [(bottom, false), (top, true)] {
        let plane = model.insert(Plane::new("", rim.centre))?;
        faces.push(add_face(model, plane, faces_up, &[(rim.edge, faces_up)])?);
    }
    let shell = model.insert(ClosedShell::new("", faces))?;
    model.insert(ManifoldSolidBrep::new("", shell))
}

fn add_rim(model: &mut Model, radius: f64, z: f64) -> Result<Rim> {
    let location = model.insert(CartesianPoint::new("", vec![0.0, 0.0, z]))?;
    let centre = model.insert(Axis2Placement3d::new("", location))?;
    for (attribute, ratios) in [
        (Axis2Placement3d::AXIS, [0.0, 0.0, 1.0]),
        (Axis2Placement3d::REF_DIRECTION, [1.0, 0.0, 0.0]),
    ] {
        let direction = model.insert(Direction::new("", ratios.into()))?;
        model.set(centre, attribute, direction)?;
    }
    let circle = model.insert(Circle::new("", centre.select(), radius))?;
    let start = model.insert(CartesianPoint::new("", vec![radius, 0.0, z]))?;
    let vertex = model.insert(VertexPoint::new("", start))?;
    let edge = model.insert(EdgeCurve::new("", vertex, vertex, circle, true))?;
    Ok(Rim {
        centre,
        start,
        vertex,
        edge,
    })
}

/// Each edge comes with whether the boundary runs along it or against it.
fn add_face(
    model: &mut Model,
    surface: Handle<impl KindOf<Surface>>,
    same_sense: bool,
    boundary: &[(Handle<EdgeCurve>, bool)],
) -> Result<Handle<AdvancedFace>> {
    let edges = boundary
        .iter()
        .map(|&(edge, is_along)| model.insert(OrientedEdge::new("", edge, is_along)));
    let edges = edges.collect::<Result<Vec<_>>>()?;
    let edge_loop = model.insert(EdgeLoop::new("", edges))?;
    let bound = model.insert(FaceOuterBound::new("", edge_loop, true))?;
    model.insert(AdvancedFace::new("", vec![bound], surface, same_sense))
}
