//! What makes a solid the shape of a part: a product, its owner, units and a context.

use sdai_runtime::{Complex, Handle, Model, Result};

use crate::ap214::*;

pub(crate) fn add(model: &mut Model, name: &str, solid: Handle<ManifoldSolidBrep>) -> Result<()> {
    let definition = add_product(model, name)?;
    let context = add_context(model)?;
    let shape = model.insert(ProductDefinitionShape::new("", definition.select()))?;
    let representation = model.insert(AdvancedBrepShapeRepresentation::new(
        name,
        vec![solid],
        context,
    ))?;
    model.insert(ShapeDefinitionRepresentation::new(
        shape.select(),
        representation,
    ))?;
    Ok(())
}

fn add_product(model: &mut Model, name: &str) -> Result<Handle<ProductDefinition>> {
    let application = model.insert(ApplicationContext::new("mechanical design"))?;
    model.insert(ApplicationProtocolDefinition::new(
        "international standard",
        "AUTOMOTIVE_DESIGN_LF",
        2010,
        application,
    ))?;
    let context = model.insert(ProductContext::new("", application, "mechanical"))?;
    let product = model.insert(Product::new(name, name, vec![context]))?;
    model.insert(ProductRelatedProductCategory::new("part", vec![product]))?;

    // AP214 wants to know who gave a part its id.
    let owner = model.insert(Organization::new("Example workshop"))?;
    let role = model.insert(OrganizationRole::new("id owner"))?;
    model.insert(AppliedOrganizationAssignment::new(
        owner,
        role,
        vec![product.select()],
    ))?;

    let version = model.insert(ProductDefinitionFormation::new("1", product))?;
    let stage = model.insert(ProductDefinitionContext::new(
        "part definition",
        application,
        "design",
    ))?;
    model.insert(ProductDefinition::new("design", version, stage))
}

/// Three dimensions, in millimetres and radians.
fn add_context(model: &mut Model) -> Result<Handle<GeometricRepresentationContext>> {
    let millimetre = SiUnit {
        prefix: Some(SiPrefix::Milli),
        name: SiUnitName::Metre,
    };
    let length = model.insert_complex(Complex::new(millimetre).and::<LengthUnit>())?;
    let angle = model
        .insert_complex(Complex::new(SiUnit::new(SiUnitName::Radian)).and::<PlaneAngleUnit>())?;
    let solid_angle = model
        .insert_complex(Complex::new(SiUnit::new(SiUnitName::Steradian)).and::<SolidAngleUnit>())?;
    let units: [Unit; 3] = [length, angle, solid_angle].map(Handle::select);
    let uncertainty = model.insert(UncertaintyMeasureWithUnit::new(
        MeasureValue::LengthMeasure(1e-6),
        length.select(),
        "distance_accuracy_value",
    ))?;
    model.insert_complex(
        Complex::new(GeometricRepresentationContext::new("", "3D", 3))
            .set(GlobalUnitAssignedContext::UNITS, units)
            .set(GlobalUncertaintyAssignedContext::UNCERTAINTY, [uncertainty]),
    )
}
