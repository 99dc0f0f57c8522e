//! Expected output kept in files.

use std::fs;
use std::path::Path;

/// Asserts that the file at `path` holds `actual`, or with `SDAI_BLESS=1` makes it so.
///
/// A relative path starts at the package under test, which is a test's working directory.
#[track_caller]
pub fn assert_snapshot(path: impl AsRef<Path>, actual: impl AsRef<str>) {
    let (path, actual) = (path.as_ref(), actual.as_ref());
    let problem = match fs::read_to_string(path) {
        Ok(expected) => first_difference(&expected, actual),
        Err(error) => Some(format!("cannot be read: {error}")),
    };
    let Some(problem) = problem else { return };
    assert!(
        crate::is_on("SDAI_BLESS"),
        "snapshot {} {problem}\nrun the test with SDAI_BLESS=1 to accept the new output",
        path.display()
    );
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).expect("the snapshot's folder can be made");
    }
    fs::write(path, actual).expect("the snapshot can be written");
}

fn first_difference(expected: &str, actual: &str) -> Option<String> {
    // Git may have changed the line endings at checkout.
    let [expected, actual] = [expected, actual].map(|text| text.replace("\r\n", "\n"));
    if expected == actual {
        return None;
    }
    let pairs = expected.split('\n').zip(actual.split('\n'));
    let same = pairs.take_while(|(left, right)| left == right).count();
    let excerpt = |text: &str, sign: char| -> String {
        let lines = text.split('\n').skip(same).take(5);
        lines.map(|line| format!("\n{sign} {line}")).collect()
    };
    let (expected, actual) = (excerpt(&expected, '-'), excerpt(&actual, '+'));
    Some(format!("differs from line {}:{expected}{actual}", same + 1))
}

#[cfg(test)]
mod tests {
    use super::first_difference;

    #[test]
    fn names_the_first_line_that_differs() {
        let difference = first_difference("a\nb", "a\nc");
        assert_eq!(difference.unwrap(), "differs from line 2:\n- b\n+ c");
    }

    #[test]
    fn a_final_line_break_counts_but_its_kind_does_not() {
        assert!(first_difference("a\n", "a").is_some());
        assert!(first_difference("a\r\n", "a\n").is_none());
    }
}
