// Start each of Brian2's arrays on a cache line, so that no vector load or store straddles two.
#pragma once
#include <cstdlib>
#include <new>

#ifdef _WIN32
#include <malloc.h>

void* operator new[](size_t size)
{
    if (void* memory = _aligned_malloc(size ? size : 1, 64))
        return memory;
    throw std::bad_alloc();
}

void operator delete[](void* memory) noexcept { _aligned_free(memory); }
#else
#include <sys/mman.h>

// Large arrays get large pages, which spares page faults, and look-ups when spikes stride through.
void* operator new[](size_t size)
{
    const size_t page = 1 << 21;
    void* memory;
    if (posix_memalign(&memory, size < page ? 64 : page, size ? size : 1))
        throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (size >= page)
        madvise(memory, size / page * page, MADV_HUGEPAGE);
#endif
    return memory;
}

// The variables of synapses are vectors, which come here.
void* operator new(size_t size)
{
    void* const small = size < 1024 ? std::malloc(size) : nullptr;
    return small ? small : operator new[](size);
}

void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory) noexcept { std::free(memory); }
#endif
