//! The manual's table of error codes against `ErrorCode` and the C headers.

use std::fs;

use sdai_runtime::ErrorCode;
use sdai_test_support::workspace_root;

fn read(path: &str) -> String {
    fs::read_to_string(workspace_root().join(path)).unwrap()
}

#[test]
fn the_manual_lists_every_error_code() {
    let headers = read("sdai-c/include/sdai.h") + &read("sdai-c/include/sdaix.h");
    let expected_row = |code: &ErrorCode| {
        let (indicator, number) = (code.indicator(), code.number());
        let c_name = ["sdai", "sdaix"]
            .map(|prefix| format!("{prefix}{indicator}"))
            .into_iter()
            .find(|name| headers.contains(&format!("#define {name} ")))
            .map_or("none".to_owned(), |name| format!("`{name}`"));
        format!("| `{indicator}` | {number} | `{code:?}` | {c_name}")
    };
    let expected: Vec<_> = ErrorCode::ALL.iter().map(expected_row).collect();

    let page = read("docs/concepts.md");
    let (_, section) = page.split_once("\n## Error codes\n").unwrap();
    let rows = section.lines().filter(|line| line.starts_with("| `"));
    let without_meanings: Vec<_> = rows.map(|row| row.rsplit_once(" | ").unwrap().0).collect();
    assert_eq!(without_meanings, expected);
}
