//! A repository as an exchange file, from annex B of ISO/TS 10303-27.

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::session::TransactionLevel::{Immediate, SaveAndUndo, Transactions};
use sdai_runtime::session::{AccessMode, ImportOptions, ModelId, RepositoryId, Session};
use sdai_runtime::{Result, Schema};

use super::{YARD, Yard, outcome, part};

const PILOTS: &str = "SCHEMA pilots; ENTITY pilot; name : STRING; END_ENTITY; END_SCHEMA;";

fn file(schemas: &str, sections: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION(('Slipway'),'4;2');\
         FILE_NAME('slip','2026-01-01T00:00:00',('Office'),('Yard'),'writer','system','approved');\
         FILE_SCHEMA(({schemas}));ENDSEC;{sections}END-ISO-10303-21;"
    )
}

/// On one line.
fn exported(session: &Session, repository: RepositoryId) -> Result<String> {
    let mut bytes = Vec::new();
    session.export_repository_to(repository, &mut bytes, &WriteOptions::new())?;
    Ok(String::from_utf8(bytes).unwrap().replace('\n', ""))
}

impl Yard {
    fn add_file(&mut self, name: &str, sections: &str) -> Result<ModelId> {
        let text = file("'YARD'", sections);
        let reader = (ReadOptions::new().recover(true)).open_reader(text.as_bytes(), name)?;
        let model = reader.read(&YARD)?;
        let id = (self.session).import_model(self.repository, name, model)?;
        self.session.start_access(id, AccessMode::ReadWrite)?;
        Ok(id)
    }

    fn without_models() -> Result<Self> {
        let mut yard = Self::new()?;
        yard.session.delete_model(yard.model)?;
        Ok(yard)
    }

    /// What is exported after the header.
    fn body(&self) -> Result<String> {
        let text = exported(&self.session, self.repository)?;
        let (_, body) = text.split_once("ENDSEC;").unwrap();
        Ok(body.trim_end_matches("END-ISO-10303-21;").to_owned())
    }
}

#[test]
fn one_model_is_written_as_it_was_read_under_the_name_of_the_repository() -> Result<()> {
    let mut yard = Yard::without_models()?;
    assert_eq!(outcome(yard.body()), "RP_NCTE");
    let sections = "ANCHOR;<keel>=#7;ENDSEC;REFERENCE;#3=<other.stp#a>;ENDSEC;\
        DATA;#9=&SCOPE#7=BERTH();ENDSCOPE /#7/ MOORING(#7);#8=CRANE(#3,#99,WIDTH(2));ENDSEC;";
    yard.add_file("slip", sections)?;
    let expected = file("'YARD'", sections).replace("'slip'", "'dock'");
    assert_eq!(exported(&yard.session, yard.repository)?, expected);
    Ok(())
}

#[test]
fn only_names_that_an_older_model_uses_are_changed() -> Result<()> {
    let mut yard = Yard::without_models()?;
    let first = yard.add_file("a", "DATA;#1=BERTH();#2=MOORING(#1);#3=MOORING(#5);ENDSEC;")?;
    let second = yard.add_file(
        "it's",
        "ANCHOR;<quay>=#1;<gone>=#6;ENDSEC;\
         DATA;#1=BERTH();#4=MOORING(#1);#5=MOORING(#2);#6=BERTH();ENDSEC;",
    )?;
    let session = &mut yard.session;
    let [quay, gone] = [1, 6].map(|name| session.model(second).unwrap().by_name(name).unwrap());
    let (quay, gone) = (quay.id(), gone.id());
    let model = session.model_mut(first)?;
    model.put(model.by_name(2)?.id(), "at", quay)?;
    model.create("mooring", [("at", gone.into())])?;
    session.model_mut(second)?.delete(gone)?;
    assert_eq!(
        yard.body()?,
        "ANCHOR;<quay>=#7;<gone>=$;ENDSEC;\
         DATA('a',('YARD'));#1=BERTH();#2=MOORING(#7);#3=MOORING(#5);#6=MOORING($);ENDSEC;\
         DATA('it''s',('YARD'));#7=BERTH();#4=MOORING(#7);#9=MOORING(#8);ENDSEC;"
    );
    Ok(())
}

#[test]
fn each_model_names_its_schema() -> Result<()> {
    let mut yard = Yard::new()?;
    part(yard.main(), "bolt");
    (yard.session).create_model(yard.repository, "crew", &Schema::parse(PILOTS)?)?;
    let text = exported(&yard.session, yard.repository)?;
    assert!(text.contains("'3;1');FILE_NAME('dock','2"), "{text}");
    assert!(text.contains("FILE_SCHEMA(('YARD','PILOTS'))"), "{text}");
    assert!(text.contains("DATA('crew',('PILOTS'));ENDSEC;"), "{text}");
    Ok(())
}

