//! 6.2.92 to 6.2.118: SETs of logicals and of a defined type, BAGs of strings and of reals.

use crate::prelude::*;

/// An empty SET or BAG, and values to try on it.
struct Sample {
    collection: Aggregate,
    cursor: Cursor,
    /// For a BAG, the last two are equal.
    members: [Value; 3],
    /// Differs from the first two members.
    spare: Value,
    /// Is not there once the second member has been removed.
    absent: Value,
    misfit: Value,
}

fn set(sdai: &Sdai, attribute: &str, members: [Value; 3]) -> Result<Sample> {
    let (collection, cursor) = empty_aggregate(sdai, attribute)?;
    let [_, absent, spare] = members.clone();
    let misfit = "text".into();
    Ok(Sample {
        collection,
        cursor,
        members,
        spare,
        absent,
        misfit,
    })
}

fn bag(sdai: &Sdai, attribute: &str, values: [Value; 3], misfit: Value) -> Result<Sample> {
    let (collection, cursor) = empty_aggregate(sdai, attribute)?;
    let [once, twice, spare] = values;
    let (members, absent) = ([once, twice.clone(), twice], spare.clone());
    Ok(Sample {
        collection,
        cursor,
        members,
        spare,
        absent,
        misfit,
    })
}

fn logicals(sdai: &Sdai) -> Result<Sample> {
    let members = [Logical::Unknown, Logical::False, Logical::True];
    set(sdai, "sigma.s4", members.map(Value::from))
}

fn integers(sdai: &Sdai) -> Result<Sample> {
    set(sdai, "sigma.s9", [10, 20, 30].map(Value::from))
}

/// 6.2.103 puts a value that the set has already.
fn ten_and_thirty(sdai: &Sdai) -> Result<Sample> {
    set(sdai, "sigma.s9", [10, 30, 30].map(Value::from))
}

fn strings(sdai: &Sdai) -> Result<Sample> {
    let values = ["first", "second", "third"].map(Value::from);
    bag(sdai, "sigma.s6", values, 5.5.into())
}

fn reals(sdai: &Sdai) -> Result<Sample> {
    bag(
        sdai,
        "sigma.s2",
        [1.1, 2.2, 3.3].map(Value::from),
        "text".into(),
    )
}

fn add_all(sdai: &Sdai, collection: Aggregate, members: &[Value]) -> Result<()> {
    let add = |member| sdai.add_unordered(collection, member);
    members.iter().try_for_each(add)
}

case! {
    c6_2_92_add_unordered_set_logical(logicals),
    c6_2_99_add_unordered_set_simple_defined_type(integers),
    c6_2_106_add_unordered_bag_of_string(strings),
    c6_2_113_add_unordered_bag_of_real(reals)
    => |sdai, Sample { collection, cursor, members, misfit, .. }| {}
    p1_needs_a_value { fails(sdai.add_unordered(collection, Value::Unset), VA_NSET); }
    p2_checks_the_type { fails(sdai.add_unordered(collection, misfit), VT_NVLD); }
    p3_adds_each_member {
        add_all(sdai, collection, &members)?;
        assert_same_members(visit(sdai, cursor)?, members);
    }
}

case! {
    c6_2_93_remove_unordered_set_logical(logicals),
    c6_2_100_remove_unordered_set_simple_defined_type(integers),
    c6_2_107_remove_unordered_bag_of_string(strings),
    c6_2_114_remove_unordered_bag_of_real(reals)
    => |sdai, Sample { collection, cursor, members, absent, misfit, .. }| {
        add_all(sdai, collection, &members)?;
    }
    p1_needs_a_value { fails(sdai.remove_unordered(collection, Value::Unset), VA_NSET); }
    p2_checks_the_type { fails(sdai.remove_unordered(collection, misfit), VT_NVLD); }
    p3_removes_one_occurrence {
        sdai.remove_unordered(collection, &members[1])?;
        assert_same_members(visit(sdai, cursor)?, [&members[0], &members[2]]);
    }
    p4_needs_a_member { fails(sdai.remove_unordered(collection, absent), VA_NEXS); }
}

