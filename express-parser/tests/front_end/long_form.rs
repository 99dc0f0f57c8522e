//! Long forms of modular schemas.

use std::collections::{BTreeMap, BTreeSet};

use express_parser::{
    Attribute, Entity, LongForm, Schema, SchemaSet, Source, SupertypeExpression, Type, token_ranges,
};
use sdai_test_support::assert_snapshot;

use crate::corpus::outline;
use crate::{fixtures, flawless};

/// The long form of the last schema, named `lf`.
fn long_form(text: &str) -> LongForm {
    Schema::parse(text.to_owned())
        .unwrap()
        .long_form("lf")
        .unwrap()
}

/// Asserts that it has each part, whatever the layout, and one warning with each of the words.
fn assert_has(long_form: &LongForm, parts: &[&str], warnings: &[&str]) {
    let text = long_form
        .text()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{}", long_form.text());
    }
    let said = long_form.warnings();
    let is_said = |(said, words): (&String, &&str)| said.contains(words);
    assert!(
        said.len() == warnings.len() && said.iter().zip(warnings).all(is_said),
        "{said:#?}"
    );
}

#[test]
fn three_schemas_become_one() {
    let source = Source::read(fixtures().join("long_form/shop.exp")).unwrap();
    let long_form = long_form(source.text());
    assert_snapshot(fixtures().join("long_form/shop.txt"), long_form.text());
    assert_has(&long_form, &[], &[]);
    let schema = Schema::parse(long_form.text().to_owned()).unwrap();
    let [part, screw] = ["part", "screw"].map(|name| crate::entity(&schema, name));
    assert_eq!(part.remarks(), ["Anything that is made."]);
    assert_eq!(
        schema.attribute_remarks(screw.attributes()[0].id()),
        ["What it is screwed into."]
    );
}

#[test]
fn names_that_clash_get_their_schema_in_front() {
    let long_form = long_form(
        "SCHEMA a; ENTITY point; END_ENTITY; ENTITY line; start : point;
           WHERE 'A.POINT' IN TYPEOF(start); 'A.GONE' IN TYPEOF(start); END_ENTITY;
           ENTITY gone; END_ENTITY; END_SCHEMA;
         SCHEMA b; USE FROM a (line, line AS stroke);
           ENTITY point; END_ENTITY; ENTITY a_dot_point; END_ENTITY; ENTITY gone; END_ENTITY; END_SCHEMA;",
    );
    assert_has(
        &long_form,
        &[
            "start : a_dot_point_2;",
            "'LF.A_DOT_POINT_2' IN",
            "'NOT_IN_LF.GONE' IN",
            "ENTITY point;",
        ],
        &[
            "`point` of `a` is named `a_dot_point_2`",
            "`stroke` is a second name of `line`",
        ],
    );
}

#[test]
fn a_variable_does_not_capture_what_was_renamed() {
    let long_form = long_form(
        "SCHEMA a; CONSTANT size : INTEGER := 1; END_CONSTANT; END_SCHEMA;
         SCHEMA b; REFERENCE FROM a (size AS least);
           ENTITY box; size : INTEGER; WHERE size > least; END_ENTITY; END_SCHEMA;
         SCHEMA c; USE FROM b; END_SCHEMA;",
    );
    assert_has(
        &long_form,
        &["a_dot_size : INTEGER := 1;", "size > a_dot_size;"],
        &[],
    );
}

#[test]
fn only_strings_that_name_types_change() {
    let long_form = long_form(
        "SCHEMA units; ENTITY unit; name : STRING; WHERE
             name <> 'units.mm'; name <> 'units'; name <> 'UNITS'; name <> 'OTHER.UNIT';
             'UNITS' + '.UN' + 'IT' IN TYPEOF(SELF); 'units.unit' IN TYPEOF(SELF);
             'UNITS.' + name IN TYPEOF(SELF); 'UNITS.METRE' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
         SCHEMA b; USE FROM units (unit AS measure); ENTITY metre SUBTYPE OF (measure); END_ENTITY; END_SCHEMA;",
    );
    assert_has(
        &long_form,
        &[
            "name <> 'units.mm'; name <> 'units'; name <> 'UNITS'; name <> 'OTHER.UNIT';",
            "'LF' + '.MEASURE' + '' IN",
            "'lf.measure' IN",
            "'LF.' + name IN",
            "'LF.METRE' IN",
        ],
        &["'UNITS' is left as it is", "as `unit` does to `measure`"],
    );
}

