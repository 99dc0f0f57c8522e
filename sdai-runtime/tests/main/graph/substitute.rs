//! Changing the type of an instance.

use super::*;

fn after(text: &str, entity: &str) -> String {
    let mut model = model(text);
    match model.substitute(id(&model, 1), entity) {
        Ok(_) => data(&model),
        Err(error) => {
            assert_eq!(data(&model), text);
            error.code().indicator().into()
        }
    }
}

#[test]
fn the_name_and_every_reference_are_kept() -> Result<()> {
    let users = "#2=KIT(#1);#3=ROW((#1,#3,#1));#4=NOTE(CROWD((#1)));";
    let mut model = model(&format!("#1=PART('a',2.);{users}"));
    let members = model
        .by_name(3)?
        .get("members")?
        .as_aggregate()
        .unwrap()
        .id();
    let old = id(&model, 1);
    assert_eq!(model.substitute(old, "part")?, old);

    let new = model.substitute(old, "bolt")?;
    assert_eq!(data(&model), format!("{users}#1=BOLT('a',2.,$);"));
    assert_eq!(outcome(model.instance(old)), "EI_NEXS");
    assert_eq!(model.instance(new)?.users().len(), 3);
    assert_eq!(model.extent("part")?.count(), 1);
    assert_eq!(
        model
            .by_name(3)?
            .get("members")?
            .as_aggregate()
            .unwrap()
            .id(),
        members
    );
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn common_attributes_keep_their_values() {
    assert_eq!(after("#1=BOLT('a',2.,.RED.);", "part"), "#1=PART('a',2.);");
    assert_eq!(after("#1=PART('a',2.);", "stock"), "#1=STOCK(*,2.);");
    assert_eq!(after("#1=STOCK(*,2.);", "part"), "#1=PART($,2.);");
    assert_eq!(after("#1=WHOLE('a',2);", "part"), "#1=PART('a',2.);");
    assert_eq!(after("#1=LINK(#1);", "ring"), "#1=RING(#1);");
    assert_eq!(after("#1=LINK(#9);", "ring"), "#1=RING(#9);");
    assert_eq!(after("#1=PART(7,$);", "bolt"), "#1=BOLT(7,$,$);");
    assert_eq!(after("#1=ODD(7);", "node"), "#1=NODE();");
    assert_eq!(
        after("#1=LINK(#1);", "link+row"),
        "#1=(LINK(#1)NODE()ROW($));"
    );
}

#[test]
fn what_would_no_longer_fit_is_refused() {
    assert_eq!(after("#1=PART('a',$);#2=KIT(#1);", "node"), "VT_NVLD");
    assert_eq!(after("#1=LINK(#2);#2=NODE();", "ring"), "VT_NVLD");
    assert_eq!(after("#1=PART('a',2.5);", "whole"), "VT_NVLD");
    assert_eq!(after("#1=NODE();", "idea"), "ED_NVLD");
    assert_eq!(after("#1=NODE();", "nothing"), "ED_NDEF");
    // This reference did not fit before, either.
    assert_eq!(
        after("#1=NODE();#2=KIT(#1);", "link"),
        "#2=KIT(#1);#1=LINK($);"
    );
}

#[test]
fn each_reference_in_an_aggregate_is_checked_by_itself() {
    for user in ["ROW((#3,#1))", "ROW((7,#1))", "NOTE(CROWD((#3,#1,#3)))"] {
        let text = format!("#1=NODE();#2={user};#3=NODE();");
        assert_eq!(after(&text, "kit"), "VT_NVLD");
    }
}

/// This would take many minutes if each call went through the whole aggregate.
#[test]
fn every_member_of_large_aggregates_is_substituted_in_linear_time() -> Result<()> {
    let names = 1..=40_000;
    let mut members: Vec<_> = names.clone().map(|name| format!("#{name}")).collect();
    let nodes: String = members.iter().map(|it| format!("{it}=NODE();")).collect();
    let forwards = members.join(",");
    members.reverse();
    let backwards = members.join(",");
    let users = format!("#50001=ROW(({forwards}));#50002=NOTE(CROWD(({backwards})));");
    let mut model = model(&format!("{nodes}{users}"));
    for name in names {
        let new = model.substitute(id(&model, name), "link")?;
        assert_eq!(model.instance(new)?.users().len(), 2);
    }
    assert!(data(&model).starts_with(&users));
    Ok(())
}
