/* A program for an SDAI that has no transactions. Each run adds a part, and prints their number. */

#include <sdaix.h>
#include <stdio.h>
#include <stdlib.h>

static void stop(SdaiErrorCode code) {
    fprintf(stderr, "%d %s\n", code, sdaixErrorMessage());
    exit(1);
}

int main(int count, char **arguments) {
    sdaiSetErrorHandler(stop);
    SdaiSession session = sdaiOpenSession();
    if (count > 1) {
        SdaiRep created = sdaixCreateRepository(session, "shop", arguments[1]);
        sdaiCreateModelBN(sdaiOpenRepository(session, created), "stock", "lab");
    } else {
        SdaiModel model = sdaiAccessModelBN(sdaiOpenRepositoryBN(session, "shop"), "stock", sdaiRW);
        sdaiCreateInstanceBN(model, "part");
        printf("%ld\n", sdaiGetMemberCount(sdaiGetEntityExtentBN(model, "part")));
    }
    sdaiCloseSession(session);
    return 0;
}
