//! Values of nested selects, by name and with no generated code (ISO/TS 10303-27, D.3).

use sdai_runtime::session::{AccessMode, Environment};
use sdai_runtime::{Result, Schema, Value, ValueRef};

fn main() -> Result<()> {
    let schema = Schema::parse(include_str!("../schemas/mass_measure.exp"))?;
    let mut session = Environment::new().open_session()?;
    let warehouse = session.create_repository("warehouse")?;
    session.open_repository(warehouse)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let bars = session.create_model(warehouse, "bars", &schema)?;
    session.start_access(bars, AccessMode::ReadWrite)?;
    let model = session.model_mut(bars)?;

    // A value in a select is wrapped in each type of its select path.
    let number = |number: f64| Value::typed("floatingnumber", number);
    let unknown = Value::typed("notanumber", Value::enumeration("indeterminate"));
    for (length, mass) in [
        (number(77.0), Value::typed("measured_mass", 13.25)),
        (unknown, Value::typed("estimated_mass", 10.0)),
        (
            number(77.0),
            Value::typed("computed_mass", number(14.77719)),
        ),
    ] {
        model.create("steel_bar", [("bar_length", length), ("bar_mass", mass)])?;
    }

    // The schema says which attributes there are.
    let mut lines = Vec::new();
    for bar in model.extent("steel_bar")? {
        for attribute in bar.attributes() {
            let (path, value) = unwrapped(bar.get(attribute.id())?);
            lines.push(format!(
                "{bar}.{}: {value} as {}",
                attribute.name(),
                path.join("/")
            ));
        }
    }
    println!("{}", lines.join("\n"));
    assert_eq!(
        lines,
        [
            "#1 steel_bar.bar_length: 77.0 as floatingnumber",
            "#1 steel_bar.bar_mass: 13.25 as measured_mass",
            "#2 steel_bar.bar_length: .INDETERMINATE. as notanumber",
            "#2 steel_bar.bar_mass: 10.0 as estimated_mass",
            "#3 steel_bar.bar_length: 77.0 as floatingnumber",
            "#3 steel_bar.bar_mass: 14.77719 as computed_mass/floatingnumber",
        ]
    );
    session.end_transaction_and_commit()
}

/// The select path of a value, and what lies at its end.
fn unwrapped(mut value: ValueRef<'_>) -> (Vec<&str>, ValueRef<'_>) {
    let mut path = Vec::new();
    while let ValueRef::Typed(typed) = value {
        path.push(typed.type_name());
        value = typed.value();
    }
    (path, value)
}
