//! Checks EXPRESS files as one set: `cargo run --example check -- FILE...`

use std::io;
use std::process::ExitCode;

use express_parser::{Diagnostic, SchemaSet, Source};

fn main() -> io::Result<ExitCode> {
    let sources = Source::read_all(std::env::args_os().skip(1))?;
    let set = SchemaSet::parse(sources);
    let diagnostics = set.check();
    for diagnostic in &diagnostics {
        eprintln!("{diagnostic}\n");
    }
    for schema in set.summaries() {
        println!(
            "{}: {} entities, {} types, {} rules",
            schema.name(),
            schema.entities(),
            schema.types(),
            schema.rules()
        );
    }
    Ok(if diagnostics.iter().any(Diagnostic::is_error) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}
