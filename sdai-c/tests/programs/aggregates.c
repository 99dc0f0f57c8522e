/* Aggregates, iterators, extents and queries. */

#include "check.h"

static SdaiInstance shelf;

/* The members of a list of digits, as one number. */
static SdaiInteger digits(SdaiList list) {
    SdaiInteger all = 0;
    SdaiInteger digit = 0;
    for (SdaiAggrIndex index = 1; index <= sdaiGetMemberCount(list); index++) {
        sdaiGetAggrByIndex(list, index, sdaiINTEGER, &digit);
        all = 10 * all + digit;
    }
    return all;
}

static int is_at(SdaiList list, SdaiAggrIndex index, SdaiAggr nested) {
    SdaiAggr found = sdaiNullId;
    return sdaiGetAggrByIndex(list, index, sdaiAGGR, &found) && found == nested;
}

static void lists(void) {
    SdaiInstance sample = sdaiCreateInstanceBN(model, "sample");
    SdaiList list;
    SdaiIterator at;
    SdaiInteger digit = 0;
    CHECK(list = sdaiCreateAggr(sample, sdaiGetAttrDefinitionBN("lab", "sample", "path")));
    CHECK(sdaiGetLowerBound(list) == 0 && sdaiGetUpperBound(list) == 3);
    FAILS(sdaiIX_NVLD, sdaiInsertByIndex(list, 0, sdaiINTEGER, 1L));
    FAILS(sdaiAI_NVLD, sdaiAdd(list, sdaiINTEGER, 1L));
    DO(sdaiInsertByIndex(list, 1, sdaiINTEGER, 2L));
    CHECK(at = sdaiCreateIterator(list));
    FAILS(sdaiIR_NSET, sdaiGetAggrByIterator(at, sdaiINTEGER, &digit));
    CHECK(sdaiNext(at));
    DO(sdaiInsertBefore(at, sdaiINTEGER, 1L));
    DO(sdaiInsertAfter(at, sdaiINTEGER, 3L));
    DO(sdaiPutAggrByIterator(at, sdaiINTEGER, 5L));
    DO(sdaiPutAggrByIndex(list, 1, sdaiINTEGER, 7L));
    CHECK(digits(list) == 753);
    DO(sdaiRemoveByIterator(at));
    CHECK(sdaiGetAggrByIterator(at, sdaiINTEGER, &digit) && digit == 3 && !sdaiNext(at));
    DO(sdaiBeginning(at));
    CHECK(!sdaiPrevious(at));
    DO(sdaiRemoveByIndex(list, 1));
    CHECK(digits(list) == 3 && !sdaiIsMember(list, sdaiINTEGER, 7L));
    FAILS(sdaiAI_NVLD, sdaiDeleteNPL(list));
    sdaiUnsetAttrBN(sample, "path");
    FAILS_AND(sdaiAI_NEXS, sdaiGetMemberCount(list) == -1);
    DO(sdaiDeleteIterator(at));
    FAILS(sdaiIR_NEXS, sdaiNext(at));
}

