//! Names, options, and several schemas in one crate.

use sdai_runtime::{ErrorCode, Model, View};
use sdai_tests::{catalogue, hostile, options, orders, stock};

use super::{Outcome, code, handle, model, view, written};

#[test]
fn hostile_names_round_trip() -> Outcome {
    let mut first = Model::new(hostile::schema());
    let target = first.insert(hostile::X {})?;
    let reference = first.insert(hostile::XRef_ { target })?;
    let values = hostile::Result_ {
        handle_: Some("h".into()),
        id: Some("i".into()),
        a_1: Some(8),
        a1: Some(9),
        a_b: Some(10),
        a_b_: Some(11),
        ..hostile::Result_::new(1, 2, 3, 4, 5, 6, 7, reference.into(), hostile::Err_::Box)
    };
    let result = first.insert(values.clone())?;
    first.set(result, hostile::Box_::FN_, 0)?;
    let record = written(&first, result);
    assert_eq!(
        record,
        "RESULT(0,2,3,4,5,6,7,'h',$,$,$,$,$,$,$,$,$,'i',8,9,10,11,$,$,$,$,#2,.BOX.,$,$)"
    );

    let second = model(
        hostile::schema(),
        &format!("#1=X();#2=X_REF(#1);#3={record};"),
    );
    let result = view::<hostile::Result_>(&second, 3);
    assert_eq!(
        (result.handle_()?, result.id()?, result.ref_()?),
        (Some("h"), Some("i"), 3)
    );
    let outcome = handle::<hostile::XRef_>(&second, 2).into();
    assert_eq!(
        result.to_struct()?,
        hostile::Result_ {
            fn_: 0,
            outcome,
            ..values
        }
    );
    Ok(())
}

#[test]
fn names_that_differ_only_in_underscores_stay_apart() -> Outcome {
    let mut model = Model::new(hostile::schema());
    let ids = [
        model.insert(hostile::A_1 {})?.id(),
        model.insert(hostile::A1 {})?.id(),
        model.insert(hostile::AbC {})?.id(),
        model.insert(hostile::AbC_ {})?.id(),
        model.insert(hostile::Self_ {})?.id(),
    ];
    assert_eq!(
        ids.map(|id| model.instance(id).unwrap().type_name()),
        ["a_1", "a1", "AbC", "ab_c", "Self_"]
    );
    assert_eq!(
        [hostile::Err_::A_1, hostile::Err_::A1].map(|item| item.to_string()),
        ["a_1", "a1"]
    );
    Ok(())
}

#[test]
fn renames_derives_and_attributes_take_effect() -> Outcome {
    use options::{Pen, Point, Sketch};
    let mut model = Model::new(options::schema());
    let point = model.insert(Point {
        horizontal: 1.0,
        ..Point::default()
    })?;
    let sketch = model.insert(Sketch {
        drawn_with: Pen::Thick,
        points: vec![point],
    })?;
    assert_eq!(
        [written(&model, point), written(&model, sketch)],
        ["PT(1.,0.)", "SKETCH(.THK.,(#1))"]
    );
    assert!(Pen::Thn < Pen::Thick);
    assert_eq!(size_of::<Pen>(), 2);
    Ok(())
}

#[test]
fn a_model_holds_what_only_left_out() -> Outcome {
    let mut model = model(
        options::schema(),
        "#1=SIGNED_SKETCH(.THN.,(),'S');#2=INVOICE(5.);",
    );
    let sketch = model.all::<options::Sketch>().next().unwrap().handle();
    model.set(sketch, options::Sketch::DRAWN_WITH, options::Pen::Thick)?;
    assert_eq!(written(&model, sketch), "SIGNED_SKETCH(.THK.,(),'S')");
    assert_eq!(model.by_name(2)?.get("amount")?.as_real(), Some(5.0));
    Ok(())
}

#[test]
fn an_interfaced_entity_is_one_across_modules() -> Outcome {
    let mut model = Model::new(orders::schema());
    let product = model.insert(stock::Product {
        name: "Chain".into(),
    })?;
    let line = model.insert(orders::OrderLine {
        ordered: product.equivalent(),
    })?;
    assert_eq!(written(&model, product), "ARTICLE('Chain')");
    assert_eq!(
        model
            .get(line)?
            .ordered()?
            .downcast::<catalogue::Product>()
            .unwrap()
            .name()?,
        "Chain"
    );
    assert_eq!(
        code(model.insert(stock::Shelf { holds: product })),
        ErrorCode::EntityNotDefined
    );
    Ok(())
}

#[test]
fn unrelated_files_are_embedded_apart() {
    let files = |schema: &'static sdai_runtime::Schema| {
        schema
            .sources()
            .iter()
            .map(|source| source.name())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (files(hostile::schema()), files(stock::schema())),
        (vec!["hostile.exp"], vec!["interfaces.exp"])
    );
}
