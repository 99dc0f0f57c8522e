//! What an evaluation would have cost without the results that its thread remembers.
//!
//! Threads remember different results. So an evaluation that stays within its budget on one thread
//! only thanks to them might exceed it on another, and the machine has to notice that.

use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::memo::{Entry, Key};

/// What it took to compute a value.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub(super) steps: u64,
    /// The steps if nothing had been remembered.
    pub(super) unaided_steps: u64,
    /// The depth of its calls if nothing had been remembered.
    pub(super) height: usize,
    /// Whether it looked for the users of a constructed entity, which come and go.
    pub(super) is_fleeting: bool,
}

#[derive(Default)]
pub(super) struct Ledger {
    /// The number of the current evaluation.
    run: u32,
    /// The steps of all earlier evaluations.
    spent: u64,
    /// The unaided steps of the results that this evaluation has taken from earlier ones.
    borrowed: u64,
    /// The steps that remembered results have saved the value that is being measured.
    saved: u64,
    /// The depth that this value would have reached without them.
    pub(super) deepest: usize,
}

impl Ledger {
    /// Ends an evaluation that took so many steps. Returns the steps and the depth that it might
    /// have needed as the first one of its thread.
    #[inline]
    pub(super) fn close(&mut self, steps: u64) -> (u64, usize) {
        let needed = (
            steps.saturating_add(self.borrowed.min(self.spent)),
            self.deepest,
        );
        *self = Self {
            run: self.run.wrapping_add(1),
            spent: self.spent.saturating_add(steps),
            ..Self::default()
        };
        needed
    }

    #[inline]
    pub(super) fn entry<'m>(&self, value: Datum<'m>, effort: Effort) -> Entry<'m> {
        Entry {
            value,
            unaided_steps: effort.unaided_steps,
            height: u32::try_from(effort.height).unwrap_or(u32::MAX),
            run: self.run,
        }
    }

    /// Uses a remembered result in a frame at this depth.
    #[inline]
    pub(super) fn reuse<'m>(&mut self, entry: &mut Entry<'m>, depth: usize) -> Datum<'m> {
        self.saved = self.saved.saturating_add(entry.unaided_steps);
        self.deepest = self.deepest.max(depth + entry.height as usize);
        if std::mem::replace(&mut entry.run, self.run) != self.run {
            self.borrowed = self.borrowed.saturating_add(entry.unaided_steps);
        }
        entry.value.clone()
    }
}

impl<'m> Machine<'m> {
    #[inline]
    pub(super) fn measured<T>(
        &mut self,
        compute: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(T, Effort)> {
        let (steps_left, searches) = (self.steps_left, self.constructed.searches);
        let saved = std::mem::take(&mut self.ledger.saved);
        let deepest = std::mem::replace(&mut self.ledger.deepest, self.depth);
        let value = compute(self)?;
        let (steps, ledger) = (steps_left - self.steps_left, &mut self.ledger);
        let effort = Effort {
            steps,
            unaided_steps: steps.saturating_add(ledger.saved),
            height: ledger.deepest - self.depth,
            is_fleeting: self.constructed.searches != searches,
        };
        ledger.saved = ledger.saved.saturating_add(saved);
        ledger.deepest = ledger.deepest.max(deepest);
        Ok((value, effort))
    }

    #[inline]
    pub(super) fn recall(&mut self, key: Option<Key>) -> Option<Datum<'m>> {
        let entry = self.memo.get(&key?)?;
        Some(self.ledger.reuse(entry, self.depth))
    }

    /// Keeps a value, if it can stand in for a second evaluation.
    #[inline]
    pub(super) fn remember(&mut self, key: Key, value: &Datum<'m>, effort: Effort) {
        if !value.has_identity() && !effort.is_fleeting {
            let entry = self.ledger.entry(value.clone(), effort);
            self.memo.insert(key, entry, effort.steps);
        }
    }
}
