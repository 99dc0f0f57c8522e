//! Zip and gzip.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use sdai_runtime::part21::Packing;

use super::*;

fn packed(model: &Model, packing: Packing) -> Vec<u8> {
    let mut bytes = Vec::new();
    WriteOptions::new()
        .packing(packing)
        .write_to(model, &mut bytes)
        .unwrap();
    bytes
}

fn stored_zip(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, text) in entries {
        let (mut entry, tally) = archive.new_file(*name).start().unwrap();
        let mut writer = tally.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

#[test]
fn they_are_written_by_extension_and_read_by_content() {
    let model = read(file("#1=NOTE('a');"));
    let folder = tempfile::tempdir().unwrap();
    for (name, magic, entry) in [
        ("a.ifczip", &b"PK"[..], "a.ifc"),
        ("a.stpZ", b"PK", "a.stp"),
        ("a.step.zip", b"PK", "a.step"),
        ("a.stp.gz", b"\x1F\x8B", ""),
        ("a.stp", b"IS", ""),
    ] {
        let (path, renamed) = (folder.path().join(name), folder.path().join("renamed.stp"));
        model.write(&path).unwrap();
        let bytes = fs::read(&path).unwrap();
        assert!(
            bytes.starts_with(magic) && bytes[30..].starts_with(entry.as_bytes()),
            "{name}"
        );
        fs::rename(&path, &renamed).unwrap();
        assert_eq!(
            written(&Model::read(&SCHEMA, &renamed).unwrap()),
            written(&model)
        );
        assert_eq!(written(&read(&bytes)), written(&model));
    }
}

#[test]
fn the_exchange_file_is_found_among_other_entries() {
    let (first, root) = (file("#1=NOTE('first');"), file("#1=NOTE('root');"));
    let mut entries = vec![
        ("readme.txt", "hello"),
        ("__MACOSX/._a.ifc", ""),
        ("folder/A.IFC", first.as_str()),
    ];
    let model = read(stored_zip(&entries));
    assert_eq!(
        (text_of(&model, 1), said(model.diagnostics()).as_str()),
        ("first", "archive-entries@1")
    );
    entries.push(("b.stp", &first));
    assert_eq!(
        refusal(&ReadOptions::new(), stored_zip(&entries)).0,
        Refusal::Loss
    );
    entries.push(("ISO-10303.p21", &root));
    assert_eq!(text_of(&read(stored_zip(&entries)), 1), "root");
    assert_eq!(
        refusal(&recovering(), stored_zip(&[])).0,
        Refusal::NotPart21
    );
    assert!(
        refusal(&recovering(), stored_zip(&[("a.ifcxml", "<?xml?>")]))
            .1
            .contains("XML")
    );
}

#[test]
fn damage_is_never_read_as_data() {
    let model = read(file("#1=NOTE('some text');"));
    for bytes in [
        packed(&model, Packing::Zip),
        packed(&model, Packing::Gzip),
        stored_zip(&[("a", &written(&model))]),
    ] {
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 0x11;
            if let Ok(again) = read_with(&ReadOptions::new(), changed) {
                assert_eq!(written(&again), written(&model));
            }
            assert!(read_with(&recovering(), &bytes[..at]).is_err());
        }
    }
}

#[test]
fn zeros_may_follow_gzip_and_nothing_else() {
    let model = read(file("#1=NOTE('some text');"));
    let followed_by = |rest: &[u8]| {
        let bytes = [&packed(&model, Packing::Gzip), &[0; 100_000][..], rest].concat();
        read_with(&ReadOptions::new(), bytes)
    };
    assert_eq!(written(&followed_by(b"").unwrap()), written(&model));
    assert!(followed_by(b"something else").is_err());
}

#[test]
fn ten_megabytes_that_unpack_to_ten_gigabytes_are_refused() {
    let gzip = |bytes: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let megabyte = format!("/*{}*/", "0".repeat(1 << 20));
    let bomb = [
        gzip(HEADER.as_bytes()),
        gzip(megabyte.as_bytes()).repeat(10_000),
    ]
    .concat();
    let (refusal, message) = refusal(&recovering(), bomb);
    assert!(
        refusal == Refusal::Limit && message.contains("archive_expansion"),
        "{message}"
    );
}
