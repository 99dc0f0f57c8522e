/* The cases of Part 35 whose operations append to a non-persistent list: 6.2.51 to 6.2.53, and
 * 6.2.56 to 6.2.61. In Rust each of these operations is two calls. */

#include "part35.h"

static int occurrences(SdaiNPL list, const void *wanted) {
    int found = 0;
    for (SdaiAggrIndex index = 1; index <= sdaiGetMemberCount(list); index++) {
        SdaiInstance member = sdaiNullId;
        sdaiGetAggrByIndex(list, index, sdaiINSTANCE, &member);
        found += member == wanted;
    }
    return found;
}

/* Whether a list has these members, each as often, in any order (6.2.158). */
static int has_members(SdaiNPL list, const SdaiInstance *expected, size_t count) {
    for (size_t at = 0; at < count; at++) {
        int wanted = 0;
        for (size_t other = 0; other < count; other++) {
            wanted += expected[other] == expected[at];
        }
        if (occurrences(list, expected[at]) != wanted) {
            return 0;
        }
    }
    return sdaiGetMemberCount(list) == (SdaiInteger)count;
}

#define CHECK_MEMBERS(list, ...)                                                                   \
    do {                                                                                           \
        const SdaiInstance expected[] = {__VA_ARGS__};                                             \
        CHECK(has_members(list, expected, sizeof expected / sizeof *expected));                    \
    } while (0)

static void clear(SdaiNPL list) {
    while (sdaiGetMemberCount(list) > 0) {
        DO(sdaiRemoveByIndex(list, 1));
    }
}

static void refer(SdaiAppInstance user, SdaiString entity_name, SdaiString name,
                  SdaiAppInstance used) {
    DO(sdaiPutAttr(user, attribute(entity_name, name), sdaiINSTANCE, used));
}

/* An omega that `repeated` refers to twice through its list e2, and once through e5. */
typedef struct {
    SdaiAppInstance omega, single, repeated, iota;
    SdaiAggr e2;
    SdaiNPL domain, found;
} Uses;

static Uses uses(int clause) {
    Uses given;
    begin_case(clause);
    given.omega = create("OMEGA");
    given.single = create("EPSILON");
    given.repeated = create("EPSILON");
    given.iota = create("IOTA");
    given.e2 = create_aggregate(given.repeated, "E2");
    DO(sdaiInsertByIndex(given.e2, 1, sdaiINSTANCE, given.omega));
    DO(sdaiInsertByIndex(given.e2, 2, sdaiINSTANCE, given.omega));
    refer(given.repeated, "EPSILON", "E5", given.omega);
    CHECK(given.domain = sdaiCreateNPL());
    CHECK(given.found = sdaiCreateNPL());
    return given;
}

/* The first five purposes of 6.2.51 and of 6.2.53 differ only in their operation. */
static void search_no_models(int clause, SdaiNPL (*find)(SdaiInstance, SdaiNPL, SdaiNPL),
                             const Uses *given) {
    REFUSED(sdaiAI_NEXS, find(given->omega, given->domain, sdaiNullId));
    verdict(clause, 1);
    FAILS_ON(sdaiAI_NVLD, given->e2, find(given->omega, given->domain, given->e2));
    verdict(clause, 2);
    REFUSED(sdaiAI_NEXS, find(given->omega, sdaiNullId, given->found));
    verdict(clause, 3);
    DO(find(given->omega, given->domain, given->found));
    verdict(clause, 4);
    CHECK(sdaiGetMemberCount(given->found) == 0);
    verdict(clause, 5);
    DO(sdaiInsertByIndex(given->domain, 1, sdaiINSTANCE, population));
}

static void find_users(void) {
    Uses given = uses(51);
    refer(given.single, "EPSILON", "E1", given.omega);
    search_no_models(51, sdaiFindInstanceUsers, &given);
    DO(sdaiFindInstanceUsers(given.omega, given.domain, given.found));
    CHECK_MEMBERS(given.found, given.single, given.repeated, given.repeated, given.repeated);
    verdict(51, 6);
    refer(given.omega, "OMEGA", "O0", given.iota);
    DO(sdaiFindInstanceUsers(given.iota, given.domain, given.found));
    verdict(51, 7);
    CHECK(sdaiIsMember(given.found, sdaiINSTANCE, given.omega));
    CHECK(sdaiGetMemberCount(given.found) == 5);
    verdict(51, 8);
}

