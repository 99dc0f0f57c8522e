//! 6.2.120 to 6.2.128: an ARRAY [0:4] OF INTEGER.

use crate::prelude::*;

/// Only the member with the index 1 is set, to 100.
fn sparse_array(sdai: &Sdai) -> Result<(Aggregate, Cursor)> {
    let (array, cursor) = empty_aggregate(sdai, "sigma.s3")?;
    sdai.put_by_index(array, 1, 100)?;
    Ok((array, cursor))
}

case! {
    c6_2_120_get_by_index_array_of_integer(aggregate("sigma.s3")) => |sdai, (array, _)| {}
    p1_checks_the_index {
        fails_on(sdai.get_by_index(array, -1), IX_NVLD, array);
        fails_on(sdai.get_by_index(array, 5), IX_NVLD, array);
    }
    p2_needs_a_value { fails(sdai.get_by_index(array, 0), VA_NSET); }
    p3_returns_the_member {
        sdai.put_by_index(array, 1, 100)?;
        assert_eq!(sdai.get_by_index(array, 1)?, 100.into());
    }
}

case! {
    c6_2_121_test_by_index_array_of_integer(sparse_array) => |sdai, (array, _)| {}
    p1_checks_the_index {
        fails_on(sdai.test_by_index(array, -1), IX_NVLD, array);
        fails_on(sdai.test_by_index(array, 5), IX_NVLD, array);
    }
    p2_is_false_without_a_value { assert!(!sdai.test_by_index(array, 0)?); }
    p3_is_true_with_one {
        sdai.put_by_index(array, 2, 200)?;
        assert!(sdai.test_by_index(array, 2)?);
    }
}

case! {
    c6_2_122_put_by_index_array_of_integer(sparse_array) => |sdai, (array, _)| {}
    p1_checks_the_index {
        fails_on(sdai.put_by_index(array, -1, 100), IX_NVLD, array);
        fails_on(sdai.put_by_index(array, 5, 100), IX_NVLD, array);
    }
    p2_needs_a_value { fails(sdai.put_by_index(array, 1, Value::Unset), VA_NSET); }
    p3_checks_the_type { fails(sdai.put_by_index(array, 1, "text"), VT_NVLD); }
    p4_sets_the_member {
        sdai.put_by_index(array, 3, 300)?;
        assert_eq!(sdai.get_by_index(array, 3)?, 300.into());
        assert_members(sdai.members(array), [None, Some(100), None, Some(300), None]);
    }
}

case! {
    c6_2_123_unset_value_by_index_array_of_integer(sparse_array) => |sdai, (array, _)| {}
    p1_checks_the_index {
        fails_on(sdai.unset_by_index(array, -1), IX_NVLD, array);
        fails_on(sdai.unset_by_index(array, 5), IX_NVLD, array);
    }
    p2_succeeds { sdai.unset_by_index(array, 1)?; }
    p3_is_then_unset { assert!(!sdai.test_by_index(array, 1)?); }
}

case! {
    c6_2_124_is_member_array_of_integer(sparse_array) => |sdai, (array, _)| {
        sdai.put_by_index(array, 3, 300)?;
    }
    p1_finds_a_member { assert!(sdai.is_member(array, 300)?); }
    p2_finds_no_other { assert!(!sdai.is_member(array, 400)?); }
    p3_counts_unset_members_too { assert_eq!(sdai.member_count(array)?, 5); }
}

case! {
    c6_2_125_get_current_member_array_of_integer(sparse_array) => |sdai, (array, cursor)| {}
    p1_needs_an_iterator { fails(sdai.get_current(gone(sdai, array)?), IR_NEXS); }
    p2_needs_a_current_member { fails_at_either_end(sdai, cursor, || sdai.get_current(cursor))?; }
    p3_needs_a_value {
        assert!(sdai.next(cursor)?);
        fails(sdai.get_current(cursor), VA_NSET);
    }
    p4_returns_the_member {
        assert!(sdai.next(cursor)?);
        assert_eq!(sdai.get_current(cursor)?, 100.into());
    }
}

case! {
    c6_2_126_put_current_member_array_of_integer(aggregate("sigma.s3"))
    => |sdai, (array, cursor)| {}
    p1_needs_an_iterator { fails(sdai.put_current(gone(sdai, array)?, 100), IR_NEXS); }
    p2_needs_a_current_member {
        fails_at_either_end(sdai, cursor, || sdai.put_current(cursor, 100))?;
    }
    p3_needs_a_value {
        assert!(sdai.next(cursor)?);
        fails(sdai.put_current(cursor, Value::Unset), VA_NSET);
    }
    p4_checks_the_type { fails(sdai.put_current(cursor, "text"), VT_NVLD); }
    p5_sets_the_member {
        assert!(sdai.next(cursor)?);
        sdai.put_current(cursor, 100)?;
        assert_members(sdai.members(array), [None, Some(100), None, None, None]);
    }
}

case! {
    c6_2_127_test_current_member_array_of_integer(sparse_array) => |sdai, (array, cursor)| {}
    p1_needs_an_iterator { fails(sdai.test_current(gone(sdai, array)?), IR_NEXS); }
    p2_needs_a_current_member { fails_at_either_end(sdai, cursor, || sdai.test_current(cursor))?; }
    p3_is_false_without_a_value {
        assert!(sdai.next(cursor)?);
        assert!(!sdai.test_current(cursor)?);
    }
    p4_is_true_with_one {
        assert!(sdai.next(cursor)?);
        assert!(sdai.test_current(cursor)?);
    }
}

case! {
    c6_2_128_unset_value_current_member_array_of_integer(sparse_array)
    => |sdai, (array, cursor)| {}
    p1_needs_an_iterator { fails(sdai.unset_current(gone(sdai, array)?), IR_NEXS); }
    p2_needs_a_current_member { fails_at_either_end(sdai, cursor, || sdai.unset_current(cursor))?; }
    p3_succeeds {
        assert!(sdai.next(cursor)? && sdai.next(cursor)? && sdai.test_current(cursor)?);
        sdai.unset_current(cursor)?;
    }
    p4_is_then_unset { assert!(!sdai.test_current(cursor)?); }
}
