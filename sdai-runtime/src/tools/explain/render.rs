//! An explanation as text and as JSON.

use std::fmt::{self, Display, Formatter};

use express_parser::{AttributeKind, EntityId};

use super::{AttributeRow, Explanation, formula_text, spell};
use crate::text::inert;
use crate::tools::json::{array, object, string};
use crate::tools::text::write_columns;

impl Display for Explanation<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (schema, declaration) = (self.schema, &self.declaration);
        let (file, line) = (inert(declaration.origin.file()), declaration.origin.line());
        let adjective = if self.is_abstract() { "abstract " } else { "" };
        writeln!(
            out,
            "{adjective}{} {} ({file}:{line})",
            declaration.kind,
            schema.name_of(self.item)
        )?;
        let lines = |text: &str| -> Vec<_> {
            text.trim()
                .lines()
                .map(|line| vec![line.replace('\t', "  ")])
                .collect()
        };
        let names = |ids| self.names(ids).map(|name| vec![name.to_owned()]).collect();
        let rules = self
            .rules
            .iter()
            .map(|rule| vec![rule.kind.into(), rule.name.clone(), one_line(rule.text)]);
        let referrers = self.referrers.iter().map(|referrer| {
            let through = referrer
                .through
                .map(|item| format!("as {}", schema.name_of(item)));
            vec![referrer.name(schema), through.unwrap_or_default()]
        });
        table(out, "Remarks", lines(&declaration.remarks.join("\n")))?;
        table(out, "Declaration", lines(declaration.text))?;
        table(out, "Supertypes", names(&self.supertypes))?;
        table(out, "Subtypes", names(&self.subtypes))?;
        table(
            out,
            "Attributes",
            self.attributes
                .iter()
                .map(|row| self.attribute_cells(row))
                .collect(),
        )?;
        table(
            out,
            "Members",
            self.members.iter().map(|&name| vec![name.into()]).collect(),
        )?;
        table(out, "Rules", rules.collect())?;
        table(out, "Referred to by", referrers.collect())
    }
}

impl Explanation<'_> {
    fn names(&self, ids: &[EntityId]) -> impl Iterator<Item = &str> + Clone {
        ids.iter().map(|&id| self.schema.name_of(id))
    }

    fn attribute_cells(&self, row: &AttributeRow<'_>) -> Vec<String> {
        let (schema, attribute) = (self.schema, row.attribute);
        let place = match (row.position, attribute.kind()) {
            (Some(position), AttributeKind::Derived) => format!("{position} *"),
            (Some(position), _) => position.to_string(),
            (None, kind) => kind_name(kind).into(),
        };
        let optional = if attribute.is_optional() {
            "OPTIONAL "
        } else {
            ""
        };
        let mut origin = format!("from {}", schema.name_of(attribute.id().entity()));
        if let Some((_, inverted)) = attribute.inverted() {
            origin += &format!(", for {}", schema.attribute(inverted).name());
        }
        vec![
            place,
            attribute.name().into(),
            format!("{optional}{}", spell(schema, attribute.ty())),
            origin,
        ]
    }

    pub(super) fn write_json(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (schema, declaration) = (self.schema, &self.declaration);
        let rules = self.rules.iter().map(|rule| {
            let members = [
                ("kind", rule.kind),
                ("rule", &rule.name),
                ("text", rule.text),
            ];
            object(members.into_iter().map(|(key, text)| (key, string(text))))
        });
        let referrers = self.referrers.iter().map(|referrer| {
            let members = [
                ("name", Some(schema.name_of(referrer.item))),
                (
                    "attribute",
                    referrer.attribute.map(|id| schema.attribute(id).name()),
                ),
                ("through", referrer.through.map(|item| schema.name_of(item))),
            ];
            object(
                members
                    .into_iter()
                    .map(|(key, text)| (key, or_null(text.map(string)))),
            )
        });
        let members: [(&str, &dyn Display); _] = [
            ("name", &string(schema.name_of(self.item))),
            ("kind", &string(declaration.kind)),
            ("schema", &string(declaration.origin.schema())),
            ("file", &string(declaration.origin.file())),
            ("line", &declaration.origin.line()),
            ("declaration", &string(declaration.text)),
            ("remarks", &array(declaration.remarks.iter().map(string))),
            ("abstract", &self.is_abstract()),
            (
                "supertypes",
                &array(self.names(&self.supertypes).map(string)),
            ),
            ("subtypes", &array(self.names(&self.subtypes).map(string))),
            ("members", &array(self.members.iter().map(string))),
            (
                "attributes",
                &array(self.attributes.iter().map(|row| self.attribute_json(row))),
            ),
            ("rules", &array(rules)),
            ("referrers", &array(referrers)),
        ];
        object(members.iter().copied()).fmt(out)
    }

    fn attribute_json(&self, row: &AttributeRow<'_>) -> String {
        let (schema, attribute) = (self.schema, row.attribute);
        let inverted = attribute
            .inverted()
            .map(|(_, id)| string(schema.attribute(id).name()));
        let expression = attribute
            .derivation()
            .map(|id| string(formula_text(schema, id)));
        let members: [(&str, &dyn Display); _] = [
            ("name", &string(attribute.name())),
            ("kind", &string(kind_name(attribute.kind()))),
            ("position", &or_null(row.position)),
            ("type", &string(spell(schema, attribute.ty()))),
            ("optional", &attribute.is_optional()),
            ("entity", &string(schema.name_of(attribute.id().entity()))),
            ("for", &or_null(inverted)),
            ("expression", &or_null(expression)),
        ];
        object(members.iter().copied()).to_string()
    }
}

fn or_null(value: Option<impl Display>) -> String {
    value.map_or("null".into(), |value| value.to_string())
}

fn kind_name(kind: AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit => "explicit",
        AttributeKind::Derived => "derived",
        AttributeKind::Inverse => "inverse",
    }
}

fn one_line(text: &str) -> String {
    text.lines()
        .map(|line| line.trim().replace('\t', " "))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A heading and aligned columns, or nothing if there are no rows.
fn table(out: &mut Formatter<'_>, heading: &str, rows: Vec<Vec<String>>) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n{heading}")?;
    write_columns(out, "  ", &rows)
}
