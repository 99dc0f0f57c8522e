//! `first-solid write OUT.stp`: an AP214 part that is one cylinder.
//!
//! `first-solid faces FILE.stp`: how many faces the solids have, by kind of surface and by colour.

mod faces;
mod part;
mod solid;

mod ap214 {
    sdai_runtime::include_schema!("automotive_design");
}

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::SystemTime;

use sdai_runtime::Model;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [command, path] if command == "write" => write(path.as_ref()),
        [command, path] if command == "faces" => {
            let model = Model::read(ap214::schema(), path)?;
            for ((surface, colour), count) in faces::count(&model)? {
                println!("{count} {surface}, {colour}");
            }
            Ok(ExitCode::SUCCESS)
        }
        _ => {
            eprintln!("usage: first-solid write OUT.stp\n       first-solid faces FILE.stp");
            Ok(ExitCode::from(2))
        }
    }
}

fn write(path: &Path) -> Result<ExitCode, Box<dyn Error>> {
    let mut model = Model::new(ap214::schema());
    let header = model.header_mut()?;
    header.set_name(path.file_name().unwrap_or_default().to_string_lossy());
    header.set_time_stamp(humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
    header.set_originating_system("first-solid");

    let solid = solid::add_cylinder(&mut model, 10.0, 40.0)?;
    part::add(&mut model, "Pin", solid)?;

    let report = model.validate();
    if !report.is_valid() {
        for finding in report.findings().iter().chain(report.not_evaluated()) {
            eprintln!("{finding}");
        }
        return Ok(ExitCode::FAILURE);
    }
    model.write(path)?;
    println!("wrote {} instances to {}", model.len(), path.display());
    Ok(ExitCode::SUCCESS)
}
