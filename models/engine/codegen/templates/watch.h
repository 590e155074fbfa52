// Stop a run that has diverged, and report progress.
#pragma once
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace program {

const int steps_between_checks = 256;
const int status_diverged = 3;

template <class T>
__attribute__((noinline))
void check(const char* name, const T* values, size_t size, double low, double high, double t)
{
    for (size_t i = 0; i < size; i++)
        if (!(values[i] >= low && values[i] <= high)) {  // NaN fails both comparisons.
            std::fprintf(stderr, "%s[%zu] had reached %g (SI units) by t = %g s\n", name, i,
                         double(values[i]), t);
            std::exit(status_diverged);
        }
}

template <class T>
void check(const char* name, const std::vector<T>& values, double low, double high, double t)
{
    check(name, values.data(), values.size(), low, high, t);
}

inline void show_progress(double fraction)
{
    static const bool wanted = std::getenv("CORTISYNC_PROGRESS");
    static int shown = -1;
    if (wanted && int(100 * fraction) != shown) {
        shown = int(100 * fraction);
        std::printf("progress %d\n", shown);
        std::fflush(stdout);
    }
}

}  // namespace program
