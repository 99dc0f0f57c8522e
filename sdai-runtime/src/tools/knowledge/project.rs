//! The project, its units and its georeferencing: `data/project.tsv`, which explains each role.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use express_parser::EntityId;
use rustc_hash::FxHashMap;

use super::names::Names;
use super::{QualifiedAttribute, entity};
use crate::schema::rows;
use crate::{Instance, Model, Schema, ValueRef};

pub(super) const TABLE: &str = include_str!("../../../data/project.tsv");

/// How many values are read for one unit or one place. A faulty one may be defined by itself.
const MAX_VALUES: usize = 256;

/// How far apart two factors of a unit may be, as a ratio. Exporters round that of a degree.
const SAME_FACTOR: f64 = 1e-6;

fn with_role(wanted: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = rows(TABLE);
    rows.filter_map(move |[subject, role, value, _]| (role == wanted).then_some((subject, value)))
}

fn number_for(role: &str, word: &str) -> Option<f64> {
    let (_, number) = with_role(role).find(|(subject, _)| *subject == word)?;
    number.parse().ok()
}

fn word(value: ValueRef<'_>) -> Option<String> {
    Some(value.as_str().or(value.as_enumeration())?.to_uppercase())
}

fn spell_number(number: f64) -> String {
    // Adding zero turns -0.0 into 0.0.
    ((number * 1e6).round() / 1e6 + 0.0).to_string()
}

fn values<'m>(
    attributes: &[QualifiedAttribute],
    instance: Instance<'m>,
) -> impl Iterator<Item = ValueRef<'m>> {
    attributes.iter().filter_map(move |it| it.value(instance))
}

/// What a unit means, however it is written.
pub(in crate::tools) struct Unit {
    /// None if the unit is defined by itself.
    factor: Option<f64>,
    /// With their exponents.
    bases: BTreeMap<String, f64>,
}

impl Unit {
    fn of(factor: f64) -> Self {
        Self {
            factor: Some(factor),
            bases: BTreeMap::new(),
        }
    }

    fn base(name: String) -> Self {
        Self {
            factor: Some(1.0),
            bases: [(name, 1.0)].into(),
        }
    }

    fn times(mut self, other: Self) -> Self {
        self.factor = self.factor.zip(other.factor).map(|(own, it)| own * it);
        for (base, exponent) in other.bases {
            *self.bases.entry(base).or_default() += exponent;
        }
        self.bases.retain(|_, exponent| *exponent != 0.0);
        self
    }

    fn has_factor(&self, factor: Option<f64>) -> bool {
        let is_near = |(own, it): (f64, f64)| (own - it).abs() <= SAME_FACTOR * own.abs();
        self.factor.zip(factor).is_some_and(is_near)
    }

    pub(in crate::tools) fn is_base(&self) -> bool {
        self.has_factor(Some(1.0))
    }

    pub(in crate::tools) fn equals(&self, other: &Self) -> bool {
        self.has_factor(other.factor) && self.bases == other.bases
    }
}

/// `0.001 METRE`.
impl Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(factor) = self.factor else {
            return out.write_str("a unit that is defined by itself");
        };
        let rounded = format!("{factor:.8e}").parse().unwrap_or(factor);
        write!(out, "{rounded}")?;
        self.bases
            .keys()
            .try_for_each(|base| write!(out, " {base}"))
    }
}

/// The values that a file has for one attribute, each with an instance that has it.
pub(in crate::tools) type Places<'m> = BTreeMap<String, Instance<'m>>;

pub(in crate::tools) struct PlaceAttribute {
    /// None for a property.
    attribute: Option<QualifiedAttribute>,
    pub(in crate::tools) name: &'static str,
    default: &'static str,
}

impl PlaceAttribute {
    /// Whether a file that lacks it agrees with any other.
    pub(in crate::tools) fn is_optional(&self) -> bool {
        self.default == "?"
    }

    fn value<'m>(&self, instance: Instance<'m>) -> Option<ValueRef<'m>> {
        self.attribute?.value(instance)
    }

    /// The name of the property, if it is one of the set with this name.
    fn property_of(&self, set: &str) -> Option<&'static str> {
        let (own, property) = self
            .attribute
            .is_none()
            .then(|| self.name.split_once('.'))??;
        own.eq_ignore_ascii_case(set).then_some(property)
    }

    fn record<'m>(&self, text: String, holder: Instance<'m>, found: &mut Places<'m>) {
        let default = if self.default == "-" {
            "0"
        } else {
            self.default
        };
        if !text.is_empty() && text != default {
            found.entry(text).or_insert(holder);
        }
    }
}

