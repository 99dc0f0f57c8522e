//! Which entities one instance can combine (ISO 10303-11, annex B), and which have an attribute.

use rustc_hash::FxHashMap;

use crate::graph::Components;
use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::schema::Declarations;
use crate::{AttributeId, EntityId, Item, SupertypeExpression};

/// A ONEOF by its number, and one of its operands.
type Operand = (usize, usize);

pub(crate) struct EntityIndex {
    /// For each entity, the number of its graph of subtypes and supertypes.
    pub(super) graphs: Vec<usize>,
    /// For each entity, the operands of ONEOF that name it.
    pub(super) operands: Vec<Vec<Operand>>,
    /// For each entity, those of its kinds that have several direct supertypes.
    pub(super) joins: Vec<Vec<EntityId>>,
    /// Every declaration and redeclaration of an attribute.
    pub(super) attributes: NameMap<Vec<AttributeId>>,
    /// The entities and defined types of all schemas, by their declared names.
    pub(super) types: NameMap<Vec<Item>>,
}

impl EntityIndex {
    pub(crate) fn of(set: &Resolved, declarations: &Declarations) -> Self {
        let entities = &declarations.entities;
        let mut index = Self {
            graphs: vec![0; entities.len()],
            operands: vec![Vec::new(); entities.len()],
            joins: vec![Vec::new(); entities.len()],
            attributes: NameMap::default(),
            types: NameMap::default(),
        };
        let mut edges = vec![Vec::new(); entities.len()];
        for entity in entities {
            for supertype in entity.supertypes() {
                edges[entity.id.index()].push(supertype.index());
                edges[supertype.index()].push(entity.id.index());
            }
            if entity.supertypes().len() > 1 {
                (entity.ancestry().iter()).for_each(|id| index.joins[id.index()].push(entity.id));
            }
            for attribute in entity.attributes() {
                let (name, id) = (attribute.name.clone(), attribute.id);
                if let Some((_, namesakes)) = index.attributes.insert(name, vec![id]) {
                    namesakes.push(id);
                }
            }
        }
        for (number, graph) in Components::of(&edges).iter().enumerate() {
            graph.iter().for_each(|&at| index.graphs[at] = number);
        }
        let is_type = |item: &Item| matches!(item, Item::Entity(_) | Item::Type(_));
        for item in set.declarations.items().filter(is_type) {
            let name = set.declarations.header(item).name.clone();
            if let Some((_, namesakes)) = index.types.insert(name, vec![item]) {
                namesakes.push(item);
            }
        }
        index.add_operands(set);
        index
    }

    /// It leaves out the constraints that only some users of an entity see. It also leaves out a
    /// subtype that one constraint names twice, as in `ONEOF(a, b, a AND b)`.
    fn add_operands(&mut self, set: &Resolved) {
        let mut count = 0;
        for constraint in &set.constraints {
            let supertype = &set.declarations.entities[constraint.entity.index()];
            let is_at_home = set.scopes.schema_around(supertype.span()) == Some(constraint.schema);
            let Some(expression) = constraint.stated.expression().filter(|_| is_at_home) else {
                continue;
            };
            let mut named = FxHashMap::default();
            collect(expression, &mut Vec::new(), &mut count, &mut named);
            for (subtype, operands) in named {
                self.operands[subtype.index()].extend(operands);
            }
        }
    }
}

/// Notes for each subtype the operands around it, or none if it is named again.
fn collect(
    expression: &SupertypeExpression,
    around: &mut Vec<Operand>,
    count: &mut usize,
    named: &mut FxHashMap<EntityId, Vec<Operand>>,
) {
    match expression {
        SupertypeExpression::Entity(id) => {
            (named.entry(*id).and_modify(Vec::clear)).or_insert_with(|| around.clone());
        }
        SupertypeExpression::OneOf(operands) => {
            *count += 1;
            let number = *count;
            for (position, operand) in operands.iter().enumerate() {
                around.push((number, position));
                collect(operand, around, count, named);
                around.pop();
            }
        }
        SupertypeExpression::And(operands) | SupertypeExpression::AndOr(operands) => {
            (operands.iter()).for_each(|operand| collect(operand, around, count, named));
        }
    }
}
