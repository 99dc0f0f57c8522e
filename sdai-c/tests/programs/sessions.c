/* Errors, sessions, transactions, models and schema instances. */

#include <setjmp.h>

#include "check.h"

static int calls;
static jmp_buf escape;

static void fail_again(SdaiErrorCode code) {
    calls += code != sdaiNO_ERR;
    sdaiDeleteADB(sdaiNullId);
    sdaiDeleteADB(sdaiNullId);
}

static void jump_out(SdaiErrorCode code) { longjmp(escape, code); }

/* Fails at each level of a recursion, and counts the jumps. */
static int jumps(int depth) {
    if (setjmp(escape) == 0) {
        sdaiDeleteModel(sdaiNullId);
        return 0;
    }
    return depth > 1 ? jumps(depth - 1) + 1 : 1;
}

static void handlers(void) {
    CHECK(sdaiErrorQuery() == sdaiNO_ERR);
    DO(sdaiSetErrorHandler(fail_again));
    sdaiDeleteModel(sdaiNullId);
    CHECK(calls == 64 && sdaiErrorQuery() == sdaiMO_NEXS && sdaiErrorQuery() == sdaiNO_ERR);
    CHECK(strstr(sdaixErrorMessage(), "sdaiDeleteModel: sdaiMO_NEXS: "));
    CHECK(sdaiRestoreErrorHandler() == fail_again);

    sdaiSetErrorHandler(jump_out);
    for (calls = 0; calls < 3; calls++) {
        CHECK(jumps(60) == 60);
    }
    sdaiRestoreErrorHandler();

    /* The test looks for this line on standard error. */
    sdaiSetErrorHandler(NULL);
    sdaiAccessModelBN(repository, "two\nlines", sdaiRO);
    CHECK(sdaiRestoreErrorHandler() == NULL);
}

static void events(void) {
    SdaiInteger count = sdaiGetMemberCount(members(session, "errors"));
    SdaiInteger code = 0;
    SdaiInstance event;
    FAILS(sdaiED_NDEF, sdaiCreateInstanceBN(model, "nothing"));
    FAILS(sdaiMO_DUP, sdaiCreateModelBN(repository, "Main", "lab"));
    FAILS(sdaiAB_NEXS, sdaiDeleteADB(model));
    DO(sdaiRecordEvent(session, "mine", 77, "why"));
    CHECK(sdaiGetMemberCount(members(session, "errors")) == count + 4);
    DO(sdaiGetAggrByIndex(members(session, "errors"), count + 2, sdaiINSTANCE, &event));
    CHECK(has_text(event, "function_id", sdaiSTRING, "sdaiCreateModelBN"));
    CHECK(sdaiGetAttrBN(event, "error", sdaiINTEGER, &code) && code == sdaiMO_DUP);
    CHECK(follow(event, "base") == model);

    CHECK(sdaiSetEventRecording(session, sdaiFALSE) && sdaiIsRecordingOn(session) == sdaiFALSE);
    FAILS(sdaiER_NSET, sdaiRecordEvent(session, "mine", 77, NULL));
    CHECK(sdaiGetMemberCount(members(session, "errors")) == count + 4);
    CHECK(sdaiSetEventRecording(session, sdaiTRUE) && sdaiIsRecordingOn(session) == sdaiTRUE);
}

static void session_data(void) {
    SdaiInstance contents = follow(repository, "contents");
    CHECK(is_named(model, "Main") && has_text(model, "mode", sdaiENUM, "read_write"));
    CHECK(sdaiIsEqual(follow(model, "repository"), repository) && !sdaiIsEqual(model, repository));
    CHECK(first(members(contents, "models")) == model);
    CHECK(follow(model, "underlying_schema") == sdaiGetSchema("Lab"));
    CHECK(follow(transaction, "owning_session") == session);
    CHECK(first(members(session, "active_transaction")) == transaction);
    CHECK(sdaiIsMember(members(session, "known_servers"), sdaiINSTANCE, repository));
    CHECK(real_of(follow(session, "sdai_implementation"), "transaction_level") == 3);
    CHECK(has_text(follow(session, "sdai_implementation"), "binding_version", sdaiSTRING,
                   "{ iso standard 10303 part(24) version(1) }"));
    CHECK(sdaiIsKindOfBN(model, "sdai_model"));
    FAILS(sdaiMX_NRW, sdaiPutAttrBN(model, "name", sdaiSTRING, "other"));
}

