fn main() -> Result<(), sdai_codegen::Error> {
    sdai_codegen::Config::new().compile(&[env!("IFC4_SCHEMA")])?;
    sdai_codegen::Config::new()
        .common("ifc", ["IFC2X3", "IFC4"])
        .only(["IfcCartesianPoint"])
        .compile(&[env!("IFC2X3_SCHEMA"), env!("IFC4_SCHEMA")])
}
