//! An explanation as a diagram.
//!
//! The only text in a diagram is EXPRESS names, which are letters, digits and underscores. Names
//! are quoted and never used as node ids, because a name could be a keyword of the format.

use std::fmt::{self, Formatter};

use express_parser::{AttributeKind, Item};

use super::{Explanation, named, parts};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Link<'s> {
    Supertype,
    Attribute(&'s str),
    /// From a type to what it is made of, or from a rule or a caller to what it names.
    Mention,
}

pub(super) struct Diagram<'s> {
    schema: &'s crate::Schema,
    /// The subject comes first.
    nodes: Vec<Item>,
    links: Vec<(usize, usize, Link<'s>)>,
}

impl<'s> Diagram<'s> {
    pub(super) fn of(explanation: &Explanation<'s>) -> Self {
        let (schema, subject) = (explanation.schema, explanation.item);
        let mut diagram = Self {
            schema,
            nodes: vec![subject],
            links: Vec::new(),
        };
        match subject {
            Item::Entity(id) => {
                for &entity in schema.entity(id).ancestry().iter().rev() {
                    for &supertype in schema.entity(entity).supertypes() {
                        diagram.link(entity, supertype, Link::Supertype);
                    }
                }
            }
            Item::Type(id) => parts(schema, id)
                .into_iter()
                .for_each(|part| diagram.link(id, part, Link::Mention)),
            Item::Rule(id) => schema
                .rule(id)
                .entities()
                .iter()
                .for_each(|&entity| diagram.link(id, entity, Link::Mention)),
            _ => {}
        }
        for &subtype in &explanation.subtypes {
            diagram.link(subtype, subject, Link::Supertype);
        }
        for attribute in explanation.attributes.iter().map(|row| row.attribute) {
            if let Some(target) =
                named(attribute.ty()).filter(|_| attribute.kind() == AttributeKind::Explicit)
            {
                diagram.link(
                    attribute.id().entity(),
                    target,
                    Link::Attribute(attribute.name()),
                );
            }
        }
        for referrer in explanation
            .referrers
            .iter()
            .filter(|referrer| referrer.through.is_none())
        {
            let link = referrer.attribute.map_or(Link::Mention, |id| {
                Link::Attribute(schema.attribute(id).name())
            });
            diagram.link(referrer.item, subject, link);
        }
        diagram
    }

    fn link(&mut self, from: impl Into<Item>, to: impl Into<Item>, link: Link<'s>) {
        let link = (self.node(from.into()), self.node(to.into()), link);
        if !self.links.contains(&link) {
            self.links.push(link);
        }
    }

    fn node(&mut self, item: Item) -> usize {
        self.nodes
            .iter()
            .position(|&node| node == item)
            .unwrap_or_else(|| {
                self.nodes.push(item);
                self.nodes.len() - 1
            })
    }

    pub(super) fn write_dot(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph {{\n  rankdir=BT;")?;
        for (number, &item) in self.nodes.iter().enumerate() {
            let shape = if matches!(item, Item::Entity(_)) {
                "box"
            } else {
                "ellipse"
            };
            let style = if number == 0 { ", style=bold" } else { "" };
            writeln!(
                out,
                r#"  n{number} [label="{}", shape={shape}{style}];"#,
                self.schema.name_of(item)
            )?;
        }
        for (from, to, link) in &self.links {
            match link {
                Link::Supertype => {
                    writeln!(out, "  n{from} -> n{to} [arrowhead=empty, penwidth=2];")
                }
                Link::Attribute(name) => writeln!(out, r#"  n{from} -> n{to} [label="{name}"];"#),
                Link::Mention => writeln!(out, "  n{from} -> n{to} [style=dashed];"),
            }?;
        }
        out.write_str("}")
    }

    pub(super) fn write_mermaid(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "flowchart BT")?;
        for (number, &item) in self.nodes.iter().enumerate() {
            let (open, close) = if matches!(item, Item::Entity(_)) {
                ("[", "]")
            } else {
                ("([", "])")
            };
            writeln!(
                out,
                r#"  n{number}{open}"{}"{close}"#,
                self.schema.name_of(item)
            )?;
        }
        for (from, to, link) in &self.links {
            match link {
                Link::Supertype => writeln!(out, "  n{from} ==> n{to}"),
                Link::Attribute(name) => writeln!(out, r#"  n{from} -->|"{name}"| n{to}"#),
                Link::Mention => writeln!(out, "  n{from} -.-> n{to}"),
            }?;
        }
        out.write_str("  style n0 stroke-width:3px")
    }
}
