//! Generates the part of IFC4 that the program uses, from the schema that `sdai schema fetch ifc4` got.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-env-changed=SDAI_SCHEMA_PATH");
    let schema = sdai_runtime::Catalog::from_env().find("IFC4")?;
    // The supertypes of these, and the types of their attributes, come with them.
    sdai_codegen::Config::new()
        .only(["IfcProject", "IfcSite", "IfcBuilding", "IfcBuildingStorey"])
        .only(["IfcRelAggregates", "IfcRelContainedInSpatialStructure"])
        .only(["IfcSIUnit", "IfcGeometricRepresentationSubContext"])
        .only(["IfcWall", "IfcLocalPlacement", "IfcProductDefinitionShape"])
        .only(["IfcShapeRepresentation", "IfcExtrudedAreaSolid"])
        .only(["IfcRectangleProfileDef", "IfcRelDefinesByProperties"])
        .only(["IfcPropertySet", "IfcPropertySingleValue"])
        .compile(&[schema.path()])?;
    Ok(())
}
