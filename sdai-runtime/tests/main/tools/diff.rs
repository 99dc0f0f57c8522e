use fastrand::Rng;
use sdai_runtime::Model;
use sdai_runtime::tools::{DiffOptions, diff, diff_with};

use super::{chain, model, model_with};

#[track_caller]
fn check(before: &str, after: &str, expected: &str) {
    assert_eq!(diff(&model(before), &model(after)).to_string(), expected);
}

/// Removed, added and changed.
fn counts(before: &Model, after: &Model) -> [usize; 3] {
    let difference = diff(before, after);
    [
        difference.removed().len(),
        difference.added().len(),
        difference.changed().len(),
    ]
}

#[test]
fn order_counts_in_a_list_but_not_in_a_set_or_a_bag() {
    let with = |rest: &str| format!("#1=POINT(1.);#2=POINT(2.);#3={rest};");
    check(&with("HEAP((#1,#2,#1))"), &with("HEAP((#2,#1,#1))"), "");
    check(
        &with("NOTE(CROWD((#1,#2)))"),
        &with("NOTE(CROWD((#2,#1)))"),
        "",
    );
    check(
        &with("TABLE(((#1,#2),(#2)))"),
        &with("TABLE(((#2),(#1,#2)))"),
        "",
    );
    check(
        &with("ROW((#1,#2))"),
        &with("ROW((#2,#1))"),
        "~ #3 row -> #3\n    members[1]: - #1 point(1.0)\n    members[2]: + #1 point(1.0)\n",
    );
    let expected = "~ #3 heap -> #3\n    members: - #1 point(1.0)\n    members: + #2 point(2.0)\n";
    check(
        &with("HEAP((#1,#2,#1))"),
        &with("HEAP((#1,#2,#2))"),
        expected,
    );
}

#[test]
fn spelling_makes_no_difference() {
    check(
        "#1=(LINK(#7)NODE()POINT(0.));",
        "#2=(POINT(-0.)NODE()LINK(#9));",
        "",
    );
    check("#1=LINK($);", "#1=(LINK($)NODE());", "");
}

#[test]
fn what_does_not_fit_is_compared_too() {
    check(
        "#1=ODD(1,'a');",
        "#2=ODD(1,'b');",
        "~ #1 ODD -> #2\n    2: 'a' -> 'b'\n",
    );
    check(
        "#1=POINT(1.);",
        "#1=POINT(1.,2.);",
        "~ #1 point -> #1\n    2: $ -> 2.0\n",
    );
    check(
        "#1=LINK(#9);",
        "#1=LINK($);",
        "~ #1 link -> #1\n    next: #9, which does not exist -> $\n",
    );
}

#[test]
fn external_references_are_compared_by_their_resource() {
    let with = |name: u64, uri: &str| {
        model_with(
            &format!("REFERENCE;#{name}=<{uri}>;ENDSEC;"),
            &format!("#1=LINK(#{name});"),
        )
    };
    assert_eq!(counts(&with(5, "a#x"), &with(6, "a#x")), [0, 0, 0]);
    assert_eq!(counts(&with(5, "a#x"), &with(5, "a#y")), [0, 0, 1]);
}

#[test]
fn a_changed_value_is_one_change() {
    let with = |x| {
        format!(
            "#1=POINT({x}.);#2=POINT(1.);#3=LINK(#1);#4=LINK(#2);#5=HEAP((#3,#4));#6=ROW((#5,#3));"
        )
    };
    check(&with(1), &with(7), "~ #1 point -> #1\n    x: 1.0 -> 7.0\n");
}

#[test]
fn changes_within_one_set_find_their_counterparts() {
    check(
        "#1=PART('a',1,$);#2=PART('b',2,$);#3=HEAP((#1,#2));",
        "#1=PART('b',8,$);#2=PART('a',9,$);#3=HEAP((#1,#2));",
        "~ #1 part 'a' -> #2\n    size: 1 -> 9\n~ #2 part 'b' -> #1\n    size: 2 -> 8\n",
    );
}

#[test]
fn unrelated_instances_are_removed_and_added() {
    check(
        "#1=NODE();#2=PART('a',1,#1);",
        "#1=NODE();#2=PART('b',2,#1);",
        "- #2 part('a', 1, #1)\n+ #2 part('b', 2, #1)\n",
    );
}

#[test]
fn a_unique_attribute_says_which_instance_it_is() {
    let wall = |values| model(&format!("#1=WALL({values});"));
    let before = wall("'1','a','b','c'");
    assert_eq!(counts(&before, &wall("'1','x','y','z'")), [0, 0, 1]);
    assert_eq!(counts(&before, &wall("'2','x','b','c'")), [1, 1, 0]);
    assert_eq!(counts(&before, &wall("'2','a','b','c'")), [0, 0, 1]);
}

