//! Seeded properties of reading and writing.

use fastrand::Rng;
use sdai_runtime::part21::Parameter;
use sdai_runtime::{Bits, Logical, Value};

use super::*;

/// Pieces that a reader could take for syntax.
const TRAPS: [&str; 16] = [
    "'",
    "''",
    "\\",
    "\\S\\",
    "\\X2\\",
    "\\X0\\",
    "/*",
    "*/",
    ";\n#7=NOTE('x');",
    ";#8=",
    "ENDSEC;",
    "\r",
    "(",
    ")",
    ",",
    "\"",
];

fn text(random: &mut Rng) -> String {
    let piece = |_| match random.u8(..4) {
        0 => random.char(..).to_string(),
        1 => random.char(..'\u{200}').to_string(),
        _ => TRAPS[random.usize(..TRAPS.len())].to_owned(),
    };
    (0..6).map(piece).collect()
}

fn real(random: &mut Rng) -> f64 {
    let real = match random.u8(..3) {
        0 => f64::from_bits(random.u64(..)),
        1 => f64::from(random.i32(..)) / 1000.0,
        _ => random.f64() * 10_f64.powi(random.i32(-8..20)),
    };
    if real.is_finite() { real } else { -0.0 }
}

fn population(random: &mut Rng, size: usize) -> Model {
    let mut model = Model::new(&SCHEMA);
    let mut notes = Vec::new();
    for _ in 0..size {
        let some_notes =
            Value::Aggregate(random.choose_multiple(notes.iter().copied().map(Value::Instance), 3));
        let (entity, attribute, value) = match random.u8(..10) {
            0 => ("pt", "xs", [real(random), real(random)].into()),
            1 => ("counter", "n", (random.i64(..) >> random.u32(..64)).into()),
            2 => (
                "flag",
                "v",
                [Logical::True, Logical::False, Logical::Unknown][random.usize(..3)].into(),
            ),
            3 => (
                "blob",
                "bits",
                (0..random.u8(..20))
                    .map(|_| random.bool())
                    .collect::<Bits>()
                    .into(),
            ),
            4 => ("crowd", "members", some_notes),
            5 => ("holder", "held", Value::typed("note_set", some_notes)),
            6 => ("holder", "held", Value::typed("label", text(random))),
            7 => {
                model
                    .create_complex(["wheel", "bought"], [("radius", real(random).into())])
                    .unwrap();
                continue;
            }
            _ => ("note", "text", text(random).into()),
        };
        let id = model.create(entity, [(attribute, value)]).unwrap();
        notes.extend((entity == "note").then_some(id));
    }
    model
}

/// A model's values, by a way that does not go through the writer.
fn shown(model: &Model) -> Vec<String> {
    let show = |instance: sdai_runtime::Instance<'_>| {
        let values = instance.values().map(|(_, value)| match value {
            sdai_runtime::ValueRef::String(text) => format!("{text:?}"),
            other => other.to_string(),
        });
        format!(
            "#{} {} {:?}",
            instance.name(),
            instance.type_name(),
            values.collect::<Vec<_>>()
        )
    };
    model.instances().map(show).collect()
}

#[test]
fn any_population_survives_write_and_read() {
    for seed in 0..60 {
        let model = population(&mut Rng::with_seed(seed), 60);
        let again = read_with(&ReadOptions::new().strict(true), written(&model)).unwrap();
        assert_eq!(shown(&again), shown(&model), "seed {seed}");
        let mut codes = again.diagnostics().iter().map(Diagnostic::code);
        assert_eq!(
            codes.find(|&code| code != "c1-control"),
            None,
            "seed {seed}"
        );
        assert_eq!(written(&again), written(&model), "seed {seed}");
    }
}

#[test]
fn reals_are_read_as_the_standard_library_reads_them() {
    let mut random = Rng::with_seed(1);
    let mut digits = |least| {
        (0..random.usize(least..14))
            .map(|_| random.digit(10))
            .collect::<String>()
    };
    let spellings: Vec<_> = (0..20_000)
        .map(|index| {
            format!(
                "-{}.{}{}",
                digits(1),
                digits(0),
                ["", "", "E-9", "E+25"][index % 4]
            )
        })
        .collect();
    let instances = streamed(
        &ReadOptions::new().strict(true),
        file(&format!("#1=A({});", spellings.join(","))),
    );
    let expected: Vec<_> = spellings
        .iter()
        .map(|text| Parameter::Real(text.parse().unwrap()))
        .collect();
    assert!(instances[0].records[0].parameters == expected);
}

