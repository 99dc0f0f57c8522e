//! What does not conform but has one meaning, and what does not fit the schema but is kept.

use super::*;

#[track_caller]
fn check_string(spelling: &str, says: &str, text: &str) {
    let model = read(file(&format!("#1=NOTE('{spelling}');#2=NOTE('next');")));
    assert_eq!(
        (said(model.diagnostics()).as_str(), text_of(&model, 1)),
        (says, text),
        "{spelling}"
    );
    assert_eq!(text_of(&model, 2), "next");
    let again = read_with(&ReadOptions::new().strict(true), written(&model)).unwrap();
    assert_eq!(text_of(&again, 1), text);
}

#[test]
fn all_nine_pages() {
    for (page, letter) in ('A'..='I').zip(["ð", "đ", "ñ", "đ", "№", "\u{650}", "π", "נ", "ğ"])
    {
        let operand = if page == 'C' { 'q' } else { 'p' };
        check_string(&format!(r"\P{page}\\S\{operand}"), "", letter);
    }
}

#[test]
fn directives_in_any_order_and_across_lines() {
    let spelling = r"\PE\\S\P\X\E4\X2\03B1D834DD1E\X0\\S\Q''\X4\0001F600\X0\\PA\\S\'\\\S\\z";
    let text = "аäα𝄞б'😀§\\Üz";
    check_string(spelling, "", text);
    for (at, _) in spelling.char_indices() {
        check_string(
            &format!("{}\r\n{}", &spelling[..at], &spelling[at..]),
            "",
            text,
        );
    }
}

