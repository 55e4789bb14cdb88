#include "presolve/journal.hpp"

#include <algorithm>
#include <cmath>

namespace coneprog {

void Journal::add(Kind kind, Index row, Index other, const std::vector<Item>& items) {
  records_.push_back({kind, row, other, sizeOf(items), items_.size(), 1, 0, 0});
  items_.insert(items_.end(), items.begin(), items.end());
}

void Journal::substituted(Index row, Index column, double pivot, double b, double c,
                          const std::vector<Item>& inRow, const std::vector<Item>& inColumn) {
  add(Kind::Substituted, row, column, inRow);
  items_.insert(items_.end(), inColumn.begin(), inColumn.end());
  Record& record = records_.back();
  record.sign = pivot;
  record.b = b / pivot;
  record.c = c / pivot;
  for (std::size_t k = record.items; k < items_.size(); ++k) items_[k].value /= pivot;
}

void Journal::forced(Index row, double sign, const std::vector<Item>& partners) {
  add(Kind::Forced, row, kNone, partners);
  records_.back().sign = sign;
}

void Journal::tailWasConstant(Index head, const std::vector<Item>& direction) {
  add(Kind::TailWasConstant, head, kNone, direction);
}

void Journal::headWasZero(Index head, const std::vector<Item>& tail) {
  add(Kind::HeadWasZero, head, kNone, tail);
}

void Journal::splitPair(Index head, Index tail) { add(Kind::SplitPair, head, tail, {}); }

void Journal::undoForX(Vector& x, double constants) const {
  for (auto record = records_.rbegin(); record != records_.rend(); ++record) {
    if (record->kind != Kind::Substituted) continue;
    const Item* item = items_.data() + record->items;
    double value = constants * record->b;
    for (const Item* end = item + record->firstCount; item != end; ++item)
      value -= item->value * x[item->index];
    x[record->other] = value;
  }
}

void Journal::undoForZ(Vector& z, const Objective& objective, const Vector& x) const {
  const Item* end = items_.data() + items_.size();
  for (auto record = records_.rbegin(); record != records_.rend(); ++record) {
    const Item* begin = items_.data() + record->items;
    double& own = z[record->row];
    switch (record->kind) {
      case Kind::Substituted:  // The column's stationarity gives z.
        own = objective.isZero() ? 0 : -record->c;
        objective.forRowOfH(record->other,
                            [&](Index k, double h) { own -= h * x[k] / record->sign; });
        for (const Item* item = begin + record->firstCount; item != end; ++item)
          own -= item->value * z[item->index];
        break;
      case Kind::Forced:  // Add just enough of the null combination to make every partner's z ≥ 0.
        own = 0;
        for (const Item* item = begin; item != end; ++item)
          own = std::max(own, -z[item->index] / item->value);
        for (const Item* item = begin; item != end; ++item) z[item->index] += own * item->value;
        own *= record->sign;
        break;
      case Kind::TailWasConstant:
        for (const Item* item = begin; item != end; ++item) z[item->index] = -own * item->value;
        break;
      case Kind::HeadWasZero:
        own = 0;
        for (const Item* item = begin; item != end; ++item) own = std::hypot(own, z[item->index]);
        break;
      case Kind::SplitPair: {
        const double difference = own - z[record->other];
        own += z[record->other];
        z[record->other] = difference;
        break;
      }
    }
    end = begin;
  }
}

}  // namespace coneprog
