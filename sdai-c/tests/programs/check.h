/* What the test programs share. A check that fails ends the program. One that holds prints a line,
 * from which the tests learn which functions have succeeded and which have failed. */

#ifndef CHECK_H
#define CHECK_H

#include <sdaix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int errors_handled;

static inline void count_error(SdaiErrorCode code) { errors_handled += code != sdaiNO_ERR; }

static inline void insist(int holds, const char *text, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\nlast error: %s\n", file, line, text, sdaixErrorMessage());
        exit(1);
    }
}

/* The condition holds, and no call in it fails. Every call in it must be evaluated. */
#define CHECK(condition)                                                                           \
    do {                                                                                           \
        int before = errors_handled;                                                               \
        int holds = (condition) != 0;                                                              \
        insist(holds &&errors_handled == before, #condition, __FILE__, __LINE__);                  \
        printf("succeeded: %s\n", #condition);                                                     \
    } while (0)

#define DO(call) CHECK(((void)(call), 1))

/* The condition holds, and one call in it fails with this code. */
#define FAILS_AND(code, condition)                                                                 \
    do {                                                                                           \
        int before = errors_handled;                                                               \
        int holds = (condition) != 0;                                                              \
        insist(sdaiErrorQuery() == (code), #condition " gives " #code, __FILE__, __LINE__);        \
        insist(holds &&errors_handled == before + 1, #condition, __FILE__, __LINE__);              \
        printf("failed: %s\n", sdaixErrorMessage());                                               \
    } while (0)

#define FAILS(code, call) FAILS_AND(code, ((void)(call), 1))

static SdaiSession session;
static SdaiRep repository;
static SdaiTrx transaction;
static SdaiModel model;

/* Gives write access to an empty model of lab.exp. */
static inline void begin(void) {
    sdaiSetErrorHandler(count_error);
    CHECK(session = sdaiOpenSession());
    CHECK(repository = sdaixCreateRepository(session, "work", NULL));
    CHECK(sdaiOpenRepository(session, repository) == repository);
    CHECK(transaction = sdaiStartTrx(session, sdaiRW));
    CHECK(model = sdaiCreateModelBN(repository, "Main", "LAB"));
    CHECK(sdaiAccessModel(model, sdaiRW) == model);
}

static inline int end(void) {
    DO(sdaiCloseSession(session));
    CHECK(sdaiRestoreErrorHandler() == count_error);
    return 0;
}

static inline SdaiInstance new_part(SdaiString name, SdaiReal mass) {
    SdaiInstance part = sdaiCreateInstanceBN(model, "part");
    sdaiPutAttrsBN(part, 2, "name", sdaiSTRING, name, "mass", sdaiREAL, mass);
    return part;
}

static inline SdaiId id_of(SdaiInstance instance, SdaiString name, SdaiPrimitiveType type) {
    SdaiId id = sdaiNullId;
    sdaiGetAttrBN(instance, name, type, &id);
    return id;
}

static inline SdaiInstance follow(SdaiInstance instance, SdaiString name) {
    return id_of(instance, name, sdaiINSTANCE);
}

static inline SdaiAggr members(SdaiInstance instance, SdaiString name) {
    return id_of(instance, name, sdaiAGGR);
}

static inline int has_text(SdaiInstance instance, SdaiString name, SdaiPrimitiveType type,
                           const char *expected) {
    SdaiString text = NULL;
    return sdaiGetAttrBN(instance, name, type, &text) && strcmp(text, expected) == 0;
}

static inline int is_named(SdaiInstance instance, const char *name) {
    return has_text(instance, "name", sdaiSTRING, name);
}

static inline SdaiReal real_of(SdaiInstance instance, SdaiString name) {
    SdaiReal real = 0;
    sdaiGetAttrBN(instance, name, sdaiREAL, &real);
    return real;
}

static inline SdaiInstance first(SdaiAggr aggregate) {
    SdaiInstance member = sdaiNullId;
    SdaiIterator iterator = sdaiCreateIterator(aggregate);
    sdaiNext(iterator);
    sdaiGetAggrByIterator(iterator, sdaiINSTANCE, &member);
    sdaiDeleteIterator(iterator);
    return member;
}

static inline void append(SdaiList list, SdaiInstance member) {
    sdaiInsertByIndex(list, sdaiGetMemberCount(list) + 1, sdaiINSTANCE, member);
}

/* Takes the one member out of a list. */
static inline SdaiInstance take_only(SdaiNPL list) {
    SdaiInstance member = sdaiGetMemberCount(list) == 1 ? first(list) : sdaiNullId;
    sdaiRemoveByIndex(list, 1);
    return member;
}

static inline SdaiADB typed(SdaiADB block, SdaiString type) {
    sdaiPutADBTypePath(block, 1, &type);
    return block;
}

static inline int has_path(SdaiADB block, const char *type) {
    SdaiInteger count = 0;
    SdaiString *path = sdaiGetADBTypePath(block, &count);
    return count == 1 && strcmp(path[0], type) == 0;
}

#endif
