//! The state model of clause 12: in every state of every level, which operations are available and
//! where each leads.

use AccessMode::{ReadOnly, ReadWrite};
use sdai_runtime::session::{Cursor, NewAggregate};
use sdai_runtime::{AggregateId, Value};

use super::*;

/// All that tells the states apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct State {
    has_session: bool,
    transaction: Option<AccessMode>,
    is_open: bool,
    access: Option<AccessMode>,
}

const NO_SESSION: State = State {
    has_session: false,
    transaction: None,
    is_open: false,
    access: None,
};

/// A session in some state, with something for every operation to work on.
struct Scene {
    yard: Yard,
    level: TransactionLevel,
    domain: SchemaInstanceId,
    part: InstanceId,
    tags: AggregateId,
    cursor: Cursor,
}

impl Scene {
    fn new(level: TransactionLevel, state: State) -> Result<Self> {
        let mut yard = Yard::at(level)?;
        let domain = yard.schema_instance("all", &[yard.model])?;
        let part = part(yard.main(), "p");
        let tags = yard
            .main()
            .create_aggregate(part, "tags", NewAggregate::new())?;
        yard.main().add_member(tags, "a")?;
        let mut cursor = yard.session.aggregate(tags)?.cursor()?;
        cursor.next(&yard.session)?;
        match level {
            TransactionLevel::SaveAndUndo => yard.session.save_changes(yard.model)?,
            TransactionLevel::Transactions => yard.session.commit()?,
            _ => {}
        }
        yard.session.close()?;
        if state.has_session {
            yard.session = yard.environment.open_session_at(level)?;
        }
        if let Some(mode) = state.transaction {
            yard.session.start_transaction(mode)?;
        }
        if state.is_open {
            yard.session.open_repository(yard.repository)?;
        }
        if let Some(mode) = state.access {
            yard.session.start_access(yard.model, mode)?;
        }
        Ok(Self {
            yard,
            level,
            domain,
            part,
            tags,
            cursor,
        })
    }

    fn state(&self) -> State {
        let Yard {
            session,
            repository,
            model,
            ..
        } = &self.yard;
        State {
            has_session: session.is_open(),
            transaction: session.transaction_mode(),
            is_open: session
                .repository(*repository)
                .is_ok_and(|found| found.is_open()),
            access: session
                .model_info(*model)
                .ok()
                .and_then(|info| info.access()),
        }
    }
}

/// The category of table 3, an operation of it, and the state that its success leads to.
type Probe = (char, fn(&mut Scene) -> Result<()>, fn(State) -> State);

macro_rules! probes {
    ($($category:literal $scene:ident $session:ident => $call:expr $(, $field:ident = $value:expr)*;)*) => {
        &[$((
            $category,
            |$scene| {
                let $session = &mut $scene.yard.session;
                $call.map(drop)
            },
            |state| {
                #[allow(unused_mut)]
                let mut next = state;
                $(next.$field = $value;)*
                next
            },
        )),*]
    };
}

