#pragma once

#include "linalg/sparse.hpp"

namespace coneprog {

/// CHOLMOD's nested dissection of a symmetric matrix, given by its lower triangle. Returns each
/// unknown's height in the tree of separators, which is 0 in the parts that they leave.
Indices dissect(const Pattern& lower);

}  // namespace coneprog
