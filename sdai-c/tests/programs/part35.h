/* What the purposes of ISO/TS 10303-35 are written in. A program takes the location of a new
 * repository as its argument, or works in memory. It prints a line for each purpose that holds. */

#ifndef PART35_H
#define PART35_H

#include "check.h"

/* Ends the steps of purpose `number` of the test case in 6.2.`clause`. */
static inline void verdict(int clause, int number) {
    printf("holds: c6_2_%d_p%d\n", clause, number);
}

/* The base of the last error, or sdaiNullId if it has none. */
static inline SdaiId last_base(void) {
    SdaiAggr errors = members(session, "errors");
    SdaiInstance event = sdaiNullId;
    sdaiGetAggrByIndex(errors, sdaiGetMemberCount(errors), sdaiINSTANCE, &event);
    return sdaiTestAttrBN(event, "base") ? follow(event, "base") : sdaiNullId;
}

/* The call fails with this code and this base. */
#define FAILS_ON(code, base, call)                                                                 \
    do {                                                                                           \
        FAILS(code, call);                                                                         \
        CHECK(last_base() == (base));                                                              \
    } while (0)

/* The call fails with this code and no base. */
#define REFUSED(code, call) FAILS_ON(code, sdaiNullId, call)

static SdaiSchema ests;
static SdaiSchemaInstance population;

/* Opens the session and the repository, and at level 3 a read-write transaction (6.2.148). */
static inline void open_repository(int count, char **arguments) {
    SdaiInteger level = 0;
    sdaiSetErrorHandler(count_error);
    CHECK(session = sdaiOpenSession());
    CHECK(repository = sdaixCreateRepository(session, "given", count > 1 ? arguments[1] : NULL));
    DO(sdaiOpenRepository(session, repository));
    CHECK(ests = sdaiGetSchema("ESTS"));
    DO(sdaiGetAttrBN(follow(session, "sdai_implementation"), "transaction_level", sdaiINTEGER,
                     &level));
    printf("level: %ld\n", level);
    if (level == 3) {
        CHECK(transaction = sdaiStartTrx(session, sdaiRW));
    }
}

/* Gives a case a read-write model of its own, in a schema instance of its own (6.2.149, 6.2.152).
 */
static inline void begin_case(int clause) {
    char name[32];
    snprintf(name, sizeof name, "case %d", clause);
    CHECK(population = sdaiCreateSchemaInstance(name, ests, repository));
    CHECK(model = sdaiCreateModel(repository, name, ests));
    DO(sdaiAddModel(population, model));
    DO(sdaiAccessModel(model, sdaiRW));
}

static inline SdaiEntity entity(SdaiString name) { return sdaiGetEntity(model, name); }

static inline SdaiAttr attribute(SdaiString entity_name, SdaiString name) {
    return sdaiGetAttrDefinition(entity(entity_name), name);
}

static inline SdaiAppInstance create(SdaiString entity_name) {
    SdaiAppInstance instance = sdaiNullId;
    CHECK(instance = sdaiCreateInstance(model, entity(entity_name)));
    return instance;
}

static inline SdaiAggr create_aggregate(SdaiAppInstance epsilon, SdaiString name) {
    SdaiAggr aggregate = sdaiNullId;
    CHECK(aggregate = sdaiCreateAggr(epsilon, attribute("EPSILON", name)));
    return aggregate;
}

static inline SdaiADB xi(SdaiInteger value) {
    return typed(sdaiCreateADB(sdaiINTEGER, value), "XI");
}

#endif
