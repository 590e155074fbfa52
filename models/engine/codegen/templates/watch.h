// Stop a run that has diverged, and report progress.
#pragma once
#include <cfenv>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "brianlib/dynamic_array.h"

void _put_synapses_back();  // From where by_target.h may have moved them.

namespace program {

const int steps_between_checks = 256;
const int status_diverged = 3;

// A decaying variable ends up among the denormal numbers, which are a hundred times slower.
inline void flush_denormals()
{
#if defined(__x86_64__)
    if (!(__builtin_ia32_stmxcsr() & 0x8000))
        __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040);
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1 << 24));
#endif
}

const char* const about_flushing =
    ". By then a number below 1e-308 had been flushed to zero, which may be the cause if the model "
    "takes the logarithm of a decaying variable or divides by one (adding 1e-300 to it avoids that)";

// Whether any arithmetic since the last call has made NaN or infinity out of finite numbers. The
// processor notes that at no cost, so variables are searched only then, before a reset erases it.
inline bool overflowed()
{
    const int flags = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
#if defined(__x86_64__) && defined(__GLIBC__)  // Whose functions of doubles leave the x87 unit alone.
    if (!(__builtin_ia32_stmxcsr() & flags))
        return false;
#endif
    return std::fetestexcept(flags) && (std::feclearexcept(flags), true);
}

// The variables that a run started with at infinity, as for a time that means "never".
extern std::vector<const char*> exempt;

inline bool is_exempt(const char* name)
{
    const char* const space = std::strrchr(name, ' ');  // As in "the recorded cells.v".
    for (const char* each : exempt)
        if (!std::strcmp(each, space ? space + 1 : name))
            return true;
    return false;
}

template <class T>
void exempt_if_infinite(const char* name, const T* values, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (std::isinf(values[i]))
            return exempt.push_back(name);
}

template <class T>
__attribute__((noinline))
void check(const char* name, const T* values, size_t size, double low, double high, double t)
{
    if (is_exempt(name))
        return;
    int64_t outside = 0;  // NaN fails both comparisons.
    for (size_t i = 0; i < size; i++)
        outside |= !((values[i] >= low) & (values[i] <= high));
    if (outside)
        _put_synapses_back();
    for (size_t i = 0; outside; i++)
        if (!(values[i] >= low && values[i] <= high)) {
            const double value = values[i];
            char number[40];
            std::snprintf(number, sizeof number, "%g (SI units)", value);
            const char* reached = value != value ? "nan (not a number)"
                                : value > DBL_MAX ? "infinity"
                                : value < -DBL_MAX ? "-infinity" : number;
            const bool may_be_flushed = reached != number && std::fetestexcept(FE_UNDERFLOW);
            std::fprintf(stderr, "%s[%zu] had reached %s by t = %g s%s\n", name, i, reached, t,
                         may_be_flushed ? about_flushing : "");
            std::exit(status_diverged);
        }
}

template <class T>
void check(const char* name, DynamicArray2D<T>& rows, double low, double high, double t)
{
    for (int row = 0; row < rows.n; row++)
        check(name, rows(row).data(), rows.m, low, high, t);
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
