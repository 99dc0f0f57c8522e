use sdai_derive::{FromInstance, FromValue, ToValue};

#[derive(FromInstance)]
enum Material {
    Steel,
}

#[derive(FromValue)]
struct Wheel {
    spokes: i64,
}

#[derive(ToValue)]
enum Observation {
    Label(String),
    Nothing,
    Range(f64, f64),
}

fn main() {}
