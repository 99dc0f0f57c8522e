//! The sum of all point coordinates, through typed getters and over plain structs.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use sdai_runtime::{Model, Result};

use crate::ifc4::{self, IfcCartesianPoint};

/// One sum is too quick to time.
const ROUNDS: usize = 100;

struct Point {
    coordinates: Vec<f64>,
}

pub(crate) fn run(way: &str, input: &str) -> Result<(), Box<dyn Error>> {
    let model = Model::read(ifc4::schema(), input)?;
    match way {
        "getters" => time(|| through_getters(black_box(&model))),
        "common" => time(|| through_common_getters(black_box(&model))),
        "structs" => {
            let points = plain_points(&model)?;
            time(|| Ok(over_structs(black_box(&points))))
        }
        _ => Err("the ways are `getters`, `common` and `structs`".into()),
    }
}

fn time(sum: impl Fn() -> Result<(usize, f64)>) -> Result<(), Box<dyn Error>> {
    let (started, mut last) = (Instant::now(), (0, 0.0));
    for _ in 0..ROUNDS {
        last = black_box(sum()?);
    }
    let (seconds, (points, sum)) = (started.elapsed().as_secs_f64(), last);
    println!(r#"{{"seconds": {seconds}, "points": {points}, "sum": "{sum}"}}"#);
    Ok(())
}

#[inline(never)]
fn through_getters(model: &Model) -> Result<(usize, f64)> {
    let (mut count, mut sum) = (0, 0.0);
    for point in model.all::<IfcCartesianPoint>() {
        count += 1;
        for coordinate in point.coordinates()? {
            sum += coordinate?;
        }
    }
    Ok((count, sum))
}

#[inline(never)]
fn through_common_getters(model: &Model) -> Result<(usize, f64)> {
    let (mut count, mut sum) = (0, 0.0);
    for point in model.all::<crate::ifc::IfcCartesianPoint>() {
        count += 1;
        for coordinate in point.coordinates()? {
            sum += coordinate?;
        }
    }
    Ok((count, sum))
}

#[inline(never)]
fn over_structs(points: &[Point]) -> (usize, f64) {
    let (mut count, mut sum) = (0, 0.0);
    for point in points {
        count += 1;
        for coordinate in &point.coordinates {
            sum += coordinate;
        }
    }
    (count, sum)
}

/// They are made in one go and at their exact size, so they lie side by side: the best case.
fn plain_points(model: &Model) -> Result<Vec<Point>> {
    let extent = model.all::<IfcCartesianPoint>();
    let mut points = Vec::with_capacity(extent.size_hint().0);
    for point in extent {
        let stored = point.coordinates()?;
        let mut coordinates = Vec::with_capacity(stored.len());
        for coordinate in stored {
            coordinates.push(coordinate?);
        }
        points.push(Point { coordinates });
    }
    Ok(points)
}