#[test]
fn another_entity_for_the_same_thing_is_one_change() {
    check(
        "#1=PART('a',1,$);#2=LINK(#1);#3=ROW((#1,#2));",
        "#1=SPARE('a',1,$);#2=LINK(#1);#3=ROW((#1,#2));",
        "~ #1 part 'a' -> #1 spare\n",
    );
    check(
        "#1=WALL('1','a','b','c');",
        "#2=CURTAIN('1','x','b','c',4);",
        "~ #1 wall 'a' -> #2 curtain\n    name: 'a' -> 'x'\n    panes: $ -> 4\n",
    );
    check(
        "#1=PART('a',1,$);#2=PART('b',2,#1);",
        "#1=SPARE('a',1,$);#2=SPARE('b',2,#1);",
        "~ #1 part 'a' -> #1 spare\n    in #2 spare 'b'\n~ #2 part 'b' -> #2 spare\n",
    );
    check(
        "#1=WALL('1','a','b','c');#3=CREW('c',(#1));",
        "#1=CURTAIN('1','a','b','c',$);#2=WALL('2','a','b','c');#3=CREW('c',(#1,#2));",
        "+ #2 wall('2', 'a', 'b', 'c')\n~ #1 wall 'a' -> #1 curtain\n    in #3 crew 'c'\n~ #3 crew 'c' -> #3\n    members: + #2 wall 'a' (new)\n",
    );
    let (part, spare) = (model("#1=PART('a',1,$);"), model("#1=SPARE('b',1,$);"));
    assert_eq!(counts(&part, &spare), [1, 1, 0]);
}

#[test]
fn sharing_is_a_difference() {
    let shared = model("#1=POINT(1.);#2=ROW((#1,#1));");
    assert_eq!(
        counts(
            &shared,
            &model("#1=POINT(1.);#2=POINT(1.);#3=ROW((#1,#2));")
        ),
        [0, 1, 1]
    );
}

#[test]
fn cycles_of_equal_instances_are_told_apart_by_their_length() {
    let before = "#1=LINK(#2);#2=LINK(#1);#3=LINK(#3);#4=LINK(#5);#5=LINK(#6);#6=LINK(#4);";
    check(
        before,
        "#1=LINK(#2);#2=LINK(#3);#3=LINK(#1);#4=LINK(#5);#5=LINK(#4);#6=LINK(#6);",
        "",
    );
    let one_cycle = model(&chain(6, "LINK(#6)"));
    assert!(!diff(&model(before), &one_cycle).is_empty());
}

#[test]
fn long_chains_rings_and_wide_sets_take_no_stack_and_little_time() {
    const LENGTH: usize = 20_000;
    let [first, second] = ["POINT(1.)", "POINT(2.)"].map(|last| model(&chain(LENGTH, last)));
    assert_eq!(counts(&first, &second), [0, 0, 1]);
    let ring = model(&chain(LENGTH, &format!("LINK(#{LENGTH})")));
    assert_eq!(counts(&ring, &ring), [0, 0, 0]);

    let wide = |x: usize| {
        let points: String = (1..LENGTH)
            .map(|name| format!("#{name}=POINT({x}.);"))
            .collect();
        let members: Vec<_> = (1..LENGTH).map(|name| format!("#{name}")).collect();
        model(&format!("{points}#{LENGTH}=HEAP(({}));", members.join(",")))
    };
    assert_eq!(counts(&wide(1), &wide(1)), [0, 0, 0]);
    assert_eq!(counts(&wide(1), &wide(2)), [0, 0, LENGTH - 1]);
}

#[test]
fn one_large_set_is_not_compared_in_full_with_each_of_many_small_ones() {
    const COUNT: usize = 10_000;
    let points: String = (1..=COUNT)
        .map(|name| format!("#{name}=POINT({name}.);"))
        .collect();
    let members: Vec<_> = (1..=COUNT).map(|name| format!("#{name}")).collect();
    let crew =
        |name: usize, members: &str| format!("#{}=CREW('{name}',({members}));", COUNT + 1 + name);
    let large = model(&(points.clone() + &crew(0, &members.join(","))));
    let small: String = (1..)
        .zip(&members)
        .map(|(name, member)| crew(name, member))
        .collect();
    assert_eq!(counts(&large, &model(&(points + &small))), [1, COUNT, 0]);
}

