//! 6.2.70 to 6.2.90: a LIST of numbers, and a LIST of instances.

use crate::prelude::*;

/// An empty list, an iterator over it, and six different values that fit it.
type Sample = (Aggregate, Cursor, [Value; 6]);

fn numbers(sdai: &Sdai) -> Result<Sample> {
    let (list, cursor) = empty_aggregate(sdai, "sigma.s1")?;
    let mut values = [1.1, 2.2, 3.3, 4.4, 5.5, 6.6].map(Value::from);
    values[3] = Value::Integer(77);
    Ok((list, cursor, values))
}

fn instances(sdai: &Sdai) -> Result<Sample> {
    let model = read_write_model(sdai)?;
    let list = sdai.create_aggregate(sdai.create("epsilon", model)?, "epsilon.e2", &[])?;
    let mut values: [Value; 6] = Default::default();
    for value in &mut values {
        *value = sdai.create("omega", model)?.into();
    }
    Ok((list, sdai.create_iterator(list)?, values))
}

case! {
    c6_2_70_add_by_index_list_number(numbers),
    c6_2_81_add_by_index_list_entity(instances)
    => |sdai, (list, _, values)| { let [a, b, c, d, ..] = &values; }
    p1_counts_from_one { fails_on(sdai.add_by_index(list, 0, a), IX_NVLD, list); }
    p2_needs_a_value { fails(sdai.add_by_index(list, 1, Value::Unset), VA_NSET); }
    p3_checks_the_type { fails(sdai.add_by_index(list, 1, "text"), VT_NVLD); }
    p4_inserts_anywhere {
        for (index, value) in [(1, b), (2, d), (1, a), (3, c)] {
            sdai.add_by_index(list, index, value)?;
        }
        assert_members(sdai.members(list), [a, b, c, d]);
    }
    p5_leaves_no_gap { fails_on(sdai.add_by_index(list, 6, a), IX_NVLD, list); }
}

case! {
    c6_2_71_get_by_index_list_number(numbers),
    c6_2_82_get_by_index_list_entity(instances)
    => |sdai, (list, _, values)| { append(sdai, list, &values[..4])?; }
    p1_checks_the_index {
        fails_on(sdai.get_by_index(list, 0), IX_NVLD, list);
        fails_on(sdai.get_by_index(list, 5), IX_NVLD, list);
    }
    p2_returns_each_member {
        for (index, value) in (1..=4).zip(values) {
            assert_eq!(sdai.get_by_index(list, index)?, value);
        }
    }
}

case! {
    c6_2_72_put_by_index_list_number(numbers),
    c6_2_83_put_by_index_list_entity(instances)
    => |sdai, (list, _, values)| {
        let [a, b, c, d, e, _] = &values;
        append(sdai, list, [a, b, c, d])?;
    }
    p1_checks_the_index {
        fails_on(sdai.put_by_index(list, 0, e), IX_NVLD, list);
        fails_on(sdai.put_by_index(list, 5, e), IX_NVLD, list);
    }
    p2_needs_a_value { fails(sdai.put_by_index(list, 3, Value::Unset), VA_NSET); }
    p3_checks_the_type { fails(sdai.put_by_index(list, 3, "text"), VT_NVLD); }
    p4_replaces_the_member {
        sdai.put_by_index(list, 3, e)?;
        assert_eq!(sdai.get_by_index(list, 3)?, *e);
        assert_members(sdai.members(list), [a, b, e, d]);
    }
}

case! {
    c6_2_73_is_member_list_number(numbers)
    => |sdai, (list, _, values)| { append(sdai, list, &values[..4])?; }
    p1_finds_an_integer_by_a_real { assert!(sdai.is_member(list, 77.0)?); }
    p2_finds_no_other { assert!(!sdai.is_member(list, 9.9)?); }
    p3_counts_the_members { assert_eq!(sdai.member_count(list)?, 4); }
}

case! {
    c6_2_84_is_member_list_entity(instances)
    => |sdai, (list, _, values)| {
        let [a, b, c, d, ..] = &values;
        append(sdai, list, [a, b, d, d])?;
    }
    p1_finds_a_member { assert!(sdai.is_member(list, d)?); }
    p2_finds_no_other { assert!(!sdai.is_member(list, c)?); }
}

case! {
    c6_2_74_remove_by_index_list_number(numbers),
    c6_2_85_remove_by_index_list_entity(instances)
    => |sdai, (list, _, values)| {
        let [a, b, c, d, ..] = &values;
        append(sdai, list, [a, b, c, d])?;
    }
    p1_checks_the_index {
        fails_on(sdai.remove_by_index(list, 0), IX_NVLD, list);
        fails_on(sdai.remove_by_index(list, 5), IX_NVLD, list);
    }
    p2_closes_the_gap {
        sdai.remove_by_index(list, 2)?;
        assert_eq!(sdai.get_by_index(list, 2)?, *c);
        assert_members(sdai.members(list), [a, c, d]);
    }
}

