//! Values of nested selects, through the generated module (ISO/TS 10303-27, D.2).

use sdai_runtime::Result;
use sdai_runtime::session::{AccessMode, Environment};
use sdai_tests::mass_measure::{
    self, ExtendedReal, ExtendedRealRef, Mass, MassRef, Notanumber, SteelBar,
};

fn main() -> Result<()> {
    let mut session = Environment::new().open_session()?;
    let warehouse = session.create_repository("warehouse")?;
    session.open_repository(warehouse)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let bars = session.create_model(warehouse, "bars", mass_measure::schema())?;
    session.start_access(bars, AccessMode::ReadWrite)?;
    let model = session.model_mut(bars)?;

    // `From` wraps a value that only one variant can hold. Otherwise the variant names the type.
    for (bar_length, bar_mass) in [
        (77.0.into(), Mass::MeasuredMass(13.25)),
        (Notanumber::Indeterminate.into(), Mass::EstimatedMass(10.0)),
        (
            77.0.into(),
            Mass::ComputedMass(ExtendedReal::Floatingnumber(14.77719)),
        ),
    ] {
        model.insert(SteelBar {
            bar_length,
            bar_mass,
        })?;
    }

    let mut lines = Vec::new();
    for bar in model.all::<SteelBar>() {
        let mass = match bar.bar_mass()? {
            MassRef::MeasuredMass(mass) => format!("measured as {mass}"),
            MassRef::EstimatedMass(mass) => format!("estimated as {mass}"),
            MassRef::Weight(weight) => format!("weighed as {weight}"),
            MassRef::ComputedMass(mass) => format!("computed as {}", number(mass)),
        };
        lines.push(format!("length {}, mass {mass}", number(bar.bar_length()?)));
    }
    println!("{}", lines.join("\n"));
    assert_eq!(
        lines,
        [
            "length 77, mass measured as 13.25",
            "length indeterminate, mass estimated as 10",
            "length 77, mass computed as 14.77719",
        ]
    );
    session.end_transaction_and_commit()
}

fn number(value: ExtendedRealRef<'_>) -> String {
    match value {
        ExtendedRealRef::Floatingnumber(number) => number.to_string(),
        ExtendedRealRef::Notanumber(reason) => reason.to_string(),
    }
}
