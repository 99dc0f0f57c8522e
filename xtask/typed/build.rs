fn main() -> Result<(), sdai_codegen::Error> {
    sdai_codegen::Config::new().compile(&[env!("IFC4_SCHEMA")])
}
