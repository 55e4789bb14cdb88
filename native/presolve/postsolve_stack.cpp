#include "presolve/postsolve_stack.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace coneprog {
namespace {

bool holds(SlackSign sign) { return sign == SlackSign::Zero || sign == SlackSign::Positive; }

/// Scales a vector to length 1, unless it is zero. Returns its former length.
double normalise(Nonzero* begin, Nonzero* end) {
  double norm = 0;
  for (const Nonzero* item = begin; item != end; ++item) norm = std::hypot(norm, item->value);
  for (Nonzero* item = begin; item != end && norm > 0; ++item) item->value /= norm;
  return norm;
}

}  // namespace

void PostsolveStack::add(Kind kind, Index row, Index other, const std::vector<Nonzero>& items) {
  records_.push_back({kind, row, other, sizeOf(items), items_.size(), 1, 0, 0});
  items_.insert(items_.end(), items.begin(), items.end());
}

void PostsolveStack::substituted(Index row, Index column, double pivot, double b, double c,
                                 const std::vector<Nonzero>& inRow,
                                 const std::vector<Nonzero>& inColumn) {
  add(Kind::Substituted, row, column, inRow);
  items_.insert(items_.end(), inColumn.begin(), inColumn.end());
  Record& record = records_.back();
  record.sign = pivot;
  record.b = b / pivot;
  record.c = c / pivot;
  for (std::size_t k = record.items; k < items_.size(); ++k) items_[k].value /= pivot;
}

void PostsolveStack::forced(Index row, double sign, const std::vector<Nonzero>& partners) {
  add(Kind::Forced, row, kNone, partners);
  records_.back().sign = sign;
}

double PostsolveStack::tailWasConstant(Index head, const std::vector<Nonzero>& tail) {
  add(Kind::TailWasConstant, head, kNone, tail);
  return normalise(items_.data() + records_.back().items, items_.data() + items_.size());
}

void PostsolveStack::headWasZero(Index head, const std::vector<Nonzero>& tail) {
  add(Kind::HeadWasZero, head, kNone, tail);
}

void PostsolveStack::splitPair(Index head, Index tail) { add(Kind::SplitPair, head, tail, {}); }

void PostsolveStack::testedEmptyRow(Index row, bool isEquality, SlackSign sign) {
  emptyRows_.push_back({row, isEquality});
  emptyRowsHold_ = emptyRowsHold_ && holds(sign);
}

bool PostsolveStack::replay(std::vector<RightSide>& rows, std::vector<Cost>& columns,
                            double& offset) {
  for (std::size_t r = 0; r < records_.size(); ++r) {
    Record& record = records_[r];
    Nonzero* const begin = items_.data() + record.items;
    Nonzero* const middle = begin + record.firstCount;
    Nonzero* const end =
        items_.data() + (r + 1 < records_.size() ? records_[r + 1].items : items_.size());
    if (record.kind == Kind::TailWasConstant) {
      for (Nonzero* item = begin; item != end; ++item) item->value = rows[item->index].b;
      rows[record.row].addMultiple(-1, RightSide(normalise(begin, end)));
      continue;
    }
    assert(record.kind == Kind::Substituted);
    const double cost = columns[record.other].c;
    record.b = rows[record.row].b / record.sign;
    record.c = cost / record.sign;
    for (const Nonzero* item = middle; item != end; ++item)
      rows[item->index].addMultiple(-item->value, rows[record.row]);
    if (cost == 0) continue;
    offset += cost * record.b;
    for (const Nonzero* item = begin; item != middle; ++item)
      columns[item->index].add(-cost * item->value);
  }
  return emptyRowsHold_ && std::all_of(emptyRows_.begin(), emptyRows_.end(), [&](EmptyRow empty) {
           return holds(signOfEmptyRow(rows[empty.row], empty.isEquality));
         });
}

void PostsolveStack::applyToZ(Vector& z) const {
  for (const Record& record : records_) {
    const Nonzero* begin = items_.data() + record.items;
    double& own = z[record.row];
    if (record.kind == Kind::Forced) {
      for (const Nonzero* item = begin; item != begin + record.firstCount; ++item)
        z[item->index] -= record.sign * own * item->value;
    } else if (record.kind == Kind::SplitPair) {
      const double difference = (own - z[record.other]) / 2;
      own -= difference;
      z[record.other] = difference;
    }
  }
}

void PostsolveStack::undoForX(Vector& x, double constants) const {
  for (auto record = records_.rbegin(); record != records_.rend(); ++record) {
    if (record->kind != Kind::Substituted) continue;
    const Nonzero* item = items_.data() + record->items;
    double value = constants * record->b;
    for (const Nonzero* end = item + record->firstCount; item != end; ++item)
      value -= item->value * x[item->index];
    x[record->other] = value;
  }
}

void PostsolveStack::undoForZ(Vector& z, const Objective& objective, const Vector& x) const {
  const Nonzero* end = items_.data() + items_.size();
  for (auto record = records_.rbegin(); record != records_.rend(); ++record) {
    const Nonzero* begin = items_.data() + record->items;
    double& own = z[record->row];
    switch (record->kind) {
      case Kind::Substituted:  // The column's stationarity gives z.
        own = objective.isZero() ? 0 : -record->c;
        objective.forRowOfH(record->other,
                            [&](Index k, double h) { own -= h * x[k] / record->sign; });
        for (const Nonzero* item = begin + record->firstCount; item != end; ++item)
          own -= item->value * z[item->index];
        break;
      case Kind::Forced:  // Add just enough of the null combination to make every partner's z ≥ 0.
        own = 0;
        for (const Nonzero* item = begin; item != end; ++item)
          own = std::max(own, -z[item->index] / item->value);
        for (const Nonzero* item = begin; item != end; ++item) z[item->index] += own * item->value;
        own *= record->sign;
        break;
      case Kind::TailWasConstant:
        for (const Nonzero* item = begin; item != end; ++item) z[item->index] = -own * item->value;
        break;
      case Kind::HeadWasZero:
        own = 0;
        for (const Nonzero* item = begin; item != end; ++item)
          own = std::hypot(own, z[item->index]);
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
