//! `#[sdai(if_declared)]`.

use sdai_runtime::mapping::{FromInstance, ToInstance};
use sdai_runtime::{ErrorCode, Result};

use super::model;

#[derive(FromInstance, ToInstance, Debug, Default, PartialEq)]
struct Wall {
    #[sdai(if_declared, rename = "FireRating")]
    rating: Option<i64>,
    #[sdai(rename = "curtain_wall.panes", if_declared)]
    glass: Option<i64>,
    #[sdai(if_declared)]
    frame_count: Option<i64>,
}

const OLD: &str = "ENTITY wall; END_ENTITY;";
const NEW: &str = "ENTITY wall; FireRating : OPTIONAL INTEGER; END_ENTITY;
    ENTITY CurtainWall SUBTYPE OF (wall); panes, FrameCount : INTEGER; END_ENTITY;";

#[test]
fn one_struct_reads_each_version_and_each_subtype() -> Result<()> {
    assert_eq!(
        Wall::read_all(&model(OLD, "#1=WALL();"))?,
        [Wall::default()]
    );
    let walls = Wall::read_all(&model(NEW, "#1=WALL($);#2=WALL(30);#3=CURTAINWALL($,4,2);"))?;
    let values = walls.iter().map(|it| [it.rating, it.glass, it.frame_count]);
    let expected = [[None; 3], [Some(30), None, None], [None, Some(4), Some(2)]];
    assert_eq!(Vec::from_iter(values), expected);

    let error = Wall::read_all(&model(NEW, "#1=WALL('high');")).unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidValueType);
    Ok(())
}

#[test]
fn a_value_is_never_dropped_in_writing() -> Result<()> {
    let (mut old, mut new) = (model(OLD, ""), model(NEW, "#1=CURTAINWALL(30,4,2);"));
    let wall = Wall {
        rating: None,
        glass: Some(5),
        frame_count: Some(3),
    };
    Wall::default().create(&mut old)?;
    let error = wall.create(&mut old).unwrap_err();
    assert_eq!(
        (error.code(), old.len()),
        (ErrorCode::AttributeNotDefined, 1)
    );

    let id = new.by_name(1)?.id();
    wall.update(&mut new, id)?;
    assert_eq!(Wall::read_all(&new)?, [wall]);
    Ok(())
}
