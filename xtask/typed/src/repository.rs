//! Reading a file, and keeping it in a repository. Each time includes loading the schema.

use std::error::Error;
use std::time::{Duration, Instant};

use sdai_runtime::session::{AccessMode, Environment, Location, ModelId, Session};
use sdai_runtime::{ErrorCode, Model, tools};

use crate::ifc4;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const COMMITS: usize = 500;

fn report(time: Duration, key: &str, count: usize) -> Outcome {
    let seconds = time.as_secs_f64();
    println!(r#"{{"seconds": {seconds}, "{key}": {count}}}"#);
    Ok(())
}

pub(crate) fn read(file: &str) -> Outcome {
    let started = Instant::now();
    let model = Model::read(ifc4::schema(), file)?;
    report(started.elapsed(), "instances", model.len())
}

/// Reads the file and commits the first `divisor`th of it to a new repository.
pub(crate) fn import(place: &str, file: &str, divisor: usize) -> Outcome {
    let location = Location::parse(place)?;
    let mut session = Environment::new().open_session()?;
    match session.link_repository(&location) {
        Ok(old) => session.delete_repository(old)?,
        Err(error) if error.code() == ErrorCode::NoSuchRepository => {}
        Err(error) => return Err(error.into()),
    }

    let started = Instant::now();
    let repository = session.create_repository_at("bench", &location)?;
    session.open_repository(repository)?;
    let mut model = Model::read(ifc4::schema(), file)?;
    if divisor > 1 {
        model = tools::extract(&model, model.instances().take(model.len() / divisor))?;
    }
    session.transaction(|session| session.import_model(repository, "house", model))?;
    session.close_repository(repository)?;
    let time = started.elapsed();

    let (other, id) = access(place, AccessMode::ReadOnly)?;
    report(time, "instances", other.model(id)?.len())
}

pub(crate) fn open(place: &str) -> Outcome {
    let started = Instant::now();
    let (session, id) = access(place, AccessMode::ReadOnly)?;
    report(
        started.elapsed(),
        "instances",
        session.model(id)?.instances().count(),
    )
}

/// Moves one point, and commits that.
pub(crate) fn commit(place: &str) -> Outcome {
    let (mut session, id) = access(place, AccessMode::ReadWrite)?;
    let point = session.model(id)?.extent("IfcCartesianPoint")?.next_back();
    let point = point.ok_or("the model has no point")?;
    // Each run goes on from the last, so that none can pass on what another has stored.
    let first = point.get("Coordinates")?.members().next();
    let mut x = first.and_then(|x| x.as_real()).unwrap_or_default();
    let (name, point) = (point.name(), point.id());

    let started = Instant::now();
    for _ in 0..COMMITS {
        x += 1.0;
        (session.model_mut(id)?).put(point, "Coordinates", [x, 0.0])?;
        session.commit()?;
    }
    report(started.elapsed(), "commits", COMMITS)?;

    let (other, id) = access(place, AccessMode::ReadOnly)?;
    let stored = other.model(id)?.by_name(name)?.get("Coordinates")?;
    if stored.to_value() != [x, 0.0].into() {
        return Err("the last commit was not stored".into());
    }
    Ok(())
}

fn access(place: &str, mode: AccessMode) -> Outcome<(Session, ModelId)> {
    let mut session = Environment::new().open_session()?;
    let repository = session.link_repository(&Location::parse(place)?)?;
    session.open_repository(repository)?;
    session.start_transaction(mode)?;
    let id = session.repository(repository)?.find_model("house")?;
    let id = id.ok_or("the repository has no house")?;
    session.start_access(id, mode)?;
    Ok((session, id))
}
