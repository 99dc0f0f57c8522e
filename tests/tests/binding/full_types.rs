//! What the options `full_types` and `only_with_subtypes` add.

use std::collections::{BTreeSet, HashSet};

use sdai_runtime::Model;
use sdai_tests::full::{self, Cargo, Crate, Depot, InsuredCrate, Mark, Parcel, Size};

use super::{Outcome, model, view, written};

#[test]
fn every_entity_has_new_and_inherited_constants() -> Outcome {
    let mut model = Model::new(full::schema());
    let insured = model.insert(InsuredCrate::new("a", Size::Small.into(), "b"))?;
    model.set(insured, InsuredCrate::NAME, "tea")?;
    model.set(insured, InsuredCrate::INSURED_NAME, "policy")?;
    assert_eq!(
        written(&model, insured),
        "INSURED_CRATE('tea',SIZE(.SMALL.),'policy')"
    );
    Ok(())
}

#[test]
fn equal_values_hash_and_sort_alike() -> Outcome {
    let mut model = Model::new(full::schema());
    let values = || Crate::new("tea", Mark::from("T"));
    assert_eq!(
        HashSet::from([values(), values(), Crate::new("tea", Size::Large.into())]).len(),
        2
    );
    let (first, second) = (model.insert(values())?, model.insert(values())?);
    let cargo = [
        Cargo::Crate(second),
        Cargo::Crate(first),
        Cargo::Parcel(first.upcast()),
    ];
    assert_eq!(
        (HashSet::from(cargo).len(), BTreeSet::from(cargo).first()),
        (2, Some(&cargo[1]))
    );
    let views = model.all::<Parcel>().chain(model.all::<Parcel>());
    assert_eq!(views.collect::<HashSet<_>>().len(), 2);
    assert!(Size::Small < Size::Large);
    Ok(())
}

#[test]
fn views_are_displayed() -> Outcome {
    let data =
        "#1=PARCEL('a',CODE('b'));#2=DEPOT((CODE('wet'),TONNES(1.5),READINGS((1.,2.5)),#1));";
    let model = model(full::schema(), data);
    let parcel = model.by_name(1)?.to_string();
    assert_eq!(view::<Parcel>(&model, 1).to_string(), parcel);
    let remarks = view::<Depot>(&model, 2).remarks()?.iter();
    let texts: Vec<_> = remarks.map(|remark| remark.unwrap().to_string()).collect();
    assert_eq!(texts, ["wet", "1.5", "(1, 2.5)", &parcel]);
    Ok(())
}

#[test]
fn new_takes_the_handles_of_subtypes() -> Outcome {
    let mut model = Model::new(full::schema());
    let tea = model.insert(Crate::new("tea", Mark::from("T")))?;
    let load = model.insert(full::Load::new(tea, vec![tea], vec![]))?;
    assert_eq!(written(&model, load), "LOAD(#1,(#1),())");
    Ok(())
}
