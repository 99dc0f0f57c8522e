//! Graph edits under transactions, and across models.

use std::collections::HashMap;
use std::sync::mpsc;

use sdai_runtime::Value;
use sdai_runtime::session::ChangeKind;

use super::*;

type Edit<'a> = &'a dyn Fn(&mut Model) -> Result<()>;

fn linked(model: &mut Model, name: &str, next: InstanceId) -> Result<InstanceId> {
    model.create("part", [("name", name.into()), ("next", next.into())])
}

#[test]
fn an_abort_undoes_each_edit() -> Result<()> {
    let mut yard = Yard::new()?;
    let last = part(yard.main(), "last");
    let first = linked(yard.main(), "first", last)?;
    yard.main().create("hull", [("parts", [first].into())])?;
    yard.session.commit()?;
    let before = written(yard.main())?;
    let edits: [Edit<'_>; 4] = [
        &|model| model.delete_cascade([first]).map(drop),
        &|model| model.substitute(first, "beam").map(drop),
        &|model| model.copy_group([first, last]).map(drop),
        &|model| model.copy_deep([first], &mut HashMap::new()).map(drop),
    ];
    for edit in edits {
        edit(yard.main())?;
        assert_ne!(written(yard.main())?, before);
        yard.session.abort()?;
        assert_eq!(written(yard.main())?, before);
        let found = yard.main().by_key("part.name", "first")?.unwrap();
        assert_eq!((found.id(), found.users().len()), (first, 1));
    }

    yard.session.end_access(yard.model, AccessMode::ReadWrite)?;
    yard.session
        .start_access(yard.model, AccessMode::ReadOnly)?;
    let (_, annex) = yard.annex(&YARD)?;
    let annex = yard.session.model_mut(annex)?;
    // Through another model, a read-only instance can be copied but not changed.
    let outcomes = edits.map(|edit| outcome(edit(annex)));
    assert_eq!(outcomes, ["MX_NRW", "MX_NRW", "ok", "ok"]);
    Ok(())
}

#[test]
fn a_substitute_keeps_the_label_the_scope_and_the_users_in_other_models() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let member = part(yard.main(), "member");
    let old = linked(yard.main(), "old", member)?;
    yard.main().add_to_scope(member, old)?;
    let user = linked(yard.session.model_mut(annex)?, "user", old)?;
    let label = yard.session.persistent_label(old)?;
    let (sender, events) = mpsc::channel();
    (yard.session).add_listener(old, move |event| sender.send(event.kind()).unwrap())?;

    assert_eq!(outcome(yard.main().substitute(old, "berth")), "VT_NVLD");
    let new = yard.main().substitute(old, "plate")?;
    assert_eq!(Vec::from_iter(events.try_iter()), [ChangeKind::Invalid]);
    assert_eq!(yard.session.find_by_label(yard.repository, &label)?, new);
    assert_eq!(
        yard.session.instance(user)?.get("next")?.to_value(),
        new.into()
    );
    assert_eq!(
        yard.session.instance(member)?.scope_owner().unwrap().id(),
        new
    );
    Ok(())
}

#[test]
fn an_instance_moves_to_another_model_with_its_users() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let last = part(yard.main(), "last");
    let old = linked(yard.main(), "old", last)?;
    let near = linked(yard.main(), "near", old)?;
    let far = linked(yard.session.model_mut(annex)?, "far", old)?;
    yard.session.commit()?;

    let new = yard.session.model_mut(annex)?.substitute(old, "part")?;
    assert_eq!(yard.session.model_of(new)?, annex);
    assert!(!yard.session.contains(old));
    let next = |yard: &Yard, id| yard.session.instance(id)?.get("next").map(Value::from);
    let all = |yard: &Yard, ids: [_; 3]| ids.map(|id| next(yard, id)).map(Result::unwrap);
    assert_eq!(
        all(&yard, [near, far, new]),
        [new, new, last].map(Into::into)
    );
    yard.session.abort()?;
    assert_eq!(
        all(&yard, [near, far, old]),
        [old, old, last].map(Into::into)
    );
    Ok(())
}

