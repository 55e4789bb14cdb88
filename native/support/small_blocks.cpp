#include "support/small_blocks.hpp"

#include <utility>

namespace coneprog {

struct SmallBlocks::Owner {
  Owner() { own().room = kKeptBytes; }
  ~Owner() {
    for (Block*& first : own().first) {
      while (first != nullptr) ::operator delete(std::exchange(first, first->next));
    }
    own().room = 0;
  }
  Owner(const Owner&) = delete;
  Owner& operator=(const Owner&) = delete;
};

void* SmallBlocks::allocateNew(std::size_t kind) {
  thread_local const Owner owner;
  return ::operator new(bytesOf(kind));
}

}  // namespace coneprog
