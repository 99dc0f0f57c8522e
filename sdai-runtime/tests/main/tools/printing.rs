use sdai_runtime::Schema;
use sdai_runtime::tools::{Explanation, Listing, diff, json};
use sdai_test_support::assert_snapshot;
use serde_json::{Value, json};

use super::{model, workshop};

fn parsed(text: impl ToString) -> Value {
    serde_json::from_str(&text.to_string()).unwrap()
}

#[test]
fn json_has_a_shape_for_every_value() {
    let model =
        model(r#"#1=ODD($,*,1,1.E30,.T.,.U.,.A.,"15",#1,#9,LABEL('"\\\X\0A\X\9B'),((2.)),@1);"#);
    let expected = json!({
        "1": null, "2": {"derived": true}, "3": 1, "4": 1e30, "5": true, "6": {"logical": "unknown"},
        "7": {"enum": "A"}, "8": {"binary": "101"}, "9": {"ref": 1}, "10": {"ref": 9, "dangling": true},
        "11": {"type": "label", "value": "\"\\\n\u{9b}"}, "12": [[2.0]], "13": {"verbatim": "@1"},
    });
    let whole = parsed(json(&model));
    assert_eq!(
        whole["instances"],
        json!([{"id": 1, "type": "ODD", "attributes": expected}])
    );
    assert_eq!(
        whole["header"][2],
        json!({"keyword": "FILE_SCHEMA", "values": [["S"]]})
    );
    assert!(!json(&model).to_string().contains('\u{9b}'));
}

#[test]
fn attributes_that_share_a_name_are_both_in_the_json() {
    let whole = parsed(json(&model("#1=(HEAP((#1))NODE()ROW(()));")));
    let attributes = json!({"heap.members": [{"ref": 1}], "row.members": []});
    assert_eq!(
        whole["instances"],
        json!([{"id": 1, "type": "heap+row", "attributes": attributes}])
    );
}

#[test]
fn a_difference_has_a_json_form() {
    let (before, after) = (model("#1=POINT(1.);#2=NODE();"), model("#5=POINT(2.);"));
    let expected = json!({
        "removed": [{"id": 2, "type": "node", "attributes": {}}],
        "added": [],
        "changed": [{"before": 1, "after": 5, "type": "point", "type_after": "point", "name": null, "owners": [], "more_owners": false,
            "attributes": [{"name": "x", "before": 1.0, "after": 2.0, "members": []}]}],
        "summary": [
            {"type": "node", "removed": 1, "added": 0, "changed": 0},
            {"type": "point", "removed": 0, "added": 0, "changed": 1},
        ],
    });
    assert_eq!(parsed(diff(&before, &after).json()), expected);
}

#[test]
fn a_listing_goes_as_deep_as_asked_and_lists_each_instance_once() {
    let model = model("#1=ROW((#2,#2,#1));#2=LINK(#3);#3=LINK(#1);");
    let listed = |depth| {
        Listing::new([model.by_name(1).unwrap()])
            .depth(depth)
            .instances()
            .len()
    };
    assert_eq!([0, 1, 2, usize::MAX].map(listed), [1, 2, 3, 3]);
}

#[test]
fn a_listing_has_inverse_attributes_and_users() {
    let model = workshop();
    let listing = Listing::new([model.by_name(40).unwrap()]).users(true);
    let customer = &parsed(listing.json())["instances"][0];
    assert_eq!(customer["inverse"], json!({"jobs": [{"ref": 50}]}));
    assert_eq!(
        customer["users"],
        json!([{"id": 50, "type": "job", "attribute": "ordered_by"}])
    );
}

#[test]
fn a_listing_spells_out_a_constructed_entity() {
    let model = model("#1=ORIGIN(*);");
    let listing = Listing::new(model.instances());
    assert!(
        listing
            .to_string()
            .ends_with("both (derived) = (point((0.0)), #1)\n")
    );
    let point = json!({"type": "point", "value": [0.0]});
    assert_eq!(
        parsed(listing.json())["instances"][0]["derived"],
        json!({"next": point, "both": [point, {"ref": 1}]})
    );
}

#[test]
fn text_spells_out_what_a_terminal_would_act_on() {
    let model = model(r"#1=NOTE(LABEL('\X\1B[2J\X\0A'));");
    let text = Listing::new(model.instances()).to_string();
    assert_eq!(
        text,
        "#1 note (test.stp:1)\n  about = label('\\u{1b}[2J\\n')\n"
    );
}

#[test]
fn every_kind_of_declaration_is_explained() {
    let model = workshop();
    let mut all = String::new();
    for name in [
        "E_BIKE",
        "loan_bicycle",
        "observation",
        "total_mass",
        "hourly_rate",
        "wheels_are_not_shared",
    ] {
        let explanation = Explanation::new(model.schema(), name).unwrap();
        assert!(
            parsed(explanation.json())["name"]
                .as_str()
                .unwrap()
                .eq_ignore_ascii_case(name)
        );
        all += &format!("{explanation}\n");
    }
    let wheel = Explanation::new(model.schema(), "motor_wheel").unwrap();
    all += &format!("{}\n{}\n", wheel.dot(), wheel.mermaid());
    let name = json!({
        "name": "name", "kind": "explicit", "position": 1, "type": "label", "optional": false,
        "entity": "item", "for": null, "expression": null,
    });
    assert_eq!(parsed(wheel.json())["attributes"][0], name);
    assert_snapshot("tests/main/tools/explanations.txt", all);
}

#[test]
fn a_name_in_a_string_a_remark_or_a_label_is_no_reference() {
    let schema = Schema::parse(
        "SCHEMA s; FUNCTION f : BOOLEAN; RETURN (TRUE); END_FUNCTION;
         ENTITY a; WHERE w : F; END_ENTITY;
         ENTITY b; (* (* *) f *) WHERE f : 'f' <> ''; -- f
         END_ENTITY; END_SCHEMA;",
    )
    .unwrap();
    let referrers = &parsed(Explanation::new(&schema, "f").unwrap().json())["referrers"];
    assert_eq!(
        referrers,
        &json!([{"name": "a", "attribute": null, "through": null}])
    );
}

#[test]
fn a_near_miss_gets_a_suggestion() {
    let model = workshop();
    let message = |error: sdai_runtime::Error| error.to_string();
    assert!(message(model.extent("bycicle").unwrap_err()).ends_with("did you mean `bicycle`?"));
    assert!(
        message(model.by_name(3).unwrap().get("prise").unwrap_err())
            .ends_with("did you mean `price`?")
    );
    assert!(
        message(Explanation::new(model.schema(), "total_mas").unwrap_err())
            .ends_with("did you mean `total_mass`?")
    );
    assert!(!message(model.extent("aeroplane").unwrap_err()).contains("did you mean"));
}
