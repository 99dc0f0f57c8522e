//! Instances with the names of their attributes.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use express_parser::AttributeKind;
use rustc_hash::FxHashSet;

use super::text::{attribute_name, slot_names};
use super::{json, owned};
use crate::ids::StoreId;
use crate::text::inert;
use crate::{Instance, Result, ValueRef};

/// Instances with their explicit, derived and inverse attributes by name, to print.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools::Listing};
/// let schema = Schema::parse("SCHEMA s; ENTITY note; text : STRING; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// let note = model.create("note", [("text", "Oil the chain".into())])?;
/// let listing = Listing::new([model.instance(note)?]);
/// assert_eq!(listing.to_string(), "#1 note\n  text = 'Oil the chain'\n");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Listing<'m> {
    roots: Vec<Instance<'m>>,
    depth: usize,
    has_users: bool,
}

impl<'m> Listing<'m> {
    /// Lists these instances, each once.
    pub fn new(instances: impl IntoIterator<Item = Instance<'m>>) -> Self {
        Self {
            roots: instances.into_iter().collect(),
            depth: 0,
            has_users: false,
        }
    }

    /// Also lists the instances that are at most `depth` references away, nearest first.
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// Whether to say who refers to each instance, and through which attribute.
    pub fn users(self, has_users: bool) -> Self {
        Self { has_users, ..self }
    }

    /// The instances in the listing.
    pub fn instances(&self) -> Vec<Instance<'m>> {
        let mut seen = FxHashSet::default();
        let roots = self.roots.iter().copied();
        let mut listed: Vec<_> = roots.filter(|&root| seen.insert(root.id())).collect();
        let mut level = 0..listed.len();
        for _ in 0..self.depth {
            for at in level.clone() {
                listed[at].for_each_referent(|referent| {
                    listed.extend(seen.insert(referent.id()).then_some(referent));
                });
            }
            level = level.end..listed.len();
            if level.is_empty() {
                break;
            }
        }
        listed
    }

    /// `{"instances": [...]}`. Each instance is as in [`json`](fn@super::json), with `"line"`,
    /// `"derived"`, `"inverse"` and, if asked for, `"users"`. A value that cannot be computed is
    /// `{"error": message}`.
    pub fn json(&self) -> impl Display {
        let one = move |instance| fmt::from_fn(move |out| self.write_json(out, instance));
        let instances = json::array(self.instances().into_iter().map(one));
        fmt::from_fn(move |out| write!(out, r#"{{"instances":{instances}}}"#))
    }

    fn write_json(&self, out: &mut Formatter<'_>, instance: Instance<'_>) -> fmt::Result {
        write!(
            out,
            "{{{}",
            json::instance_members(instance, &slot_names(instance))
        )?;
        let line = instance
            .line()
            .map_or("null".into(), |line| line.to_string());
        write!(out, r#","line":{line}"#)?;
        for (key, kind) in COMPUTED {
            let values = computed(instance, kind)
                .into_iter()
                .map(|(name, value)| match value {
                    Ok(value) => (
                        name,
                        owned::json(instance.store_set, &owned::spelled_out(value)),
                    ),
                    Err(error) => (
                        name,
                        format!(r#"{{"error":{}}}"#, json::string(error.to_string())),
                    ),
                });
            write!(out, r#","{key}":{}"#, json::object(values))?;
        }
        if self.has_users {
            let users = users(instance).into_iter().map(|(user, attribute)| {
                format!(
                    r#"{{{},"attribute":{}}}"#,
                    json::identity(user),
                    json::string(attribute)
                )
            });
            write!(out, r#","users":{}"#, json::array(users))?;
        }
        out.write_str("}")
    }

    fn write_text(&self, out: &mut Formatter<'_>, instance: Instance<'_>) -> fmt::Result {
        writeln!(out, "{instance}{}", inert(instance.place_suffix()))?;
        let stored = slot_names(instance).into_iter().zip(instance.values());
        let stored = stored.map(|(name, (_, value))| (name, annotated(instance, value)));
        let mut rows: Vec<_> = stored.collect();
        for (key, kind) in COMPUTED {
            rows.extend(computed(instance, kind).into_iter().map(|(name, value)| {
                let value = match value {
                    Ok(value) => annotated(instance, value),
                    Err(error) => format!("? {error}"),
                };
                (format!("{name} ({key})").into(), value)
            }));
        }
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, value) in rows {
            writeln!(out, "  {name:width$} = {}", inert(value))?;
        }
        if self.has_users {
            for (user, attribute) in users(instance) {
                writeln!(out, "  used by {user}.{attribute}")?;
            }
        }
        Ok(())
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (position, instance) in self.instances().into_iter().enumerate() {
            out.write_str(if position == 0 { "" } else { "\n" })?;
            self.write_text(out, instance)?;
        }
        Ok(())
    }
}

const COMPUTED: [(&str, AttributeKind); 2] = [
    ("derived", AttributeKind::Derived),
    ("inverse", AttributeKind::Inverse),
];

fn computed(
    instance: Instance<'_>,
    kind: AttributeKind,
) -> Vec<(Cow<'_, str>, Result<ValueRef<'_>>)> {
    let attributes = instance
        .attributes()
        .filter(|attribute| attribute.kind() == kind);
    let ids = attributes.map(|attribute| attribute.id());
    ids.map(|id| (attribute_name(instance, id), instance.get(id)))
        .collect()
}

fn users(instance: Instance<'_>) -> Vec<(Instance<'_>, Cow<'_, str>)> {
    let mut uses: Vec<_> = instance.uses().collect();
    uses.dedup();
    let named = |(user, slot)| (user, slot_names(user).swap_remove(slot));
    uses.into_iter().map(named).collect()
}

/// A single reference comes with the type of its instance.
fn annotated(owner: Instance<'_>, value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Instance(other) if other.store.number != StoreId::SCRATCH => other.to_string(),
        ValueRef::Dangling(name) => owner.store.describe_dangling(name),
        other => owned::text(owner.store_set, &owned::spelled_out(other)),
    }
}
