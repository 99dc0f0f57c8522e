use sdai_runtime::tools::{diff, find_by_key, fuse};

use super::{body, chain, model, model_with, workshop};

fn fused(first: &str, second: &str) -> String {
    let fusion = fuse(&[model(first), model(second)]).unwrap();
    body(&fusion.into_model().unwrap())
}

#[test]
fn a_model_fused_with_its_copy_is_itself() {
    let fusion = fuse(&[workshop(), workshop()]).unwrap();
    let (original, fused) = (workshop(), fusion.into_model().unwrap());
    assert_eq!(diff(&original, &fused).to_string(), "");
}

#[test]
fn equal_values_without_a_key_stay_apart() {
    assert_eq!(
        fused(
            "#1=POINT(1.);#2=STUD('a',#1);",
            "#1=POINT(1.);#2=STUD('b',#1);"
        ),
        "#1=POINT(1.);#2=STUD('a',#1);#3=POINT(1.);#4=STUD('b',#3);"
    );
}

#[test]
fn a_key_with_a_reference_is_equal_once_its_referent_is() {
    let with = |size| format!("#1=WALL('w','a','b','c');#2=JOINT(#1,1,{size});");
    assert_eq!(fused(&with(5), &with(5)), with(5));
    let refused = fuse(&[model(&with(5)), model(&with(6))]).unwrap();
    let error = refused.into_model().unwrap_err().to_string();
    assert!(
        error.contains("same host and side, but differ in size"),
        "{error}"
    );
}

#[test]
fn cycles_and_long_chains_are_compared_to_their_ends() {
    let cycle = |x| format!("#1=ROW((#2,#3));#2=LINK(#1);#3=POINT({x}.);#4=STUD('a',#2);");
    assert_eq!(fused(&cycle(1), &cycle(1)), cycle(1));
    let refused = fuse(&[model(&cycle(1)), model(&cycle(2))]).unwrap();
    assert_eq!(refused.conflicts().len(), 1);

    let long = |last| model(&(chain(20_000, last) + "#20001=STUD('a',#20000);"));
    let same = fuse(&[long("POINT(1.)"), long("POINT(1.)")]).unwrap();
    assert_eq!(same.into_model().unwrap().len(), 20_001);
    let refused = fuse(&[long("POINT(1.)"), long("POINT(2.)")]).unwrap();
    assert_eq!(refused.conflicts().len(), 1);
}

#[test]
fn faults_and_anchors_are_kept() {
    let with = |data| model_with("ANCHOR;<a>=#1;ENDSEC;", data);
    let models = [
        with("#1=STUD('a',#9);"),
        with("#1=STUD('a',#8);#2=ODD(#1,'x');"),
    ];
    assert_eq!(
        body(&fuse(&models).unwrap().into_model().unwrap()),
        "ANCHOR;<a>=#1;ENDSEC;#1=STUD('a',#3);#2=ODD(#1,'x');"
    );
}

#[test]
fn a_key_is_found_in_any_entity_and_as_a_number() {
    let model = workshop();
    let names = |key| -> Vec<_> {
        let found = find_by_key(&model, key).unwrap();
        found.iter().map(|it| it.name()).collect()
    };
    assert_eq!((names("WHL-0007"), names("2")), (vec![30], vec![41]));
    assert_eq!(names("Spare wheel"), [0; 0]);
}
