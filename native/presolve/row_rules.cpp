// Presolve rules for rows that are empty, parallel, redundant or forcing.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

#include "presolve/presolver.hpp"

namespace coneprog {
namespace {

std::uint64_t mix(std::uint64_t value) {
  constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;  // 2⁶⁴ over the golden ratio.
  value *= kGolden;
  return (value ^ (value >> 29)) * kGolden;
}

/// The leading bits of a number, so that rounding seldom changes them.
std::uint64_t leadingBits(double value) {
  const auto rounded = static_cast<float>(value);
  std::uint32_t bits = 0;
  std::memcpy(&bits, &rounded, sizeof bits);
  return bits;
}

}  // namespace

void Presolver::examineRow(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  if (state.kind == Kind::Removed) return;
  if (state.length == 0) {
    dropEmptyRow(row);
  } else if (state.kind == Kind::Equality) {
    if (useValues_ && state.length > 1) checkActivity(row);
    if (state.kind == Kind::Equality && conflict_.empty()) eliminateThrough(row);
  } else if (useValues_) {
    state.length == 1 ? recordBound(row) : checkActivity(row);
  }
}

void Presolver::dropEmptyRow(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  const SlackSign verdict = signOfEmptyRow(state, state.kind == Kind::Equality);
  stack_.testedEmptyRow(row, state.kind == Kind::Equality, verdict);
  if (verdict == SlackSign::Violated) conflict_ = {{row, state.b < 0 ? 1.0 : -1.0}};
  if (verdict != SlackSign::Doubtful) work_.removeRow(row);
}

Presolver::Bound Presolver::boundOf(Index column, bool upper) {
  const Bound bound = recordedBound(column, upper);
  if (bound.row == kNone) return bound;
  const WorkingProblem::Row& state = work_.rows[bound.row];
  return state.kind == Kind::Linear && state.length == 1 ? bound : Bound{};
}

void Presolver::recordBound(Index row) {
  const Entry entry = work_.firstOf(row);
  const bool upper = entry.value > 0;
  for (const bool side : {upper, !upper}) {
    const Bound rival = boundOf(entry.column, side);
    if (rival.row != kNone && rival.row != row)
      mergeParallel(row, rival.row, entry.value / rival.entry);
    if (work_.rows[row].kind != Kind::Linear || !conflict_.empty()) return;
    if (side == upper) recordedBound(entry.column, upper) = {row, entry.value};
  }
}

/// The entries of `row` are `ratio` times those of `other`.
void Presolver::mergeParallel(Index row, Index other, double ratio) {
  if (work_.rows[row].kind == Kind::Equality && work_.rows[other].kind != Kind::Equality) {
    std::swap(row, other);
    ratio = 1 / ratio;
  }
  const WorkingProblem::Row& first = work_.rows[row];
  const WorkingProblem::Row& second = work_.rows[other];
  const double slack = first.b - ratio * second.b;  // Of `row`, where `other` is tight.
  const double scale = std::max(first.scale, std::abs(ratio) * second.scale);
  if (!std::isfinite(slack)) return;
  if (second.kind == Kind::Linear && ratio > 0) {
    work_.removeRow(slack >= 0 ? row : other);
    return;
  }
  const double sign = first.kind == Kind::Equality && slack > 0 ? -1 : 1;
  const SlackSign verdict = signOfSlack(sign * slack, scale);
  if (verdict == SlackSign::Doubtful) return;
  if (verdict == SlackSign::Violated) {
    conflict_ = {{row, sign}, {other, -sign * ratio}};
  } else if (second.kind == Kind::Equality) {
    work_.removeRow(row);
  } else if (verdict == SlackSign::Zero) {
    stack_.forced(row, 1, {{other, -ratio}});
    work_.removeRow(row);
    work_.setKind(other, Kind::Equality);
  }
}

/// Compares a row with the least and the most that the bounds let its left side be.
void Presolver::checkActivity(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  for (const double sign : {1.0, -1.0}) {
    // The most slack that sign × (a'x) ≤ sign × b can have, and the bounds that give it.
    double slack = sign * state.b;
    double scale = state.scale;
    inRow_.clear();
    const bool bounded = work_.allInRow(row, [&](const Entry& entry) {
      const Bound bound = boundOf(entry.column, sign * entry.value < 0);
      if (bound.row == kNone) return false;
      const double multiple = -sign * entry.value / bound.entry;
      slack += multiple * work_.rows[bound.row].b;
      scale = std::max(scale, multiple * work_.rows[bound.row].scale);
      inRow_.push_back({bound.row, multiple});
      return true;
    });
    if (!bounded || !std::isfinite(slack)) continue;
    if (sign < 0 && state.kind == Kind::Linear) {
      if (slack <= 0) work_.removeRow(row);
      return;
    }
    const SlackSign verdict = signOfSlack(slack, scale);
    if (verdict == SlackSign::Violated) {
      conflict_ = inRow_;
      conflict_.push_back({row, sign});
      return;
    }
    if (verdict == SlackSign::Zero) {
      stack_.forced(row, sign, inRow_);
      for (const Nonzero& bound : inRow_) work_.setKind(bound.index, Kind::Equality);
      work_.removeRow(row);
      return;
    }
  }
}

void Presolver::mergeDuplicateRows() {
  std::vector<std::pair<std::uint64_t, Index>> hashes;
  for (Index i = 0; i < sizeOf(work_.rows); ++i) {
    const WorkingProblem::Row& state = work_.rows[i];
    if (state.length < 2 || state.kind == Kind::InCone) continue;
    Nonzero lead{sizeOf(work_.columns), 0};
    const bool shared = work_.allInRow(i, [&](const Entry& entry) {
      if (entry.column < lead.index) lead = {entry.column, entry.value};
      return work_.columns[entry.column].length > 1;
    });
    if (!shared) continue;
    std::uint64_t hash = 0;
    work_.forRow(i, [&](const Entry& entry) {
      hash += mix(mix(entry.column + 1) + leadingBits(entry.value / lead.value));
    });
    hashes.emplace_back(hash, i);
  }
  std::sort(hashes.begin(), hashes.end());

  Vector dense;
  const auto ratioOf = [&](Index row, Index other) {  // Zero unless they are parallel.
    dense.resize(work_.columns.size());
    work_.forRow(other, [&](const Entry& entry) { dense[entry.column] = entry.value; });
    const Entry lead = work_.firstOf(row);
    const double ratio = dense[lead.column] != 0 ? lead.value / dense[lead.column] : 0;
    const bool parallel = work_.allInRow(row, [&](const Entry& entry) {
      return std::abs(entry.value - ratio * dense[entry.column]) <=
             kCancellation * std::abs(entry.value);
    });
    work_.forRow(other, [&](const Entry& entry) { dense[entry.column] = 0; });
    return parallel ? ratio : 0;
  };
  Indices survivors;  // With the hash at hand: one per direction, but for collisions.
  for (std::size_t k = 0; k < hashes.size() && !finished(); ++k) {
    if (k == 0 || hashes[k].first != hashes[k - 1].first) survivors.clear();
    const Index row = hashes[k].second;
    const auto isGone = [&](Index i) { return work_.rows[i].kind == Kind::Removed; };
    for (const Index other : survivors) {
      if (isGone(row) || !conflict_.empty() || work_.rows[other].length != work_.rows[row].length)
        continue;
      if (const double ratio = ratioOf(row, other); ratio != 0) mergeParallel(row, other, ratio);
    }
    survivors.push_back(row);
    survivors.erase(std::remove_if(survivors.begin(), survivors.end(), isGone), survivors.end());
  }
}

}  // namespace coneprog
