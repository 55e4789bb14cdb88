#include "kkt/term_blocks.hpp"

#include <algorithm>
#include <utility>

namespace coneprog {
namespace {

// Shorter terms, or fewer of them, do not repay a call of BLAS.
constexpr Index kLeastDenseLength = 16;
constexpr Index kLeastDenseCount = 8;
// BLAS is faster than the sparse loops by more than this, so a dense block may do this much more.
constexpr double kDensePadding = 4;
// A dense block has at least one term per this many unknowns, which bounds its Gram matrix's size.
constexpr Index kUnknownsPerDenseTerm = 16;
// Terms in a dense block, unless it is very long: enough for BLAS's peak.
constexpr Index kDenseBatch = 128;

bool samePattern(const Pattern& pattern, Index a, Index b) {
  const auto at = [&](Index list) { return pattern.index.begin() + pattern.start[list]; };
  return std::equal(at(a), at(a + 1), at(b), at(b + 1));
}

}  // namespace

void TermBlocks::addBlock(Index first, Index count, Index firstMember, bool dense) {
  const double before =
      list.empty() ? 0 : list.back().numbers + list.back().count * list.back().length;
  const Index length = sizeOf(members) - firstMember;
  requireIndexable(before + static_cast<double>(count) * length, "the assembly");
  list.push_back({first, count, firstMember, length, static_cast<Index>(before), dense,
                  static_cast<float>(terms_.sign[first])});
}

/// Gathers terms from `first` on while they are dense enough together, and makes them a block if
/// that pays. Returns the end of those it looked at.
Index TermBlocks::formDenseBlock(Index first, Indices& mark) {
  const Pattern& pattern = terms_.pattern;
  const Index firstMember = sizeOf(members);
  double sparseWork = 0;
  Index end = first;
  for (; end < pattern.size() && terms_.sign[end] == terms_.sign[first]; ++end) {
    const Index before = sizeOf(members);
    if (end - first >= std::max(kDenseBatch, (before - firstMember) / 2)) break;
    for (Index k = pattern.start[end]; k < pattern.start[end + 1]; ++k) {
      if (std::exchange(mark[pattern.index[k]], first) != first)
        members.push_back(pattern.index[k]);
    }
    const double length = sizeOf(members) - firstMember;
    const double own = pattern.length(end);
    sparseWork += own * own;
    if ((end - first + 1) * length * length > kDensePadding * sparseWork) {
      members.resize(before);
      break;
    }
  }
  const Index count = end - first;
  if (count >=
      std::max(kLeastDenseCount, (sizeOf(members) - firstMember) / kUnknownsPerDenseTerm)) {
    std::sort(members.begin() + firstMember, members.end());
    addBlock(first, count, firstMember, true);
  } else {
    members.resize(firstMember);
  }
  return end;
}

TermBlocks::TermBlocks(Index size, Terms terms) : terms_(std::move(terms)) {
  const Pattern& pattern = terms_.pattern;
  Indices mark(size, kNone);
  list.reserve(pattern.size());
  members.reserve(pattern.index.size());
  Index tried = 0;  // Terms before this were found not to make a dense block.
  for (Index t = 0; t < pattern.size(); t += list.back().count) {
    if (t >= tried && pattern.length(t) >= kLeastDenseLength) {
      const std::size_t before = list.size();
      tried = formDenseBlock(t, mark);
      if (list.size() > before) continue;
    }
    Index end = t + 1;
    while (end < std::min(pattern.size(), t + kStrip) && terms_.sign[end] == terms_.sign[t] &&
           samePattern(pattern, t, end)) {
      ++end;
    }
    const Index firstMember = sizeOf(members);
    members.insert(members.end(), pattern.index.begin() + pattern.start[t],
                   pattern.index.begin() + pattern.start[t + 1]);
    addBlock(t, end - t, firstMember, false);
  }
}

const Indices& TermBlocks::keepOnly(const Array<char>& isKept) {
  Index blocks = 0;
  Index keptMembers = 0;
  Index keptNumbers = 0;
  for (Index b = 0; b < sizeOf(isKept); ++b) {
    if (!isKept[b]) continue;
    TermBlock block = list[b];
    for (Index i = 0; i < block.length; ++i) members[keptMembers + i] = members[block.members + i];
    for (Index t = 0; t < block.count; ++t) formerTerm_.push_back(block.firstTerm + t);
    block.firstTerm = sizeOf(formerTerm_) - block.count;
    block.members = std::exchange(keptMembers, keptMembers + block.length);
    block.numbers = std::exchange(keptNumbers, keptNumbers + block.count * block.length);
    list[blocks++] = block;
  }
  list.resize(blocks);
  members.resize(keptMembers);
  return formerTerm_;
}

void TermBlocks::arrange(const Indices& position, MemoryBudget& memory) {
  const Index count =
      list.empty() ? 0 : list.back().numbers + list.back().count * list.back().length;
  memory.spend(static_cast<double>(count) * (sizeof(double) + sizeof(Index)) +
                   static_cast<double>(bytesOf(list, members)),
               "the matrix to factor");
  source_.assign(count, kNone);
  const Pattern& pattern = terms_.pattern;
  Indices place(position.size());
  Indices numberStart;
  numberStart.reserve(list.size() + 1);
  for (const TermBlock& block : list) {
    numberStart.push_back(block.numbers);
    Index* own = members.data() + block.members;
    for (Index i = 0; i < block.length; ++i) own[i] = position[own[i]];
    std::sort(own, own + block.length);
    for (Index i = 0; i < block.length; ++i) place[own[i]] = block.numbers + i * block.count;
    const Index first = formerTerm_.empty() ? block.firstTerm : formerTerm_[block.firstTerm];
    for (Index t = 0; t < block.count; ++t) {
      for (Index k = pattern.start[first + t]; k < pattern.start[first + t + 1]; ++k)
        source_[place[position[pattern.index[k]]] + t] = terms_.source[k];
    }
  }
  numberStart.push_back(count);
  tasks = cutIntoTasks(numberStart);
  terms_ = {};
  numbers.resize(count);
}

void TermBlocks::load(const Reals& entries, const Reals& scales, Team& team) {
  team.run(sizeOf(tasks) - 1, [&](Index task, int) {
    for (Index b = tasks[task]; b < tasks[task + 1]; ++b) {
      const TermBlock& block = list[b];
      const double* scale = &scales[block.firstTerm];
      const Index* source = source_.data() + block.numbers;
      double* number = numbers.data() + block.numbers;
      if (!block.dense) {
        withWidth(block.count, [&](auto count) {
          for (Index i = 0; i < block.length; ++i, source += count, number += count) {
            for (Index t = 0; t < count; ++t) number[t] = entries[source[t]] * scale[t];
          }
        });
        continue;
      }
      for (Index i = 0; i < block.length; ++i, source += block.count, number += block.count) {
        for (Index t = 0; t < block.count; ++t)
          number[t] = source[t] == kNone ? 0 : entries[source[t]] * scale[t];
      }
    }
  });
}

}  // namespace coneprog