/// The rows that apply to one schema.
pub(in crate::tools) struct ProjectRows {
    pub(in crate::tools) project: Option<EntityId>,
    pub(in crate::tools) units: Option<QualifiedAttribute>,
    pub(in crate::tools) unit: Option<QualifiedAttribute>,
    pub(in crate::tools) contexts: Option<QualifiedAttribute>,
    pub(in crate::tools) origin: Option<QualifiedAttribute>,
    pub(in crate::tools) history: Option<QualifiedAttribute>,
    pub(in crate::tools) single: Vec<QualifiedAttribute>,
    pub(in crate::tools) alike: Vec<EntityId>,
    pub(in crate::tools) places: Vec<PlaceAttribute>,
    located: Vec<EntityId>,
    lists: Option<QualifiedAttribute>,
    holds: Option<QualifiedAttribute>,
    ratios: Option<QualifiedAttribute>,
    measures: Vec<QualifiedAttribute>,
    times: Vec<QualifiedAttribute>,
    power: Vec<QualifiedAttribute>,
    offset: Vec<QualifiedAttribute>,
    words: FxHashMap<&'static str, f64>,
}

impl ProjectRows {
    pub(in crate::tools) fn of(schema: &Schema) -> Self {
        let entities = |role| with_role(role).filter_map(|(name, _)| entity(schema, name));
        let attributes =
            |role| with_role(role).filter_map(|(name, _)| QualifiedAttribute::find(schema, name));
        let place = |(name, default)| {
            Some(PlaceAttribute {
                attribute: Some(QualifiedAttribute::find(schema, name)?),
                name,
                default,
            })
        };
        let properties = with_role("property").map(|(name, default)| PlaceAttribute {
            attribute: None,
            name,
            default,
        });
        let words = with_role("factor").filter_map(|(word, it)| Some((word, it.parse().ok()?)));
        Self {
            project: entities("project").next(),
            units: attributes("units").next(),
            unit: attributes("unit").next(),
            contexts: attributes("contexts").next(),
            origin: attributes("origin").next(),
            history: attributes("history").next(),
            single: attributes("single").collect(),
            alike: entities("alike").collect(),
            places: with_role("place")
                .filter_map(place)
                .chain(properties)
                .collect(),
            located: entities("located").collect(),
            lists: attributes("lists").next(),
            holds: attributes("holds").next(),
            ratios: attributes("ratios").next(),
            measures: attributes("measures").collect(),
            times: attributes("times").collect(),
            power: attributes("power").collect(),
            offset: attributes("offset").collect(),
            words: words.collect(),
        }
    }

