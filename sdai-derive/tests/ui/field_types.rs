use sdai_derive::{FromInstance, ToInstance};

struct Date;

#[derive(FromInstance, ToInstance)]
struct Job {
    due: Date,
}

fn main() {}