#[test]
fn what_one_file_cannot_hold_is_refused() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let outside = part(yard.session.model_mut(annex)?, "outside");
    yard.main().create("hull", [("keel", outside.into())])?;
    assert_eq!(outcome(yard.body()), "RP_NCTE");
    yard.session.delete_model(annex)?;
    assert_eq!(yard.body()?, "DATA;#1=HULL($,$,$);ENDSEC;");

    for clash in ["ANCHOR;<a>=N;ENDSEC;", "REFERENCE;@1=<N.stp#a>;ENDSEC;"] {
        let mut yard = Yard::without_models()?;
        for name in ["1", "2"] {
            let clash = clash.replace("=N", &format!("={name}"));
            let clash = clash.replace("<N", &format!("<{name}"));
            yard.add_file(name, &format!("{clash}DATA;ENDSEC;"))?;
        }
        assert_eq!(outcome(yard.body()), "RP_NCTE");
    }
    Ok(())
}

fn import(session: &mut Session, text: &str, options: &ImportOptions) -> Result<RepositoryId> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("slip.stp");
    std::fs::write(&path, text)?;
    session.import_repository(path, &[Schema::parse(PILOTS)?, YARD.clone()], options)
}

/// The name and the schema of each model, and the models of each schema instance.
fn contents(session: &Session, id: RepositoryId) -> Result<String> {
    let (repository, mut text) = (session.repository(id)?, String::new());
    for id in repository.models()? {
        let model = session.model_info(id)?;
        text += &format!("{} of {}; ", model.name(), model.schema().name());
    }
    for id in repository.schema_instances()? {
        let instance = session.schema_instance(id)?;
        text += &format!("{} has {}; ", instance.name(), instance.models().count());
    }
    Ok(text)
}

#[test]
fn an_import_is_a_new_repository_that_no_abort_takes_back() -> Result<()> {
    let mut yard = Yard::new()?;
    let pending = part(yard.main(), "pending");
    let session = &mut yard.session;
    session.rename_model(yard.model, "renamed")?;
    let text = file("'YARD'", "DATA;#12=BERTH();#5=MOORING(#12);ENDSEC;");
    let slip = import(session, &text, &ImportOptions::new())?;
    session.abort()?;
    assert_eq!(outcome(session.instance(pending)), "EI_NEXS");
    assert_eq!(session.model_info(yard.model)?.name(), "main");

    assert_eq!(session.repository(slip)?.name(), "slip");
    assert_eq!(session.repository(slip)?.header()?.authors(), ["Office"]);
    assert_eq!(contents(session, slip)?, "model1 of yard; schema1 has 1; ");
    let berth = session.find_by_label(slip, "#12")?;
    assert_eq!(session.persistent_label(berth)?, "#12");
    assert_eq!(exported(session, slip)?, text);
    Ok(())
}

#[test]
fn a_failed_import_leaves_no_repository() -> Result<()> {
    let mut session = Yard::new()?.session;
    let (text, options) = (file("'YARD'", "DATA;ENDSEC;"), ImportOptions::new());
    for (text, options, code) in [
        (text.replace("'slip'", "''"), options.clone(), "VT_NVLD"),
        (text.clone(), options.clone().name("dock"), "RP_DUP"),
        (
            text.replace("DATA;", "DATA;#1=("),
            options.clone(),
            "VA_NVLD",
        ),
    ] {
        assert_eq!(outcome(import(&mut session, &text, &options)), code);
    }
    session.end_transaction_and_commit()?;
    assert_eq!(outcome(import(&mut session, &text, &options)), "TR_NEXS");
    assert_eq!(session.repositories().count(), 2);
    Ok(())
}

const SECTIONS: &str = "ANCHOR;<tug>=#2;<captain>=#3;ENDSEC;REFERENCE;#9=<far.stp#a>;ENDSEC;\
    DATA('tugs',('YARD'));#2=MOORING(#4);#1=MOORING(#9);ENDSEC;\
    DATA('crew',('PILOTS'));#3=PILOT('First');ENDSEC;\
    DATA('quays',('YARD'));#4=BERTH();#5=MOORING(#9);ENDSEC;";

/// Checks the repository that [`SECTIONS`] was imported into.
fn check_sections(session: &mut Session, slip: RepositoryId) -> Result<()> {
    assert_eq!(
        contents(session, slip)?,
        "tugs of yard; crew of pilots; quays of yard; schema1 has 2; schema2 has 1; "
    );
    let [tug, pilot, berth] = ["#2", "#3", "#4"].map(|name| session.find_by_label(slip, name));
    let (tug, pilot, berth) = (tug?, pilot?, berth?);
    assert_eq!(session.instance(tug)?.get("at")?.to_value(), berth.into());
    assert_eq!(
        session.instance(pilot)?.get("name")?.as_str(),
        Some("First")
    );
    assert_eq!(session.persistent_label(berth)?, "#4");
    assert_eq!(exported(session, slip)?, file("'YARD','PILOTS'", SECTIONS));

    // Both get the name #10, and each a label of its own.
    for (neighbour, label) in [(tug, "#10"), (berth, "3#10")] {
        let model = session.model_of(neighbour)?;
        session.promote_access(model)?;
        let created = session.model_mut(model)?.create("berth", [])?;
        assert_eq!(session.persistent_label(created)?, label);
        assert_eq!(session.find_by_label(slip, label)?, created);
    }
    session.model_mut(session.model_of(tug)?)?.delete(tug)?;
    assert_eq!(outcome(session.find_by_label(slip, "#2")), "EI_NEXS");
    Ok(())
}

