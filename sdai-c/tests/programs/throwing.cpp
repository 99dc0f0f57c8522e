// A program in C++ passes literals, and throws from its error handler.

#include <sdaix.h>

static void raise(SdaiErrorCode code) { throw code; }

int main() {
    sdaiSetErrorHandler(raise);
    SdaiSession session = sdaiOpenSession();
    SdaiErrorCode caught = sdaiNO_ERR;
    try {
        sdaiQuery(sdaiAGGR, "1 = part.mass", nullptr, sdaiCreateNPL(), sdaiNullId);
    } catch (const SdaiErrorCode &code) {
        caught = code;
    }
    sdaiCloseSession(session);
    sdaiRestoreErrorHandler();
    return caught == sdaiAI_NEXS ? 0 : 1;
}