static void find_used_in(void) {
    Uses given = uses(52);
    SdaiAttr role = attribute("EPSILON", "E2");
    SdaiAggr stored = create_aggregate(given.single, "E2");
    DO(sdaiInsertByIndex(stored, 1, sdaiINSTANCE, given.omega));
    REFUSED(sdaiAI_NEXS, sdaiFindInstanceUsedIn(given.omega, role, given.domain, sdaiNullId));
    verdict(52, 1);
    FAILS_ON(sdaiAI_NVLD, stored, sdaiFindInstanceUsedIn(given.omega, role, given.domain, stored));
    verdict(52, 2);
    REFUSED(sdaiAI_NEXS, sdaiFindInstanceUsedIn(given.omega, role, sdaiNullId, given.found));
    verdict(52, 3);
    DO(sdaiFindInstanceUsedIn(given.omega, role, given.domain, given.found));
    verdict(52, 4);
    CHECK(sdaiGetMemberCount(given.found) == 0);
    verdict(52, 5);
    DO(sdaiInsertByIndex(given.domain, 1, sdaiINSTANCE, population));
    REFUSED(sdaiAT_NDEF,
            sdaiFindInstanceUsedIn(given.omega, sdaiNullId, given.domain, given.found));
    verdict(52, 6);
    DO(sdaiFindInstanceUsedIn(given.omega, role, given.domain, given.found));
    CHECK_MEMBERS(given.found, given.single, given.repeated, given.repeated);
    verdict(52, 7);
    refer(given.omega, "OMEGA", "O0", given.iota);
    DO(sdaiFindInstanceUsedIn(given.iota, attribute("OMEGA", "O0"), given.domain, given.found));
    verdict(52, 8);
    CHECK(sdaiIsMember(given.found, sdaiINSTANCE, given.omega));
    CHECK(sdaiGetMemberCount(given.found) == 4);
    verdict(52, 9);
}

static void find_roles(void) {
    Uses given = uses(53);
    refer(given.single, "EPSILON", "E1", given.omega);
    search_no_models(53, sdaiFindInstanceRolesOf, &given);
    DO(sdaiFindInstanceRolesOf(given.omega, given.domain, given.found));
    CHECK_MEMBERS(given.found, attribute("EPSILON", "E1"), attribute("EPSILON", "E2"),
                  attribute("EPSILON", "E5"));
    verdict(53, 6);
    refer(given.omega, "OMEGA", "O0", given.iota);
    DO(sdaiFindInstanceRolesOf(given.iota, given.domain, given.found));
    verdict(53, 7);
    CHECK(sdaiIsMember(given.found, sdaiINSTANCE, attribute("OMEGA", "O0")));
    CHECK(sdaiGetMemberCount(given.found) == 4);
    verdict(53, 8);
}

/* The first two purposes of each validation. Returns an empty list for the rest. */
static SdaiNPL refuse_other_lists(int clause, SdaiLogical (*validate)(SdaiAppInstance, SdaiNPL),
                                  SdaiAppInstance instance, SdaiAggr stored) {
    REFUSED(sdaiAI_NEXS, validate(instance, sdaiNullId));
    verdict(clause, 1);
    FAILS_ON(sdaiAI_NVLD, stored, validate(instance, stored));
    verdict(clause, 2);
    return sdaiCreateNPL();
}

static SdaiAggr stored_list(void) { return create_aggregate(create("EPSILON"), "E2"); }

static SdaiADB stigma(void) { return typed(sdaiCreateADB(sdaiENUM, "STIGMA"), "TAU"); }

