//! From the parser's trees to [`code`](super::code).

mod closures;
mod expressions;
mod idioms;
mod joins;
mod pairing;
mod sharing;
mod statements;
mod types;
mod uses;
mod variables;
mod visited_sets;

use std::ops::Range;

use express_parser::body::{self, Algorithm, Expression, Variable, VariableKind};
use express_parser::{AlgorithmId, EntityId, FunctionId, ProcedureId, RuleId, Type};

pub(super) use self::idioms::literal_text;
use self::pairing::Nesting;
use self::sharing::Loop;
use self::statements::Alias;
use self::uses::Slots;
pub(super) use self::uses::for_each_operand;
use self::variables::{Converted, Level};
use self::visited_sets::{VisitedSet, suits_visited_set};
use super::code::{Coercion, Formula, Node, Routine, Slot, Step};
use super::with_parser_stack;
use crate::Schema;

/// The levels of a tree between two checks of the stack.
const LEVELS_PER_CHECK: usize = 12;

/// The most parameters of a function with a visited set: those that a key holds, and the visited set.
const MOST_WITH_VISITED_SET: usize = 3;

/// The state of lowering one formula or algorithm.
pub(super) struct Lowering<'s> {
    schema: &'s Schema,
    variables: &'s [Variable],
    /// The variables, SELF, and then what lowering adds.
    frame_size: usize,
    /// For each variable and SELF, the entity that its value or innermost members should have.
    entities: Vec<Option<EntityId>>,
    /// The types of the variables of queries and aliases, where they are known.
    nestings: Vec<Option<Nesting<'s>>>,
    /// For each variable, its levels if it is a local aggregate.
    levels: Vec<Vec<Level>>,
    converted: Vec<Converted>,
    aliases: Vec<Option<Alias>>,
    loops: Vec<Loop>,
    /// The variables of the nearest enclosing value that is remembered.
    remembered: Option<Slots>,
    /// Whether idioms become single nodes.
    rewrites: bool,
    /// Whether values are hoisted, remembered and evaluated out of order.
    shares: bool,
    /// Whether one variable can have the same value in many evaluations.
    repeats_values: bool,
    has_frame: bool,
    /// The function that is being lowered, and the number of its parameters.
    function: Option<(FunctionId, usize)>,
    /// The variables that are read or assigned, other than by a meeting, by a test or by passing
    /// them on.
    looked_at: Slots,
    /// The variables that are the operand of TYPEOF or EXISTS.
    tested: Slots,
    /// In a gathering, its aggregate and its counter, whose slot holds the member itself.
    current_member: Option<(Slot, Slot)>,
    met: Vec<(Slot, EntityId)>,
    visited_set: Option<VisitedSet>,
    depth: usize,
}

impl<'s> Lowering<'s> {
    pub(super) fn new(
        schema: &'s Schema,
        variables: &'s [Variable],
        owner: Option<EntityId>,
        optimizes: bool,
    ) -> Self {
        let declared = variables
            .iter()
            .map(|variable| types::entity_in(schema, variable.ty.as_ref()?));
        Self {
            schema,
            variables,
            frame_size: variables.len() + 1,
            entities: declared.chain([owner]).collect(),
            nestings: vec![None; variables.len()],
            levels: Vec::new(),
            converted: Vec::new(),
            aliases: vec![None; variables.len()],
            loops: Vec::new(),
            remembered: None,
            rewrites: optimizes,
            shares: optimizes,
            repeats_values: false,
            has_frame: true,
            function: None,
            looked_at: Slots::default(),
            tested: Slots::default(),
            current_member: None,
            met: Vec::new(),
            visited_set: None,
            depth: 0,
        }
    }

    /// For code that runs in a frame of this size which other code has set up.
    pub(super) fn within_frame(mut self, frame_size: usize) -> Self {
        self.frame_size = frame_size;
        self
    }

    pub(super) fn frame_size(&self) -> usize {
        self.frame_size
    }

    fn self_slot(&self) -> Slot {
        self.variables.len()
    }

    fn new_slot(&mut self) -> Slot {
        self.frame_size += 1;
        self.frame_size - 1
    }
}

/// Lowers an expression whose SELF is an instance of `owner`, and whose value is declared as
/// `result`.
pub(super) fn formula(
    schema: &Schema,
    formula: &body::Formula,
    owner: Option<EntityId>,
    result: Option<&Type>,
    optimizes: bool,
) -> Formula {
    let mut lowering = Lowering::new(schema, &formula.variables, owner, optimizes);
    let node = lowering.expression(&formula.expression);
    let result = result.map_or(Coercion::None, |ty| lowering.coercion(ty, true));
    Formula {
        frame_size: lowering.frame_size,
        self_slot: lowering.self_slot(),
        node,
        result,
    }
}

/// Bounds that are expressions are left out, as the instance that they speak of is not yet made.
pub(super) fn attribute_coercion(schema: &Schema, ty: &Type) -> Coercion {
    let mut lowering = Lowering::new(schema, &[], None, false);
    lowering.has_frame = false;
    with_parser_stack(|| lowering.coercion(ty, true))
}

