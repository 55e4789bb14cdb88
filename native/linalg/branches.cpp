#include "linalg/branches.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>

namespace coneprog {
namespace {

// An item's stage is the first of these that its subtree's fraction of the work does not exceed.
// The early stages keep many threads busy, and the last but one still has two halves.
constexpr std::array<double, 6> kStageFractions{1.0 / 64, 1.0 / 16, 1.0 / 7, 0.3, 0.6, kInfinity};

Array<std::uint8_t> assignStages(Reals subtree, const Indices& parent, double total) {
  Array<std::uint8_t> stageOf(parent.size(), 0);
  for (Index p = 0; p < sizeOf(parent); ++p) {
    while (subtree[p] > std::max(kStageFractions[stageOf[p]] * total, kLeastBranchWork))
      ++stageOf[p];
    if (parent[p] != kNone) subtree[parent[p]] += subtree[p];
  }
  return stageOf;
}

}  // namespace

Branches cutIntoBranches(const Reals& work, const Indices& parent) {
  const double total = std::accumulate(work.begin(), work.end(), 0.0);
  const Array<std::uint8_t> stageOf = assignStages(work, parent, total);
  const Index count = sizeOf(parent);
  Branches branches;
  Indices& sequence = branches.sequence;
  sequence.reserve(count);
  for (std::size_t stage = 0; sizeOf(sequence) < count; ++stage) {
    const double enough =
        std::max(stage == 0 ? kStageFractions[0] * total : 0, kLeastBranchWork) / 2;
    const Index firstBranch = sizeOf(branches.start) - 1;
    double gathered = 0;
    Index lastNeeded = 0;  // A branch must go on to the parents that it has in this stage.
    const auto close = [&] {
      if (sizeOf(sequence) > branches.start.back()) branches.start.push_back(sizeOf(sequence));
      gathered = 0;
    };
    for (Index p = 0; p < count; ++p) {
      if (stageOf[p] != stage) continue;
      sequence.push_back(p);
      gathered += work[p];
      if (parent[p] != kNone && stageOf[parent[p]] == stage)
        lastNeeded = std::max(lastNeeded, parent[p]);
      if (gathered >= enough && p >= lastNeeded) close();
    }
    close();
    if (stage == 0) branches.leafItems = sizeOf(sequence);
    if (sizeOf(branches.start) - 1 > firstBranch)
      branches.stages.push_back({firstBranch, sizeOf(branches.start) - 1});
  }
  return branches;
}

}  // namespace coneprog
