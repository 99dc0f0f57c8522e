//! The sections and scopes of editions 2 and 3.

use sdai_runtime::part21::Parameter;
use sdai_runtime::session::{AccessMode, Environment};

use super::*;

const FULL: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'4;3');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('FILES','OTHER'));
SECTION_LANGUAGE($,'eng');
!OWN_ENTRY(1,(.A.));
ENDSEC;
ANCHOR;
<first>=#1{weight:2.5}{Source:<other.stp#a>};
<it's;/*>=(1,'a',$,@30,#INCH);
ENDSEC;
REFERENCE;
#20=<other.stp#bolt>;
@30=<other.stp#length>;
ENDSEC;
DATA('main',('FILES'));
#1=NOTE('a');
#2=CROWD((#1,#20));
#3=PT((@30,@PI));
ENDSEC;
DATA('extra',('OTHER'));
#4=NOTE(1,2);
#5=!OWN(#1);
ENDSEC;
END-ISO-10303-21;
SIGNATURE;
QUJD/ENDSEC+
REVG==
ENDSEC;
";

#[test]
fn every_section_is_kept_and_written_back() {
    let model = read(FULL);
    assert_eq!(
        said(model.diagnostics()),
        "schema-substituted@5 foreign-section@22"
    );
    assert_eq!(written(&model), FULL);
    assert!(read_with(&ReadOptions::new().strict(true), FULL).is_ok());
    let sections = model.sections();
    assert_eq!(sections.anchors[0].item, Parameter::Reference(1));
    assert_eq!(sections.references[0].resource, "other.stp#bolt");
    assert_eq!(
        (sections.data[1].name(), sections.data[1].schema()),
        (Some("extra"), Some("OTHER"))
    );
    assert_eq!(model.extent("note").unwrap().count(), 1);
}

#[test]
fn a_new_instance_goes_into_a_section_of_its_schema_under_an_unused_name() {
    let mut model = read(FULL);
    model.create("note", [("text", "new".into())]).unwrap();
    assert!(written(&model).contains("#3=PT((@30,@PI));\n#31=NOTE('new');\nENDSEC;"));
}

#[test]
fn an_edit_drops_the_signature_with_a_warning() {
    let edits: [fn(&mut Model); 2] = [
        |model| {
            model
                .put(model.by_name(1).unwrap().id(), "text", "b")
                .unwrap()
        },
        |model| model.header_mut().unwrap().set_name("renamed"),
    ];
    for edit in edits {
        let (mut model, mut bytes) = (read(FULL), Vec::new());
        edit(&mut model);
        let warnings = WriteOptions::new().write_to(&model, &mut bytes).unwrap();
        assert!(warnings[0].message().contains("dropped"));
        assert!(bytes.ends_with(b"END-ISO-10303-21;\n"));
    }
}

#[test]
fn an_anchor_whose_instance_is_deleted_is_unset() {
    let mut model = read(FULL);
    model.delete(model.by_name(1).unwrap().id()).unwrap();
    assert!(written(&model).contains("<first>=${weight"));
}

const SCOPES: &str = "#1=NOTE('a');#2=&SCOPE#3=NOTE('b');#4=&SCOPE#5=NOTE('c');ENDSCOPE /#5/ (BOUGHT(1)PART('p'));\
    ENDSCOPE /#3,#5/ CROWD((#3,#5));#6=&SCOPEENDSCOPE NOTE('d');";

fn scopes() -> String {
    file(&SCOPES.replace("&SCOPE", "&SCOPE\n"))
}

#[test]
fn scopes_are_kept() {
    let model = read(scopes());
    assert_eq!((model.len(), model.diagnostics()), (6, &[][..]));
    assert_eq!(written_data(&model), SCOPES);
}

#[test]
fn a_scope_follows_deletions() {
    let mut model = read(scopes());
    for name in [3, 6] {
        model.delete(model.by_name(name).unwrap().id()).unwrap();
    }
    let expected = "#1=NOTE('a');#2=&SCOPE#4=&SCOPE#5=NOTE('c');ENDSCOPE /#5/ (BOUGHT(1)PART('p'));ENDSCOPE /#5/ CROWD((#5));";
    assert_eq!(written_data(&model), expected);
}

#[test]
fn the_members_of_a_broken_scope_are_kept() {
    check("#1=&SCOPE\n#2=NOTE('a');", "syntax@1", "#2=NOTE('a');");
    check(
        "#1=&SCOPE\n#2=NOTE('a');\nENDSCOPE PT((1.,,));#3=NOTE('b');",
        "syntax@3",
        "#2=NOTE('a');#3=NOTE('b');",
    );
    check(
        "#1=&SCOPE\n#1=NOTE('a');\nENDSCOPE NOTE('b');",
        "repeated-name@1",
        "#1=NOTE('a');",
    );
}

#[test]
fn a_cut_anywhere_in_these_sections_changes_nothing() {
    let text = FULL.replace("#INCH);", "#INCH,.A.,1.E5) /* ; */ {a:';'};");
    let whole = read(&text);
    assert_eq!(whole.sections().anchors.len(), 2);
    for chunk_size in 1..text.len() {
        let cut = read_with(&recovering().chunk_size(chunk_size).threads(1), &text).unwrap();
        assert_eq!(
            (cut.sections(), cut.diagnostics()),
            (whole.sections(), whole.diagnostics()),
            "{chunk_size}"
        );
    }
}