case! {
    c6_2_94_is_member_set_logical(logicals),
    c6_2_108_is_member_bag_of_string(strings)
    => |sdai, Sample { collection, members, absent, .. }| {
        add_all(sdai, collection, &members)?;
        sdai.remove_unordered(collection, &members[1])?;
    }
    p1_finds_a_member { assert!(sdai.is_member(collection, &members[0])?); }
    p2_finds_no_other { assert!(!sdai.is_member(collection, absent)?); }
    p3_counts_the_members { assert_eq!(sdai.member_count(collection)?, 2); }
}

case! {
    c6_2_101_is_member_set_simple_defined_type(integers),
    c6_2_115_is_member_bag_of_real(reals)
    => |sdai, Sample { collection, members, absent, .. }| {
        add_all(sdai, collection, &members)?;
        sdai.remove_unordered(collection, &members[1])?;
    }
    p1_finds_a_member { assert!(sdai.is_member(collection, &members[0])?); }
    p2_finds_no_other { assert!(!sdai.is_member(collection, absent)?); }
}

case! {
    c6_2_95_get_current_member_set_logical(logicals),
    c6_2_102_get_current_member_set_simple_defined_type(integers),
    c6_2_109_get_current_member_bag_of_string(strings),
    c6_2_116_get_current_member_bag_of_real(reals)
    => |sdai, Sample { collection, cursor, members, .. }| { add_all(sdai, collection, &members)?; }
    p1_needs_an_iterator { fails(sdai.get_current(gone(sdai, collection)?), IR_NEXS); }
    p2_has_none_at_the_beginning {
        sdai.beginning(cursor)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
    }
    p3_returns_each_member { assert_same_members(visit(sdai, cursor)?, members); }
    p4_has_none_at_the_end { fails_on(sdai.get_current(cursor), IR_NSET, cursor); }
}

case! {
    c6_2_96_put_current_member_set_logical(logicals),
    c6_2_103_put_current_member_set_simple_defined_type(ten_and_thirty),
    c6_2_110_put_current_member_bag_of_string(strings),
    c6_2_117_put_current_member_bag_of_real(reals)
    => |sdai, Sample { collection, cursor, members, spare, misfit, .. }| {
        add_all(sdai, collection, &members[..2])?;
    }
    p1_needs_an_iterator { fails(sdai.put_current(gone(sdai, collection)?, &spare), IR_NEXS); }
    p2_has_none_at_the_beginning {
        sdai.beginning(cursor)?;
        fails_on(sdai.put_current(cursor, &spare), IR_NSET, cursor);
    }
    p3_needs_a_value {
        assert!(sdai.next(cursor)?);
        fails(sdai.put_current(cursor, Value::Unset), VA_NSET);
    }
    p4_checks_the_type { fails(sdai.put_current(cursor, misfit), VT_NVLD); }
    p5_replaces_the_member {
        let replaced = sdai.get_current(cursor)?;
        sdai.put_current(cursor, &spare)?;
        assert!(sdai.is_member(collection, &spare)?);
        assert!(!sdai.is_member(collection, replaced)?);
    }
    p6_has_none_at_the_end {
        assert!(sdai.next(cursor)? && !sdai.next(cursor)?);
        fails_on(sdai.put_current(cursor, &spare), IR_NSET, cursor);
    }
}

case! {
    c6_2_97_remove_current_member_set_logical(logicals),
    c6_2_104_remove_current_member_set_simple_defined_type(integers),
    c6_2_111_remove_current_member_bag_of_string(strings),
    c6_2_118_remove_current_member_bag_of_real(reals)
    => |sdai, Sample { collection, cursor, members, .. }| { add_all(sdai, collection, &members)?; }
    p1_needs_an_iterator { fails(sdai.remove_current(gone(sdai, collection)?), IR_NEXS); }
    p2_has_none_at_the_beginning {
        sdai.beginning(cursor)?;
        fails_on(sdai.remove_current(cursor), IR_NSET, cursor);
    }
    p3_removes_the_member {
        assert!(sdai.next(cursor)?);
        let removed = sdai.get_current(cursor)?;
        assert!(sdai.remove_current(cursor)?);
        assert!(!sdai.is_member(collection, removed)?);
    }
    p4_says_when_it_was_the_last {
        assert!(sdai.next(cursor)?);
        assert!(!sdai.remove_current(cursor)?);
        assert_eq!(sdai.member_count(collection)?, 1);
    }
    p5_has_none_at_the_end { fails_on(sdai.remove_current(cursor), IR_NSET, cursor); }
}
