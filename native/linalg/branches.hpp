#pragma once

#include "support/span.hpp"

namespace coneprog {

/// Less work than this, in stored entries of a factor, is not worth handing to another thread.
inline constexpr double kLeastBranchWork = 2e4;

/// A forest cut into branches, each of which depends only on itself and on earlier stages.
struct Branches {
  Indices sequence;     ///< The items, branch after branch.
  Indices start{0};     ///< Of each branch in `sequence`, and their end.
  Array<Span> stages;   ///< The branches that can be worked on side by side, from the leaves up.
  Index leafItems = 0;  ///< Those of the branches that are whole, small subtrees. They come first.
};

/// Each item must come before its parent. The nearer that is to a postorder, the finer the cut.
Branches cutIntoBranches(const Reals& work, const Indices& parent);

}  // namespace coneprog
