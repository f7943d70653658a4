#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace failtime::bdd {

/// For tables that are read at random. A large one gets huge pages, which spare most misses in the
/// processor's address cache, and goes back to the system when it is freed.
template <class T>
struct LargePages {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard library's name.
  static constexpr std::size_t kLeastBytes = std::size_t{1} << 18U, kPageBytes = std::size_t{1} << 21U;

  LargePages() = default;
  template <class Other>
  explicit LargePages(const LargePages<Other>& /*other*/) {}
  bool operator==(const LargePages&) const = default;

  T* allocate(std::size_t count) {
    if (count * sizeof(T) < kLeastBytes) return std::allocator<T>().allocate(count);
    void* const table =
        mmap(nullptr, mapped_bytes(count), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (table == MAP_FAILED) throw std::bad_alloc();
    madvise(table, count * sizeof(T), MADV_HUGEPAGE);
    return static_cast<T*>(table);
  }

  void deallocate(T* table, std::size_t count) {
    if (count * sizeof(T) < kLeastBytes) {
      std::allocator<T>().deallocate(table, count);
    } else {
      munmap(table, mapped_bytes(count));
    }
  }

 private:
  /// Linux aligns a mapping of whole huge pages.
  static std::size_t mapped_bytes(std::size_t count) {
    return (count * sizeof(T) + kPageBytes - 1) / kPageBytes * kPageBytes;
  }
};

template <class T>
using LargeTable = std::vector<T, LargePages<T>>;

}  // namespace failtime::bdd
