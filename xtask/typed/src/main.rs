//! Our side of the rows that time one call of the library: `bench-typed write IN OUT`.

mod ifc4 {
    sdai_runtime::include_schema!("ifc4");
}

use std::env;
use std::error::Error;
use std::time::Instant;

use sdai_runtime::Model;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write", input, output] => write(input, output),
        _ => Err("usage: bench-typed write IN OUT".into()),
    }
}

fn write(input: &str, output: &str) -> Result<(), Box<dyn Error>> {
    let model = Model::read(ifc4::schema(), input)?;
    let started = Instant::now();
    model.write(output)?;
    println!(r#"{{"seconds": {}}}"#, started.elapsed().as_secs_f64());
    Ok(())
}
