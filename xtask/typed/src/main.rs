//! Our side of the rows that time one call of the library.

mod repository;
mod sum;

mod ifc {
    sdai_runtime::include_schema!("ifc");
}

mod ifc4 {
    sdai_runtime::include_schema!("ifc4");
}

use std::env;
use std::error::Error;
use std::time::Instant;

use ifc4::{IfcCartesianPoint, IfcVertexPoint};
use sdai_runtime::session::{AccessMode, Environment};
use sdai_runtime::{Model, Schema};

const ABORTS: usize = 500_000;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [schema, "write", input, output] => write(schema, input, output),
        ["sum", way, input] => sum::run(way, input),
        ["abort", instances] => abort(instances.parse()?),
        ["read", file] => repository::read(file),
        ["import", place, file, divisor] => repository::import(place, file, divisor.parse()?),
        ["open", place] => repository::open(place),
        ["commit", place] => repository::commit(place),
        _ => Err("expected a task of the benchmark, with its arguments".into()),
    }
}

fn write(schema: &str, input: &str, output: &str) -> Result<(), Box<dyn Error>> {
    let model = Model::read(&Schema::load(schema)?, input)?;
    let started = Instant::now();
    model.write(output)?;
    println!(r#"{{"seconds": {}}}"#, started.elapsed().as_secs_f64());
    Ok(())
}

/// Points a vertex at another point and takes that back, with the reverse index in use.
fn abort(instances: usize) -> Result<(), Box<dyn Error>> {
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("work")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let id = session.create_model(repository, "vertices", ifc4::schema())?;
    session.start_access(id, AccessMode::ReadWrite)?;
    let model = session.model_mut(id)?;
    let mut pairs = Vec::new();
    for x in 0..instances / 2 {
        let point = model.insert(IfcCartesianPoint {
            coordinates: vec![x as f64, 0.0],
        })?;
        pairs.push((
            point,
            model.insert(IfcVertexPoint {
                vertex_geometry: point.upcast(),
            })?,
        ));
    }
    let ((point, _), (_, vertex)) = (pairs[0], pairs[pairs.len() / 2]);
    let users = model.instance(point)?.users().len();
    session.commit()?;

    let started = Instant::now();
    for _ in 0..ABORTS {
        session.model_mut(id)?.set(
            vertex,
            IfcVertexPoint::VERTEX_GEOMETRY,
            point.upcast::<ifc4::IfcPoint>(),
        )?;
        session.abort()?;
    }
    let seconds = started.elapsed().as_secs_f64();
    if session.instance(point)?.users().len() != users {
        return Err("the change was not undone".into());
    }
    println!(r#"{{"seconds": {seconds}, "aborts": {ABORTS}}}"#);
    Ok(())
}
