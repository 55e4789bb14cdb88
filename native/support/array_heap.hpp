#pragma once

#include <cstddef>
#include <mutex>
#include <vector>

namespace coneprog {

/// Memory for the solver's own arrays, on huge pages where the system gives them. A solve touches
/// most of its memory only a few dozen times, so faulting it in 4 kB at a time can cost a quarter
/// of the whole. The host's heap is left alone.
class ArrayHeap {
 public:
  /// Less than a page is left to `operator new`.
  static constexpr std::size_t kLeastBytes = 4096;

  struct Range {
    std::byte* begin = nullptr;
    std::byte* end = nullptr;

    [[nodiscard]] std::size_t size() const { return end - begin; }
  };

  /// While one lives, the heap keeps as much free memory as it has been told to expect.
  class Reservation {
   public:
    Reservation() = default;
    ~Reservation();
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;

    /// Makes room for `bytes` more. Returns the pages that are worth faulting in ahead of use.
    Range expect(std::size_t bytes);

   private:
    std::size_t bytes_ = 0;
  };

  static ArrayHeap& shared();

  /// Throws std::bad_alloc.
  void* allocate(std::size_t bytes);
  void deallocate(void* block, std::size_t bytes) noexcept;

  /// Faults in one of the pages, and takes it off the range. Returns false once there is no more to
  /// do. It changes no contents, so any thread may call it at any time.
  static bool prefaultOne(Range& pages) noexcept;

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
};

template <class T>
struct ArrayAllocator {
  using value_type = T;

  ArrayAllocator() = default;
  template <class Other>
  explicit ArrayAllocator(const ArrayAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    if (count * sizeof(T) < ArrayHeap::kLeastBytes) return std::allocator<T>().allocate(count);
    return static_cast<T*>(ArrayHeap::shared().allocate(count * sizeof(T)));
  }
  void deallocate(T* block, std::size_t count) noexcept {
    if (count * sizeof(T) < ArrayHeap::kLeastBytes)
      return std::allocator<T>().deallocate(block, count);
    ArrayHeap::shared().deallocate(block, count * sizeof(T));
  }

  friend bool operator==(ArrayAllocator /*a*/, ArrayAllocator /*b*/) { return true; }
  friend bool operator!=(ArrayAllocator /*a*/, ArrayAllocator /*b*/) { return false; }
};

/// What the solver keeps its own data in. The caller's are in plain vectors. AddressSanitizer
/// guards only the plain heap, and only Linux has huge pages for the asking.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#define CONEPROG_HAS_ARRAY_HEAP
template <class T>
using Array = std::vector<T, ArrayAllocator<T>>;
#else
template <class T>
using Array = std::vector<T>;
#endif

}  // namespace coneprog
