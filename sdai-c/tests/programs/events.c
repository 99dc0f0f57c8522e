/* The base of each kind of error, the users of dictionary instances, and names that are left out.
 */

#include "part35.h"

static void bases(void) {
    SdaiAppInstance omega = create("omega"), epsilon = create("epsilon");
    SdaiAggr list = create_aggregate(epsilon, "e2"), extent = sdaiGetEntityExtentBN(model, "omega");
    SdaiIterator one = sdaiCreateIterator(list), two = sdaiCreateIterator(list);
    SdaiIterator over_extent = sdaiCreateIterator(extent);
    SdaiADB value = sdaiCreateEmptyADB();
    SdaiInstance event = sdaiNullId;

    FAILS_ON(sdaiIR_NSET, one, sdaiGetAggrByIterator(one, sdaiADB, value));
    FAILS_ON(sdaiIR_NSET, two, sdaiRemoveByIterator(two));
    CHECK(follow(first(members(session, "errors")), "base") == one);
    FAILS_ON(sdaiIR_NSET, over_extent, sdaiGetAggrByIterator(over_extent, sdaiADB, value));

    FAILS_ON(sdaiAI_NVLD, list, sdaiAdd(list, sdaiINSTANCE, omega));
    DO(sdaiGetAggrByIndex(members(session, "errors"), 4, sdaiINSTANCE, &event));
    CHECK(members(event, "base") == list);
    DO(sdaiGetAttrBN(event, "base", sdaiADB, value));
    CHECK(sdaiGetADBType(value) == sdaiAGGR);
    FAILS_ON(sdaiAI_NVLD, list, sdaiTestArrayByItr(one));
    FAILS_ON(sdaiAI_NVLD, list, sdaiGetLowerIndex(list));
    FAILS_ON(sdaiAI_NVLD, extent, sdaiAdd(extent, sdaiINSTANCE, omega));
    FAILS_ON(sdaiAI_NVLD, extent, sdaiGetAggrByIndex(extent, 1, sdaiADB, value));
    FAILS_ON(sdaiAI_NVLD, extent, sdaiPrevious(over_extent));

    FAILS_ON(sdaiAT_NVLD, attribute("epsilon", "e1"),
             sdaiUnsetAttr(omega, attribute("epsilon", "e1")));
    FAILS_ON(sdaiAT_NVLD, attribute("omega", "o1"), sdaiCreateAggrBN(omega, "o1"));
    FAILS_ON(sdaiAT_NVLD, attribute("kappa", "k2"),
             sdaiPutAttrBN(create("kappa"), "k2", sdaiINTEGER, 1L));
}

static void subtypes(void) {
    SdaiNPL domain = sdaiCreateNPL(), found = sdaiCreateNPL();
    append(domain, follow(session, "data_dictionary"));
    DO(sdaiFindInstanceUsedInBN(entity("lamda"), "entity_definition.supertypes", domain, found));
    CHECK(take_only(found) == entity("mu"));
}

static void missing_names(void) {
    REFUSED(sdaiVA_NSET, sdaiOpenRepositoryBN(session, NULL));
    REFUSED(sdaiVA_NSET, sdaiCreateModelBN(repository, NULL, "ests"));
    REFUSED(sdaiVA_NSET, sdaiAccessModelBN(repository, NULL, sdaiRO));
    REFUSED(sdaiVA_NSET, sdaiAddModelBN(population, repository, NULL));
    REFUSED(sdaiVA_NSET, sdaiRenameModelBN(repository, "case 0", NULL));
    REFUSED(sdaiVA_NSET, sdaiGetSchemaInstance(NULL, repository));
    REFUSED(sdaiVA_NSET, sdaiGetComplexEntityBN("ests", 2, NULL));
    REFUSED(sdaiVT_NVLD, sdaiRenameModel(model, "\xff"));
}

int main(int count, char **arguments) {
    open_repository(count, arguments);
    begin_case(0);
    bases();
    subtypes();
    missing_names();
    return end();
}
