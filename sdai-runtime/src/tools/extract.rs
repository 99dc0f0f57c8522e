//! Choosing what to copy with some instances, so that the copies can be used on their own.

use std::collections::BTreeMap;

use express_parser::{Attribute, Type};
use rustc_hash::FxHashMap;

use super::copy::{Replacement, Selection};
use super::knowledge::links::{How, Link, Links};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::validate::constrained_inverses;
use crate::{Instance, InstanceId, Model, Result, ValueRef};

/// The options of [`extract_with`]. The default copies what [`extract`](super::extract()) does.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ExtractOptions {
    has_context: bool,
}

impl ExtractOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// With `true`, also copies all that is needed to use the copies on their own.
    ///
    /// - For IFC: the project with its units, contexts and georeferencing, the spatial structure
    ///   above the instances, and their parts, contents, openings, types, materials, styles, layers,
    ///   classifications, properties and quantities.
    /// - For a STEP product, version or definition: its shape, units, colours, properties and
    ///   annotations, and the parts below it with their placements.
    ///
    /// A relationship that other instances share lists only the copied ones. If the schema requires
    /// a copy to have a user, such as the wall of an opening, that user is copied too.
    /// [`Extraction::has_context`] says whether a context is known for the schema.
    pub fn context(mut self, has_context: bool) -> Self {
        self.has_context = has_context;
        self
    }
}

/// The result of [`extract_with`].
#[derive(Debug)]
pub struct Extraction {
    model: Model,
    has_context: bool,
    left_behind: Vec<InstanceId>,
    counts: Vec<(String, usize)>,
}

impl Extraction {
    /// The new model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The new model, to keep.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// Whether the context was asked for, and is known for the schema.
    pub fn has_context(&self) -> bool {
        self.has_context
    }

    /// The instances of the original model that were not copied, although they refer to a chosen
    /// instance, in file order. With the context, the parts of a chosen instance count as chosen,
    /// and an instance of an unknown entity is listed if it refers to any copied one.
    pub fn left_behind(&self) -> &[InstanceId] {
        &self.left_behind
    }

    /// How many of [`Extraction::left_behind`] each entity has, the most frequent first.
    pub fn left_behind_by_entity(&self) -> impl Iterator<Item = (&str, usize)> {
        self.counts.iter().map(|(name, count)| (&**name, *count))
    }
}

/// As [`extract`](super::extract()), with options, and with an account of what was left behind.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools::{self, ExtractOptions}};
/// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// let last = model.create("link", [])?;
/// let first = model.create("link", [("next", last.into())])?;
///
/// let part = tools::extract_with(&model, [last], &ExtractOptions::new().context(true))?;
/// assert!(!part.has_context()); // This schema is neither IFC nor STEP.
/// assert_eq!(part.left_behind(), [first]);
/// assert_eq!(part.into_model().len(), 1);
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// # Errors
/// [`NoSuchInstance`] if one of the instances does not exist.
pub fn extract_with(
    model: &Model,
    instances: impl IntoIterator<Item = impl Into<InstanceId>>,
    options: &ExtractOptions,
) -> Result<Extraction> {
    let store = model.store_set.readable(model.focus)?;
    let instances = instances.into_iter().map(|id| model.instance(id));
    let instances = instances.collect::<Result<Vec<_>>>()?;
    let mut chosen = instances.clone();
    chosen.retain(|it| std::ptr::eq(it.store, store));

    let mut selection = Selection::default();
    selection.source(store);
    let links = options.has_context.then(|| Links::of(store));
    let links = links.filter(|links| links.is_known);
    if let Some(links) = &links {
        chosen = Context::around(model, links, &chosen).select(&mut selection);
    }
    instances.iter().for_each(|&it| selection.add(it));

    let mut left: Vec<_> = (chosen.iter().flat_map(|it| it.own_uses()))
        .filter_map(|(user, _)| (!selection.has(user)).then_some(user))
        .collect();
    if links.is_some() {
        let unknown = model
            .instances()
            .filter(|it| it.layout().has_unknown_part());
        left.extend(unknown.filter(|&it| {
            let mut is_user = false;
            it.for_each_referent(|referent| is_user |= selection.has(referent));
            is_user && !selection.has(it)
        }));
    }
    left.sort_unstable_by_key(|it| it.index);
    left.dedup();
    let mut counts = BTreeMap::new();
    for instance in &left {
        *counts.entry(instance.type_name()).or_default() += 1;
    }
    let mut counts: Vec<_> = (counts.into_iter().map(|(it, count)| (it.into(), count))).collect();
    counts.sort_by_key(|&(_, count): &(String, usize)| std::cmp::Reverse(count));
    Ok(Extraction {
        model: selection.copy()?,
        has_context: links.is_some(),
        left_behind: left.into_iter().map(Instance::id).collect(),
        counts,
    })
}

