use sdai_runtime::mapping::{FromInstance, ToInstance};
use sdai_runtime::{ErrorCode, Handle, Model, Result};

mod tokens {
    sdai_derive::express! {
        SCHEMA tokens;
        (* A place in the plane. *)
        ENTITY point;
          x, y : REAL; -- in metres
        DERIVE
          scaled : REAL := 1.E3 * x ** 2;
        END_ENTITY;
        ENTITY path;
          points : LIST [2:?] OF point;
        WHERE
          open : points[1] :<>: points[SIZEOF(QUERY(each <* points | {0 <= each.x <= 9}))];
        END_ENTITY;
        END_SCHEMA;
    }
}

mod literal {
    sdai_derive::express!(
        r"SCHEMA literal;
          ENTITY item; name : STRING; END_ENTITY;
          ENTITY spare SUBTYPE OF (item); DERIVE SELF\item.name : STRING := 'it''s spare'; END_ENTITY;
          END_SCHEMA;"
    );
}

macro_rules! one_entity {
    ($module:ident, $entity:ident) => {
        mod $module {
            sdai_derive::express! { SCHEMA $module; ENTITY $entity; WHERE 1 <= 2; END_ENTITY; END_SCHEMA; }
        }
    };
}

one_entity!(composed, thing);

#[test]
fn tokens_keep_their_signs_and_remarks() -> Result<()> {
    let mut model = Model::new(tokens::schema());
    let point = model.insert(tokens::Point { x: 2.0, y: 0.0 })?;
    assert_eq!(model.get(point)?.scaled()?, 4000.0);
    model.insert(tokens::Path {
        points: vec![point, point],
    })?;
    assert_eq!(model.validate().findings().len(), 1);

    let declaration = tokens::schema().find_entity("point").unwrap();
    assert_eq!(declaration.remarks()[0].trim(), "A place in the plane.");
    assert!(
        declaration
            .text()
            .starts_with("ENTITY point;\n  x, y : REAL; -- in metres\n")
    );
    Ok(())
}

#[test]
fn a_literal_may_hold_any_express() -> Result<()> {
    let mut model = Model::new(literal::schema());
    let spare = model.insert(literal::Spare {})?;
    assert_eq!(model.get(spare)?.name()?, "it's spare");
    Ok(())
}

#[test]
fn another_macro_may_supply_the_tokens() {
    assert!(
        Model::new(composed::schema())
            .insert(composed::Thing {})
            .is_ok()
    );
}

#[test]
fn a_field_may_be_a_typed_handle() -> Result<()> {
    #[derive(FromInstance, ToInstance, Debug, PartialEq)]
    struct Path<H> {
        points: Vec<H>,
    }

    let mut model = Model::new(tokens::schema());
    let path = Path {
        points: vec![model.insert(tokens::Point { x: 0.0, y: 0.0 })?],
    };
    path.create(&mut model)?;
    assert_eq!(Path::<Handle<tokens::Point>>::read_all(&model)?, [path]);
    let error = Path::<Handle<tokens::Path>>::read_all(&model).unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidValueType);
    Ok(())
}
