//! Executes statements (ISO 10303-11, clause 13).

use express_parser::body::BinaryOperator;

use super::code::{Assignable, Block, Node, Repeat, Routine, Step};
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::with_stack;
use crate::Logical;

/// How a block ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Next,
    Skip,
    Escape,
    Return,
}

/// The values of an increment control.
enum Counter {
    Endless,
    Integers {
        next: Option<i64>,
        last: i64,
        step: i64,
    },
    Reals {
        first: f64,
        last: f64,
        step: f64,
        round: f64,
    },
}

impl Counter {
    /// None if the loop does not run at all.
    fn new(first: &Datum<'_>, last: &Datum<'_>, step: &Datum<'_>) -> Option<Self> {
        step.as_real().filter(|&step| step != 0.0)?;
        Some(match (first, last.as_integer(), step) {
            (&Datum::Integer(first, _), Some(last), &Datum::Integer(step, _)) => Self::Integers {
                next: Some(first),
                last,
                step,
            },
            _ => Self::Reals {
                first: first.as_real()?,
                last: last.as_real()?,
                step: step.as_real()?,
                round: 0.0,
            },
        })
    }

    #[inline]
    fn next<'m>(&mut self) -> Option<Datum<'m>> {
        match self {
            Self::Endless => Some(Datum::Indeterminate),
            Self::Integers { next, last, step } => {
                let value = next.filter(|value| {
                    if *step < 0 {
                        value >= last
                    } else {
                        value <= last
                    }
                })?;
                *next = value.checked_add(*step);
                Some(Datum::integer(value))
            }
            Self::Reals {
                first,
                last,
                step,
                round,
            } => {
                let value = *first + *round * *step;
                *round += 1.0;
                (if *step < 0.0 {
                    value >= *last
                } else {
                    value <= *last
                })
                .then(|| Datum::real(value))
            }
        }
    }
}

impl<'m> Machine<'m> {
    pub(super) fn execute(
        &mut self,
        steps: &'m [Step],
        routine: &'m Routine,
        returned: &mut Datum<'m>,
    ) -> Outcome<Flow> {
        for step in steps {
            let block = match step {
                Step::Set(slot, node) => {
                    let mut value = self.evaluate(node)?;
                    if let Some(coercion) = routine.coercions.get(*slot) {
                        self.coerce(&mut value, coercion)?;
                    }
                    self.set(*slot, value);
                    continue;
                }
                Step::If(condition, then, otherwise) => match self.test(condition)? {
                    Logical::True => then,
                    _ if otherwise.is_empty() => continue,
                    _ => otherwise,
                },
                Step::Case(selector, actions, otherwise) => {
                    self.choose(selector, actions)?.unwrap_or(otherwise)
                }
                Step::Repeat(repeat) => match self.repeat(repeat, routine, returned)? {
                    Flow::Return => return Ok(Flow::Return),
                    _ => continue,
                },
                Step::Gather(gathering) => match self.gather(gathering, routine)? {
                    true => continue,
                    false => &gathering.as_written,
                },
                Step::Return(node) => {
                    *returned = self.evaluate(node)?;
                    return Ok(Flow::Return);
                }
                Step::Escape => return Ok(Flow::Escape),
                Step::Skip => return Ok(Flow::Skip),
                Step::Deep(block) => match with_stack(|| self.execute(block, routine, returned))? {
                    Flow::Next => continue,
                    other => return Ok(other),
                },
                Step::Assign(place, node) => {
                    self.assign(place, routine, |this| this.evaluate(node))?;
                    continue;
                }
                Step::Overwrite(place, node) => {
                    self.overwrite(place, routine, node)?;
                    continue;
                }
                Step::Insert(place, operands) => {
                    self.assign(place, routine, |this| this.inserted(operands))?;
                    continue;
                }
                Step::Remove(place, operands) => {
                    self.assign(place, routine, |this| this.removed(operands))?;
                    continue;
                }
                Step::Call(id, arguments) => {
                    self.call_procedure(*id, arguments, routine)?;
                    continue;
                }
            };
            let flow = self.execute(block, routine, returned)?;
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn assign(
        &mut self,
        place: &'m Assignable,
        routine: &'m Routine,
        value: impl FnOnce(&mut Self) -> Outcome<Datum<'m>>,
    ) -> Outcome<()> {
        let target = self.locate(place, routine)?;
        let value = value(self)?;
        self.store(&target, value)
    }

    #[inline(never)]
    fn overwrite(
        &mut self,
        place: &'m Assignable,
        routine: &'m Routine,
        node: &'m Node,
    ) -> Outcome<()> {
        let target = self.locate(place, routine)?.contents();
        let value = self.evaluate(node)?;
        self.store(&target, value)
    }

    fn choose(
        &mut self,
        selector: &'m Node,
        actions: &'m [(Box<[Node]>, Block)],
    ) -> Outcome<Option<&'m Block>> {
        let selector = self.evaluate(selector)?;
        for (labels, block) in actions {
            for label in labels {
                let label = self.evaluate(label)?;
                if self.compare(BinaryOperator::Equal, &selector, &label)? == Logical::True {
                    return Ok(Some(block));
                }
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        repeat: &'m Repeat,
        routine: &'m Routine,
        returned: &mut Datum<'m>,
    ) -> Outcome<Flow> {
        let counter = match &repeat.counter {
            Some((_, [first, last, step])) => Counter::new(
                &self.evaluate(first)?,
                &self.evaluate(last)?,
                &self.evaluate(step)?,
            ),
            None => Some(Counter::Endless),
        };
        let Some(mut counter) = counter else {
            return Ok(Flow::Next);
        };
        self.clear(&repeat.hoisted);
        while let Some(value) = counter.next() {
            self.spend(1)?;
            if let Some((slot, _)) = &repeat.counter {
                self.set(*slot, value);
            }
            if let Some(condition) = &repeat.while_condition
                && self.test(condition)? != Logical::True
            {
                break;
            }
            match self.execute(&repeat.body, routine, returned)? {
                Flow::Return => return Ok(Flow::Return),
                Flow::Escape => break,
                Flow::Next | Flow::Skip => {}
            }
            if let Some(condition) = &repeat.until_condition
                && self.test(condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }

    /// The list after INSERT; `?` if it has no such position.
    fn inserted(&mut self, [list, member, position]: &'m [Node; 3]) -> Outcome<Datum<'m>> {
        let (member, position, mut list) = (
            self.evaluate(member)?,
            self.evaluate(position)?,
            self.evaluate(list)?,
        );
        let offset = position
            .as_integer()
            .and_then(|position| usize::try_from(position).ok());
        match (&mut list, offset) {
            (Datum::Aggregate(members, _), Some(offset)) if offset <= members.len() => {
                self.check_size(members.weight() + member.weight())?;
                self.spend_on_members(members.len() - offset)?;
                self.owned(members)?.insert(offset, member);
                Ok(list)
            }
            _ => Ok(Datum::Indeterminate),
        }
    }

    /// The list after REMOVE; `?` if it has no such position.
    fn removed(&mut self, [list, position]: &'m [Node; 2]) -> Outcome<Datum<'m>> {
        let (position, mut list) = (self.evaluate(position)?.as_integer(), self.evaluate(list)?);
        if let Datum::Aggregate(members, _) = &mut list
            && let Some(offset) = position.and_then(|position| members.offset_of(position))
        {
            self.spend_on_members(members.len() - offset)?;
            self.owned(members)?.remove(offset);
            return Ok(list);
        }
        Ok(Datum::Indeterminate)
    }
}
