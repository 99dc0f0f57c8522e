//! 6.2.4 to 6.2.8: closing a session, non-persistent lists and transactions.

use crate::prelude::*;

case! {
    c6_2_4_close_session(closed_repository) => |sdai, repository| {}
    p1_succeeds { sdai.close_session()?; }
    p2_repositories_are_then_unavailable { fails(sdai.open_repository(repository), SS_NOPN); }
    p3_needs_an_open_session { fails(sdai.close_session(), SS_NOPN); }
}

case! {
    c6_2_5_create_non_persistent_list(read_write_model) => |sdai, model| {
        let epsilon = sdai.create("epsilon", model)?;
    }
    p1_succeeds { let list = sdai.create_list()?; }
    p2_starts_empty { assert_eq!(sdai.member_count(list)?, 0); }
    p4_is_no_set_or_bag {
        fails_on(sdai.add_unordered(list, epsilon), AI_NVLD, list);
        fails_on(sdai.remove_unordered(list, epsilon), AI_NVLD, list);
        fails_on(sdai.create_unordered(list, &[]), AI_NVLD, list);
    }
    p5_is_no_array {
        fails_on(sdai.test_by_index(list, 1), AI_NVLD, list);
        fails_on(sdai.unset_by_index(list, 1), AI_NVLD, list);
        let cursor = sdai.create_iterator(list)?;
        fails_on(sdai.test_current(cursor), AI_NVLD, list);
        fails_on(sdai.unset_current(cursor), AI_NVLD, list);
    }
    p6_holds_no_aggregates {
        fails_on(sdai.create_by_index(list, 1, &[]), AI_NVLD, list);
        fails_on(sdai.create_as_current(cursor, &[]), AI_NVLD, list);
        fails_on(sdai.create_before(cursor, &[]), AI_NVLD, list);
        fails_on(sdai.create_after(cursor, &[]), AI_NVLD, list);
        fails_on(sdai.add_aggregate_by_index(list, 1, &[]), AI_NVLD, list);
    }
    p7_ends_with_the_session {
        sdai.add_by_index(list, 1, epsilon)?;
        sdai.close_session()?;
        fails(sdai.add_by_index(list, 1, epsilon), SS_NOPN);
    }
}

case! {
    c6_2_6_start_transaction_read_only_access(at_level(Level::Transactions, session)) => |sdai, _| {
        assert_eq!(sdai.transaction_mode(), None);
    }
    p1_succeeds { sdai.start_transaction(READ_ONLY)?; }
    p2_is_then_active { assert_eq!(sdai.transaction_mode(), Some(READ_ONLY)); }
    p3_only_once { fails_on(sdai.start_transaction(READ_ONLY), TR_EXS, TRANSACTION); }
}

case! {
    c6_2_7_commit(at_level(Level::Transactions, read_write_model)) => |sdai, model| {
        let (repository, omega) = (sdai.repository_of(model)?, sdai.create("omega", model)?);
        let (date, label) = (sdai.change_date(model)?, sdai.persistent_label(omega)?);
    }
    p1_succeeds { sdai.commit()?; }
    p2_the_transaction_goes_on { assert_eq!(sdai.transaction_mode(), Some(READ_WRITE)); }
    p3_sets_the_change_date { assert!(sdai.change_date(model)? > date); }
    p4_the_changes_persist {
        sdai.abort()?;
        sdai.close_repository(repository)?;
        sdai.open_repository(repository)?;
        assert_eq!(sdai.session_identifier(&label, repository)?, omega);
    }
}

case! {
    c6_2_8_abort(at_level(Level::Transactions, read_write_model)) => |sdai, model| {
        let omega = sdai.create("omega", model)?;
        sdai.put(omega, "omega.o1", 3.4)?;
        sdai.commit()?;
        sdai.put(omega, "omega.o1", 15.5)?;
    }
    p1_succeeds { sdai.abort()?; }
    p2_the_transaction_goes_on { assert_eq!(sdai.transaction_mode(), Some(READ_WRITE)); }
    p3_restores_the_contents { assert_eq!(sdai.get(omega, "omega.o1")?, 3.4.into()); }
}
