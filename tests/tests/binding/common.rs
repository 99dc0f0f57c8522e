//! One module for two releases of a schema.

use sdai_runtime::{Complex, ErrorCode, Model, Number, Schema, ValueRef, View};
use sdai_tests::house::{
    Bill, BuildingElement, Door, Element, Finish, LocalPlacement, Note, PlaceRef, Placement,
    Reading, ReadingRef, Relation, Roof, Wall,
};
use sdai_tests::{house1, house2, selects};

use super::{Outcome, code, handle, model, view, written};

fn first() -> Model {
    let data = "#1=WALL('north','T1',.PLASTER.,7,(TALLY(3),LABEL('dry')));#2=NOTE(#1,#1);#3=BILL(#1,.EUR.);";
    model(house1::schema(), data)
}

fn second() -> Model {
    let data = "#1=WALL($,'T2',(METRES(0.5),LABEL('wet'),#4),2.5,.TIMBER.,1,.T.);\
                #2=NOTE(METRES(1.),#1);#3=BILL('CHF');#4=DOOR($,$);#5=ROOF($,$);";
    model(house2::schema(), data)
}

#[test]
fn one_getter_reads_both_releases() -> Outcome {
    let (first, second) = (first(), second());
    let (old, new) = (view::<Wall>(&first, 1), view::<Wall>(&second, 1));
    assert_eq!((old.name()?, new.name()?), (Some("north"), None));
    assert_eq!((old.tag()?, new.tag()?), (Some("T1"), Some("T2")));
    assert_eq!(
        (old.finished()?, new.finished()?),
        (Finish::Plaster, Finish::Timber)
    );
    assert_eq!(
        (old.height()?, new.height()?),
        (Number::Integer(7), Number::Real(2.5))
    );
    assert_eq!((old.storeys()?, new.storeys()?), (2, 1));
    assert_eq!(old.readings()?.to_vec()?, [Reading::Tally(3), "dry".into()]);
    let door = handle::<Door>(&second, 4);
    assert_eq!(
        new.readings()?.to_vec()?,
        [Reading::Metres(0.5), "wet".into(), door.select()]
    );
    assert_eq!(new.readings()?.get(1)?, ReadingRef::Label("wet"));
    Ok(())
}

#[test]
fn what_one_release_lacks_is_none_or_empty() -> Outcome {
    let (first, second) = (first(), second());
    let (old, new) = (view::<Wall>(&first, 1), view::<Wall>(&second, 1));
    assert_eq!((old.external()?, new.external()?), (None, Some(true)));
    assert_eq!(
        (old.is_set(Wall::EXTERNAL)?, new.is_set(Wall::EXTERNAL)?),
        (false, true)
    );
    assert_eq!(old.notes()?.map(|notes| notes.len()), Some(1));
    assert!(new.notes()?.is_none());
    assert_eq!(
        (
            first.try_all::<Roof>()?.count(),
            second.try_all::<Roof>()?.count()
        ),
        (0, 1)
    );
    assert_eq!(
        (old.is_a::<BuildingElement>(), new.is_a::<BuildingElement>()),
        (true, false)
    );
    assert_eq!(second.all::<Element>().count(), 3);
    Ok(())
}

#[test]
fn an_attribute_may_move_and_change_its_type() -> Outcome {
    let (first, second) = (first(), second());
    for model in [&first, &second] {
        let (wall, note) = (view::<Wall>(model, 1), view::<Note>(model, 2));
        assert_eq!(note.about()?, wall.upcast::<Element>());
        assert_eq!(wall.used_in(Note::ABOUT)?, [note]);
    }
    assert_eq!(view::<Wall>(&first, 1).used_in(Relation::ABOUT)?.len(), 2);
    assert_eq!(view::<Wall>(&second, 1).used_in(Relation::ABOUT)?.len(), 1);
    assert!(matches!(
        view::<Bill>(&first, 3).paid_in()?,
        ValueRef::Enumeration("EUR")
    ));
    assert!(matches!(
        view::<Bill>(&second, 3).paid_in()?,
        ValueRef::String("CHF")
    ));
    assert!(matches!(
        view::<Note>(&first, 2).beside()?,
        PlaceRef::Element(_)
    ));
    assert_eq!(view::<Note>(&second, 2).beside()?, PlaceRef::Metres(1.0));
    Ok(())
}

#[test]
fn an_optional_attribute_may_move_to_a_supertype() -> Outcome {
    for schema in [house1::schema(), house2::schema()] {
        let mut model = model(schema, "#1=LOCAL_PLACEMENT($);#2=LOCAL_PLACEMENT(#1);");
        let [outer, inner] = [1, 2].map(|name| view::<LocalPlacement>(&model, name));
        let expected = Some(outer.upcast::<Placement>());
        assert_eq!(inner.within()?, expected);
        assert_eq!(inner.upcast::<Placement>().within()?, expected);
        assert_eq!(outer.used_in(LocalPlacement::WITHIN)?, [inner]);
        for holds in [
            outer.holds()?,
            outer.upcast::<Placement>().holds()?.unwrap(),
        ] {
            assert_eq!(holds.len(), 1);
        }
        let copy = model.insert(inner.to_struct()?)?;
        assert_eq!(written(&model, copy), "LOCAL_PLACEMENT(#1)");
    }
    Ok(())
}

