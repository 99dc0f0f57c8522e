//! `first-wall OUT.ifc`: a project with a site, a building, a storey and one wall.
//!
//! The module is generated from the schema, so the compiler checks each attribute and its type.
//! `new` takes the required attributes, and `..` fills the optional ones with `None`. The rules
//! that types cannot express are checked by `validate`, before anything is written.

mod ifc4 {
    sdai_runtime::include_schema!("ifc4");
}

use std::path::Path;
use std::process::ExitCode;
use std::time::SystemTime;

use ifc4::*;
use sdai_runtime::{Handle, Model, Result};

// In metres.
const LENGTH: f64 = 5.0;
const THICKNESS: f64 = 0.24;
const HEIGHT: f64 = 2.8;

fn main() -> Result<ExitCode> {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: first-wall OUT.ifc");
        return Ok(ExitCode::from(2));
    };
    let path = Path::new(&path);

    let mut model = Model::new(ifc4::schema());
    fill_header(&mut model, path)?;
    let (project, body) = add_project(&mut model)?;
    let storey = add_storey(&mut model, project)?;
    let wall = add_wall(&mut model, storey, body)?;
    add_properties(&mut model, wall)?;

    let report = model.validate();
    if !report.is_valid() {
        report
            .findings()
            .iter()
            .for_each(|finding| eprintln!("{finding}"));
        return Ok(ExitCode::FAILURE);
    }
    model.write(path)?;
    println!("wrote {} instances to {}", model.len(), path.display());
    Ok(ExitCode::SUCCESS)
}

fn fill_header(model: &mut Model, path: &Path) -> Result<()> {
    let header = model.header_mut()?;
    header.set_description(["ViewDefinition [DesignTransferView]"]);
    header.set_name(path.file_name().unwrap_or_default().to_string_lossy());
    header.set_time_stamp(humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
    header.set_originating_system("first-wall");
    Ok(())
}

/// The project with its units, and the context that solid shapes belong to.
fn add_project(
    model: &mut Model,
) -> Result<(Handle<IfcProject>, Handle<IfcRepresentationContext>)> {
    let metre = model.insert(IfcSiUnit::new(
        IfcUnitEnum::Lengthunit,
        IfcSiUnitName::Metre,
    ))?;
    let units = model.insert(IfcUnitAssignment {
        units: vec![metre.upcast::<IfcNamedUnit>().into()],
    })?;
    let origin = add_origin(model)?;
    let context = model.insert(IfcGeometricRepresentationContext {
        context_type: Some("Model".into()),
        precision: Some(1e-5),
        ..IfcGeometricRepresentationContext::new(3, origin.into())
    })?;
    let body = model.insert(IfcGeometricRepresentationSubContext {
        context_identifier: Some("Body".into()),
        context_type: Some("Model".into()),
        ..IfcGeometricRepresentationSubContext::new(context, IfcGeometricProjectionEnum::ModelView)
    })?;
    let project = model.insert(IfcProject {
        name: Some("First wall".into()),
        representation_contexts: Some(vec![context.upcast()]),
        units_in_context: Some(units),
        ..IfcProject::new(global_id())
    })?;
    Ok((project, body.upcast()))
}

/// A storey, in a building, on a site.
fn add_storey(model: &mut Model, project: Handle<IfcProject>) -> Result<Handle<IfcBuildingStorey>> {
    let site = model.insert(IfcSite::new(global_id()))?;
    let building = model.insert(IfcBuilding::new(global_id()))?;
    let storey = model.insert(IfcBuildingStorey::new(global_id()))?;

    let levels: [(Handle<IfcProduct>, &str); 3] = [
        (site.upcast(), "Site"),
        (building.upcast(), "House"),
        (storey.upcast(), "Ground floor"),
    ];
    let (mut whole, mut placement) = (project.upcast::<IfcObjectDefinition>(), None);
    for (part, name) in levels {
        model.set(part, IfcRoot::NAME, name)?;
        placement = Some(place(model, part, placement)?);
        model.insert(IfcRelAggregates::new(
            global_id(),
            whole,
            vec![part.upcast()],
        ))?;
        whole = part.upcast();
    }
    Ok(storey)
}

/// A rectangle, extruded upwards.
fn add_wall(
    model: &mut Model,
    storey: Handle<IfcBuildingStorey>,
    body: Handle<IfcRepresentationContext>,
) -> Result<Handle<IfcWall>> {
    let outline = IfcRectangleProfileDef::new(IfcProfileTypeEnum::Area, LENGTH, THICKNESS);
    let outline = model.insert(outline)?;
    let up = model.insert(IfcDirection {
        direction_ratios: vec![0.0, 0.0, 1.0],
    })?;
    let solid = model.insert(IfcExtrudedAreaSolid::new(outline.upcast(), up, HEIGHT))?;
    let shape = model.insert(IfcShapeRepresentation {
        context_of_items: body,
        representation_identifier: Some("Body".into()),
        representation_type: Some("SweptSolid".into()),
        items: vec![solid.upcast()],
    })?;
    let shapes = model.insert(IfcProductDefinitionShape::new(vec![shape.upcast()]))?;
    let wall = model.insert(IfcWall {
        name: Some("North wall".into()),
        representation: Some(shapes.upcast()),
        predefined_type: Some(IfcWallTypeEnum::Solidwall),
        ..IfcWall::new(global_id())
    })?;

    let floor = model
        .get(storey)?
        .object_placement()?
        .map(|floor| floor.handle());
    place(model, wall.upcast(), floor)?;
    model.insert(IfcRelContainedInSpatialStructure::new(
        global_id(),
        vec![wall.upcast()],
        storey.upcast(),
    ))?;
    Ok(wall)
}

fn add_properties(model: &mut Model, wall: Handle<IfcWall>) -> Result<()> {
    let mut properties = Vec::new();
    for (name, value) in [
        ("IsExternal", IfcValue::IfcBoolean(true)),
        ("FireRating", IfcValue::IfcLabel("REI 90".into())),
    ] {
        let property = model.insert(IfcPropertySingleValue {
            nominal_value: Some(value),
            ..IfcPropertySingleValue::new(name)
        })?;
        properties.push(property.upcast());
    }
    let set = model.insert(IfcPropertySet {
        name: Some("Pset_WallCommon".into()),
        ..IfcPropertySet::new(global_id(), properties)
    })?;
    model.insert(IfcRelDefinesByProperties::new(
        global_id(),
        vec![wall.upcast()],
        set.upcast::<IfcPropertySetDefinition>().into(),
    ))?;
    Ok(())
}

/// Puts a product at the origin of another placement, or of the world.
fn place(
    model: &mut Model,
    product: Handle<IfcProduct>,
    within: Option<Handle<IfcObjectPlacement>>,
) -> Result<Handle<IfcObjectPlacement>> {
    let origin = add_origin(model)?;
    let placement = model.insert(IfcLocalPlacement {
        placement_rel_to: within,
        relative_placement: origin.into(),
    })?;
    model.set(product, IfcProduct::OBJECT_PLACEMENT, placement)?;
    Ok(placement.upcast())
}

fn add_origin(model: &mut Model) -> Result<Handle<IfcAxis2Placement3D>> {
    let point = model.insert(IfcCartesianPoint {
        coordinates: vec![0.0; 3],
    })?;
    model.insert(IfcAxis2Placement3D::new(point))
}

/// 128 random bits, in IFC's 22 digits of base 64.
fn global_id() -> String {
    const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    let bits = fastrand::u128(..);
    let digit = |place: u32| char::from(DIGITS[(bits >> (6 * place)) as usize % 64]);
    (0..22).rev().map(digit).collect()
}