#[test]
fn what_the_express_of_1994_cannot_say_is_told() {
    let long_form = long_form(
        "SCHEMA s;
           TYPE open = EXTENSIBLE SELECT; END_TYPE;
           ENTITY holder ABSTRACT; held : OPTIONAL open; any : GENERIC; next : holder; END_ENTITY;
           ENTITY a SUBTYPE OF (holder); SELF\\holder.any : REAL; SELF\\holder.next RENAMED other : a; END_ENTITY;
           ENTITY b SUBTYPE OF (holder); SELF\\holder.any : STRING; END_ENTITY;
           SUBTYPE_CONSTRAINT both FOR holder; a AND b; END_SUBTYPE_CONSTRAINT;
           SUBTYPE_CONSTRAINT either FOR holder; a ANDOR b; END_SUBTYPE_CONSTRAINT;
           PROCEDURE tie (VAR x : a); x.other := x; END_PROCEDURE;
         END_SCHEMA;",
    );
    assert_has(
        &long_form,
        &[
            "TYPE open = EXTENSIBLE SELECT;",
            "any : GENERIC;",
            "OF (a AND b ANDOR a ANDOR b)",
        ],
        &[
            "`open` is used but has no values",
            "joined by ANDOR",
            "`holder.any` stays generic, which needs EXPRESS of 2004 (<schema>:3)",
            "`other` is assigned here",
        ],
    );
}

#[test]
fn an_attribute_stays_renamed_if_its_first_name_has_two_meanings() {
    let long_form = long_form(
        "SCHEMA s;
           ENTITY a; owner : a; END_ENTITY; ENTITY b; owner : b; END_ENTITY;
           ENTITY both SUBTYPE OF (a, b); SELF\\a.owner RENAMED first : a;
           WHERE SIZEOF(USEDIN(SELF, 'S.BOTH.FIRST')) = 0; END_ENTITY;
           ENTITY more SUBTYPE OF (both); SELF\\both.first : both; END_ENTITY;
         END_SCHEMA;",
    );
    let parts = [
        "RENAMED first : a; WHERE",
        "'LF.BOTH.FIRST'",
        "SELF\\both.first : both;",
    ];
    assert_has(&long_form, &parts, &["`first` stays RENAMED"]);
}

#[test]
fn an_item_of_a_pruned_extension_is_indeterminate() {
    let long_form = long_form(
        "SCHEMA a;
           TYPE side = EXTENSIBLE ENUMERATION OF (left); END_TYPE;
           TYPE more = ENUMERATION BASED_ON side WITH (right); END_TYPE;
           ENTITY hand; which : side; WHERE which <> side.right; END_ENTITY;
         END_SCHEMA;
         SCHEMA b; USE FROM a (hand); END_SCHEMA;",
    );
    assert_has(
        &long_form,
        &["OF (left);", "which <> (?);"],
        &["`right` is an item"],
    );
}

#[test]
fn an_error_is_shown_in_the_short_form_unless_it_is_pruned() {
    let with = |item: &str| {
        let text = format!(
            "SCHEMA a; ENTITY good; x : REAL; END_ENTITY; ENTITY bad; WHERE nothing; END_ENTITY;
               ENTITY worse SUBTYPE OF (good); SELF\\good.x : STRING; END_ENTITY; END_SCHEMA;
             SCHEMA b; USE FROM a ({item}); END_SCHEMA;"
        );
        Schema::parse(text).unwrap().long_form("b")
    };
    assert!(with("good").is_ok());
    for (item, code) in [("bad", "undefined-name"), ("worse", "bad-redeclaration")] {
        let error = with(item).unwrap_err();
        let first = &error.diagnostics()[0];
        assert_eq!((first.code(), first.file()), (code, "<schema>"));
    }
}

#[test]
fn the_name_must_be_a_name() {
    let schema = flawless("SCHEMA s; END_SCHEMA;").main_schema().unwrap();
    for name in ["", "a b", "1a", "a; END_SCHEMA; SCHEMA b", " a", "é"] {
        assert!(schema.long_form(name).is_err(), "{name}");
    }
}