const COPIED: u8 = 1;
/// Its parts are wanted too.
const CHOSEN: u8 = 2;
/// None of its aggregates is cut down.
const WHOLE: u8 = 4;

/// A search along references and links. An instance is visited at most once for each mark.
struct Context<'a, 'm> {
    model: &'m Model,
    links: &'a Links,
    marks: Vec<u8>,
    /// With the marks that are new.
    open: Vec<(Instance<'m>, u8)>,
    /// The copied instances that have not been checked by [`Context::complete`].
    unchecked: Vec<Instance<'m>>,
    /// For a user and a slot, how many of its references lead to instances that are not copied yet,
    /// once one of them leads to a copied one.
    awaited: FxHashMap<(u32, usize), usize>,
}

impl<'a, 'm> Context<'a, 'm> {
    fn around(model: &'m Model, links: &'a Links, chosen: &[Instance<'m>]) -> Self {
        let store = model.store();
        let mut context = Self {
            model,
            links,
            marks: vec![0; store.index_limit() as usize],
            open: Vec::new(),
            unchecked: Vec::new(),
            awaited: FxHashMap::default(),
        };
        for &instance in chosen {
            context.mark(instance, CHOSEN | WHOLE);
            // To choose a relationship is to choose the parts that it lists.
            let down = links.of_user(instance).iter();
            (down.filter(|link| link.how == How::Down))
                .for_each(|&link| context.descend(instance, link));
        }
        let required: Vec<_> = (store.layouts().iter())
            .map(|layout| constrained_inverses(&store.schema, layout))
            .collect();
        context.settle(&required);
        for extent in links.always.iter().filter_map(|&it| model.extent(it).ok()) {
            let all: Vec<_> = extent.collect();
            if !all.iter().any(|&it| context.has(it, COPIED)) {
                all.into_iter().for_each(|it| context.mark(it, 0));
            }
        }
        context.settle(&required);
        context
    }

    fn has(&self, instance: Instance<'_>, mark: u8) -> bool {
        self.marks[instance.index as usize] & mark != 0
    }

    fn mark(&mut self, instance: Instance<'m>, marks: u8) {
        let old = &mut self.marks[instance.index as usize];
        let new = (marks | COPIED) & !*old;
        if new != 0 {
            *old |= new;
            self.open.push((instance, new));
        }
    }

    /// Completing an instance is a last resort, so it waits until nothing else can be reached.
    fn settle(&mut self, inverses: &[Vec<&Attribute>]) {
        loop {
            while let Some((instance, new)) = self.open.pop() {
                self.visit(instance, new);
            }
            let Some(instance) = self.unchecked.pop() else {
                return;
            };
            let layout = instance.store.layout_number(instance.index);
            self.complete(instance, &inverses[layout]);
        }
    }

    fn is_cut(&self, instance: Instance<'_>, slot: usize) -> bool {
        !self.has(instance, WHOLE) && self.links.is_shared(instance, slot)
    }

    fn visit(&mut self, instance: Instance<'m>, new: u8) {
        let links = self.links;
        if new & COPIED != 0 {
            self.unchecked.push(instance);
        }
        for slot in 0..instance.layout().slots.len() {
            if new & (COPIED | WHOLE) != 0 && !self.is_cut(instance, slot) {
                instance.for_each_own_referent(slot, |referent| {
                    let gathers = (links.of_user(referent).iter()).any(|it| it.how == How::Gathers);
                    self.mark(referent, if gathers { WHOLE } else { 0 });
                });
            }
        }
        for (user, slot) in instance.own_uses() {
            for link in links.through(user, slot) {
                match link.how {
                    How::Down if new & CHOSEN != 0 => self.descend(user, link),
                    How::Down => {}
                    _ if new & COPIED == 0 => {}
                    How::Else if links.is_placed(instance) => {}
                    How::Adopts => self.adopt(user, link),
                    How::Between | How::Within => self.count_towards(user, link),
                    _ => self.mark(user, 0),
                }
            }
        }
    }

    fn adopt(&mut self, user: Instance<'m>, link: Link) {
        let other = link.other.map(|slot| user.slot(slot).value_or_dangling());
        let is_at_home = |it: Instance<'_>| {
            !std::ptr::eq(it.store, user.store) || self.has(it, COPIED) || self.links.is_placed(it)
        };
        if !other
            .and_then(ValueRef::as_instance)
            .is_some_and(is_at_home)
        {
            self.descend(user, link);
        }
    }

