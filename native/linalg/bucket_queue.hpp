#pragma once

#include <algorithm>

#include "support/span.hpp"

namespace coneprog {

/// A priority queue of items with small whole keys. Among equal keys, the latest item comes first.
class BucketQueue {
 public:
  BucketQueue(Index items, Index keys) : links_(items), head_(keys, kNone), least_(keys) {}

  [[nodiscard]] bool empty() const { return size_ == 0; }

  /// An item with the least key. The queue must not be empty.
  Index top() {
    while (head_[least_] == kNone) ++least_;
    return head_[least_];
  }

  void push(Index item, Index key) {
    links_[item] = {kNone, head_[key], key};
    if (head_[key] != kNone) links_[head_[key]].previous = item;
    head_[key] = item;
    least_ = std::min(least_, key);
    ++size_;
  }

  void remove(Index item) {
    const Links& own = links_[item];
    (own.previous == kNone ? head_[own.key] : links_[own.previous].next) = own.next;
    if (own.next != kNone) links_[own.next].previous = own.previous;
    --size_;
  }

 private:
  struct Links {
    Index previous;
    Index next;
    Index key;
  };

  Array<Links> links_;
  Indices head_;
  Index least_;
  Index size_ = 0;
};

}  // namespace coneprog
