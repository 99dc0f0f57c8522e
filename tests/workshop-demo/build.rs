//! Generates the typed module for the workshop schema.

use std::path::Path;

const IN_THE_CHECKOUT: &str = "../../schemas/workshop.exp";
/// `cargo package` follows this link, which a checkout on Windows may lack.
const IN_THE_PACKAGE: &str = "workshop.exp";

fn main() -> Result<(), sdai_codegen::Error> {
    let schema = match Path::new(IN_THE_CHECKOUT).exists() {
        true => IN_THE_CHECKOUT,
        false => IN_THE_PACKAGE,
    };
    sdai_codegen::Config::new().compile(&[schema])
}
