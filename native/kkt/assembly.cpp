#include "kkt/assembly.hpp"

#include <algorithm>
#include <array>

#include "linalg/blas.hpp"

namespace coneprog {

void Assembly::multiplyDenseBlocks(Context& context) {
  context.team.run(sizeOf(tiles_), [&](Index task, int) {
    Gram& gram = grams_[tiles_[task].gram];
    const TermBlock& block = gram.block;
    const Span columns = tiles_[task].columns;
    const auto from = [&](Index member) {
      return blas::Input{&blocks_.numbers[block.numbers + member * block.count], block.count};
    };
    double* corner = &gram.values[static_cast<std::size_t>(columns.begin) * (block.length + 1)];
    try {
      blas::gram(columns.size(), block.count, from(columns.begin), {corner, block.length},
                 context.deadline);
      if (columns.end == block.length) return;
      blas::multiplyAtB(block.length - columns.end, columns.size(), block.count, from(columns.end),
                        from(columns.begin), {corner + columns.size(), block.length},
                        context.deadline);
    } catch (const Interrupted&) {
      return;  // A task must not throw, so `assemble` does.
    }
  });
}

inline void Assembly::addBlocksTo(Index column, double* sums) const {
  for (Index k = membershipStart_[column]; k < membershipStart_[column + 1]; ++k) {
    const Membership& ahead = memberships_[std::min(k + kPrefetchAhead, sizeOf(memberships_) - 1)];
    prefetch(&blocks_.members[ahead.member]);
    if (ahead.signedCount != 0) prefetch(&blocks_.numbers[ahead.where]);
    const Membership& own = memberships_[k];
    const Index* members = &blocks_.members[own.member];
    const Index length = own.rest;
    if (own.signedCount == 0) {
      const TermBlock& block = grams_[own.where].block;
      const double* gram =
          &grams_[own.where]
               .values[static_cast<std::size_t>(block.length - length) * (block.length + 1)];
      for (Index i = 0; i < length; ++i) sums[members[i]] += block.sign * gram[i];
      continue;
    }
    withWidth(std::abs(own.signedCount), [&](auto count) {
      const double* number = &blocks_.numbers[own.where];
      const double sign = own.signedCount > 0 ? 1 : -1;
      std::array<double, count> factor{};
      for (Index t = 0; t < count; ++t) factor[t] = sign * number[t];
      for (Index i = 0; i < length; ++i, number += count) {
        double sum = number[0] * factor[0];
        for (Index t = 1; t < count; ++t) sum += number[t] * factor[t];
        sums[members[i]] += sum;
      }
    });
  }
}

void Assembly::assemble(const Reals& entries, const Reals& scales, const Reals& diagonal,
                        Context& context) {
  Team& team = context.team;
  blocks_.load(entries, scales, team);
  multiplyDenseBlocks(context);
  while (sizeOf(sums_) < team.membersFor(sizeOf(columnTasks_) - 1)) sums_.emplace_back(size_);
  team.run(sizeOf(columnTasks_) - 1, [&](Index task, int member) {
    if (task > 0 && context.deadline.passed()) return;
    double* sums = sums_[member].data();
    for (Index j = columnTasks_[task]; j < columnTasks_[task + 1]; ++j) {
      for (Index k = links_.start[j]; k < links_.start[j + 1]; ++k)
        sums[links_.list[k].row] = entries[links_.list[k].source];
      addBlocksTo(j, sums);
      sums[j] += diagonal[j];
      for (Index k = lower_.start[j]; k < lower_.start[j + 1]; ++k) {
        values_[k] = sums[lower_.index[k]];
        sums[lower_.index[k]] = 0;
      }
    }
  });
  context.deadline.check();
}

}  // namespace coneprog
