//! The constraints on the population of a schema instance (10.6.5 to 10.6.8).

use std::time::SystemTime;

use express_parser::{AttributeId, EntityId};

use super::{Verdict, checker, ensure_decided, no_such_rule};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::equivalence::slot_for;
use crate::session::{AccessMode, SchemaInstance, SchemaInstanceId, Session, SessionStores};
use crate::store::arena::Foreign;
use crate::store::uses::Target;
use crate::store::{Kind, Store};
use crate::validate::{Checker, Selection};
use crate::{
    Error, ErrorCode, FindingKind, Instance, InstanceId, Logical, Model, Operation, Result,
    ValidationOptions,
};

/// The population of a schema instance as one store of its native schema.
enum Gathered<'s> {
    /// The schema instance's only model, which has no references to or from any other.
    InPlace(&'s SessionStores, &'s Store),
    /// A copy in which references out of the population are unset, with the original of each
    /// instance.
    Merged(Model, Vec<InstanceId>),
}

impl Gathered<'_> {
    fn checker(&self, selection: Selection) -> Checker<'_> {
        match self {
            Self::InPlace(store_set, store) => checker(store_set, store, selection),
            Self::Merged(model, _) => checker(&model.store_set, model.store(), selection),
        }
    }

    fn original(&self, id: InstanceId) -> InstanceId {
        match self {
            Self::InPlace(..) => id,
            Self::Merged(_, originals) => originals[id.index as usize],
        }
    }
}

/// Each model of the schema instance must be in an open repository, and gets read-only access if it
/// has none. Instances of other schemas count as their equivalents, and references to instances
/// outside the schema instance count as unset. If an expression cannot be evaluated, these methods
/// fail with [`ExpressionNotSupported`].
impl<'s> SchemaInstance<'s> {
    /// Checks a global rule, given by name (10.6.5). The offenders are indices into
    /// [`Rule::where_rules`](crate::express::Rule::where_rules).
    ///
    /// # Errors
    /// [`RuleNotDefined`] if there is no such rule; [`InvalidEntity`] if an entity of another
    /// schema lacks an attribute that the rule names.
    pub fn validate_global_rule(self, rule: &str) -> Result<Verdict<usize>> {
        self.store_set.perform(Operation::ValidateGlobalRule, || {
            let found = self.schema().find_rule(rule);
            let rule = found.ok_or_else(|| no_such_rule("global", rule, self.schema().name()))?;
            let gathered = self.gather()?;
            self.ensure_attributes(rule.entities(), rule.text())?;
            let mut checker = gathered.checker(Selection::default());
            let clauses = checker.check_global_rule(rule.id());
            ensure_decided(&checker.findings, &checker.not_evaluated)?;
            let offenders = (0..clauses.len()).filter(|&at| clauses[at] == Some(Logical::False));
            let is_certain = !clauses.contains(&Some(Logical::Unknown));
            Ok(Verdict::new(offenders.collect(), is_certain))
        })
    }

    /// Checks a UNIQUE rule, given as `Entity.Label`, or all the UNIQUE rules of `Entity` (10.6.6).
    /// The offenders are the instances that clash. UNKNOWN if none clash, but an instance lacks a
    /// value.
    ///
    /// # Errors
    /// As for [`SchemaInstance::validate_global_rule`].
    pub fn validate_uniqueness_rule(self, rule: &str) -> Result<Verdict<InstanceId>> {
        self.store_set
            .perform(Operation::ValidateUniquenessRule, || {
                let (schema, selection) = (self.schema(), Selection::of_rule(self.schema(), rule)?);
                let unknown = || no_such_rule("UNIQUE", rule, schema.name());
                let entity = schema.find_entity(rule.split('.').next().unwrap_or(rule));
                let entity = entity.ok_or_else(unknown)?;
                let gathered = self.gather()?;
                let mut checker = gathered.checker(selection);
                for (index, declared) in entity.unique_rules().iter().enumerate() {
                    if checker.selection.has_unique_rule(entity, index) {
                        self.ensure_attributes(&[entity.id()], declared.text())?;
                        checker.check_unique_rule(entity.id(), index);
                    }
                }
                ensure_decided(&checker.findings, &checker.not_evaluated)?;
                let clashing = checker
                    .findings
                    .iter()
                    .flat_map(|finding| finding.instances());
                let mut offenders: Vec<_> = clashing.map(|&id| gathered.original(id)).collect();
                offenders.sort_unstable();
                offenders.dedup();
                match checker.weakest_pass {
                    None if offenders.is_empty() => Err(unknown()),
                    weakest => Ok(Verdict::new(offenders, weakest == Some(Logical::True))),
                }
            })
    }

    /// Whether an instance refers only to instances of this schema instance (10.6.7). The offenders
    /// are attributes. UNKNOWN if a required attribute that could hold a reference is unset.
    pub fn validate_reference_domain(
        self,
        instance: impl Into<InstanceId>,
    ) -> Result<Verdict<AttributeId>> {
        let operation = Operation::ValidateInstanceReferenceDomain;
        let instance = self
            .store_set
            .perform(operation, || self.store_set.reach(instance.into()))?;
        let store = instance.store;
        let verdict = instance.each_slot(operation, |_, field| {
            let mut holds = true;
            store.arena.walk(field.cell, &mut |cell| match cell.kind() {
                Kind::Reference(index) => holds &= self.includes(store, index),
                Kind::Foreign(position) => {
                    let target = store.arena.foreign_at(position);
                    holds &= self.store_set.has_lost(target) || {
                        let store = self.store_set.store(target.store);
                        let index = store.by_name.get(target.name);
                        index.is_some_and(|index| self.includes(store, index))
                    };
                }
                _ => {}
            });
            Ok(holds.into())
        })?;
        Ok(Verdict::new(verdict.offenders, !instance.lacks_reference()))
    }

