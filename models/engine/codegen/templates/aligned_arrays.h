// Start each of Brian2's arrays on a cache line, so that no vector load or store straddles two.
#pragma once
#include <cstdlib>
#include <new>

void* operator new[](size_t size)
{
    void* memory;
    if (posix_memalign(&memory, 64, size ? size : 1))
        throw std::bad_alloc();
    return memory;
}

void operator delete[](void* memory) noexcept { std::free(memory); }
