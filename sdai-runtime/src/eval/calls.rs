//! Frames: calls of algorithms, and the formulas of rules, derived attributes and constants.

use express_parser::{AlgorithmId, ConstantId, EntityId, FormulaId, FunctionId, ProcedureId, Type};

use super::code::{Assignable, Formula, Node, Routine};
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::memo::{COSTLY, Key};
use super::statements::Flow;
use super::with_stack;

/// A result that took fewer steps is computed again faster than it is kept.
const STEPS_WORTH_KEEPING: u64 = 4;

/// From this depth on, calls are watched for one that repeats a call that is still open.
const SUSPICIOUS_DEPTH: usize = 64;

impl<'m> Machine<'m> {
    pub(super) fn routine(&mut self, id: AlgorithmId) -> Outcome<&'m Routine> {
        self.program
            .routine(self.schema, id)
            .as_ref()
            .or_else(|fault| self.halt(fault))
    }

    pub(super) fn formula(
        &mut self,
        id: FormulaId,
        owner: Option<EntityId>,
        result: Option<&Type>,
    ) -> Outcome<&'m Formula> {
        self.program
            .formula(self.schema, id, owner, result)
            .as_ref()
            .or_else(|fault| self.halt(fault))
    }

    /// Runs `body` in a frame that starts at `base`, where its arguments already are.
    #[inline]
    pub(super) fn in_frame<T>(
        &mut self,
        base: usize,
        size: usize,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.spend(1)?;
        if self.depth >= self.budget.depth() {
            return self.exceed(format!("its calls nest more than {} deep", self.depth));
        }
        self.stack.resize_with(base + size, Datum::default);
        let caller = std::mem::replace(&mut self.base, base);
        self.depth += 1;
        let result = with_stack(|| body(self))?;
        self.depth -= 1;
        self.base = caller;
        self.stack.truncate(base);
        Ok(result)
    }

    /// Computes a value that depends on `key` alone. The same key while it is being computed
    /// proves that it never ends, which a cycle in the data brings about.
    #[inline]
    fn watched(
        &mut self,
        key: Option<Key>,
        name: impl Fn() -> &'m str,
        compute: impl FnOnce(&mut Self) -> Outcome<Datum<'m>>,
    ) -> Outcome<Datum<'m>> {
        let key = key.filter(|_| self.depth >= SUSPICIOUS_DEPTH);
        if let Some(key) = key
            && !self.open_calls.insert(key)
        {
            return self.halt(format!(
                "it never ends: {} needs its own result, through a cycle in the data or the schema",
                name()
            ));
        }
        let value = compute(self)?;
        if let Some(key) = key {
            self.open_calls.remove(&key);
        }
        Ok(value)
    }

    /// Puts arguments on the stack, and says where they start.
    #[inline]
    pub(super) fn push_all(&mut self, arguments: &'m [Node]) -> Outcome<usize> {
        let base = self.stack.len();
        for argument in arguments {
            let value = self.evaluate(argument)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    #[inline(never)]
    pub(super) fn call(&mut self, id: FunctionId, arguments: &'m [Node]) -> Outcome<Datum<'m>> {
        let (routine, base) = (self.routine(id.into())?, self.push_all(arguments)?);
        if let Some(visited_set) = routine.visited_set {
            return self.start_walk(routine, base, visited_set);
        }
        if routine
            .met
            .iter()
            .any(|(slot, _)| self.stack[base + slot].is_probe())
        {
            return self.call_with_probe(routine, base);
        }
        let key = Key::new(routine, &self.stack[base..]).filter(|_| routine.is_pure);
        if let Some(known) = key.and_then(|key| self.memo.get(&key)) {
            self.stack.truncate(base);
            return Ok(known);
        }
        let steps_before = self.steps_left;
        let value = self.run_function(routine, base, key)?;
        self.keep_if_costly(key, steps_before, &value);
        Ok(value)
    }

    #[inline]
    pub(super) fn run_function(
        &mut self,
        routine: &'m Routine,
        base: usize,
        key: Option<Key>,
    ) -> Outcome<Datum<'m>> {
        let schema = self.schema;
        self.watched(
            key,
            || schema.name_of(routine.id),
            |this| {
                this.in_routine(routine, base, |this, mut value| {
                    this.coerce(&mut value, &routine.result)?;
                    Ok(value)
                })
            },
        )
    }

    #[inline]
    pub(super) fn keep_if_costly(
        &mut self,
        key: Option<Key>,
        steps_before: u64,
        value: &Datum<'m>,
    ) {
        if let Some(key) = key
            && self.program.optimizes
            && steps_before - self.steps_left >= STEPS_WORTH_KEEPING
            && !value.has_identity()
        {
            self.memo
                .insert(key, value.clone(), steps_before - self.steps_left);
        }
    }

    /// Runs the statements of an algorithm and then `finish`, with what they returned, in its frame.
    #[inline]
    pub(super) fn in_routine<T>(
        &mut self,
        routine: &'m Routine,
        base: usize,
        finish: impl FnOnce(&mut Self, Datum<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        self.in_frame(base, routine.frame_size, |this| {
            if !routine.is_pure {
                this.activations.push((routine.id, base));
            }
            for (slot, coercion) in routine.coercions[..routine.parameter_count]
                .iter()
                .enumerate()
            {
                this.coerce_variable(slot, coercion)?;
            }
            let mut returned = Datum::Indeterminate;
            let _: Flow = this.execute(&routine.body, routine, &mut returned)?;
            let result = finish(this, returned)?;
            if !routine.is_pure {
                this.activations.pop();
            }
            Ok(result)
        })
    }

    /// A VAR parameter is copied in, and copied out again at the end.
    pub(super) fn call_procedure(
        &mut self,
        id: ProcedureId,
        arguments: &'m [(Node, Option<Assignable>)],
        caller: &'m Routine,
    ) -> Outcome<()> {
        let routine = self.routine(id.into())?;
        let mut targets = Vec::new();
        for (slot, (_, place)) in arguments.iter().enumerate() {
            if let Some(place) = place {
                targets.push((slot, self.locate(place)?));
            }
        }
        let base = self.stack.len();
        for (argument, _) in arguments {
            let value = self.evaluate(argument)?;
            self.stack.push(value);
        }
        let values: Vec<Datum<'m>> = self.in_routine(routine, base, |this, _| {
            Ok(targets
                .iter()
                .map(|(slot, _)| std::mem::take(this.variable(*slot)))
                .collect())
        })?;
        let mut results = targets.iter().zip(values);
        results.try_for_each(|((_, target), value)| self.store(target, value, caller))
    }

    pub(super) fn in_formula<T>(
        &mut self,
        formula: &'m Formula,
        subject: Datum<'m>,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.in_frame(self.stack.len(), formula.frame_size, |this| {
            *this.variable(formula.self_slot) = subject;
            body(this)
        })
    }

    pub(super) fn apply(&mut self, formula: &'m Formula, subject: Datum<'m>) -> Outcome<Datum<'m>> {
        self.in_formula(formula, subject, |this| {
            let mut value = this.evaluate(&formula.node)?;
            this.coerce(&mut value, &formula.result)?;
            Ok(value)
        })
    }

    pub(super) fn derive(
        &mut self,
        subject: &Datum<'m>,
        attribute: &'m express_parser::Attribute,
    ) -> Outcome<Datum<'m>> {
        let Some(id) = attribute.derivation() else {
            return Ok(Datum::Indeterminate);
        };
        let key = Key::new(attribute, std::slice::from_ref(subject));
        if let Some(known) = key.and_then(|key| self.memo.get(&key)) {
            return Ok(known);
        }
        let formula = self.formula(id, Some(attribute.id().entity()), Some(attribute.ty()))?;
        let steps_before = self.steps_left;
        let value = self.watched(
            key,
            || attribute.name(),
            |this| this.apply(formula, subject.clone()),
        )?;
        match key {
            // A constructed value is kept in any case, so that the attribute is one instance.
            Some(key) if value.has_identity() => self.memo.insert(key, value.clone(), COSTLY),
            _ => self.keep_if_costly(key, steps_before, &value),
        }
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn constant(&mut self, id: ConstantId) -> Outcome<Datum<'m>> {
        if let Some(known) = self.constants.get(&id) {
            return Ok(known.clone());
        }
        let constant = self.schema.constant(id);
        let formula = self.formula(constant.value(), None, Some(constant.ty()))?;
        let value = self.watched(
            Key::new(formula, &[]),
            || constant.name(),
            |this| this.apply(formula, Datum::Indeterminate),
        )?;
        self.constants.insert(id, value.clone());
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn remembered(
        &mut self,
        variable: Option<usize>,
        node: &'m Node,
    ) -> Outcome<Datum<'m>> {
        let arguments = variable.map_or(&[][..], |slot| {
            std::slice::from_ref(&self.stack[self.base + slot])
        });
        let key = Key::new(node, arguments);
        if let Some(known) = key.and_then(|key| self.memo.get(&key)) {
            return Ok(known);
        }
        let steps_before = self.steps_left;
        let value = self.evaluate(node)?;
        if let Some(key) = key.filter(|_| !value.has_identity()) {
            self.memo
                .insert(key, value.clone(), steps_before - self.steps_left);
        }
        Ok(value)
    }
}
