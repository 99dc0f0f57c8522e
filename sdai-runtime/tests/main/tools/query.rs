use sdai_runtime::tools::Query;
use sdai_runtime::{ErrorCode, Result, Value};
use serde_json::json;

use super::{model, workshop};

#[test]
fn conditions_pick_rows_and_expressions_fill_them() -> Result<()> {
    let model = workshop();
    let query = Query::new(model.schema(), "bicycle")?
        .filter("price > 0")?
        .filter("gears.speeds = 8")?;
    let table = query
        .select("name")?
        .select("[front, rear]")?
        .select("?")?
        .run(&model)?;
    let expected = json!({
        "columns": ["name", "[front, rear]", "?"],
        "rows": [{"id": 5, "type": "bicycle", "values": ["Tourer", [{"ref": 2}, {"ref": 3}], null]}],
        "errors": [],
    });
    assert_eq!(
        table
            .json()
            .to_string()
            .parse::<serde_json::Value>()
            .unwrap(),
        expected
    );
    Ok(())
}

#[test]
fn the_default_columns_are_the_explicit_attributes() -> Result<()> {
    let model = model("#1=PART('a',-1,#1);#20=PART('bb',2,$);");
    let table = Query::new(model.schema(), "part")?.run(&model)?;
    let expected =
        "id   type  name  size  place\n#1   part  'a'   -1    #1\n#20  part  'bb'  2     $\n";
    assert_eq!(table.to_string(), expected);
    assert_eq!(
        table.csv().to_string(),
        "id,type,name,size,place\n1,part,a,-1,#1\n20,part,bb,2,\n"
    );
    Ok(())
}

#[test]
fn no_two_columns_share_a_heading() -> Result<()> {
    let model = model("#1=WALL('w','a','b','c');");
    let table = Query::new(model.schema(), "wall")?.run(&model)?;
    let expected = "id,type,SELF.id,name,use_,make\n1,wall,w,a,b,c\n";
    assert_eq!(table.csv().to_string(), expected);
    Ok(())
}

#[test]
fn a_constructed_entity_is_the_same_in_a_default_column_and_a_selected_one() -> Result<()> {
    let model = model("#1=ORIGIN(*);");
    let links = || Query::new(model.schema(), "link");
    for query in [links()?, links()?.select("next")?] {
        let csv = query.run(&model)?.csv().to_string();
        assert_eq!(csv, "id,type,next\n1,origin,(0.0)\n");
    }
    Ok(())
}

#[test]
fn text_stays_text_in_a_spreadsheet() -> Result<()> {
    let cases = [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "' =1"),
        (r"\X\09a", "\"'\ta\""),
        (r"\X2\FF1D\X0\1", "'＝1"),
        (r#"a",=1"#, r#""a"",=1""#),
        (r"a\X\0A=1", "\"a\n=1\""),
        (r"\X\1B[2J", r"\u{1b}[2J"),
        ("", "\"\""),
    ];
    for (written, cell) in cases {
        let model = model(&format!("#1=NOTE(LABEL('{written}'));"));
        let table = Query::new(model.schema(), "note")?
            .select("about")?
            .select("-1")?
            .run(&model)?;
        assert_eq!(
            table.csv().to_string(),
            format!("id,type,about,'-1\n1,note,{cell},-1\n")
        );
    }
    Ok(())
}

#[test]
fn what_cannot_be_evaluated_is_reported() -> Result<()> {
    let model = model("#1=PART('a',1,$);");
    let parts = || Query::new(model.schema(), "part");
    assert_eq!(
        parts()?.select("size +").unwrap_err().code(),
        ErrorCode::ExpressionNotSupported
    );
    assert_eq!(
        parts()?.run(&workshop()).unwrap_err().code(),
        ErrorCode::SchemaNotDefined
    );

    let table = parts()?.filter("size")?.run(&model)?;
    assert_eq!((table.rows().len(), table.errors().len()), (0, 1));
    let table = parts()?
        .select("[0 : 9000000000000]")?
        .select("size")?
        .run(&model)?;
    assert_eq!(table.rows()[0].values(), [Value::Unset, Value::Integer(1)]);
    assert_eq!(table.errors().len(), 1);
    Ok(())
}
