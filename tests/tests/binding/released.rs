//! Code that version 0.1 generated must work with every later runtime. Never generate it again.

#[allow(dead_code, unreachable_pub)]
#[rustfmt::skip]
#[path = "../../released/harbour.rs"]
mod harbour;

use sdai_runtime::{Logical, Schema, View};

use self::harbour::{Berth, Boat, Detail, DetailRef, Ferry, Flag, Signal, Size};
use super::{Outcome, handle, model, written};

const TEXT: &str = include_str!("../../released/harbour.exp");
const DATA: &str =
    "#1=BERTH(\"0F\");#2=FERRY(30,#1,(.RED.,$),((METRES(2.),GUESSED(LABEL('big')),#1)));";

#[test]
fn released_code_reads_and_writes() -> Outcome {
    let mut model = model(harbour::schema(), DATA);
    let (berth, ferry) = (handle::<Berth>(&model, 1), handle::<Ferry>(&model, 2));
    let view = model.get(ferry)?;
    assert_eq!((view.span()?, view.is_long()?), (30, Logical::True));
    assert_eq!(view.flags()?.to_vec()?, [Some(Flag::Red), None]);
    assert_eq!(view.details()?.get(0)?.get(0)?, DetailRef::Metres(2.0));
    assert_eq!(model.get(berth)?.boats()?.len(), 1);

    let values = view.to_struct()?;
    assert_eq!(values.details[0][1], Detail::Guessed(Size::from("big")));
    let copy = model.insert(values)?;
    model.unset(copy, Boat::MOORED_AT)?;
    model.set(copy, Ferry::SPAN, 12)?;
    let details = vec![Detail::from(berth), Size::from(1.5).into()];
    model.set(copy, Signal::DETAILS, vec![details])?;
    assert_eq!(
        written(&model, copy),
        "FERRY(12,$,(.RED.,$),((#1,METRES(1.5))))"
    );
    Ok(())
}

#[test]
fn it_fits_its_text_whatever_the_line_endings() -> Outcome {
    let ferries = |text: &str| {
        Ok::<_, sdai_runtime::Error>(
            model(&Schema::parse(text)?, DATA)
                .try_all::<Ferry>()?
                .count(),
        )
    };
    assert_eq!(ferries(&TEXT.replace('\n', " \r\n\t"))?, 1);
    assert_eq!(ferries(TEXT.trim_end())?, 1);
    assert!(ferries(&TEXT.replace("red, green", "green, red")).is_err());
    Ok(())
}

#[test]
fn it_fits_its_text_whatever_the_remarks_and_spacing() -> Outcome {
    let text = format!("(* A copy. *)\n{}", TEXT.replace(';', " ; -- noted\n"));
    let mut model = model(&Schema::parse(&text)?, DATA);
    let ferry = model.all::<Ferry>().next().unwrap().handle();
    model.set(ferry, Ferry::SPAN, 12)?;
    assert_eq!(model.get(ferry)?.span()?, 12);
    Ok(())
}

#[test]
fn another_text_gets_one_warning() -> Outcome {
    // The test runs itself again, to read its standard error.
    if std::env::var_os("SDAI_TEST_CHILD").is_some() {
        let model = model(
            &Schema::parse(&TEXT.replace("red, green", "green, red"))?,
            DATA,
        );
        assert_eq!(
            model.all::<Ferry>().count() + model.all::<Berth>().count(),
            0
        );
        return Ok(());
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child
        .arg("another_text_gets_one_warning")
        .env("SDAI_TEST_CHILD", "1");
    let output = child.output().unwrap();
    let warnings = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success());
    assert_eq!(warnings.lines().count(), 1, "{warnings}");
    assert!(warnings.contains("Ferry was generated from another text"));
    Ok(())
}
