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
    entries.push(("b.ifc", &first));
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
fn the_main_member_goes_by_name_and_then_by_kind() {
    for (archive, members, main, says) in [
        (
            "house.ifczip",
            "a.ifc House.IFC",
            "House.IFC",
            "archive-entries@1",
        ),
        (
            "house.ifczip",
            "house.stp x/house.ifc",
            "x/house.ifc",
            "archive-entries@1",
        ),
        (
            "house.ifczip",
            "house.ifc x/ISO-10303.p21",
            "x/ISO-10303.p21",
            "archive-entries@1",
        ),
        (
            "v1.2.zip",
            "v1.3.stp v1.2.stp",
            "v1.2.stp",
            "archive-entries@1",
        ),
        (
            "house.ifc.zip",
            "a.ifc house.ifc",
            "house.ifc",
            "archive-entries@1",
        ),
        (
            "house.ifczip",
            "house.png a.stp b.ifc",
            "b.ifc",
            "archive-entries@1",
        ),
        ("house.stpZ", "b.ifc a.step", "a.step", "archive-entries@1"),
        (
            "house.ifczip",
            "x/a.ifc b.ifc",
            "b.ifc",
            "second-structure@1",
        ),
        (
            "a.ifczip",
            "._a.ifc x/._a.ifc x/__MACOSX/a.ifc x/b.ifc",
            "x/b.ifc",
            "",
        ),
    ] {
        let texts = members
            .split(' ')
            .map(|name| (name, file(&format!("#1=NOTE('{name}');"))));
        let texts: Vec<_> = texts.collect();
        let entries: Vec<_> = texts
            .iter()
            .map(|(name, text)| (*name, &text[..]))
            .collect();
        let bytes = stored_zip(&entries);
        let reader = recovering().open_reader(&bytes[..], archive).unwrap();
        let model = reader.read(&SCHEMA).unwrap();
        assert_eq!(
            (text_of(&model, 1), said(model.diagnostics()).as_str()),
            (main, says)
        );
    }
}

/// The name, the date and the text of each member.
fn unpacked(bytes: &[u8]) -> Vec<[String; 3]> {
    let archive = rawzip::ZipArchive::from_slice(bytes).unwrap();
    let unpack = |record: rawzip::ZipFileHeaderRecord| {
        let entry = archive.get_entry(record.wayfinder()).unwrap();
        let reader = entry.verifying_reader(flate2::read::DeflateDecoder::new(entry.data()));
        [
            String::from_utf8_lossy(record.file_path().as_bytes()).into_owned(),
            record.last_modified().to_string(),
            std::io::read_to_string(reader).unwrap(),
        ]
    };
    archive.entries().map(Result::unwrap).map(unpack).collect()
}

#[test]
fn the_other_members_are_written_again() {
    let text = file("#1=NOTE('a');");
    let original = stored_zip(&[("x/bärk.png", "pixels"), ("x/model.stp", &text)]);
    let folder = tempfile::tempdir().unwrap();
    let check = |bytes: &[u8]| {
        let members = unpacked(bytes);
        let names: Vec<_> = members.iter().map(|[name, ..]| name).collect();
        assert_eq!(names, ["x/model.stp", "x/bärk.png"]);
        assert_eq!(members[1][2], "pixels");
    };
    check(&packed(&read(&original), Packing::Zip));
    for (source, target) in [
        ("a.stpZ", "a.stpZ"),
        ("a.stpZ", "b.zip"),
        ("a.stp", "a.stp"),
    ] {
        let [source, target] = [source, target].map(|name| folder.path().join(name));
        fs::write(&source, &original).unwrap();
        let model = Model::read(&SCHEMA, &source).unwrap();
        for _ in 0..2 {
            assert_eq!(WriteOptions::new().write(&model, &target).unwrap(), []);
            check(&fs::read(&target).unwrap());
        }
        let merged = sdai_runtime::tools::merge([&model]).unwrap();
        assert_eq!(unpacked(&packed(&merged, Packing::Zip)).len(), 1);
        merged.write(&source).unwrap();
        check(&fs::read(&source).unwrap());

        fs::remove_file(&source).unwrap();
        let warnings = WriteOptions::new().write(&model, folder.path().join("c.zip"));
        assert!(warnings.unwrap()[0].message().contains("are not copied"));
    }
}

#[test]
fn an_archive_under_another_name_still_holds_the_same_model() {
    let [assembly, bolt] = ["assembly", "bolt"].map(|name| file(&format!("#1=NOTE('{name}');")));
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("assembly.stpZ");
    fs::write(
        &source,
        stored_zip(&[("bolt.stp", &bolt), ("assembly.stp", &assembly)]),
    )
    .unwrap();
    let model = Model::read(&SCHEMA, &source).unwrap();
    for (target, main) in [("out.stpZ", "out.stp"), ("bolt.stpZ", "ISO-10303.p21")] {
        let target = folder.path().join(target);
        let warnings = WriteOptions::new().write(&model, &target).unwrap();
        assert!(
            warnings[0]
                .message()
                .contains(&format!("is renamed {main:?}"))
        );
        assert_eq!(
            written(&Model::read(&SCHEMA, &target).unwrap()),
            written(&model)
        );
        assert_eq!(unpacked(&fs::read(&target).unwrap()).len(), 2);
    }
}

#[test]
fn the_largest_member_is_read_if_no_name_tells() {
    let archive = stored_zip(&[("readme.txt", "hello"), ("model", &file("#1=NOTE('a');"))]);
    assert_eq!(read(&archive).len(), 1);
}

#[test]
fn a_member_has_the_date_of_the_header() {
    let mut model = read(file(""));
    for (stamp, date) in [
        ("2024-02-29T13:14:16+01:00", "2024-02-29T13:14:16"),
        ("2024-02-29", "2024-02-29T00:00:00"),
        ("2023-02-29T13:14:16", "1980-01-01T00:00:00"),
        ("1970-01-01T00:00:00", "1980-01-01T00:00:00"),
        ("", "1980-01-01T00:00:00"),
    ] {
        model.header_mut().unwrap().set_time_stamp(stamp);
        let written = &unpacked(&packed(&model, Packing::Zip))[0][1];
        assert!(written.starts_with(date), "{stamp}: {written}");
    }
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
