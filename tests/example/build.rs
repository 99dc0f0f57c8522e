//! Generates the typed module for the workshop schema.

fn main() -> Result<(), sdai_codegen::Error> {
    sdai_codegen::Config::new().compile(&["../../schemas/workshop.exp"])
}