const PROBES: &[Probe] = probes! {
    'A' x s => x.yard.environment.open_session_at(x.level).map(|new| *s = new), has_session = true;
    'B' x s => s.start_transaction(ReadWrite), transaction = Some(ReadWrite);
    'B' x s => s.start_transaction(ReadOnly), transaction = Some(ReadOnly);
    'C' x s => s.record_error("f", 1, "d");
    'C' x s => s.start_recording();
    'C' x s => s.stop_recording();
    'C' x s => s.create_list().and_then(|list| s.delete_list(list));
    'C' x s => s.close(), has_session = false, transaction = None, is_open = false, access = None;
    'D' x s => s.open_repository(x.yard.repository), is_open = true;
    'E' x s => s.commit();
    'E' x s => s.abort();
    'E' x s => s.end_transaction_and_commit(), transaction = None;
    'E' x s => s.end_transaction_and_abort(), transaction = None;
    'F' x s => s.close_repository(x.yard.repository), is_open = false, access = None;
    'G' x s => s.start_access(x.yard.model, ReadOnly), access = Some(ReadOnly);
    'H' x s => s.schema_instance(x.domain).and_then(|found| found.is_validation_current());
    'I' x s => s.create_model(x.yard.repository, "new", &YARD);
    'I' x s => s.create_schema_instance(x.yard.repository, "new", &YARD);
    'J' x s => s.rename_model(x.yard.model, "new");
    'J' x s => s.delete_model(x.yard.model), access = None;
    'j' x s => s.start_access(x.yard.model, ReadWrite), access = Some(ReadWrite);
    'K' x s => s.add_model(x.domain, x.yard.model);
    'K' x s => s.remove_model(x.domain, x.yard.model);
    'K' x s => s.rename_schema_instance(x.domain, "new");
    'K' x s => s.delete_schema_instance(x.domain);
    'L' x s => s.complex_entity_type(&YARD, ["plate", "spare"]);
    'M' x s => s.model(x.yard.model).and_then(|model| model.instance(x.part)?.get_attribute("name"));
    'N' x s => s.aggregate(x.tags).and_then(|tags| tags.get_by_index(1));
    'O' x s => x.cursor.get(s);
    'P' x s => s.model(x.yard.model).and_then(|model| Ok(model.instance(x.part)?.is_scope_owner()));
    'Q' x s => s.end_access(x.yard.model, ReadOnly), access = None;
    'R' x s => s.promote_access(x.yard.model), access = Some(ReadWrite);
    'S' x s => s.save_changes(x.yard.model);
    'S' x s => s.undo_changes(x.yard.model);
    't' x s => s.end_access(x.yard.model, ReadWrite), access = None;
    'T' x s => s.model_mut(x.yard.model).and_then(|model| model.create("berth", []));
    'U' x s => s.model_mut(x.yard.model).and_then(|model| model.put(x.part, "name", "q"));
    'V' x s => s.aggregate_mut(x.tags).and_then(|mut tags| tags.add_by_index(1, "b"));
    'W' x s => x.cursor.put(s, Value::from("b"));
    'X' x s => s.model_mut(x.yard.model).and_then(|model| {
        let member = part(model, "member");
        model.add_to_scope(member, x.part)
    });
};

/// Operations that start read-only access to the models that they need (10.2).
const ENTERING: &[Probe] = &[
    (
        'H',
        |x| {
            x.yard
                .session
                .schema_instance(x.domain)?
                .validate_global_rule("fleet")
                .map(drop)
        },
        entered,
    ),
    (
        'H',
        |x| {
            x.yard
                .session
                .schema_instance(x.domain)?
                .validate_uniqueness_rule("part")
                .map(drop)
        },
        entered,
    ),
    (
        'H',
        |x| {
            x.yard
                .session
                .schema_instance(x.domain)?
                .validate_reference_domain(x.part)
                .map(drop)
        },
        entered,
    ),
    (
        'H',
        |x| {
            x.yard
                .session
                .query(x.yard.model, "1 = part.mass", None)
                .map(drop)
        },
        entered,
    ),
    ('H', |x| x.yard.session.instance(x.part).map(drop), entered),
    (
        'K',
        |x| x.yard.session.validate_schema_instance(x.domain).map(drop),
        entered,
    ),
];

fn entered(state: State) -> State {
    State {
        access: state.access.or(Some(ReadOnly)),
        ..state
    }
}

