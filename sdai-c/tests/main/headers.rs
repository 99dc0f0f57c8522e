//! The headers against the compilers, the libraries and the standard.

use std::collections::BTreeSet;
use std::env::consts::DLL_SUFFIX;
use std::fs;

use crate::prototypes::{declared, declared_in, names, prototypes_in};
use crate::workbench::{C, CPP, Workbench};

#[test]
fn each_header_compiles_alone_as_c_and_as_cpp() {
    let bench = Workbench::new();
    for header in ["sdai.h", "sdaix.h"] {
        bench.write("alone.c", &format!("#include <{header}>\n").repeat(2));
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
    let listing =
        Workbench::new().run(&format!(r#"nm {which} "$LIBRARIES/libsdai_c{DLL_SUFFIX}""#));
    let symbols = listing
        .stdout
        .lines()
        .filter_map(|line| line.rsplit(' ').next());
    let symbols = symbols.map(|symbol| symbol.trim_start_matches('_'));
    let exported: BTreeSet<_> = symbols
        .filter(|name| !name.starts_with("sdai_private_"))
        .collect();
    assert_eq!(exported, names(&declared()));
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
                source += &format!("typedef char is_{name}[{name} == {value} ? 1 : -1];\n");
            }
            ["typedef", _, name] if name.ends_with(';') && !name.contains('(') => {
                source += &format!("{line}\n");
            }
            _ => {}
        }
    }
    source.extend(standard.iter().map(|found| format!("{};\n", found.text)));
    let bench = Workbench::new();
    bench.write("annex.c", &source);
    bench.run(r#"cc -std=c11 -Werror -I"$INCLUDE" -c annex.c"#);
}
