//! Making one project of several, if their units and georeferencing agree.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{ConflictKind, Fuser};
use crate::store::Cell;
use crate::text::inert;
use crate::tools::copy::Replacement;
use crate::tools::knowledge::QualifiedAttribute;
use crate::tools::knowledge::project::{Places, ProjectRows};
use crate::tools::text::separated;
use crate::{Instance, Model, ValueRef};

impl<'m> Fuser<'m> {
    pub(super) fn join_projects(&mut self) {
        let by_model = self.classes.models().into_iter().filter_map(|model| {
            let projects: Vec<_> = model.extent(self.rows.project?).ok()?.collect();
            (!projects.is_empty()).then_some((model, projects))
        });
        let by_model: Vec<_> = by_model.collect();
        let projects: Vec<_> = by_model.iter().flat_map(|it| it.1.clone()).collect();
        let [first, others @ ..] = &projects[..] else {
            return;
        };
        for model in self.classes.models() {
            if !by_model.iter().any(|it| std::ptr::eq(it.0, model)) {
                let file = inert(model.store().file.as_deref().unwrap_or("a model"));
                self.notes.push(format!(
                    "{file} has no project, so its values now have the units of {}",
                    self.classes.describe(*first)
                ));
            }
        }
        if others.is_empty() {
            return;
        }
        self.join_units(&projects);
        self.compare_georeferencing(&by_model);
        self.join_contexts(&projects);
        for &other in others {
            let [Some(kept), Some(node)] = [*first, other].map(|it| self.classes.node(it)) else {
                continue;
            };
            if self.classes.first(kept) != self.classes.first(node) {
                let (referents, mismatches) = self.compare([kept, node]);
                let mismatches = mismatches.unwrap_or_default();
                self.notes.push(format!(
                    "{} became part of {}, and lost its own {}",
                    self.classes.describe(other),
                    self.classes.describe(*first),
                    separated(mismatches.iter().map(|it| &it.attribute), ", "),
                ));
                self.supersede([kept, node]);
                referents.into_iter().for_each(|it| _ = self.join(it, it));
            }
        }
    }