/// Tries every probe in a state. The standard's categories speak of any repository and model, and
/// these of one: `D` goes once it is open, and `G` and `j` (start read-write) once there is access.
/// `L` needs only a schema, so it is there in every session. `refusals` has a code for each other
/// category. `t` is the operation of `T` that ends read-write access.
#[track_caller]
fn check(level: TransactionLevel, state: State, available: &str, refusals: &[(&str, &str)]) {
    for (number, &(category, call, effect)) in PROBES.iter().chain(ENTERING).enumerate() {
        let mut scene = Scene::new(level, state).unwrap();
        assert_eq!(scene.state(), state);
        let refusal = refusals
            .iter()
            .find(|(categories, _)| categories.contains(category));
        let expected = match refusal {
            _ if available.contains(category) => ("ok", effect(state)),
            Some(&(_, code)) => (code, state),
            None => panic!("nothing is said of {category} in {state:?}"),
        };
        let found = (outcome(call(&mut scene)), scene.state());
        assert_eq!(
            found, expected,
            "probe {number} ({category}) at {level:?} in {state:?}"
        );
    }
}

const ALL: &str = "BCDEFGHIJjKLMNOPQRSTtUVWX";
const IN_REPOSITORY: &str = "FGHIJjKMNOPQRSTtUVWX";

fn state(transaction: Option<AccessMode>, is_open: bool, access: Option<AccessMode>) -> State {
    State {
        has_session: true,
        transaction,
        is_open,
        access,
    }
}

/// Tables 4 and 5. `saving` is `S` where the level has that category.
fn check_without_transactions(level: TransactionLevel, saving: &str) {
    let lacking = if saving.is_empty() { "BES" } else { "BE" };
    let common = [("A", "SS_OPN"), (lacking, "FN_NAVL")];
    let with = |more: &[(&'static str, &'static str)]| [&common, more].concat();
    check(level, NO_SESSION, "A", &[(ALL, "SS_NOPN")]);
    check(
        level,
        state(None, false, None),
        "CDL",
        &with(&[(IN_REPOSITORY, "RP_NOPN")]),
    );
    check(
        level,
        state(None, true, None),
        "CFGHIJjKL",
        &with(&UNSTARTED),
    );
    check(
        level,
        state(None, true, Some(ReadOnly)),
        "CFHIJKLMNOPQR",
        &with(&READING),
    );
    let available = format!("CFHIJKLMNOP{saving}TtUVWX");
    check(
        level,
        state(None, true, Some(ReadWrite)),
        &available,
        &with(&WRITING),
    );
}

const UNSTARTED: [(&str, &str); 3] = [
    ("D", "RP_OPN"),
    ("MNOPQRt", "MX_NDEF"),
    ("STUVWX", "MX_NRW"),
];
const READING: [(&str, &str); 3] = [("D", "RP_OPN"), ("Gjt", "MX_RO"), ("STUVWX", "MX_NRW")];
const WRITING: [(&str, &str); 2] = [("D", "RP_OPN"), ("GjQR", "MX_RW")];

#[test]
fn level_1() {
    check_without_transactions(TransactionLevel::Immediate, "");
}

#[test]
fn level_2() {
    check_without_transactions(TransactionLevel::SaveAndUndo, "S");
}

#[test]
fn level_3() {
    let level = TransactionLevel::Transactions;
    let check = |state, available: &str, refusals: &[&[(&str, &str)]]| {
        let common: &[_] = &[("A", "SS_OPN"), ("S", "FN_NAVL"), ("B", "TR_EXS")];
        check(
            level,
            state,
            available,
            &[common, &refusals.concat()].concat(),
        );
    };
    let (reading, writing) = (Some(ReadOnly), Some(ReadWrite));
    let closed: &[_] = &[(IN_REPOSITORY, "RP_NOPN")];
    let read_only: &[_] = &[("IJjKRTUVWX", "TR_NRW")];

    self::check(level, NO_SESSION, "A", &[(ALL, "SS_NOPN")]);
    check(
        state(None, false, None),
        "BCDL",
        &[&[("EI", "TR_NEXS")], closed],
    );
    check(
        state(reading, false, None),
        "CDEL",
        &[&[("I", "TR_NRW")], closed],
    );
    check(state(writing, false, None), "CDEL", &[closed]);
    check(
        state(None, true, None),
        "BCFL",
        &[&[("D", "RP_OPN"), ("Qt", "MX_NDEF"), (ALL, "TR_NEXS")]],
    );
    check(
        state(reading, true, None),
        "CEFGHL",
        &[read_only, &UNSTARTED],
    );
    check(state(writing, true, None), "CEFGHIJjKL", &[&UNSTARTED]);
    check(
        state(reading, true, reading),
        "CEFHLMNOPQ",
        &[read_only, &READING],
    );
    check(state(writing, true, reading), "CEFHIJKLMNOPQR", &[&READING]);
    check(
        state(writing, true, writing),
        "CEFHIJKLMNOPTtUVWX",
        &[&WRITING],
    );
}

