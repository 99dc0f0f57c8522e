//! Lists the products and the SI units of an AP214 file.

mod ap214 {
    sdai_runtime::include_schema!("automotive_design");
}

use std::collections::BTreeMap;

use ap214::{LengthUnit, Product, SiPrefix, SiUnit, SiUnitName};
use sdai_runtime::{Complex, Model};

fn main() -> Result<(), sdai_runtime::Error> {
    let mut model = Model::read(ap214::schema(), std::env::args().nth(1).unwrap())?;
    for product in model.all::<Product>() {
        println!("{}", product.id()?);
    }

    let kilometre = SiUnit {
        prefix: Some(SiPrefix::Kilo),
        name: SiUnitName::Metre,
    };
    model.insert_complex(Complex::new(kilometre).and::<LengthUnit>())?;
    let mut counts = BTreeMap::new();
    for unit in model.all::<SiUnit>() {
        let prefix = unit
            .prefix()?
            .map(|prefix| prefix.to_string())
            .unwrap_or_default();
        let key = format!("{prefix}{} {}", unit.name()?, unit.instance().type_name());
        *counts.entry(key).or_insert(0) += 1;
    }
    for (unit, count) in counts {
        println!("{count} {unit}");
    }
    Ok(())
}
