//! The program, on real assemblies and on faulty ones.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use sdai_test_support::corpus;

const AP214: &str = "AUTOMOTIVE_DESIGN";
const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// The exit code, the lines of the bill without their indentation, and the messages.
fn bill(corpus: &Path, file: &Path) -> (Option<i32>, Vec<String>, String) {
    let mut program = Command::new(env!("CARGO_BIN_EXE_bill-of-materials"));
    let output = program
        .arg(file)
        .env("SDAI_SCHEMA_PATH", corpus.join("schemas"))
        .output()
        .unwrap();
    let [printed, said] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (
        output.status.code(),
        printed.lines().map(|line| line.trim().into()).collect(),
        said,
    )
}

/// For products `P1` to `P{count}` whose definitions are `#1` to `#{count}`, with a usage for each
/// pair in `usages`, and `more` instances numbered from 900000.
fn bill_of(
    corpus: &Path,
    schema: &str,
    count: u32,
    usages: &[(u32, u32)],
    more: &str,
) -> (Option<i32>, Vec<String>, String) {
    let mut text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n"
    );
    for number in 1..=count {
        let (product, formation) = (100_000 + number, 200_000 + number);
        writeln!(
            text,
            "#{product}=PRODUCT('P{number}',$,$,());
             #{formation}=PRODUCT_DEFINITION_FORMATION('',$,#{product});
             #{number}=PRODUCT_DEFINITION('',$,#{formation},$);"
        )
        .unwrap();
    }
    for (number, (assembly, component)) in (300_000..).zip(usages) {
        let usage = format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{assembly},#{component},$)");
        writeln!(text, "#{number}={usage};").unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text + more + "\nENDSEC;END-ISO-10303-21;").unwrap();
    bill(corpus, file.path())
}

#[test]
fn three_exporters_agree_on_one_assembly() {
    let Some(corpus) = corpus() else { return };
    for file in ["as1-oc-214.stp", "as1-tu-203.stp", "as1_pe_203.stp"] {
        let (code, lines, said) = bill(&corpus, &corpus.join("step").join(file));
        assert_eq!(
            (code, lines.len()),
            (Some(0), 9),
            "{file}: {lines:?} {said}"
        );
        for part in ["8 x nut", "6 x bolt", "1 x rod", "1 x plate"] {
            assert!(
                lines.iter().any(|line| line.eq_ignore_ascii_case(part)),
                "{file}: {lines:?}"
            );
        }
    }
}

#[test]
fn quantities_are_multiplied_and_keep_their_units() {
    let Some(corpus) = corpus() else { return };
    let more = "#900001=CONTEXT_DEPENDENT_UNIT($,'pieces');
        #900002=MEASURE_WITH_UNIT(COUNT_MEASURE(3.),#900001);
        #900003=(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()
          PRODUCT_DEFINITION_RELATIONSHIP('','',$,#1,#2)PRODUCT_DEFINITION_USAGE()
          QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#900002));
        #900004=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #900005=MEASURE_WITH_UNIT(LENGTH_MEASURE(2.5),#900004);
        #900006=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','',$,#2,#4,$,#900005);
        #900007=PROMISSORY_USAGE_OCCURRENCE('','',$,#1,#3,$);";
    for schema in [AP214, AP242] {
        let (code, lines, said) = bill_of(&corpus, schema, 4, &[(1, 3), (2, 3), (2, 3)], more);
        assert_eq!(code, Some(0), "{said}");
        assert_eq!(lines, ["P1", "3 x P2", "7 x P3", "7.5 millimetre P4"]);
    }
}

#[test]
fn faults_are_reported_and_the_rest_is_counted() {
    let Some(corpus) = corpus() else { return };
    let usages = [(1, 2), (2, 3), (3, 2), (1, 77), (4, 4)];
    let (code, lines, said) = bill_of(&corpus, AP214, 4, &usages, "#900001=PRODUCT(1,,2);");
    assert_eq!(code, Some(1));
    assert_eq!(lines, ["P1", "1 x P2", "1 x P3", "P4"]);
    for problem in [
        "P2 contains itself, so its use in P3 is left out",
        "P4 contains itself",
        "#300003 is left out",
        "#900001 is lost",
    ] {
        assert!(said.contains(problem), "{said}");
    }
}

#[test]
fn depth_and_sharing_cost_nothing() {
    let Some(corpus) = corpus() else { return };
    let doubling = (1..=40).map(|level| (level, level + 1));
    let chain = (1..10_000).map(|level| (level, level + 1));
    let usages: Vec<_> = doubling.chain(chain).collect();
    let (_, lines, _) = bill_of(&corpus, AP214, 10_000, &usages, "");
    assert_eq!(lines.last().unwrap(), &format!("{} x P10000", 1_u64 << 40));
}
