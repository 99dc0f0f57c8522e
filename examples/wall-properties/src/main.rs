//! `wall-properties FILE.ifc`: a CSV row for each property of each wall.
//!
//! Entities and attributes are reached by name, so one program reads IFC2X3, IFC4 and IFC4X3.
//! What is wrong in the file is reported, the rest is printed, and the exit code is then 1.

mod csv;

use std::collections::HashSet;
use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::{Catalog, Diagnostic, Instance, Severity, ValueRef};

const HEADING: &str = "GlobalId,Wall,From,Set,Property,Value,Unit";

/// Where the kinds of property keep their values: the attribute, what it adds to the property's
/// name, and the attribute for its unit.
const VALUES: [(&str, &str, &str); 9] = [
    ("NominalValue", "", "Unit"),
    ("EnumerationValues", "", "Unit"),
    ("ListValues", "", "Unit"),
    ("PropertyReference", "", "Unit"),
    ("LowerBoundValue", " (lower bound)", "Unit"),
    ("UpperBoundValue", " (upper bound)", "Unit"),
    ("SetPointValue", " (set point)", "Unit"),
    ("DefiningValues", " (defining)", "DefiningUnit"),
    ("DefinedValues", " (defined)", "DefinedUnit"),
];

/// A property, with the names that lead to it.
struct Property<'m> {
    set: &'m str,
    /// Inside a complex property, `Outer.Inner`.
    name: String,
    instance: Instance<'m>,
}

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

    let walls = model.extent("IfcWall")?;
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{HEADING}")?;
    for wall in walls {
        let own = properties(related(
            wall,
            "IfcRelDefinesByProperties",
            "RelatingPropertyDefinition",
        ));
        let types = related(wall, "IfcRelDefinesByType", "RelatingType");
        let mut of_type = properties(types.flat_map(|kind| follow(kind, "HasPropertySets")));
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

/// What the relationships of one kind tie to a wall. The wall's inverse attributes would serve for
/// one version of IFC, but they differ between versions.
fn related<'m>(
    wall: Instance<'m>,
    relationship: &'static str,
    attribute: &'static str,
) -> impl Iterator<Item = Instance<'m>> {
    let users = wall.users().into_iter();
    users
        .filter(move |user| user.is_kind_of(relationship))
        .flat_map(move |user| follow(user, attribute))
}

/// The instances that an attribute refers to, be it one, an aggregate of them, or none.
fn follow<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    let value = instance.get(attribute).unwrap_or(ValueRef::Unset);
    let values = value.members().chain([value]);
    values.filter_map(ValueRef::as_instance).collect()
}

/// The simple properties in those of `definitions` that are property sets.
fn properties<'m>(definitions: impl Iterator<Item = Instance<'m>>) -> Vec<Property<'m>> {
    let mut found = Vec::new();
    for set in definitions.filter(|definition| definition.is_kind_of("IfcPropertySet")) {
        let mut pending = vec![(String::new(), set)];
        // In a faulty file, a complex property contains itself.
        let mut opened = HashSet::new();
        while let Some((prefix, group)) = pending.pop() {
            for instance in follow(group, "HasProperties") {
                let name = format!("{prefix}{}", text(instance, "Name"));
                if instance.is_kind_of("IfcSimpleProperty") {
                    let set = text(set, "Name");
                    found.push(Property {
                        set,
                        name,
                        instance,
                    });
                } else if opened.insert(instance.id()) {
                    pending.push((name + ".", instance));
                }
            }
        }
    }
    found
}

fn write_rows(
    out: &mut impl Write,
    wall: Instance<'_>,
    source: &str,
    property: &Property<'_>,
) -> io::Result<()> {
    for (attribute, suffix, unit) in VALUES {
        let Ok(value) = property.instance.get(attribute) else {
            continue;
        };
        let unit = follow(property.instance, unit).pop().map(unit_name);
        let cells = [
            csv::text(text(wall, "GlobalId")),
            csv::text(text(wall, "Name")),
            csv::text(source),
            csv::text(property.set),
            csv::text(&format!("{}{suffix}", property.name)),
            csv::value(value),
            csv::text(&unit.unwrap_or_default()),
        ];
        writeln!(out, "{}", cells.join(","))?;
    }
    Ok(())
}

/// A property that names no unit is in the project's.
fn unit_name(unit: Instance<'_>) -> String {
    match [
        text(unit, "Prefix"),
        text(unit, "Name"),
        text(unit, "Currency"),
    ]
    .concat()
    {
        name if name.is_empty() => format!("#{}", unit.name()),
        name => name,
    }
}

/// A string or an item of an enumeration, and for anything else no text.
fn text<'m>(instance: Instance<'m>, attribute: &str) -> &'m str {
    match instance.get(attribute).map(ValueRef::untyped) {
        Ok(ValueRef::String(text) | ValueRef::Enumeration(text)) => text,
        _ => "",
    }
}
