//! `wall-properties FILE.ifc`: a CSV row for each property of each wall.
//!
//! One common module, which `build.rs` generates, reads IFC2X3, IFC4 and IFC4X3.
//! What is wrong in the file is reported, the rest is printed, and the exit code is then 1.

mod csv;

mod ifc {
    sdai_runtime::include_schema!("ifc");
}

use std::collections::HashSet;
use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::typed::{ListRef, PlainValue};
use sdai_runtime::{Catalog, Diagnostic, Severity, Value, ValueRef, match_entity};

use crate::ifc::*;

const HEADING: &str = "GlobalId,Wall,From,Set,Property,Value,Unit";

/// A property, with the names that lead to it.
struct Property<'m> {
    set: &'m str,
    /// Inside a complex property, `Outer.Inner`.
    name: String,
    view: IfcPropertyRef<'m>,
}

/// What one row says about a property: an addition to its name, its values and their unit.
type Row<'m> = (&'static str, Vec<Value>, Option<IfcUnitRef<'m>>);

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: wall-properties FILE.ifc");
        return ExitCode::from(2);
    };
    match run(path.as_ref()) {
        Ok(is_complete) => ExitCode::from(u8::from(!is_complete)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Prints the table, and tells whether the file could be read without an error.
fn run(path: &Path) -> Result<bool, Box<dyn Error>> {
    // `Catalog::read` would do this in one call, but refuses a file of which a part is unreadable.
    let reader = ReadOptions::new().recover(true).open(path)?;
    let schema = Catalog::from_env().schema_for(reader.header())?;
    let model = reader.read(&schema)?;

    let walls = model.try_all::<IfcWall>()?;
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{HEADING}")?;
    for wall in walls {
        let own = properties(own_definitions(wall)?);
        let mut of_type = properties(type_definitions(wall)?);
        // A wall's own property overrides its type's.
        let overridden: HashSet<_> = own.iter().map(|own| (own.set, &own.name)).collect();
        of_type.retain(|property| !overridden.contains(&(property.set, &property.name)));

        for (source, properties) in [("wall", &own), ("type", &of_type)] {
            for property in properties {
                write_rows(&mut out, wall, source, property)?;
            }
        }
    }
    out.flush()?;

    // A reference to nothing, or to the wrong thing, was passed over above. Reading has noted each.
    let is_error = |found: &&Diagnostic| found.severity() == Severity::Error;
    let errors: Vec<_> = model.diagnostics().iter().filter(is_error).collect();
    errors.iter().for_each(|error| eprintln!("{error}"));
    Ok(errors.is_empty())
}

/// The wall's inverse attributes differ between releases, so this asks the relationships.
fn own_definitions(
    wall: IfcWallRef<'_>,
) -> sdai_runtime::Result<Vec<IfcPropertySetDefinitionRef<'_>>> {
    use IfcPropertySetDefinitionSelectRef as Definitions;
    let mut found = Vec::new();
    for relationship in wall.used_in(IfcRelDefinesByProperties::RELATED_OBJECTS)? {
        match relationship.relating_property_definition() {
            Ok(Definitions::IfcPropertySetDefinition(one)) => found.push(one),
            Ok(Definitions::IfcPropertySetDefinitionSet(many)) => {
                found.extend(many.iter().flatten())
            }
            Err(_) => {}
        }
    }
    Ok(found)
}

fn type_definitions(
    wall: IfcWallRef<'_>,
) -> sdai_runtime::Result<Vec<IfcPropertySetDefinitionRef<'_>>> {
    let relationships = wall.used_in(IfcRelDefinesByType::RELATED_OBJECTS)?;
    let sets = relationships.iter().filter_map(|relationship| {
        relationship
            .relating_type()
            .ok()?
            .has_property_sets()
            .ok()?
    });
    Ok(sets.flat_map(|sets| sets.iter().flatten()).collect())
}

