//! Generates the modules for the schemas in `schemas/`.

use sdai_codegen::{Config, Error};

fn main() -> Result<(), Error> {
    Config::new().compile(&[
        "schemas/hostile.exp",
        "schemas/inheritance.exp",
        "schemas/interfaces.exp",
        "schemas/mass_measure.exp",
        "schemas/protocol.exp",
        "schemas/selects.exp",
        "schemas/xlist.exp",
    ])?;
    let out_dir = std::env::var("OUT_DIR").expect("Cargo sets OUT_DIR");
    Config::new()
        .out_dir(format!("{out_dir}/serde"))
        .derive("*", "serde::Serialize")
        .serialize_views(true)
        .compile(&[
            "../schemas/workshop.exp",
            "schemas/hostile.exp",
            "schemas/selects.exp",
            "tests/binding/nested_references.exp",
        ])?;
    Config::new()
        .common("house", ["house1", "house2"])
        .schemas(["house1", "house2"])
        .full_types(true)
        .compile(&["schemas/releases.exp"])?;
    Config::new()
        .full_types(true)
        .only(["depot", "load"])
        .only_with_subtypes(["cargo"])
        .derive("crate", "Hash")
        .compile(&["schemas/full.exp"])?;
    Config::new()
        .only(["sketch"])
        .rename("pt", "Point")
        .rename("pt.h", "horizontal")
        .rename("pen.thk", "Thick")
        .derive("pt", "Default")
        .derive("pen", "PartialOrd")
        .derive("*", "Debug")
        .attribute("pen", "#[repr(u16)]")
        .compile(&["schemas/options.exp"])
}
