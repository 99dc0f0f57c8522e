//! The help, and every `console` block of the README and the manual.
//!
//! The blocks of a page run in order in one sandbox. A line `...` stands for any lines.

use std::fs;

use crate::mirror;
use crate::sandbox::Sandbox;

const GETTING_STARTED: &str = "docs/getting-started.md";

/// Each command of a page, with the lines that it should print.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut examples: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, Vec::new())),
                None => examples
                    .last_mut()
                    .expect("a block begins with a command")
                    .1
                    .push(line),
            }
        }
    }
    examples
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([wanted, rest @ ..], [line, later @ ..]) => {
            wanted.trim_end() == line.trim_end() && matches(rest, later)
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

/// Runs the `console` blocks of a text, and returns how many commands they have.
fn follow(text: &str, sandbox: &Sandbox) -> usize {
    let examples = examples(text);
    for (command, expected) in &examples {
        let printed = sandbox.run(&format!("exec 2>&1; {command}")).stdout;
        let printed = printed.replace(&*sandbox.path("home").to_string_lossy(), "~");
        let lines: Vec<_> = printed.lines().collect();
        assert!(matches(expected, &lines), "`{command}` printed:\n{printed}");
    }
    examples.len()
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let root = sdai_test_support::workspace_root();
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = pages
        .filter(|path| path.is_file() && !path.ends_with(GETTING_STARTED))
        .chain([root.join("README.md")]);
    let commands = pages.map(|page| {
        println!("{}", page.display());
        let mirror = mirror::serve(|_| Vec::new());
        let sandbox = Sandbox::with_schema_path().with("SDAI_SCHEMA_MIRROR", &mirror);
        follow(&fs::read_to_string(page).unwrap(), &sandbox)
    });
    assert!(commands.sum::<usize>() > 0);
}

/// The built command and the checkout stand in for those from git, which `cargo xtask install` tries.
#[cfg(feature = "fetch")]
#[test]
fn getting_started_works_in_an_empty_folder_with_an_empty_home() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let root = sdai_test_support::workspace_root();
    let page = fs::read_to_string(root.join(GETTING_STARTED)).unwrap();
    // The workspace's versions are the ones that are on the disk already.
    let page = page.replace(
        r#"cargo add --quiet --git "$SDAI_GIT" sdai-runtime"#,
        r#"cp "$CHECKOUT/Cargo.lock" . && cargo add --quiet --path "$CHECKOUT/sdai-runtime""#,
    );
    let sandbox = Sandbox::empty()
        .with_cargo()
        .with("CHECKOUT", root.to_str().unwrap())
        .with("SDAI_SCHEMA_MIRROR", &mirror::serve_corpus(&corpus));

    let mut parts = page.split("ave this as `");
    let mut commands = follow(parts.next().unwrap(), &sandbox);
    for part in parts {
        let (file, rest) = part.split_once("`:\n\n```").unwrap();
        let (_language, rest) = rest.split_once('\n').unwrap();
        let (text, rest) = rest.split_once("```").unwrap();
        sandbox.write(file, text);
        commands += follow(rest, &sandbox);
    }
    assert_eq!(commands, page.matches("\n$ ").count());
    sandbox.run("sdai explain --schema ifc4 IfcWall").exits(0);
    sandbox.run("sdai validate mended.ifc").exits(0);
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("sdai -h").exits(0).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .collect();
    assert!(commands.contains(&"convert"));
    for command in commands
        .into_iter()
        .filter(|name| !["", "help"].contains(name))
    {
        sandbox
            .run(&format!("sdai {command} --help"))
            .exits(0)
            .prints(&format!("\n  sdai {command} "));
    }
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let sandbox = Sandbox::new();
    sandbox
        .run("source <(sdai completions bash) && complete -p sdai")
        .exits(0)
        .prints("sdai");
    sandbox.run("sdai man --out man").exits(0);
    assert!(sandbox.read("man/sdai-convert.1").contains(r"allow\-loss"));
}
