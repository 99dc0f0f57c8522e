//! The help, and every `console` block of the README and the manual.
//!
//! The blocks of a page run in order in one sandbox. A line `...` stands for any lines. A page that
//! speaks of `house.ifc` gets one from the corpus, and a mirror of the published schemas.

use std::fs;
use std::path::Path;

use crate::mirror;
use crate::sandbox::Sandbox;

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

/// Returns how many commands it ran.
fn run_page(path: &Path) -> usize {
    let page = fs::read_to_string(path).unwrap();
    let examples = examples(&page);
    let mut sandbox =
        Sandbox::with_schema_path().with("SDAI_SCHEMA_MIRROR", &mirror::serve(|_| Vec::new()));
    if examples
        .iter()
        .any(|(command, _)| command.contains("house.ifc"))
    {
        let Some(corpus) = sdai_test_support::corpus() else {
            return 0;
        };
        sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &mirror::serve_corpus(&corpus));
        fs::copy(corpus.join("ifc/fzk-haus.ifc"), sandbox.path("house.ifc")).unwrap();
    }
    for (command, expected) in &examples {
        let printed = sandbox.run(&format!("exec 2>&1; {command}")).stdout;
        let printed = printed.replace(&*sandbox.path("home").to_string_lossy(), "~");
        let lines: Vec<_> = printed.lines().collect();
        assert!(
            matches(expected, &lines),
            "{}: `{command}` printed:\n{printed}",
            path.display()
        );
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
        .filter(|path| path.is_file())
        .chain([root.join("README.md")]);
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() > 0);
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
