// A program in C++ passes literals, and throws from its error handler.

#include <sdaix.h>

static void raise(SdaiErrorCode code) { throw code; }

// Fails at each level of a recursion, and counts what is caught.
static int walk(int depth) {
    int caught = 0;
    try {
        sdaiQuery(sdaiAGGR, "1 = part.mass", nullptr, sdaiCreateNPL(), sdaiNullId);
    } catch (const SdaiErrorCode &code) {
        caught = code == sdaiAI_NEXS;
    }
    return depth > 1 ? walk(depth - 1) + caught : caught;
}

int main() {
    // More than handlers may nest.
    const int depth = 100;
    sdaiSetErrorHandler(raise);
    SdaiSession session = sdaiOpenSession();
    const int caught = walk(depth);
    sdaiCloseSession(session);
    sdaiRestoreErrorHandler();
    return caught == depth ? 0 : 1;
}
