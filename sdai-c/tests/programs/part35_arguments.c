/* The purposes of Part 35 that leave an argument out, or put an aggregate as a value. Rust's types
 * rule these calls out. */

#include "part35.h"

static void repositories_and_models(void) {
    SdaiModel other = sdaiNullId;
    SdaiAppInstance omega = sdaiNullId, iota = sdaiNullId;
    begin_case(10);
    REFUSED(sdaiVA_NSET, sdaiCreateModel(repository, NULL, ests));
    verdict(10, 4);
    REFUSED(sdaiSD_NDEF, sdaiCreateModel(repository, "new", sdaiNullId));
    verdict(10, 5);
    REFUSED(sdaiVA_NSET, sdaiCreateSchemaInstance(NULL, ests, repository));
    verdict(11, 1);
    REFUSED(sdaiSD_NDEF, sdaiCreateSchemaInstance("new", sdaiNullId, repository));
    verdict(11, 2);

    CHECK(other = sdaiCreateModel(repository, "new", ests));
    REFUSED(sdaiVA_NSET, sdaiAddModel(population, sdaiNullId));
    verdict(13, 1);
    DO(sdaiAddModel(population, other));
    REFUSED(sdaiVA_NSET, sdaiRemoveModel(population, sdaiNullId));
    verdict(14, 1);
    REFUSED(sdaiVA_NSET, sdaiRenameSchemaInstance(population, NULL));
    verdict(15, 1);
    REFUSED(sdaiVA_NSET, sdaiGetEntity(model, NULL));
    verdict(24, 1);
    REFUSED(sdaiED_NDEF, sdaiCreateInstance(other, sdaiNullId));
    verdict(25, 1);

    /* Part 35 prepares this case without starting access, which 10.7.9 of Part 22 requires. */
    DO(sdaiAccessModel(other, sdaiRW));
    omega = create("OMEGA");
    CHECK(iota = sdaiCreateInstance(other, entity("IOTA")));
    DO(sdaiPutAttr(omega, attribute("OMEGA", "O0"), sdaiINSTANCE, iota));
    REFUSED(sdaiVA_NSET, sdaiRenameModel(model, NULL));
    verdict(23, 1);
}

static void definitions(void) {
    SdaiNPL empty = sdaiCreateNPL();
    SdaiAppInstance omega = sdaiNullId, delta = sdaiNullId;
    begin_case(28);
    REFUSED(sdaiVA_NSET, sdaiGetComplexEntity(sdaiNullId));
    REFUSED(sdaiVA_NSET, sdaiGetComplexEntity(empty));
    verdict(28, 1);
    REFUSED(sdaiED_NDEF, sdaiIsSubtypeOf(sdaiNullId, entity("ALPHA")));
    REFUSED(sdaiED_NDEF, sdaiIsSubtypeOf(entity("GAMMA"), sdaiNullId));
    verdict(29, 1);
    omega = create("OMEGA");
    REFUSED(sdaiED_NDEF, sdaiIsInstanceOf(omega, sdaiNullId));
    verdict(48, 1);
    delta = create("DELTA");
    REFUSED(sdaiED_NDEF, sdaiIsKindOf(delta, sdaiNullId));
    verdict(49, 1);
    REFUSED(sdaiVA_NSET, sdaiGetSessionId(repository, NULL));
    verdict(50, 3);
}

static void attributes(void) {
    SdaiAppInstance omega = sdaiNullId, epsilon = sdaiNullId;
    SdaiAggr created = sdaiNullId, returned = sdaiNullId;
    SdaiNPL list = sdaiCreateNPL();
    SdaiADB value = sdaiCreateEmptyADB();
    SdaiAttr e2 = sdaiNullId;
    begin_case(42);
    omega = create("OMEGA");
    epsilon = create("EPSILON");
    e2 = attribute("EPSILON", "E2");
    REFUSED(sdaiVT_NVLD, sdaiPutAttr(epsilon, e2, sdaiAGGR, list));
    verdict(5, 3);

    created = create_aggregate(epsilon, "E2");
    DO(sdaiGetAttr(epsilon, e2, sdaiAGGR, &returned));
    DO(sdaiInsertByIndex(created, 1, sdaiADB, xi(100)));
    REFUSED(sdaiVT_NVLD, sdaiPutAttr(epsilon, e2, sdaiAGGR, returned));
    verdict(42, 6);

    REFUSED(sdaiAT_NDEF, sdaiPutAttr(omega, sdaiNullId, sdaiSTRING, "test-string"));
    verdict(43, 1);
    REFUSED(sdaiAT_NDEF, sdaiTestAttr(omega, sdaiNullId));
    verdict(43, 3);
    REFUSED(sdaiAT_NDEF, sdaiGetAttr(omega, sdaiNullId, sdaiADB, value));
    verdict(43, 5);
    REFUSED(sdaiAT_NDEF, sdaiUnsetAttr(omega, sdaiNullId));
    verdict(43, 7);
    REFUSED(sdaiAT_NDEF, sdaiCreateAggr(epsilon, sdaiNullId));
    verdict(43, 9);
}

/* The purpose has one step, which is given no iterator. */
#define NEEDS_ITERATOR(clause, number, call)                                                       \
    do {                                                                                           \
        REFUSED(sdaiIR_NEXS, call);                                                                \
        verdict(clause, number);                                                                   \
    } while (0)

