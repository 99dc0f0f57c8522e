//! Decides which values are computed once and used again.

use express_parser::body::Expression;

use super::Lowering;
use super::uses::{Cost, Slots, Uses};
use crate::eval::code::{Node, Slot};

/// A QUERY or a REPEAT that is being lowered.
pub(super) struct Loop {
    changed: Slots,
    hoisted: Vec<Slot>,
}

impl Lowering<'_> {
    /// Lowers the inside of a loop, and returns the slots of what was hoisted out of it.
    pub(super) fn in_loop<T>(
        &mut self,
        changed: Slots,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> (T, Box<[Slot]>) {
        self.loops.push(Loop {
            changed,
            hoisted: Vec::new(),
        });
        let outer = self.remembered.take();
        let lowered = lower(self);
        self.remembered = outer;
        let hoisted = self.loops.pop().map(|finished| finished.hoisted.into());
        (lowered, hoisted.unwrap_or_default())
    }

    pub(super) fn shared(&mut self, expression: &Expression) -> Option<Node> {
        let uses = self.shares.then(|| self.uses(expression))?;
        // What is sought in a visited set must be noted each time.
        let reads_visited_set = self
            .visited_set
            .is_some_and(|visited_set| visited_set.variables.meets(uses.slots));
        if uses.is_opaque || uses.cost == Cost::Trivial || reads_visited_set {
            return None;
        }
        if uses.slots.is_empty() {
            return self.remembered(expression, uses, None);
        }
        let is_kept_by = |inner: &&Loop| !inner.changed.meets(uses.slots);
        let left = self.loops.iter().rev().take_while(is_kept_by).count();
        if left > 0 {
            return Some(self.hoisted(expression, self.loops.len() - left));
        }
        let variable = uses
            .slots
            .only()
            .filter(|_| self.repeats_values && uses.cost == Cost::Searching)?;
        self.remembered(expression, uses, Some(variable))
    }

    fn hoisted(&mut self, expression: &Expression, outermost: usize) -> Node {
        let mut left = self.loops.split_off(outermost);
        let node = self.boxed(expression);
        let slot = self.new_slot();
        left[0].hoisted.push(slot);
        self.loops.append(&mut left);
        Node::Hoisted(slot, node)
    }

    fn remembered(
        &mut self,
        expression: &Expression,
        uses: Uses,
        variable: Option<Slot>,
    ) -> Option<Node> {
        if self.remembered == Some(uses.slots) {
            return None;
        }
        let loops = std::mem::take(&mut self.loops);
        let outer = self.remembered.replace(uses.slots);
        let node = self.unshared(expression);
        (self.loops, self.remembered) = (loops, outer);
        Some(Node::Remembered(variable, Box::new(node)))
    }

    /// For a value that is needed only once for each value of its variable.
    pub(super) fn without_remembering(&mut self, expression: &Expression) -> Node {
        let repeats_values = std::mem::take(&mut self.repeats_values);
        let node = self.expression(expression);
        self.repeats_values = repeats_values;
        node
    }

    /// The operands of AND or OR, with a plain test ahead of a call or a search that it may spare.
    pub(super) fn cheaper_first(
        &mut self,
        left: &Expression,
        right: &Expression,
    ) -> Box<[Node; 2]> {
        let is_costly = |operand| self.uses(operand).cost >= Cost::Calling;
        let swaps = self.shares && is_costly(left) && !is_costly(right);
        self.operands(if swaps { [right, left] } else { [left, right] })
    }
}
