//! The population of a schema instance, copied into one model.

use std::fmt;

use crate::session::copy::Parcel;
use crate::session::{ModelId, SchemaInstance};
use crate::store::{Cell, Store};
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Result};

/// What [`SchemaInstance::merge`] gives.
pub struct MergedPopulation {
    model: Model,
    offsets: Vec<(ModelId, u64)>,
    instances_left_out: usize,
    references_unset: usize,
}

/// A copy of the instances of a schema instance.
pub(super) struct Copied {
    pub(super) model: Model,
    /// The original of each copied instance.
    pub(super) originals: Vec<InstanceId>,
    references_unset: usize,
}

impl MergedPopulation {
    /// The copy, which has the native schema and belongs to no session.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Each model whose instance names clashed with an earlier one's, with the round number that
    /// was added to them. With an offset of 1000, the model's `#12` is `#1012` in the copy.
    #[doc(hidden)]
    pub fn name_offsets(&self) -> &[(ModelId, u64)] {
        &self.offsets
    }

    /// How many instances of other schemas are equivalent with nothing in the native schema.
    pub fn instances_left_out(&self) -> usize {
        self.instances_left_out
    }

    /// How many references lead to instances that were not copied.
    pub fn references_unset(&self) -> usize {
        self.references_unset
    }
}

impl fmt::Debug for MergedPopulation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_tuple("MergedPopulation");
        fields.field(&self.model).finish()
    }
}

impl SchemaInstance<'_> {
    /// Copies the instances of all the schema instance's models into one model. [`Model::validate`]
    /// on the copy gives the findings behind the single result of
    /// [`Session::validate_schema_instance`](crate::session::Session::validate_schema_instance),
    /// and needs no write access.
    ///
    /// Instances of other schemas are copied as their equivalents, or left out. References to
    /// instances outside the schema instance are unset in the copy.
    pub fn merge(self) -> Result<MergedPopulation> {
        self.store_set.perform("merge", || {
            self.enter()?;
            let offsets = self.name_offsets()?;
            let copied = self.copy(|position, instance| instance.name() + offsets[position])?;
            let offsets = self.models().zip(offsets).filter(|it| it.1 > 0).collect();
            let total: usize = self.stores().map(|store| store.indices().count()).sum();
            Ok(MergedPopulation {
                model: copied.model,
                offsets,
                instances_left_out: total - copied.originals.len(),
                references_unset: copied.references_unset,
            })
        })
    }

    /// `name` gets the position of a model and one of its instances, and returns the name for the
    /// copy.
    pub(super) fn copy(self, mut name: impl FnMut(usize, Instance<'_>) -> u64) -> Result<Copied> {
        let mut parcel = Parcel::new(self.schema());
        let (mut originals, mut names) = (Vec::new(), Vec::new());
        for (position, store) in self.stores().enumerate() {
            for instance in self.instances_of(store) {
                if parcel.add(instance)? {
                    originals.push(instance.id());
                    names.push(name(position, instance));
                }
            }
        }
        let (mut store, mut references_unset) = (Store::new(self.schema()), 0);
        parcel.unpack_as(&mut store, names, |target, store| match target.store {
            // A dangling name that a copy also has would then refer to that copy.
            Parcel::NOWHERE => store.arena.name(0),
            _ => {
                references_unset += usize::from(!self.store_set.has_lost(target));
                Cell::UNSET
            }
        })?;
        Ok(Copied {
            model: Model::from_store(store),
            originals,
            references_unset,
        })
    }

    /// For each model, the offset that keeps its instance names apart from those of the others.
    fn name_offsets(self) -> Result<Vec<u64>> {
        let highest = self.stores().map(Store::highest_name).max().unwrap_or(0);
        let step = 10u64.checked_pow(highest.max(1).ilog10() + 1);
        let (mut unmoved, mut offsets) = (Vec::<&Store>::new(), Vec::new());
        for store in self.stores() {
            let mut names = store.indices().map(|index| store.name(index));
            if !names.any(|name| unmoved.iter().any(|it| it.by_name.get(name).is_some())) {
                unmoved.push(store);
                offsets.push(0);
                continue;
            }
            let moved = (offsets.len() - unmoved.len()) as u64;
            let offset = step.and_then(|step| step.checked_mul(moved + 1));
            let offset = offset.filter(|offset| offset.checked_add(highest).is_some());
            let message = "the models have instance names too high to be kept apart";
            offsets.push(offset.ok_or_else(|| Error::new(ErrorCode::System, message))?);
        }
        Ok(offsets)
    }
}
