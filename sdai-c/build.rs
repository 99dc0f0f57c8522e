//! Compiles the parts that are in C, and names the shared library.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=src/variadic.c");
    println!("cargo::rerun-if-changed=src/guards.c");
    println!("cargo::rerun-if-changed=include/sdai.h");
    cc::Build::new()
        .files(["src/variadic.c", "src/guards.c"])
        .include("include")
        .std("c99")
        .flag("-fvisibility=hidden")
        // An error handler in C++ may throw through these functions.
        .flag("-fexceptions")
        .compile("sdai_variadic");

    // Without a name of its own, a program would record the path at which it was linked. The
    // number is that of the ABI, and install.sh has it too.
    let name = match env::var("CARGO_CFG_TARGET_VENDOR").as_deref() {
        Ok("apple") => "-install_name,@rpath/libsdai_c.1.dylib",
        _ => "-soname,libsdai_c.so.1",
    };
    println!("cargo::rustc-cdylib-link-arg=-Wl,{name}");
}
