use sdai_runtime::{ErrorCode, View};
use sdai_schemas::workshop::{Bicycle, Cassette, Item, Job, LoanBicycle};
use sdai_tests::inheritance::{self, Dial, Gauge, ReadingRef};

use super::{Outcome, code, handle, model, view, workshop};

#[test]
fn derived_values_follow_changes() -> Outcome {
    let mut model = workshop();
    assert_eq!(view::<Bicycle>(&model, 5).mass()?, 4820.0);
    assert_eq!(view::<Job>(&model, 50).cost()?, 185.0);
    let cassette = handle::<Cassette>(&model, 4);
    assert_eq!(model.get(cassette)?.speeds()?, 8);
    model.edit(cassette, Cassette::SPROCKETS)?.push(36)?;
    assert_eq!(model.get(cassette)?.speeds()?, 9);
    Ok(())
}

#[test]
fn a_supertype_reads_what_a_subtype_derives() -> Outcome {
    let model = workshop();
    assert_eq!(view::<LoanBicycle>(&model, 23).price()?, 0.0);
    assert_eq!(view::<Item>(&model, 23).price()?, 0.0);
    assert_eq!(view::<Item>(&model, 23).to_struct()?.price, 0.0);
    Ok(())
}

#[test]
fn every_kind_of_value_can_be_derived() -> Outcome {
    let model = model(inheritance::schema(), "#1=PERSON('P');#2=DIAL(*,$,1,#1);");
    let dial = view::<Dial>(&model, 2);
    assert_eq!(dial.remark()?, ReadingRef::Note("steady"));
    assert_eq!(dial.upcast::<Gauge>().shown()?, ReadingRef::Distance(2.0));
    assert_eq!(dial.marks()?.to_vec()?, [1, 2]);
    assert_eq!(dial.reader()?.instance().name(), 1);
    assert_eq!(dial.stand_in()?.name()?, "nobody");
    assert_eq!(code(dial.first()), ErrorCode::ValueNotSet);
    Ok(())
}

#[test]
fn a_bound_may_be_an_expression() -> Outcome {
    let model = model(inheritance::schema(), "#1=SHELVES(3,(7,8));");
    let loads = view::<inheritance::Shelves>(&model, 1).loads()?;
    assert_eq!(
        (loads.lower_bound()?, loads.upper_bound()?, loads.at(4)?),
        (3, Some(4), 8)
    );
    Ok(())
}