static void arrays(void) {
    SdaiArray array = sdaiCreateAggrBN(shelf, "slots");
    SdaiIterator at = sdaiCreateIterator(array);
    SdaiString text;
    CHECK(sdaiGetLowerIndex(array) == -1 && sdaiGetUpperIndex(array) == 1);
    FAILS(sdaiVA_NSET, sdaiGetAggrByIndex(array, -1, sdaiSTRING, &text));
    sdaiPutAggrByIndex(array, -1, sdaiSTRING, "a");
    sdaiPutAggrByIndex(array, 0, sdaiSTRING, "b");
    CHECK(sdaiNext(at) && sdaiTestArrayByItr(at) && sdaiTestArrayByIndex(array, 0));
    CHECK(sdaiGetAggrElementBoundByItr(at) == 4 && sdaiGetAggrElementBoundByIndex(array, 0) == 4);
    DO(sdaiUnsetArrayByItr(at));
    DO(sdaiUnsetArrayByIndex(array, 0));
    CHECK(!sdaiTestArrayByItr(at) && !sdaiTestArrayByIndex(array, 0));
    FAILS(sdaiAI_NVLD, sdaiReindexArray(array));

    FAILS(sdaiVA_NSET, sdaiCreateAggrBN(shelf, "stretch"));
    sdaiPutAttrBN(shelf, "size", sdaiINTEGER, 2L);
    CHECK(array = sdaiCreateAggrBN(shelf, "stretch"));
    sdaiPutAttrBN(shelf, "size", sdaiINTEGER, 5L);
    CHECK(sdaiGetUpperIndex(array) == 2 && sdaiGetUpperBound(array) == 5);
    CHECK(sdaiGetAggrElementBoundByIndex(array, 1) == 5);
    DO(sdaiReindexArray(array));
    CHECK(sdaiGetMemberCount(array) == 5);
    DO(sdaiResetArrayIndex(array, 3, 9));
    CHECK(sdaiGetLowerIndex(array) == 3 && sdaiGetUpperIndex(array) == 9);
}

static void nested(void) {
    SdaiList rows = sdaiCreateAggrBN(shelf, "rows");
    SdaiBag heaps = sdaiCreateAggrBN(shelf, "heaps");
    SdaiIterator at = sdaiCreateIterator(rows);
    SdaiAggr one;
    SdaiAggr other;
    FAILS(sdaiVA_NSET, sdaiGetUpperBound(rows));
    FAILS(sdaiAI_NVLD, sdaiGetLowerIndex(rows));
    CHECK((one = sdaiInsertNestedAggrByIndex(rows, 1)) && sdaiNext(at));
    CHECK(is_at(rows, 1, sdaiInsertNestedAggrBefore(at)));
    CHECK(is_at(rows, 3, sdaiInsertNestedAggrAfter(at)) && is_at(rows, 2, one));
    CHECK(is_at(rows, 2, sdaiCreateNestedAggrByItr(at)));
    FAILS(sdaiAI_NEXS, sdaiGetMemberCount(one));
    CHECK(is_at(rows, 3, sdaiCreateNestedAggrByIndex(rows, 3)));

    CHECK((one = sdaiCreateNestedAggr(heaps)) && (other = sdaiCreateNestedAggr(heaps)));
    DO(sdaiRemove(heaps, sdaiAGGR, other));
    CHECK(sdaiIsMember(heaps, sdaiAGGR, one) && !sdaiIsMember(heaps, sdaiAGGR, other));
}

static void selects(void) {
    SdaiInstance sample = sdaiCreateInstanceBN(model, "sample");
    SdaiAttr choice = sdaiGetAttrDefinitionBN("lab", "sample", "choice");
    SdaiADB steps = typed(sdaiCreateEmptyADB(), "steps");
    SdaiADB words = typed(sdaiCreateADB(sdaiAGGR, sdaiNullId), "words");
    SdaiADB block = typed(sdaiCreateADB(sdaiREAL, 1.5), "distance");
    SdaiList mixed = sdaiCreateAggrBN(shelf, "mixed");
    SdaiBag pile = sdaiCreateAggrBN(shelf, "pile");
    SdaiIterator at = sdaiCreateIterator(mixed);
    SdaiAggr made;
    SdaiAggr held;
    DO(sdaiAdd(pile, sdaiADB, block));
    CHECK(sdaiIsMember(pile, sdaiADB, block) && sdaiIsMember(pile, sdaiREAL, 1.5));
    CHECK(!sdaiIsMember(pile, sdaiADB, typed(block, "weight")));
    FAILS(sdaiVA_NEXS, sdaiRemove(pile, sdaiADB, block));
    DO(sdaiRemove(pile, sdaiREAL, 1.5));
    DO(sdaiAdd(sdaiCreateNestedAggrADB(pile, words), sdaiSTRING, "word"));

    FAILS(sdaiVT_NVLD, sdaiCreateAggr(sample, choice));
    CHECK(made = sdaiCreateAggrADB(sample, choice, steps));
    CHECK(sdaiGetADBValue(steps, sdaiAGGR, &held) && held == made);
    CHECK(made = sdaiCreateAggrADBBN(sample, "choice", words));
    CHECK(members(sample, "choice") == made);

    CHECK(is_at(mixed, 1, sdaiInsertNestedAggrByIndexADB(mixed, 1, steps)) && sdaiNext(at));
    CHECK(is_at(mixed, 1, sdaiInsertNestedAggrBeforeADB(at, steps)));
    CHECK(is_at(mixed, 3, sdaiInsertNestedAggrAfterADB(at, steps)));
    CHECK(is_at(mixed, 2, sdaiCreateNestedAggrByItrADB(at, words)));
    CHECK(is_at(mixed, 3, sdaiCreateNestedAggrByIndexADB(mixed, 3, words)));
    CHECK(sdaiGetAggrByIterator(at, sdaiADB, &block) && has_path(block, "words"));
    CHECK(sdaiGetAggrByIndex(mixed, 1, sdaiADB, &block) && has_path(block, "steps"));
}

