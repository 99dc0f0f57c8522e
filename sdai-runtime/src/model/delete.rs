//! Deleting an instance, and the references to it.

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::store::Cell;
use crate::store::ended_vec::position_from_ends;
use crate::store::uses::{Target, Use};
use crate::value::field::Field;
use crate::{AggregateRef, InstanceId, Model, Operation, Result};

/// One change that takes a reference out of an instance.
enum Cut {
    Attribute,
    /// A member of an aggregate is removed, or unset if the aggregate must keep its size.
    Member {
        list: u32,
        position: usize,
        keeps_size: bool,
    },
}

impl Model {
    /// Deletes an instance (ISO 10303-22, 10.11.2). The instances that it refers to are kept:
    /// [`Model::delete_cascade`] deletes those too.
    ///
    /// An attribute or a member of an ARRAY that referred to the instance becomes unset. The
    /// instance is removed from any BAG, LIST or SET. References from other models stay in place,
    /// and read as unset.
    ///
    /// Later members then move up, so a [`Cursor`](crate::session::Cursor) on the deleted member
    /// skips one. To delete the members of an aggregate, collect their ids first.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance does not exist.
    pub fn delete(&mut self, instance: impl Into<InstanceId>) -> Result<()> {
        let id = instance.into();
        self.perform(Operation::DeleteApplicationInstance, |model| {
            model.delete_by_id(id)
        })
    }

    pub(super) fn delete_by_id(&mut self, id: InstanceId) -> Result<()> {
        self.instance_to_change(id)?;
        let store_set = self.set_to_change(id.store)?;
        let sites = store_set
            .store(id.store)
            .uses(Target::Local(id.index))
            .to_vec();
        // From the back, so that each cut takes the last entry of the reverse index.
        for repeats in sites.chunk_by(PartialEq::eq).rev() {
            let site = repeats[0];
            let Use { user, slot } = site;
            let field = store_set
                .instance(InstanceId { index: user, ..id })?
                .slot(slot as usize);
            let cuts = cuts_in(field, Cell::reference(id.index), repeats.len());
            let store = store_set.store_mut(id.store);
            for cut in cuts {
                match cut {
                    Cut::Attribute => store.put(site, Cell::UNSET),
                    Cut::Member {
                        list,
                        position,
                        keeps_size,
                    } => {
                        let rest = if keeps_size {
                            vec![Cell::UNSET]
                        } else {
                            Vec::new()
                        };
                        store.splice(site, list, position..position + 1, rest);
                    }
                }
            }
        }
        store_set.store_mut(id.store).delete(id.index);
        Ok(())
    }
}

/// The cuts, last first, for a value that contains `reference` `count` times.
fn cuts_in(field: Field<'_>, reference: Cell, count: usize) -> Vec<Cut> {
    // A single reference in a huge aggregate is found without scanning the whole aggregate.
    if let (Some(aggregate), Some(list), 1) = (field.as_aggregate(), field.cell.as_list(), count)
        && let Some(position) = position_from_ends(aggregate.members, reference)
    {
        let keeps_size = keeps_size(aggregate);
        return vec![Cut::Member {
            list,
            position,
            keeps_size,
        }];
    }
    let mut cuts = Vec::new();
    if find_cuts(field, reference, &mut cuts) {
        cuts.push(Cut::Attribute);
    }
    cuts
}

/// Where the schema says nothing, positions may have a meaning.
fn keeps_size(aggregate: AggregateRef<'_>) -> bool {
    aggregate.is_array() || aggregate.declaration().is_none()
}

/// Whether the value itself is the reference. Cuts inside it are added to `cuts`, last first.
fn find_cuts(field: Field<'_>, reference: Cell, cuts: &mut Vec<Cut>) -> bool {
    if let Some((_, content)) = field.as_typed() {
        return find_cuts(content, reference, cuts);
    }
    if let Some((aggregate, list)) = field.as_aggregate().zip(field.cell.as_list()) {
        find_member_cuts(aggregate, list, reference, cuts);
    }
    field.cell == reference
}

fn find_member_cuts(aggregate: AggregateRef<'_>, list: u32, reference: Cell, cuts: &mut Vec<Cut>) {
    let keeps_size = keeps_size(aggregate);
    for (position, &member) in aggregate.members.iter().enumerate().rev() {
        let is_another_instance = member != reference && member.as_reference().is_some();
        if !is_another_instance && find_cuts(aggregate.member(member), reference, cuts) {
            cuts.push(Cut::Member {
                list,
                position,
                keeps_size,
            });
        }
    }
}
