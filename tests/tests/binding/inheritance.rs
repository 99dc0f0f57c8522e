use sdai_runtime::{ErrorCode, Model, Number, View};
use sdai_tests::inheritance::*;

use super::{Outcome, code, model, view, written};

#[test]
fn the_later_of_two_namesakes_is_prefixed() -> Outcome {
    let mut model = Model::new(schema());
    let trader = model.insert(SoleTrader {
        name: "P".into(),
        business_name: Some("B".into()),
        staff: 1,
    })?;
    assert_eq!(written(&model, trader), "SOLE_TRADER('P','B',1)");
    model.set(trader, Business::NAME, "C")?;
    let trader = model.get(trader)?;
    assert_eq!((trader.name()?, trader.business_name()?), ("P", Some("C")));
    assert_eq!(trader.upcast::<Business>().name()?, Some("C"));
    Ok(())
}

#[test]
fn a_narrowed_select_is_plain_in_rust_and_typed_in_the_file() -> Outcome {
    let mut model = Model::new(schema());
    let values = SealedRuler {
        shown: 1.5,
        history: Some(vec![2.0]),
        scale: 3,
        trader: model.insert(SoleTrader::new("P", 1))?,
    };
    let ruler = model.insert(values.clone())?;
    model.edit(ruler, Ruler::HISTORY)?.push(2.5)?;
    assert_eq!(
        written(&model, ruler),
        "SEALED_RULER(DISTANCE(1.5),(DISTANCE(2.),DISTANCE(2.5)),3,#1)"
    );
    assert_eq!(
        model.get(ruler)?.to_struct()?,
        SealedRuler {
            history: Some(vec![2.0, 2.5]),
            ..values
        }
    );

    let ruler = model.get(ruler)?;
    assert_eq!(
        (ruler.shown()?, ruler.scale()?, ruler.trader()?.staff()?),
        (1.5, 3, 1)
    );
    let gauge = ruler.upcast::<Gauge>();
    assert_eq!(
        (gauge.shown()?, gauge.scale()?),
        (ReadingRef::Distance(1.5), Number::Integer(3))
    );
    Ok(())
}

#[test]
fn a_single_inverse_needs_exactly_one_user() -> Outcome {
    let model = model(
        schema(),
        "#1=LID();#2=LID();#3=LID();#4=JAR(#1);#5=JAR(#2);#6=JAR(#2);",
    );
    assert_eq!(view::<Lid>(&model, 1).closes()?.instance().name(), 4);
    assert_eq!(
        code(view::<Lid>(&model, 2).closes()),
        ErrorCode::InvalidValue
    );
    assert_eq!(
        code(view::<Lid>(&model, 3).closes()),
        ErrorCode::ValueNotSet
    );
    Ok(())
}

#[test]
fn generic_attributes_are_late_bound() -> Outcome {
    let model = model(schema(), "#1=PERSON('P');#2=PURSE(2.5,#1);");
    let holder = view::<Holder>(&model, 2);
    assert_eq!(holder.content()?.as_real(), Some(2.5));
    assert!(holder.owner()?.is_a::<Person>());
    assert_eq!(view::<Purse>(&model, 2).owner()?.name()?, "P");
    Ok(())
}

#[test]
fn a_whole_real_is_read_as_the_integer_that_it_is_narrowed_to() -> Outcome {
    let model = model(schema(), "#1=RULER($,$,3.,$);#2=RULER($,$,3.5,$);");
    assert_eq!(view::<Ruler>(&model, 1).scale()?, 3);
    assert_eq!(
        code(view::<Ruler>(&model, 2).scale()),
        ErrorCode::InvalidValueType
    );
    Ok(())
}

#[test]
fn the_first_arm_that_fits_is_taken() -> Outcome {
    use sdai_runtime::match_entity;
    use sdai_tests::selects::{self, Lorry, Vehicle};
    let data = "#1=LORRY();#2=LORRY();#3=VAN();#4=VEHICLE();#5=TICKET($,$,$);";
    let model = super::model(selects::schema(), data);
    let mut kinds = Vec::new();
    for name in 1..=5 {
        kinds.push(match_entity!(model.by_name(name)?, {
            Lorry(lorry) if lorry.instance().name() == 2 => "second lorry",
            selects::Van(_) => {
                continue;
            }
            Vehicle(_) => "vehicle",
            _ => "other",
        }));
    }
    assert_eq!(kinds, ["vehicle", "second lorry", "vehicle", "other"]);
    Ok(())
}
