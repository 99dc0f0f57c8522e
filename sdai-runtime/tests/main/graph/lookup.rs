//! Finding instances by a value.

use super::*;

fn names(model: &Model, attribute: &str, value: impl Into<Value>) -> Vec<u64> {
    let found = model.all_by_key(attribute, value).unwrap();
    found.into_iter().map(|instance| instance.name()).collect()
}

#[test]
fn every_kind_of_value_is_found() {
    let model = model(
        "#1=PART('a',-0.);#2=BOLT('b',2.,.RED.);#3=STOCK(*,2.);#4=KIT(#2);#5=NOTE(LABEL('a'));\
         #6=ROW((#1,#2));#7=ROW((#2));#8=PART($,$);",
    );
    assert_eq!(names(&model, "part.code", "b"), [2]);
    assert_eq!(names(&model, "part.code", "B"), [0; 0]);
    assert_eq!(names(&model, "part.code", "stock"), [3]);
    assert_eq!(names(&model, "part.code", Value::Unset), [0; 0]);
    assert_eq!(names(&model, "part.size", 0), [1]);
    assert_eq!(names(&model, "part.size", 2), [2, 3]);
    assert_eq!(names(&model, "bolt.size", 2.0), [2]);
    assert_eq!(names(&model, "part.twice", 4.0), [2, 3]);
    assert_eq!(names(&model, "bolt.paint", Value::enumeration("red")), [2]);
    assert_eq!(names(&model, "kit.main", id(&model, 2)), [4]);
    assert_eq!(names(&model, "note.about", "a"), [5]);
    assert_eq!(names(&model, "note.about", Value::typed("label", "a")), [5]);
    assert_eq!(names(&model, "row.members", [id(&model, 2)]), [7]);
}

#[test]
fn a_repeated_key_and_an_unknown_name_are_errors() {
    let model = model("#1=PART('a',$);#2=PART('a',$);");
    let error = model.by_key("part.code", "a").unwrap_err().to_string();
    assert!(
        error.contains("found 2, such as #1 part and #2 part"),
        "{error}"
    );
    assert_eq!(outcome(model.by_key("part.cod", "a")), "AT_NDEF");
    assert_eq!(outcome(model.by_key("code", "a")), "AT_NDEF");
    assert_eq!(outcome(model.by_key("prat.code", "a")), "ED_NDEF");
}

#[test]
fn the_index_agrees_with_a_scan_after_random_edits() -> Result<()> {
    let (mut model, mut random) = (model(""), fastrand::Rng::with_seed(19));
    for _ in 0..1500 {
        let all: Vec<_> = model.instances().map(|instance| instance.id()).collect();
        let code = random.u8(..6).to_string();
        match (random.u8(..8), random.choice(all)) {
            (0, _) | (_, None) => drop(model.create("part", [("code", code.into())])?),
            (1, Some(id)) => drop(model.copy(id)?),
            (2, Some(id)) => model.put(id, "code", code)?,
            (3, Some(id)) => model.unset(id, "code")?,
            (4, Some(id)) => drop(model.substitute(id, ["part", "bolt"][random.usize(..2)])?),
            (5, Some(id)) => {
                let values = [("code", code.into()), ("size", "wrong".into())];
                assert!(model.put_all(id, values).is_err());
            }
            (_, Some(id)) => model.delete(id)?,
        }
        for code in (0..6).map(|code| code.to_string()) {
            let scanned = (model.instances())
                .filter(|it| it.get("code").unwrap().as_str() == Some(&code))
                .collect::<Vec<_>>();
            assert_eq!(model.all_by_key("part.code", &*code)?, scanned);
        }
    }
    Ok(())
}
