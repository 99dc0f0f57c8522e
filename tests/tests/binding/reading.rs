use sdai_runtime::typed::{AnyAttribute, Enumeration};
use sdai_runtime::{ErrorCode, Logical, Model, Number, Schema, View};
use sdai_schemas::workshop::*;

use super::{Outcome, code, handle, model, view, workshop};

#[test]
fn a_handle_is_not_printed_like_an_instance_name() {
    let wheel = handle::<Wheel>(&workshop(), 30);
    assert_eq!(format!("{wheel:?}"), "Handle<Wheel>(store 0, index 14)");
}

#[test]
fn an_extent_has_subtypes_in_file_order() -> Outcome {
    let model = workshop();
    let names: Vec<_> = model
        .all::<Bicycle>()
        .map(|bicycle| bicycle.name())
        .collect::<Result<_, _>>()?;
    assert_eq!(names, ["Tourer", "Cargo bike", "Runabout"]);
    assert_eq!(
        model
            .all::<Electrical>()
            .map(|part| part.instance().name())
            .collect::<Vec<_>>(),
        [12, 13]
    );
    Ok(())
}

#[test]
fn every_simple_type_has_its_rust_type() -> Outcome {
    let model = workshop();
    let (frame, motor) = (view::<Frame>(&model, 1), view::<MotorWheel>(&model, 12));
    assert_eq!(
        (frame.price()?, frame.description()?, frame.made_of()?),
        (650.0, None, Material::Steel)
    );
    assert_eq!(
        frame.theft_tag()?.unwrap().to_bytes(),
        [0xC0, 0xFF, 0xEE, 0x42]
    );
    assert_eq!((motor.rim()?, motor.tubeless()?), (559, true));
    assert!(matches!(motor.volts()?, Number::Integer(36)));
    assert!(matches!(
        view::<Electrical>(&model, 13).volts()?,
        Number::Real(36.0)
    ));
    assert_eq!(view::<SecondHand>(&model, 20).crashed()?, Logical::Unknown);
    assert_eq!(view::<Customer>(&model, 41).id()?, 2);
    Ok(())
}

#[test]
fn casts_go_up_freely_and_down_with_a_check() -> Outcome {
    let model = workshop();
    let motor = view::<MotorWheel>(&model, 12);
    let electrical: ElectricalRef = motor.upcast::<Electrical>();
    assert_eq!(electrical.downcast::<Wheel>().unwrap().spokes()?, 36);
    assert_eq!(electrical.handle(), motor.handle().upcast::<Item>());
    assert!(electrical.downcast::<Frame>().is_none() && !electrical.is_a::<Frame>());
    assert_eq!(
        code(model.downcast::<Frame>(motor.handle())),
        ErrorCode::InvalidInstance
    );
    Ok(())
}

#[test]
fn a_complex_instance_is_each_of_its_entities() -> Outcome {
    let model = workshop();
    let wheel = view::<Wheel>(&model, 2);
    assert_eq!((wheel.name()?, wheel.rim()?), ("Touring front wheel", 622));
    assert_eq!(
        wheel.downcast::<SecondHand>().unwrap().kilometres()?,
        Some(4200)
    );
    Ok(())
}

#[test]
fn users_are_found_by_inverse_and_by_role() -> Outcome {
    let model = workshop();
    assert_eq!(
        view::<Customer>(&model, 41).jobs()?.to_vec()?,
        [handle::<Job>(&model, 51), handle(&model, 52)]
    );
    let wheel = view::<Wheel>(&model, 3);
    assert_eq!(wheel.used_in(Bicycle::REAR)?[0].name()?, "Tourer");
    assert!(wheel.used_in(Bicycle::FRONT)?.is_empty());
    assert!(wheel.used_in(EBike::DRIVE)?.is_empty());
    assert_eq!(view::<Wheel>(&model, 12).used_in(EBike::DRIVE)?.len(), 1);
    Ok(())
}

