//! Reads attributes late bound, as xtask/c/attributes.c does through C.

use std::env;
use std::error::Error;
use std::time::Instant;

use sdai_runtime::session::{AccessMode, Environment, Session};
use sdai_runtime::{AttributeKey, Catalog, InstanceId, ValueRef};

const READS: usize = 5_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [file, key, attributes @ ..] = &arguments[..] else {
        return Err("usage: attributes FILE name|definition [ENTITY ATTRIBUTE TYPE]...".into());
    };
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("work")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let model = session.import_model(repository, "file", Catalog::from_env().read(file)?)?;
    session.start_access(model, AccessMode::ReadOnly)?;

    let (mut seconds, mut reads, mut sum) = (0.0, 0, 0);
    for [entity, name, _] in attributes.as_chunks().0 {
        let extent = session.model(model)?.extent(entity)?;
        let instances: Vec<_> = extent.map(|instance| instance.id()).collect();
        let first = session.instance(*instances.first().ok_or("an extent is empty")?)?;
        let started = Instant::now();
        sum += match key.as_str() {
            "name" => read(&session, &instances, name.as_str())?,
            _ => read(&session, &instances, first.attribute(name)?.id())?,
        };
        seconds += started.elapsed().as_secs_f64();
        reads += READS;
    }
    println!(r#"{{"seconds": {seconds}, "reads": {reads}, "sum": {sum}}}"#);
    Ok(())
}

fn read(
    session: &Session,
    instances: &[InstanceId],
    key: impl AttributeKey + Copy,
) -> sdai_runtime::Result<u64> {
    let mut sum = 0;
    for &id in instances.iter().cycle().take(READS) {
        sum += match session.instance(id)?.get(key)? {
            ValueRef::String(text) => text.bytes().next().map_or(0, u64::from),
            ValueRef::Instance(target) => u64::from(target.id() != id),
            ValueRef::Real(value) => u64::from(value > 1.0),
            _ => 0,
        };
    }
    Ok(sum)
}
