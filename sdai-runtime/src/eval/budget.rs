//! The limits of one evaluation.

/// The most members of a computed aggregate, nested ones included, and the most bytes or bits of
/// a computed string or binary.
pub(super) const MAX_VALUE_SIZE: usize = 1 << 24;

/// The work that one evaluation may do: one rule on one instance, one derived attribute or one
/// expression. Past it the evaluation stops, and is reported as not evaluated.
///
/// ```
/// let budget = sdai_runtime::Budget::default().with_steps(1_000_000);
/// assert_eq!((budget.steps(), budget.depth()), (1_000_000, 25_000));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    steps: u64,
    depth: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            steps: 50_000_000,
            depth: 25_000,
        }
    }
}

impl Budget {
    /// The most steps. A step is a call, a round of a REPEAT, a member of a QUERY, or the copying
    /// of a few members. A global rule gets as many again for each 5,000 instances.
    pub fn steps(self) -> u64 {
        self.steps
    }

    /// The most calls and derived attributes that are open at once. The stack grows on the heap
    /// as needed, so no depth overflows it.
    pub fn depth(self) -> usize {
        self.depth
    }

    /// This budget with another number of steps.
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// This budget with another depth.
    pub fn with_depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    pub(crate) fn for_population(self, instances: usize) -> Self {
        self.with_steps(self.steps.saturating_mul(1 + instances as u64 / 5_000))
    }
}