/// The simple properties in those of `definitions` that are property sets.
fn properties(definitions: Vec<IfcPropertySetDefinitionRef<'_>>) -> Vec<Property<'_>> {
    let mut found = Vec::new();
    for set in definitions
        .iter()
        .filter_map(|it| it.downcast::<IfcPropertySet>())
    {
        let mut pending = vec![(String::new(), set.has_properties())];
        let set = set.name().ok().flatten().unwrap_or_default();
        // In a faulty file, a complex property contains itself.
        let mut opened = HashSet::new();
        while let Some((prefix, group)) = pending.pop() {
            for view in group.iter().flatten().flatten() {
                let name = format!("{prefix}{}", view.name().unwrap_or_default());
                match_entity!(view, {
                    IfcComplexProperty(complex) => {
                        if opened.insert(complex.handle()) {
                            pending.push((name + ".", complex.has_properties()));
                        }
                    }
                    _ => found.push(Property { set, name, view }),
                });
            }
        }
    }
    found
}

fn rows(property: IfcPropertyRef<'_>) -> sdai_runtime::Result<Vec<Row<'_>>> {
    Ok(match_entity!(property, {
        IfcPropertySingleValue(it) => vec![("", one(it.nominal_value()?)?, it.unit()?)],
        IfcPropertyEnumeratedValue(it) => vec![("", many(it.enumeration_values()?)?, None)],
        IfcPropertyListValue(it) => vec![("", many(it.list_values()?)?, it.unit()?)],
        IfcPropertyReferenceValue(it) => {
            let target = it.property_reference()?.and_then(|target| target.instance());
            let name = target.map(|target| format!("#{}", target.instance().name()));
            vec![("", name.into_iter().map(Value::from).collect(), None)]
        }
        IfcPropertyBoundedValue(it) => {
            let mut rows = vec![
                (" (lower bound)", one(it.lower_bound_value()?)?, it.unit()?),
                (" (upper bound)", one(it.upper_bound_value()?)?, it.unit()?),
            ];
            // IFC2X3 has no such attribute, so there it is always `None`.
            if let Some(value) = it.set_point_value()? {
                rows.push((" (set point)", one(Some(value))?, it.unit()?));
            }
            rows
        }
        IfcPropertyTableValue(it) => vec![
            (" (defining)", many(it.defining_values()?)?, it.defining_unit()?),
            (" (defined)", many(it.defined_values()?)?, it.defined_unit()?),
        ],
        _ => Vec::new(),
    }))
}

fn one(value: Option<IfcValueRef<'_>>) -> sdai_runtime::Result<Vec<Value>> {
    value
        .iter()
        .map(|value| Ok(value.to_enum()?.plain_value()))
        .collect()
}

fn many(values: Option<ListRef<'_, IfcValue>>) -> sdai_runtime::Result<Vec<Value>> {
    let values = values.iter().flatten();
    values
        .map(|value| Ok(value?.to_enum()?.plain_value()))
        .collect()
}

fn write_rows(
    out: &mut impl Write,
    wall: IfcWallRef<'_>,
    source: &str,
    property: &Property<'_>,
) -> io::Result<()> {
    for (suffix, values, unit) in rows(property.view).unwrap_or_default() {
        let cells = [
            csv::text(wall.global_id().unwrap_or_default()),
            csv::text(wall.name().ok().flatten().unwrap_or_default()),
            csv::text(source),
            csv::text(property.set),
            csv::text(&format!("{}{suffix}", property.name)),
            csv::values(&values),
            csv::text(&unit.and_then(unit_name).unwrap_or_default()),
        ];
        writeln!(out, "{}", cells.join(","))?;
    }
    Ok(())
}

/// A property that names no unit is in the project's.
fn unit_name(unit: IfcUnitRef<'_>) -> Option<String> {
    let unit = unit.instance()?;
    Some(match_entity!(unit, {
        IfcSiUnit(unit) => {
            let prefix = unit.prefix().ok()?.map(|prefix| prefix.to_string());
            format!("{}{}", prefix.unwrap_or_default(), unit.name().ok()?)
        }
        IfcConversionBasedUnit(unit) => unit.name().ok()?.to_owned(),
        IfcContextDependentUnit(unit) => unit.name().ok()?.to_owned(),
        // A currency is an enumeration in IFC2X3, and a string since then.
        IfcMonetaryUnit(unit) => match unit.currency().ok()? {
            ValueRef::Enumeration(name) | ValueRef::String(name) => name.to_owned(),
            _ => return None,
        },
        _ => format!("#{}", unit.instance().name()),
    }))
}
