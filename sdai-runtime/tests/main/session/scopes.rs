//! Scopes and export lists (10.8).

use sdai_runtime::{Logical, ObjectId};

use super::*;

/// #1 owns #2 and #3, and #3 owns #4. #5 is outside.
fn nested(model: &mut Model) -> Result<[InstanceId; 5]> {
    let ids = ["a", "b", "c", "d", "e"].map(|name| part(model, name));
    model.add_to_scope(ids[1], ids[0])?;
    model.add_to_scope(ids[2], ids[0])?;
    model.add_to_scope(ids[3], ids[2])?;
    Ok(ids)
}

/// Each scope as `owner[members/exports]`.
pub(super) fn outline(model: &Model) -> String {
    let scopes = model.instances().filter(|found| found.is_scope_owner());
    let scopes = scopes.map(|owner| {
        let scope = owner.scope().unwrap();
        let owned: Vec<_> = scope
            .owned()
            .map(|found| found.name().to_string())
            .collect();
        let exports: Vec<_> = scope
            .exports()
            .map(|found| found.name().to_string())
            .collect();
        format!(
            "{}[{}/{}]",
            owner.name(),
            owned.join(" "),
            exports.join(" ")
        )
    });
    scopes.collect::<Vec<_>>().join(" ")
}

#[test]
fn scopes_stay_a_forest() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let foreign = part(yard.session.model_mut(annex)?, "foreign");
    let model = yard.main();
    let [a, b, _, d, e] = nested(model)?;
    assert_eq!(outcome(model.add_to_scope(e, e)), "EI_NVLD");
    assert_eq!(outcome(model.add_to_scope(a, d)), "EI_NVLD");
    assert_eq!(outcome(model.add_to_scope(b, e)), "SC_EXS");
    assert_eq!(outcome(model.add_to_scope(foreign, a)), "EI_NVLD");
    model.add_to_scope(b, a)?;
    assert_eq!(outcome(model.instance(e)?.scope()), "SC_NEXS");
    assert_eq!(outline(model), "1[2 3/] 3[4/]");
    Ok(())
}

#[test]
fn an_instance_is_exported_one_level_at_a_time() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let [a, b, c, d, e] = nested(model)?;
    let error = model.add_to_export_list(d, a).unwrap_err();
    assert_eq!(
        (error.code().indicator(), error.base()),
        ("EI_NAVL", Some(ObjectId::Instance(d)))
    );
    assert_eq!(outcome(model.add_to_export_list(d, e)), "SC_NEXS");
    model.add_to_export_list(d, c)?;
    model.add_to_export_list(d, a)?;
    model.add_to_export_list(d, a)?;
    assert_eq!(outline(model), "1[2 3/4] 3[4/4]");
    assert_eq!(outcome(model.remove_from_export_list(b, a)), "EI_NEXP");
    assert_eq!(outcome(model.remove_from_export_list(e, a)), "EI_NAVL");
    assert_eq!(outcome(model.remove_from_scope(d, a)), "EI_NAVL");
    model.remove_from_export_list(d, c)?;
    assert_eq!(outline(model), "1[2 3/] 3[4/]");
    Ok(())
}

#[test]
fn a_removed_member_moves_one_scope_out() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let [a, b, c, d, _] = nested(model)?;
    model.add_to_export_list(d, c)?;
    model.add_to_export_list(d, a)?;
    model.remove_from_scope(d, c)?;
    assert_eq!(outline(model), "1[2 3 4/4]");
    model.delete(b)?;
    assert_eq!(outcome(model.remove_from_scope(b, a)), "EI_NAVL");
    model.remove_from_scope(d, a)?;
    model.remove_from_scope(c, a)?;
    assert_eq!(outline(model), "");
    Ok(())
}

