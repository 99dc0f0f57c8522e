//! Counts the faces of solids by kind of surface and by colour.

use std::collections::BTreeMap;

use sdai_runtime::typed::AnyRef;
use sdai_runtime::{Model, Result, match_entity};

use crate::ap214::*;

/// A solid counts once, however often an assembly uses it. Only its outer shell counts.
pub(crate) fn count(model: &Model) -> Result<BTreeMap<(&'static str, String), usize>> {
    let mut counts = BTreeMap::new();
    for solid in model.all::<ManifoldSolidBrep>() {
        let of_solid = colour_of(&solid)?;
        for face in solid.outer()?.cfs_faces()? {
            let face = face?;
            let kind = match face.downcast::<FaceSurface>() {
                Some(face) => kind_of(face.face_geometry()?),
                None => "no surface",
            };
            let colour = colour_of(&face)?.or_else(|| of_solid.clone());
            let colour = colour.unwrap_or_else(|| "no colour".into());
            *counts.entry((kind, colour)).or_default() += 1;
        }
    }
    Ok(counts)
}

fn kind_of(surface: SurfaceRef<'_>) -> &'static str {
    match_entity!(surface, {
        Plane(_) => "plane",
        CylindricalSurface(_) => "cylinder",
        ConicalSurface(_) => "cone",
        SphericalSurface(_) => "sphere",
        ToroidalSurface(_) => "torus",
        BSplineSurface(_) => "B-spline",
        SweptSurface(_) => "swept",
        _ => "other",
    })
}

/// The first colour that a style fills an item's surface with.
fn colour_of(item: &AnyRef<'_>) -> Result<Option<String>> {
    for styled in item.used_in(StyledItem::ITEM)? {
        for assignment in styled.styles()? {
            for style in assignment?.styles()? {
                if let PresentationStyleSelectRef::SurfaceStyleUsage(usage) = style?
                    && let SurfaceSideStyleSelectRef::SurfaceSideStyle(side) = usage.style()?
                    && let Some(colour) = fill_colour(side)?
                {
                    return describe(colour).map(Some);
                }
            }
        }
    }
    Ok(None)
}

fn fill_colour(side: SurfaceSideStyleRef<'_>) -> Result<Option<ColourRef<'_>>> {
    for element in side.styles()? {
        if let SurfaceStyleElementSelectRef::SurfaceStyleFillArea(area) = element? {
            for fill in area.fill_area()?.fill_styles()? {
                if let FillStyleSelectRef::FillAreaStyleColour(fill) = fill? {
                    return fill.fill_colour().map(Some);
                }
            }
        }
    }
    Ok(None)
}

fn describe(colour: ColourRef<'_>) -> Result<String> {
    Ok(match_entity!(colour, {
        ColourRgb(rgb) => format!("RGB {} {} {}", rgb.red()?, rgb.green()?, rgb.blue()?),
        PreDefinedColour(named) => named.name()?.to_owned(),
        _ => colour.to_string(),
    }))
}
