//! Writes a program that gives each function a bad identifier in each place, and no session.

use crate::prototypes::{Prototype, declared};

/// These look nothing up.
pub(crate) const INFALLIBLE: [&str; 6] = [
    "sdaiErrorQuery",
    "sdaiIsEqual",
    "sdaiLogicalCompare",
    "sdaiRestoreErrorHandler",
    "sdaiSetErrorHandler",
    "sdaixErrorMessage",
];

const SETTING: &str = r#"
#include "check.h"
static SdaiId population, schema, entity, instance, attribute, aggregate, list, iterator, block,
    scope, rule, full, current;
static char buffer[1024];
static SdaiString names[] = {"part"};
static void furnish(void) {
    begin();
    population = sdaiCreateSchemaInstanceBN("part", "lab", repository);
    sdaiRenameModel(model, "part");
    schema = sdaiGetSchema("lab");
    entity = sdaiGetEntity(model, "part");
    attribute = sdaiGetAttrDefinitionBN("lab", "kit", "parts");
    instance = sdaiCreateInstanceBN(model, "kit");
    aggregate = sdaiCreateAggr(instance, attribute);
    list = sdaiCreateNPL();
    iterator = sdaiCreateIterator(aggregate);
    block = sdaiCreateEmptyADB();
    sdaiAddToScope(instance, new_part("part", 1));
    scope = sdaiGetScope(instance);
    rule = first(members(schema, "global_rules"));
    full = sdaiCreateNPL();
    append(full, instance);
    current = sdaiCreateIterator(full);
    sdaiNext(current);
}
"#;

/// For the type of an identifier: a good one, and the error for a bad one.
fn identifier(ty: &str) -> Option<(&'static str, &'static str)> {
    Some(match ty.strip_prefix("Sdai")? {
        "Session" => ("session", "SS_NOPN"),
        "Trx" => ("transaction", "TR_NEXS"),
        "Rep" => ("repository", "RP_NEXS"),
        "Model" => ("model", "MO_NEXS"),
        "SchemaInstance" => ("population", "SI_NEXS"),
        "Schema" => ("schema", "SD_NDEF"),
        "Entity" => ("entity", "ED_NDEF"),
        "Instance" | "AppInstance" => ("instance", "EI_NEXS"),
        "Attr" | "ExplicitAttr" => ("attribute", "AT_NDEF"),
        "Aggr" | "OrderedAggr" | "UnorderedAggr" | "Array" | "List" => ("aggregate", "AI_NEXS"),
        "NPL" => ("list", "AI_NEXS"),
        "Iterator" => ("iterator", "IR_NEXS"),
        "ADB" => ("block", "AB_NEXS"),
        "Scope" => ("scope", "SC_NEXS"),
        "GlobalRule" | "UniRule" | "WhereRule" => ("rule", "RU_NDEF"),
        _ => return None,
    })
}

/// An argument that is at fault in no way that is looked for before the identifiers are.
fn plausible(function: &str, ty: &str, at: usize) -> &'static str {
    match (ty, function, at) {
        ("SDAI_TEXT", "sdaiCreateSchemaInstanceBN", 1) => "\"lab\"",
        ("SDAI_TEXT", "sdaiCreateModelBN", 2) => "\"lab\"",
        ("SDAI_TEXT", "sdaiValidateGlobalRuleBN", _) => "\"few\"",
        ("SDAI_TEXT", "sdaiValidateUniquenessBN", 2) => "\"once\"",
        ("SDAI_TEXT", "sdaiFindInstanceUsedInBN", _) => "\"kit.parts\"",
        ("SDAI_TEXT", "sdaiCreateAggrADBBN", _) => "\"parts\"",
        ("SDAI_TEXT", "sdaiQuery", _) => "\"1 = part.mass\"",
        ("SdaiUniRule", ..) => "first(members(entity, \"uniqueness_rules\"))",
        ("SDAI_TEXT" | "constchar*", ..) => "\"part\"",
        ("SDAI_TEXTS", ..) => "names",
        ("SdaiPrimitiveType", ..) => "sdaiINSTANCE",
        ("SdaiQuerySourceType", ..) => "sdaiMODEL",
        ("...", "sdaiQuery", _) => "model",
        ("...", ..) => "instance",
        _ if ty == "SdaiString" || ty.ends_with('*') => "(void *)buffer",
        _ => identifier(ty).map_or("1", |(good, _)| good),
    }
}

/// `argument` gives the arguments that are not to be plausible, by place and type.
fn check<'a>(
    function: &Prototype,
    code: &str,
    argument: impl Fn(usize, &str) -> Option<&'a str>,
) -> String {
    let (name, types) = (&function.name, function.parameters.iter().enumerate());
    let arguments = types.map(|(at, ty)| argument(at, ty).unwrap_or(plausible(name, ty, at)));
    let arguments = arguments.collect::<Vec<_>>().join(", ");
    format!("FAILS(sdai{code}, {name}({arguments}));\n")
}

