//! Generates one module for three releases of IFC, from the schemas that `sdai schema fetch` got.

use std::error::Error;

const RELEASES: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-env-changed=SDAI_SCHEMA_PATH");
    let (catalog, mut paths) = (sdai_runtime::Catalog::from_env(), Vec::new());
    for release in RELEASES {
        paths.push(catalog.find(release)?.path().to_owned());
    }
    sdai_codegen::Config::new()
        .common("ifc", RELEASES)
        .only(["IfcWall", "IfcPropertySet"])
        .only(["IfcRelDefinesByProperties", "IfcRelDefinesByType"])
        .only_with_subtypes(["IfcProperty", "IfcUnit"])
        .full_types(true)
        .compile(&paths)?;
    Ok(())
}
