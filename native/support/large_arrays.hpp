// The first touch of fresh memory can take seconds for each gigabyte. So an array that may be far
// larger than the problem is filled in pieces, with checks of the deadline between them.
#pragma once

#include <algorithm>
#include <cstddef>

#include "support/interruption.hpp"
#include "support/span.hpp"

namespace coneprog {

/// Calls fill(begin, end) on consecutive pieces of `count` items.
template <class Fill>
void fillInPieces(std::size_t count, const Fill& fill) {
  constexpr std::size_t kPiece = std::size_t{1} << 20;  // A few huge pages.
  for (std::size_t begin = 0; begin < count; begin += kPiece) {
    if (begin > 0) InterruptibleScope::check();
    fill(begin, std::min(begin + kPiece, count));
  }
}

template <class T = double>
Array<T> zeros(std::size_t count) {
  Array<T> array;
  array.reserve(count);
  fillInPieces(count, [&](std::size_t /*begin*/, std::size_t end) { array.resize(end); });
  return array;
}

/// Grows the capacity, as push_back would, until `more` items fit.
template <class T>
void makeRoom(Array<T>& array, std::size_t more) {
  if (array.size() + more <= array.capacity()) return;
  Array<T> larger;
  larger.reserve(array.size() + std::max(more, array.size()));
  fillInPieces(array.size(), [&](std::size_t begin, std::size_t end) {
    larger.insert(larger.end(), array.data() + begin, array.data() + end);
  });
  array.swap(larger);
}

}  // namespace coneprog