#[test]
fn constants_test_and_name_attributes() -> Outcome {
    let model = workshop();
    let bicycle = view::<Bicycle>(&model, 14);
    assert!(bicycle.is_set(Item::NAME)? && !bicycle.is_set(Bicycle::GEARS)?);
    assert_eq!(
        code(bicycle.is_set(Wheel::RIM)),
        ErrorCode::InvalidAttribute
    );
    assert_eq!(
        bicycle.instance().get(Item::NAME.id())?.as_str(),
        Some("Cargo bike")
    );
    assert_eq!(format!("{:?}", EBike::DRIVE), "e_bike.drive");
    Ok(())
}

#[test]
fn a_struct_comes_back_out_of_a_view() -> Outcome {
    let model = workshop();
    let expected = MotorWheel::new(
        "Hub motor wheel",
        480.0,
        "WHL-0004",
        3600.0,
        559,
        36,
        true,
        36.into(),
        250,
    );
    assert_eq!(view::<MotorWheel>(&model, 12).to_struct()?, expected);
    assert_ne!(
        MotorWheel {
            watts: 1,
            ..expected.clone()
        },
        expected
    );
    assert_eq!(
        format!("{:?}", view::<Item>(&model, 13).to_struct()?),
        r#"Item { name: "Battery", description: Some("500 Wh"), price: 520.0 }"#
    );
    Ok(())
}

#[test]
fn a_faulty_value_fails_only_its_own_getter() -> Outcome {
    let model = model(
        schema(),
        "#1=WHEEL(.T.,$,$,'WHL-0001',1.,622,36,.U.);\n#2=BICYCLE('B',$,1.,#1,#9,#1,$,$);",
    );
    let (wheel, bicycle) = (view::<Wheel>(&model, 1), view::<Bicycle>(&model, 2));
    let message = wheel.name().unwrap_err().to_string();
    assert!(
        message.starts_with("#1 wheel.name: expected a string, found .T. ("),
        "{message}"
    );
    assert_eq!(code(wheel.price()), ErrorCode::ValueNotSet);
    assert_eq!(code(wheel.tubeless()), ErrorCode::InvalidValueType);
    assert_eq!(code(bicycle.chassis()), ErrorCode::InvalidValueType);
    assert_eq!(code(bicycle.front()), ErrorCode::NoSuchInstance);
    assert_eq!(code(bicycle.to_struct()), ErrorCode::InvalidValueType);
    assert_eq!(bicycle.rear()?.rim()?, 622);
    Ok(())
}

#[test]
fn enumerations_print_and_parse() -> Outcome {
    assert_eq!(
        Service::ITEMS,
        [Service::Inspection, Service::Repair, Service::WheelBuilding]
    );
    assert_eq!(
        format!("{0} {0:?}", Service::WheelBuilding),
        "wheel_building WheelBuilding"
    );
    assert_eq!("CARBON".parse::<Material>()?, Material::Carbon);
    assert_eq!(code("wood".parse::<Material>()), ErrorCode::InvalidValue);
    Ok(())
}

#[test]
fn types_fit_any_model_of_the_same_text_and_no_other() -> Outcome {
    let text = schema().sources()[0].text();
    let club = Customer {
        id: 1,
        name: "Club".into(),
        bicycles: vec![],
    };
    let mut same = Model::new(&Schema::parse(text)?);
    same.insert(club.clone())?;
    assert_eq!(same.all::<Customer>().count(), 1);

    let mut other = Model::new(&Schema::parse(
        &text.replace("ENTITY item", "ENTITY first; END_ENTITY; ENTITY item"),
    )?);
    let frame = other.create("frame", [])?;
    assert_eq!(code(other.insert(club)), ErrorCode::EntityNotDefined);
    assert_eq!(
        code(other.downcast::<Wheel>(frame)),
        ErrorCode::EntityNotDefined
    );
    assert_eq!(code(other.try_all::<Wheel>()), ErrorCode::EntityNotDefined);
    assert_eq!(other.all::<Wheel>().count(), 0);
    Ok(())
}

#[test]
fn views_are_shared_between_threads() {
    let model = workshop();
    let bicycle = view::<Bicycle>(&model, 5);
    let name = std::thread::scope(|scope| scope.spawn(|| bicycle.name()).join().unwrap());
    assert_eq!(name.unwrap(), "Tourer");
}
