//! Generates the part of AP214 that the program uses, from the schema that `sdai schema fetch ap214` got.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-env-changed=SDAI_SCHEMA_PATH");
    let schema = sdai_runtime::Catalog::from_env().find("AUTOMOTIVE_DESIGN")?;
    sdai_codegen::Config::new()
        .only([
            "application_protocol_definition",
            "product_definition_shape",
        ])
        .only([
            "product_related_product_category",
            "applied_organization_assignment",
        ])
        .only([
            "shape_definition_representation",
            "advanced_brep_shape_representation",
        ])
        .only([
            "si_unit",
            "length_unit",
            "plane_angle_unit",
            "solid_angle_unit",
        ])
        .only([
            "geometric_representation_context",
            "global_unit_assigned_context",
        ])
        .only(["global_uncertainty_assigned_context", "manifold_solid_brep"])
        .only([
            "advanced_face",
            "face_outer_bound",
            "edge_loop",
            "edge_curve",
        ])
        .only(["vertex_point", "circle", "line", "styled_item"])
        // The program asks which kind of these it has.
        .only_with_subtypes(["surface", "colour"])
        .full_types(true)
        .compile(&[schema.path()])?;
    Ok(())
}