#[test]
fn each_data_section_is_a_model_at_every_level() -> Result<()> {
    for level in [Transactions, SaveAndUndo, Immediate] {
        let mut session = Yard::at(level)?.session;
        let text = file("'YARD','PILOTS'", SECTIONS);
        let slip = import(&mut session, &text, &ImportOptions::new())?;
        check_sections(&mut session, slip)?;
    }
    Ok(())
}

#[cfg(feature = "sqlite")]
#[test]
fn an_import_is_in_its_file_at_once() -> Result<()> {
    for level in [Transactions, SaveAndUndo, Immediate] {
        let folder = tempfile::tempdir()?;
        let location = sdai_runtime::session::Location::file(folder.path().join("slip.sdai"));
        let options = ImportOptions::new().location(location.clone());
        let mut first = Yard::at(level)?.session;
        import(&mut first, &file("'YARD','PILOTS'", SECTIONS), &options)?;

        let mut session = Yard::new()?.session;
        let slip = session.link_repository(&location)?;
        session.open_repository(slip)?;
        check_sections(&mut session, slip)?;
    }
    Ok(())
}

#[test]
fn a_model_written_alone_names_the_others_and_warns() -> Result<()> {
    let mut yard = Yard::new()?;
    let near = yard.add_file("spare parts", "DATA;ENDSEC;")?;
    let (_, far) = yard.annex(&YARD)?;
    for model in [near, far] {
        let keel = part(yard.session.model_mut(model)?, "keel");
        yard.main().create("hull", [("keel", keel.into())])?;
        let users = yard.session.model_info(model)?.referring_models();
        assert_eq!(users, [yard.model]);
    }
    let mut bytes = Vec::new();
    let warnings = WriteOptions::new().write_to(yard.main(), &mut bytes)?;
    let text = String::from_utf8(bytes).unwrap();
    assert!(
        text.contains("#3=<spare%20parts#1>;\n#4=<annex%202/annex#1>;"),
        "{text}"
    );
    assert_eq!((warnings.len(), warnings[0].code()), (1, "other-model"));
    assert!(
        warnings[0]
            .message()
            .contains("`annex 2/annex`, `spare parts`")
    );
    Ok(())
}

#[test]
fn an_export_says_why_it_drops_a_signature() -> Result<()> {
    let mut session = Yard::new()?.session;
    let text = file("'YARD'", "DATA;ENDSEC;") + "SIGNATURE;QUJD ENDSEC;";
    let slip = import(&mut session, &text, &ImportOptions::new().name("other"))?;
    let warnings = session.export_repository_to(slip, Vec::new(), &WriteOptions::new())?;
    assert!(
        warnings[0]
            .message()
            .contains("the header or the data differs")
    );
    Ok(())
}

#[cfg(feature = "sqlite")]
#[test]
fn no_file_is_written_over_a_repository() -> Result<()> {
    let (mut yard, folder) = (Yard::new()?, tempfile::tempdir()?);
    let location = sdai_runtime::session::Location::file(folder.path().join("slip.sdai"));
    let options = ImportOptions::new().location(location.clone());
    let slip = import(&mut yard.session, &file("'YARD'", "DATA;ENDSEC;"), &options)?;
    for name in ["./slip.sdai", "slip.sdai-wal"] {
        let path = folder.path().join(name);
        let exported = (yard.session).export_repository(slip, &path, &WriteOptions::new());
        assert_eq!(outcome(exported), "VA_NVLD");
        assert_eq!(outcome(yard.main().write(&path)), "VA_NVLD");
    }
    for _ in 0..2 {
        yard.main().write(folder.path().join("slip.sdai.stp"))?;
    }
    Yard::new()?.session.link_repository(&location).map(drop)
}

#[cfg(feature = "sqlite")]
#[test]
fn a_list_does_not_come_to_hold_another_writers_instance() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let location = sdai_runtime::session::Location::file(folder.path().join("slip.sdai"));
    let options = ImportOptions::new().location(location.clone());
    let (mut session, mut other) = (Yard::new()?.session, Yard::new()?.session);
    let slip = import(
        &mut session,
        &file("'YARD'", "DATA;#1=BERTH();ENDSEC;"),
        &options,
    )?;
    let linked = other.link_repository(&location)?;
    other.open_repository(linked)?;
    let add_part = |session: &mut Session, repository| {
        let model = session.repository(repository)?.models()?[0];
        session.start_access(model, AccessMode::ReadWrite)?;
        session.model_mut(model)?.create("part", [])
    };
    let aborted = add_part(&mut session, slip)?;
    let (list, kept) = (session.create_list()?, session.find_by_label(slip, "#1")?);
    session.append_to_list(list, [kept, aborted])?;
    add_part(&mut other, linked)?;
    other.commit()?;

    session.abort()?;
    assert_ne!(session.find_by_label(slip, "#2")?, aborted);
    let members = session.aggregate(list)?.iter().map(|it| it.to_string());
    assert_eq!(Vec::from_iter(members), ["#1", "$"]);
    Ok(())
}
