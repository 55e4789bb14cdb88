// Presolve rules for cones that are constant, really linear, or written through extra variables.
#include <algorithm>
#include <cmath>

#include "presolve/reducer.hpp"

namespace coneprog {
namespace {

// Moving a longer row takes more time than the row and the column that it saves.
constexpr Index kLongestDefinition = 1000;

}  // namespace

void Reducer::simplifyCone(Span cone) {
  const Index head = cone.begin;
  const Workbench::Row& top = bench_.rows[head];
  if (top.kind != Kind::InCone) return;
  std::vector<Item>& tail = inRow_;
  tail.clear();
  bool constant = true;
  for (Index i = head + 1; i < cone.end; ++i) {
    const Workbench::Row& row = bench_.rows[i];
    if (row.kind != Kind::InCone) continue;
    if (useValues_ && row.length == 0 && row.b == 0) {
      bench_.removeRow(i);
      continue;
    }
    tail.push_back({i, row.b});
    constant = constant && row.length == 0;
  }

  if (constant) {
    double norm = 0;
    for (const Item& item : tail) norm = std::hypot(norm, item.value);
    for (Item& item : tail) {
      item.value = norm > 0 ? item.value / norm : 0;
      bench_.removeRow(item.index);
    }
    journal_.tailWasConstant(head, tail);
    bench_.addToB(head, -norm, norm);
    bench_.setKind(head, Kind::Linear);
  } else if (top.length == 0 && classify(top.b, top.scale) == Slack::Violated) {
    conflict_ = {{head, 1}};
  } else if (useValues_ && top.length == 0 && top.b <= 0 &&
             classify(top.b, top.scale) == Slack::Zero) {
    journal_.headWasZero(head, tail);
    bench_.removeRow(head);
    for (const Item& item : tail) bench_.setKind(item.index, Kind::Equality);
  } else if (useValues_ && tail.size() == 1) {
    splitPair(head, tail[0].index);
  }
}

/// s₀ ≥ |s₁| is s₀ + s₁ ≥ 0 and s₀ − s₁ ≥ 0.
void Reducer::splitPair(Index head, Index tail) {
  journal_.splitPair(head, tail);
  const auto takeEntries = [&](Index row, std::vector<Item>& items) {
    items.clear();
    bench_.forRow(row, [&](const Entry& entry) { items.push_back({entry.column, entry.value}); });
    bench_.setKind(row, Kind::Linear);
  };
  takeEntries(head, inRow_);
  takeEntries(tail, inColumn_);
  bench_.forRow(tail, [](Entry& entry) { entry.value = -entry.value; });
  for (const Item& item : inColumn_) bench_.addToEntry(head, item.index, item.value);
  for (const Item& item : inRow_) bench_.addToEntry(tail, item.index, item.value);
  const Workbench::Row first = bench_.rows[head];
  const Workbench::Row second = bench_.rows[tail];
  bench_.rows[tail].b = -second.b;
  bench_.addToB(head, second.b, second.scale);
  bench_.addToB(tail, first.b, first.scale);
}

/// Modelling tools write ‖A x − b‖ as ‖y‖ with y = A x − b. This puts such definitions back.
void Reducer::absorbDefinitions(Span cone) {
  if (bench_.rows[cone.begin].kind != Kind::InCone) return;
  const auto definitionOf = [&](Index row) {
    if (bench_.rows[row].length != 1) return kNone;
    const Index column = bench_.firstOf(row).column;
    const Workbench::Column& variable = bench_.columns[column];
    return variable.length == 2 && !variable.quadratic ? soleEquality(column) : kNone;
  };
  // A cone that sits directly on variables is cheapest as it is.
  const auto isDirect = [](const Workbench::Row& row) {
    return row.kind != Kind::InCone || row.length == 1;
  };
  if (std::all_of(bench_.rows.begin() + cone.begin, bench_.rows.begin() + cone.end, isDirect))
    return;
  for (Index i = cone.begin; i < cone.end && !finished(); ++i) {
    if (const Index equality = definitionOf(i);
        equality != kNone && bench_.rows[equality].length <= kLongestDefinition)
      substitute(equality, bench_.firstOf(i).column);
  }
}

}  // namespace coneprog
