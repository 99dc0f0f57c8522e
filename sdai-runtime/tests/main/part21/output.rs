//! A file is written whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::sync::{Arc, Mutex};

use sdai_runtime::Progress;
use sdai_runtime::part21::replace_file;

use super::*;

fn large() -> String {
    file(
        &(1..=20_000)
            .map(|name| format!("#{name}=COUNTER({name});\n"))
            .collect::<String>(),
    )
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.stp");
    fs::write(&path, "old").unwrap();
    let outcome = replace_file(&path, |file| {
        file.write_all(b"half of the new")?;
        io::Result::<()>::Err(ErrorKind::StorageFull.into())
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::StorageFull);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_full_output_or_a_closed_pipe_is_an_error() {
    let model = read_with(&recovering(), large()).unwrap();
    let options = WriteOptions::new().threads(2);
    let error = options.write_to(&model, &mut [0; 1000][..]).unwrap_err();
    assert_eq!(error.io_kind(), Some(ErrorKind::WriteZero));
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        options.write_to(&model, writer).unwrap_err().io_kind(),
        Some(ErrorKind::BrokenPipe)
    );
    assert!(
        model
            .write("no/such/folder.stp")
            .unwrap_err()
            .to_string()
            .starts_with("cannot write no/such/folder.stp: ")
    );
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (
        folder.path().join("link.stp"),
        folder.path().join("target.stp"),
    );
    symlink("target.stp", &link).unwrap();
    Model::new(&SCHEMA).write(&link).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    read(file("#1=NOTE('a');")).write(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Model::read(&SCHEMA, &target).unwrap().len(), 1);
    assert_eq!(
        fs::metadata(&target).unwrap().permissions().mode() & 0o777,
        0o600
    );
}

#[test]
fn threads_do_not_change_the_bytes() {
    let model = read_with(&recovering(), large()).unwrap();
    for threads in [1, 2, 5] {
        let mut bytes = Vec::new();
        WriteOptions::new()
            .threads(threads)
            .write_to(&model, &mut bytes)
            .unwrap();
        assert!(
            bytes.ends_with(
                large()
                    .split_once("DATA;")
                    .unwrap()
                    .1
                    .replace("\n\n", "\n")
                    .as_bytes()
            )
        );
    }
}

#[test]
fn progress_rises_to_the_total() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let listener = || {
        let seen = seen.clone();
        move |progress: Progress| seen.lock().unwrap().push((progress.done, progress.total))
    };
    let check = |total: u64| {
        let seen = std::mem::take(&mut *seen.lock().unwrap());
        assert!(
            seen.len() > 1 && seen.is_sorted() && seen.last() == Some(&(total, Some(total))),
            "{seen:?}"
        );
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.stp");
    fs::write(&path, large()).unwrap();
    let model = ReadOptions::new()
        .progress(listener())
        .read(&SCHEMA, &path)
        .unwrap();
    check(large().len() as u64);
    WriteOptions::new()
        .progress(listener())
        .write(&model, &path)
        .unwrap();
    check(20_000);
}

#[test]
fn setting_a_value_that_the_file_left_out_completes_the_record() {
    let mut model = read(file("#1=WHEEL();#2=(BOUGHT(9)WHEEL(2.));"));
    model
        .put(model.by_name(1).unwrap().id(), "radius", 1.5)
        .unwrap();
    model
        .put(model.by_name(2).unwrap().id(), "name", "p")
        .unwrap();
    assert_eq!(
        written_data(&model),
        "#1=WHEEL($,1.5);#2=(BOUGHT(9)PART('p')WHEEL(2.));"
    );
}
