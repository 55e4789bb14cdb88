#pragma once

#include <cstddef>

#include "coneprog/coneprog.hpp"
#include "support/array_heap.hpp"

namespace coneprog {

using Indices = Array<Index>;
using Reals = Array<double>;

/// Stands for "no such row, column or node".
inline constexpr Index kNone = -1;

template <class Container>
Index sizeOf(const Container& container) {
  return static_cast<Index>(container.size());
}

/// The half-open range of indices [begin, end).
struct Span {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
};

template <class... Vectors>
std::size_t bytesOf(const Vectors&... vectors) {
  return ((vectors.size() * sizeof(typename Vectors::value_type)) + ...);
}

/// Makes room for `count` items in each list. Unused room takes memory only where it shares a page.
template <class... Lists>
void reserveEach(std::size_t count, Lists&... lists) {
  (lists.reserve(count), ...);
}

}  // namespace coneprog
