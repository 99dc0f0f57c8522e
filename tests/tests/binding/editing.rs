use sdai_runtime::{Complex, ErrorCode, Logical, Model, View};
use sdai_schemas::workshop::*;

use super::{Outcome, code, handle, view, workshop, written};

fn wheel() -> Wheel {
    Wheel::new("W", 1.0, "WHL-0100", 2.0, 622, 32, true)
}

#[test]
fn a_struct_is_written_in_the_order_of_the_schema() -> Outcome {
    let mut model = Model::new(schema());
    let wheel = model.insert(Wheel {
        description: Some("D".into()),
        ..wheel()
    })?;
    assert_eq!(
        written(&model, wheel),
        "WHEEL('W','D',1.,'WHL-0100',2.,622,32,.T.)"
    );
    Ok(())
}

#[test]
fn an_attribute_that_the_entity_derives_has_no_field() -> Outcome {
    let mut model = workshop();
    let values = model.get(handle::<LoanBicycle>(&model, 23))?.to_struct()?;
    let copy = model.insert(LoanBicycle {
        description: "Terms".into(),
        ..values
    })?;
    assert_eq!(
        written(&model, copy),
        "LOAN_BICYCLE('Runabout','Terms',*,#20,#21,#22,$,($,$))"
    );
    assert_eq!(
        code(model.set(copy, Item::PRICE, 1.0)),
        ErrorCode::InvalidAttribute
    );
    Ok(())
}

#[test]
fn set_takes_subtypes_and_conversions() -> Outcome {
    let mut model = workshop();
    let (job, bicycle) = (handle::<Job>(&model, 51), handle::<Bicycle>(&model, 5));
    let motor = handle::<MotorWheel>(&model, 12);
    model.set(job, Job::SUBJECT, bicycle)?;
    model.set(job, Job::WORK, Service::Repair)?;
    model.set(job, Job::HOURS, 3)?;
    model.set(job, Job::FITTED, [motor, motor])?;
    model.set(
        job,
        Job::NOTES,
        vec![
            Observation::from("a"),
            Measure::Bar(2.0).into(),
            vec![11, 12].into(),
        ],
    )?;
    assert_eq!(
        written(&model, job),
        "JOB(#41,#5,.REPAIR.,3,(#12,#12),(LABEL('a'),BAR(2.),TEETH((11,12))))"
    );
    Ok(())
}

#[test]
fn typed_and_late_bound_calls_see_the_same_data() -> Outcome {
    let mut model = workshop();
    let bicycle = handle::<Bicycle>(&model, 5);
    model.set(bicycle, Item::DESCRIPTION, "typed")?;
    assert_eq!(
        model.instance(bicycle)?.get("description")?.as_str(),
        Some("typed")
    );
    model.put(bicycle, "name", "by name")?;
    model.unset(bicycle, Item::DESCRIPTION)?;
    model.unset(bicycle, "gears")?;
    let bicycle = model.get(bicycle)?;
    assert_eq!(
        (
            bicycle.name()?,
            bicycle.description()?,
            bicycle.gears()?.is_none()
        ),
        ("by name", None, true)
    );
    Ok(())
}

#[test]
fn a_redeclaration_holds_through_the_supertype() -> Outcome {
    let mut model = workshop();
    let (bicycle, plain) = (handle::<Bicycle>(&model, 14), handle::<Wheel>(&model, 30));
    assert_eq!(
        code(model.set(bicycle, Bicycle::REAR, plain)),
        ErrorCode::InvalidValueType
    );
    let e_bike = view::<EBike>(&model, 14);
    assert_eq!(
        (e_bike.drive()?.watts()?, e_bike.rear()?.instance().name()),
        (250, 12)
    );
    Ok(())
}

#[test]
fn a_failed_insert_changes_nothing() {
    let mut model = Model::new(schema());
    assert_eq!(
        code(model.insert(Item::new("I", 1.0))),
        ErrorCode::InvalidEntity
    );
    assert_eq!(
        code(model.insert(Wheel {
            mass: f64::NAN,
            ..wheel()
        })),
        ErrorCode::InvalidValue
    );
    assert!(model.is_empty());
}

#[test]
fn a_handle_outlives_its_instance_and_fits_no_other_model() -> Outcome {
    let mut model = workshop();
    let (spare, bicycle) = (handle::<Wheel>(&model, 30), handle::<Bicycle>(&model, 5));
    assert_eq!(code(workshop().get(spare)), ErrorCode::NoSuchInstance);
    model.delete(spare)?;
    assert_eq!(code(model.get(spare)), ErrorCode::NoSuchInstance);
    assert_eq!(
        code(model.set(bicycle, Bicycle::FRONT, spare)),
        ErrorCode::NoSuchInstance
    );
    Ok(())
}

#[test]
fn a_complex_instance_is_made_of_partial_values() -> Outcome {
    let mut model = Model::new(schema());
    let expected = "(ITEM('W',$,1.)PART('WHL-0100',2.)SECOND_HAND($,.F.)WHEEL(622,32,.T.))";
    let by_attribute =
        model.insert_complex(Complex::new(wheel()).set(SecondHand::CRASHED, false))?;
    assert_eq!(written(&model, by_attribute), expected);
    let used = SecondHand::new("W", 1.0, "WHL-0100", 2.0, Logical::False);
    let by_struct = model.insert_complex(Complex::new(wheel()).with(used.clone()))?;
    assert_eq!(written(&model, by_struct), expected);

    let differing = Complex::new(wheel()).with(SecondHand { price: 9.0, ..used });
    assert_eq!(
        code(model.insert_complex(differing)),
        ErrorCode::InvalidValue
    );
    assert_eq!(
        code(model.insert_complex(Complex::new(wheel()).and::<SecondHand>())),
        ErrorCode::ValueNotSet
    );
    assert_eq!(model.len(), 2);
    Ok(())
}