#[test]
fn integers_and_names_of_every_length_are_read_exactly() {
    for length in 1..=19 {
        let digits = &"1234567890123456789"[..length];
        let (name, integer) = (digits.parse().unwrap(), digits.parse::<i64>().unwrap());
        let data = format!("#{digits}=A({digits},-{digits},-{digits}.,#{digits});");
        let instances = streamed(&ReadOptions::new().strict(true), file(&data));
        let expected = [
            Parameter::Integer(integer),
            Parameter::Integer(-integer),
            Parameter::Real(-integer as f64),
            Parameter::Reference(name),
        ];
        assert_eq!(instances[0].name, name);
        assert_eq!(instances[0].records[0].parameters, expected);
    }
}

#[test]
fn equal_texts_stay_apart_when_one_is_changed_or_lost() {
    let data = "#1=NOTE('same');#2=NOTE('same');#3=NOTE('lost'(;#4=NOTE('next');#5=NOTE('lost');";
    let mut model = read(file(data));
    let first = model.by_name(1).unwrap().id();
    for text in ["new1", "new2", "new3"] {
        model.put(first, "text", text).unwrap();
    }
    let expected = "#1=NOTE('new3');\n#2=NOTE('same');\n#4=NOTE('next');\n#5=NOTE('lost');";
    assert!(written(&model).contains(expected), "{}", written(&model));
}

#[test]
fn a_cursor_tells_equal_texts_in_a_list_apart() -> Result<()> {
    let mut model = read(file("#1=PT(('a','a',.B.,.B.,'c'));"));
    let list = model.by_name(1)?.get("xs")?.as_aggregate().unwrap();
    let (mut cursor, mut visits) = (list.cursor()?, 0);
    while cursor.next(&model)? {
        cursor.anchor(&model)?;
        model.remove_member(cursor.aggregate(), 0)?;
        visits += 1;
    }
    assert_eq!(visits, 5);
    Ok(())
}

#[test]
fn parallel_and_serial_reads_agree_when_text_looks_like_instances() {
    let mut random = Rng::with_seed(2);
    let instance = |name| match random.u8(..4) {
        0 => format!("#{name}=NOTE('a;\n#9001=NOTE(''b'');\n#9002=PT((1.));');\n"),
        1 => format!("/* ;\n#9003=NOTE('c');\n#9004=NOTE('*/ #{name}=NOTE('/*');\r\n"),
        2 => format!("#{name}=PT(/*;#9005=A();*/(1.,2.));"),
        _ => format!("#{name}=CROWD(());\n"),
    };
    let text = file(&(1..=400).map(instance).collect::<String>());
    let lines = |model: &Model| {
        model
            .instances()
            .map(|instance| instance.line())
            .collect::<Vec<_>>()
    };
    let serial = read_with(&ReadOptions::new().threads(1), &text).unwrap();
    assert_eq!((serial.len(), serial.diagnostics()), (400, &[][..]));
    for chunk_size in (10..400).step_by(13) {
        let parallel =
            read_with(&ReadOptions::new().threads(3).chunk_size(chunk_size), &text).unwrap();
        assert_eq!(
            (shown(&parallel), lines(&parallel)),
            (shown(&serial), lines(&serial))
        );
        assert_eq!(parallel.diagnostics(), []);
    }
}

fn outcome(
    options: &ReadOptions,
    bytes: &[u8],
) -> Result<(Vec<Diagnostic>, String), Option<Refusal>> {
    let model =
        read_with(&options.clone().any_schema(true), bytes).map_err(|error| error.refusal())?;
    Ok((model.diagnostics().to_vec(), written(&model)))
}

#[test]
fn any_truncation_gives_a_diagnostic() {
    let text = written(&population(&mut Rng::with_seed(3), 20));
    for end in 0..text.trim_end().len() {
        let outcome = outcome(&recovering(), &text.as_bytes()[..end]);
        assert!(
            !outcome.is_ok_and(|(diagnostics, _)| diagnostics.is_empty()),
            "{}",
            &text[..end]
        );
    }
}

#[test]
fn any_change_of_bytes_is_read_alike_in_chunks_and_written_soundly() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let mut bytes = written(&population(&mut random, 8)).into_bytes();
        for _ in 0..random.u8(1..4) {
            let at = random.usize(..bytes.len());
            match random.u8(..3) {
                0 => bytes[at] = random.u8(..),
                1 => drop(bytes.remove(at)),
                _ => drop(bytes.splice(at..at, TRAPS[random.usize(..TRAPS.len())].bytes())),
            }
        }
        let whole = outcome(&recovering(), &bytes);
        let options = recovering()
            .chunk_size(random.usize(1..80))
            .threads(random.usize(1..3));
        assert_eq!(
            outcome(&options, &bytes),
            whole,
            "seed {seed}: {}",
            bytes.escape_ascii()
        );
        if let Ok((_, text)) = whole {
            assert_eq!(
                outcome(&ReadOptions::new(), text.as_bytes()).unwrap().1,
                text,
                "seed {seed}"
            );
        }
    }
}
