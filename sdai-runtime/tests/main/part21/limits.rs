//! Input that asks too much is refused by the limit's name.

use std::io::{Read, repeat};

use sdai_runtime::part21::Limits;

use super::*;

fn limited(change: impl FnOnce(&mut Limits)) -> ReadOptions {
    let mut limits = Limits::default();
    change(&mut limits);
    recovering().limits(limits)
}

/// The input never ends, so only a limit can stop the read.
#[track_caller]
fn check_endless(options: &ReadOptions, start: &str, filler: u8, limit: &str) {
    let input = start.as_bytes().chain(repeat(filler));
    let error = options
        .open_reader(input, "endless")
        .and_then(|reader| reader.read(&SCHEMA))
        .unwrap_err();
    assert!(
        error.refusal() == Some(Refusal::Limit) && error.to_string().contains(limit),
        "{start}: {error}"
    );
}

#[test]
fn endless_nesting() {
    for options in [
        recovering(),
        limited(|limits| limits.nesting_depth = usize::MAX),
    ] {
        check_endless(
            &options,
            &format!("{HEADER}DATA;#1=PT"),
            b'(',
            "nesting_depth",
        );
        check_endless(
            &options,
            "ISO-10303-21;HEADER;FILE_NAME",
            b'(',
            "nesting_depth",
        );
        for level in ["A(", "#1=&SCOPE "] {
            let (refusal, message) = refusal(
                &options,
                file(&format!("#1={}", level.repeat(999)).replace("#1=#", "#")),
            );
            assert!(
                refusal == Refusal::Limit && message.contains("nesting_depth"),
                "{message}"
            );
        }
    }
}

#[test]
fn nesting_up_to_the_limit_is_kept() {
    let depth = Limits::MAX_NESTING_DEPTH;
    let nested = |depth| format!("#1=PT({}{});", "(".repeat(depth), ")".repeat(depth));
    let options = limited(|limits| limits.nesting_depth = depth);
    assert_eq!(
        written_data(&read_with(&options, file(&nested(depth))).unwrap()),
        nested(depth)
    );
    assert_eq!(
        refusal(&options, file(&nested(depth + 1))).0,
        Refusal::Limit
    );
}

#[test]
fn endless_tokens() {
    let options = limited(|limits| limits.token_length = 50_000).chunk_size(4096);
    for start in [
        "#1=NOTE('",
        "#1=BLOB(\"0",
        "#1=PT((",
        "#1=PT((0.",
        "#1=A",
        "#1=A(.A",
        "#",
        "/*",
        "#1=A(/*",
        "#1=A(<",
        "?",
        "ENDSEC;SIGNATURE;",
    ] {
        check_endless(
            &options,
            &format!("{HEADER}DATA;{start}"),
            b'1',
            "token_length",
        );
    }
    check_endless(&options, "/*", b'1', "token_length");
}

#[test]
fn an_instance_may_be_much_longer_than_a_token_or_a_chunk() {
    let data = format!("#1=PT(({}1.));#2=NOTE('a');", "0.5,".repeat(200_000));
    let options = limited(|limits| limits.token_length = 100)
        .chunk_size(64)
        .threads(2);
    assert_eq!(
        written_data(&read_with(&options, file(&data)).unwrap()),
        data
    );
}

#[test]
fn too_many_shapes() {
    let data: String = (1..=50)
        .map(|name| format!("#{name}=KIND{name}();"))
        .collect();
    assert_eq!(
        read_with(&limited(|limits| limits.instance_shapes = 50), file(&data))
            .unwrap()
            .len(),
        50
    );
    for chunk_size in [30, 30_000] {
        let options = limited(|limits| limits.instance_shapes = 49)
            .chunk_size(chunk_size)
            .threads(2);
        let (refusal, message) = refusal(&options, file(&data));
        assert!(
            refusal == Refusal::Limit && message.contains("instance_shapes"),
            "{message}"
        );
    }
}
