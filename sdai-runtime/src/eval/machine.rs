//! The state of evaluation on one thread: frames, remembered values and the budget.

use std::cell::OnceCell;
use std::rc::Rc;

use express_parser::{AggregateKind, AlgorithmId, ConstantId, EntityId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Budget;
use super::aggregate::Aggregate;
use super::assignment::Target;
use super::budget::MAX_VALUE_SIZE;
use super::code::Slot;
use super::constructed::Constructed;
use super::datum::{Datum, Tag};
use super::effort::Ledger;
use super::memo::{Entry, Key, Memo};
use super::population::{Population, StoredInstance};
use super::program::{Program, Programs};
use super::type_names::TypeSets;
use crate::Schema;

/// Members that are copied or scanned in about the time of one other step.
const MEMBERS_PER_STEP: usize = 16;

const SHARED_KINDS: [AggregateKind; 4] = [
    AggregateKind::Aggregate,
    AggregateKind::Bag,
    AggregateKind::List,
    AggregateKind::Set,
];

/// The evaluation stopped; the machine has the reason. Being empty keeps every result small.
#[derive(Debug)]
pub(crate) struct Halted;

pub(crate) type Outcome<T> = Result<T, Halted>;

/// Why an evaluation has no result.
#[derive(Clone, Debug)]
pub(crate) struct Unevaluated {
    pub(crate) reason: String,
    pub(crate) exceeds_budget: bool,
}

pub(crate) struct Machine<'m> {
    pub(crate) schema: &'m Schema,
    pub(crate) population: Population<'m>,
    pub(crate) budget: Budget,
    pub(super) program: &'m Program,
    /// The frames, one after another.
    pub(super) stack: Vec<Datum<'m>>,
    /// Where the current frame starts.
    pub(super) base: usize,
    /// The frames that nested algorithms may reach into.
    pub(super) activations: Vec<(AlgorithmId, usize)>,
    /// What the VAR parameters of the running procedures stand for. Each holds its index here.
    pub(super) references: Vec<Target<'m>>,
    pub(super) constructed: Constructed<'m>,
    pub(super) depth: usize,
    /// The calls that are open at a suspicious depth.
    pub(super) open_calls: FxHashSet<Key>,
    pub(super) memo: Memo<'m>,
    pub(super) ledger: Ledger,
    pub(super) constants: FxHashMap<ConstantId, Entry<'m>>,
    pub(super) extents: FxHashMap<EntityId, Datum<'m>>,
    pub(super) type_sets: TypeSets<'m>,
    /// An empty initializer, BAG, LIST and SET. Rules make many, and sharing saves allocating them.
    empties: [OnceCell<Rc<Aggregate<'m>>>; 4],
    /// What the open calls with a probe value have noted.
    pub(super) candidates: Vec<StoredInstance>,
    /// What the open calls with a visited set have looked for in it.
    pub(super) probed: Vec<StoredInstance>,
    /// The variable of a query that has been prefiltered, and the members that satisfy it.
    pub(super) prefiltered: Option<(Slot, Rc<Aggregate<'m>>)>,
    /// Whether any evaluation has passed a limit of its budget, or might have done so without the
    /// results of earlier ones.
    pub(crate) has_exceeded: bool,
    pub(super) steps_left: u64,
    stop: Option<Unevaluated>,
}

impl<'m> Machine<'m> {
    pub(crate) fn new(population: Population<'m>, budget: Budget, optimizes: bool) -> Self {
        let schema = population.schema();
        Self {
            schema,
            population,
            budget,
            program: Programs::of(schema).get(schema, optimizes),
            stack: Vec::new(),
            base: 0,
            activations: Vec::new(),
            references: Vec::new(),
            constructed: Constructed::default(),
            ledger: Ledger::default(),
            depth: 0,
            open_calls: FxHashSet::default(),
            memo: Memo::default(),
            constants: FxHashMap::default(),
            extents: FxHashMap::default(),
            type_sets: TypeSets::default(),
            empties: Default::default(),
            candidates: Vec::new(),
            probed: Vec::new(),
            prefiltered: None,
            has_exceeded: false,
            steps_left: 0,
            stop: None,
        }
    }

    /// Runs one evaluation on a fresh budget. A halt abandons its frames, so they are cleared here.
    pub(crate) fn run<T>(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<T, Unevaluated> {
        self.steps_left = self.budget.steps();
        let result = evaluate(self);
        let (steps, depth) = self.ledger.close(self.budget.steps() - self.steps_left);
        self.has_exceeded |= steps > self.budget.steps() || depth > self.budget.depth();
        result.map_err(|Halted| {
            self.references.clear();
            self.constructed.floor = 0;
            self.stack.clear();
            self.activations.clear();
            self.open_calls.clear();
            self.candidates.clear();
            self.probed.clear();
            (self.base, self.depth) = (0, 0);
            self.stop.take().expect("every halt records its reason")
        })
    }

    pub(crate) fn optimizes(&self) -> bool {
        self.program.optimizes
    }

    /// What the last evaluation has left of its budget.
    pub(crate) fn steps_left(&self) -> u64 {
        self.steps_left
    }

    #[cold]
    pub(super) fn halt<T>(&mut self, reason: impl Into<String>) -> Outcome<T> {
        self.stop = Some(Unevaluated {
            reason: reason.into(),
            exceeds_budget: false,
        });
        Err(Halted)
    }

    #[cold]
    pub(super) fn exceed<T>(&mut self, reason: impl Into<String>) -> Outcome<T> {
        self.has_exceeded = true;
        self.stop = Some(Unevaluated {
            reason: reason.into(),
            exceeds_budget: true,
        });
        Err(Halted)
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.steps_left.checked_sub(steps as u64) {
            Some(left) => {
                self.steps_left = left;
                Ok(())
            }
            None => self.exceed("it takes more steps than the budget allows, and may never end"),
        }
    }

    #[inline]
    pub(super) fn spend_on_members(&mut self, members: usize) -> Outcome<()> {
        self.spend(members / MEMBERS_PER_STEP)
    }

    #[inline]
    pub(super) fn check_size(&mut self, size: usize) -> Outcome<()> {
        if size <= MAX_VALUE_SIZE {
            Ok(())
        } else {
            self.refuse_size()
        }
    }

    #[cold]
    fn refuse_size(&mut self) -> Outcome<()> {
        self.exceed(format!(
            "it makes a value of more than {MAX_VALUE_SIZE} members or characters"
        ))
    }

    /// Pays for a new value of this size, before it is made.
    pub(super) fn make_room(&mut self, size: usize) -> Outcome<()> {
        self.check_size(size)?;
        self.spend_on_members(size)
    }

    #[inline]
    pub(super) fn variable(&mut self, slot: Slot) -> &mut Datum<'m> {
        &mut self.stack[self.base + slot]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: Datum<'m>) {
        std::mem::replace(self.variable(slot), value).discard();
    }

    /// Drops the frames and arguments from `base` on.
    #[inline]
    pub(super) fn pop_to(&mut self, base: usize) {
        while self.stack.len() > base
            && let Some(value) = self.stack.pop()
        {
            value.discard();
        }
    }

    #[inline]
    pub(super) fn empty(&self, kind: AggregateKind) -> Datum<'m> {
        Datum::Aggregate(self.empty_aggregate(kind), Tag::NONE)
    }

    #[inline]
    pub(super) fn empty_aggregate(&self, kind: AggregateKind) -> Rc<Aggregate<'m>> {
        let new = || Rc::new(Aggregate::new(kind));
        match SHARED_KINDS.iter().position(|&shared| shared == kind) {
            Some(at) => self.empties[at].get_or_init(new).clone(),
            None => new(),
        }
    }

    /// Where the latest frame of an enclosing algorithm starts.
    pub(super) fn base_of(&mut self, algorithm: AlgorithmId) -> Outcome<usize> {
        match self.activations.iter().rfind(|(id, _)| *id == algorithm) {
            Some(&(_, base)) => Ok(base),
            None => self.halt(format!(
                "it needs a variable of {}, which is not running",
                self.schema.name_of(algorithm)
            )),
        }
    }
}
