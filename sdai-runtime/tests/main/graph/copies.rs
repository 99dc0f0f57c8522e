//! Copying groups, graphs and whole models.

use std::collections::HashMap;

use super::*;

#[test]
fn references_within_a_group_lead_to_the_copies() -> Result<()> {
    let text = "#1=NODE();#2=ROW((#1,#3));#3=LINK(#3);";
    let mut model = model(text);
    let copies = model.copy_group([3, 2, 3].map(|name| id(&model, name)))?;
    assert_eq!(copies, [4, 5, 4].map(|name| id(&model, name)));
    model.copy_group([id(&model, 3)])?;
    assert!(model.copy_group(Vec::<InstanceId>::new())?.is_empty());
    assert_eq!(
        data(&model),
        format!("{text}#4=LINK(#4);#5=ROW((#1,#4));#6=LINK(#6);")
    );
    Ok(())
}

#[test]
fn a_deep_copy_keeps_cycles_and_faults() -> Result<()> {
    let source = model("#5=LINK(#6);#6=ROW((#5,#1,#7,#1));#7=ODD(.X.,#2);#8=NODE();");
    let (mut target, mut copies) = (model("#1=NODE();"), HashMap::new());
    let roots = target.copy_deep_from(&source, [id(&source, 6)], &mut copies)?;
    target.create("node", [])?;
    assert_eq!(
        data(&target),
        "#1=NODE();#2=LINK(#3);#3=ROW((#2,#5,#4,#5));#4=ODD(.X.,#6);#7=NODE();"
    );
    assert_eq!((roots, copies.len()), (vec![id(&target, 3)], 3));
    assert_eq!(copies[&id(&source, 5)], id(&target, 2));
    Ok(())
}

#[test]
fn the_map_says_what_is_there_already() -> Result<()> {
    let source = model("#1=PART('a',$);#2=KIT(#1);#3=KIT(#1);");
    let mut target = model("#1=BOLT('b',$,$);#2=NODE();");
    let (part, kits) = (id(&source, 1), [2, 3].map(|name| id(&source, name)));

    let mut copies = HashMap::from([(part, id(&target, 2))]);
    assert_eq!(
        outcome(target.copy_deep_from(&source, kits, &mut copies)),
        "VT_NVLD"
    );
    copies.insert(part, part);
    assert_eq!(
        outcome(target.copy_deep_from(&source, kits, &mut copies)),
        "EI_NEXS"
    );
    assert_eq!((target.len(), copies.len()), (2, 1));

    copies.insert(part, id(&target, 1));
    target.copy_deep_from(&source, [kits[0]], &mut copies)?;
    assert_eq!(data(&target), "#1=BOLT('b',$,$);#2=NODE();#3=KIT(#1);");
    target.delete(id(&target, 1))?;
    target.copy_deep_from(&source, kits, &mut copies)?;
    assert_eq!(
        data(&target),
        "#2=NODE();#3=KIT($);#4=PART('a',$);#5=KIT(#4);"
    );
    Ok(())
}

#[test]
fn what_cannot_be_carried_over_is_refused() -> Result<()> {
    let mut source = model_with("REFERENCE;#9=<other.stp#a>;ENDSEC;", "#1=LINK(#9);");
    let link = [id(&source, 1)];
    let mut other = Model::new(&Schema::parse(
        "SCHEMA t; ENTITY node; END_ENTITY; END_SCHEMA;",
    )?);
    let copies = &mut HashMap::new();
    assert_eq!(
        outcome(model("").copy_deep_from(&source, link, copies)),
        "VA_NVLD"
    );
    let nodes = chain(1);
    assert_eq!(
        outcome(other.copy_deep_from(&nodes, [id(&nodes, 1)], copies)),
        "MO_NDEQ"
    );
    source.copy_deep(link, copies)?;
    assert_eq!(data(&source), "#1=LINK(#9);#10=LINK(#9);");
    Ok(())
}

#[test]
fn a_long_chain_needs_no_stack() -> Result<()> {
    let (source, mut target) = (chain(50_000), model(""));
    target.copy_deep_from(&source, [id(&source, 50_000)], &mut HashMap::new())?;
    assert!(data(&target) == data(&source));
    Ok(())
}

#[test]
fn a_clone_is_written_alike_and_changes_alone() -> Result<()> {
    let sections = "ANCHOR;<a>=#7;ENDSEC;REFERENCE;#9=<other.stp#a>;ENDSEC;";
    let mut model = model_with(
        sections,
        "#7=ROW((#9,#3,#4));#3=ODD(1);#4=NODE();#20=NODE();",
    );
    model.delete(id(&model, 4))?;
    model.delete(id(&model, 20))?;
    let (mut clone, before) = (model.try_clone()?, file(&model));
    assert_eq!(file(&clone), before);
    assert_eq!(clone.by_name(7)?.line(), model.by_name(7)?.line());
    assert_eq!(outcome(clone.instance(id(&model, 7))), "EI_NEXS");

    clone.delete(id(&clone, 3))?;
    clone.create("node", [])?;
    assert_eq!(data(&clone), "#7=ROW((#9));#21=NODE();");
    assert_eq!(file(&model), before);
    Ok(())
}