#[test]
fn a_move_leaves_anchors_and_references_to_other_files_intact() -> Result<()> {
    let mut yard = Yard::new()?;
    let mut import = |name: &str, sections: &str, data: &str| -> Result<ModelId> {
        let file = format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'4;2');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('YARD'));ENDSEC;{sections}DATA;{data}ENDSEC;END-ISO-10303-21;"
        );
        let options = sdai_runtime::part21::ReadOptions::new();
        let model = options.open_reader(file.as_bytes(), name)?.read(&YARD)?;
        let model = yard.session.import_model(yard.repository, name, model)?;
        yard.session.start_access(model, AccessMode::ReadWrite)?;
        Ok(model)
    };
    let source = import(
        "source",
        "ANCHOR;<keel>=#1;ENDSEC;REFERENCE;#8=<far.stp#a>;@7=<far.stp#b>;ENDSEC;",
        "#1=PART('anchored',$,$,$,$,$);#2=PART('user',$,$,#8,$,$);#3=PART(@7,$,$,$,$,$);\
         #4=PART('dangling',$,$,#9,$,$);",
    )?;
    let target = import(
        "target",
        "REFERENCE;#8=<other.stp#a>;#9=<other.stp#b>;ENDSEC;",
        "#10=PART('last',$,$,$,$,$);",
    )?;
    let source = yard.session.model_mut(source)?;
    let [anchored, user, value, dangling] = [1, 2, 3, 4].map(|it| source.by_name(it).unwrap().id());

    let target = yard.session.model_mut(target)?;
    for refused in [anchored, user, value] {
        assert_eq!(outcome(target.substitute(refused, "part")), "VA_NVLD");
        assert!(target.instance(refused).is_ok());
    }
    assert_eq!(outcome(target.copy_group([user])), "VA_NVLD");
    assert_eq!(outcome(target.copy(user)), "VA_NVLD");
    target.copy(dangling)?;
    target.substitute(dangling, "part")?;
    assert_eq!(
        written(target)?,
        "#10=PART('last',$,$,$,$,$);#11=PART('dangling',$,$,$,$,$);#12=PART('dangling',$,$,$,$,$);"
    );
    Ok(())
}

#[test]
fn a_cascade_respects_other_models() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let (used, unused) = (part(yard.main(), "used"), part(yard.main(), "unused"));
    linked(yard.session.model_mut(annex)?, "user", used)?;
    let foreign = part(yard.session.model_mut(annex)?, "foreign");
    let hull = (yard.main()).create("hull", [("parts", [used, unused, foreign].into())])?;
    assert_eq!(yard.main().delete_cascade([hull])?, [hull, unused]);
    Ok(())
}

#[test]
fn a_deep_copy_gathers_what_a_clone_cannot_reach() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let foreign = part(yard.session.model_mut(annex)?, "far");
    let user = linked(yard.main(), "near", foreign)?;
    assert_eq!(outcome(yard.main().try_clone()), "MO_NVLD");

    let mut alone = Model::new(&YARD);
    alone.copy_deep_from(yard.main(), [user], &mut HashMap::new())?;
    assert_eq!(
        written(&alone)?,
        "#1=PART('near',$,$,#2,$,$);#2=PART('far',$,$,$,$,$);"
    );
    let (_, third) = yard.annex(&YARD)?;
    let third = yard.session.model_mut(third)?;
    third.copy_deep([user], &mut HashMap::new())?;
    assert_eq!(written(third)?, written(&alone)?);

    yard.session.model_mut(annex)?.delete(foreign)?;
    assert_eq!(
        written(&yard.main().try_clone()?)?,
        "#1=PART('near',$,$,$,$,$);"
    );
    Ok(())
}
