//! Writing a draft to a model, wholly or not at all.
//!
//! New instances are created as they are met. Changes to existing instances are applied at the end,
//! so that every struct is compared with the model as it was. Otherwise, given two copies of one
//! shared instance, the unchanged copy would undo the changes in the other.

use std::collections::BTreeMap;

use express_parser::{AttributeId, Item, Type, Underlying};

use super::MAX_DEPTH;
use super::draft::{InstanceDraft, Planned, ValueDraft};
use super::names::{self, Kinds};
use crate::ids::StoreId;
use crate::model::encode::element;
use crate::schema::layout::Layout;
use crate::store::journal::Savepoint;
use crate::{Error, ErrorCode, InstanceId, Model, Result, Schema, Value};

/// The limit on comparisons between the nested structs of one attribute and instances at other
/// positions. If all the structs have changed, each would be compared with every instance.
const MAX_DETOURS: usize = 100_000;

pub(super) fn write(
    model: &mut Model,
    draft: InstanceDraft<'_>,
    target: Option<InstanceId>,
) -> Result<InstanceId> {
    model.announcing(|model| write_or_roll_back(model, &draft, target))
}

fn write_or_roll_back(
    model: &mut Model,
    draft: &InstanceDraft<'_>,
    target: Option<InstanceId>,
) -> Result<InstanceId> {
    let mut writer = Writer {
        schema: model.schema().clone(),
        model,
        is_update: target.is_some(),
        depth: 1,
        changes: BTreeMap::new(),
        savepoints: BTreeMap::new(),
    };
    let written = writer.run(draft, target);
    for (store, savepoint) in writer.savepoints {
        let store = writer.model.store_to_change(store)?;
        match written {
            Ok(_) => store.keep(savepoint),
            Err(_) => store.roll_back(savepoint),
        }
    }
    written
}

struct Writer<'w> {
    model: &'w mut Model,
    schema: Schema,
    is_update: bool,
    depth: usize,
    changes: BTreeMap<(InstanceId, AttributeId), Value>,
    savepoints: BTreeMap<StoreId, Savepoint>,
}

/// A field that has a place in an instance.
struct Placed<'d> {
    slot: usize,
    attribute: AttributeId,
    value: &'d ValueDraft<'d>,
}

/// Where a value is going.
struct Destination<'d> {
    owner: &'d Layout,
    attribute: AttributeId,
    /// The instances that the attribute referred to. Each can be reused for one nested struct, and
    /// is then None.
    referents: Vec<Option<InstanceId>>,
    /// Where the next nested struct is most likely to find its equal.
    next: usize,
    detours_left: usize,
}

