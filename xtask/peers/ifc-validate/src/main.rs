//! `peer-ifc-validate FILE IFC4.exp` validates an IFC4 file with ifc-validate's EXPRESS interpreter.

use std::error::Error;
use std::{env, fs, process};

use ifc_model::Codec;
use ifc_validate::express::ExpressRules;
use ifc_validate::{ValidateOptions, validate_with_options};

fn main() -> Result<(), Box<dyn Error>> {
    let read = |position| env::args_os().nth(position).map(fs::read);
    let (Some(file), Some(schema_text)) = (read(1), read(2)) else {
        return Err("expected a file and its schema".into());
    };
    let (model, schema) = (ifc_step::StepCodec.read_bytes(&file?)?, ifc_schema::ifc4());
    let rules = ExpressRules::parse_bytes(&schema_text?, schema)?;
    let report = validate_with_options(&model, schema, &ValidateOptions::new().express(&rules));
    if report.is_truncated() {
        return Err("it stopped at its limit of findings".into());
    }
    println!(r#"{{"instances": {}}}"#, model.len());
    // Freeing the model is no part of validating it.
    process::exit(0)
}
