//! `bill-of-materials FILE.stp`: how many of each component go into each top-level product.
//!
//! The structs below are matched to the file's schema by name when the program runs, so one
//! program reads AP203, AP214 and AP242. What is wrong in the file is reported, the rest is
//! counted, and the exit code is then 1.

mod structure;

use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use sdai_runtime::mapping::FromInstance;
use sdai_runtime::part21::ReadOptions;
use sdai_runtime::{Catalog, Instance, Model, ValueRef};

use crate::structure::{Quantity, Structure};

#[derive(FromInstance)]
struct ProductDefinition<'m> {
    formation: ProductDefinitionFormation<'m>,
}

#[derive(FromInstance)]
struct ProductDefinitionFormation<'m> {
    of_product: Product<'m>,
}

/// The schema requires both attributes, but exporters leave them out.
#[derive(FromInstance)]
struct Product<'m> {
    id: Option<&'m str>,
    name: Option<&'m str>,
}

#[derive(FromInstance)]
struct AssemblyComponentUsage<'m> {
    #[sdai(rename = "relating_product_definition")]
    assembly: Instance<'m>,
    #[sdai(rename = "related_product_definition")]
    component: Instance<'m>,
}

#[derive(FromInstance)]
struct QuantifiedAssemblyComponentUsage<'m> {
    quantity: MeasureWithUnit<'m>,
}

#[derive(FromInstance)]
struct MeasureWithUnit<'m> {
    value_component: f64,
    unit_component: Instance<'m>,
}

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: bill-of-materials FILE.stp");
        return ExitCode::from(2);
    };
    match run(path.as_ref()) {
        Ok(problems) => {
            problems.iter().for_each(|text| eprintln!("{text}"));
            ExitCode::from(u8::from(!problems.is_empty()))
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Prints the bill, and returns what may make it incomplete.
fn run(path: &Path) -> Result<Vec<String>, Box<dyn Error>> {
    // `Catalog::read` would do this in one call, but refuses a file of which a part is unreadable.
    let reader = ReadOptions::new().recover(true).open(path)?;
    let schema = Catalog::from_env().schema_for(reader.header())?;
    let model = reader.read(&schema)?;

    let losses = model.diagnostics().iter().filter(|found| found.is_loss());
    let mut problems: Vec<String> = losses.map(ToString::to_string).collect();
    let mut structure = read_structure(&model, &mut problems)?;
    for (assembly, component) in structure.break_cycles() {
        let (assembly, component) = (title(assembly), title(component));
        problems.push(format!(
            "{component} contains itself, so its use in {assembly} is left out"
        ));
    }

    let mut out = io::stdout().lock();
    for product in structure.top_level() {
        writeln!(out, "{}", title(product))?;
        for (component, Quantity { amount, unit }) in structure.roll_up(product) {
            let amount = format!("{amount} {}", unit.as_deref().unwrap_or("x"));
            writeln!(out, "{amount:>8} {}", title(component))?;
        }
    }
    Ok(problems)
}

fn read_structure<'m>(
    model: &'m Model,
    problems: &mut Vec<String>,
) -> sdai_runtime::Result<Structure<Instance<'m>>> {
    let mut structure = Structure::new(model.extent("product_definition")?);
    for usage in model.extent("assembly_component_usage")? {
        // The other kinds of usage name a component again, or one that is only planned.
        let is_direct = usage.is_kind_of("next_assembly_usage_occurrence")
            || usage.type_name() == "quantified_assembly_component_usage";
        if !is_direct {
            continue;
        }
        match AssemblyComponentUsage::read(usage).and_then(|ends| Ok((ends, quantity(usage)?))) {
            Ok((ends, quantity)) => structure.add(ends.assembly, ends.component, quantity),
            Err(error) => problems.push(format!("#{} is left out: {error}", usage.name())),
        }
    }
    Ok(structure)
}

/// A usage stands for one piece, unless it says otherwise.
fn quantity(usage: Instance<'_>) -> sdai_runtime::Result<Quantity> {
    if !usage.is_kind_of("quantified_assembly_component_usage") {
        return Ok(Quantity::ONE_PIECE);
    }
    let measure = QuantifiedAssemblyComponentUsage::read(usage)?.quantity;
    Ok(Quantity {
        amount: measure.value_component,
        unit: unit_name(measure.unit_component),
    })
}

/// The name of a physical unit. Any other unit counts pieces.
fn unit_name(unit: Instance<'_>) -> Option<String> {
    let word = |attribute| match unit.get(attribute) {
        Ok(ValueRef::Enumeration(word) | ValueRef::String(word)) => printable(word).to_lowercase(),
        _ => String::new(),
    };
    if unit.is_kind_of("si_unit") || unit.is_kind_of("conversion_based_unit") {
        Some(word("prefix") + &word("name"))
    } else if unit.is_kind_of("derived_unit") {
        Some(format!("of unit #{}", unit.name()))
    } else {
        None
    }
}

/// The part number and the name, or failing those the instance's number.
fn title(definition: Instance<'_>) -> String {
    let product = ProductDefinition::read(definition).map(|read| read.formation.of_product);
    let (id, name) = product.map_or((None, None), |product| (product.id, product.name));
    let mut words: Vec<_> = [id, name].into_iter().flatten().map(printable).collect();
    words.retain(|word| !word.is_empty());
    words.dedup();
    if words.is_empty() {
        return format!("#{}", definition.name());
    }
    words.join(": ")
}

/// Text from the file, without what would break a line or steer a terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ").trim().to_owned()
}
