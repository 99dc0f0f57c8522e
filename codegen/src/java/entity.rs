//! The interface and the class of an entity (8.8 to 8.10).

use express_parser::{Attribute, AttributeKind, Entity, EntityId, NamedType, Type};

use super::text::javadoc;
use super::types::JavaType;
use super::{Classes, DICTIONARY, Package, class, method, prefixed};
use crate::Error;

const INDENT: &str = "    ";

fn numbers(attribute: &Attribute) -> String {
    let id = attribute.id();
    format!("{}, {}", id.entity().index(), id.index())
}

impl Package<'_> {
    fn interface(&self, entity: EntityId) -> String {
        self.name("E", NamedType::Entity(entity))
    }

    /// The parameter that tells attributes of the same name apart (8.8).
    fn declarer(&self, attribute: &Attribute) -> String {
        format!("{} type", self.interface(attribute.id().entity()))
    }

    /// A redeclaration has accessors only if it gives a new name, or derives what was explicit.
    fn has_accessors(&self, attribute: &Attribute) -> bool {
        attribute.redeclares().is_none_or(|id| {
            let old = self.plan.schema.attribute(id);
            old.kind() != attribute.kind() || !old.name().eq_ignore_ascii_case(attribute.name())
        })
    }

    pub(super) fn entity(&self, entity: &Entity) -> Result<Classes, Error> {
        let name = self.interface(entity.id());
        let supertypes = entity.supertypes().iter().map(|&id| self.interface(id));
        let supertypes = match supertypes.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => "EEntity".into(),
            supertypes => supertypes,
        };
        let attributes = entity.attributes().iter();
        let attributes = attributes.filter(|attribute| self.has_accessors(attribute));
        let members = attributes.map(|attribute| self.accessors(attribute));
        let members = members.collect::<Result<String, _>>()?;
        let summary = format!("The entity {{@code {}}}.", entity.name());
        let docs = javadoc("", &summary, &entity.remarks(), entity.text());
        let head = format!("public interface {name} extends {supertypes}");
        self.aggregate_class(NamedType::Entity(entity.id()), 1);
        Ok(vec![
            (name, class(&docs, &head, &members)),
            self.entity_class(entity),
        ])
    }

    fn accessors(&self, attribute: &Attribute) -> Result<String, Error> {
        let (name, owner) = (prefixed("", attribute.name()), self.declarer(attribute));
        let summary = |verb: &str| format!("{verb} {{@code {}}}.", attribute.name());
        let short = |verb| javadoc(INDENT, &summary(verb), &[], "");
        let remarks = self.plan.schema.attribute_remarks(attribute.id());
        let full = |verb| javadoc(INDENT, &summary(verb), &remarks, attribute.text());
        let accessor = |domain: &str| format!("Accessor.of(this, {}{domain})", numbers(attribute));
        let in_domain = (
            vec![owner.clone(), "ASdaiModel domain".into()],
            accessor(", domain"),
        );

        // The forms of the getters. One without a domain is an extension.
        let forms = match (attribute.kind(), attribute.ty().innermost()) {
            (AttributeKind::Inverse, &Type::Entity(id)) => {
                let users =
                    JavaType::Aggregate(Some(self.aggregate_class(NamedType::Entity(id), 1)));
                let head = format!("default {} get{name}", users.name());
                let call = format!("{}.{}", in_domain.1, users.getter());
                return Ok(method(&full("The users in"), &head, &in_domain.0, &call));
            }
            (AttributeKind::Explicit, _) => vec![(vec![owner.clone()], accessor(""))],
            _ => vec![in_domain, (vec![owner.clone()], accessor(", null"))],
        };
        let cases = self.cases(attribute.ty())?;
        let mut text = self.case_numbers("", &format!("s{name}"), &cases);
        for (parameters, accessor) in &forms {
            let (docs, ty) = match cases.table {
                Some(_) => (
                    full("0 for no value, 1 for an instance, or else the case of"),
                    "int",
                ),
                None => (short("Whether there is a value for"), "boolean"),
            };
            let call = format!("{accessor}.test({})", cases.table.as_deref().unwrap_or(""));
            text += &method(
                &docs,
                &format!("default {ty} test{name}"),
                parameters,
                &call,
            );
        }
        let is_explicit = attribute.kind() == AttributeKind::Explicit;
        for case in &cases.all {
            let (nodes, select) = self.select_parameters(case);
            let (ty, docs) = match nodes.is_empty() {
                true => (case.ty.name(), full("The value of")),
                false => (case.ty.name(), short("The value in one case of")),
            };
            // Without the domain, a select parameter would make a call with nulls ambiguous.
            for (parameters, accessor) in &forms[..if nodes.is_empty() { forms.len() } else { 1 }] {
                let parameters = [&parameters[..], &nodes].concat();
                let call = format!("{accessor}{select}.{}", case.ty.getter());
                text += &method(
                    &docs,
                    &format!("default {ty} get{name}"),
                    &parameters,
                    &call,
                );
            }
            if is_explicit {
                let (verb, head, value, call) = match case.ty.creator() {
                    Some(call) => ("A new aggregate for", format!("{ty} create"), None, call),
                    None => (
                        "Sets",
                        "void set".into(),
                        Some(format!("{ty} value")),
                        "set(value)".into(),
                    ),
                };
                let parameters: Vec<_> = [owner.clone()]
                    .into_iter()
                    .chain(value)
                    .chain(nodes)
                    .collect();
                let call = format!("{}{select}.{call}", accessor(""));
                text += &method(
                    &short(verb),
                    &format!("default {head}{name}"),
                    &parameters,
                    &call,
                );
            }
        }
        if is_explicit {
            let (head, call) = (
                format!("default void unset{name}"),
                accessor("") + ".unset()",
            );
            text += &method(&short("Unsets"), &head, &[owner], &call);
        }
        Ok(text)
    }

    /// The class extends that of the first supertype, for its static methods.
    fn entity_class(&self, entity: &Entity) -> (String, String) {
        let schema = self.plan.schema;
        let name = prefixed("C", entity.name());
        // Every class needs `CEntity_definition` to initialize itself. If that had a generated
        // superclass, two threads could each wait for the class that the other is initializing.
        let may_extend = !schema.name().eq_ignore_ascii_case(DICTIONARY);
        let first = entity.supertypes().first().filter(|_| may_extend);
        let first = first.map(|&id| schema.entity(id));
        let mut members = format!(
            "\n    /** The entity's definition in the dictionary. */\n    \
             public static final sdai4j.dictionary.EEntity_definition definition =\n        \
             CompiledSchema.definition({name}.class);\n\n    {name}() {{}}\n"
        );
        let declarers = entity.ancestry().iter();
        let declarers = declarers.filter(|&&id| first.is_none_or(|first| !first.is_kind_of(id)));
        for attribute in declarers.flat_map(|&id| schema.entity(id).attributes()) {
            members += &self.static_methods(attribute);
        }
        let parent = first.map_or("CEntity".into(), |first| prefixed("C", first.name()));
        let interface = self.interface(entity.id());
        let docs = javadoc("", &format!("The class of {{@link {interface}}}."), &[], "");
        let head = format!("public class {name} extends {parent} implements {interface}");
        let text = class(&docs, &head, &members);
        (name, text)
    }

    fn static_methods(&self, attribute: &Attribute) -> String {
        let (name, owner) = (prefixed("", attribute.name()), self.declarer(attribute));
        let docs = |verb| {
            javadoc(
                INDENT,
                &format!("{verb} {{@code {}}}.", attribute.name()),
                &[],
                "",
            )
        };
        let (schema, numbers) = (&self.schema_class, numbers(attribute));
        let mut text = method(
            &docs("The definition of"),
            &format!("public static sdai4j.dictionary.EAttribute attribute{name}"),
            std::slice::from_ref(&owner),
            &format!("{schema}.SCHEMA.attribute({numbers})"),
        );
        if attribute.kind() == AttributeKind::Explicit
            && self.has_accessors(attribute)
            && let Some(referent) = self.referent(attribute.ty())
        {
            text += &method(
                &docs("Appends and counts the instances that refer to one through"),
                &format!("public static int usedin{name}"),
                &[
                    owner,
                    format!("{referent} instance, ASdaiModel domain, AEntity result"),
                ],
                &format!("{schema}.SCHEMA.usedin({numbers}, instance, domain, result)"),
            );
        }
        text
    }
}
