//! A difference as text for people.

use std::fmt::{self, Display, Formatter};

use super::{AttributeChange, Change, Difference, is_retyped};
use crate::text::{excerpt, inert};
use crate::tools::knowledge::names::label;
use crate::tools::text::separated;
use crate::{Instance, ValueRef};

/// How many characters of an instance's values the text shows.
const EXCERPT: usize = 100;

/// `#5 point(1.0, 2.0)`.
fn with_values(instance: Instance<'_>) -> String {
    let values: Vec<_> = instance.values().map(|(_, value)| value).collect();
    let values = excerpt(separated(&values, ", "), EXCERPT);
    format!("{instance}({values})")
}

impl Display for Difference<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (sign, instances) in [('-', &self.removed), ('+', &self.added)] {
            for &instance in instances {
                writeln!(out, "{sign} {}", with_values(instance))?;
            }
        }
        (self.changed.iter()).try_for_each(|change| self.write_change(out, change))
    }
}

impl<'m> Difference<'m> {
    fn write_change(&self, out: &mut Formatter<'_>, change: &Change<'m>) -> fmt::Result {
        let [before, after] = change.instances;
        write!(out, "~ {} -> ", self.names[0].label(before))?;
        match is_retyped(change.instances) {
            true => writeln!(out, "{after}")?,
            false => writeln!(out, "#{}", after.name())?,
        }
        if !change.owners.is_empty() {
            let owners = (change.owners.iter()).map(|it| label(it.instance(), it.name()));
            let more = if change.has_more_owners {
                ", and more"
            } else {
                ""
            };
            writeln!(out, "    in {}{more}", separated(owners, ", "))?;
        }
        let text = |side, value| inert(self.describe(change, side, value));
        for AttributeChange {
            name,
            values,
            members,
        } in &change.attributes
        {
            if members.is_empty() {
                writeln!(
                    out,
                    "    {name}: {} -> {}",
                    text(0, values[0]),
                    text(1, values[1])
                )?;
            }
            for member in members {
                write!(out, "    {name}")?;
                (member.position().iter()).try_for_each(|at| write!(out, "[{at}]"))?;
                match (member.before(), member.after()) {
                    (Some(old), Some(new)) => {
                        writeln!(out, ": {} -> {}", text(0, old), text(1, new))?
                    }
                    (Some(old), None) => writeln!(out, ": - {}", text(0, old))?,
                    (None, new) => {
                        writeln!(out, ": + {}", text(1, new.unwrap_or(ValueRef::Unset)))?
                    }
                }
            }
        }
        Ok(())
    }

    /// A value, in which each reference says what it leads to. Two instances may look alike and
    /// have the same number, so one of the second model also says which it was in the first.
    fn describe(&self, change: &Change<'m>, side: usize, value: ValueRef<'m>) -> String {
        let store = change.instances[side].store;
        match value {
            ValueRef::Instance(it) if std::ptr::eq(it.store, store) => {
                let text = match self.names[side].name(it) {
                    None => with_values(it),
                    name => label(it, name),
                };
                match self.former_names.get(&it.id()).filter(|_| side == 1) {
                    Some(None) => format!("{text} (new)"),
                    Some(&Some(name)) if name != it.name() => format!("{text} (was #{name})"),
                    _ => text,
                }
            }
            ValueRef::Instance(other) => format!("{other} of another model"),
            ValueRef::Dangling(name) => store.describe_dangling(name),
            ValueRef::Aggregate(members) => {
                let members = members.iter().map(|it| self.describe(change, side, it));
                format!("({})", separated(members, ", "))
            }
            ValueRef::Typed(typed) => {
                let content = self.describe(change, side, typed.value());
                format!("{}({content})", typed.type_name())
            }
            other => other.to_string(),
        }
    }
}
