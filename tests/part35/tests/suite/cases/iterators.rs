//! 6.2.64 to 6.2.68: creating, deleting and moving iterators.

use crate::prelude::*;

/// A list whose one member is 5.0.
fn short_list(sdai: &Sdai) -> Result<(Aggregate, Cursor)> {
    let (list, cursor) = empty_aggregate(sdai, "sigma.s1")?;
    sdai.add_by_index(list, 1, 5.0)?;
    Ok((list, cursor))
}

case! {
    c6_2_64_create_iterator_delete_iterator(short_list) => |sdai, (list, _)| {}
    p1_create_succeeds { let cursor = sdai.create_iterator(list)?; }
    p2_starts_at_the_beginning {
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.next(cursor)?);
    }
    p3_delete_needs_an_iterator { fails(sdai.delete_iterator(gone(sdai, list)?), IR_NEXS); }
    p4_delete_succeeds { sdai.delete_iterator(cursor)?; }
    p5_is_then_gone { fails(sdai.beginning(cursor), IR_NEXS); }
}

case! {
    c6_2_65_beginning_end_iterator(short_list) => |sdai, (list, cursor)| {
        assert!(sdai.next(cursor)?);
    }
    p1_beginning_needs_an_iterator { fails(sdai.beginning(gone(sdai, list)?), IR_NEXS); }
    p2_beginning_is_before_the_first {
        sdai.beginning(cursor)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.next(cursor)?);
    }
    p3_end_needs_an_iterator { fails(sdai.end(gone(sdai, list)?), IR_NEXS); }
    p4_end_is_after_the_last {
        sdai.end(cursor)?;
        fails_on(sdai.get_current(cursor), IR_NSET, cursor);
        assert!(sdai.previous(cursor)?);
    }
}

case! {
    c6_2_66_next_iterator_for_ordered_collection(short_list) => |sdai, (list, cursor)| {}
    p1_needs_an_iterator { fails(sdai.next(gone(sdai, list)?), IR_NEXS); }
    p2_from_the_beginning {
        sdai.beginning(cursor)?;
        assert!(sdai.next(cursor)?);
        assert_eq!(sdai.get_current(cursor)?, 5.0.into());
    }
    p3_from_the_end {
        sdai.end(cursor)?;
        assert!(!sdai.next(cursor)?);
        assert!(sdai.previous(cursor)?);
    }
    p4_from_the_last_member {
        assert!(!sdai.next(cursor)?);
        assert!(sdai.previous(cursor)?);
    }
}

case! {
    c6_2_67_previous_iterator(short_list) => |sdai, (list, cursor)| {}
    p1_needs_an_iterator { fails(sdai.previous(gone(sdai, list)?), IR_NEXS); }
    p2_from_the_end {
        sdai.end(cursor)?;
        assert!(sdai.previous(cursor)?);
        assert_eq!(sdai.get_current(cursor)?, 5.0.into());
    }
    p3_from_the_beginning {
        sdai.beginning(cursor)?;
        assert!(!sdai.previous(cursor)?);
        assert!(sdai.next(cursor)?);
    }
    p4_from_the_first_member {
        assert!(!sdai.previous(cursor)?);
        assert!(sdai.next(cursor)?);
    }
}

case! {
    c6_2_68_next_iterator_for_unordered_collection(aggregate("sigma.s6"))
    => |sdai, (bag, cursor)| {
        sdai.add_unordered(bag, "first")?;
        sdai.add_unordered(bag, "second")?;
    }
    p1_visits_every_member { assert_same_members(visit(sdai, cursor)?, ["first", "second"]); }
}
