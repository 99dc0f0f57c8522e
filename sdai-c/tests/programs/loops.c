/* Loops that change what they go over. */

#include "check.h"

#define EACH(member, aggregate)                                                                    \
    for (SdaiId at = sdaiCreateIterator(aggregate), member = sdaiNullId;                           \
         sdaiNext(at) && sdaiGetAggrByIterator(at, sdaiINSTANCE, &member);)

static SdaiSet ten_parts(void) {
    for (int count = 0; count < 10; count++) {
        new_part("one of ten", count);
    }
    return sdaiGetEntityExtentBN(model, "part");
}

static int delete_each(SdaiAggr aggregate) {
    int met = 0;
    EACH(member, aggregate) {
        sdaiDeleteInstance(member);
        met++;
    }
    return met;
}

static void contents_of_a_model(void) {
    SdaiInstance contents = follow(model, "contents");
    SdaiSet all = members(contents, "instances");
    SdaiSet parts = ten_parts();
    CHECK(members(first(members(contents, "populated_folders")), "instances") == parts);
    CHECK(members(contents, "instances") == all && delete_each(all) == 10);
    CHECK(sdaiGetMemberCount(all) == 0 && sdaiGetMemberCount(parts) == 0);

    ten_parts();
    sdaiCreateInstanceBN(model, "point");
    sdaiCreateInstanceBN(model, "booklet");
    EACH(folder, members(contents, "populated_folders")) {
        DO(delete_each(members(folder, "instances")));
    }
    CHECK(sdaiGetMemberCount(all) == 0);
}

static void explicit_attributes(void) {
    SdaiSet set = sdaiCreateAggrBN(sdaiCreateInstanceBN(model, "kit"), "parts");
    SdaiList list = sdaiCreateAggrBN(sdaiCreateInstanceBN(model, "shelf"), "mixed");
    SdaiInstance earlier = sdaiNullId;
    int met = 0;
    EACH(part, ten_parts()) { sdaiAdd(set, sdaiINSTANCE, part); }
    CHECK(delete_each(set) == 10 && sdaiGetMemberCount(set) == 0);

    /* Deleting one takes it out before the iterator too. */
    EACH(part, ten_parts()) {
        append(list, part);
        append(list, part);
    }
    EACH(part, list) {
        if (met++ % 2 == 1) {
            sdaiDeleteInstance(part);
        }
    }
    CHECK(met == 20 && sdaiGetMemberCount(list) == 0);

    met = 0;
    EACH(part, ten_parts()) { append(list, part); }
    EACH(part, list) {
        if (met++ > 0) {
            sdaiDeleteInstance(earlier);
        }
        earlier = part;
    }
    CHECK(met == 10 && delete_each(list) == 1);
}

static void plain_values(void) {
    SdaiList path = sdaiCreateAggrBN(sdaiCreateInstanceBN(model, "sample"), "path");
    SdaiIterator at = sdaiCreateIterator(path);
    SdaiInteger value = 0;
    SdaiInteger met = 0;
    for (SdaiInteger index = 1; index <= 3; index++) {
        sdaiInsertByIndex(path, index, sdaiINTEGER, index);
    }
    /* A member that is replaced is not met again, even if it is now the same as the next. */
    while (sdaiNext(at) && met++ < 3) {
        DO(sdaiPutAggrByIndex(path, met, sdaiINTEGER, met + 1));
    }
    CHECK(met == 3);
    for (sdaiBeginning(at), met = 0; sdaiNext(at); met++) {
        CHECK(sdaiGetAggrByIterator(at, sdaiINTEGER, &value) && value == met + 2);
        DO(sdaiRemoveByIndex(path, 1));
    }
    CHECK(met == 3);
}

static void scopes(void) {
    SdaiInstance owner = sdaiCreateInstanceBN(model, "point");
    SdaiScope scope;
    EACH(part, ten_parts()) { sdaiAddToScope(owner, part); }
    CHECK(scope = sdaiGetScope(owner));
    CHECK(members(scope, "owned") == sdaiGetOwnedScopeInstances(owner));
    CHECK(members(scope, "export_list") == sdaiGetExportList(owner));
    EACH(part, members(scope, "owned")) { DO(sdaiRemoveFromScope(scope, part)); }
    CHECK(!sdaiIsScopeOwner(owner));
}

static void models(void) {
    SdaiSet all = members(follow(repository, "contents"), "models");
    for (char name[] = "a"; name[0] < 'f'; name[0]++) {
        sdaiAccessModel(sdaiCreateModelBN(repository, name, "lab"), sdaiRO);
    }
    DO(sdaiBreakTrx(transaction, sdaiCOMMIT));
    EACH(active, members(session, "active_models")) {
        if (follow(active, "repository") == repository) {
            DO(sdaiEndModelAccess(active));
        }
    }
    EACH(ended, all) {
        CHECK(!sdaiIsMember(members(session, "active_models"), sdaiINSTANCE, ended));
    }
    EACH(doomed, all) { DO(sdaiDeleteModel(doomed)); }
    CHECK(sdaiGetMemberCount(all) == 0);
}

int main(void) {
    begin();
    contents_of_a_model();
    explicit_attributes();
    plain_values();
    scopes();
    models();
    return end();
}
