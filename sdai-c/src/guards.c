/* What Rust cannot guard against: an address that is made up, and a handler that never returns. */

#define _GNU_SOURCE
#define _DARWIN_C_SOURCE

#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/uio.h>
#include <unistd.h>

#include "sdai.h"

/* Whether an address is in the frame of a caller, as that of most variables is. */
static int is_in_a_frame(uintptr_t address) {
#ifdef __linux__
    static __thread uintptr_t low, high;
    if (high == 0) {
        pthread_attr_t attributes;
        void *start;
        size_t size;
        low = high = 1;
        if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
            if (pthread_attr_getstack(&attributes, &start, &size) == 0) {
                low = (uintptr_t)start;
                high = low + size;
            }
            pthread_attr_destroy(&attributes);
        }
    }
    /* A coroutine has a stack of its own, and then this frame is not in the thread's. */
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    return low <= here && here <= address && address < high;
#else
    (void)address;
    return 0;
#endif
}

/* The kernel answers a bad address with an error, where reading it here would end the program. */
static SdaiId copied_by_the_kernel(void *address) {
    SdaiId id = sdaiNullId;
    const ssize_t size = sizeof id;
    int ends[2];
#ifdef __linux__
    struct iovec to = {&id, sizeof id}, from = {address, sizeof id};
    if (process_vm_readv(getpid(), &to, 1, &from, 1, 0) == size || errno == EFAULT) {
        return id;
    }
#endif
    if (pipe(ends) == 0) {
        if (write(ends[1], address, sizeof id) != size || read(ends[0], &id, sizeof id) != size) {
            id = sdaiNullId;
        }
        close(ends[0]);
        close(ends[1]);
    }
    return id;
}

/* The identifier at an aligned address, or sdaiNullId if there is no memory to read. */
SdaiId sdai_identifier_at(void *address) {
    return is_in_a_frame((uintptr_t)address) ? *(SdaiId *)address : copied_by_the_kernel(address);
}

struct departure {
    void (*leave)(const void *);
    const void *argument;
};

static void depart(const struct departure *departure) { departure->leave(departure->argument); }

/* Calls `leave` when the handler returns or throws. A destructor in Rust would do that too, but a
 * longjmp must not pass over one. */
void sdai_run_handler(SdaiErrorHandler handler, SdaiErrorCode code, void (*leave)(const void *),
                      const void *argument) {
    const struct departure departure __attribute__((cleanup(depart))) = {leave, argument};
    (void)departure;
    handler(code);
}
