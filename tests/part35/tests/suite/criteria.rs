//! The checks that a verdict rests on.

use std::fmt::Debug;

pub(crate) use sdai_runtime::ErrorCode::{
    AccessNotDefined as MX_NDEF, AccessNotReadWrite as MX_NRW, AccessReadOnly as MX_RO,
    AccessReadWrite as MX_RW, AttributeNotDefined as AT_NDEF, DuplicateModel as MO_DUP,
    DuplicateSchemaInstance as SI_DUP, EntityNotDefined as ED_NDEF,
    FunctionNotAvailable as FN_NAVL, InvalidAggregate as AI_NVLD, InvalidAttribute as AT_NVLD,
    InvalidEntity as ED_NVLD, InvalidIndex as IX_NVLD, InvalidValueType as VT_NVLD,
    NoCurrentMember as IR_NSET, NoSuchAggregate as AI_NEXS, NoSuchInstance as EI_NEXS,
    NoSuchIterator as IR_NEXS, NoSuchValue as VA_NEXS, RepositoryNotOpen as RP_NOPN,
    RepositoryOpen as RP_OPN, SessionNotOpen as SS_NOPN, TransactionExists as TR_EXS,
    TransactionNotReadWrite as TR_NRW, TransactionReadWrite as TR_RW, ValueNotSet as VA_NSET,
};
pub(crate) use sdai_runtime::ObjectId::Transaction as TRANSACTION;
use sdai_runtime::{ErrorCode, ObjectId, Result, Value};

use crate::operations::{Cursor, Sdai};

/// The operation failed with this code, and no base.
#[track_caller]
pub(crate) fn fails(result: Result<impl Debug>, code: ErrorCode) {
    check_error(result, code, None);
}

/// The operation failed with this code and base.
#[track_caller]
pub(crate) fn fails_on(result: Result<impl Debug>, code: ErrorCode, base: impl Into<ObjectId>) {
    check_error(result, code, Some(base.into()));
}

#[track_caller]
fn check_error(result: Result<impl Debug>, code: ErrorCode, base: Option<ObjectId>) {
    match result {
        Ok(value) => panic!("expected {code}, but the operation gave {value:?}"),
        Err(error) => assert_eq!((error.code(), error.base()), (code, base), "{error}"),
    }
}

/// The operation finds no current member at the end, nor at the beginning, where it is left.
#[track_caller]
pub(crate) fn fails_at_either_end<T: Debug>(
    sdai: &Sdai,
    cursor: Cursor,
    operation: impl Fn() -> Result<T>,
) -> Result<()> {
    sdai.end(cursor)?;
    fails_on(operation(), IR_NSET, cursor);
    sdai.beginning(cursor)?;
    fails_on(operation(), IR_NSET, cursor);
    Ok(())
}

/// The members are these, in this order.
#[track_caller]
pub(crate) fn assert_members(found: Vec<Value>, expected: impl IntoIterator<Item: Into<Value>>) {
    let expected: Vec<Value> = expected.into_iter().map(Into::into).collect();
    assert_eq!(found, expected);
}

/// The members are these, each as often, in any order (6.2.158).
#[track_caller]
pub(crate) fn assert_same_members(
    found: Vec<Value>,
    expected: impl IntoIterator<Item: Into<Value>>,
) {
    let sorted = |mut values: Vec<Value>| {
        values.sort_by_cached_key(|value| format!("{value:?}"));
        values
    };
    let expected = expected.into_iter().map(Into::into).collect();
    assert_eq!(sorted(found), sorted(expected));
}