case! {
    c6_2_75_add_before_current_member_list_number(numbers),
    c6_2_86_add_before_current_member_list_entity(instances)
    => |sdai, (list, cursor, values)| { let [a, b, c, d, ..] = &values; }
    p1_adding_after_in_an_empty_list_goes_to_the_beginning {
        sdai.end(cursor)?;
        sdai.add_after(cursor, a)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.next(cursor)?);
        assert!(!sdai.remove_current(cursor)?);
    }
    p2_needs_an_iterator { fails(sdai.add_before(gone(sdai, list)?, c), IR_NEXS); }
    p3_needs_a_value { fails(sdai.add_before(cursor, Value::Unset), VA_NSET); }
    p4_checks_the_type { fails(sdai.add_before(cursor, "text"), VT_NVLD); }
    p5_in_an_empty_list_goes_to_the_end {
        sdai.beginning(cursor)?;
        sdai.add_before(cursor, c)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.previous(cursor)?);
    }
    p6_inserts_at_a_member_and_at_the_end {
        sdai.add_before(cursor, b)?;
        assert_eq!(sdai.get_current(cursor)?, *c);
        sdai.end(cursor)?;
        sdai.add_before(cursor, d)?;
        assert_members(sdai.members(list), [b, c, d]);
    }
}

case! {
    c6_2_76_add_after_current_member_list_number(numbers),
    c6_2_87_add_after_current_member_list_entity(instances)
    => |sdai, (list, cursor, values)| {
        let [a, b, c, d, e, f] = &values;
        append(sdai, list, [b, c, d])?;
        sdai.end(cursor)?;
    }
    p1_needs_an_iterator { fails(sdai.add_after(gone(sdai, list)?, e), IR_NEXS); }
    p2_needs_a_value { fails(sdai.add_after(cursor, Value::Unset), VA_NSET); }
    p3_checks_the_type { fails(sdai.add_after(cursor, "text"), VT_NVLD); }
    p4_inserts_at_either_end {
        sdai.add_after(cursor, e)?;
        sdai.add_after(cursor, f)?;
        sdai.beginning(cursor)?;
        sdai.add_after(cursor, a)?;
        assert_members(sdai.members(list), &values);
    }
}

case! {
    c6_2_77_get_current_member_list_number(numbers),
    c6_2_88_get_current_member_list_entity(instances)
    => |sdai, (list, cursor, values)| { append(sdai, list, &values)?; }
    p1_needs_an_iterator { fails(sdai.get_current(gone(sdai, list)?), IR_NEXS); }
    p2_needs_a_current_member {
        sdai.beginning(cursor)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        sdai.end(cursor)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
    }
    p3_returns_each_member {
        for value in values.into_iter().rev() {
            assert!(sdai.previous(cursor)?);
            assert_eq!(sdai.get_current(cursor)?, value);
        }
    }
}

case! {
    c6_2_78_put_current_member_list_number(numbers),
    c6_2_89_put_current_member_list_entity(instances)
    => |sdai, (list, cursor, values)| {
        let [a, b, c, d, e, _] = &values;
        append(sdai, list, &values)?;
    }
    p1_needs_an_iterator { fails(sdai.put_current(gone(sdai, list)?, a), IR_NEXS); }
    p2_needs_a_current_member {
        sdai.beginning(cursor)?;
        fails_on(sdai.put_current(cursor, a), IR_NSET, cursor);
        sdai.end(cursor)?;
        fails_on(sdai.put_current(cursor, a), IR_NSET, cursor);
    }
    p3_needs_a_value { fails(sdai.put_current(cursor, Value::Unset), VA_NSET); }
    p4_checks_the_type { fails(sdai.put_current(cursor, "text"), VT_NVLD); }
    p5_replaces_the_member {
        assert!(sdai.previous(cursor)?);
        sdai.put_current(cursor, a)?;
        assert_eq!(sdai.get_current(cursor)?, *a);
        assert_members(sdai.members(list), [a, b, c, d, e, a]);
    }
}

case! {
    c6_2_79_remove_current_member_list_number(numbers),
    c6_2_90_remove_current_member_list_entity(instances)
    => |sdai, (list, cursor, values)| { append(sdai, list, &values)?; }
    p1_needs_an_iterator { fails(sdai.remove_current(gone(sdai, list)?), IR_NEXS); }
    p2_needs_a_current_member {
        sdai.end(cursor)?;
        fails_on(sdai.remove_current(cursor), IR_NSET, cursor);
        sdai.beginning(cursor)?;
        fails_on(sdai.remove_current(cursor), IR_NSET, cursor);
    }
    p3_moves_to_the_next_member {
        assert!(sdai.next(cursor)?);
        assert!(sdai.remove_current(cursor)?);
        assert_eq!(sdai.get_current(cursor)?, values[1]);
    }
    p4_says_when_it_was_the_last {
        sdai.end(cursor)?;
        assert!(sdai.previous(cursor)?);
        assert!(!sdai.remove_current(cursor)?);
        assert_members(sdai.members(list), &values[1..5]);
    }
}
