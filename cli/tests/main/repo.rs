//! `sdai repo`, on both databases.

use sdai_runtime::Schema;
use sdai_runtime::session::{AccessMode, Environment, ImportOptions, Location};
use serde_json::json;

use crate::sandbox::Sandbox;

/// `$R` is where the repository is to be.
fn sandbox(place: &str) -> Sandbox {
    Sandbox::with_schema_path().with("R", place)
}

fn life_of_a_repository(sandbox: &Sandbox) {
    let repo = |line: &str| sandbox.run(&format!("sdai repo {line}"));
    repo("list $R").exits(2);
    repo("create $R --name shop").exits(0);
    repo("create $R").exits(2);
    repo("export $R all.stp").exits(2).says("has no model");

    sandbox.write_altered("bent.stp", &[("584,28", "584,27")]);
    repo("import $R schemas/workshop.stp").exits(0);
    repo(r#"import $R - --model "it's; --" < bent.stp"#).exits(0);
    repo("import $R - < bent.stp").exits(2).says("--model");
    (repo("import $R bent.stp --model workshop").exits(2)).says("--replace");
    let model = |name| json!({"name": name, "schema": "workshop", "instances": 20});
    assert_eq!(
        repo("list $R --format json").exits(0).json(),
        json!({"name": "shop", "models": [model("workshop"), model("it's; --")], "schema_instances": []})
    );

    // From here on, only the repository has the schema.
    let converted = sandbox.run("sdai convert bent.stp -").exits(0).stdout;
    sandbox.run("mv schemas away").exits(0);
    let exported = repo(r#"export $R - --model "it's; --""#).exits(0);
    assert_eq!(exported.stdout, converted);
    repo("validate $R --model workshop").exits(0);
    (repo("validate $R").exits(1)).prints("it's; --: not valid");
    repo("validate $R --skip-rule wheel").exits(0);
    let verdict = repo(r#"validate $R --model "it's; --" --format json"#).json();
    assert_eq!(verdict["model"], "it's; --");
    assert_eq!(verdict["findings"][0]["rule"], "wheel.even_spokes");
    repo("export $R all.stpZ").exits(0);
    repo("export $R all.json").exits(2).says("--model");
    sandbox.run("mv away schemas").exits(0);
    let whole = sandbox.run("sdai info all.stpZ --format json").exits(0);
    assert_eq!(whole.json()["instances"], 40);
    assert_eq!(whole.json()["diagnostics"], json!([]));

    repo("import $R bent.stp --model workshop --replace").exits(0);
    repo("validate $R --model workshop").exits(1);
    repo("delete $R --model workshop").exits(0);
    for line in ["delete $R", "validate $R", "export $R out.stp"] {
        let run = repo(&format!("{line} --model workshop"));
        run.exits(2).says("has no model `workshop`");
    }
    repo("list $R").exits(0).prints("shop: 1 model\n");
    repo("delete $R").exits(0);
    repo("list $R").exits(2);
}

#[test]
fn a_repository_lives_in_a_file() {
    let sandbox = sandbox("shop.sdai");
    life_of_a_repository(&sandbox);
    assert_eq!(sandbox.run("ls | grep -c sdai").stdout, "0\n");
}

#[cfg(feature = "postgres")]
#[test]
fn a_repository_lives_in_a_database() {
    let Some(database) = sdai_test_support::postgres::database() else {
        return;
    };
    life_of_a_repository(&sandbox(database.url()));
}

#[test]
fn nothing_is_lost_unless_that_is_allowed() {
    let sandbox = sandbox("shop.sdai");
    sandbox.write_altered("broken.stp", &[("584,28", "584,,(28")]);
    let repo = |line: &str| sandbox.run(&format!("sdai repo {line}"));
    repo("create $R").exits(0);
    repo("import $R schemas/workshop.stp --model m").exits(0);
    let import = "import $R broken.stp --model m --replace";
    repo(import).exits(1).says("--allow-loss");
    repo("list $R").prints("m: 20 instances");
    repo(&format!("{import} --allow-loss")).exits(0);
    repo("list $R").prints("m: 19 instances");

    repo("export $R ./$R --model m").exits(2);
    repo("list $R").exits(0);
    let text = sandbox.read("broken.stp");
    for command in ["create", "list", "delete"] {
        repo(&format!("{command} broken.stp")).exits(2);
    }
    assert_eq!(sandbox.read("broken.stp"), text);
}

#[test]
fn models_that_refer_to_one_another_are_not_parted_in_silence() -> sdai_runtime::Result<()> {
    let sandbox = sandbox("links.sdai");
    let schema = "SCHEMA links; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;";
    sandbox.write("schemas/links.exp", schema);
    sandbox.write(
        "links.stp",
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'3;1');FILE_NAME('links','',(''),(''),'','','');\
         FILE_SCHEMA(('LINKS'));ENDSEC;DATA('a',('LINKS'));#1=LINK(#2);ENDSEC;\
         DATA('b',('LINKS'));#2=LINK(#3);ENDSEC;DATA('c',('LINKS'));#3=LINK($);ENDSEC;END-ISO-10303-21;",
    );
    let mut session = Environment::new().open_session()?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let options = ImportOptions::new().location(Location::file(sandbox.path("links.sdai")));
    session.import_repository(
        sandbox.path("links.stp"),
        &[Schema::parse(schema)?],
        &options,
    )?;
    session.close()?;

    let repo = |line: &str| sandbox.run(&format!("sdai repo {line}")).exits(0);
    let exported = repo("export $R - --model a");
    exported.prints("=<b#2>;").says("warning[other-model]");
    repo("export $R c.stp --model c");
    repo("import $R c.stp --replace").says("of `b` into `c` are now unset");
    repo("list $R").prints("links, with 3 models");
    repo("import $R schemas/workshop.stp --model c --replace").says("has left `schema1`");
    repo("delete $R --model b").says("of `a` into `b` are now unset");
    Ok(())
}

#[test]
fn the_models_of_a_schema_instance_are_validated_together() -> sdai_runtime::Result<()> {
    let sandbox = sandbox("shop.sdai");
    let text =
        "SCHEMA shop; ENTITY bin; code : INTEGER; UNIQUE once : code; END_ENTITY; END_SCHEMA;";
    let schema = Schema::parse(text)?;
    let mut session = Environment::new().open_session()?;
    let shop = session.create_repository_at("shop", &Location::file(sandbox.path("shop.sdai")))?;
    session.open_repository(shop)?;
    session.transaction(|session| {
        let all = session.create_schema_instance(shop, "all", &schema)?;
        let sound = session.create_schema_instance(shop, "sound", &schema)?;
        for (name, code) in [("a", 7), ("b", 8), ("c", 7)] {
            let mut model = sdai_runtime::Model::new(&schema);
            model.create("bin", [("code", code.into())])?;
            let model = session.import_model(shop, name, model)?;
            session.add_model(all, model)?;
            if name != "c" {
                session.add_model(sound, model)?;
            }
        }
        Ok::<_, sdai_runtime::Error>(())
    })?;
    session.close()?;

    let validate = |options: &str| sandbox.run(&format!("sdai repo validate $R {options}"));
    let run = validate("").exits(1).prints("c: valid");
    let run = run.prints("schema instance all: not valid (3 instances");
    run.prints("schema instance sound: valid")
        .says("20 is added to the instance numbers of `c`");
    let verdict = validate("--schema-instance all --format json")
        .exits(1)
        .json();
    assert_eq!(verdict["schema_instance"], "all");
    assert_eq!(verdict["findings"][0]["instances"], json!([1, 21]));
    validate("--schema-instance sound --model c").exits(0);
    validate("--skip-rule bin.once").exits(0);
    (validate("--schema-instance a").exits(2)).says("has no schema instance `a`");
    Ok(())
}

#[test]
fn what_a_schema_instance_leaves_unchecked_is_said() -> sdai_runtime::Result<()> {
    let sandbox = sandbox("shop.sdai");
    let shop =
        Schema::parse("SCHEMA shop; ENTITY bin; next : OPTIONAL bin; END_ENTITY; END_SCHEMA;")?;
    let yard =
        Schema::parse("SCHEMA yard; ENTITY box; END_ENTITY; ENTITY van; END_ENTITY; END_SCHEMA;")?;
    let mut session = Environment::new().open_session()?;
    let mut open = |name: &str| {
        let location = Location::file(sandbox.path(&format!("{name}.sdai")));
        let repository = session.create_repository_at(name, &location)?;
        session.open_repository(repository).map(|_| repository)
    };
    let (here, there) = (open("shop")?, open("other")?);
    session.declare_equivalent((&shop, "bin"), (&yard, "box"))?;
    session.transaction(|session| {
        let mut add = |repository, name, schema, entity| {
            let model = session.create_model(repository, name, schema)?;
            session.start_access(model, AccessMode::ReadWrite)?;
            session
                .model_mut(model)?
                .create(entity, [])
                .map(|instance| (model, instance))
        };
        let (inside, user) = add(here, "inside", &shop, "bin")?;
        let (_, used) = add(here, "outside", &shop, "bin")?;
        let (boxes, _) = add(here, "boxes", &yard, "box")?;
        let (far, _) = add(there, "far", &shop, "bin")?;
        session.model_mut(boxes)?.create("van", [])?;
        session.model_mut(inside)?.put(user, "next", used)?;
        for (name, models) in [("mixed", [inside, boxes]), ("spread", [inside, far])] {
            let instance = session.create_schema_instance(here, name, &shop)?;
            models
                .into_iter()
                .try_for_each(|model| session.add_model(instance, model))?;
        }
        Ok::<_, sdai_runtime::Error>(())
    })?;
    session.close()?;

    (sandbox.run("sdai repo validate $R").exits(2))
        .prints("schema instance mixed: valid (2 instances")
        .says("instances of other schemas that are left out: 1")
        .says("references that leave it, and count as unset: 1")
        .says("schema instance spread was not checked");
    Ok(())
}

#[test]
fn a_repository_may_be_called_as_the_command_is() {
    let run = Sandbox::new().run("sdai repo create sdai.sdai && sdai repo list sdai.sdai");
    run.exits(0).prints("repository: 0 models");
}

#[test]
fn a_file_is_kept_without_its_schema_but_not_validated() {
    let sandbox = Sandbox::new();
    let run = |line: &str| sandbox.run(line).exits(0).stdout;
    run("sdai repo create r.sdai && sdai repo import r.sdai schemas/workshop.stp");
    assert_eq!(
        run("sdai repo export r.sdai - --model workshop"),
        run("sdai convert schemas/workshop.stp -")
    );
    (sandbox.run("sdai repo validate r.sdai").exits(2)).says("no schema");
}

#[cfg(feature = "postgres")]
#[test]
fn no_message_shows_a_password() {
    let Some(database) = sdai_test_support::postgres::database() else {
        return;
    };
    let (url, password) = (database.url(), database.password());
    let sandbox = sandbox(url);
    let wrong = url.replace(password, &format!("{password}x"));
    let misspelled = url.replace("postgres:", "postgress:");
    for (line, code) in [
        ("repo create $R", 0),
        ("repo create $R", 2),
        ("repo import $R schemas/workshop.stp", 0),
        ("repo validate $R --format json", 0),
        ("repo export $R out.stp --model absent", 2),
        (&format!("repo list {wrong}"), 2),
        (&format!("repo list {misspelled}"), 2),
        ("repo list $R?no_such=option", 2),
        ("repo $R", 2),
        ("repo list $R $R", 2),
        ("repo list $R --format $R", 2),
        ("repo list --repository=$R", 2),
        ("repo import $R $R", 2),
        ("repo import $R bent.stp --schema=$R", 2),
        ("info $R", 2),
        ("repo delete $R", 0),
    ] {
        let run = sandbox.run(&format!("sdai {line} 2>&1")).exits(code);
        assert!(!run.stdout.is_empty(), "{line}");
        assert!(!run.stdout.contains(password), "{line}: {}", run.stdout);
    }
}

#[test]
fn every_subcommand_has_an_example_in_its_help() {
    for command in ["create", "list", "import", "export", "validate", "delete"] {
        let help = Sandbox::new().run(&format!("sdai repo {command} --help"));
        help.exits(0).prints(&format!("\n  sdai repo {command} "));
    }
}
