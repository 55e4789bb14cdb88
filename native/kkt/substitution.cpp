#include "kkt/substitution.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "kkt/private_slots.hpp"

namespace coneprog {

Substitution::Substitution(const TermBlocks& blocks, Index size, Indices slots)
    : blocks_(blocks), size_(size), slots_(std::move(slots)), targets_(blocks.members.size()) {
  divideIntoParts(sizeOf(blocks.tasks) - 1, sizeOf(blocks.numbers),
                  [this](Index parts, double mostSlots) { return divide(parts, mostSlots); });
  const auto isDense = [](const TermBlock& block) { return block.dense; };
  if (std::any_of(blocks.list.begin(), blocks.list.end(), isDense))
    coefficients_.resize(slots_.size());
}

/// Returns false if that takes too many private slots.
bool Substitution::divide(Index parts, double mostSlots) {
  parts_.clear();
  spillRows_.clear();
  Indices lastPart(size_, kNone);
  Indices target(size_);
  const std::int64_t tasks = sizeOf(blocks_.tasks) - 1;
  for (Index p = 0; p < parts; ++p) {
    const Span blocks{blocks_.tasks[tasks * p / parts], blocks_.tasks[tasks * (p + 1) / parts]};
    const Index firstSlot = sizeOf(spillRows_);
    for (Index b = blocks.begin; b < blocks.end; ++b) {
      const TermBlock& block = blocks_.list[b];
      for (Index k = block.members; k < block.members + block.length; ++k) {
        const Index row = blocks_.members[k];
        const Index before = std::exchange(lastPart[row], p);
        if (before != p) target[row] = before == kNone ? row : length();
        if (before != p && before != kNone) spillRows_.push_back(row);
        targets_[k] = target[row];
      }
    }
    if (sizeOf(spillRows_) > mostSlots) return false;
    parts_.push_back({blocks, {firstSlot, sizeOf(spillRows_)}});
  }
  return true;
}

void Substitution::forward(const Reals& scales, Vectors sides, Vectors rests, Team& team) {
  const auto addBlock = [&](const TermBlock& block, const double* v, double* y) {
    const Index* members = targets_.data() + block.members;
    const double* number = blocks_.numbers.data() + block.numbers;
    const auto coefficient = [&](Index t) {
      return block.sign * scales[block.firstTerm + t] * v[slots_[block.firstTerm + t]];
    };
    if (block.dense) {
      double* c = &coefficients_[block.firstTerm];
      for (Index t = 0; t < block.count; ++t) c[t] = coefficient(t);
      for (Index i = 0; i < block.length; ++i, number += block.count)
        y[members[i]] += dot(number, c, block.count);
      return;
    }
    withWidth(block.count, [&](auto count) {
      std::array<double, count> c{};
      for (Index t = 0; t < count; ++t) c[t] = coefficient(t);
      for (Index i = 0; i < block.length; ++i, number += count) {
        double sum = number[0] * c[0];
        for (Index t = 1; t < count; ++t) sum += number[t] * c[t];
        y[members[i]] += sum;
      }
    });
  };
  team.run(sizeOf(parts_), [&](Index task, int) {
    const Part& part = parts_[task];
    for (double* y : rests) std::fill_n(y + size_ + part.slots.begin, part.slots.size(), 0.0);
    vectorised([&] {
      for (Index b = part.blocks.begin; b < part.blocks.end; ++b) {
        for (Index k = 0; k < sides.size(); ++k) addBlock(blocks_.list[b], sides[k], rests[k]);
      }
    });
  });
  for (double* y : rests) {
    for (Index k = 0; k < sizeOf(spillRows_); ++k) y[spillRows_[k]] += y[size_ + k];
  }
}

void Substitution::backward(const Reals& scales, Vectors rests, Vectors sides, Team& team) {
  const auto solveBlock = [&](const TermBlock& block, const double* y, double* v) {
    const Index* members = blocks_.members.data() + block.members;
    const double* number = blocks_.numbers.data() + block.numbers;
    const auto finish = [&](Index t, double sum) {
      const double scale = scales[block.firstTerm + t];
      double& unknown = v[slots_[block.firstTerm + t]];
      unknown = block.sign * scale * (sum - scale * unknown);
    };
    if (block.dense) {
      double* sums = &coefficients_[block.firstTerm];
      std::fill_n(sums, block.count, 0.0);
      for (Index i = 0; i < block.length; ++i, number += block.count)
        addMultiple(sums, y[members[i]], number, block.count);
      for (Index t = 0; t < block.count; ++t) finish(t, sums[t]);
      return;
    }
    withWidth(block.count, [&](auto count) {
      std::array<double, count> sums{};
      for (Index i = 0; i < block.length; ++i, number += count) {
        for (Index t = 0; t < count; ++t) sums[t] += number[t] * y[members[i]];
      }
      for (Index t = 0; t < count; ++t) finish(t, sums[t]);
    });
  };
  team.run(sizeOf(blocks_.tasks) - 1, [&](Index task, int) {
    vectorised([&] {
      for (Index b = blocks_.tasks[task]; b < blocks_.tasks[task + 1]; ++b) {
        for (Index k = 0; k < sides.size(); ++k) solveBlock(blocks_.list[b], rests[k], sides[k]);
      }
    });
  });
}

}  // namespace coneprog