    /// Whether an instance is in one of the associated models, and of a native or an equivalent
    /// entity (10.6.3).
    fn includes(self, store: &Store, index: u32) -> bool {
        let (equivalences, native) = (&self.session.equivalences, self.schema());
        let translated = || equivalences.translate(&store.schema, store.layout(index), native);
        self.stores().any(|own| own.number == store.number)
            && (store.schema.is_same_as(native) || !translated().leaves.is_empty())
    }

    /// Whether a reference may lead out of a store, or one leads into it.
    fn is_linked(self, store: &Store) -> bool {
        let refers_to_it = |other: &Store| {
            store.indices().any(|index| {
                let target = Target::Foreign(Foreign {
                    store: store.number,
                    name: store.name(index),
                });
                !other.uses(target).is_empty()
            })
        };
        store.arena.has_had_foreign
            || (self.store_set.stores_that_may_use(store.number))
                .any(|other| other.arena.has_had_foreign && refers_to_it(other))
    }

    pub(super) fn stores(self) -> impl Iterator<Item = &'s Store> {
        (self.session.models_of(self.state)).map(move |model| self.store_set.store_of(model))
    }

    pub(super) fn instances_of(self, store: &'s Store) -> impl Iterator<Item = Instance<'s>> {
        let store_set = self.store_set;
        store.indices().map(move |index| Instance {
            store_set,
            store,
            index,
        })
    }

    /// Starts access to each associated model.
    pub(super) fn enter(self) -> Result<()> {
        self.session.ensure_transaction(AccessMode::ReadOnly)?;
        self.store_set.enter_all(&self.models().collect::<Vec<_>>())
    }

    fn gather(self) -> Result<Gathered<'s>> {
        self.enter()?;
        (self.models()).try_for_each(|id| self.store_set.load_users(id.number))?;
        if let [store] = self.stores().collect::<Vec<_>>()[..]
            && store.schema.is_same_as(self.schema())
            && !self.is_linked(store)
        {
            return Ok(Gathered::InPlace(self.store_set, store));
        }
        let mut count = 0;
        let copied = self.copy(|_, _| {
            count += 1;
            count
        })?;
        Ok(Gathered::Merged(copied.model, copied.originals))
    }

    /// Fails if an instance of another schema counts as one of `entities`, and lacks an explicit
    /// attribute whose name occurs in the text of a rule.
    fn ensure_attributes(self, entities: &[EntityId], rule: &str) -> Result<()> {
        let schema = self.schema();
        let words = || rule.split(|next: char| !next.is_ascii_alphanumeric() && next != '_');
        let mut layouts = rustc_hash::FxHashSet::default();
        if self.stores().all(|store| store.schema.is_same_as(schema)) {
            return Ok(());
        }
        for instance in self.stores().flat_map(|store| self.instances_of(store)) {
            if !layouts.insert(std::ptr::from_ref(instance.layout())) {
                continue;
            }
            let layout =
                (self.session.equivalences).translate(instance.schema(), instance.layout(), schema);
            let is_subject = entities.iter().any(|&entity| layout.is_kind_of(entity));
            let attributes = layout.slots.iter().filter_map(|slot| slot.declaration());
            let lacking = attributes
                .filter(|&id| is_subject && slot_for(instance, schema, id).is_none())
                .map(|id| schema.attribute(id).name())
                .find(|name| words().any(|word| word.eq_ignore_ascii_case(name)));
            if let Some(name) = lacking {
                let message =
                    format!("{instance} lacks the attribute `{name}`, which the rule needs");
                let error = Error::new(ErrorCode::InvalidEntity, message);
                return Err(
                    error.with_base_in(instance.schema(), instance.leaves().first().copied())
                );
            }
        }
        Ok(())
    }
}

impl Session {
    /// Checks the population of a schema instance against every constraint of its schema, and
    /// records the result in the schema instance (10.6.8). The result is UNKNOWN if no constraint
    /// is violated, but a rule is UNKNOWN or could not be evaluated.
    pub fn validate_schema_instance(&mut self, id: SchemaInstanceId) -> Result<Logical> {
        let operation = Operation::ValidateSchemaInstance;
        let (result, versions) = self.inspect(operation, |state| {
            state.editable_schema_instance(id)?;
            let instance = self.store_set().schema_instance(id)?;
            // The SDAI has no operation that checks a header or a derived value.
            let left_out = [FindingKind::Header, FindingKind::Derived];
            let kinds = FindingKind::ALL.iter().copied();
            let options = ValidationOptions::new()
                .as_written(true)
                .kinds(kinds.filter(|kind| !left_out.contains(kind)));
            let report = match instance.gather()? {
                Gathered::InPlace(_, store) => {
                    let store_set = self.model.store_set.clone();
                    Model {
                        store_set,
                        focus: store.number,
                    }
                    .validate_with(&options)?
                }
                Gathered::Merged(model, _) => model.validate_with(&options)?,
            };
            let is_certain = report.not_evaluated.is_empty() && !report.has_unknown;
            Ok((
                Verdict::new(report.findings, is_certain).result,
                instance.versions(),
            ))
        })?;
        self.edit(operation, |store_set| {
            let instance = store_set.state_mut()?.edit_schema_instance(id);
            instance.validated_at = SystemTime::now();
            instance.validation_result = result;
            instance.validated_versions = Some(versions);
            Ok(result)
        })
    }
}