pub(super) fn routine(
    schema: &Schema,
    id: AlgorithmId,
    algorithm: &Algorithm,
    optimizes: bool,
) -> Routine {
    // A nested algorithm can read and change the variables around it.
    let is_pure = !involves_nesting(schema, id);
    let fresh = || {
        let mut lowering = Lowering::new(schema, &algorithm.variables, None, optimizes);
        lowering.shares &= is_pure;
        lowering.repeats_values = algorithm.parameter_count > 1;
        lowering
    };
    let mut lowering = fresh();
    if let (AlgorithmId::Function(function), true) = (id, lowering.shares) {
        lowering.function = Some((function, algorithm.parameter_count));
        let parameters = (0..algorithm.parameter_count)
            .filter(|&slot| suits_visited_set(schema, algorithm.variables[slot].ty.as_ref()));
        for parameter in parameters.filter(|_| algorithm.parameter_count <= MOST_WITH_VISITED_SET) {
            let mut guessing = fresh();
            guessing.visited_set = Some(VisitedSet::guess(function, parameter));
            let routine = guessing.routine(id, algorithm, is_pure);
            if routine.visited_set.is_some() {
                return routine;
            }
        }
    }
    lowering.routine(id, algorithm, is_pure)
}

impl Lowering<'_> {
    fn routine(mut self, id: AlgorithmId, algorithm: &Algorithm, is_pure: bool) -> Routine {
        let (mut coercions, mut body) = (Vec::new(), Vec::new());
        let assigned = self.assigned_by(&algorithm.statements);
        for (slot, variable) in algorithm.variables.iter().enumerate() {
            let coercion = match &variable.ty {
                _ if variable.kind == VariableKind::VarParameter => Coercion::None,
                Some(ty) if slot < algorithm.parameter_count => self.coercion(ty, false),
                Some(ty) => self.coercion_on_entry(ty, &mut body),
                None => Coercion::None,
            };
            self.levels.push(match variable.kind {
                VariableKind::Local => Level::all_of(&coercion),
                _ => Vec::new(),
            });
            let is_converted =
                slot < algorithm.parameter_count && !matches!(coercion, Coercion::None);
            if is_converted && !assigned.meets(Slots::of(slot)) {
                self.converted.push(Converted {
                    parameter: slot,
                    is_simple: matches!(coercion, Coercion::Simple { .. }),
                    argument: None,
                });
            }
            coercions.push(coercion);
            if let Some(initial) = &variable.initial {
                let visited_set = self.longer_visited_set(slot, initial);
                body.push(Step::Set(
                    slot,
                    visited_set.unwrap_or_else(|| self.expression(initial)),
                ));
            }
        }
        let result = algorithm.result.as_ref();
        let result = result.map_or(Coercion::None, |ty| self.coercion_on_entry(ty, &mut body));
        body.extend(self.whole_block(&algorithm.statements));
        let conditions = self.expressions(&algorithm.conditions);
        let closure = match id {
            AlgorithmId::Function(function) if self.shares => self.closure(function, algorithm),
            _ => None,
        };
        let is_seen_by_type = |&slot: &Slot| {
            (self.shares && self.visited_set.is_none() && self.tested.surely_has(slot))
                && !self.looked_at.meets(Slots::of(slot))
                && self.met.iter().all(|&(met, _)| met != slot)
        };
        let seen_by_type = (0..algorithm.parameter_count)
            .filter(is_seen_by_type)
            .collect();
        self.looked_at.add(self.tested);
        self.met
            .retain(|&(slot, _)| !self.looked_at.meets(Slots::of(slot)));
        let visited_set = self
            .visited_set
            .filter(|visited_set| visited_set.holds(self.looked_at));
        let kept = |converted: &Converted| Some((converted.parameter, converted.argument?));
        Routine {
            id,
            kept_arguments: self.converted.iter().filter_map(kept).collect(),
            met: self.met.into(),
            seen_by_type,
            closure,
            makes_set: self.shares && closures::makes_set(self.schema, algorithm),
            visited_set: visited_set.map(|visited_set| visited_set.parameter),
            frame_size: self.frame_size,
            parameter_count: algorithm.parameter_count,
            coercions: coercions.into(),
            result,
            body: body.into(),
            conditions,
            is_pure,
        }
    }

    fn expressions(&mut self, expressions: &[Expression]) -> Box<[Node]> {
        expressions
            .iter()
            .map(|expression| self.expression(expression))
            .collect()
    }
}

/// Whether an algorithm is declared in another, or declares one.
fn involves_nesting(schema: &Schema, id: AlgorithmId) -> bool {
    let extent = |id| -> Range<*const u8> {
        let text = match id {
            AlgorithmId::Function(id) => schema.function(id).text(),
            AlgorithmId::Procedure(id) => schema.procedure(id).text(),
            AlgorithmId::Rule(id) => schema.rule(id).text(),
            _ => "",
        };
        text.as_bytes().as_ptr_range()
    };
    let functions =
        (0..schema.function_id_limit()).map(|index| FunctionId::from_index(index).into());
    let procedures =
        (0..schema.procedure_id_limit()).map(|index| ProcedureId::from_index(index).into());
    let rules = (0..schema.rule_id_limit()).map(|index| RuleId::from_index(index).into());
    let own = extent(id);
    let others = functions
        .chain(procedures)
        .chain(rules)
        .filter(|&other| other != id);
    others
        .map(extent)
        .any(|other| other.start < own.end && own.start < other.end)
}