#[test]
fn the_implementation_reports_the_class_of_its_level() -> Result<()> {
    use TransactionLevel::{Immediate, SaveAndUndo, Transactions};
    for (level, expected) in [
        (Immediate, (1, 3)),
        (SaveAndUndo, (2, 4)),
        (Transactions, (3, 7)),
    ] {
        let found = Yard::at(level)?.session.implementation()?;
        assert_eq!(
            (found.transaction_level, found.implementation_class),
            expected
        );
    }
    Ok(())
}

#[test]
fn ids_of_another_environment_name_nothing() -> Result<()> {
    let (mut yard, mut other) = (Yard::new()?, Yard::new()?);
    let domain = other.schema_instance("all", &[])?;
    let foreign = part(other.main(), "p");
    assert_eq!(
        outcome(yard.session.open_repository(other.repository)),
        "RP_NEXS"
    );
    assert_eq!(outcome(yard.session.model(other.model)), "MO_NEXS");
    assert_eq!(outcome(yard.session.schema_instance(domain)), "SI_NEXS");
    assert_eq!(outcome(yard.session.instance(foreign)), "EI_NEXS");
    assert_eq!(outcome(yard.main().delete(foreign)), "EI_NEXS");
    Ok(())
}

#[test]
fn a_session_is_read_from_several_threads() -> Result<()> {
    let mut yard = Yard::new()?;
    part(yard.main(), "p");
    let (session, model) = (&yard.session, yard.model);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(session.model(model).unwrap().len(), 1));
        }
    });
    part(yard.main(), "q");
    Ok(())
}

#[test]
fn replacing_a_lent_model_ends_the_session() -> Result<()> {
    let mut yard = Yard::new()?;
    let taken = std::mem::replace(yard.main(), Model::new(&YARD));
    assert_eq!(outcome(yard.session.commit()), "SS_NOPN");
    assert_eq!(outcome(yard.session.create_list()), "SS_NOPN");
    let mut other = Yard::new()?;
    assert_eq!(
        outcome(other.session.import_model(other.repository, "taken", taken)),
        "MO_NVLD"
    );
    Ok(())
}

#[test]
fn assigning_to_a_lent_model_keeps_what_was_committed() -> Result<()> {
    let mut yard = Yard::new()?;
    part(yard.main(), "kept");
    yard.session.commit()?;
    part(yard.main(), "aborted");
    *yard.main() = Model::new(&YARD);
    assert!(!yard.session.is_open());
    let mut session = yard.environment.open_session()?;
    session.open_repository(yard.repository)?;
    session.start_transaction(AccessMode::ReadOnly)?;
    session.start_access(yard.model, AccessMode::ReadOnly)?;
    assert_eq!(
        written(session.model(yard.model)?)?,
        "#1=PART('kept',$,$,$,$,$);"
    );
    Ok(())
}

#[test]
fn dictionary_data_has_a_description_but_no_label() -> Result<()> {
    let mut yard = Yard::new()?;
    let id = part(yard.main(), "p");
    let definition = yard.session.instance(id)?.definition()?;
    assert_eq!(
        outcome(yard.session.persistent_label(definition)),
        "FN_NAVL"
    );
    assert_eq!(
        yard.session.description(definition)?,
        definition.to_string()
    );
    Ok(())
}
