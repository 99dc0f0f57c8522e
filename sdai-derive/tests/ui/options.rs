use sdai_derive::{FromInstance, ToInstance};

#[derive(FromInstance)]
struct Wheel {
    #[sdai(renamed = "rim")]
    size: i64,
    #[sdai(rename = "spoke count")]
    spokes: i64,
    #[sdai(skip, rename = "tubeless")]
    sealed: bool,
}

#[derive(ToInstance)]
struct Frame {
    name: String,
    #[sdai(rename = "NAME")]
    title: String,
}

fn main() {}
