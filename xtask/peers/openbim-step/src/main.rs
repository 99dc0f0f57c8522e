//! `peer-openbim-step FILE` reads an exchange file with openbim-step, which leaves numbers as text.

use std::error::Error;
use std::{env, fs, process, thread};

use openbim_step::{ParseOptions, parse_parallel_with};

fn main() -> Result<(), Box<dyn Error>> {
    let file = fs::read(env::args_os().nth(1).ok_or("expected a file")?)?;
    let threads = thread::available_parallelism()?.get();
    let parsed = parse_parallel_with(&file, ParseOptions::strict(), threads)?;
    println!(r#"{{"instances": {}}}"#, parsed.exchange.data.records.len());
    // Freeing the model is no part of reading it.
    process::exit(0)
}
