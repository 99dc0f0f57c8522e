//! Following references, and the edits that involve them.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rustc_hash::FxHashSet;
use sdai_runtime::tools::Listing;
use sdai_runtime::{InstanceId, ValueRef};

use crate::error::Result;
use crate::instance::Instance;
use crate::model::BaseModel;
use crate::sharing::wait_for;

/// Deletes an instance. As in IfcOpenShell, an OPTIONAL aggregate that loses its last member becomes
/// unset, since most such aggregates must not be empty.
#[pyfunction]
pub(crate) fn remove(model: &Bound<'_, BaseModel>, doomed: &Instance, cascade: bool) -> Result<()> {
    let mut state = model.get().write(model.py())?;
    let model = state.model_mut()?;
    let sites = model.instance(doomed.id)?.references_to_it().into_iter();
    let optional = sites.filter_map(|(user, position)| {
        let attribute = user.values().nth(position)?.0?;
        attribute.is_optional().then(|| (user.id(), attribute.id()))
    });
    let optional: Vec<_> = optional.collect();
    match cascade {
        true => drop(model.delete_cascade([doomed.id])?),
        false => model.delete(doomed.id)?,
    }
    for (user, attribute) in optional {
        let value = model.instance(user).and_then(|user| user.get(attribute));
        if matches!(value, Ok(ValueRef::Aggregate(members)) if members.is_empty()) {
            model.unset(user, attribute)?;
        }
    }
    Ok(())
}

/// Copies an instance of another model, with all that it refers to and that has no copy yet.
#[pyfunction]
pub(crate) fn add(model: &Bound<'_, BaseModel>, original: &Instance) -> Result<Instance> {
    let (target, source) = (model.get(), original.model.get());
    if original.model.is(model) {
        let id = target.turn(model.py())?.instance(original.id)?.id();
        return Ok(Instance::new(model, id));
    }
    let both = || Ok(target.try_write()?.zip(source.try_read()?));
    let (mut target, source) = wait_for(model.py(), both)?;
    let (target, copies) = target.model_and_copies()?;
    let copied = target.copy_deep_from(source.model()?, [original.id], copies)?;
    Ok(Instance::new(model, copied[0]))
}

/// For each reference to an instance, its user and the position of the attribute.
#[pyfunction]
pub(crate) fn references_to(
    owner: &Bound<'_, BaseModel>,
    target: &Instance,
) -> Result<Vec<(Instance, usize)>> {
    BaseModel::read(owner, |_, model| {
        let sites = model.instance(target.id)?.references_to_it().into_iter();
        Ok(Vec::from_iter(
            sites.map(|(user, at)| (Instance::new(owner, user.id()), at)),
        ))
    })
}

/// An instance, and those that are at most `levels` references away from it.
#[pyfunction]
pub(crate) fn traverse<'py>(
    model: &Bound<'py, BaseModel>,
    root: &Instance,
    levels: Option<usize>,
    breadth_first: bool,
) -> Result<Bound<'py, PyTuple>> {
    BaseModel::read(model, |reader, model| {
        let root = model.instance(root.id)?;
        let listing = Listing::new([root]).depth(levels.unwrap_or(usize::MAX));
        let reached = listing.instances();
        if breadth_first {
            return reader.instances(reached);
        }
        let mut left: FxHashSet<_> = reached.iter().map(|it| it.id()).collect();
        let (mut open, mut order) = (vec![root], Vec::new());
        while let Some(instance) = open.pop() {
            if left.remove(&instance.id()) {
                order.push(instance);
                let start = open.len();
                instance.for_each_referent(|referent| open.push(referent));
                open[start..].reverse();
            }
        }
        reader.instances(order)
    })
}

/// Whether two instances have the same entity and the same values, at any depth of references.
pub(crate) fn have_equal_values(
    first: sdai_runtime::Instance<'_>,
    second: sdai_runtime::Instance<'_>,
) -> bool {
    let mut compared = FxHashSet::<(InstanceId, InstanceId)>::default();
    let mut open = vec![(ValueRef::Instance(first), ValueRef::Instance(second))];
    while let Some(pair) = open.pop() {
        let is_alike = match pair {
            (ValueRef::Instance(first), ValueRef::Instance(second)) => {
                if compared.insert((first.id(), second.id())) {
                    let values = first.values().zip(second.values());
                    open.extend(values.map(|(first, second)| (first.1, second.1)));
                }
                first.type_name().eq_ignore_ascii_case(second.type_name())
                    && first.values().size_hint() == second.values().size_hint()
            }
            (ValueRef::Aggregate(first), ValueRef::Aggregate(second)) => {
                open.extend(first.iter().zip(second));
                first.len() == second.len()
            }
            (ValueRef::Typed(first), ValueRef::Typed(second)) => {
                open.push((first.value(), second.value()));
                first.type_name().eq_ignore_ascii_case(second.type_name())
            }
            (first, second) => first.to_value() == second.to_value(),
        };
        if !is_alike {
            return false;
        }
    }
    true
}