#[test]
fn a_reference_to_another_model_is_written_as_an_external_one() -> Result<()> {
    let environment = Environment::new();
    let mut session = environment.open_session()?;
    let repository = session.create_repository("work")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let notes = session.import_model(repository, "notes", read(file("#7=NOTE('a');")))?;
    let crowds = session.create_model(repository, "crowds", &SCHEMA)?;
    for model in [notes, crowds] {
        if session.model_info(model)?.access().is_none() {
            session.start_access(model, AccessMode::ReadWrite)?;
        }
    }
    let note = session.model(notes)?.by_name(7)?.id();
    session
        .model_mut(crowds)?
        .create("crowd", [("members", [note, note].into())])?;
    let text = written(session.model(crowds)?);
    assert!(
        text.contains("REFERENCE;\n#2=<case.stp#7>;\nENDSEC;\nDATA;\n#1=CROWD((#2,#2));"),
        "{text}"
    );
    assert_eq!(said(read(text).diagnostics()), "");
    Ok(())
}

#[test]
fn a_line_break_may_fall_anywhere() {
    let spaced = FULL.replace("#1=NOTE", r"/* a */\N\#1=NOTE");
    for text in [spaced, scopes()] {
        let whole = read(&text);
        let codes = |model: &Model| -> Vec<_> {
            model
                .diagnostics()
                .iter()
                .map(|it| it.code().to_owned())
                .collect()
        };
        // A signature keeps its lines.
        let joined = |model: &Model| written(model).replace('\n', "");
        let broken = (1..text.len()).map(|at| format!("{}\r\n{}", &text[..at], &text[at..]));
        let wrapped = (1..9).map(|width| {
            let lines: Vec<_> = text.as_bytes().chunks(width).collect();
            String::from_utf8(lines.join(&b'\n')).unwrap()
        });
        for text in broken.chain(wrapped) {
            let model = read(&text);
            assert_eq!(
                (codes(&model), joined(&model)),
                (codes(&whole), joined(&whole)),
                "{text}"
            );
        }
    }
}

#[test]
fn names_that_are_defined_twice_or_not_at_all() {
    for (old, new, says) in [
        ("@30=<", "#1=<a>;@30=<", "defined-twice@15"),
        ("@30=<", "#20=<a>;@30=<", "defined-twice@15"),
        ("@30=<", "@20=<a>;@30=<", "defined-twice@15"),
        ("<it's;/*>", "<first>", "defined-twice@11"),
        (
            "DATA('extra',('OTHER'));\n#4=NOTE(1,2);\n#5=!OWN(#1);",
            "DATA('main',('FILES'));",
            "defined-twice@22",
        ),
        ("=#1{", "=#99{", "dangling-reference@10"),
        ("weight:2.5", "weight:(#99)", "dangling-reference@10"),
        ("$,@30", "$,@31", "dangling-reference@11"),
        ("(@30,@PI)", "(@31,@PI)", "dangling-reference@20"),
        ("=#1{", "=#20{", ""),
        ("@30=<", "ENDSEC;REFERENCE;@30=<", "structure@15"),
    ] {
        let mut found = read(FULL.replace(old, new)).diagnostics().to_vec();
        found.retain(|found| !matches!(found.code(), "foreign-section" | "schema-substituted"));
        assert_eq!(said(&found), says, "{new}");
    }
}

#[test]
fn an_external_reference_is_no_finding_and_leaves_rules_undecided() {
    let schema = "SCHEMA files; ENTITY note; text : STRING; END_ENTITY;
        ENTITY crowd; members : SET OF note; size : INTEGER; END_ENTITY;
        ENTITY quote; source : note; WHERE exists_here : EXISTS(source); END_ENTITY; END_SCHEMA;";
    let schema = Schema::parse(schema).unwrap();
    let read = |data: &str| {
        let references = "REFERENCE;#9=<a.stp#b>;#8=<a.stp#c>;@7=<a.stp#d>;ENDSEC;DATA;";
        let text = file(data).replace("DATA;", references);
        let reader = ReadOptions::new().open_reader(text.as_bytes(), "").unwrap();
        reader.read(&schema).unwrap()
    };
    let validate = |data| read(data).validate();
    let listing = sdai_runtime::tools::Listing::new(read("#1=QUOTE(#9);").instances()).to_string();
    assert!(
        listing.contains("#9, which is the external <a.stp#b>"),
        "{listing}"
    );
    assert!(validate("#1=CROWD((#8,#9),@7);").is_valid());
    assert!(!validate("#1=CROWD((#9,#9),1);").is_valid());
    assert!(!validate("#1=CROWD((#6),1);").is_valid());
    let report = format!("{:?}", validate("#1=QUOTE(#9);"));
    assert!(
        report.contains("<a.stp#b>, and external references are not fetched"),
        "{report}"
    );
}
