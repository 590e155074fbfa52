// Set variables before a run. Only now is it known how many synapses a rule has made.
#pragma once
#include "state.h"

namespace program {

// As in Python, -1 is the last element.
template <class Index>
void count_from_start(const char* name, Index* indices, size_t count, int64_t size)
{
    for (size_t n = 0; n < count; n++) {
        if (indices[n] < -size || indices[n] >= size)
            fail(status_bad_input, std::string(name) + " has " + std::to_string(size) +
                                   " elements, and none of index " + std::to_string(indices[n]) + ".");
        if (indices[n] < 0)
            indices[n] += size;
    }
}

template <class T>
void fill(const char* name, T* target, size_t size, const T* values, size_t count)
{
    if (count != 1 && count != size)
        fail(status_bad_input, std::string(name) + " has " + std::to_string(size) +
                               " elements, but is given " + std::to_string(count) + " values.");
    count == 1 ? std::fill_n(target, size, *values) : std::copy_n(values, size, target);
}

template <class T>
void assign(const char* name, T* target, size_t size, int64_t* indices, size_t count,
            const T* values, size_t)
{
    count_from_start(name, indices, count, size);
    for (size_t n = 0; n < count; n++)
        target[indices[n]] = values[n];
    if (count < size)
        state::note_parts(target, values, count * sizeof(T));
}

}  // namespace program