    /// The instance that lists a project's units.
    pub(in crate::tools) fn assignment<'m>(&self, project: Instance<'m>) -> Option<Instance<'m>> {
        self.units?.value(project)?.as_instance()
    }

    /// A project's units, each with what it measures.
    pub(in crate::tools) fn units_of<'m>(
        &self,
        project: Instance<'m>,
    ) -> Vec<(String, Instance<'m>)> {
        let list = (self.assignment(project)).and_then(|it| self.unit?.value(it));
        let units = list.into_iter().flat_map(ValueRef::members);
        let with_quantity = |unit: Instance<'m>| {
            let words: Vec<_> = values(&self.measures, unit).filter_map(word).collect();
            match words.is_empty() {
                true => (unit.type_name().to_owned(), unit),
                false => (words.join(" "), unit),
            }
        };
        (units.filter_map(ValueRef::as_instance).map(with_quantity)).collect()
    }

    /// Whether a file uses this quantity even if it declares no unit for it.
    pub(in crate::tools) fn is_assumed(quantity: &str) -> bool {
        with_role("assumed").any(|(subject, _)| subject == quantity)
    }

    pub(in crate::tools) fn meaning(&self, unit: Instance<'_>) -> Unit {
        self.product(ValueRef::Instance(unit), &mut { MAX_VALUES })
    }

    fn product(&self, value: ValueRef<'_>, room: &mut usize) -> Unit {
        let Some(less) = room.checked_sub(1) else {
            return Unit {
                factor: None,
                ..Unit::of(1.0)
            };
        };
        *room = less;
        let mut multiply = |unit: Unit, value| unit.times(self.product(value, room));
        match value.untyped() {
            ValueRef::Aggregate(members) => members.iter().fold(Unit::of(1.0), multiply),
            ValueRef::Instance(instance) => {
                let mut unit = values(&self.times, instance).fold(Unit::of(1.0), &mut multiply);
                for power in values(&self.power, instance) {
                    let exponent = (power.as_real())
                        .or_else(|| number_for("exponent", &word(power)?))
                        .unwrap_or(1.0);
                    unit.factor = unit.factor.map(|factor| factor.powf(exponent));
                    unit.bases.values_mut().for_each(|it| *it *= exponent);
                }
                let offsets = values(&self.offset, instance).filter_map(ValueRef::as_real);
                let offsets = offsets.filter(|&offset| offset != 0.0);
                offsets.fold(unit, |unit, it| unit.times(Unit::base(format!("{it:+.6}"))))
            }
            other => match word(other) {
                Some(word) => match self.words.get(&*word) {
                    Some(&factor) => Unit::of(factor),
                    None => Unit::base(word),
                },
                None => Unit::of(other.as_real().unwrap_or(1.0)),
            },
        }
    }

    /// For each of [`Self::places`], the values in a model that are not the default.
    pub(in crate::tools) fn georeferencing<'m>(&self, model: &'m Model) -> Vec<Places<'m>> {
        let mut found = vec![Places::new(); self.places.len()];
        let extents = self.located.iter().filter_map(|&it| model.extent(it).ok());
        (extents.flatten()).for_each(|located| self.add_places(located, &mut found));
        self.add_properties(model, &mut found);
        found
    }

    /// What two placements share if they mean the same place.
    pub(in crate::tools) fn place_of(&self, placement: Instance<'_>) -> Vec<Vec<String>> {
        let mut found = vec![Places::new(); self.places.len()];
        self.add_places(placement, &mut found);
        found
            .into_iter()
            .map(|it| it.into_keys().collect())
            .collect()
    }

    fn add_places<'m>(&self, located: Instance<'m>, found: &mut [Places<'m>]) {
        let (mut open, mut room) = (vec![located], MAX_VALUES);
        while let Some(instance) = open.pop() {
            for (place, found) in self.places.iter().zip(&mut *found) {
                match place.value(instance) {
                    Some(ValueRef::Instance(next)) if self.has_places(next) && room > 0 => {
                        room -= 1;
                        open.push(next);
                    }
                    Some(value) => place.record(self.spell(value, &mut room), located, found),
                    None => {}
                }
            }
        }
    }

    fn add_properties<'m>(&self, model: &'m Model, found: &mut [Places<'m>]) {
        let Some((lists, holds)) = self.lists.zip(self.holds) else {
            return;
        };
        let names = Names::of(model.store());
        for set in model.extent(lists.entity).into_iter().flatten() {
            let name = names.name(set).unwrap_or_default();
            for (place, found) in self.places.iter().zip(&mut *found) {
                let Some(wanted) = place.property_of(name) else {
                    continue;
                };
                let members = lists.value(set).into_iter().flat_map(ValueRef::members);
                for property in members.filter_map(ValueRef::as_instance) {
                    if std::ptr::eq(property.store, set.store)
                        && (names.name(property)).is_some_and(|it| it.eq_ignore_ascii_case(wanted))
                        && let Some(value) = holds.value(property)
                    {
                        place.record(self.spell(value, &mut { MAX_VALUES }), set, found);
                    }
                }
            }
        }
    }

    fn has_places(&self, instance: Instance<'_>) -> bool {
        (self.places.iter()).any(|place| place.value(instance).is_some())
    }

    /// The words and numbers in a value, to six decimals and without zeros at the end, so that a
    /// point is spelled alike in two and in three dimensions.
    fn spell(&self, value: ValueRef<'_>, room: &mut usize) -> String {
        let (mut words, mut open) = (Vec::new(), vec![value]);
        while let Some(value) = open.pop().filter(|_| *room > 0) {
            *room -= 1;
            match value.untyped() {
                ValueRef::Aggregate(members) => open.extend(members.iter().rev()),
                ValueRef::Instance(unit) if values(&self.times, unit).next().is_some() => {
                    words.push(self.meaning(unit).to_string());
                }
                ValueRef::Instance(it)
                    if let Some(ratios) = self.ratios.and_then(|of| of.value(it)) =>
                {
                    let ratios = || ratios.members().filter_map(ValueRef::as_real);
                    let length = ratios().fold(0.0, f64::hypot).max(f64::MIN_POSITIVE);
                    words.extend(ratios().map(|ratio| spell_number(ratio / length)));
                }
                ValueRef::Instance(other) => {
                    let inner: Vec<_> = other.values().map(|(_, value)| value).collect();
                    open.extend(inner.into_iter().rev());
                }
                other => words.extend(other.as_real().map(spell_number).or_else(|| word(other))),
            }
        }
        while words.len() > 1 && words.pop_if(|last| last == "0").is_some() {}
        words.join(" ")
    }
}
