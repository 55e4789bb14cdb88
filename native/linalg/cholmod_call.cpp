#include "linalg/cholmod_call.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

#include "support/interruption.hpp"

namespace coneprog {

CholmodCall::~CholmodCall() {
  current() = nullptr;
  for (void* block : blocks_) std::free(block);
}

CholmodCall*& CholmodCall::current() {
  thread_local CholmodCall* call = nullptr;
  return call;
}

void CholmodCall::prepareToAllocate() {
  InterruptibleScope::check();
  if (blocks_.size() == blocks_.capacity()) blocks_.reserve(2 * blocks_.size() + 1);
}

void* CholmodCall::adopt(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  blocks_.push_back(block);
  return block;
}

void CholmodCall::forget(void* block) {
  const auto found = std::find(blocks_.rbegin(), blocks_.rend(), block);
  if (found != blocks_.rend()) blocks_.erase(std::next(found).base());
}

}  // namespace coneprog
