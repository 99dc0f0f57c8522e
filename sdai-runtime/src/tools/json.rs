//! Values, instances and models as JSON.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

use super::text::{separated, slot_names};
use crate::part21::Parameter;
use crate::{Instance, Logical, Model, ValueRef};

/// A model as one JSON object, with a line for each instance.
///
/// ```json
/// {"schema":"workshop","header":[{"keyword":"FILE_SCHEMA","values":[["WORKSHOP"]]}],"instances":[
/// {"id":40,"type":"customer","attributes":{"id":1,"name":"Touring club","bicycles":[{"ref":5}]}}
/// ]}
/// ```
///
/// | value | JSON |
/// |---|---|
/// | `$` | `null` |
/// | INTEGER, REAL, STRING | a number or a string; a real has a point or an exponent |
/// | `.T.`, `.F.`, `.U.` | `true`, `false`, `{"logical":"unknown"}` |
/// | an enumeration item | `{"enum":"STEEL"}` |
/// | BINARY | `{"binary":"0110"}`, a digit for each bit |
/// | a reference | `{"ref":5}`, with `"dangling":true` if there is no such instance |
/// | an aggregate | an array |
/// | a typed value | `{"type":"label","value":"Chain skips"}` |
/// | `*` | `{"derived":true}` |
/// | any other token | `{"verbatim":"@1"}` |
///
/// The type of a complex instance is its leaves joined by `+`. Attributes that share a name are
/// called `entity.name`, and a value that has no attribute is named by its position, as in `"9"`.
///
/// With the feature `serde`, models, instances and values implement `Serialize` with this shape.
pub fn json(model: &Model) -> impl Display {
    fmt::from_fn(|out| {
        let header = model.header().entries().iter().map(|entry| {
            let (keyword, values) = (string(&entry.keyword), parameters(&entry.parameters));
            fmt::from_fn(move |out| write!(out, r#"{{"keyword":{keyword},"values":{values}}}"#))
        });
        let (schema, header) = (string(model.schema().name()), array(header));
        write!(
            out,
            r#"{{"schema":{schema},"header":{header},"instances":["#
        )?;
        let mut names = vec![None; model.store().layouts().len()];
        let mut before = "\n";
        for instance in model.instances() {
            let names = &mut names[instance.store.layout_number(instance.index)];
            let names = names.get_or_insert_with(|| slot_names(instance));
            let before = std::mem::replace(&mut before, ",\n");
            write!(out, "{before}{{{}}}", instance_members(instance, names))?;
        }
        out.write_str("\n]}")
    })
}

/// `"id":..,"type":..`, without braces.
pub(super) fn identity(instance: Instance<'_>) -> impl Display {
    let (name, ty) = (instance.name(), string(instance.type_name()));
    fmt::from_fn(move |out| write!(out, r#""id":{name},"type":{ty}"#))
}

/// `"id":..,"type":..,"attributes":{..}`, without braces.
pub(super) fn instance_members(instance: Instance<'_>, names: &[Cow<'_, str>]) -> impl Display {
    fmt::from_fn(move |out| {
        let values = names.iter().enumerate();
        let values =
            values.map(|(slot, name)| (name, value(instance.slot(slot).value_or_dangling())));
        write!(
            out,
            r#"{},"attributes":{}"#,
            identity(instance),
            object(values)
        )
    })
}

pub(super) fn object<K: AsRef<str>, V: Display>(
    members: impl Iterator<Item = (K, V)> + Clone,
) -> impl Display {
    let member =
        |(key, value): (K, V)| fmt::from_fn(move |out| write!(out, "{}:{value}", string(&key)));
    let members = separated(members.map(member), ",");
    fmt::from_fn(move |out| write!(out, "{{{members}}}"))
}

pub(super) fn array<T: Display>(members: impl Iterator<Item = T> + Clone) -> impl Display {
    let members = separated(members, ",");
    fmt::from_fn(move |out| write!(out, "[{members}]"))
}

/// Every control character is escaped, not only those that must be, since a terminal may show the
/// output.
pub(super) fn string(text: impl AsRef<str>) -> impl Display {
    fmt::from_fn(move |out| {
        out.write_char('"')?;
        let mut rest = text.as_ref();
        let is_special =
            |(_, found): &(usize, char)| matches!(found, '"' | '\\') || found.is_control();
        while let Some((at, special)) = rest.char_indices().find(is_special) {
            out.write_str(&rest[..at])?;
            match special {
                '"' | '\\' => write!(out, "\\{special}")?,
                '\n' => out.write_str("\\n")?,
                _ => write!(out, "\\u{:04x}", u32::from(special))?,
            }
            rest = &rest[at + special.len_utf8()..];
        }
        out.write_str(rest)?;
        out.write_char('"')
    })
}

pub(super) fn value(value: ValueRef<'_>) -> impl Display {
    fmt::from_fn(move |out| write_value(out, value))
}

fn write_value(out: &mut Formatter<'_>, value: ValueRef<'_>) -> fmt::Result {
    match value {
        ValueRef::Unset => out.write_str("null"),
        ValueRef::Derived => out.write_str(r#"{"derived":true}"#),
        ValueRef::Integer(integer) => integer.fmt(out),
        ValueRef::Real(real) => write!(out, "{real:?}"),
        ValueRef::Logical(Logical::Unknown) => out.write_str(r#"{"logical":"unknown"}"#),
        ValueRef::Logical(logical) => (logical == Logical::True).fmt(out),
        ValueRef::String(text) => string(text).fmt(out),
        ValueRef::Binary(bits) => write!(out, r#"{{"binary":"{bits}"}}"#),
        ValueRef::Enumeration(item) => write!(out, r#"{{"enum":{}}}"#, string(item)),
        ValueRef::Instance(instance) => write!(out, r#"{{"ref":{}}}"#, instance.name()),
        ValueRef::Dangling(name) => write!(out, r#"{{"ref":{name},"dangling":true}}"#),
        ValueRef::Verbatim(token) => write!(out, r#"{{"verbatim":{}}}"#, string(token)),
        ValueRef::Typed(typed) => {
            write!(out, r#"{{"type":{},"value":"#, string(typed.type_name()))?;
            write_value(out, typed.value())?;
            out.write_char('}')
        }
        ValueRef::Aggregate(members) => {
            out.write_char('[')?;
            for (position, member) in members.iter().enumerate() {
                out.write_str(if position == 0 { "" } else { "," })?;
                write_value(out, member)?;
            }
            out.write_char(']')
        }
    }
}

/// Header entries hold strings and lists of them. Anything else is given as it is spelled.
fn parameters(values: &[Parameter]) -> String {
    let one = |parameter: &Parameter| match parameter {
        Parameter::Unset => "null".into(),
        Parameter::String(text) => string(text).to_string(),
        Parameter::List(members) => parameters(members),
        other => value(ValueRef::Verbatim(&other.to_string())).to_string(),
    };
    array(values.iter().map(one)).to_string()
}
