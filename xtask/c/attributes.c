/* Reads attributes through the C binding, as xtask/typed/src/bin/attributes.rs does in Rust.
 *
 *   attributes FILE name|definition [ENTITY ATTRIBUTE string|instance|real]... */

#include <sdaix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { READS = 5000000 };

static void stop(SdaiErrorCode code) {
    fprintf(stderr, "error %d: %s\n", code, sdaixErrorMessage());
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static SdaiInstance *members_of(SdaiSet extent, SdaiInteger count) {
    SdaiInstance *members = count > 0 ? calloc((size_t)count, sizeof *members) : NULL;
    if (!members) {
        exit(1);
    }
    SdaiIterator iterator = sdaiCreateIterator(extent);
    for (SdaiInteger at = 0; sdaiNext(iterator); at++) {
        sdaiGetAggrByIterator(iterator, sdaiINSTANCE, &members[at]);
    }
    return members;
}

/* Without a definition, it reads by name. */
static long read_one(SdaiInstance instance, SdaiAttr definition, SdaiString name,
                     SdaiPrimitiveType type) {
    union {
        SdaiString string;
        SdaiInstance instance;
        SdaiReal real;
    } value;
    if (definition) {
        sdaiGetAttr(instance, definition, type, &value);
    } else {
        sdaiGetAttrBN(instance, name, type, &value);
    }
    switch (type) {
    case sdaiSTRING:
        return (unsigned char)value.string[0];
    case sdaiINSTANCE:
        return value.instance != instance;
    default:
        return value.real > 1;
    }
}

int main(int argc, char **argv) {
    if (argc < 3) {
        return 2;
    }
    sdaiSetErrorHandler(stop);
    SdaiSession session = sdaiOpenSession();
    SdaiRep repository = sdaiOpenRepository(session, sdaixCreateRepository(session, "work", NULL));
    sdaiStartTrx(session, sdaiRW);
    SdaiModel model = sdaiAccessModel(sdaixReadFile(repository, "file", argv[1], NULL), sdaiRO);

    double seconds = 0;
    long reads = 0;
    long sum = 0;
    for (char **words = argv + 3; words + 3 <= argv + argc; words += 3) {
        SdaiSet extent = sdaiGetEntityExtentBN(model, words[0]);
        SdaiInteger count = sdaiGetMemberCount(extent);
        SdaiInstance *instances = members_of(extent, count);
        SdaiAttr definition = sdaiNullId;
        if (strcmp(argv[2], "name") != 0) {
            definition = sdaiGetAttrDefinition(sdaiGetEntity(model, words[0]), words[1]);
        }
        SdaiPrimitiveType type = strcmp(words[2], "string") == 0 ? sdaiSTRING
                                 : strcmp(words[2], "real") == 0 ? sdaiREAL
                                                                 : sdaiINSTANCE;
        double started = now();
        for (long done = 0, at = 0; done < READS; done++, at = at + 1 == count ? 0 : at + 1) {
            sum += read_one(instances[at], definition, words[1], type);
        }
        seconds += now() - started;
        reads += READS;
        free(instances);
    }
    printf("{\"seconds\": %f, \"reads\": %ld, \"sum\": %ld}\n", seconds, reads, sum);
    sdaiCloseSession(session);
    return 0;
}
