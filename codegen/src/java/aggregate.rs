//! The classes for aggregates of entities and of selects (8.11).

use express_parser::NamedType;

use super::text::javadoc;
use super::types::Case;
use super::{Package, class, method};
use crate::Error;

const INDEX: &str = "int index";
const ITERATOR: &str = "SdaiIterator iterator";

/// Where a member can go: the parameter that says so, the method of `CAggregate` that takes it, and
/// the methods that put a value and that create an aggregate there.
const POSITIONS: [[&str; 4]; 6] = [
    [
        INDEX,
        "atIndex(index)",
        "setByIndex",
        "createAggregateByIndex",
    ],
    [
        INDEX,
        "atNewIndex(index)",
        "addByIndex",
        "addAggregateByIndex",
    ],
    ["", "anywhere()", "addUnordered", "createAggregateUnordered"],
    [
        ITERATOR,
        "current(iterator)",
        "setCurrentMember",
        "createAggregateAsCurrentMember",
    ],
    [
        ITERATOR,
        "before(iterator)",
        "addBefore",
        "createAggregateBefore",
    ],
    [
        ITERATOR,
        "after(iterator)",
        "addAfter",
        "createAggregateAfter",
    ],
];

/// The members that can be read: the end of the methods' names, and the first two of [`POSITIONS`].
const READABLE: [[&str; 3]; 2] = [
    ["ByIndex", INDEX, "atIndex(index)"],
    ["CurrentMember", ITERATOR, "current(iterator)"],
];

impl Package<'_> {
    pub(super) fn aggregate(
        &self,
        member: NamedType,
        depth: usize,
    ) -> Result<(String, String), Error> {
        let name = self.aggregate_class(member, depth);
        let mut members =
            format!("\n    /** A non-persistent list. */\n    public {name}() {{}}\n");
        let (summary, parent) = if depth > 1 {
            let inner = self.aggregate_class(member, depth - 1);
            members += &format!(
                "\n    @Override\n    protected {inner} newMember() {{\n        return new {inner}();\n    }}\n"
            );
            (
                format!("{{@link {inner}}}"),
                format!("NestedAggregate<{inner}>"),
            )
        } else {
            let cases = self.cases(&member.into())?;
            members += &self.case_numbers("public static final ", "s", &cases);
            for (table, [suffix, parameter, position]) in cases
                .table
                .iter()
                .flat_map(|it| READABLE.map(|row| (it, row)))
            {
                members += &method(
                    "    /** 0 for no value, 1 for an instance, or else the member's case. */\n    @Override\n",
                    &format!("public int test{suffix}"),
                    &[parameter.into()],
                    &format!("{position}.test({table})"),
                );
            }
            members.extend(cases.all.iter().map(|case| self.member_methods(case)));
            (
                format!("{{@code {}}}", self.plan.schema.name_of(member)),
                "AEntity".into(),
            )
        };
        let express = match member {
            NamedType::Defined(id) if depth == 1 => self.plan.schema.defined_type(id).text(),
            _ => "",
        };
        let docs = javadoc("", &format!("An aggregate of {summary}."), &[], express);
        let text = class(
            &docs,
            &format!("public class {name} extends {parent}"),
            &members,
        );
        Ok((name, text))
    }

    /// For instances, `AEntity` has all but the getters.
    fn member_methods(&self, case: &Case) -> String {
        let (nodes, select) = self.select_parameters(case);
        let (ty, value) = (case.ty.name(), format!("{} value", case.ty.name()));
        let emit = |head: String, first: &[&str], position: &str, call: &str| {
            let first = first
                .iter()
                .filter(|it| !it.is_empty())
                .map(|&it| it.into());
            let parameters: Vec<_> = first.chain(nodes.iter().cloned()).collect();
            let call = format!("{position}{select}.{call}");
            method("", &format!("public {head}"), &parameters, &call)
        };
        let mut text = String::new();
        for [suffix, parameter, position] in READABLE {
            text += &emit(
                format!("{ty} get{suffix}"),
                &[parameter],
                position,
                &case.ty.getter(),
            );
        }
        if nodes.is_empty() {
            return text;
        }
        text += &emit(
            "boolean isMember".into(),
            &[&value],
            "anywhere()",
            "isMember(value)",
        );
        text += &emit(
            "void removeUnordered".into(),
            &[&value],
            "anywhere()",
            "remove(value)",
        );
        for [parameter, position, put, create] in POSITIONS {
            text += &match case.ty.creator() {
                Some(call) => emit(format!("{ty} {create}"), &[parameter], position, &call),
                None => emit(
                    format!("void {put}"),
                    &[parameter, &value],
                    position,
                    "set(value)",
                ),
            };
        }
        text
    }
}
