//! `peer-step-io FILE` reads a STEP file with step-io.

use std::error::Error;
use std::fs::File;
use std::{env, hint, process};

fn main() -> Result<(), Box<dyn Error>> {
    let file = File::open(env::args_os().nth(1).ok_or("expected a file")?)?;
    let (model, report) = step_io::read(file)?;
    hint::black_box(&model);
    println!(r#"{{"instances": {}}}"#, report.entities_read);
    // Freeing the model is no part of reading it.
    process::exit(0)
}