/// The tokens of an expression without their case, and with `$` for the schema's name.
fn tokens(schema: &Schema, text: &str) -> String {
    let tokens: String = token_ranges(text).map(|token| &text[token]).collect();
    let name = schema.name().to_lowercase();
    tokens.to_lowercase().replace("'+'", "").replace(&name, "$")
}

fn type_text(schema: &Schema, ty: &Type) -> String {
    match ty {
        Type::Entity(id) => schema.name_of(*id).to_owned(),
        Type::Defined(id) => {
            let leaves = schema.select_leaves(*id);
            let entities = leaves.entities().iter().map(|&id| schema.name_of(id));
            let names = entities.chain(leaves.types().iter().map(|&id| schema.name_of(id)));
            let names: BTreeSet<_> = names.map(str::to_lowercase).collect();
            format!("{} {names:?}", schema.name_of(*id))
        }
        Type::Aggregate(of) => format!(
            "{:?} {:?} {} of {}",
            of.kind(),
            [of.lower().constant(), of.upper().constant()],
            of.is_unique(),
            type_text(schema, of.element())
        ),
        simple => format!("{simple:?}"),
    }
}

fn attribute_text(schema: &Schema, attribute: &Attribute) -> String {
    let formula = attribute.derivation().map(|id| schema.formula(id).unwrap());
    format!(
        "{:?} {:?} {} {} {:?} {:?}",
        attribute.kind(),
        attribute.position(),
        attribute.is_optional(),
        type_text(schema, attribute.ty()),
        attribute
            .inverted()
            .map(|(_, id)| schema.attribute(id).name()),
        formula.map(|formula| tokens(schema, schema.text(formula.expression.span))),
    )
}

/// The pairs of subtypes that a ONEOF keeps apart, and those that an AND joins.
fn pairs<'a>(
    schema: &'a Schema,
    expression: &SupertypeExpression,
    found: &mut BTreeSet<String>,
) -> Vec<&'a str> {
    let (operator, operands) = match expression {
        SupertypeExpression::Entity(id) => return vec![schema.name_of(*id)],
        SupertypeExpression::OneOf(operands) => (Some("oneof"), operands),
        SupertypeExpression::And(operands) => (Some("and"), operands),
        SupertypeExpression::AndOr(operands) => (None, operands),
        _ => unreachable!(),
    };
    let mut earlier: Vec<&str> = Vec::new();
    for operand in operands {
        let own = pairs(schema, operand, found);
        for (left, right) in earlier
            .iter()
            .flat_map(|left| own.iter().map(move |right| (left, right)))
        {
            let mut pair = [left.to_lowercase(), right.to_lowercase()];
            pair.sort();
            found.extend(operator.map(|operator| format!("{operator} {pair:?}")));
        }
        earlier.extend(own);
    }
    earlier
}

/// All that is said of an entity, by part.
fn facts(schema: &Schema, entity: &Entity) -> Vec<(String, String)> {
    let mut combinations = BTreeSet::new();
    for expression in entity
        .constraints()
        .iter()
        .filter_map(|own| own.expression())
    {
        pairs(schema, expression, &mut combinations);
    }
    let supertypes = crate::names(schema, entity.supertypes());
    let mut facts = vec![
        (
            "(head)".to_owned(),
            format!("{} {supertypes:?}", entity.is_abstract()),
        ),
        ("(subtypes)".to_owned(), format!("{combinations:?}")),
    ];
    facts.extend(
        entity
            .attributes()
            .iter()
            .map(|own| (own.name().to_owned(), attribute_text(schema, own))),
    );
    let rules = entity
        .where_rules()
        .iter()
        .map(|rule| (rule.label(), rule.text()));
    let rules = rules.chain(
        entity
            .unique_rules()
            .iter()
            .map(|rule| (rule.label(), rule.text())),
    );
    for (index, (label, text)) in rules.enumerate() {
        facts.push((
            label.map_or(index.to_string(), String::from),
            tokens(schema, text),
        ));
    }
    facts
}