    fn descend(&mut self, user: Instance<'m>, link: Link) {
        let Some(parts) = link.other else {
            return self.mark(user, CHOSEN);
        };
        self.mark(user, WHOLE);
        user.for_each_own_referent(parts, |part| self.mark(part, CHOSEN));
    }

    fn count_towards(&mut self, user: Instance<'m>, link: Link) {
        let awaited = (self.awaited.entry((user.index, link.slot))).or_insert_with(|| {
            let mut count = 0;
            user.for_each_own_referent(link.slot, |_| count += 1);
            count
        });
        *awaited = awaited.saturating_sub(1);
        let is_due = match link.other {
            Some(other) => self.awaited.contains_key(&(user.index, other)),
            None => *awaited == 0,
        };
        if is_due {
            self.mark(user, 0);
        }
    }

    /// Adds what the schema asks for: a member of each aggregate that is cut down, and the users
    /// for each inverse attribute that cannot be empty.
    fn complete(&mut self, instance: Instance<'m>, inverses: &[&Attribute]) {
        for link in self.links.of_user(instance) {
            if self.is_cut(instance, link.slot) {
                let mut has_member = false;
                instance.for_each_own_referent(link.slot, |it| has_member |= self.has(it, COPIED));
                self.mark(instance, if has_member { 0 } else { WHOLE });
            }
        }
        for inverse in inverses {
            let least = match inverse.ty() {
                Type::Aggregate(ty) => ty.lower().constant().unwrap_or(0).max(0) as usize,
                _ => 1,
            };
            if least > 0 {
                let mut users = instance.inverse_as_declared(inverse);
                users.retain(|it| std::ptr::eq(it.store, instance.store));
                users.sort_by_key(|&it| !self.has(it, COPIED));
                (users.into_iter().take(least)).for_each(|user| self.mark(user, 0));
            }
        }
    }

    /// Adds the copied instances to a selection, and returns the chosen ones.
    fn select(self, selection: &mut Selection<'m>) -> Vec<Instance<'m>> {
        let copied = || self.model.instances().filter(|&it| self.has(it, COPIED));
        for user in copied() {
            for link in self.links.of_user(user) {
                if let Some(all) = user.slot(link.slot).as_aggregate()
                    && self.is_cut(user, link.slot)
                {
                    let is_copied = |index| self.marks[index as usize] & COPIED != 0;
                    let cells = all.members.iter();
                    let kept = cells.filter(|cell| cell.as_reference().is_some_and(is_copied));
                    let kept = kept.map(|&cell| all.member(cell)).collect();
                    selection.replace(user, link.slot, Replacement::Members(kept));
                }
            }
        }
        copied().for_each(|it| selection.add(it));
        copied().filter(|&it| self.has(it, CHOSEN)).collect()
    }
}