/// An instance of a random model, with positions for references.
#[derive(Clone)]
enum Sketch {
    Point(u32),
    Link(usize),
    Part(u32, usize),
    Row(Vec<usize>),
    Heap(Vec<usize>),
    Table(Vec<[usize; 2]>),
}

/// Few values and repeated pieces, so that many instances can only be told apart by their places.
fn sketches(random: &mut Rng) -> Vec<Sketch> {
    let (count, has_cycles) = (random.usize(2..40), random.bool());
    let piece: Vec<_> = (1..count)
        .map(|at| sketch(random, if has_cycles { count } else { at }))
        .collect();
    let mut all = vec![Sketch::Point(0)];
    for _ in 0..random.usize(1..4) {
        let offset = all.len() - 1;
        let moved = |&at: &usize| if at == 0 { 0 } else { at + offset };
        all.extend(piece.iter().map(|sketch| match sketch {
            Sketch::Point(x) => Sketch::Point(*x),
            Sketch::Link(next) => Sketch::Link(moved(next)),
            Sketch::Part(size, place) => Sketch::Part(*size, moved(place)),
            Sketch::Row(members) => Sketch::Row(members.iter().map(moved).collect()),
            Sketch::Heap(members) => Sketch::Heap(members.iter().map(moved).collect()),
            Sketch::Table(rows) => {
                Sketch::Table(rows.iter().map(|row| row.each_ref().map(moved)).collect())
            }
        }));
    }
    all
}

fn sketch(random: &mut Rng, limit: usize) -> Sketch {
    let (choice, value, length) = (random.u8(..8), random.u32(..2), random.usize(..4));
    let mut target = || random.usize(..limit);
    match choice {
        0 => Sketch::Link(target()),
        1 => Sketch::Part(value, target()),
        2 => Sketch::Row((0..length).map(|_| target()).collect()),
        3 => Sketch::Heap((0..length).map(|_| target()).collect()),
        4 => Sketch::Table((0..length).map(|_| [target(), target()]).collect()),
        _ => Sketch::Point(value),
    }
}

/// Numbers the instances at random, and shuffles them and the members of sets.
fn scrambled(sketches: &[Sketch], random: &mut Rng) -> String {
    let mut names: Vec<_> = (1..=sketches.len())
        .map(|name| format!("#{name}"))
        .collect();
    random.shuffle(&mut names);
    let named =
        |members: &[usize]| -> Vec<_> { members.iter().map(|&at| names[at].clone()).collect() };
    let mut shuffled = |mut texts: Vec<String>, separator| {
        random.shuffle(&mut texts);
        texts.join(separator)
    };
    let records = sketches
        .iter()
        .zip(&names)
        .map(|(sketch, name)| match sketch {
            Sketch::Point(x) => format!("{name}=POINT({x}.);"),
            Sketch::Link(next) => format!("{name}=LINK({});", names[*next]),
            Sketch::Part(size, place) => format!("{name}=PART('p',{size},{});", names[*place]),
            Sketch::Row(members) => format!("{name}=ROW(({}));", named(members).join(",")),
            Sketch::Heap(members) => format!("{name}=HEAP(({}));", shuffled(named(members), ",")),
            Sketch::Table(rows) => {
                let rows = rows.iter().map(|row| format!("({})", named(row).join(",")));
                format!("{name}=TABLE(({}));", shuffled(rows.collect(), ","))
            }
        });
    let records = records.collect();
    shuffled(records, "")
}

#[track_caller]
fn check_random(edit: impl Fn(&mut Vec<Sketch>, &mut Rng) -> [usize; 3]) {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut sketches = sketches(random);
        let before = scrambled(&sketches, random);
        let expected = edit(&mut sketches, random);
        let after = scrambled(&sketches, random);
        let (first, second) = (model(&before), model(&after));
        assert_eq!(
            counts(&first, &second),
            expected,
            "seed {seed}\n{before}\n{after}\n{}",
            diff(&first, &second)
        );
    }
}

#[test]
fn any_renumbering_is_no_difference() {
    check_random(|_, _| [0, 0, 0]);
}

#[test]
fn any_new_value_is_one_change() {
    check_random(|sketches, random| {
        let values = sketches.iter_mut().filter_map(|sketch| match sketch {
            Sketch::Point(value) | Sketch::Part(value, _) => Some(value),
            _ => None,
        });
        *random.choice(values.collect::<Vec<_>>()).unwrap() = 9;
        [0, 0, 1]
    });
}

#[test]
fn any_new_user_is_one_addition() {
    check_random(|sketches, random| {
        sketches.push(Sketch::Part(9, random.usize(..sketches.len())));
        [0, 1, 0]
    });
}