/// The entities that only one schema has, and the parts in which the others differ.
fn differences(ours: &Schema, published: &Schema) -> BTreeMap<String, [Option<String>; 2]> {
    let mut found = BTreeMap::<_, [_; 2]>::new();
    for (side, (schema, other)) in [(ours, published), (published, ours)]
        .into_iter()
        .enumerate()
    {
        for entity in schema.entities() {
            let name = entity.name().to_lowercase();
            if other.find_entity(&name).is_none() {
                found.entry(name).or_default()[side] = Some("declared".to_owned());
                continue;
            }
            for (part, fact) in facts(schema, entity) {
                found
                    .entry(format!("{name}.{}", part.to_lowercase()))
                    .or_default()[side] = Some(fact.to_lowercase());
            }
        }
    }
    found.retain(|_, [ours, published]| ours != published);
    found
}

/// Our long form of a folder of the corpus, and the published one.
fn both_forms(folder: &str, name: &str, published: &str) -> Option<[Schema; 2]> {
    let corpus = sdai_test_support::corpus()?;
    let load = |path: &str| SchemaSet::parse(Source::read_all([corpus.join(path)]).unwrap());
    let published = load(published).main_schema().unwrap();
    let ours = load(folder)
        .schema(name)
        .unwrap()
        .long_form(published.name())
        .unwrap();
    assert_eq!(ours.warnings(), [""; 0]);
    Some([Schema::parse(ours.text().to_owned()).unwrap(), published])
}

/// Why the entities of our long form of the library differ from the published ones. The reasons are
/// model-labelled, from the two texts.
const EXPLAINED: &[(&str, &[&str])] = &[
    (
        "Here a select is interfaced with any of its members, so we have `maths_value`. Its rule \
         calls a function that names this entity. The published form has none of the three.",
        &["quantifier_expression"],
    ),
    (
        "For the same reason we keep `planar_curve_select` as a member of this attribute's select. \
         The published form prunes it, although it has the curves.",
        &["positioned_sketch.sketch_basis"],
    ),
    (
        "The type is an extension of a select. We list its members. The published form names the \
         base, and has a rule against the one member that only another extension has.",
        &["applied_usage_right.items"],
    ),
    (
        "The published form lacks the SUBTYPE_CONSTRAINTs of `draughting_element_schema`.",
        &[
            "annotation_curve_occurrence.(subtypes)",
            "annotation_occurrence.(subtypes)",
        ],
    ),
    (
        "The published form merges separate ONEOFs into one, which forbids combinations that the \
         modules allow. We join them by ANDOR.",
        &[
            "compound_representation_item.(subtypes)",
            "representation_item.(subtypes)",
        ],
    ),
    (
        "The published form merges two ONEOFs here too, and lacks the constraints of three other \
         presentation schemas.",
        &["geometric_representation_item.(subtypes)"],
    ),
    (
        "The same attributes are unique. One form has `SELF\\supertype.` in front of them, and we \
         keep the library's spelling.",
        &[
            "configuration_effectivity.ur1",
            "drawing_sheet_revision_usage.ur1",
            "geometric_model_element_relationship.ur1",
        ],
    ),
    (
        "Two schemas declare functions of the same names. The published form keeps one of each \
         pair. We keep both, and these rules call the ones that get their schema's name in front.",
        &[
            "shell_based_wireframe_shape_representation.wr5",
            "shell_based_wireframe_shape_representation.wr7",
            "shell_based_wireframe_shape_representation.wr9",
            "shell_based_wireframe_shape_representation.wr11",
        ],
    ),
];

#[test]
fn each_difference_from_the_published_long_form_of_the_library_is_explained() {
    let name = "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim";
    let Some([ours, published]) = both_forms("library", name, "library-long-form.exp") else {
        return;
    };
    let found = differences(&ours, &published);
    let explained = EXPLAINED
        .iter()
        .flat_map(|(_, parts)| parts.iter().copied());
    let explained: BTreeSet<_> = explained.collect();
    let unexplained = found
        .iter()
        .filter(|(part, _)| !explained.contains(part.as_str()));
    assert_eq!(unexplained.collect::<Vec<_>>(), []);
    assert!(
        found.keys().eq(explained),
        "an explanation is no longer needed"
    );
    assert_eq!(
        [ours, published].map(|schema| schema.entities().count()),
        [1007, 1006]
    );
}

#[test]
fn the_long_form_of_ap203_has_the_entities_types_and_rules_of_the_published_one() {
    if let Some([ours, published]) = both_forms(
        "modular/ap203",
        "config_control_design",
        "schemas/ap203.exp",
    ) {
        assert_eq!(outline(&ours), outline(&published));
    }
}
