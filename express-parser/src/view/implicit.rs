//! Implicit interfaces (ISO 10303-11, 11.4).
//!
//! An interfaced declaration brings along all that it needs: its supertypes, the types of its
//! attributes, and what its expressions name. It brings neither its subtypes nor the members of a
//! select. A global rule comes along once all its entities are there.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::resolve::Resolved;
use crate::resolve::scopes::Scope;
use crate::{
    Bound, EntityId, FormulaId, Interfacing, Item, Rule, RuleId, Type, Underlying, WhereRule,
};

/// What the schema at `index` sees without naming it.
pub(super) fn items(set: &Resolved, index: usize, is_reached: &[bool]) -> Vec<Item> {
    if set.scopes.schemas[index].dependencies.is_empty() {
        return Vec::new();
    }
    let mut rules_for = FxHashMap::<EntityId, Vec<&Rule>>::default();
    let reached = set
        .scopes
        .all
        .iter()
        .zip(is_reached)
        .filter(|(_, is_reached)| **is_reached);
    for item in reached.flat_map(|(scope, _)| declared_in(scope)) {
        if let Item::Rule(id) = item {
            let rule = &set.declarations.rules[id.index()];
            rule.entities
                .iter()
                .for_each(|entity| rules_for.entry(*entity).or_default().push(rule));
        }
    }
    let bindings = set.scopes.all[index]
        .names
        .entries()
        .iter()
        .filter_map(|(_, binding)| binding.item);
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> = bindings.filter(|&item| seen.insert(item)).collect();
    let explicit_count = found.len();
    let mut entities_found = FxHashMap::<RuleId, usize>::default();
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        next += 1;

        let mut needs = Needs {
            set,
            items: Vec::new(),
        };
        needs.of(item);
        for rule in item
            .entity()
            .and_then(|entity| rules_for.get(&entity))
            .into_iter()
            .flatten()
        {
            let count = entities_found.entry(rule.id).or_default();
            *count += 1;
            needs
                .items
                .extend((*count == rule.entities.len()).then_some(Item::Rule(rule.id)));
        }
        found.extend(needs.items.into_iter().filter(|&item| seen.insert(item)));
    }
    let nested: FxHashSet<_> = set.scopes.all[is_reached.len()..]
        .iter()
        .flat_map(declared_in)
        .collect();
    found
        .drain(explicit_count..)
        .filter(|item| !nested.contains(item))
        .collect()
}

fn declared_in(scope: &Scope) -> impl Iterator<Item = Item> {
    let bindings = scope.names.entries().iter().map(|(_, binding)| binding);
    bindings
        .filter(|binding| binding.interfacing == Interfacing::Local)
        .filter_map(|binding| binding.item)
}

/// Collects the declarations that one declaration names.
struct Needs<'a> {
    set: &'a Resolved,
    items: Vec<Item>,
}

impl Needs<'_> {
    fn of(&mut self, item: Item) {
        let declarations = &self.set.declarations;
        match item {
            Item::Entity(id) => {
                let entity = &declarations.entities[id.index()];
                self.items
                    .extend(entity.supertypes().iter().copied().map(Item::Entity));
                for attribute in entity.attributes() {
                    self.ty(&attribute.ty);
                    attribute
                        .derivation
                        .into_iter()
                        .for_each(|formula| self.formula(formula));
                }
                self.where_rules(entity.where_rules());
            }
            Item::Type(id) => {
                let defined = &declarations.types[id.index()];
                if let Underlying::Type(ty) = &defined.underlying {
                    self.ty(ty);
                }
                self.items.extend(defined.based_on().map(Item::Type));
                self.where_rules(&defined.where_rules);
            }
            Item::Constant(id) => {
                let constant = &declarations.constants[id.index()];
                self.ty(&constant.ty);
                self.formula(constant.value);
            }
            Item::Function(_) | Item::Procedure(_) | Item::Rule(_) => {
                let Some(outcome) = item.algorithm().map(|id| self.set.algorithm(id)) else {
                    return;
                };
                self.items.extend(&outcome.uses);
                let variables = outcome
                    .body
                    .variables
                    .iter()
                    .filter_map(|variable| variable.ty.as_ref());
                variables
                    .chain(&outcome.body.result)
                    .for_each(|ty| self.ty(ty));
            }
        }
    }

    fn ty(&mut self, ty: &Type) {
        self.items.extend(ty.named().map(Item::from));
        for bound in ty.bounds() {
            if let Bound::Formula(formula) = bound {
                self.formula(*formula);
            }
        }
    }

    fn where_rules(&mut self, rules: &[WhereRule]) {
        rules.iter().for_each(|rule| self.formula(rule.formula));
    }

    fn formula(&mut self, id: FormulaId) {
        self.items.extend(&self.set.formula(id).uses);
    }
}
