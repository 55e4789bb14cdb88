#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <type_traits>
#include <vector>

#include "support/interruption.hpp"
#include "support/small_blocks.hpp"

namespace coneprog {

/// Memory for the solver's own arrays, on huge pages where the system gives them. A solve touches
/// most of its memory only a few dozen times, so faulting it in 4 kB at a time can cost a quarter
/// of the whole. The host's heap is left alone.
class ArrayHeap {
 public:
  struct Range {
    std::byte* begin = nullptr;
    std::byte* end = nullptr;

    [[nodiscard]] std::size_t size() const { return end - begin; }
  };

  /// Pages that are mapped but untouched.
  struct FreshPages {
    Range range;
    std::uint64_t unmappings = 0;  ///< The heap's count when they were mapped.

    /// Faults one in, without changing its contents. Returns false once none is left, or if they
    /// may have been given back. Any thread may call this at any time.
    bool prefaultOne() noexcept;
  };

  /// While one lives, the heap keeps as much free memory as it was last told to expect.
  class Reservation {
   public:
    Reservation() = default;
    ~Reservation();
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;

    /// Makes room for `bytes` more, of which `largest` are one block. Returns the pages that are
    /// worth faulting in ahead of their use.
    FreshPages expect(std::size_t bytes, std::size_t largest);

   private:
    std::size_t bytes_ = 0;
  };

  static ArrayHeap& shared();

  /// Throws std::bad_alloc.
  void* allocate(std::size_t bytes);
  void deallocate(void* block, std::size_t bytes) noexcept;

 private:
  using Ranges = std::vector<Range>;

  ArrayHeap() = default;
  void reserveRanges();
  Ranges::iterator bestFit(std::size_t bytes);
  Ranges::iterator addFree(Range range) noexcept;
  void trimTo(std::size_t bytes) noexcept;

  std::mutex mutex_;
  Ranges free_;  ///< By address, and no two touch.
  std::size_t blocks_ = 0;
  std::size_t reservedBytes_ = 0;
  std::size_t freeBytes_ = 0;
  // Pages are not given back while one is being faulted in, as the host might get its address.
  std::mutex prefaultMutex_;
  std::atomic<std::uint64_t> unmappings_{0};
};

/// Asks for huge pages under a block from `malloc`, if it is so large that it has its own mapping.
/// Such a block is then also given back in milliseconds, and not in seconds.
void adviseHugePages(void* block, std::size_t bytes) noexcept;

#if defined(__SANITIZE_ADDRESS__)
#define CONEPROG_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define CONEPROG_SANITIZED
#endif
#endif

// Only Linux has huge pages for the asking.
#if defined(__linux__) && !defined(CONEPROG_SANITIZED)
#define CONEPROG_HAS_ARRAY_HEAP
#endif

/// Under AddressSanitizer every block is the system's, so that each is guarded.
inline void* allocateArray(std::size_t bytes) {
  if (bytes > SmallBlocks::kMostBytes) InterruptibleScope::check();
#ifndef CONEPROG_SANITIZED
  if (bytes <= SmallBlocks::kMostBytes) return SmallBlocks::allocate(bytes);
#endif
#ifdef CONEPROG_HAS_ARRAY_HEAP
  return ArrayHeap::shared().allocate(bytes);
#else
  return ::operator new(bytes);
#endif
}

inline void deallocateArray(void* block, [[maybe_unused]] std::size_t bytes) noexcept {
#ifndef CONEPROG_SANITIZED
  if (bytes <= SmallBlocks::kMostBytes) return SmallBlocks::deallocate(block, bytes);
#endif
#ifdef CONEPROG_HAS_ARRAY_HEAP
  ArrayHeap::shared().deallocate(block, bytes);
#else
  ::operator delete(block);
#endif
}

template <class T>
struct ArrayAllocator {
  static_assert(alignof(T) <= alignof(std::max_align_t));
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;

  ArrayAllocator() = default;
  template <class Other>
  explicit ArrayAllocator(const ArrayAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocateArray(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept {
    deallocateArray(block, count * sizeof(T));
  }

  friend bool operator==(ArrayAllocator /*a*/, ArrayAllocator /*b*/) { return true; }
  friend bool operator!=(ArrayAllocator /*a*/, ArrayAllocator /*b*/) { return false; }
};

/// What the solver keeps its own data in. The caller's are in plain vectors.
template <class T>
using Array = std::vector<T, ArrayAllocator<T>>;

}  // namespace coneprog