#[test]
fn a_changed_reference_says_what_it_leads_to() {
    check(
        "#1=PART('a',1,$);#2=PART('b',2,$);#3=LINK(#1);",
        "#2=PART('a',1,$);#1=PART('b',2,$);#3=LINK(#1);",
        "~ #3 link -> #3\n    next: #1 part 'a' -> #1 part 'b' (was #2)\n",
    );
}

#[test]
fn a_much_used_instance_lists_its_nearest_owners() {
    let with = |x| {
        let parts = (3..9).map(|name| format!("#{name}=PART('p{name}',1,#2);"));
        let parts: String = parts.collect();
        model(&format!(
            "#1=POINT({x}.);#2=LINK(#1);{parts}#9=CREW('c',(#1));"
        ))
    };
    let (before, after) = (with(1), with(2));
    let difference = diff(&before, &after);
    let change = &difference.changed()[0];
    let names: Vec<_> = change.owners().iter().filter_map(|it| it.name()).collect();
    assert_eq!(names, ["c", "p3", "p4", "p5"]);
    assert!(change.has_more_owners());
}

const NUMBERS: &str = "SCHEMA s; ENTITY row; members : LIST OF INTEGER; END_ENTITY; END_SCHEMA;";

#[test]
fn the_changed_members_turn_one_list_into_the_other() {
    let (schema, mut rng) = (
        sdai_runtime::Schema::parse(NUMBERS).unwrap(),
        Rng::with_seed(7),
    );
    let with = |list: &[i64]| {
        let (mut model, members) = (Model::new(&schema), list.iter().copied().collect());
        model.create("row", [("members", members)]).unwrap();
        model
    };
    for round in 0..200 {
        let range = [3, 1_000_000][round % 2];
        let old: Vec<_> = (0..60).map(|_| rng.i64(0..range)).collect();
        let mut new = old.clone();
        for _ in 0..3 {
            let at = rng.usize(..new.len());
            match rng.u8(..3) {
                0 => new.insert(at, -1),
                1 => new[at] = -2,
                _ => drop(new.remove(at)),
            }
        }
        let (before, after) = (with(&old), with(&new));
        let difference = diff(&before, &after);
        let members = difference.changed()[0].attributes()[0].members();
        assert!(range == 3 || members.len() <= 5, "{difference}");
        let mut list = old.clone();
        for gone in members.iter().rev().filter(|it| it.after().is_none()) {
            list.remove(gone.position()[0] - 1);
        }
        for member in members {
            let (at, value) = (member.position()[0] - 1, member.after());
            let replaced = usize::from(member.before().is_some());
            if let Some(value) = value {
                list.splice(at..at + replaced, value.as_integer());
            }
        }
        assert_eq!(list, new);
    }
}

#[test]
fn a_tolerance_hides_noise_in_every_value_and_no_real_change() {
    let mut rng = Rng::with_seed(3);
    let mut with = |noise: f64, last: f64| {
        let xs = (1..200).map(|it| f64::from(it) / 2.0).chain([last]);
        let mut points: Vec<_> = xs.map(|x| x + noise * (rng.f64() - 0.5)).collect();
        rng.shuffle(&mut points);
        let points = (1..)
            .zip(points)
            .map(|(name, x)| format!("#{name}=POINT({x:.12});"));
        model(&points.collect::<String>())
    };
    let (exact, noisy, moved) = (with(0.0, 500.0), with(1e-6, 500.0), with(1e-6, 500.00001));
    let options = DiffOptions::new().tolerance(1e-6).unwrap();
    assert!(diff_with(&exact, &noisy, &options).is_empty());
    assert_eq!(diff_with(&exact, &moved, &options).changed().len(), 1);
    assert!(DiffOptions::new().tolerance(f64::NAN).is_err());
}

#[test]
fn a_tolerance_hides_noise_in_values_that_are_close_to_one_another() {
    let mut rng = Rng::with_seed(4);
    let xs: Vec<_> = (0..200).map(|_| rng.f64() * 1e-4).collect();
    let mut with = |noise: f64| {
        let (mut points, mut names) = (String::new(), Vec::new());
        for (name, x) in (1..).zip(&xs) {
            points += &format!("#{name}=POINT({:.12});", x + noise * (rng.f64() - 0.5));
            names.push(format!("#{name}"));
        }
        model(&format!("{points}#900=ROW(({}));", names.join(",")))
    };
    let (exact, noisy) = (with(0.0), with(1.9e-6));
    let options = DiffOptions::new().tolerance(1e-6).unwrap();
    assert_eq!(diff_with(&exact, &noisy, &options).to_string(), "");
}
