//! `sdai info` and `sdai convert`.

use crate::sandbox::Sandbox;

#[test]
fn info_counts_the_instances_of_each_type() {
    let info = Sandbox::with_schema_path()
        .run("sdai info - --format json < schemas/workshop.stp")
        .exits(0)
        .json();
    assert_eq!(info["instances"], 20);
    assert_eq!(info["types"]["WHEEL"], 5);
    assert_eq!(info["types"]["SECOND_HAND+WHEEL"], 1);
    assert_eq!(info["header"]["name"], "workshop.stp");
}

#[test]
fn a_value_that_does_not_fit_is_reported_and_kept() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("odd.stp", &[("'Spare wheel'", ".T.")]);
    sandbox
        .run("sdai info odd.stp")
        .exits(1)
        .prints("#30 wheel.name: expected a string, found .T.");
    sandbox
        .run("sdai convert odd.stp -")
        .exits(0)
        .says("odd.stp:29")
        .prints("#30=WHEEL(.T.,");
}

#[test]
fn nothing_is_lost_unasked() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("broken.stp", &[("#51=JOB(", "#51=JOB((")]);
    sandbox.write("out.stp", "old");
    sandbox
        .run("sdai convert broken.stp out.stp")
        .exits(1)
        .says("--allow-loss");
    assert_eq!(sandbox.read("out.stp"), "old");
    sandbox
        .run("sdai convert broken.stp out.stp --allow-loss")
        .exits(0);
    assert_eq!(
        sandbox
            .run("sdai info out.stp --format json")
            .exits(0)
            .json()["instances"],
        19
    );
}

#[test]
fn packed_files_are_written_and_read() {
    let sandbox = Sandbox::with_schema_path();
    let plain = sandbox
        .run("sdai convert schemas/workshop.stp -")
        .exits(0)
        .stdout;
    for name in ["packed.stpZ", "packed.ifczip", "packed.stp.gz"] {
        sandbox
            .run(&format!("sdai convert schemas/workshop.stp {name}"))
            .exits(0);
        assert!(
            !std::fs::read(sandbox.path(name))
                .unwrap()
                .starts_with(b"ISO")
        );
        assert_eq!(
            sandbox
                .run(&format!("cat {name} | sdai convert - -"))
                .exits(0)
                .stdout,
            plain
        );
    }
}

#[test]
fn strict_refuses_what_does_not_conform() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("sloppy.stp", &[("#30=WHEEL", "#30=wheel")]);
    sandbox
        .run("sdai info sloppy.stp")
        .exits(0)
        .prints("warning");
    sandbox
        .run("sdai info sloppy.stp --strict")
        .exits(1)
        .says("sloppy.stp:29");
}

#[test]
fn what_is_no_exchange_file_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .run("echo '<?xml version=\"1.0\"?><a/>' | sdai info -")
        .exits(2)
        .says("XML");
    sandbox
        .run("sdai info - < /dev/null")
        .exits(2)
        .says("empty");
    sandbox
        .run("sdai info nothing.stp")
        .exits(2)
        .says("nothing.stp");
}

#[test]
fn a_limit_is_named() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("deep.stp", &[("(#14)", &"(".repeat(1_000_000))]);
    sandbox
        .run("sdai info deep.stp")
        .exits(2)
        .says("nesting depth");
}

/// A file that does not fit into a pipe's buffer.
fn write_large(sandbox: &Sandbox) {
    let long = format!("'{}'", "long ".repeat(100_000));
    sandbox.write_altered("large.stp", &[("'500 Wh'", &long)]);
}

#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let sandbox = Sandbox::with_schema_path();
    write_large(&sandbox);
    sandbox.write("out.stp", "old");
    // A limit on the size of files fails a write half way, as a full disk does.
    sandbox
        .run("trap '' XFSZ; ulimit -f 64; sdai convert large.stp out.stp")
        .exits(2)
        .says("cannot write out.stp");
    assert_eq!(sandbox.read("out.stp"), "old");
    assert_eq!(sandbox.run("ls -A").stdout, "large.stp\nout.stp\nschemas\n");
}

#[test]
fn convert_says_so_when_the_extension_is_of_another_format() {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write_altered("in.stp", &[]);
    sandbox
        .run("sdai convert in.stp out.obj")
        .exits(0)
        .says("out.obj was written as Part 21");
    sandbox
        .run("sdai convert in.stp out.json.gz")
        .exits(0)
        .says("out.json.gz was written as Part 21");
    for name in ["out.STEP", "out.stp.gz", "out.json", "out"] {
        let command = format!("sdai convert in.stp {name}");
        assert_eq!(sandbox.run(&command).exits(0).stderr, "");
    }
}

#[test]
fn a_closed_pipe_is_an_error_for_convert_and_quiet_for_results() {
    let sandbox = Sandbox::with_schema_path();
    write_large(&sandbox);
    sandbox
        .run("sdai convert large.stp - | true")
        .exits(2)
        .says("cannot write");
    let name = format!("'{}'", "long ".repeat(100_000));
    sandbox.write_altered("named.stp", &[("'workshop.stp'", &name)]);
    assert_eq!(
        sandbox.run("sdai info named.stp | true").exits(2).stderr,
        ""
    );
}

#[test]
fn text_from_a_file_cannot_steer_a_terminal() {
    let sandbox = Sandbox::with_schema_path().with("CLICOLOR_FORCE", "1");
    sandbox.write_altered(
        "escape.stp",
        &[("'workshop.stp'", r"'\X\1B]0;title\X\07\X\7F'")],
    );
    sandbox
        .run("sdai info escape.stp")
        .prints("\u{1b}[1mname")
        .prints(r"\u{1b}]0;title\u{7}");
    assert!(
        !sandbox
            .run("NO_COLOR=1 sdai info escape.stp")
            .stdout
            .contains('\u{1b}')
    );
    let info = sandbox
        .run("NO_COLOR=1 sdai info escape.stp --format json")
        .json();
    assert_eq!(info["header"]["name"], "\u{1b}]0;title\u{7}\u{7f}");
}