/// Calls with an identifier at `@` that no prototype shows: an output, a value or a source. Each
/// comes after the variable that would be good there.
const UNDECLARED: [(&str, &str); 25] = [
    ("block", "sdaiGetAttr(instance, attribute, sdaiADB, @)"),
    ("block", r#"sdaiGetAttrBN(instance, "parts", sdaiADB, @)"#),
    ("block", "sdaiGetAttrs(instance, 1, attribute, sdaiADB, @)"),
    (
        "block",
        r#"sdaiGetAttrsBN(model, 2, "name", sdaiADB, block, "name", sdaiADB, @)"#,
    ),
    ("block", "sdaiGetAggrByIndex(full, 1, sdaiADB, @)"),
    ("block", "sdaiGetAggrByIterator(current, sdaiADB, @)"),
    ("block", "sdaiPutAttr(instance, attribute, sdaiADB, @)"),
    ("block", "sdaiAdd(aggregate, sdaiADB, @)"),
    (
        "instance",
        r#"sdaiPutAttrBN(instance, "manual", sdaiINSTANCE, @)"#,
    ),
    (
        "instance",
        r#"sdaiPutAttrsBN(instance, 1, "manual", sdaiINSTANCE, @)"#,
    ),
    ("instance", "sdaiCreateADB(sdaiINSTANCE, @)"),
    ("instance", "sdaiPutADBValue(block, sdaiINSTANCE, @)"),
    ("instance", "sdaiIsMember(aggregate, sdaiINSTANCE, @)"),
    ("instance", "sdaiRemove(aggregate, sdaiINSTANCE, @)"),
    ("instance", "sdaiInsertByIndex(full, 1, sdaiINSTANCE, @)"),
    ("instance", "sdaiPutAggrByIndex(full, 1, sdaiINSTANCE, @)"),
    (
        "instance",
        "sdaiPutAggrByIterator(current, sdaiINSTANCE, @)",
    ),
    ("instance", "sdaiInsertBefore(current, sdaiINSTANCE, @)"),
    ("instance", "sdaiInsertAfter(current, sdaiINSTANCE, @)"),
    (
        "aggregate",
        "sdaiPutAttrs(instance, 1, attribute, sdaiAGGR, @)",
    ),
    ("aggregate", "sdaiIsMember(aggregate, sdaiAGGR, @)"),
    (
        "aggregate",
        r#"sdaiQuery(sdaiAGGR, "1 = part.mass", NULL, list, @)"#,
    ),
    (
        "model",
        r#"sdaiQuery(sdaiMODEL, "1 = part.mass", NULL, list, @)"#,
    ),
    (
        "repository",
        r#"sdaiQuery(sdaiREP, "1 = part.mass", NULL, list, @)"#,
    ),
    (
        "population",
        r#"sdaiQuery(sdaiSCHEMAINSTANCE, "1 = part.mass", NULL, list, @)"#,
    ),
];

/// What may be given by mistake in place of a good variable, apart from null.
fn mistakes(good: &str) -> Vec<String> {
    let wrong_kind = if good == "block" { "iterator" } else { "block" };
    let made_up = [
        "-1",
        "0x1000",
        "0xdeadbeef",
        "0xdeadbee8",
        "0x8000000000000000",
        "buffer",
    ];
    let mut mistakes = vec![wrong_kind.to_owned(), format!("old_{good}")];
    mistakes.extend([2, 7].map(|distance| format!("(char *){good} + {distance}")));
    mistakes.extend(made_up.map(|value| format!("(SdaiId){value}")));
    mistakes
}

fn undeclared_checks() -> String {
    let types = [
        "SdaiADB",
        "SdaiInstance",
        "SdaiAggr",
        "SdaiModel",
        "SdaiRep",
        "SdaiSchemaInstance",
    ];
    let mut checks = String::new();
    for (good, code) in types.into_iter().filter_map(identifier) {
        for (_, call) in UNDECLARED.iter().filter(|found| found.0 == good) {
            for given in mistakes(good)
                .iter()
                .map(String::as_str)
                .chain(["sdaiNullId"])
            {
                checks += &format!("FAILS(sdai{code}, {});\n", call.replace('@', given));
            }
        }
    }
    checks
}

pub(crate) fn program() -> String {
    let (mut closed, mut bad) = (String::new(), undeclared_checks());
    for function in declared() {
        let name = function.name.as_str();
        if INFALLIBLE.contains(&name) || name.contains("OpenSession") {
            continue;
        }
        closed += &check(&function, "SS_NOPN", |_, ty| {
            identifier(ty).map(|found| found.0)
        });
        for (place, ty) in function.parameters.iter().enumerate() {
            let Some((good, code)) = identifier(ty) else {
                continue;
            };
            let null = (name != "sdaiQuery" || good != "instance").then_some("sdaiNullId");
            for given in mistakes(good).iter().map(String::as_str).chain(null) {
                let is_value = matches!(
                    (name, good),
                    ("sdaiAddModel" | "sdaiRemoveModel", "model") | ("sdaiGetComplexEntity", _)
                );
                let code = if is_value && given == "sdaiNullId" {
                    "VA_NSET"
                } else {
                    code
                };
                bad += &check(&function, code, |at, _| (at == place).then_some(given));
            }
        }
    }
    let variables = "session transaction repository model population schema entity instance \
                     attribute aggregate list iterator block scope rule";
    let stale = variables
        .split(' ')
        .map(|name| format!("SdaiId old_{name} = {name};\n"));
    let stale: String = stale.collect();
    format!(
        "{SETTING}int main(void) {{\nfurnish();\n{stale}sdaiCloseSession(session);\n{closed}\
         sdaiRestoreErrorHandler();\nfurnish();\n{bad}return end();\n}}\n"
    )
}