static void transactions(void) {
    SdaiTrx ended = transaction;
    SdaiInstance bolt = new_part("bolt", 1);
    char label[256];
    char description[1024];
    CHECK(sdaiGetPersistentLabel(bolt, label) == label);
    CHECK(sdaiGetDescription(bolt, description) == description && strstr(description, "#1"));
    DO(sdaiBreakTrx(transaction, sdaiCOMMIT));
    DO(sdaiDeleteInstance(bolt));
    FAILS(sdaiEI_NEXS, is_named(bolt, "bolt"));
    FAILS(sdaiTR_RW, sdaiEndModelAccess(model));
    FAILS(sdaiTR_EXS, sdaiStartTrx(session, sdaiRO));
    FAILS(sdaiVA_NVLD, sdaiEndTrx(transaction, (SdaiCommitMode)7));
    DO(sdaiEndTrx(transaction, sdaiABORT));
    FAILS(sdaiTR_NEXS, is_named(bolt, "bolt"));

    CHECK(transaction = sdaiStartTrx(session, sdaiRO));
    FAILS(sdaiTR_NEXS, sdaiBreakTrx(ended, sdaiCOMMIT));
    CHECK(is_named(bolt, "bolt") && sdaiGetSessionId(repository, label) == bolt);
    FAILS(sdaiTR_NRW, sdaiDeleteInstance(bolt));
    DO(sdaiEndTrx(transaction, sdaiCOMMIT));

    DO(sdaiCloseRepository(repository));
    FAILS(sdaiRP_NOPN, sdaiAccessModel(model, sdaiRO));
    CHECK(sdaiOpenRepositoryBN(session, "work") == repository);
    FAILS(sdaiRP_OPN, sdaiOpenRepository(session, repository));
    FAILS(sdaiRP_NEXS, sdaiOpenRepositoryBN(session, "absent"));
    CHECK(transaction = sdaiStartTrx(session, sdaiRW));
    FAILS(sdaiMX_NDEF, sdaiGetEntityExtentBN(model, "part"));
    FAILS(sdaiMX_NDEF, sdaiEndModelAccess(model));
    CHECK(sdaiAccessModelBN(repository, "Main", sdaiRO) == model);
    FAILS(sdaiMX_NRW, sdaiPutAttrBN(bolt, "mass", sdaiREAL, 2.0));
    DO(sdaiEndModelAccess(model));
    DO(sdaiAccessModel(model, sdaiRO));
    DO(sdaiPromoteModel(model));
    FAILS(sdaiFN_NAVL, sdaiSaveChanges(model));
}

static void models(void) {
    SdaiModel other;
    SdaiInstance copy;
    SdaiInstance nut = new_part("nut", 2);
    CHECK(other = sdaiCreateModel(repository, "a", sdaiGetSchema("lab")));
    DO(sdaiRenameModel(other, "b"));
    DO(sdaiRenameModelBN(repository, "b", "c"));
    CHECK(sdaiAccessModelBN(repository, "c", sdaiRW) == other);
    CHECK(copy = sdaiFarCopyInstance(nut, other));
    CHECK(sdaiGetInstanceModel(copy) == other && is_named(copy, "nut"));
    CHECK(copy = sdaiNearCopyInstance(nut));
    CHECK(copy != nut && sdaiGetInstanceModel(copy) == model);
    DO(sdaiDeleteModel(other));
    FAILS(sdaiMO_NEXS, sdaiRenameModel(other, "d"));
    DO(sdaiCreateModelBN(repository, "c", "annex"));
    DO(sdaiDeleteModelBN(repository, "c"));
    FAILS(sdaiMO_NEXS, sdaiDeleteModelBN(repository, "c"));
    FAILS(sdaiSD_NDEF, sdaiCreateModelBN(repository, "c", "absent"));
    FAILS(sdaiVT_NVLD, sdaiRenameModel(model, "\xff"));
}

static void schema_instances(void) {
    SdaiSchemaInstance all;
    CHECK(all = sdaiCreateSchemaInstance("a", sdaiGetSchema("lab"), repository));
    FAILS(sdaiSI_DUP, sdaiCreateSchemaInstanceBN("a", "lab", repository));
    DO(sdaiRenameSchemaInstance(all, "b"));
    DO(sdaiRenameSchemaInstanceBN("b", repository, "c"));
    CHECK(sdaiGetSchemaInstance("c", repository) == all);
    DO(sdaiAddModel(all, model));
    CHECK(first(members(model, "associated_with")) == all);
    DO(sdaiRemoveModelBN(all, repository, "Main"));
    FAILS(sdaiMO_NVLD, sdaiRemoveModel(all, model));
    DO(sdaiAddModelBN(all, repository, "Main"));
    DO(sdaiRemoveModel(all, model));
    DO(sdaiDeleteSchemaInstance(all));
    CHECK(sdaiCreateSchemaInstanceBN("c", "lab", repository) != all);
    DO(sdaiDeleteSchemaInstanceBN("c", repository));
    FAILS(sdaiSI_NEXS, sdaiGetSchemaInstance("c", repository));
}

static void save_and_undo(void) {
    SdaiModel earlier = model;
    DO(sdaiCloseSession(session));
    CHECK(sdaiErrorQuery() == sdaiSS_NOPN);
    FAILS(sdaiVA_NVLD, sdaixOpenSessionAtLevel(4));
    CHECK(session = sdaixOpenSessionAtLevel(2));
    repository = sdaiOpenRepository(session, sdaixCreateRepository(session, "work", NULL));
    model = sdaiAccessModel(sdaiCreateModelBN(repository, "Main", "lab"), sdaiRW);
    FAILS(sdaiMO_NEXS, sdaiSaveChanges(earlier));
    new_part("kept", 1);
    DO(sdaiSaveChanges(model));
    new_part("lost", 1);
    DO(sdaiUndoChanges(model));
    CHECK(sdaiGetMemberCount(sdaiGetEntityExtentBN(model, "part")) == 1);
}

int main(void) {
    CHECK(sdaiErrorQuery() == sdaiSS_NOPN && sdaiRestoreErrorHandler() == NULL);
    CHECK(sdaiLogicalCompare(sdaiTRUE, sdaiUNKNOWN) == 1);
    CHECK(sdaiLogicalCompare(sdaiFALSE, sdaiUNKNOWN) == -1);
    CHECK(sdaiLogicalCompare(sdaiTRUE, sdaiTRUE) == 0);
    begin();
    FAILS_AND(sdaiSS_OPN, sdaiOpenSession() == sdaiNullId);
    handlers();
    events();
    session_data();
    transactions();
    models();
    schema_instances();
    save_and_undo();
    return end();
}
