//! Schemas that add global rules to a schema, and leave its data as it is.

use crate::diagnostic::Code;
use crate::resolve::Resolved;
use crate::{Diagnostic, Error, RuleId, Schema, SchemaSet, Source, Span, Text};

impl Schema {
    /// This schema in a set that also has `sources`, and the global rules that those declare.
    ///
    /// The schema does not see the rules, and its entities and types keep their ids. Every warning
    /// about `sources` is an error here, since a rule with a mistake mostly passes in silence.
    #[doc(hidden)]
    pub fn with_rules(&self, sources: Vec<Source>) -> Result<(Schema, Vec<RuleId>), Error> {
        let first = self.sources().len();
        let set = SchemaSet::parse(self.sources().iter().cloned().chain(sources));
        let is_added = |span: Span| span.source as usize >= first;
        let mut faults = set.check();
        faults.retain(|fault| is_added(fault.span()));
        for fault in &mut faults {
            if fault.code() == Code::UndefinedSchema.as_str() {
                let help = format!(
                    "the data that is to be checked has the schema `{}`",
                    self.name()
                );
                *fault = fault.clone().with_help(help);
            }
        }
        faults.extend(changes_to_data(&set.0, is_added));
        let rules = set.0.declarations.rules.iter();
        let rules: Vec<_> = rules.filter(|rule| is_added(rule.span())).collect();
        if faults.is_empty() {
            for rule in &rules {
                let mut entities = rule.entities().iter();
                if let Some(foreign) = entities.find(|&&entity| !self.has_entity(entity)) {
                    let entity = set.0.declarations.entities[foreign.index()].name();
                    let message = format!("the schema `{}` has no entity `{entity}`", self.name());
                    faults.push(unchecked(&rule.header.name, message));
                }
            }
        }
        let mut added = set.summaries().filter(|schema| schema.source() >= first);
        if let Some(schema) = added
            .next_back()
            .filter(|_| rules.is_empty() && faults.is_empty())
        {
            faults.push(unchecked(&schema.name, "there is no RULE to check"));
        }
        let faults: Vec<_> = faults.into_iter().map(Diagnostic::into_error).collect();
        match Error::among(&faults) {
            Some(error) => Err(error),
            None => Ok((
                set.schema_at(self.0.index)?,
                rules.iter().map(|rule| rule.id()).collect(),
            )),
        }
    }

    /// The remarks on a global rule, those after its head, and then those on one of its clauses.
    #[doc(hidden)]
    pub fn clause_remarks(&self, id: RuleId, clause: usize) -> Vec<&str> {
        let rule = self.rule(id);
        let (origin, clause) = (rule.origin(), &rule.where_rules()[clause]);
        let start = clause.label.as_ref().unwrap_or(&clause.text).span.start;
        let span = origin.remarks.through_semicolon(Span {
            start,
            ..clause.text.span
        });
        let path = [
            origin.schema(),
            origin.name(),
            clause.label().unwrap_or_default(),
        ];
        let head = origin.remarks.through_semicolon(origin.name.span);
        let mut remarks = rule.remarks();
        for remark in
            (origin.remarks.after(head).into_iter()).chain(origin.remarks.about(span, &path))
        {
            if !remarks.contains(&remark) {
                remarks.push(remark);
            }
        }
        remarks
    }
}

/// The declarations that say what data may exist. They would never apply to data that is there.
fn changes_to_data(set: &Resolved, is_added: impl Fn(Span) -> bool) -> Vec<Diagnostic> {
    let entities =
        (set.declarations.entities.iter()).map(|entity| (&entity.header.name, "an entity"));
    let constraints = (set.constraints.iter())
        .filter_map(|constraint| Some((constraint.stated.name.as_ref()?, "a subtype constraint")));
    let extensions = (set.declarations.types.iter())
        .filter(|defined| defined.based_on().is_some())
        .map(|defined| (&defined.header.name, "an extension of a type"));
    let declared = entities.chain(constraints).chain(extensions);
    declared
        .filter(|(name, _)| is_added(name.span))
        .map(|(name, what)| unchecked(name, format!("a file of rules cannot declare {what}")))
        .collect()
}

fn unchecked(name: &Text, message: impl Into<String>) -> Diagnostic {
    let help = "state each constraint in a global RULE, for entities of the data's schema";
    Diagnostic::error(Code::BadRuleFile, name.clone(), message).with_help(help.to_owned())
}
