/* Several threads in one session, each with its own last error and its own strings. */

#include <pthread.h>

#include "check.h"

enum { THREADS = 4, ROUNDS = 100 };

static void ignore(SdaiErrorCode code) { (void)code; }

static void *work(void *name) {
    SdaiString kept = NULL;
    sdaiGetAttrBN(new_part(name, 1), "name", sdaiSTRING, &kept);
    for (int round = 1; round < ROUNDS; round++) {
        SdaiInstance part = new_part(name, round);
        int holds = is_named(part, name) && sdaiErrorQuery() == sdaiNO_ERR;
        sdaiDeleteADB(part);
        holds = holds && real_of(part, "mass") == round && sdaiErrorQuery() == sdaiAB_NEXS;
        insist(holds && strcmp(kept, name) == 0, name, __FILE__, __LINE__);
    }
    return NULL;
}

int main(void) {
    char names[THREADS][2] = {"a", "b", "c", "d"};
    pthread_t threads[THREADS];
    begin();
    sdaiSetErrorHandler(ignore);
    for (int at = 0; at < THREADS; at++) {
        CHECK(pthread_create(&threads[at], NULL, work, names[at]) == 0);
    }
    for (int at = 0; at < THREADS; at++) {
        CHECK(pthread_join(threads[at], NULL) == 0);
    }
    sdaiRestoreErrorHandler();
    CHECK(sdaiGetMemberCount(sdaiGetEntityExtentBN(model, "part")) == THREADS * ROUNDS);
    return end();
}