static void extents_and_queries(void) {
    SdaiSet parts = sdaiGetEntityExtentBN(model, "part");
    SdaiIterator at = sdaiCreateIterator(parts);
    SdaiSchemaInstance all = sdaiCreateSchemaInstanceBN("all", "lab", repository);
    SdaiInstance light = new_part("light", 1);
    SdaiInstance heavy = new_part("heavy", 20);
    SdaiInstance sample = first(sdaiGetEntityExtentBN(model, "sample"));
    SdaiInstance part;
    SdaiNPL found;
    int met = 0;
    CHECK(sdaiGetEntityExtent(model, sdaiGetEntity(model, "part")) == parts);
    CHECK(sdaiGetMemberCount(parts) == 2 && sdaiIsMember(parts, sdaiINSTANCE, heavy));
    FAILS(sdaiAI_NVLD, sdaiGetAggrByIndex(parts, 1, sdaiINSTANCE, &part));
    FAILS(sdaiAI_NVLD, sdaiAdd(parts, sdaiINSTANCE, light));

    sdaiAddModel(all, model);
    sdaiPutAttrBN(sample, "subject", sdaiINSTANCE, light);
    CHECK(found = sdaiCreateNPL());
    CHECK(sdaiQuery(sdaiAGGR, "10 < part.mass", sdaiNullId, found, parts) == 1);
    CHECK(take_only(found) == heavy);
    CHECK(sdaiQuery(sdaiMODEL, "ENTITY :=: sample.subject", light, found, model) == 1);
    CHECK(take_only(found) == sample);
    CHECK(sdaiQuery(sdaiREP, "'light' = part.name", sdaiNullId, found, repository) == 1);
    CHECK(sdaiQuery(sdaiSCHEMAINSTANCE, "0 < part.mass", sdaiNullId, found, all) == 2);
    CHECK(sdaiQuery(sdaiAGGR, "5 > part.mass", sdaiNullId, found, found) == 2);
    FAILS_AND(sdaiAT_NVLD, sdaiQuery(sdaiMODEL, "1 < part.absent", NULL, found, model) == -1);
    CHECK(sdaiGetMemberCount(found) == 5);
    DO(sdaiDeleteNPL(found));

    new_part("last", 1);
    for (; sdaiNext(at); met++) {
        DO(sdaiGetAggrByIterator(at, sdaiINSTANCE, &part));
        new_part("new", 1);
        sdaiDeleteInstance(part);
        if (part == light) {
            sdaiDeleteInstance(heavy);
        }
    }
    CHECK(met == 2 && sdaiGetMemberCount(parts) == 2 && is_named(first(parts), "new"));
}

int main(void) {
    begin();
    CHECK(shelf = sdaiCreateInstanceBN(model, "shelf"));
    lists();
    arrays();
    nested();
    selects();
    extents_and_queries();
    return end();
}