static void iterators(void) {
    SdaiIterator none = sdaiNullId;
    SdaiADB value = sdaiCreateEmptyADB();
    SdaiAppInstance omega = sdaiNullId;
    begin_case(62);
    omega = create("OMEGA");
    NEEDS_ITERATOR(64, 3, sdaiDeleteIterator(none));
    NEEDS_ITERATOR(65, 1, sdaiBeginning(none));
    NEEDS_ITERATOR(65, 3, sdaiEnd(none));
    NEEDS_ITERATOR(66, 1, sdaiNext(none));
    NEEDS_ITERATOR(67, 1, sdaiPrevious(none));

    NEEDS_ITERATOR(75, 2, sdaiInsertBefore(none, sdaiNUMBER, 3.3));
    NEEDS_ITERATOR(76, 1, sdaiInsertAfter(none, sdaiNUMBER, 5.5));
    NEEDS_ITERATOR(77, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(78, 1, sdaiPutAggrByIterator(none, sdaiNUMBER, 9.99));
    NEEDS_ITERATOR(79, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(86, 2, sdaiInsertBefore(none, sdaiINSTANCE, omega));
    NEEDS_ITERATOR(87, 1, sdaiInsertAfter(none, sdaiINSTANCE, omega));
    NEEDS_ITERATOR(88, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(89, 1, sdaiPutAggrByIterator(none, sdaiINSTANCE, omega));
    NEEDS_ITERATOR(90, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(95, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(96, 1, sdaiPutAggrByIterator(none, sdaiLOGICAL, sdaiFALSE));
    NEEDS_ITERATOR(97, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(102, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(103, 1, sdaiPutAggrByIterator(none, sdaiINTEGER, 20L));
    NEEDS_ITERATOR(104, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(109, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(110, 1, sdaiPutAggrByIterator(none, sdaiSTRING, "third"));
    NEEDS_ITERATOR(111, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(116, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(117, 1, sdaiPutAggrByIterator(none, sdaiREAL, 3.3));
    NEEDS_ITERATOR(118, 1, sdaiRemoveByIterator(none));

    NEEDS_ITERATOR(125, 1, sdaiGetAggrByIterator(none, sdaiADB, value));
    NEEDS_ITERATOR(126, 1, sdaiPutAggrByIterator(none, sdaiINTEGER, 100L));
    NEEDS_ITERATOR(127, 1, sdaiTestArrayByItr(none));
    NEEDS_ITERATOR(128, 1, sdaiUnsetArrayByItr(none));

    NEEDS_ITERATOR(136, 1, sdaiInsertNestedAggrBeforeADB(none, typed(value, "CHI")));
    NEEDS_ITERATOR(137, 1, sdaiInsertNestedAggrAfterADB(none, typed(value, "CHI")));
    NEEDS_ITERATOR(138, 1, sdaiCreateNestedAggrByItrADB(none, typed(value, "CHI")));
    NEEDS_ITERATOR(141, 1, sdaiCreateNestedAggrByItrADB(none, typed(value, "UPSILON")));
    NEEDS_ITERATOR(145, 1, sdaiCreateNestedAggrByItrADB(none, typed(value, "PHI")));
}

/* The steps give an empty select path, a wrong one, and none. `function` takes no path. */
#define NEEDS_PATH(clause, number, function, ...)                                                  \
    do {                                                                                           \
        REFUSED(sdaiVT_NVLD, function##ADB(__VA_ARGS__, sdaiCreateEmptyADB()));                    \
        REFUSED(sdaiVT_NVLD, function##ADB(__VA_ARGS__, typed(sdaiCreateEmptyADB(), "XI")));       \
        REFUSED(sdaiVT_NVLD, function(__VA_ARGS__));                                               \
        verdict(clause, number);                                                                   \
    } while (0)

/* An iterator at the first member of an aggregate. */
static SdaiIterator at_first(SdaiAggr aggregate) {
    SdaiIterator iterator = sdaiCreateIterator(aggregate);
    CHECK(sdaiNext(iterator));
    return iterator;
}

static void select_paths(void) {
    SdaiAppInstance epsilon = sdaiNullId;
    SdaiAggr list = sdaiNullId, set = sdaiNullId, array = sdaiNullId;
    SdaiIterator iterator = sdaiNullId;
    begin_case(134);
    epsilon = create("EPSILON");
    list = create_aggregate(epsilon, "E2");
    iterator = sdaiCreateIterator(list);
    NEEDS_PATH(136, 2, sdaiInsertNestedAggrBefore, iterator);
    NEEDS_PATH(137, 2, sdaiInsertNestedAggrAfter, iterator);
    for (SdaiInteger index = 1; index <= 3; index++) {
        DO(sdaiInsertByIndex(list, index, sdaiADB, xi(10 * index)));
    }
    NEEDS_PATH(134, 2, sdaiInsertNestedAggrByIndex, list, 3);
    NEEDS_PATH(135, 2, sdaiCreateNestedAggrByIndex, list, 1);
    CHECK(sdaiCreateNestedAggrByIndexADB(list, 1, typed(sdaiCreateEmptyADB(), "CHI")));
    NEEDS_PATH(138, 3, sdaiCreateNestedAggrByItr, at_first(list));

    set = create_aggregate(epsilon, "E6");
    NEEDS_PATH(140, 1, sdaiCreateNestedAggr, set);
    CHECK(sdaiCreateNestedAggrADB(set, typed(sdaiCreateEmptyADB(), "UPSILON")));
    NEEDS_PATH(141, 3, sdaiCreateNestedAggrByItr, at_first(set));

    array = create_aggregate(epsilon, "E4");
    NEEDS_PATH(144, 2, sdaiCreateNestedAggrByIndex, array, 1);
    CHECK(sdaiCreateNestedAggrByIndexADB(array, 1, typed(sdaiCreateEmptyADB(), "PHI")));
    NEEDS_PATH(145, 3, sdaiCreateNestedAggrByItr, at_first(array));
}

int main(int count, char **arguments) {
    open_repository(count, arguments);
    repositories_and_models();
    definitions();
    attributes();
    iterators();
    select_paths();
    return end();
}
