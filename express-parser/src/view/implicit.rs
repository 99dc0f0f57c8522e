//! Implicit interfaces (ISO 10303-11, 11.4).
//!
//! An interfaced declaration brings along all that it needs: its supertypes, the types of its
//! attributes, and what its expressions name. It brings neither its subtypes nor the members of a
//! select. A select comes along with any of its members, and a global rule with all its entities.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::name_map::NameMap;
use crate::resolve::Resolved;
use crate::resolve::scopes::Scope;
use crate::{Bound, FormulaId, Interfacing, Item, Type, Underlying, WhereRule};

/// What one schema sees without naming it.
#[derive(Default)]
pub(crate) struct Implicit {
    pub(super) items: Vec<Item>,
    /// Those of the items whose declared names the schema does not give to something else.
    pub(crate) names: NameMap<Item>,
}

impl Resolved {
    /// What the schema at `index` interfaces implicitly. It is worked out on first use.
    pub(crate) fn implicit(&self, index: usize) -> &Implicit {
        self.scopes.schemas[index].implicit.get_or_init(|| {
            let (items, mut names) = (items(self, index), NameMap::default());
            for &item in &items {
                let name = &self.declarations.header(item).name;
                if self.scopes.all[index].names.get(name).is_none() {
                    names.insert(name.clone(), item);
                }
            }
            Implicit { items, names }
        })
    }
}

fn items(set: &Resolved, index: usize) -> Vec<Item> {
    if set.scopes.schemas[index].dependencies.is_empty() {
        return Vec::new();
    }
    let is_reached = &set.scopes.reached_from(index);
    let mut followers = Followers::of(set, is_reached);
    let bindings = set.scopes.all[index]
        .names
        .entries()
        .iter()
        .filter_map(|(_, binding)| binding.item);
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> = bindings.filter(|&item| seen.insert(item)).collect();
    let (explicit_count, mut next) = (found.len(), 0);
    while let Some(&item) = found.get(next) {
        next += 1;
        let mut needs = Needs {
            set,
            items: followers.brought_by(item),
        };
        needs.of(item);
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

/// The selects and global rules, which come along with what they list.
#[derive(Default)]
struct Followers {
    listing: FxHashMap<Item, Vec<Item>>,
    /// How many more of what it lists each one waits for.
    waiting: FxHashMap<Item, isize>,
}

impl Followers {
    fn of(set: &Resolved, is_reached: &[bool]) -> Self {
        let mut followers = Self::default();
        let reached = set
            .scopes
            .all
            .iter()
            .zip(is_reached)
            .filter(|(_, is_reached)| **is_reached);
        for item in reached.flat_map(|(scope, _)| declared_in(scope)) {
            match item {
                Item::Rule(id) => {
                    let entities = &set.declarations.rules[id.index()].entities;
                    followers.add(item, entities, entities.len());
                }
                Item::Type(id) => {
                    followers.add(item, set.declarations.types[id.index()].members(), 1)
                }
                _ => {}
            }
        }
        followers
    }

    fn add(&mut self, follower: Item, listed: &[impl Into<Item> + Copy], needed: usize) {
        self.waiting.insert(follower, needed.cast_signed());
        for &item in listed {
            self.listing.entry(item.into()).or_default().push(follower);
        }
    }

    fn brought_by(&mut self, item: Item) -> Vec<Item> {
        let mut followers = self.listing.remove(&item).unwrap_or_default();
        followers.retain(|&follower| {
            *self
                .waiting
                .entry(follower)
                .and_modify(|count| *count -= 1)
                .or_default()
                == 0
        });
        followers
    }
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
