//! 6.2.134 to 6.2.145: creating an aggregate inside another, whose members are a SELECT.

use crate::prelude::*;

/// The standard has a third step, which leaves the path out. The tests of `sdai-c` run all three.
#[track_caller]
fn refuses_wrong_paths(create: impl Fn(&[&str]) -> Result<Aggregate>) {
    fails(create(&[]), VT_NVLD);
    fails(create(&["xi"]), VT_NVLD);
}

/// An ARRAY [1:3] that can hold lists of `omega`, and an `omega`.
fn array_and_omega(sdai: &Sdai) -> Result<(Aggregate, Cursor, InstanceId)> {
    let model = read_write_model(sdai)?;
    let array = sdai.create_aggregate(sdai.create("epsilon", model)?, "epsilon.e4", &[])?;
    Ok((
        array,
        sdai.create_iterator(array)?,
        sdai.create("omega", model)?,
    ))
}

fn upsilon(members: &[Value]) -> Value {
    Value::typed("upsilon", members.to_vec())
}

case! {
    c6_2_134_add_aggregate_instance_by_index_list_of_list(aggregate("epsilon.e2"))
    => |sdai, (list, _)| {}
    p1_counts_from_one { fails_on(sdai.add_aggregate_by_index(list, 0, &["chi"]), IX_NVLD, list); }
    p2_checks_the_select_path {
        append(sdai, list, &[10, 20, 30].map(xi))?;
        refuses_wrong_paths(|path| sdai.add_aggregate_by_index(list, 3, path));
    }
    p3_succeeds { let added = sdai.add_aggregate_by_index(list, 3, &["chi"])?; }
    p4_the_new_one_is_empty { assert_eq!(sdai.member_count(added)?, 0); }
    p5_it_has_its_type_and_place {
        sdai.add_by_index(added, 1, 5.5)?;
        assert!(sdai.is_member(sdai.aggregate_by_index(list, 3)?, 5.5)?);
        assert_members(sdai.members(list), [xi(10), xi(20), chi([5.5]), xi(30)]);
    }
    p6_leaves_no_gap { fails_on(sdai.add_aggregate_by_index(list, 6, &["chi"]), IX_NVLD, list); }
}

case! {
    c6_2_135_create_aggregate_instance_by_index_list_of_list(aggregate("epsilon.e2"))
    => |sdai, (list, _)| { append(sdai, list, &[10, 20, 30, 40].map(xi))?; }
    p1_checks_the_index {
        fails_on(sdai.create_by_index(list, 0, &["chi"]), IX_NVLD, list);
        fails_on(sdai.create_by_index(list, 5, &["chi"]), IX_NVLD, list);
    }
    p2_checks_the_select_path { refuses_wrong_paths(|path| sdai.create_by_index(list, 1, path)); }
    p3_succeeds { let created = sdai.create_by_index(list, 1, &["chi"])?; }
    p4_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p5_it_has_its_type_and_place {
        sdai.add_by_index(created, 1, 99.99)?;
        assert!(sdai.is_member(sdai.aggregate_by_index(list, 1)?, 99.99)?);
        assert_members(sdai.members(list), [chi([99.99]), xi(20), xi(30), xi(40)]);
    }
}

case! {
    c6_2_136_create_aggregate_instance_before_current_member_list_of_list(aggregate("epsilon.e2"))
    => |sdai, (list, cursor)| {}
    p1_needs_an_iterator { fails(sdai.create_before(gone(sdai, list)?, &["chi"]), IR_NEXS); }
    p2_checks_the_select_path { refuses_wrong_paths(|path| sdai.create_before(cursor, path)); }
    p3_in_an_empty_list_goes_to_the_end {
        sdai.add_by_index(sdai.create_before(cursor, &["chi"])?, 1, 2.2)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.previous(cursor)?);
    }
    p4_succeeds_at_a_member_and_at_the_end {
        sdai.add_by_index(sdai.create_before(cursor, &["chi"])?, 1, 1.1)?;
        sdai.end(cursor)?;
        sdai.add_by_index(sdai.create_before(cursor, &["chi"])?, 1, 3.3)?;
    }
    p5_each_has_its_place { assert_members(visit(sdai, cursor)?, [[1.1], [2.2], [3.3]].map(chi)); }
}

case! {
    c6_2_137_create_aggregate_instance_after_current_member_list_of_list(aggregate("epsilon.e2"))
    => |sdai, (list, cursor)| {}
    p1_needs_an_iterator { fails(sdai.create_after(gone(sdai, list)?, &["chi"]), IR_NEXS); }
    p2_checks_the_select_path { refuses_wrong_paths(|path| sdai.create_after(cursor, path)); }
    p3_in_an_empty_list_goes_to_the_beginning {
        sdai.add_by_index(sdai.create_after(cursor, &["chi"])?, 1, 2.2)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.next(cursor)?);
    }
    p4_succeeds_at_a_member_and_at_the_beginning {
        sdai.add_by_index(sdai.create_after(cursor, &["chi"])?, 1, 3.3)?;
        sdai.beginning(cursor)?;
        sdai.add_by_index(sdai.create_after(cursor, &["chi"])?, 1, 1.1)?;
    }
    p5_each_has_its_place { assert_members(visit(sdai, cursor)?, [[1.1], [2.2], [3.3]].map(chi)); }
}

