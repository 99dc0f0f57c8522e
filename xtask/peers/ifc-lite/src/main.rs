//! `peer-ifc-lite FILE` decodes every instance of an IFC file with ifc-lite-core.

use std::error::Error;
use std::{env, fs, hint, process};

use ifc_lite_core::{EntityDecoder, EntityScanner};

fn main() -> Result<(), Box<dyn Error>> {
    let content = fs::read(env::args_os().nth(1).ok_or("expected a file")?)?;
    let decoder = EntityDecoder::new(&content);
    let mut scanner = EntityScanner::new(&content);
    // The values are kept, as the other readers keep them, but the decoder's cache would copy each.
    let mut instances = Vec::new();
    while let Some((_, _, start, end)) = scanner.next_entity() {
        instances.push(decoder.decode_at_uncached(start, end)?);
    }
    println!(r#"{{"instances": {}}}"#, hint::black_box(&instances).len());
    // Freeing the model is no part of reading it.
    process::exit(0)
}
