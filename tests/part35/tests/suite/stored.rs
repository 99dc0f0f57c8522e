//! Checks that a database holds what a case has left in its session.

use sdai_runtime::session::{AccessMode, Environment, Location, ModelId, RepositoryId, Session};
use sdai_runtime::{Result, ValueRef};

use crate::operations::Level;

/// Makes every change permanent, reads the repositories in an environment that knows nothing of
/// them, and deletes them.
pub(crate) fn compare_and_delete(mut session: Session, level: Level) -> Result<()> {
    let locations = session
        .repositories()
        .filter_map(|found| found.location().cloned());
    let locations: Vec<Location> = locations.collect();
    make_permanent(&mut session, level)?;
    let expected = describe(&mut session, level)?;
    session.close()?;

    let mut session = Environment::new().open_session()?;
    let linked = locations.iter().map(|place| session.link_repository(place));
    let linked = linked.collect::<Result<Vec<_>>>()?;
    assert_eq!(describe(&mut session, Level::Transactions)?, expected);
    (linked.into_iter()).try_for_each(|id| session.delete_repository(id))
}

/// At level 1, closing the session does so.
fn make_permanent(session: &mut Session, level: Level) -> Result<()> {
    if session.transaction_mode().is_some() {
        session.end_transaction_and_commit()?;
    }
    for id in session.active_models().collect::<Vec<_>>() {
        let is_writable = session.model_info(id)?.access() == Some(AccessMode::ReadWrite);
        if level == Level::SaveAndUndo && is_writable {
            session.save_changes(id)?;
        }
    }
    Ok(())
}

/// A line for each model, instance and schema instance of the stored repositories.
fn describe(session: &mut Session, level: Level) -> Result<Vec<String>> {
    let stored = session
        .repositories()
        .filter(|found| found.location().is_some());
    let stored: Vec<_> = stored.map(|found| (found.id(), found.is_open())).collect();
    for &(id, _) in stored.iter().filter(|(_, is_open)| !is_open) {
        session.open_repository(id)?;
    }
    if level == Level::Transactions {
        session.start_transaction(AccessMode::ReadOnly)?;
    }
    let mut lines = Vec::new();
    for (id, _) in stored {
        for model in session.repository(id)?.models()? {
            describe_model(session, model, &mut lines)?;
        }
        describe_schema_instances(session, id, &mut lines)?;
    }
    Ok(lines)
}

fn describe_model(session: &mut Session, id: ModelId, lines: &mut Vec<String>) -> Result<()> {
    if session.model_info(id)?.access().is_none() {
        session.start_access(id, AccessMode::ReadOnly)?;
    }
    lines.push(model_name(session, id)?);
    for instance in session.model(id)?.instances() {
        let values = instance.values().map(|(_, value)| text_of(session, value));
        let values = values.collect::<Result<Vec<_>>>()?;
        let label = session.persistent_label(instance)?;
        lines.push(format!("{label} {instance} {values:?}"));
    }
    Ok(())
}

fn describe_schema_instances(
    session: &Session,
    repository: RepositoryId,
    lines: &mut Vec<String>,
) -> Result<()> {
    for id in session.repository(repository)?.schema_instances()? {
        let instance = session.schema_instance(id)?;
        let models = instance.models().map(|model| model_name(session, model));
        let models = models.collect::<Result<Vec<_>>>()?;
        let (name, result) = (instance.name(), instance.validation_result());
        let is_current = instance.is_validation_current()?;
        lines.push(format!("{name} {models:?} {result:?} {is_current}"));
    }
    Ok(())
}

fn model_name(session: &Session, id: ModelId) -> Result<String> {
    let model = session.model_info(id)?;
    let repository = session.repository(model.repository())?;
    Ok(format!("{}/{}", repository.name(), model.name()))
}

/// With what a file would leave out: the model of an instance, and the first index of an array.
fn text_of(session: &Session, value: ValueRef<'_>) -> Result<String> {
    Ok(match value {
        ValueRef::Instance(instance) => {
            let model = model_name(session, session.model_of(instance)?)?;
            format!("{model} {instance}")
        }
        ValueRef::Typed(typed) => {
            format!("{} {}", typed.type_name(), text_of(session, typed.value())?)
        }
        ValueRef::Aggregate(aggregate) => {
            let members = aggregate.iter().map(|member| text_of(session, member));
            let members = members.collect::<Result<Vec<_>>>()?;
            format!("{:?} {members:?}", aggregate.lower_index().ok())
        }
        other => other.to_string(),
    })
}
