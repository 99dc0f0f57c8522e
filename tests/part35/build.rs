//! Generates the typed module for the test schema.

fn main() -> Result<(), sdai_codegen::Error> {
    sdai_codegen::Config::new().compile(&["ests.exp"])
}
