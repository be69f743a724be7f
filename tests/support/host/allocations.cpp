#include "host/allocations.hpp"

namespace {

constinit thread_local std::size_t allocation_count = 0;

} // namespace

// These names are the C library's and the sanitizers'.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

#ifdef TAKT_SANITIZED

// A sanitizer owns the heap, and reports every allocation to this hook.
void __sanitizer_malloc_hook(const volatile void* /*block*/, std::size_t /*size*/) {
    ++allocation_count;
}

#else

// Otherwise these stand in front of the C library's allocator, which `new` uses too.
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
    ++allocation_count;
    return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    ++allocation_count;
    return __libc_calloc(count, size);
}

void* realloc(void* block, std::size_t size) noexcept {
    ++allocation_count;
    return __libc_realloc(block, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    ++allocation_count;
    return __libc_memalign(alignment, size);
}

#endif
}
// NOLINTEND(readability-identifier-naming)

namespace takt::test {

std::size_t allocations_of_this_thread() {
    return allocation_count;
}

} // namespace takt::test