#[test]
fn stray_backslashes_stand_for_themselves() {
    for path in [
        r"C:\",
        r"C:\dir\",
        r"a\X\b",
        r"a\X2\b",
        r"\PZ\x",
        r"C:\New\Folder\N\x",
        r"\X0\",
        r"\X2\D834\X0\",
        r"\X4\00110000\X0\",
        r"\X2\00E\X0\",
    ] {
        check_string(path, "stray-backslash@1", path);
    }
    check_string(r"C:\S\", "apostrophe@1 stray-backslash@1", r"C:\S\");
    check_string(r"C:\\S\", "stray-backslash@1", r"C:\S\");
    check_string(r"dir\\X2\30B3\X0\.txt", "stray-backslash@1", "dir\\コ.txt");
    check_string(r"dir\\X2\\30B3\\X0\\", "", r"dir\X2\30B3\X0\");
}

#[test]
fn sloppy_directives() {
    check_string(r"a\X2\\X0\b", "sloppy-escape@1", "ab");
    check_string(r"\X\e4", "sloppy-escape@1", "ä");
    check_string(r"\x2\00E4\x0\", "sloppy-escape@1", "ä");
    check_string(r"\X2\00E400F6", "sloppy-escape@1", "äö");
    check_string(r"\X2\D834\X0\\X2\DD1E\X0\", "sloppy-escape@1", "𝄞");
    check_string(r"\S\''4", "apostrophe@1", "§4");
    check_string("a\tb", "control-character@1", "a\tb");
}

#[test]
fn a_run_whose_end_is_damaged() {
    for (spelling, text) in [
        (r"\X2\00D6006C\X0-RAL 9010", "Öl-RAL 9010"),
        (r"\X2\00D6X0\l", "Öl"),
        (r"\X2\00D6\X2\l", "Öl"),
        (r"T\X2\00FCr", "Tür"),
        (r"\X2\00FCber", "über"),
        (r"\X2\00E4\X2\00F6\X0\", "äö"),
        (r"\X2\00E4\X", "ä"),
        (r"\X4\0001F600 smile", "😀 smile"),
    ] {
        check_string(spelling, "sloppy-escape@1", text);
    }
    for doubtful in [r"C:\X2\2024\a", r"\X2\00D81200 mm"] {
        check_string(doubtful, "stray-backslash@1", doubtful);
    }
}

#[test]
fn print_directives_are_no_part_of_a_value() {
    check_string(r"Oak\N\ veneer\F\", "", "Oak veneer");
    check_string(r"\N\\X2\00E4\N\00F6\X0\\F\\\", "", r"äö\");
    check_string(r"C:\\N\\x", "", r"C:\N\x");
    check_string(
        r"C:\F\plans\new\N\a",
        "stray-backslash@1",
        r"C:\F\plans\new\N\a",
    );
    check(r#"#1=BLOB("0F\N\F\F\");"#, "", r#"#1=BLOB("0FF");"#);
}

#[test]
fn sloppy_numbers() {
    check(
        "#1=PT((.5,-.25,1.e2,1E2,1.5D+1,+2.E-1));",
        "sloppy-number@1",
        "#1=PT((0.5,-0.25,100.,100.,15.,0.2));",
    );
    check("#1=PT((1,2.));", "integer-for-real@1", "#1=PT((1.,2.));");
    check(
        "#1=HOLDER(SPAN(3));",
        "integer-for-real@1",
        "#1=HOLDER(SPAN(3.));",
    );
    check("#1=COUNTER(+007);", "", "#1=COUNTER(7);");
}

#[test]
fn numbers_at_the_edges_of_their_range() {
    let data = "#1=COUNTER(-9223372036854775808);#18446744073709551615=PT((5.E-324,1.E300,1.E-7));";
    check(data, "", data);
    for data in ["#1=COUNTER(9223372036854775808);", "#1=PT((1.E999));"] {
        check(data, "number-range@1", data);
    }
    check(
        "#1=PT((0.100000000000000005551115123125782702,9007199254740993.));",
        "",
        "#1=PT((0.1,9007199254740992.));",
    );
}

#[test]
fn blanks_and_comments_anywhere() {
    let tokens = "#1 = ( BOUGHT ( 9 ) PART ( 'p' ) ) ; #2 = HOLDER ( NOTE_SET ( ( #3 , #3 ) ) ) ; #3=NOTE('');";
    for separator in ["\t", "\r", "\n\n", "/**/", " /* ';#4=( */\r\n/*/*/", r"\N\"] {
        check(
            &tokens.replace(' ', separator),
            "",
            &tokens.replace(' ', ""),
        );
    }
}

#[test]
fn lines_wrapped_inside_tokens() {
    let data = "#10=PT((1.25,-3.E-10));#11=FLAG(.T.);#12=BLOB(\"0FF\");#13=HOLDER(LABEL('a''b'));#14=CROWD((#15));#15=NOTE('');";
    for at in 1..data.len() {
        check(&format!("{}\n{}", &data[..at], &data[at..]), "", data);
    }
}

#[test]
fn separators_that_are_surplus_or_missing() {
    check(
        "\u{feff}\n#1=\u{a0}NOTE('a');",
        "punctuation@1 punctuation@2",
        "#1=NOTE('a');",
    );
    check(
        "#1=NOTE('a');;\n#2=NOTE('b')\n#3=NOTE('c')",
        "punctuation@1 punctuation@3 punctuation@4",
        "#1=NOTE('a');#2=NOTE('b');#3=NOTE('c');",
    );
    check(
        "#1=(BOUGHT(9),PART('p'));",
        "punctuation@1",
        "#1=(BOUGHT(9)PART('p'));",
    );
}

#[test]
fn a_whole_file_in_lower_case() {
    let model = read(
        file("#1=HOLDER(LABEL('a'));#2=BLOB(\"0FF\");#3=!OWN(.ON.,MINE(@PI));").to_lowercase(),
    );
    assert_eq!(
        written_data(&model),
        "#1=HOLDER(LABEL('a'));#2=BLOB(\"0FF\");#3=!OWN(.ON.,MINE(@PI));"
    );
    assert!(
        said(model.diagnostics())
            .split(' ')
            .all(|found| found.starts_with("lower-case") || found == "unknown-entity@1")
    );
}

#[test]
fn text_around_the_structure() {
    let clean = file("#1=NOTE('a');");
    for (before, after, says) in [
        ("\n/* ISO-10303-21; */ ", "/* end */\n", ""),
        (
            "Content-Type: model/step; it's here\n\n",
            "",
            "surrounding-text@1",
        ),
        ("", "\0\0\x1a", "surrounding-text@4"),
        (
            "",
            "-- it's over;\nEND-ISO-10303-21;\n and some more words, to fill a chunk",
            "surrounding-text@4",
        ),
        (
            "",
            &format!("x{}", "\u{a0}/**/".repeat(20)),
            "surrounding-text@4",
        ),
        (
            "",
            "late:\n#2=NOTE('b');",
            "surrounding-text@4 second-structure@5",
        ),
        ("", clean.as_str(), "surrounding-text@4 second-structure@4"),
    ] {
        let model = read(format!("{before}{clean}{after}"));
        assert_eq!(
            (said(model.diagnostics()).as_str(), model.len()),
            (says, 1),
            "{before}{after}"
        );
    }
}

#[test]
fn missing_section_keywords() {
    let clean = file("#1=NOTE('a');");
    for missing in [
        "ISO-10303-21;",
        "HEADER;",
        "ENDSEC;",
        "DATA;",
        "\nENDSEC;",
        "END-ISO-10303-21;",
    ] {
        let model = read(clean.replacen(missing, "", 1));
        let codes: Vec<_> = model.diagnostics().iter().map(Diagnostic::code).collect();
        assert_eq!(codes, ["structure"], "{missing}");
        assert_eq!(written(&model), written(&read(&clean)));
    }
}

#[test]
fn what_does_not_fit_is_written_back() {
    for (data, says) in [
        ("#1=NOTE(.T.);", "wrong-type@1"),
        ("#1=NOTE(*);", "wrong-type@1"),
        ("#1=NOTE();", "attribute-count@1"),
        ("#1=NOTE('a',(#1),2);", "attribute-count@1"),
        ("#1=HOLDER(NOVEL(1));", "wrong-type@1"),
        ("#1=CROWD((#1));", "wrong-type@1"),
        ("#1=NOTE('a',#9);", "attribute-count@1 dangling-reference@1"),
        ("#1=(BOUGHT(9)WHEEL(2.));", "complex-parts@1"),
        ("#1=(PART('a')PART('b'));", "complex-parts@1"),
        (
            "#1=(BOUGHT()PART('a',1));",
            "attribute-count@1 attribute-count@1",
        ),
        ("#1=(ALIEN(1)PART('a'));", "unknown-entity@1"),
        ("#1=(PART('a'));", ""),
    ] {
        check(data, says, data);
    }
}

#[test]
fn a_message_says_what_and_where() {
    let model = read(file("\n  #41=NOTE(.T.);\n#42=PT((1.,2.7.5));"));
    let messages: Vec<_> = model
        .diagnostics()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(
        messages,
        [
            "error[wrong-type]: #41 note.text: expected a string, found .T. (case.stp:2:3)",
            "error[syntax]: #42 is lost: expected a number, found `2.7.5` (case.stp:3:12)",
        ]
    );
}

#[test]
fn an_item_that_looks_like_a_logical() {
    let schema = Schema::parse("SCHEMA files; TYPE axis = ENUMERATION OF (u, v); END_TYPE; ENTITY trim; along : axis; END_ENTITY; END_SCHEMA;").unwrap();
    let text = file("#1=TRIM(.U.);");
    let model = ReadOptions::new()
        .open_reader(text.as_bytes(), "")
        .unwrap()
        .read(&schema)
        .unwrap();
    assert_eq!(model.diagnostics(), []);
    assert_eq!(
        model
            .by_name(1)
            .unwrap()
            .get("along")
            .unwrap()
            .as_enumeration(),
        Some("U")
    );
}

#[test]
fn other_formats_are_named() {
    for (text, name) in [
        ("", "an empty file"),
        (" \r\n", "an empty file"),
        ("<?xml version=\"1.0\"?><ifcXML/>", "ifcXML"),
        ("\u{feff}<?xml version=\"1.0\"?><a/>", "is XML"),
        ("\n<!DOCTYPE html><pre>ISO-10303-21;</pre>", "an HTML page"),
        ("{\"type\": \"ifcJSON\"}", "JSON"),
        ("version https://git-lfs.example/spec/v1", "Git LFS"),
        ("SCHEMA files; END_SCHEMA;", "EXPRESS"),
        ("solid cube", "`ISO-10303-21;` is not near its start"),
    ] {
        let (refusal, message) = refusal(&recovering(), text);
        assert!(
            refusal == Refusal::NotPart21 && message.contains(name),
            "{message}"
        );
    }
}
