//! Extracting, merging and comparing models.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sdai_runtime::tools::{self, DiffOptions, ExtractOptions};
use sdai_runtime::{ErrorCode, Model, ValidationOptions};

use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::job::Callbacks;
use crate::model::{BaseModel, Contents};
use crate::reading::{Object, Reader};
use crate::sharing::{Reading, wait_for};
use crate::state::State;

/// Models that were never meant to be fused may have thousands.
const CONFLICTS_SHOWN: usize = 20;

fn read_all(py: Python<'_>, models: &[Bound<'_, BaseModel>]) -> Result<Vec<Reading<State>>> {
    (models.iter()).try_for_each(|model| model.get().give_way(py))?;
    wait_for(py, || {
        (models.iter().map(|model| model.get().try_read())).collect()
    })
}

fn models_of(states: &[Arc<State>]) -> Result<Vec<&Model>> {
    states.iter().map(|state| state.model()).collect()
}

/// The new model, and what the user should be warned of.
#[pyfunction]
pub(crate) fn extract(
    model: &Bound<'_, BaseModel>,
    instances: Vec<Bound<'_, Instance>>,
    context: bool,
    progress: Option<Object<'_>>,
) -> Result<(Contents, Option<String>)> {
    let ids: Vec<_> = instances.iter().map(|it| it.get().id).collect();
    let turn = model.get().long_turn(model.py())?;
    let state = turn.lend();
    Callbacks::progress(progress).run(model.py(), move |caller| {
        let (model, options) = (state.model()?, ExtractOptions::new().context(context));
        let extraction = caller.step(|| tools::extract_with(model, ids, &options))?;
        let warning = match extraction.left_behind().len() {
            _ if extraction.has_context() => None,
            _ if context => Some(format!(
                "no context is known for the schema {}, so only what the instances refer to was copied",
                model.schema().name()
            )),
            0 => None,
            count => Some(format!(
                "instances that refer to the chosen ones were left behind ({count} in all); for IFC and STEP, `context=True` copies what a viewer needs"
            )),
        };
        Ok((extraction.into_model().into(), warning))
    })
}

/// The new model, and what the user should be warned of.
#[pyfunction]
pub(crate) fn merge<'py>(
    py: Python<'py>,
    models: Vec<Bound<'py, BaseModel>>,
    fuse: bool,
    progress: Option<Object<'py>>,
) -> Result<(Contents, Vec<String>)> {
    let turns = read_all(py, &models)?;
    let states: Vec<_> = turns.iter().map(Reading::lend).collect();
    Callbacks::progress(progress).run(py, move |caller| {
        let models = models_of(&states)?;
        let (merged, mut warnings) = caller.step(|| match fuse {
            true => fused(&models),
            false => Ok((tools::merge(models.iter().copied())?, Vec::new())),
        })?;
        let options = ValidationOptions::new().progress(caller.listener());
        let report = tools::broken_rules(&merged, models, &options)?;
        for (problem, findings) in [
            (
                "breaks a constraint that the models kept",
                report.findings(),
            ),
            ("could not be checked", report.not_evaluated()),
        ] {
            let mut seen = Vec::new();
            for finding in findings {
                let constraint = (finding.rule(), finding.attribute());
                if !seen.contains(&constraint) {
                    seen.push(constraint);
                    warnings.push(format!("the result {problem}: {finding}"));
                }
            }
        }
        Ok((merged.into(), warnings))
    })
}

fn fused(models: &[&Model]) -> Result<(Model, Vec<String>)> {
    let fusion = tools::fuse(models.iter().copied())?;
    if let conflicts @ [_, ..] = fusion.conflicts() {
        let count = conflicts.len();
        let mut message =
            format!("the models cannot be fused, because of conflicts ({count} in all)");
        (conflicts.iter().take(CONFLICTS_SHOWN)).for_each(|it| message += &format!("\n  {it}"));
        return Err(Error::new(ErrorCode::InvalidValue, message));
    }
    let notes = fusion.notes().to_vec();
    Ok((fusion.into_model()?, notes))
}

/// The arguments of `difference_from`.
#[pyfunction]
pub(crate) fn diff<'py>(
    py: Python<'py>,
    models: [Bound<'py, BaseModel>; 2],
    tolerance: f64,
    progress: Option<Object<'py>>,
) -> Result<Bound<'py, PyTuple>> {
    let options = DiffOptions::new().tolerance(tolerance)?;
    let turns = read_all(py, &models)?;
    let states: Vec<_> = turns.iter().map(Reading::lend).collect();
    let (removed, added, changes, text) = Callbacks::progress(progress).run(py, move |caller| {
        let (before, after) = (states[0].model()?, states[1].model()?);
        let difference = caller.step(|| tools::diff_with(before, after, &options));
        let ids = |all: &[sdai_runtime::Instance<'_>]| Vec::from_iter(all.iter().map(|it| it.id()));
        let changes = difference.changed().iter().map(|change| {
            let attributes = change.attributes().iter().map(|it| {
                let name = sdai_codegen::python::attribute_name(it.name());
                (name, it.before().to_value(), it.after().to_value())
            });
            let attributes = Vec::from_iter(attributes);
            (change.before().id(), change.after().id(), attributes)
        });
        let (removed, added) = (ids(difference.removed()), ids(difference.added()));
        Ok((
            removed,
            added,
            Vec::from_iter(changes),
            difference.to_string(),
        ))
    })?;
    let [before, after] = [0, 1].map(|side| Reader {
        model: &models[side],
        state: &turns[side],
    });
    let mut changed = Vec::new();
    for (old, new, attributes) in changes {
        let values = attributes
            .into_iter()
            .map(|(name, old, new)| Ok((name, before.owned(&old)?, after.owned(&new)?)));
        let values = values.collect::<Result<Vec<_>>>()?;
        changed.push((
            Instance::new(before.model, old),
            Instance::new(after.model, new),
            values,
        ));
    }
    let (removed, added) = (before.instances(removed)?, after.instances(added)?);
    Ok((removed, added, changed, text).into_pyobject(py)?)
}
