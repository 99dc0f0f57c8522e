//! `#[sdai(used_in = "entity.attribute")]`.

use sdai_runtime::mapping::{FromInstance, ToInstance};
use sdai_runtime::{ErrorCode, InstanceId, Result};

use super::model;

const SCHEMA: &str = "ENTITY part; END_ENTITY;
    ENTITY kit; name : STRING; MainParts : LIST OF part; spare : OPTIONAL part;
    DERIVE first : part := MainParts[1]; END_ENTITY;
    ENTITY GiftKit SUBTYPE OF (kit); END_ENTITY;";
const DATA: &str = "#1=PART();#2=KIT('a',(#1,#1),$);#3=GIFTKIT('b',(#1),$);#4=KIT('c',(),#1);";

#[derive(FromInstance, Debug)]
struct Kit {
    name: String,
}

#[test]
fn users_are_read_once_each_and_never_written() -> Result<()> {
    #[derive(FromInstance, ToInstance)]
    struct Part {
        #[sdai(used_in = "kit.main_parts")]
        kits: Vec<Kit>,
        #[sdai(used_in = "gift_kit.MainParts")]
        gifts: Vec<InstanceId>,
    }

    let mut model = model(SCHEMA, DATA);
    let part = Part::read(model.by_name(1)?)?;
    assert_eq!(
        Vec::from_iter(part.kits.iter().map(|it| &*it.name)),
        ["a", "b"]
    );
    assert_eq!(part.gifts, [model.by_name(3)?.id()]);
    let copy = part.create(&mut model)?;
    assert!(model.instance(copy)?.users().is_empty());
    Ok(())
}

#[test]
fn a_wrong_role_and_a_cycle_are_errors() {
    #[derive(FromInstance, Debug)]
    #[sdai(entity = "part")]
    struct Derived {
        #[sdai(used_in = "kit.first")]
        _kits: Vec<Kit>,
    }

    #[derive(FromInstance, Debug)]
    struct Part {
        #[sdai(used_in = "kit.spare")]
        _kits: Vec<Holder>,
    }

    #[derive(FromInstance, Debug)]
    #[sdai(entity = "kit")]
    struct Holder {
        #[sdai(rename = "spare")]
        _spare: Part,
    }

    let model = model(SCHEMA, DATA);
    let error = Derived::read_all(&model).unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidAttribute);
    let error = Holder::read(model.by_name(4).unwrap()).unwrap_err();
    let expected = "#1 part, used in kit.spare: a cycle leads back to #4 kit";
    assert!(error.to_string().contains(expected), "{error}");
}
