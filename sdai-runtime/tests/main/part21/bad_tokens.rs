//! A bad token costs one value, and an apostrophe that has one meaning costs nothing.

use super::*;

#[test]
fn a_token_that_is_no_value_becomes_unset() {
    for token in [
        "-nan(ind).",
        "-nan(ind)",
        "nan(0x8000)",
        "NaN",
        "nan.",
        "-inf",
        "+Infinity",
        "1.#INF",
        "-1.#IND00",
        "1.#QNAN0E+000",
        "1.E",
        "-",
        "#",
        "#-1",
        ".T",
        "..",
        "null",
        "????",
        "∞",
        "\"4F\"",
    ] {
        check(
            &format!("#1=PT((1.,\n{token},2.));#2=HOLDER({token});"),
            "bad-value@2 bad-value@2",
            "#1=PT((1.,$,2.));#2=HOLDER($);",
        );
        check(
            &format!("#1=(BOUGHT({token})PART('a,b)'));#2=HOLDER(SPAN( {token} /* c */));"),
            "bad-value@1 bad-value@1",
            "#1=(BOUGHT($)PART('a,b)'));#2=HOLDER($);",
        );
    }
}

#[test]
fn a_lost_value_is_named_and_fails_a_plain_read() {
    let text = file("\n#7=PT((1.,1.#INF,NaN));");
    assert_eq!(
        read(&text).diagnostics()[0].to_string(),
        "error[bad-value]: `1.#INF` (and 1 more) in #7 is not a value, and is read as `$` (case.stp:2:11)"
    );
    assert_eq!(refusal(&ReadOptions::new(), &text).0, Refusal::Loss);
    assert_eq!(streamed(&recovering(), &text).len(), 1);
}

#[test]
fn what_could_be_several_values_is_not_guessed_at() {
    for token in ["1. 2.", "2.7.5", "#3#4", "1.-2.", "$$", ".T..F."] {
        check(
            &format!("#1=PT(({token}));#2=NOTE('');"),
            "syntax@1",
            "#2=NOTE('');",
        );
    }
}

#[test]
fn a_point_after_the_exponent() {
    check(
        "#1=PT((2.5E+12.,1e-05.,-3E2.0));",
        "sloppy-number@1",
        "#1=PT((2500000000000.,0.00001,-300.));",
    );
    check("#1=PT((1.E2.5));", "syntax@1", "");
}

#[test]
fn a_time_stamp_without_apostrophes() {
    for stamp in [
        "2020-05-06T07:08:09",
        "2020-05-06T07:08:09.5+02:00",
        "2020-05-06 07:08",
        "2020-05-06",
    ] {
        let model = read(file("").replace("'2026-01-01T00:00:00'", stamp));
        assert_eq!(said(model.diagnostics()), "unquoted-string@1");
        assert_eq!(
            (model.header().name(), model.header().time_stamp()),
            ("case", stamp)
        );
        check(
            &format!("#1=NOTE({stamp});"),
            "unquoted-string@1",
            &format!("#1=NOTE('{stamp}');"),
        );
    }
}

#[test]
fn an_apostrophe_that_is_not_doubled() {
    for text in [
        "driver's seat",
        "rock 'n' roll",
        "l'eau, l'air (l'an)",
        "door (3') wide",
        "door (3')",
        "the boys' room",
        "6' x 8' door",
        "width 6'",
        "Joe's; and Jo's",
    ] {
        let doubled = text.replace('\'', "''");
        let data = |text: &str| format!("#1=WHEEL('{text}',2.);\n#2=HOLDER(LABEL('{text}'));");
        check(
            &data(text),
            "apostrophe@1 apostrophe@2",
            &data(&doubled).replace('\n', ""),
        );
    }
    check(
        "#1=WHEEL('it's',NaN);",
        "apostrophe@1 bad-value@1",
        "#1=WHEEL('it''s',$);",
    );
}

#[test]
fn an_ambiguous_apostrophe_is_named_as_the_cause() {
    for values in [
        "'a,'b'",
        "'a'','b'c',",
        "'the boys', and girls' room',2.",
        "'a,2.",
        "a',2.",
    ] {
        let model = read(file(&format!("#1=WHEEL({values});\n#2=NOTE('b');")));
        let message = model.diagnostics()[0].message();
        assert!(
            message.starts_with("#1 is lost") && message.contains("apostrophe"),
            "{values}: {message}"
        );
        assert_eq!(written_data(&model), "#2=NOTE('b');");
    }
    let model = read(file("#1=WHEEL('it''s',,2.);"));
    assert!(!model.diagnostics()[0].message().contains("apostrophe"));
}

#[test]
fn an_instance_that_is_repeated_with_equal_values() {
    let once = "#1=NOTE('a');#2=HOLDER(NOTE_SET((#1,#4)));#3=(BOUGHT(9)PART('p'));#4=NOTE('b');#5=PT((1.5));";
    let again = r"#1=NOTE('\X\61');#2 = HOLDER(NOTE_SET((#1, #4)));#3=(BOUGHT(9)PART('p'));#5=PT((15.E-1));";
    check(
        &format!("{once}\n{again}"),
        &["repeated-instance@2"; 4].join(" "),
        once,
    );
    for other in [
        "#1=NOTE('A');",
        "#1=PART('a');",
        "#2=HOLDER(NOTE_SET((#1)));",
        "#5=PT((1.6));",
    ] {
        check(&format!("{once}\n{other}"), "repeated-name@2", once);
    }
}
