//! 6.2.129 to 6.2.132, 6.2.142 and 6.2.146: operations that are for another kind of aggregate.

use crate::prelude::*;

case! {
    c6_2_129_aggregate_operations_disallowed_for_list(aggregate("sigma.s1"))
    => |sdai, (list, cursor)| {
        sdai.add_by_index(list, 1, 5.0)?;
        assert!(sdai.next(cursor)?);
    }
    p1_those_of_sets_and_bags {
        fails_on(sdai.add_unordered(list, 7.7), AI_NVLD, list);
        fails_on(sdai.remove_unordered(list, 7.7), AI_NVLD, list);
    }
    p2_those_of_arrays {
        fails_on(sdai.test_by_index(list, 1), AI_NVLD, list);
        fails_on(sdai.unset_by_index(list, 1), AI_NVLD, list);
        fails_on(sdai.test_current(cursor), AI_NVLD, list);
        fails_on(sdai.unset_current(cursor), AI_NVLD, list);
    }
}

case! {
    c6_2_130_aggregate_operations_disallowed_for_set(aggregate("sigma.s4"))
    => |sdai, (set, cursor)| {}
    p1_those_of_ordered_collections {
        fails_on(sdai.get_by_index(set, 1), AI_NVLD, set);
        fails_on(sdai.end(cursor), AI_NVLD, set);
        fails_on(sdai.previous(cursor), AI_NVLD, set);
        fails_on(sdai.put_by_index(set, 1, Logical::Unknown), AI_NVLD, set);
    }
    p2_those_of_lists {
        fails_on(sdai.add_by_index(set, 1, Logical::Unknown), AI_NVLD, set);
        fails_on(sdai.remove_by_index(set, 1), AI_NVLD, set);
        fails_on(sdai.add_before(cursor, Logical::Unknown), AI_NVLD, set);
        fails_on(sdai.add_after(cursor, Logical::Unknown), AI_NVLD, set);
    }
    p3_those_of_arrays {
        fails_on(sdai.test_by_index(set, 1), AI_NVLD, set);
        fails_on(sdai.unset_by_index(set, 1), AI_NVLD, set);
        fails_on(sdai.test_current(cursor), AI_NVLD, set);
        fails_on(sdai.unset_current(cursor), AI_NVLD, set);
    }
}

case! {
    c6_2_131_aggregate_operations_disallowed_for_array(aggregate("sigma.s3"))
    => |sdai, (array, cursor)| {}
    p1_those_of_lists {
        fails_on(sdai.add_by_index(array, 1, 10), AI_NVLD, array);
        fails_on(sdai.remove_by_index(array, 1), AI_NVLD, array);
        fails_on(sdai.add_before(cursor, 10), AI_NVLD, array);
        fails_on(sdai.add_after(cursor, 10), AI_NVLD, array);
    }
    p2_those_of_sets_and_bags {
        fails_on(sdai.add_unordered(array, 10), AI_NVLD, array);
        fails_on(sdai.remove_unordered(array, 10), AI_NVLD, array);
    }
    p3_removing_the_current_member { fails_on(sdai.remove_current(cursor), AI_NVLD, array); }
}

case! {
    c6_2_132_nested_aggregate(aggregate("epsilon.e2")) => |sdai, (list, _)| {}
    p1_a_list_is_not_unordered { fails_on(sdai.create_unordered(list, &["chi"]), AI_NVLD, list); }
}

case! {
    c6_2_142_aggregate_creation_operations_disallowed_for_set(aggregate("epsilon.e6"))
    => |sdai, (set, cursor)| {}
    p1_that_of_ordered_collections {
        fails_on(sdai.create_by_index(set, 1, &["upsilon"]), AI_NVLD, set);
    }
    p2_those_of_lists {
        fails_on(sdai.add_aggregate_by_index(set, 1, &["upsilon"]), AI_NVLD, set);
        fails_on(sdai.create_before(cursor, &["upsilon"]), AI_NVLD, set);
        fails_on(sdai.create_after(cursor, &["upsilon"]), AI_NVLD, set);
    }
}

case! {
    c6_2_146_aggregate_creation_operations_disallowed_for_array(aggregate("epsilon.e4"))
    => |sdai, (array, cursor)| {}
    p1_those_of_lists {
        fails_on(sdai.add_aggregate_by_index(array, 1, &["phi"]), AI_NVLD, array);
        fails_on(sdai.create_before(cursor, &["phi"]), AI_NVLD, array);
        fails_on(sdai.create_after(cursor, &["phi"]), AI_NVLD, array);
    }
    p2_that_of_sets_and_bags { fails_on(sdai.create_unordered(array, &["phi"]), AI_NVLD, array); }
}
