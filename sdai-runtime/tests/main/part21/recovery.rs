//! What cannot be kept is reported with its line, and costs nothing else.

use super::*;

#[test]
fn one_broken_instance_costs_only_itself() {
    for broken in [
        "#2=NOTE('a';",
        "#2=NOTE('a'));",
        "#2=NOTE('a);",
        "#2=NOTE(a');",
        "#2=NOTE('a' 'b');",
        "#2=NOTE('a'",
        "#2=NOTE(/* open",
        "#2=PT((1.,,2.));",
        "#2=PT((1.,));",
        "#2=PT((1 2));",
        "#2=PT((2.7.5),'x;#9=NOTE(''y'');' /* #8=NOTE('z'); */);",
        "#2=HOLDER(LABEL('a','b'));",
        "#2=();",
        "#2 NOTE('a');",
        "#2=&SCOP",
        "#99999999999999999999=NOTE('a');",
        "NOTE('a');",
        "<<<<<<< HEAD",
        "\0\0\0",
    ] {
        let out = "#1=NOTE('a');#3=NOTE('c');#4=NOTE('');";
        let model = read(file(&format!(
            "#1=NOTE('a');\n{broken}#3=NOTE('c');\n#4=NOTE('');"
        )));
        assert_eq!(
            (said(model.diagnostics()), written_data(&model)),
            ("syntax@2".into(), out.into()),
            "{broken}"
        );
        check(
            &format!("#1=NOTE('a');\n{broken}\n#3=NOTE('c');\n#4=NOTE('');"),
            "syntax@2",
            out,
        );
    }
}

#[test]
fn a_broken_last_instance_leaves_the_footer() {
    for broken in ["#2=NOTE('b);", "#2=NOTE(", "#2=PT((1.2.3));"] {
        check(
            &format!("#1=NOTE('a');\n{broken}"),
            "syntax@2",
            "#1=NOTE('a');",
        );
    }
}

#[test]
fn a_file_cut_anywhere_in_its_data_has_lost_something() {
    let whole = file("#1=NOTE('a');\n/* b */#2=PT((1.5E3,2.));#3=(BOUGHT(9)PART('p'));");
    for end in "ISO-10303-21".len()..whole.rfind("ENDSEC").unwrap() + 5 {
        let model = read(&whole[..end]);
        assert!(
            model.diagnostics().iter().any(Diagnostic::is_loss),
            "{}",
            &whole[..end]
        );
        assert_eq!(model.by_name(1).is_ok(), whole[..end].contains("('a');"));
    }
}

#[test]
fn a_plain_read_fails_with_every_loss() {
    let error = read_with(
        &ReadOptions::new(),
        file("#1=PT((1.,,));\n#2=NOTE('a');\n#2=NOTE('b');"),
    )
    .unwrap_err();
    assert_eq!(error.refusal(), Some(Refusal::Loss));
    assert_eq!(said(error.diagnostics()), "syntax@1 repeated-name@3");
    assert!(
        error
            .to_string()
            .contains("on line 2 has that name already (case.stp:3:1)"),
        "{error}"
    );
}

#[test]
fn diagnostics_of_one_kind_are_counted_and_capped() {
    let data: String = (1..=5000)
        .map(|name| format!("#{name}=note('a');\n"))
        .collect();
    let options = recovering()
        .diagnostics_per_kind(2)
        .chunk_size(999)
        .threads(2);
    let model = read_with(&options, file(&(data + "#1=NOTE('b');"))).unwrap();
    assert_eq!(
        said(model.diagnostics()),
        "lower-case@1 lower-case@2 lower-case@3 repeated-name@5001"
    );
    assert!(
        model.diagnostics()[2]
            .message()
            .starts_with("4998 more from here on, 5000 in all")
    );
}

#[test]
fn a_failing_reader_is_an_error() {
    struct Failing;
    impl std::io::Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::ConnectionReset.into())
        }
    }
    let text = file(&"#1=NOTE('a');".repeat(100));
    let input = std::io::Read::chain(text.as_bytes(), Failing);
    let reader = recovering()
        .chunk_size(100)
        .threads(2)
        .open_reader(input, "pipe")
        .unwrap();
    let error = reader.read(&SCHEMA).unwrap_err();
    assert_eq!(
        (error.refusal(), error.io_kind()),
        (Some(Refusal::Io), Some(std::io::ErrorKind::ConnectionReset))
    );
    let error = Model::read(&SCHEMA, "no/such.stp").unwrap_err();
    assert!(
        error.to_string().starts_with("cannot read no/such.stp: "),
        "{error}"
    );
}

#[test]
fn instances_that_an_open_comment_swallows_are_mentioned() {
    let model = read(file(
        "#1=NOTE(/* open\n#2=NOTE('a');\n#3=NOTE(/* closed */'b'));\n#4=NOTE('c');",
    ));
    assert!(
        model.diagnostics()[0]
            .message()
            .starts_with("the text of lines 1 to 3 is lost")
    );
    assert_eq!(written_data(&model), "#4=NOTE('c');");
}