#[test]
fn a_supertype_reaches_what_only_its_subtypes_declare() -> Outcome {
    let data = "#1=DOOR($,$);#2=PHOTO(#1);#3=NOTE(#1,#1);#4=PHOTO(#1);#5=BILL('CHF');";
    let mut model = model(house2::schema(), data);
    let door = view::<Element>(&model, 1);
    let [photo, note, last, bill] = [2, 3, 4, 5].map(|name| view::<Relation>(&model, name));
    assert_eq!(door.used_in(Relation::ABOUT)?, [photo, note, last]);
    assert_eq!((note.about()?, bill.about()?), (Some(door), None));
    assert!(photo.is_set(Relation::ABOUT)? && !bill.is_set(Relation::ABOUT)?);
    assert_eq!(photo.to_struct()?.about, Some(door.handle()));

    let (door, photo, bill) = (door.handle(), photo.handle(), bill.handle());
    model.unset(photo, Relation::ABOUT)?;
    assert_eq!(written(&model, photo), "PHOTO($)");
    model.set(photo, Relation::ABOUT, door)?;
    assert_eq!(written(&model, photo), "PHOTO(#1)");
    assert_eq!(
        code(model.set(bill, Relation::ABOUT, door)),
        ErrorCode::AttributeNotDefined
    );
    Ok(())
}

#[test]
fn a_constant_finds_views_by_key() -> Outcome {
    let first = first();
    let north = first.get_by_key(Element::NAME, "north")?;
    assert_eq!(north, Some(view::<Element>(&first, 1)));
    assert_eq!(first.get_by_key(Element::NAME, "south")?, None);
    assert_eq!(first.get_by_key(Wall::EXTERNAL, true)?, None);
    assert!(first.get_by_key(Wall::FINISHED, Finish::Plaster)?.is_some());
    assert!(first.get_by_key(house1::Element::NAME, "north")?.is_some());
    let foreign = first.get_by_key(house2::Element::NAME, "north");
    assert_eq!(code(foreign), ErrorCode::EntityNotDefined);

    // The bill has the value too, but is no note.
    let wall = handle::<Wall>(&first, 1);
    assert_eq!(
        first.get_by_key(Note::ABOUT, wall)?,
        Some(view::<Note>(&first, 2))
    );
    assert_eq!(
        code(first.get_by_key(Relation::ABOUT, wall)),
        ErrorCode::InvalidValue
    );

    let second = model(
        house2::schema(),
        "#1=DOOR($,$);#2=PHOTO(#1);#3=NOTE(#1,#1);",
    );
    assert_eq!(
        second.get_all_by_key(Relation::ABOUT, handle::<Door>(&second, 1))?,
        [2, 3].map(|name| view::<Relation>(&second, name))
    );
    Ok(())
}

#[test]
fn edits_follow_the_models_own_schema() -> Outcome {
    let (mut first, mut second) = (first(), second());
    let (old, new) = (handle::<Wall>(&first, 1), handle::<Wall>(&second, 1));
    for (model, wall) in [(&mut first, old), (&mut second, new)] {
        model.set(wall, Wall::NAME, "south")?;
        model.set(wall, Wall::FINISHED, Finish::Brick)?;
        model.unset(wall, Wall::TAG)?;
        model.edit(wall, Wall::READINGS)?.clear()?;
        model.edit(wall, Wall::READINGS)?.push("new")?;
    }
    assert_eq!(
        code(first.set(old, Wall::EXTERNAL, true)),
        ErrorCode::AttributeNotDefined
    );
    assert!(first.set(old, Wall::FINISHED, Finish::Timber).is_err());
    assert!(first.set(old, Wall::HEIGHT, 2.5).is_err());
    assert_eq!(
        written(&first, old),
        "WALL('south',$,.BRICK.,7,(LABEL('new')))"
    );
    assert_eq!(
        written(&second, new),
        "WALL('south',$,(LABEL('new')),2.5,.BRICK.,1,.T.)"
    );
    Ok(())
}

#[test]
fn structs_go_in_and_out_by_name() -> Outcome {
    let (mut first, mut second) = (first(), second());
    let values = view::<Wall>(&first, 1).to_struct()?;
    let copy = first.insert(values.clone())?;
    assert_eq!(
        written(&first, copy),
        written(&first, handle::<Wall>(&first, 1))
    );
    let external = Wall {
        external: Some(false),
        readings: vec![],
        finished: Finish::Brick,
        ..values
    };
    assert_eq!(
        code(first.insert(external.clone())),
        ErrorCode::AttributeNotDefined
    );
    assert_eq!(code(first.insert(Roof::new())), ErrorCode::EntityNotDefined);
    let wall = second.insert(external)?;
    assert_eq!(
        written(&second, wall),
        "WALL('north','T1',(),7.,.BRICK.,$,.F.)"
    );
    let both = second.insert_complex(Complex::new(Roof::new()).set(Door::TAG, "T3"))?;
    assert_eq!(second.get(both)?.tag()?, Some("T3"));
    Ok(())
}

#[test]
fn an_unseen_edition_is_read_by_name_and_another_schema_is_refused() -> Outcome {
    let text = "SCHEMA HOUSE1; ENTITY element; name : STRING; END_ENTITY;
        ENTITY wall; height : STRING; notes : INTEGER; END_ENTITY; END_SCHEMA;";
    let edition = model(&Schema::parse(text)?, "#1=WALL('high',1);");
    let wall = view::<Wall>(&edition, 1);
    assert!(wall.name()?.is_none() && wall.notes()?.is_none());
    assert_eq!(code(wall.height()), ErrorCode::InvalidValueType);
    assert_eq!(code(wall.finished()), ErrorCode::AttributeNotDefined);

    let error = Model::new(selects::schema()).try_all::<Wall>().unwrap_err();
    assert!(
        error.to_string().contains("is for house1, house2"),
        "{error}"
    );
    Ok(())
}
