//! The typed methods that stand for the standard's operations on each kind of aggregate.

use sdai_part35::ests::{Epsilon, NuRef, RhoRef, Sigma};
use sdai_runtime::typed::{
    Array, Bag, Collection, CollectionHandle, CollectionMut, CollectionRef, List, Set,
};
use sdai_runtime::{AggregateId, Model, Result, Value};

use super::values::Convert;

/// A change to an aggregate, with the standard's indices.
#[derive(Clone, Copy)]
pub(crate) enum Change<'a> {
    PutAt(i64, &'a Value),
    AddAt(i64, &'a Value),
    RemoveAt(i64),
    UnsetAt(i64),
    Add(&'a Value),
    Remove(&'a Value),
}

/// A [`CollectionHandle`] of any kind.
pub(crate) trait TypedAggregate {
    fn count(&self, model: &mut Model) -> Result<usize>;
    fn contains(&self, model: &mut Model, value: &Value) -> Option<Result<bool>>;
    fn get(&self, model: &mut Model, index: i64) -> Option<Result<Value>>;
    fn change(&self, model: &mut Model, change: Change<'_>) -> Option<Result<()>>;
}

trait Kind: Collection<Member: Convert> + Sized {
    fn get(_: CollectionRef<'_, Self>, _index: i64) -> Option<Result<Value>> {
        None
    }

    fn change(
        handle: CollectionHandle<Self>,
        model: &mut Model,
        change: Change<'_>,
    ) -> Option<Result<()>>;
}

fn edit<C>(model: &mut Model, handle: CollectionHandle<C>) -> CollectionMut<'_, C> {
    model
        .edit_collection(handle)
        .expect("the aggregate has just been found")
}

/// Typed positions count from 0, and none comes before that.
fn position(index: i64, first: i64) -> Option<usize> {
    usize::try_from(index - first).ok()
}

impl<C: Kind> TypedAggregate for CollectionHandle<C> {
    fn count(&self, model: &mut Model) -> Result<usize> {
        Ok(edit(model, *self).view()?.len())
    }

    fn contains(&self, model: &mut Model, value: &Value) -> Option<Result<bool>> {
        let value = C::Member::typed(value, model)?;
        Some(edit(model, *self).view().map(|view| view.contains(value)))
    }

    fn get(&self, model: &mut Model, index: i64) -> Option<Result<Value>> {
        C::get(edit(model, *self).view().unwrap(), index)
    }

    fn change(&self, model: &mut Model, change: Change<'_>) -> Option<Result<()>> {
        C::change(*self, model, change)
    }
}

impl<D: Convert> Kind for List<D> {
    fn get(list: CollectionRef<'_, Self>, index: i64) -> Option<Result<Value>> {
        Some(list.get(position(index, 1)?).and_then(D::late))
    }

    fn change(
        list: CollectionHandle<Self>,
        model: &mut Model,
        change: Change<'_>,
    ) -> Option<Result<()>> {
        Some(match change {
            Change::PutAt(index, value) => {
                let value = D::typed(value, model)?;
                edit(model, list).set(position(index, 1)?, value)
            }
            Change::AddAt(index, value) => {
                let value = D::typed(value, model)?;
                edit(model, list).insert(position(index, 1)?, value)
            }
            Change::RemoveAt(index) => edit(model, list).remove(position(index, 1)?),
            _ => return None,
        })
    }
}

impl<D: Convert> Kind for Array<D> {
    fn get(array: CollectionRef<'_, Self>, index: i64) -> Option<Result<Value>> {
        Some(array.at(index).and_then(D::late))
    }

    fn change(
        array: CollectionHandle<Self>,
        model: &mut Model,
        change: Change<'_>,
    ) -> Option<Result<()>> {
        let first = edit(model, array).view().unwrap().lower_bound().unwrap();
        Some(match change {
            Change::PutAt(index, value) => {
                let value = D::typed(value, model)?;
                edit(model, array).set(position(index, first)?, value)
            }
            Change::UnsetAt(index) => edit(model, array).unset(position(index, first)?),
            _ => return None,
        })
    }
}

/// The typed binding answers `false` for a member that a SET has already, or that is not there to
/// remove. The standard adds the one and fails for the other, which is left to the late binding.
fn if_done(done: Result<bool>) -> Option<Result<()>> {
    done.map(|done| done.then_some(())).transpose()
}

impl<D: Convert> Kind for Set<D> {
    fn change(
        set: CollectionHandle<Self>,
        model: &mut Model,
        change: Change<'_>,
    ) -> Option<Result<()>> {
        match change {
            Change::Add(value) => {
                D::typed(value, model).and_then(|value| if_done(edit(model, set).add(value)))
            }
            Change::Remove(value) => {
                D::typed(value, model).and_then(|value| if_done(edit(model, set).remove(value)))
            }
            _ => None,
        }
    }
}

impl<D: Convert> Kind for Bag<D> {
    fn change(
        bag: CollectionHandle<Self>,
        model: &mut Model,
        change: Change<'_>,
    ) -> Option<Result<()>> {
        match change {
            Change::Add(value) => D::typed(value, model).map(|value| edit(model, bag).add(value)),
            Change::Remove(value) => {
                D::typed(value, model).and_then(|value| if_done(edit(model, bag).remove(value)))
            }
            _ => None,
        }
    }
}

/// The typed handle of an aggregate, found through the getters of its instance.
pub(crate) fn find(model: &Model, wanted: AggregateId) -> Option<Box<dyn TypedAggregate>> {
    let owner = model.instance(wanted.owner()).ok()?;
    let mut search = Search {
        wanted,
        found: None,
    };
    if let Some(sigma) = owner.downcast::<Sigma>() {
        search.look(sigma.s1());
        search.look(sigma.s2());
        search.look(sigma.s3());
        search.look(sigma.s4());
        search.look(sigma.s6());
        search.look(sigma.s9());
    } else if let Some(epsilon) = owner.downcast::<Epsilon>() {
        let (list, array) = (search.look(epsilon.e2()), search.look(epsilon.e4()));
        list.into_iter()
            .chain(array)
            .for_each(|nu| search.look_in_nu(nu));
        for rho in search.look(epsilon.e6()).into_iter().chain(epsilon.e5()) {
            if let RhoRef::Upsilon(set) = rho {
                search
                    .look(Ok(set))
                    .into_iter()
                    .for_each(|nu| search.look_in_nu(nu));
            }
        }
    }
    search.found
}

struct Search {
    wanted: AggregateId,
    found: Option<Box<dyn TypedAggregate>>,
}

impl Search {
    /// Returns the members, to look further. Unset attributes and members are passed over.
    fn look<'m, C: Kind>(
        &mut self,
        collection: Result<CollectionRef<'m, C>>,
    ) -> Vec<<C::Member as sdai_runtime::typed::Domain>::View<'m>> {
        let Ok(collection) = collection else {
            return Vec::new();
        };
        if collection.aggregate().id() == Some(self.wanted) {
            self.found = Some(Box::new(collection.handle().unwrap()));
        }
        collection.iter().flatten().collect()
    }

    fn look_in_nu(&mut self, nu: NuRef<'_>) {
        match nu {
            NuRef::Chi(reals) => drop(self.look(Ok(reals))),
            NuRef::Phi(omegas) => drop(self.look(Ok(omegas))),
            _ => {}
        }
    }
}
