// Share a loop over a large group between threads.
#pragma once
#include <cstdint>

#include "watch.h"

namespace program {

const int smallest_shared = 512;  // For fewer elements, waking a thread takes longer than the work.

static thread_local int share = 0, shares = 1;

// Each share starts on a cache line, so that no two threads write to the same one.
inline int start_of(int n, int size) { return n == shares ? size : int64_t(size) * n / shares / 64 * 64; }
inline int first(int size) { return start_of(share, size); }
inline int last(int size) { return start_of(share + 1, size); }

// The shares, and so the noise, stay the same if the system grants fewer threads.
inline bool overflowed_in_shares(void (*code)(), int size, int threads)
{
    if (size < smallest_shared)
        return code(), overflowed();
    bool any = false;
    #pragma omp parallel for num_threads(threads) schedule(static, 1) reduction(|| : any)
    for (int n = 0; n < threads; n++) {
        flush_denormals();
        share = n, shares = threads;
        code();
        share = 0, shares = 1;
        any = overflowed() || any;
    }
    return any;
}

}  // namespace program
