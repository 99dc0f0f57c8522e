/* Edits each instance of a model that has as many as the argument says. */

#include "check.h"

int main(int count, char **arguments) {
    long size = count == 2 ? atol(arguments[1]) : 0;
    SdaiInstance part = sdaiNullId;
    begin();
    for (long made = 0; made < size; made++) {
        sdaiCreateInstanceBN(model, "part");
    }
    SdaiSet parts = sdaiGetEntityExtentBN(model, "part");
    SdaiNPL seen = sdaiCreateNPL();
    SdaiIterator at = sdaiCreateIterator(members(follow(model, "contents"), "instances"));
    while (sdaiNext(at) && sdaiGetAggrByIterator(at, sdaiINSTANCE, &part)) {
        DO(sdaiPutAttrBN(part, "mass", sdaiREAL, 1.0));
        append(seen, part);
        CHECK(sdaiGetMemberCount(parts) == size);
    }
    CHECK(sdaiGetMemberCount(seen) == size);
    return end();
}
