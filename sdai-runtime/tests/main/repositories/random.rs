//! Users take turns at random edits. All of them, and a newcomer, must then have the same model.

use fastrand::Rng;

use super::*;

fn edit(model: &mut Model, random: &mut Rng) -> Result<()> {
    let all: Vec<_> = model.extent("part")?.map(|it| it.id()).collect();
    let (Some(&one), Some(&other)) = (random.choice(&all), random.choice(&all)) else {
        part(model, "first");
        return Ok(());
    };
    let text = "x".repeat(random.usize(..3000));
    match random.u8(..9) {
        0 => (0..random.usize(..20)).for_each(|_| _ = part(model, &text)),
        1 => model.put(one, "name", text)?,
        2 => model.put(one, "next", other)?,
        3 => model.put(one, "tags", vec![text; random.usize(..3)])?,
        4 => model.delete(one)?,
        5 => model.delete(all[all.len() - 1])?,
        6 => model.header_mut()?.set_name(text),
        // These are refused where they would leave no forest.
        7 => _ = model.add_to_scope(one, other),
        _ => _ = model.add_to_export_list(one, other),
    }
    Ok(())
}

#[test]
fn every_user_ends_with_what_the_last_one_committed() -> Result<()> {
    for seed in 0..6 {
        let (place, mut random) = (Place::file(), Rng::with_seed(seed));
        place.create(&[])?;
        let mut users = [place.user()?, place.user()?, place.user()?];
        users[0].import(
            "main",
            if seed % 2 == 0 {
                everything()?
            } else {
                parts(0)
            },
        )?;
        users[0].session.commit()?;
        let mut expected = written(users[0].model("main")?)?;
        let mut held = [None; 3];
        for turn in 0..60 {
            let at = random.usize(..3);
            let user = &mut users[at];
            user.session.refresh()?;
            let model = user.model("main")?;
            let unsigned = |text: &str| text.split("SIGNATURE").next().map(str::to_owned);
            assert_eq!(
                unsigned(&written(model)?),
                unsigned(&expected),
                "seed {seed}, turn {turn}"
            );
            if let Some((id, name)) = held[at] {
                let found = model.instances().find(|it| it.name() == name);
                assert_eq!(found.map(|it| it.id()), model.instance(id).ok().map(|_| id));
            }
            held[at] = model.instances().last().map(|it| (it.id(), it.name()));
            for _ in 0..random.usize(1..8) {
                edit(model, &mut random)?;
            }
            if random.u8(..4) == 0 {
                user.session.abort()?;
            } else {
                expected = written(model)?;
                user.session.commit()?;
            }
        }
        assert_eq!(
            written(place.user()?.model("main")?)?,
            expected,
            "seed {seed}"
        );
    }
    Ok(())
}
