#pragma once

#include <array>
#include <cstddef>
#include <new>

namespace coneprog {

/// Small blocks that a thread has freed, kept for its next arrays. A small solve makes hundreds,
/// and the system's allocator would take a twentieth of its time.
class SmallBlocks {
 public:
  /// Less than a page.
  static constexpr std::size_t kMostBytes = 4095;

  static void* allocate(std::size_t bytes) {
    Cache& cache = own();
    const std::size_t kind = kindOf(bytes);
    Block* block = cache.first[kind];
    if (block == nullptr) return allocateNew(kind);
    cache.first[kind] = block->next;
    cache.room += bytesOf(kind);
    return block;
  }

  static void deallocate(void* memory, std::size_t bytes) noexcept {
    Cache& cache = own();
    const std::size_t kind = kindOf(bytes);
    if (cache.room < bytesOf(kind)) return ::operator delete(memory);
    cache.room -= bytesOf(kind);
    cache.first[kind] = new (memory) Block{cache.first[kind]};
  }

 private:
  struct Block {
    Block* next;
  };
  /// Sizes are rounded up to this, so that a block fits many arrays.
  static constexpr std::size_t kStep = 128;
  /// More than a solve has in small blocks at any time.
  static constexpr std::size_t kKeptBytes = std::size_t{1} << 19;

  /// It has no destructor, so arrays can still be freed while its thread ends.
  struct Cache {
    std::array<Block*, kMostBytes / kStep + 1> first;
    std::size_t room;  ///< For more blocks. There is none until an Owner will free them.
  };

  static std::size_t kindOf(std::size_t bytes) { return bytes / kStep; }
  static std::size_t bytesOf(std::size_t kind) { return (kind + 1) * kStep; }
  static Cache& own() {
    thread_local Cache cache{};
    return cache;
  }
  struct Owner;
  static void* allocateNew(std::size_t kind);
};

}  // namespace coneprog