    fn supersede_instances(&mut self, instances: [Instance<'m>; 2]) {
        if let [Some(first), Some(second)] = instances.map(|it| self.classes.node(it)) {
            self.supersede([first, second]);
        }
    }

    /// Equal contexts become one. The others stay, since shapes depend on their precision, but
    /// they share their origin with an earlier project's.
    fn join_contexts(&mut self, projects: &[Instance<'m>]) {
        let Some(attribute) = self.rows.contexts else {
            return;
        };
        let (mut firsts, mut origins) = (FxHashMap::default(), FxHashMap::default());
        let lists = projects.iter().filter_map(|&it| attribute.value(it));
        for context in lists
            .flat_map(ValueRef::members)
            .filter_map(ValueRef::as_instance)
        {
            if let Some(node) = self.classes.node(context) {
                let nodes = [*firsts.entry(self.classes.hash(node)).or_insert(node), node];
                self.join(nodes, nodes);
            }
            if let Some(slot) = QualifiedAttribute::slot_in(self.rows.origin, context)
                && let Some(origin) = context.slot(slot).value_or_dangling().as_instance()
            {
                let place = (origin.type_name(), self.rows.place_of(origin));
                let first = *origins.entry(place).or_insert(context.slot(slot));
                if !std::ptr::eq(first.store, context.store) {
                    (self.replacements).push((context, slot, Replacement::Value(first)));
                }
            }
        }
    }

    fn join_units(&mut self, projects: &[Instance<'m>]) {
        let mut quantities = BTreeMap::<String, Vec<(usize, Instance<'m>)>>::new();
        for (at, &project) in projects.iter().enumerate() {
            for (quantity, unit) in self.rows.units_of(project) {
                quantities.entry(quantity).or_default().push((at, unit));
            }
        }
        for (quantity, units) in &quantities {
            self.join_units_of(quantity, units, projects);
        }
        let assignments = projects
            .iter()
            .filter_map(|&it| Some((it, self.rows.assignment(it)?)));
        let assignments: Vec<_> = assignments.collect();
        let Some(&(owner, kept)) = assignments.first() else {
            return;
        };
        for &(_, other) in &assignments[1..] {
            self.supersede_instances([kept, other]);
        }
        let slot = QualifiedAttribute::slot_in;
        if let [Some(to), Some(from)] = [projects[0], owner].map(|it| slot(self.rows.units, it)) {
            (self.replacements).push((projects[0], to, Replacement::Value(owner.slot(from))));
        }
        if let Some(slot) = slot(self.rows.unit, kept) {
            let own = kept.slot(slot).as_aggregate().into_iter();
            let own = own.flat_map(|list| list.members.iter().map(move |&it| list.member(it)));
            let firsts = quantities.values().map(|units| units[0]);
            let added = firsts.filter(|&(at, _)| projects[at] != owner);
            let added = added.map(|(_, unit)| unit.in_slot(0, Cell::reference(unit.index)));
            (self.replacements).push((
                kept,
                slot,
                Replacement::Members(own.chain(added).collect()),
            ));
        }
    }

    /// `units` are in the order of their projects, and each has the position of its own.
    fn join_units_of(
        &mut self,
        quantity: &str,
        units: &[(usize, Instance<'m>)],
        projects: &[Instance<'m>],
    ) {
        let (first, meaning) = (units[0].1, self.rows.meaning(units[0].1));
        let firsts: Vec<_> = units.iter().take_while(|it| it.0 == units[0].0).collect();
        let in_first = format!("{meaning} in {}", self.classes.describe(first));
        for &(_, unit) in &units[firsts.len()..] {
            // One project may have several user-defined units.
            let other = self.rows.meaning(unit);
            match firsts
                .iter()
                .find(|it| self.rows.meaning(it.1).equals(&other))
            {
                Some(equal) => self.supersede_instances([equal.1, unit]),
                None => {
                    let place = self.classes.describe(unit);
                    let message = format!(
                        "the units differ: {quantity} is {in_first}, and {other} in {place}"
                    );
                    self.conflict(ConflictKind::Units, [first, unit], message);
                }
            }
        }
        let lacks = |at: &usize| units.binary_search_by_key(at, |it| it.0).is_err();
        if let Some(project) = (0..projects.len()).find(lacks).map(|at| projects[at]) {
            let place = self.classes.describe(project);
            let message = format!("{quantity} is {in_first}, and {place} declares no such unit");
            if !meaning.is_base() && ProjectRows::is_assumed(quantity) {
                self.conflict(
                    ConflictKind::Units,
                    [first, project],
                    format!("the units differ: {message}"),
                );
            } else if !meaning.is_base() {
                let note = format!("{message}, so any such value of its own now has this one");
                self.notes.push(inert(note).to_string());
            }
        }
    }

    fn compare_georeferencing(&mut self, by_model: &[(&'m Model, Vec<Instance<'m>>)]) {
        let found: Vec<_> = by_model
            .iter()
            .map(|it| self.rows.georeferencing(it.0))
            .collect();
        for row in 0..self.rows.places.len() {
            let (name, is_optional) = (
                self.rows.places[row].name,
                self.rows.places[row].is_optional(),
            );
            let mut sides: Vec<(Places<'m>, Instance<'m>)> = Vec::new();
            for (places, (_, projects)) in found.iter().map(|it| &it[row]).zip(by_model) {
                // The projects of one model must agree too, and only the values can tell them apart.
                if projects.len() > 1 && places.len() > 1 {
                    sides.extend(
                        places
                            .iter()
                            .map(|(text, &it)| ([(text.clone(), it)].into(), it)),
                    );
                } else if !(is_optional && places.is_empty()) {
                    sides.push((places.clone(), projects[0]));
                }
            }
            let Some((first, others)) = sides.split_first() else {
                continue;
            };
            // A piece of a model may have only some of its sites.
            let agrees = |other: &Places<'m>| match is_optional {
                true => other.keys().any(|it| first.0.contains_key(it)),
                false => other.keys().eq(first.0.keys()),
            };
            for other in others.iter().filter(|it| !agrees(&it.0)) {
                let instances = [first, other]
                    .map(|(places, project)| *places.values().next().unwrap_or(project));
                let [first, second] = [first, other].map(|(places, _)| match places.is_empty() {
                    true => "the default".to_owned(),
                    false => separated(places.keys(), " or ").to_string(),
                });
                let [here, there] = instances.map(|it| self.classes.describe(it));
                let message = format!(
                    "the georeferencing differs: {name} is {first} in {here}, and {second} in {there}"
                );
                self.conflict(ConflictKind::Georeferencing, instances, message);
            }
        }
    }
}
