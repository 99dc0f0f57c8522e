//! The headers against the compilers, the libraries and the standard.

use std::collections::BTreeSet;
use std::fs;

use crate::prototypes::{declared, declared_in, names, prototypes_in};
use crate::workbench::{C, CPP, Workbench, shared_library};

#[test]
fn each_header_compiles_alone_as_c_and_as_cpp() {
    let bench = Workbench::new();
    for header in ["sdai.h", "sdaix.h"] {
        let unspoilt = "int SDAI_TEXT, SDAI_TEXTS;\n";
        bench.write(
            "alone.c",
            &(format!("#include <{header}>\n").repeat(2) + unspoilt),
        );
        bench.run(&format!(
            r#"{C} -Wstrict-prototypes -I"$INCLUDE" -c alone.c"#
        ));
        bench.run(&format!(r#"{CPP} -I"$INCLUDE" -x c++ -c alone.c"#));
    }
}

#[test]
fn the_shared_library_exports_what_is_declared() {
    let which = if cfg!(target_vendor = "apple") {
        "-gU"
    } else {
        "-D --defined-only"
    };
    let listing = Workbench::new().run(&format!("nm {which} '{}'", shared_library().display()));
    let symbols = listing
        .stdout
        .lines()
        .filter_map(|line| line.rsplit(' ').next());
    let symbols = symbols.map(|symbol| symbol.trim_start_matches('_'));
    // Rust exports whatever C calls, and so the body of each variadic function too.
    let declared = declared();
    let variadic = declared.iter().filter(|found| found.text.ends_with("...)"));
    let bodies = variadic.map(|found| found.name.replacen("sdai", "sdai_private_", 1));
    let bodies: Vec<_> = bodies.collect();
    let mut expected = names(&declared);
    expected.extend(bodies.iter().map(String::as_str));
    assert_eq!(symbols.collect::<BTreeSet<_>>(), expected);
}

fn assertion(name: &str, value: &str) -> String {
    format!("typedef char is_{name}[{name} == {value} ? 1 : -1];\n")
}

/// C refuses a second declaration of another type, and a second definition with another value.
#[test]
fn the_header_agrees_with_annex_b_of_the_standard() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let Ok(text) = fs::read_to_string(corpus.join("../standards/part-24-c-binding.txt")) else {
        return sdai_test_support::skip("needs the text of ISO 10303-24");
    };
    let annex = text.split_once("#define _SDAI_").unwrap().1;
    let annex = annex.split_once("#endif").unwrap().0;
    let (constants, functions) = annex.split_at(annex.find("SdaiSession sdaiOpenSession").unwrap());
    let standard = prototypes_in(functions);
    assert_eq!(names(&standard), names(&declared_in("sdai.h")));

    let mut source = String::from("#include <sdai.h>\n");
    for line in constants.lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        match words[..] {
            // The annex has wrong digits in these.
            ["#define", "sdaiE" | "sdaiPI", ..] => {}
            ["#define", name, value, ..] => {
                source += &assertion(name, value);
            }
            ["typedef", .., name] if name.ends_with(';') => {
                source += &format!("{line}\n");
            }
            _ => {}
        }
    }
    let enumerations = constants.split("typedef enum").skip(1);
    let enumerations = enumerations.map(|rest| rest.split(['{', '}']).nth(1).unwrap());
    // The annex has sdaiAGGR in two of them, which C does not allow.
    let enumerations: Vec<_> = enumerations
        .filter(|it| !it.contains("sdaiMODEL"))
        .collect();
    assert_eq!(enumerations.len(), 3);
    for items in enumerations {
        for (value, name) in items.split(',').enumerate() {
            source += &assertion(name.trim(), &value.to_string());
        }
    }
    assert!(source.contains(" SdaiBit;") && source.contains("(*SdaiErrorHandler)"));
    source.extend(standard.iter().map(|found| format!("{};\n", found.text)));
    let bench = Workbench::new();
    bench.write("annex.c", &source);
    bench.run(r#"cc -std=c11 -Werror -I"$INCLUDE" -c annex.c"#);
}
