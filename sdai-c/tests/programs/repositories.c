/* Repositories in files, from one session to the next. SDAI_REPOSITORY_PATH has this folder. */

#include "check.h"

static char label[256];

static void fill(void) {
    CHECK(session = sdaiOpenSession());
    CHECK(repository = sdaixCreateRepository(session, "first name", "kept.sdai"));
    FAILS(sdaixRP_DUP, sdaixCreateRepository(session, "again", "kept.sdai"));
    DO(sdaiOpenRepository(session, repository));
    CHECK(transaction = sdaiStartTrx(session, sdaiRW));
    CHECK(model = sdaiAccessModel(sdaiCreateModelBN(repository, "parts", "lab"), sdaiRW));
    DO(sdaiGetPersistentLabel(new_part("committed", 1), label));
    DO(sdaiBreakTrx(transaction, sdaiCOMMIT));
    DO(new_part("not committed", 1));
    DO(sdaiCloseSession(session));
}

static void has_what_was_committed(void) {
    CHECK(transaction = sdaiStartTrx(session, sdaiRO));
    CHECK(is_named(sdaiGetSessionId(repository, label), "committed"));
    CHECK(model = first(members(follow(repository, "contents"), "models")));
    CHECK(sdaiGetMemberCount(sdaiGetEntityExtentBN(model, "part")) == 1);
    DO(sdaiEndTrx(transaction, sdaiABORT));
}

static void a_copy_does_not_hide_the_original(void) {
    SdaiIterator at;
    int found = 0;
    CHECK(session = sdaiOpenSession());
    DO(sdaixCreateRepository(session, "shop", "shop.sdai"));
    DO(sdaiCloseSession(session));
    CHECK(system("cp shop.sdai backup.sdai && cp shop.sdai spare.sdai") == 0);
    CHECK(session = sdaiOpenSession());
    CHECK(sdaiGetMemberCount(members(session, "known_servers")) == 2);
    for (at = sdaiCreateIterator(members(session, "known_servers")); sdaiNext(at);) {
        DO(sdaiGetAggrByIterator(at, sdaiINSTANCE, &repository));
        found += is_named(repository, "shop");
    }
    CHECK(found == 1 && is_named(sdaiOpenRepositoryBN(session, "backup"), "backup"));
    DO(sdaiCloseSession(session));
    CHECK(system("rm ./*.sdai") == 0);
}

int main(void) {
    sdaiSetErrorHandler(count_error);
    a_copy_does_not_hide_the_original();
    fill();
    CHECK(system("cp kept.sdai copy.sdai && echo text >broken.sdai && mv lab.exp hidden") == 0);

    CHECK(session = sdaiOpenSession());
    CHECK(sdaiGetMemberCount(members(session, "known_servers")) == 2);
    CHECK(sdaiGetMemberCount(members(session, "errors")) == 0);
    FAILS(sdaiSD_NDEF, sdaiGetSchema("lab"));
    FAILS(sdaiRP_NEXS, sdaiOpenRepositoryBN(session, "broken"));
    FAILS(sdaiRP_NEXS, sdaiOpenRepositoryBN(session, "./kept"));
    CHECK((repository = sdaiOpenRepositoryBN(session, "kept")) && is_named(repository, "kept"));
    CHECK(is_named(sdaiGetSchema("LAB"), "lab"));
    has_what_was_committed();
    FAILS(sdaiRP_NAVL, sdaiOpenRepositoryBN(session, "copy"));

    FAILS(sdaiRP_OPN, sdaixUnlinkRepository(repository));
    DO(sdaiCloseRepository(repository));
    DO(sdaixUnlinkRepository(repository));
    CHECK(repository = sdaixLinkRepository(session, NULL, "copy.sdai"));
    CHECK(sdaiOpenRepositoryBN(session, "first name") == repository);
    has_what_was_committed();
    CHECK(system("mv hidden lab.exp && rm ./*.sdai") == 0);
    return end();
}