case! {
    c6_2_138_create_aggregate_instance_as_current_member_list_of_list(aggregate("epsilon.e2"))
    => |sdai, (list, cursor)| {
        for (index, real) in [(1, 1.1), (2, 2.2), (3, 3.3)] {
            sdai.add_by_index(sdai.add_aggregate_by_index(list, index, &["chi"])?, 1, real)?;
        }
    }
    p1_needs_an_iterator { fails(sdai.create_as_current(gone(sdai, list)?, &["chi"]), IR_NEXS); }
    p2_needs_a_current_member {
        fails_at_either_end(sdai, cursor, || sdai.create_as_current(cursor, &["chi"]))?;
    }
    p3_checks_the_select_path {
        assert!(sdai.next(cursor)?);
        refuses_wrong_paths(|path| sdai.create_as_current(cursor, path));
    }
    p4_succeeds { let created = sdai.create_as_current(cursor, &["chi"])?; }
    p5_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p6_it_has_its_type_and_place {
        sdai.add_by_index(created, 1, 7.7)?;
        assert_eq!(sdai.get_by_index(sdai.current_aggregate(cursor)?, 1)?, 7.7.into());
        assert_members(sdai.members(list), [[7.7], [2.2], [3.3]].map(chi));
    }
}

case! {
    c6_2_140_create_aggregate_instance_unordered_set_of_set(aggregate("epsilon.e6"))
    => |sdai, (set, cursor)| {}
    p1_checks_the_select_path { refuses_wrong_paths(|path| sdai.create_unordered(set, path)); }
    p2_succeeds_again_and_again {
        sdai.create_unordered(set, &["upsilon"])?;
        sdai.create_unordered(set, &["upsilon"])?;
        let created = sdai.create_unordered(set, &["upsilon"])?;
    }
    p3_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p4_it_has_its_type { sdai.add_unordered(created, xi(10))?; }
    p5_all_are_members {
        assert_same_members(visit(sdai, cursor)?, [upsilon(&[]), upsilon(&[]), upsilon(&[xi(10)])]);
    }
}

case! {
    c6_2_141_create_aggregate_instance_as_current_member_set_of_set(aggregate("epsilon.e6"))
    => |sdai, (set, cursor)| {
        for _ in 0..3 {
            sdai.create_unordered(set, &["upsilon"])?;
        }
    }
    p1_needs_an_iterator { fails(sdai.create_as_current(gone(sdai, set)?, &["upsilon"]), IR_NEXS); }
    p2_needs_a_current_member {
        sdai.beginning(cursor)?;
        fails_on(sdai.create_as_current(cursor, &["upsilon"]), IR_NSET, cursor);
    }
    p3_checks_the_select_path {
        assert!(sdai.next(cursor)?);
        refuses_wrong_paths(|path| sdai.create_as_current(cursor, path));
    }
    p4_replaces_the_member {
        let replaced = sdai.current_aggregate(cursor)?;
        assert!(sdai.has_nested(set, replaced)?);
        let created = sdai.create_as_current(cursor, &["upsilon"])?;
        assert!(sdai.has_nested(set, created)?);
        assert!(!sdai.has_nested(set, replaced)?);
    }
    p5_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p6_it_has_its_type {
        sdai.add_unordered(created, xi(10))?;
        assert_same_members(sdai.members(set), [upsilon(&[]), upsilon(&[]), upsilon(&[xi(10)])]);
    }
}

case! {
    c6_2_144_create_aggregate_instance_by_index_array_of_list(array_and_omega)
    => |sdai, (array, _, omega)| {}
    p1_checks_the_index {
        fails_on(sdai.create_by_index(array, 0, &["phi"]), IX_NVLD, array);
        fails_on(sdai.create_by_index(array, 4, &["phi"]), IX_NVLD, array);
    }
    p2_checks_the_select_path { refuses_wrong_paths(|path| sdai.create_by_index(array, 1, path)); }
    p3_succeeds { let created = sdai.create_by_index(array, 1, &["phi"])?; }
    p4_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p5_it_has_its_type_and_place {
        sdai.add_by_index(created, 1, omega)?;
        assert!(sdai.is_member(sdai.aggregate_by_index(array, 1)?, omega)?);
    }
}

case! {
    c6_2_145_create_aggregate_instance_as_current_member_array_of_list(array_and_omega)
    => |sdai, (array, cursor, omega)| {
        sdai.add_by_index(sdai.create_by_index(array, 1, &["phi"])?, 1, omega)?;
    }
    p1_needs_an_iterator { fails(sdai.create_as_current(gone(sdai, array)?, &["phi"]), IR_NEXS); }
    p2_needs_a_current_member {
        fails_at_either_end(sdai, cursor, || sdai.create_as_current(cursor, &["phi"]))?;
    }
    p3_checks_the_select_path {
        assert!(sdai.next(cursor)?);
        refuses_wrong_paths(|path| sdai.create_as_current(cursor, path));
    }
    p4_succeeds { let created = sdai.create_as_current(cursor, &["phi"])?; }
    p5_the_new_one_is_empty { assert_eq!(sdai.member_count(created)?, 0); }
    p6_it_has_its_type_and_place {
        sdai.add_by_index(created, 1, omega)?;
        assert!(sdai.is_member(sdai.current_aggregate(cursor)?, omega)?);
    }
}