impl Writer<'_> {
    fn run(&mut self, draft: &InstanceDraft<'_>, target: Option<InstanceId>) -> Result<InstanceId> {
        let id = match target {
            Some(id) => self.update(draft, id)?,
            None => self.create(draft)?,
        };
        for ((id, attribute), value) in std::mem::take(&mut self.changes) {
            self.protect(id.store)?;
            self.model.put_by_id(id, attribute, &value)?;
        }
        Ok(id)
    }

    /// Makes changes to a store undoable.
    fn protect(&mut self, store: StoreId) -> Result<()> {
        let store_set = self.model.set_to_change(store)?;
        let entry = self.savepoints.entry(store);
        entry.or_insert_with(|| store_set.store_mut(store).savepoint());
        Ok(())
    }

    fn create(&mut self, draft: &InstanceDraft<'_>) -> Result<InstanceId> {
        let entities = names::entities(&self.schema, draft.entity)?;
        let layout = self.model.layout_to_create(&entities)?;
        let fields = self.place(draft, &layout)?;
        if self.is_update {
            self.ensure_complete(&layout, &fields)?;
        }
        let mut values = vec![Value::Unset; layout.slots.len()];
        for field in fields {
            values[field.slot] = self.field(&layout, &field, &Value::Unset)?;
        }
        self.protect(self.model.focus)?;
        self.model.create_from_slots(&layout, &values)
    }

    /// A struct that covers only part of an instance must not replace the instance.
    fn ensure_complete(&self, layout: &Layout, fields: &[Placed<'_>]) -> Result<()> {
        let slots = layout.slots.iter().enumerate();
        let mut required = slots.filter(|(_, slot)| !slot.is_optional && slot.derived_by.is_none());
        let missing = required.find(|(at, _)| fields.iter().all(|field| field.slot != *at));
        let Some(attribute) = missing.and_then(|(_, slot)| slot.declaration()) else {
            return Ok(());
        };
        let message = format!(
            "a new {} would have no {}: give its struct that field, or one marked `#[sdai(id)]` \
             to change the instance in place",
            layout.name,
            self.schema.attribute(attribute).name()
        );
        Err(Error::new(ErrorCode::ValueNotSet, message))
    }

    fn update(&mut self, draft: &InstanceDraft<'_>, id: InstanceId) -> Result<InstanceId> {
        let instance = self.model.instance(id)?;
        let kinds = Kinds::find(&self.schema, &[draft.entity])?;
        if !instance.schema().shares_ids(&self.schema) || !kinds.include(instance) {
            return Err(kinds.refusal(instance));
        }
        let layout = instance.store.layout(id.index).clone();
        for field in self.place(draft, &layout)? {
            let old = self.stored(id, field.slot)?;
            let new = self.field(&layout, &field, &old)?;
            if is_unchanged(&new, &old) {
                continue;
            }
            let new = retyped(new, &old);
            let earlier = self.changes.insert((id, field.attribute), new.clone());
            if earlier.is_some_and(|earlier| earlier != new) {
                let message = format!(
                    "{}.{}: two structs for this instance change it in different ways",
                    self.model.instance(id)?,
                    self.schema.attribute(field.attribute).name()
                );
                return Err(Error::new(ErrorCode::InvalidValue, message));
            }
        }
        Ok(id)
    }

    fn stored(&self, id: InstanceId, slot: usize) -> Result<Value> {
        let field = self.model.instance(id)?.slot(slot);
        Ok(field.value_or_dangling().to_value())
    }

    /// The fields that stand for stored attributes.
    fn place<'d>(&self, draft: &'d InstanceDraft<'d>, layout: &Layout) -> Result<Vec<Placed<'d>>> {
        let schema = &self.schema;
        let mut placed = Vec::new();
        for field in &draft.fields {
            let scope = names::entities(schema, field.entity)?;
            let attribute = match field.is_if_declared {
                true => names::declared(schema, &scope, layout, field.attribute),
                false => Some(names::attribute(schema, &scope, field.attribute)?),
            };
            if attribute.is_none() && matches!(field.value.0, Planned::Value(Value::Unset)) {
                continue;
            }
            let Some(attribute) = attribute.filter(|id| layout.is_kind_of(id.entity())) else {
                let message = format!("{} has no attribute `{}`", layout.name, field.attribute);
                return Err(Error::new(ErrorCode::AttributeNotDefined, message));
            };
            let slot = layout.slot_of(schema, attribute);
            if let Some(slot) = slot.filter(|&slot| layout.slots[slot].derived_by.is_none()) {
                placed.push(Placed {
                    slot,
                    attribute: layout.slots[slot].declaration().unwrap_or(attribute),
                    value: &field.value,
                });
            }
        }
        Ok(placed)
    }

    fn field(&mut self, owner: &Layout, field: &Placed<'_>, old: &Value) -> Result<Value> {
        let mut destination = Destination {
            owner,
            attribute: field.attribute,
            referents: Vec::new(),
            next: 0,
            detours_left: MAX_DETOURS,
        };
        collect_referents(old, &mut destination.referents);
        let schema = self.schema.clone();
        let ty = schema.attribute(field.attribute).ty();
        self.value(field.value, Some(ty), &mut destination)
    }

    fn value(
        &mut self,
        draft: &ValueDraft<'_>,
        ty: Option<&Type>,
        to: &mut Destination<'_>,
    ) -> Result<Value> {
        match &draft.0 {
            Planned::Value(value) => Ok(value.clone()),
            Planned::Item(name) => Ok(Value::enumeration(self.spelling(name, ty).unwrap_or(name))),
            Planned::Aggregate(members) => {
                let schema = self.schema.clone();
                let ty = ty.and_then(|ty| element(&schema, ty));
                members
                    .iter()
                    .map(|member| self.value(member, ty, to))
                    .collect()
            }
            Planned::Member(name, content) => match names::member(&self.schema, name)? {
                Item::Type(id)
                    if !matches!(
                        self.schema.base_type(id).underlying(),
                        Underlying::Select(_)
                    ) =>
                {
                    let content = self.value(content, Some(&Type::Defined(id)), to)?;
                    Ok(Value::typed(self.schema.name_of(id), content))
                }
                _ => self.value(content, None, to),
            },
            Planned::Nested(_) if self.depth >= MAX_DEPTH => {
                let problem = format!("structs nest past the limit of {MAX_DEPTH} levels");
                Err(self.error(ErrorCode::System, to, &problem))
            }
            Planned::Nested(nested) => {
                self.depth += 1;
                let id = self.nested(&nested.0.to_instance(), to)?;
                self.depth -= 1;
                Ok(id.into())
            }
            Planned::Invalid(reason) => Err(self.error(ErrorCode::InvalidValue, to, reason)),
        }
    }

    /// An item as its enumeration spells it.
    fn spelling(&self, name: &str, ty: Option<&Type>) -> Option<&str> {
        let Type::Defined(id) = ty? else { return None };
        let Underlying::Enumeration(enumeration) = self.schema.base_type(*id).underlying() else {
            return None;
        };
        let items = enumeration.items().iter();
        names::pick(name, items.map(|item| (item.as_str(), item.as_str())))
    }

    fn nested(
        &mut self,
        draft: &InstanceDraft<'_>,
        to: &mut Destination<'_>,
    ) -> Result<InstanceId> {
        if let Some(id) = draft.id {
            return self.update(draft, id);
        }
        let count = to.referents.len();
        let start = to.next.min(count);
        let mut places = (start..count).chain(0..start).take(1 + to.detours_left);
        let mut tried = 0;
        let kept = places.find(|&place| {
            tried += 1;
            to.referents[place].is_some_and(|id| self.holds(draft, id, self.depth))
        });
        to.detours_left -= tried.max(1) - 1;
        to.next = kept.unwrap_or(start) + 1;
        let Some(id) = kept.and_then(|place| to.referents[place].take()) else {
            return self.create(draft);
        };
        // This instance does not change, but a nested struct that has an id may.
        self.update(draft, id)
    }

    /// Whether an instance has the values of a draft already.
    fn holds(&self, draft: &InstanceDraft<'_>, id: InstanceId, depth: usize) -> bool {
        let (Ok(instance), Ok(kinds)) = (
            self.model.instance(id),
            Kinds::find(&self.schema, &[draft.entity]),
        ) else {
            return false;
        };
        let is_held = |field: &Placed<'_>| {
            let old = self.stored(id, field.slot);
            old.is_ok_and(|old| self.matches(field.value, &old, depth))
        };
        depth <= MAX_DEPTH
            && kinds.include(instance)
            && (self.place(draft, instance.layout())).is_ok_and(|fields| fields.iter().all(is_held))
    }

    fn matches(&self, draft: &ValueDraft<'_>, old: &Value, depth: usize) -> bool {
        match (&draft.0, old) {
            (Planned::Value(new), _) => is_unchanged(new, old),
            (Planned::Member(name, content), Value::Typed(old_name, old_content)) => {
                match names::member(&self.schema, name) {
                    Ok(member) if self.schema.name_of(member) == old_name => {
                        self.matches(content, old_content, depth)
                    }
                    _ => {
                        matches!(content.0, Planned::Member(..))
                            && self.matches(content, old, depth)
                    }
                }
            }
            (Planned::Member(_, content), _) => self.matches(content, old, depth),
            (_, Value::Typed(_, content)) => self.matches(draft, content, depth),
            (Planned::Item(name), Value::Enumeration(item)) => {
                names::pick(name, std::iter::once((item.as_str(), ()))).is_some()
            }
            (Planned::Aggregate(new), Value::Aggregate(old)) => {
                let mut pairs = new.iter().zip(old);
                new.len() == old.len() && pairs.all(|(new, old)| self.matches(new, old, depth))
            }
            (Planned::Nested(nested), Value::Instance(old)) => {
                let draft = nested.0.to_instance();
                draft
                    .id
                    .map_or_else(|| self.holds(&draft, *old, depth + 1), |id| id == *old)
            }
            _ => false,
        }
    }

    fn error(&self, code: ErrorCode, to: &Destination<'_>, problem: &str) -> Error {
        let attribute = self.schema.attribute(to.attribute).name();
        Error::new(code, format!("{}.{attribute}: {problem}", to.owner.name))
    }
}

fn collect_referents(value: &Value, referents: &mut Vec<Option<InstanceId>>) {
    match value {
        Value::Instance(id) => referents.push(Some(*id)),
        Value::Typed(_, content) => collect_referents(content, referents),
        Value::Aggregate(members) => {
            for member in members {
                collect_referents(member, referents);
            }
        }
        _ => {}
    }
}

/// Whether `new` is what reading `old` gives. Reading may have dropped a type's name, or made a
/// real of an integer.
fn is_unchanged(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Typed(new_name, new), Value::Typed(old_name, old)) => {
            new_name.eq_ignore_ascii_case(old_name) && is_unchanged(new, old)
        }
        (_, Value::Typed(_, old)) => is_unchanged(new, old),
        (Value::Real(new), Value::Integer(old)) => *new == *old as f64,
        (Value::Aggregate(new), Value::Aggregate(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| is_unchanged(new, old))
        }
        _ => new == old,
    }
}

/// A plain value that replaces a typed value in a select keeps the old value's type name.
fn retyped(new: Value, old: &Value) -> Value {
    match (&new, old) {
        (Value::Unset | Value::Instance(_) | Value::Typed(..), _) => new,
        (_, Value::Typed(name, _)) => Value::typed(name, new),
        _ => new,
    }
}
