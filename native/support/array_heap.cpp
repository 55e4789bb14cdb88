#include "support/array_heap.hpp"

#ifdef CONEPROG_HAS_ARRAY_HEAP

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <utility>

namespace coneprog {
namespace {

constexpr std::size_t kHugePage = std::size_t{1} << 21;  // On x86-64, and on most arm64 systems.
// Blocks are whole cache lines, so that two threads never share one.
constexpr std::size_t kCacheLine = 64;
// This much free memory is kept for the next solve.
constexpr std::size_t kKeptBytes = 16 * kHugePage;
// Blocks are handed out from the top, so the top sixth of fresh pages is needed at once. It is left
// to its user, so that two threads do not clear the same page.
constexpr std::size_t kPartsOfFreshPages = 6;
// Linux's MADV_POPULATE_WRITE, which older headers lack. Kernels before 5.14 refuse it.
constexpr int kPopulate = 23;

std::size_t roundUp(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

std::byte* pageBelow(std::byte* at) {
  return at - reinterpret_cast<std::uintptr_t>(at) % kHugePage;
}
std::byte* pageAbove(std::byte* at) { return pageBelow(at + kHugePage - 1); }

/// Room for whole huge pages, or null. Linux places each mapping just below the last, so the two
/// can merge.
std::byte* mapPages(std::size_t bytes, bool wantsHuge = true) {
  void* const mapped =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  auto* const first = static_cast<std::byte*>(mapped);
  std::byte* const begin = pageBelow(first + kHugePage);
  munmap(first, begin - first);
  if (begin < first + kHugePage) munmap(begin + bytes, first + kHugePage - begin);
  if (wantsHuge) madvise(begin, bytes, MADV_HUGEPAGE);  // Mere advice: it may fail.
  return begin;
}

}  // namespace

void adviseHugePages(void* block, std::size_t bytes) noexcept {
  // By glibc; musl maps far smaller ones.
  constexpr std::size_t kAlwaysMapped = std::size_t{32} << 20;
  if (block == nullptr || bytes < kAlwaysMapped) return;
  auto* const begin = static_cast<std::byte*>(block);
  madvise(pageAbove(begin), pageBelow(begin + bytes) - pageAbove(begin), MADV_HUGEPAGE);
}

ArrayHeap& ArrayHeap::shared() {
  // Never destroyed: a solve may still be running while the process exits.
  static ArrayHeap& heap = *new ArrayHeap();
  return heap;
}

/// Makes room for each block in use to become a free range, so that freeing cannot fail.
void ArrayHeap::reserveRanges() {
  constexpr std::size_t kSpare = 3;  // For a new block, its new pages, and a range cut in two.
  const std::size_t room = free_.size() + blocks_ + kSpare;
  if (free_.capacity() < room) free_.reserve(2 * room);
}

ArrayHeap::Ranges::iterator ArrayHeap::bestFit(std::size_t bytes) {
  auto best = free_.end();
  for (auto range = free_.begin(); range != free_.end(); ++range) {
    if (range->size() >= bytes && (best == free_.end() || range->size() < best->size()))
      best = range;
  }
  return best;
}

ArrayHeap::Ranges::iterator ArrayHeap::addFree(Range range) noexcept {
  freeBytes_ += range.size();
  auto next = std::lower_bound(free_.begin(), free_.end(), range.begin,
                               [](const Range& each, std::byte* at) { return each.begin < at; });
  if (next != free_.end() && next->begin == range.end) {
    range.end = next->end;
    next = free_.erase(next);
  }
  if (next == free_.begin() || (next - 1)->end != range.begin) return free_.insert(next, range);
  (next - 1)->end = range.end;
  return next - 1;
}

/// Gives whole pages back to the system, until at most `bytes` are free or none is left to give.
void ArrayHeap::trimTo(std::size_t bytes) noexcept {
  for (std::size_t k = 0; k < free_.size() && freeBytes_ > bytes; ++k) {
    const Range range = free_[k];
    Range pages{pageAbove(range.begin), pageBelow(range.end)};
    if (pages.begin >= pages.end) continue;
    pages.end = pages.begin + std::min(pages.size(), roundUp(freeBytes_ - bytes, kHugePage));
    try {
      reserveRanges();
    } catch (const std::bad_alloc&) {
      return;
    }
    ++unmappings_;
    const std::lock_guard lock(prefaultMutex_);
    if (munmap(pages.begin, pages.size()) != 0) continue;
    free_.erase(free_.begin() + static_cast<std::ptrdiff_t>(k--));
    freeBytes_ -= range.size();
    if (range.begin < pages.begin) addFree({range.begin, pages.begin});
    if (pages.end < range.end) addFree({pages.end, range.end});
  }
}

void* ArrayHeap::allocate(std::size_t bytes) {
  bytes = roundUp(bytes, kCacheLine);
  const std::lock_guard lock(mutex_);
  reserveRanges();
  auto range = bestFit(bytes);
  if (range == free_.end()) {
    const std::size_t size = roundUp(bytes, kHugePage);
    // Free pages that are too scattered for the block make way for it.
    trimTo(std::max(kKeptBytes, freeBytes_ - std::min(freeBytes_, size)));
    // A small solve touches little of the first page, and in a virtual machine, faulting in a whole
    // one can take milliseconds.
    const bool isFirst = blocks_ == 0 && free_.empty();
    std::byte* pages = mapPages(size, !isFirst || size > kHugePage);
    if (pages == nullptr) {
      trimTo(0);
      pages = mapPages(size);
    }
    if (pages == nullptr) throw std::bad_alloc();
    range = addFree({pages, pages + size});
  }
  std::byte* const block = range->end -= bytes;
  if (range->size() == 0) free_.erase(range);
  ++blocks_;
  freeBytes_ -= bytes;
  return block;
}

void ArrayHeap::deallocate(void* block, std::size_t bytes) noexcept {
  bytes = roundUp(bytes, kCacheLine);
  const std::lock_guard lock(mutex_);
  auto* const begin = static_cast<std::byte*>(block);
  addFree({begin, begin + bytes});
  --blocks_;
  trimTo(kKeptBytes + reservedBytes_);
}

ArrayHeap::FreshPages ArrayHeap::Reservation::expect(std::size_t bytes, std::size_t largest) {
  if (bytes < kHugePage) return {};
  ArrayHeap& heap = shared();
  const std::lock_guard lock(heap.mutex_);
  heap.reservedBytes_ += bytes - std::exchange(bytes_, bytes);
  const std::size_t missing = std::max(bytes - std::min(bytes, heap.freeBytes_),
                                       heap.bestFit(largest) == heap.free_.end() ? largest : 0);
  if (missing < kHugePage) return {};
  const std::size_t size = roundUp(missing, kHugePage);
  heap.trimTo(std::max(kKeptBytes, bytes - missing));
  heap.reserveRanges();
  std::byte* const pages = mapPages(size);
  if (pages == nullptr) return {};
  heap.addFree({pages, pages + size});
  return {{pages, pageAbove(pages + size - size / kPartsOfFreshPages)}, heap.unmappings_};
}

ArrayHeap::Reservation::~Reservation() {
  if (bytes_ == 0) return;
  ArrayHeap& heap = shared();
  const std::lock_guard lock(heap.mutex_);
  heap.reservedBytes_ -= bytes_;
  heap.trimTo(kKeptBytes + heap.reservedBytes_);
}

bool ArrayHeap::FreshPages::prefaultOne() noexcept {
  ArrayHeap& heap = shared();
  const std::lock_guard lock(heap.prefaultMutex_);
  if (range.size() == 0 || unmappings != heap.unmappings_) return false;
  range.end -= kHugePage;
  return madvise(range.end, kHugePage, kPopulate) == 0;
}

}  // namespace coneprog

#else

namespace coneprog {

ArrayHeap::FreshPages ArrayHeap::Reservation::expect(std::size_t bytes, std::size_t /*largest*/) {
  bytes_ = bytes;
  return {};
}
ArrayHeap::Reservation::~Reservation() = default;
void adviseHugePages(void* /*block*/, std::size_t /*bytes*/) noexcept {}
bool ArrayHeap::FreshPages::prefaultOne() noexcept { return false; }

}  // namespace coneprog

#endif
