#pragma once

#include <algorithm>

#include "support/span.hpp"

namespace coneprog {

/// One entry of a sparse vector.
struct Nonzero {
  Index index;
  double value;
};

inline void sortByIndex(Array<Nonzero>& list) {
  std::sort(list.begin(), list.end(), [](Nonzero a, Nonzero b) { return a.index < b.index; });
}

}  // namespace coneprog
