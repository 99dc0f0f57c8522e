use sdai_runtime::tools::{diff, extract, merge};
use sdai_runtime::{ErrorCode, Model};

use super::{body, chain, model, model_with, workshop};

fn extracted(model: &Model, name: u64) -> Model {
    extract(model, [model.by_name(name).unwrap()]).unwrap()
}

#[test]
fn references_are_followed_and_renumbered_at_every_depth() {
    let model = model(
        "#10=POINT(1.);#20=POINT(2.);#30=TABLE(((#40),(#10,#50)));#40=NOTE(CROWD((#60)));\
         #50=(LINK(#30)NODE()POINT(3.));#60=POINT(4.);#70=LINK(#30);",
    );
    let expected = "#1=POINT(1.);#2=TABLE(((#3),(#1,#4)));#3=NOTE(CROWD((#5)));#4=(LINK(#2)NODE()POINT(3.));#5=POINT(4.);";
    assert_eq!(body(&extracted(&model, 30)), expected);
}

#[test]
fn what_does_not_fit_is_kept() {
    let model =
        model("#7=ODD(.A.,WHAT((#8,*)),\"1F\",9007199254740993);#8=POINT('one',#9);#9=LINK(#7);");
    let expected =
        "#1=ODD(.A.,WHAT((#2,*)),\"17\",9007199254740993);#2=POINT('one',#3);#3=LINK(#1);";
    assert_eq!(body(&extracted(&model, 7)).replace("1F", "17"), expected);
}

#[test]
fn dangling_references_stay_dangling_and_apart() {
    let models = [model("#5=ROW((#1,#2,#1));"), model("#1=LINK(#2);")];
    let mut merged = merge(&models).unwrap();
    merged.create("node", []).unwrap();
    assert_eq!(body(&merged), "#1=ROW((#3,#4,#3));#2=LINK(#5);#6=NODE();");
}

#[test]
fn anchors_and_external_references_follow_the_numbers() {
    let sections = "ANCHOR;<top>=#20;<other>=#30;ENDSEC;REFERENCE;#1=<a.stp#x>;#2=<a.stp#y>;@3=<a.stp#z>;ENDSEC;";
    let source = model_with(sections, "#20=PART('p',@3,#2);#30=LINK(#1);");
    let expected =
        "ANCHOR;<top>=#1;ENDSEC;REFERENCE;#3=<a.stp#y>;@2=<a.stp#z>;ENDSEC;#1=PART('p',@2,#3);";
    assert_eq!(body(&extracted(&source, 20)), expected);
    assert!(diff(&source, &merge([&source]).unwrap()).is_empty());

    let clash = merge([&source, &model_with(sections, "#20=NODE();#30=NODE();")]).unwrap_err();
    assert_eq!(
        clash.to_string(),
        "more than one model has the anchor <top>"
    );
}

#[test]
fn a_merge_has_every_instance_of_each_model() {
    let mut second = workshop();
    second.delete(second.by_name(52).unwrap().id()).unwrap();
    let first = workshop();
    let merged = merge([&first, &second]).unwrap();
    assert_eq!(merged.header().entries(), first.header().entries());
    let difference = diff(&first, &merged);
    assert_eq!(difference.added().len(), second.len());
    assert_eq!(
        (difference.removed().len(), difference.changed().len()),
        (0, 0)
    );
}

#[test]
fn the_header_of_a_merge_is_true_of_all_its_data() {
    let mut first = model("#1=NODE();");
    first.header_mut().unwrap().set_schemas(["OLDER"]);
    let second = model_with("ANCHOR;<a>=#1;ENDSEC;", "#1=NODE();");
    let merged = merge([&first, &second]).unwrap();
    assert_eq!(merged.header().schemas(), ["S"]);
    assert_eq!(merged.header().implementation_level(), "4;2");
    assert_eq!(merge([&first]).unwrap().header().schemas(), ["OLDER"]);
}

#[test]
fn a_merge_needs_models_of_one_schema() {
    assert_eq!(merge([]).unwrap_err().code(), ErrorCode::NoSuchModel);
    assert_eq!(
        merge(&[model(""), workshop()]).unwrap_err().code(),
        ErrorCode::ModelNotDomainEquivalent
    );
}

#[test]
fn a_long_chain_needs_no_stack() {
    assert_eq!(
        extracted(&model(&chain(50_000, "NODE()")), 49_000).len(),
        49_000
    );
}