#[test]
fn deleting_an_owner_keeps_its_members_and_deleting_its_scope_does_not() -> Result<()> {
    let mut yard = Yard::new()?;
    let [a, _, c, d, e] = nested(yard.main())?;
    yard.main().add_to_export_list(d, c)?;
    yard.main().put(e, "next", d)?;
    yard.session.commit()?;
    yard.main().delete(c)?;
    assert_eq!(outline(yard.main()), "1[2 4/]");
    yard.session.abort()?;
    yard.main().delete_scope(a)?;
    assert_eq!(written(yard.main())?, "#5=PART('e',$,$,$,$,$);");
    yard.session.abort()?;
    assert_eq!(outline(yard.main()), "1[2 3/] 3[4/4]");
    Ok(())
}

#[test]
fn a_scoped_copy_refers_to_its_own_members() -> Result<()> {
    let mut yard = Yard::new()?;
    let [a, b, c, d, e] = nested(yard.main())?;
    yard.main().add_to_export_list(d, c)?;
    for (user, used) in [(a, d), (d, a), (b, e)] {
        yard.main().put(user, "next", used)?;
    }
    let copy = yard.main().copy_scope(a)?;
    assert_eq!(outline(yard.main()), "1[2 3/] 3[4/4] 6[7 8/] 8[9/9]");
    assert_eq!(yard.shown(copy, "next")?, "#9");
    assert_eq!(yard.main().by_name(9)?.get("next")?.to_string(), "#6");

    let (_, annex) = yard.annex(&YARD)?;
    let annex = yard.session.model_mut(annex)?;
    annex.copy_scope(a)?;
    assert_eq!(outline(annex), "1[2 3/] 3[4/4]");
    assert_eq!(
        annex
            .by_name(2)?
            .get("next")?
            .as_instance()
            .map(|found| found.id()),
        Some(e)
    );

    let (_, alien) = yard.annex(&Schema::parse("SCHEMA other; END_SCHEMA;")?)?;
    assert_eq!(
        outcome(yard.session.model_mut(alien)?.copy_scope(a)),
        "MO_NVLD"
    );
    Ok(())
}

#[test]
fn references_must_come_from_where_their_target_is_seen() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let [a, b, c, d, e] = nested(model)?;
    let verdict = |model: &Model| {
        model
            .instance(a)
            .unwrap()
            .scope()
            .unwrap()
            .validate_references()
    };
    for (user, used) in [(c, d), (d, b), (a, c)] {
        model.put(user, "next", used)?;
    }
    assert_eq!(verdict(model), Logical::True);
    for (user, exporter) in [(b, c), (e, a)] {
        model.put(user, "next", d)?;
        assert_eq!(verdict(model), Logical::False);
        model.add_to_export_list(d, exporter)?;
        assert_eq!(verdict(model), Logical::True);
    }
    let hull = model.create("hull", [])?;
    model.add_to_scope(hull, c)?;
    assert_eq!(verdict(model), Logical::Unknown);
    Ok(())
}

#[test]
fn scopes_are_written_and_read_as_scope_blocks() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let [_, _, c, d, _] = nested(model)?;
    model.add_to_export_list(d, c)?;
    let data = written(model)?;
    assert!(
        data.contains("#3=&SCOPE#4=PART('d',$,$,$,$,$);ENDSCOPE /#4/ PART('c'"),
        "{data}"
    );
    let mut again = read(&data)?;
    assert_eq!(outline(&again), "3[4/4] 1[2 3/]");
    again.delete(again.by_name(3)?.id())?;
    assert_eq!(outline(&again), "1[2 4/]");
    Ok(())
}

#[test]
fn deep_scopes_need_no_stack() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let chain: Vec<_> = (0..20_000).map(|_| part(model, "link")).collect();
    for pair in chain.windows(2) {
        model.add_to_scope(pair[1], pair[0])?;
    }
    model.copy_scope(chain[0])?;
    assert_eq!(
        model.instance(chain[0])?.scope()?.validate_references(),
        Logical::True
    );
    model.delete_scope(chain[0])?;
    assert_eq!(model.len(), chain.len());
    Ok(())
}
