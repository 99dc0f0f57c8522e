//! Values as text for people.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use express_parser::{Attribute, AttributeId};

use crate::schema::layout::{Layout, Slot};
use crate::text::inert;
use crate::{Instance, Schema};

/// Prints the items with `separator` between them.
pub(super) fn separated<T: Display>(
    items: impl IntoIterator<Item = T> + Clone,
    separator: &'static str,
) -> impl Display {
    fmt::from_fn(move |formatter| {
        let mut before = "";
        for item in items.clone() {
            formatter.write_str(std::mem::replace(&mut before, separator))?;
            item.fmt(formatter)?;
        }
        Ok(())
    })
}

/// Prints a line for each row, with its cells in columns. All rows are equally long.
pub(super) fn write_columns(
    out: &mut fmt::Formatter<'_>,
    indent: &str,
    rows: &[Vec<String>],
) -> fmt::Result {
    /// A longer cell pushes the rest of its row aside.
    const MAX_WIDTH: usize = 60;
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths
            .filter(|&width| width <= MAX_WIDTH)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    rows.iter().try_for_each(|row| {
        let mut line = indent.to_owned();
        for (cell, &width) in row.iter().zip(&widths) {
            write!(line, "{cell:width$}  ")?;
        }
        writeln!(out, "{}", inert(line.trim_end_matches(' ')))
    })
}

/// A distinct name for each stored value of an instance.
///
/// Attributes that share a name are called `entity.name`. A value that has no attribute is named by
/// its position, counted from 1.
pub(super) fn slot_names(instance: Instance<'_>) -> Vec<Cow<'_, str>> {
    let slots = instance.layout().slots.iter().enumerate();
    let name = |(at, slot): (usize, &Slot)| match slot.declaration() {
        Some(id) => attribute_name(instance, id),
        None => (at + 1).to_string().into(),
    };
    slots.map(name).collect()
}

/// The name of an attribute of an instance. It is prefixed with its entity's name if another
/// attribute has the same name.
pub(super) fn attribute_name(instance: Instance<'_>, id: AttributeId) -> Cow<'_, str> {
    name_in(instance.schema(), instance.layout(), id)
}

/// As [`attribute_name`], for any instance of a layout.
pub(super) fn name_in<'s>(schema: &'s Schema, layout: &'s Layout, id: AttributeId) -> Cow<'s, str> {
    let attribute = layout.most_specific(schema, id);
    let is_namesake = |other: &Attribute| {
        other.original() != attribute.original()
            && other.name().eq_ignore_ascii_case(attribute.name())
    };
    let entities = layout.entities.iter();
    let mut declared = entities.flat_map(|&entity| schema.entity(entity).attributes());
    if declared.any(is_namesake) {
        let entity = schema.name_of(attribute.original().entity());
        return format!("{entity}.{}", attribute.name()).into();
    }
    attribute.name().into()
}
