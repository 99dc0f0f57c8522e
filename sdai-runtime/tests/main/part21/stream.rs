//! The streaming pass.

use std::io::{self, Read};

use super::*;

#[test]
fn instances_come_as_they_are_spelled() {
    let text = file("#1=NOTE('a');ENDSEC;DATA;\n#2=&SCOPE #3=A(1);ENDSCOPE (B(#3)A(T((.X.))));");
    let show = |instance: &StreamedInstance| {
        let records: String = instance.records.iter().map(ToString::to_string).collect();
        format!(
            "{} {} {} {} {records}",
            instance.name, instance.line, instance.section, instance.is_complex
        )
    };
    let instances: Vec<_> = streamed(&ReadOptions::new(), text)
        .iter()
        .map(show)
        .collect();
    assert_eq!(
        instances,
        [
            "1 1 0 false NOTE('a')",
            "3 2 1 false A(1)",
            "2 2 1 true B(#3)A(T((.X.)))"
        ]
    );
}

#[test]
fn it_does_not_wait_for_the_end_of_the_input() {
    let start = format!("{HEADER}DATA;{}", "#1=NOTE('a');".repeat(100));
    let endless = start.as_bytes().chain(io::repeat(b' '));
    let stream = ReadOptions::new()
        .chunk_size(64)
        .open_reader(endless, "")
        .unwrap()
        .stream();
    assert_eq!(stream.take(100).filter(Result::is_ok).count(), 100);
}

#[test]
fn a_loss_ends_it_unless_it_recovers() {
    let text = file("#1=NOTE('a');\n#2=PT((1.,,));#3=NOTE('c');");
    let mut stream = ReadOptions::new()
        .open_reader(text.as_bytes(), "")
        .unwrap()
        .stream();
    assert_eq!(
        stream.by_ref().last().unwrap().unwrap_err().refusal(),
        Some(Refusal::Loss)
    );
    assert!(stream.next().is_none());
    let mut stream = recovering()
        .open_reader(text.as_bytes(), "")
        .unwrap()
        .stream();
    let names: Vec<_> = stream
        .by_ref()
        .map(|instance| instance.unwrap().name)
        .collect();
    assert_eq!(
        (names, said(&stream.diagnostics())),
        (vec![1, 3], "syntax@2".into())
    );
}