static void required_attributes(void) {
    begin_case(56);
    SdaiAppInstance beta = create("BETA");
    SdaiAttr xxx = attribute("BETA", "XXX"), yyy = attribute("BETA", "YYY");
    refer(beta, "ALPHA", "A1", create("KAPPA"));
    refer(beta, "ALPHA", "A2", create("ZETA"));
    SdaiNPL list = refuse_other_lists(56, sdaiValidateRequiredAttrs, beta, stored_list());
    CHECK(sdaiValidateRequiredAttrs(beta, list) == sdaiFALSE);
    CHECK_MEMBERS(list, xxx, yyy);
    verdict(56, 3);
    DO(sdaiValidateRequiredAttrs(beta, list));
    CHECK_MEMBERS(list, xxx, yyy, xxx, yyy);
    verdict(56, 4);
    DO(sdaiPutAttr(beta, xxx, sdaiINTEGER, 100L));
    DO(sdaiPutAttr(beta, yyy, sdaiREAL, 99.9));
    clear(list);
    CHECK(sdaiValidateRequiredAttrs(beta, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(56, 5);
}

static void inverse_attributes(void) {
    begin_case(57);
    SdaiAppInstance theta = create("THETA");
    refer(create("ALPHA"), "ALPHA", "A2", theta);
    SdaiNPL list = refuse_other_lists(57, sdaiValidateInverseAttrs, theta, stored_list());
    CHECK(sdaiValidateInverseAttrs(theta, list) == sdaiFALSE);
    CHECK_MEMBERS(list, attribute("THETA", "Z2"));
    verdict(57, 3);
    refer(create("ALPHA"), "ALPHA", "A2", theta);
    clear(list);
    CHECK(sdaiValidateInverseAttrs(theta, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(57, 4);
}

static void references(void) {
    begin_case(58);
    SdaiAppInstance beta = create("BETA");
    refer(beta, "ALPHA", "A1", create("KAPPA"));
    SdaiNPL list = refuse_other_lists(58, sdaiValidateAttrTypes, beta, stored_list());
    CHECK(sdaiValidateAttrTypes(beta, list) == sdaiUNKNOWN && sdaiGetMemberCount(list) == 0);
    verdict(58, 3);
    refer(beta, "ALPHA", "A2", create("ZETA"));
    CHECK(sdaiValidateAttrTypes(beta, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(58, 4);
}

static void sizes(void) {
    begin_case(59);
    SdaiAppInstance epsilon = create("EPSILON");
    SdaiAggr e2 = create_aggregate(epsilon, "E2"), e6 = create_aggregate(epsilon, "E6");
    SdaiNPL list = refuse_other_lists(59, sdaiValidateAggrSizes, epsilon, e2);
    CHECK(sdaiValidateAggrSizes(epsilon, list) == sdaiFALSE);
    CHECK_MEMBERS(list, attribute("EPSILON", "E2"), attribute("EPSILON", "E6"));
    verdict(59, 3);
    DO(sdaiInsertByIndex(e2, 1, sdaiADB, stigma()));
    DO(sdaiAdd(e6, sdaiADB, xi(10)));
    clear(list);
    CHECK(sdaiValidateAggrSizes(epsilon, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(59, 4);
}

static void uniqueness(void) {
    begin_case(60);
    SdaiAppInstance epsilon = create("EPSILON");
    SdaiAggr e6 = create_aggregate(epsilon, "E6");
    DO(sdaiAdd(e6, sdaiADB, xi(10)));
    DO(sdaiAdd(e6, sdaiADB, xi(20)));
    SdaiNPL list = refuse_other_lists(60, sdaiValidateAggrUni, epsilon, e6);
    CHECK(sdaiValidateAggrUni(epsilon, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(60, 3);
    DO(sdaiAdd(e6, sdaiADB, xi(10)));
    CHECK(sdaiValidateAggrUni(epsilon, list) == sdaiFALSE);
    CHECK_MEMBERS(list, attribute("EPSILON", "E6"));
    verdict(60, 4);
}

static void array_members(void) {
    begin_case(61);
    SdaiAppInstance epsilon = create("EPSILON");
    SdaiAggr e4 = create_aggregate(epsilon, "E4");
    DO(sdaiPutAggrByIndex(e4, 1, sdaiADB, stigma()));
    DO(sdaiPutAggrByIndex(e4, 3, sdaiADB, xi(30)));
    SdaiNPL list = refuse_other_lists(61, sdaiValidateArrayNotOptional, epsilon, e4);
    CHECK(sdaiValidateArrayNotOptional(epsilon, list) == sdaiFALSE);
    CHECK_MEMBERS(list, attribute("EPSILON", "E4"));
    verdict(61, 3);
    DO(sdaiPutAggrByIndex(e4, 2, sdaiADB, xi(20)));
    clear(list);
    CHECK(sdaiValidateArrayNotOptional(epsilon, list) == sdaiTRUE && sdaiGetMemberCount(list) == 0);
    verdict(61, 4);
}

int main(int count, char **arguments) {
    open_repository(count, arguments);
    find_users();
    find_used_in();
    find_roles();
    required_attributes();
    inverse_attributes();
    references();
    sizes();
    uniqueness();
    array_members();
    return end();
}
