//! Imports a file as a repository, as xtask/java/Import.java does through Java.

use std::env;
use std::error::Error;
use std::time::Instant;

use sdai_runtime::Catalog;
use sdai_runtime::part21::ReadOptions;
use sdai_runtime::session::{AccessMode, Environment, ImportOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let file = env::args().nth(1).ok_or("usage: import FILE")?;
    let mut session = Environment::new().open_session()?;
    session.start_transaction(AccessMode::ReadWrite)?;

    let started = Instant::now();
    let schema = Catalog::from_env().schema_for(ReadOptions::new().open(&file)?.header())?;
    let options = ImportOptions::new().name("bench");
    let repository = session.import_repository(file, &[schema], &options)?;
    let seconds = started.elapsed().as_secs_f64();

    let model = session.repository(repository)?.models()?[0];
    let count = session.model_info(model)?.instance_count();
    println!(r#"{{"seconds": {seconds}, "instances": {count}}}"#);
    Ok(())
}
