//! The same file, saved again by an editor.

use super::*;

const DATA: &str = "\n#1=NOTE('Tür 45° €');\n/* größe */\n#2=NOTE('two\nlines');\n#3=PT((1.));";

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_ends_do_not_change_the_instances() {
    let clean =
        r"#1=NOTE('T\X2\00FC\X0\r 45\X2\00B0\X0\ \X2\20AC\X0\');#2=NOTE('twolines');#3=PT((1.));";
    for line_end in ["\n", "\r\n", "\r"] {
        let text = file(DATA).replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let windows = text
            .chars()
            .map(|letter| if letter == '€' { 0x80 } else { letter as u8 });
        for (bytes, says) in [
            (text.clone().into_bytes(), "raw-unicode@2"),
            (
                marked.clone().into_bytes(),
                "byte-order-mark@1 raw-unicode@2",
            ),
            (utf_16(&marked, u16::to_le_bytes), "utf-16@1 raw-unicode@2"),
            (utf_16(&marked, u16::to_be_bytes), "utf-16@1 raw-unicode@2"),
            (utf_16(&text, u16::to_le_bytes), "utf-16@1 raw-unicode@2"),
            (utf_16(&text, u16::to_be_bytes), "utf-16@1 raw-unicode@2"),
            (windows.collect(), "raw-bytes@2"),
        ] {
            let model = read(bytes);
            assert_eq!(said(model.diagnostics()), says);
            assert_eq!(written_data(&model), clean);
            assert_eq!(model.by_name(3).unwrap().line(), Some(6));
        }
    }
}

fn with_bytes(string: &[u8]) -> Vec<u8> {
    [
        HEADER.as_bytes(),
        b"DATA;#1=NOTE('",
        string,
        b"');",
        FOOTER.as_bytes(),
    ]
    .concat()
}

#[test]
fn another_encoding_can_be_named() {
    let guessed = read(with_bytes(b"\xE4\xEE\xEC"));
    assert!(guessed.diagnostics()[0].message().contains("Windows-1252"));
    for (label, string, text) in [
        ("windows-1251", &b"\xE4\xEE\xEC"[..], "дом"),
        ("windows-1251", br"\S\d\PA\\S\d", "дä"),
        // The second byte of each is a backslash.
        ("Shift_JIS", b"\x95\\\x83\\", "表ソ"),
    ] {
        let model = read_with(
            &ReadOptions::new().encoding(label).unwrap(),
            with_bytes(string),
        )
        .unwrap();
        assert_eq!((text_of(&model, 1), model.diagnostics()), (text, &[][..]));
    }
    assert!(ReadOptions::new().encoding("runes").is_err());
}

#[test]
fn bytes_that_the_named_encoding_lacks_are_a_loss() {
    for label in ["shift_jis", "utf-8"] {
        let (refusal, message) = refusal(
            &ReadOptions::new().encoding(label).unwrap(),
            with_bytes(b"a\xFFb"),
        );
        assert!(
            refusal == Refusal::Loss && message.contains("undecodable"),
            "{message}"
        );
    }
}

#[test]
fn edition_3_allows_utf_8() {
    let text = file(DATA).replace("'2;1'", "'4;1'");
    assert_eq!(
        text_of(
            &read_with(&ReadOptions::new().strict(true), text).unwrap(),
            1
        ),
        "Tür 45° €"
    );
    assert_eq!(
        refusal(&ReadOptions::new().strict(true), file(DATA)).0,
        Refusal::NotConforming
    );
}

#[test]
fn the_named_encoding_applies_to_escaped_bytes() {
    for (label, string, says, text) in [
        ("windows-1251", r"\X\E4\X\EE\X\EC \X2\00E4\X0\", "", "дом ä"),
        ("windows-1252", r"5 \X\80", "", "5 €"),
        ("utf-8", r"T\X\C3\X\BCr", "", "Tür"),
        ("shift_jis", r"\X\93S\X\8B\S\X\X\83R", "", "鉄筋コ"),
        ("shift_jis", r"\X\95\\\X\83\X\5C", "", "表ソ"),
        ("utf-8", r"T\X\FCr", "not-in-encoding@1", "Tür"),
    ] {
        let options = ReadOptions::new().encoding(label).unwrap();
        let model = read_with(&options, with_bytes(string.as_bytes())).unwrap();
        assert_eq!(
            (text_of(&model, 1), said(model.diagnostics()).as_str()),
            (text, says)
        );
    }
}

#[test]
fn c1_controls_suggest_an_encoding() {
    for string in [r"\X\93S", r"a\X2\0080\X0\"] {
        let model = read(with_bytes(string.as_bytes()));
        assert_eq!(said(model.diagnostics()), "c1-control@1");
        assert!(model.diagnostics()[0].message().contains("--encoding"));
    }
    assert_eq!(read(with_bytes(br"\X\A0\X\B0")).diagnostics(), []);
}
