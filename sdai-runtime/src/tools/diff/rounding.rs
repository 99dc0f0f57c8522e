//! Giving reals that are within a tolerance the same hash.
//!
//! A fixed grid would part two close values that lie on either side of a step. So the steps are put
//! into the widest gaps between the values that the two models have. This only guides the pairing:
//! each pair is compared by the tolerance itself.
//!
//! Where values are so dense that a step falls between two close ones, a second rounding has no such
//! step. It never parts an instance from its noisy copy, but it tells fewer instances apart.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Model;

/// The least value of its cluster, by the bits of each real that is not that value.
#[derive(Default)]
pub(super) struct Rounding(FxHashMap<u64, f64>);

/// Whole numbers end in many zero bits, which would crowd a few buckets.
fn key(real: f64) -> u64 {
    (real + 0.0).to_bits().swap_bytes()
}

impl Rounding {
    /// The fine rounding, and the coarse one if that is another.
    pub(super) fn both(models: [&Model; 2], tolerance: f64) -> (Self, Option<Self>) {
        if tolerance == 0.0 {
            return (Self::default(), None);
        }
        let (mut seen, mut reals) = (FxHashSet::default(), Vec::new());
        for store in models.map(Model::store) {
            for &value in store.indices().flat_map(|index| store.cells(index)) {
                store.arena.walk(value, &mut |cell| {
                    reals.extend(cell.as_real().filter(|&real| seen.insert(key(real))));
                });
            }
        }
        reals.sort_unstable_by(f64::total_cmp);
        let gap = |at: usize| reals[at] - reals[at - 1];
        let mut gaps: Vec<_> = (1..reals.len())
            .filter(|&it| gap(it) <= tolerance)
            .collect();
        gaps.sort_by(|&left, &right| gap(left).total_cmp(&gap(right)));
        // For the first and the last value of a cluster, the position of the other.
        let mut other_ends: Vec<_> = (0..reals.len()).collect();
        let mut is_dense = false;
        for at in gaps {
            let (first, last) = (other_ends[at - 1], other_ends[at]);
            if reals[last] - reals[first] <= tolerance {
                (other_ends[first], other_ends[last]) = (last, first);
            } else {
                is_dense = true;
            }
        }
        let mut rest = &reals[..];
        let fine = std::iter::from_fn(|| {
            let first = reals.len() - rest.len();
            rest.split_off(..other_ends.get(first)? + 1 - first)
        });
        let coarse = || Self::of(reals.chunk_by(|low, high| high - low <= tolerance));
        (Self::of(fine), is_dense.then(coarse))
    }

    fn of<'a>(clusters: impl Iterator<Item = &'a [f64]>) -> Self {
        let steps = clusters.flat_map(|all| all[1..].iter().map(|&real| (key(real), all[0])));
        Self(steps.collect())
    }

    #[inline]
    pub(super) fn apply(&self, real: f64) -> f64 {
        self.0.get(&key(real)).copied().unwrap_or(real)
    }
}
