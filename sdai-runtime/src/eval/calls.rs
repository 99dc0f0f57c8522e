//! Frames: calls of algorithms, and the formulas of rules, derived attributes and constants.

use std::rc::Rc;

use express_parser::body::BuiltInFunction;
use express_parser::{
    AggregateKind, AlgorithmId, ConstantId, EntityId, FormulaId, FunctionId, ProcedureId, Type,
};

use super::code::{Argument, Formula, Node, Routine, Slot};
use super::datum::{Datum, Tag};
use super::effort::Effort;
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
        while self.stack.len() < base + size {
            self.stack.push(Datum::Indeterminate);
        }
        let caller = std::mem::replace(&mut self.base, base);
        self.depth += 1;
        self.ledger.deepest = self.ledger.deepest.max(self.depth);
        let result = with_stack(|| body(self))?;
        self.depth -= 1;
        self.base = caller;
        self.pop_to(base);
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
        self.call_pushed(routine, base)
    }

    /// A call whose other arguments are constants. If the function looks only at the type of this
    /// one, its result holds for all the instances with that layout.
    #[inline(never)]
    pub(super) fn call_on(
        &mut self,
        id: FunctionId,
        varying: usize,
        arguments: &'m [Node],
    ) -> Outcome<Datum<'m>> {
        let (routine, site) = (self.routine(id.into())?, &arguments[varying]);
        if !routine.seen_by_type.contains(&varying) {
            let base = self.push_all(arguments)?;
            return self.call_pushed(routine, base);
        }
        let subject = self.evaluate(site)?;
        let key = (subject.as_entry().filter(|_| !subject.is_probe()))
            .map(|entry| Key::of_layout(site, self.population.instance(entry).layout()));
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let base = self.push_all(&arguments[..varying])?;
        self.stack.push(subject);
        self.push_all(&arguments[varying + 1..])?;
        let (value, effort) = self.measured(|this| this.call_pushed(routine, base))?;
        if let Some(key) = key {
            self.remember(key, &value, effort);
        }
        Ok(value)
    }

    #[inline]
    fn call_pushed(&mut self, routine: &'m Routine, base: usize) -> Outcome<Datum<'m>> {
        if routine.makes_set
            && let Some(set) = self.set_of_argument()?
        {
            return Ok(set);
        }
        if let Some(closure) = &routine.closure
            && let Some(reached) = self.closure((routine, closure), base)?
        {
            self.pop_to(base);
            return Ok(reached);
        }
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
        if let Some(known) = self.recall(key) {
            self.pop_to(base);
            return Ok(known);
        }
        let (value, effort) = self.measured(|this| this.run_function(routine, base, key))?;
        self.keep_if_costly(key, effort, &value);
        Ok(value)
    }

    /// Takes the last argument off the stack as a SET, if it is an aggregate of instances.
    fn set_of_argument(&mut self) -> Outcome<Option<Datum<'m>>> {
        let is_suitable = |argument: &mut Datum<'m>| {
            argument.as_aggregate().is_some_and(|members| {
                members.as_instances().is_some() && members.kind != AggregateKind::Array
            })
        };
        let Some(Datum::Aggregate(mut members, _)) = self.stack.pop_if(is_suitable) else {
            return Ok(None);
        };
        self.spend(1 + members.len())?;
        if members.is_empty() {
            return Ok(Some(self.empty(AggregateKind::Set)));
        }
        Rc::make_mut(&mut members).make_bare_set();
        Ok(Some(Datum::Aggregate(members, Tag::NONE)))
    }

    #[inline]
    pub(super) fn run_function(
        &mut self,
        routine: &'m Routine,
        base: usize,
        key: Option<Key>,
    ) -> Outcome<Datum<'m>> {
        let schema = self.schema;
        let floor = std::mem::replace(&mut self.constructed.floor, self.constructed.count);
        let value = self.watched(
            key,
            || schema.name_of(routine.id),
            |this| {
                this.in_routine(routine, base, |this, mut value| {
                    this.coerce(&mut value, &routine.result)?;
                    Ok(value)
                })
            },
        );
        self.constructed.floor = floor;
        value
    }

    #[inline]
    pub(super) fn keep_if_costly(&mut self, key: Option<Key>, effort: Effort, value: &Datum<'m>) {
        if let Some(key) = key
            && self.program.optimizes
            && effort.steps >= STEPS_WORTH_KEEPING
        {
            self.remember(key, value, effort);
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
            for &(parameter, kept) in &routine.kept_arguments {
                this.keep_argument(routine, parameter, kept)?;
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

    /// An initializer has no kind of its own, so it gets that of the parameter.
    fn keep_argument(&mut self, routine: &'m Routine, parameter: Slot, kept: Slot) -> Outcome<()> {
        let argument = self.variable(parameter).as_aggregate();
        if argument.is_some_and(|members| members.kind == AggregateKind::Aggregate) {
            self.coerce_variable(parameter, &routine.coercions[parameter])?;
        }
        *self.variable(kept) = self.variable(parameter).clone();
        Ok(())
    }

    #[inline(never)]
    pub(super) fn call_procedure(
        &mut self,
        id: ProcedureId,
        arguments: &'m [Argument],
        caller: &'m Routine,
    ) -> Outcome<()> {
        let routine = self.routine(id.into())?;
        let (base, mark) = (self.stack.len(), self.references.len());
        for argument in arguments {
            let value = match argument {
                Argument::Value(node) => self.evaluate(node)?,
                Argument::Reference(place) => {
                    let target = self.locate(place, caller)?;
                    self.refer_to(target)?
                }
            };
            self.stack.push(value);
        }
        self.in_routine(routine, base, |_, _| Ok(()))?;
        self.references.truncate(mark);
        Ok(())
    }

    pub(super) fn in_formula<T>(
        &mut self,
        formula: &'m Formula,
        subject: Datum<'m>,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.in_frame(self.stack.len(), formula.frame_size, |this| {
            this.set(formula.self_slot, subject);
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

    pub(crate) fn derive(
        &mut self,
        subject: &Datum<'m>,
        attribute: &'m express_parser::Attribute,
    ) -> Outcome<Datum<'m>> {
        let Some(id) = attribute.derivation() else {
            return Ok(Datum::Indeterminate);
        };
        let formula = self.formula(id, Some(attribute.id().entity()), Some(attribute.ty()))?;
        // Many dimensions are the size of a list, which needs no frame and is not worth remembering.
        if let Node::BuiltIn(BuiltInFunction::SizeOf | BuiltInFunction::HiIndex, of) = &formula.node
            && let [Node::Field(base, selector)] = &**of
            && matches!(**base, Node::Variable(slot) if slot == formula.self_slot)
            && let Some(size) = self.stored_size(subject, *selector)
        {
            let mut value = Datum::count(size);
            self.coerce(&mut value, &formula.result)?;
            return Ok(value);
        }
        let key = Key::new(attribute, std::slice::from_ref(subject));
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let apply = |this: &mut Self| this.apply(formula, subject.clone());
        let (value, effort) =
            self.measured(|this| this.watched(key, || attribute.name(), apply))?;
        match key {
            // A constructed value is kept in any case, so that the attribute is one instance.
            Some(key) if value.has_identity() => {
                self.constructed.freeze(&value);
                let entry = self.ledger.entry(value.clone(), effort);
                self.memo.insert(key, entry, COSTLY);
            }
            _ => self.keep_if_costly(key, effort, &value),
        }
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn constant(&mut self, id: ConstantId) -> Outcome<Datum<'m>> {
        if let Some(known) = self.constants.get_mut(&id) {
            return Ok(self.ledger.reuse(known, self.depth));
        }
        let constant = self.schema.constant(id);
        let formula = self.formula(constant.value(), None, Some(constant.ty()))?;
        let apply = |this: &mut Self| this.apply(formula, Datum::Indeterminate);
        let key = Key::new(formula, &[]);
        let (value, effort) = self.measured(|this| this.watched(key, || constant.name(), apply))?;
        self.constructed.freeze(&value);
        let entry = self.ledger.entry(value.clone(), effort);
        self.constants.insert(id, entry);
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
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let (value, effort) = self.measured(|this| this.evaluate(node))?;
        if let Some(key) = key {
            self.remember(key, &value, effort);
        }
        Ok(value)
    }
}
