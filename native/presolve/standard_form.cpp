#include "presolve/standard_form.hpp"

#include <algorithm>
#include <cmath>

#include "presolve/dependent_rows.hpp"
#include "support/accumulators.hpp"

namespace coneprog {
namespace {

using Kind = WorkingProblem::Kind;

// What a solve holds for each row or column and for each entry, beside its Newton system:
// about thirty vectors, a few more to refine with, and the matrix in three forms.
constexpr double kBytesPerLine = 270;
constexpr double kBytesPerEntry = 48;

/// How far inside a cone the origin lies: −γ − ‖b‖. Only one of kHugeLimit or more is exact.
double limitOf(const Cones& cones, Span rows) {
  const double head = -cones.constants[rows.begin];
  Norm tail;
  for (Index i = rows.begin + 1; i < rows.end && head >= kHugeLimit; ++i)
    tail.add(cones.constants[i]);
  return head - tail.value();
}

void sortRow(RowMatrix& matrix, Index row, Array<Nonzero>& scratch) {
  const Span range{matrix.start[row], matrix.start[row + 1]};
  if (std::is_sorted(matrix.column.begin() + range.begin, matrix.column.begin() + range.end))
    return;
  scratch.clear();
  for (Index k = range.begin; k < range.end; ++k)
    scratch.push_back({matrix.column[k], matrix.value[k]});
  sortByIndex(scratch);
  for (Index k = range.begin; k < range.end; ++k) {
    matrix.column[k] = scratch[k - range.begin].index;
    matrix.value[k] = scratch[k - range.begin].value;
  }
}

}  // namespace

bool hasHugeLimits(const Problem& problem) {
  const auto has = [](const Vector& limits, double sign) {
    return std::any_of(limits.begin(), limits.end(), [sign](double limit) {
      return sign * limit >= kHugeLimit && std::isfinite(limit);
    });
  };
  return has(problem.lb, -1) || has(problem.ub, 1) || has(problem.b, 1) ||
         has(problem.cones.constants, -1);
}

StandardForm::StandardForm(const Problem& problem, const Objective& objective, Presolve level,
                           HugeLimits hugeLimits, ConicProblem& out, Context& context,
                           FixedVariables fixed)
    : problem_(problem),
      objective_(objective),
      sense_(problem.sense),
      level_(level),
      noLimit_(hugeLimits == HugeLimits::Ignored ? kHugeLimit : kInfinity) {
  if (level == Presolve::ByPattern && fixed == FixedVariables::MayGo) chooseSubstituted();
  WorkingProblem work = load(context);
  if (dropsDependentRows(level)) {
    const double rounding =
        level == Presolve::IndependentToNineDigits ? kNinthDigit : kSeventhDigit;
    dependentRows_ = dropDependentRows(work, rounding);
  }
  if (level != Presolve::None) conflict_ = Presolver(work, stack_, level).run();
  if (!conflict_.empty()) return;
  extract(work, out);
  if (level == Presolve::ByPattern) findBoxes(out);
}

bool StandardForm::isFixed(Index j) const {
  return j < sizeOf(problem_.lb) && j < sizeOf(problem_.ub) && problem_.lb[j] == problem_.ub[j];
}

void StandardForm::chooseSubstituted() {
  // So many fixed variables, or this share of all, add little to a factorisation.
  constexpr double kFewFixed = 20;
  constexpr double kFewFixedShare = 0.02;
  const Index variables = sizeOf(problem_.f);
  Index fixed = 0;
  for (Index j = 0; j < variables; ++j) fixed += isFixed(j) ? 1 : 0;
  if (fixed <= std::max(kFewFixed, kFewFixedShare * variables)) return;
  isSubstituted_.resize(variables);
  for (Index j = 0; j < variables; ++j) isSubstituted_[j] = isFixed(j);
}

bool StandardForm::hasFreedVariable() const {
  for (Index j = 0; j < sizeOf(isSubstituted_); ++j) {
    if (isSubstituted_[j] && !isFixed(j)) return true;
  }
  return false;
}

template <class Visit>
void StandardForm::forEachBound(const Visit& visit) const {
  const Problem& p = problem_;
  for (Index j = 0; j < sizeOf(p.f); ++j) {
    const double low = p.lb.empty() ? -kInfinity : p.lb[j];
    const double high = p.ub.empty() ? kInfinity : p.ub[j];
    // For updates a fixed variable may keep both rows: see FixedColumns.
    const bool goes =
        level_ != Presolve::ByPattern || (!isSubstituted_.empty() && isSubstituted_[j]);
    if (low == high && (goes || std::abs(low) >= noLimit_)) {
      visit(BoundRow{j, BoundRow::Side::Both});
      continue;
    }
    if (low > -noLimit_) visit(BoundRow{j, BoundRow::Side::Lower});
    if (high < noLimit_) visit(BoundRow{j, BoundRow::Side::Upper});
  }
}

/// Calls visit(kind, columns, values, length, sign, b) for each row  sign × (a'x) + s = b  of the
/// working problem, in order.
template <class Visit>
void StandardForm::forEachRow(const Visit& visit) const {
  const Problem& p = problem_;
  const bool isRay = objective_.goal() == Goal::Ray;
  const auto visitRow = [&](Kind kind, const Matrix& matrix, Index i, double sign, double b) {
    visit(kind == Kind::Linear && b >= noLimit_ ? Kind::Removed : kind,
          matrix.column.data() + matrix.start[i], matrix.value.data() + matrix.start[i],
          rowLength(matrix, i), sign, RightSide(isRay ? 0 : b));
  };
  for (Index i = 0; i < p.Aeq.rows(); ++i) visitRow(Kind::Equality, p.Aeq, i, 1, p.beq[i]);
  for (Index i = 0; i < p.A.rows(); ++i) visitRow(Kind::Linear, p.A, i, 1, p.b[i]);
  Span cone;
  for (const Index size : p.cones.sizes) {
    cone = {cone.end, cone.end + size};
    // With no tail, a cone is just an inequality.
    const Kind kind = size == 1                            ? Kind::Linear
                      : limitOf(p.cones, cone) >= noLimit_ ? Kind::Removed
                                                           : Kind::InCone;
    for (Index i = cone.begin; i < cone.end; ++i)
      visitRow(kind, p.cones.matrix, i, -1, -p.cones.constants[i]);
  }
  for (const auto& [column, side] : boundRows_) {
    const double one = 1;
    const bool lower = side == BoundRow::Side::Lower;
    const double b = lower ? -p.lb[column] : p.ub[column];
    visit(side == BoundRow::Side::Both ? Kind::Equality : Kind::Linear, &column, &one, 1,
          lower ? -1 : 1, RightSide(isRay ? 0 : b));
  }
  for (Index i = 0; isRay && i < p.H.rows(); ++i) visitRow(Kind::Equality, p.H, i, 1, 0);
}

WorkingProblem StandardForm::load(Context& context) {
  const Problem& p = problem_;
  boundRows_.reserve(p.lb.size() + p.ub.size());
  forEachBound([&](BoundRow bound) { boundRows_.push_back(bound); });
  const std::size_t rows = p.beq.size() + p.b.size() + p.cones.constants.size() + boundRows_.size();
  const std::size_t entries =
      p.Aeq.value.size() + p.A.value.size() + p.cones.matrix.value.size() + boundRows_.size();
  const auto lines = static_cast<double>(rows + p.f.size());
  requireIndexable(2 * std::max(lines, static_cast<double>(entries)), "the constraints");
  bytesToSolve_ =
      kBytesPerLine * lines + kBytesPerEntry * static_cast<double>(entries + p.H.value.size());
  spendMemory(context.memory);
  context.expectArrays(bytesToSolve_);

  WorkingProblem work(objective_, sizeOf(p.f), rows, entries, level_ == Presolve::ByPattern);
  DeadlinePoll poll;
  forEachRow([&](Kind kind, const Index* columns, const double* values, Index length, double sign,
                 const RightSide& b) {
    if (kind == Kind::Removed) unlimitedRows_.push_back(sizeOf(work.rows));
    poll.checkAfter(1 + length);
    work.addRow(kind, columns, values, length, sign, b);
  });
  work.cones.reserve(p.cones.sizes.size());
  Span cone{0, p.Aeq.rows() + p.A.rows()};
  for (const Index size : p.cones.sizes) {
    cone = {cone.end, cone.end + size};
    if (work.rows[cone.begin].kind == Kind::InCone) work.cones.push_back(cone);
  }
  workRows_ = sizeOf(work.rows);
  return work;
}

bool StandardForm::update(ConicProblem& out) {
  if (level_ != Presolve::ByPattern || !conflict_.empty() || problem_.sense != sense_ ||
      problem_.f.size() != columnOf_.size())
    return false;
  bool same = true;
  auto bound = boundRows_.begin();
  forEachBound([&](BoundRow found) {
    same = same && bound != boundRows_.end() && bound->column == found.column &&
           bound->side == found.side;
    if (same) ++bound;
  });
  if (!same || bound != boundRows_.end()) return false;

  rightSides_.clear();
  rightSides_.reserve(workRows_);
  auto unlimited = unlimitedRows_.begin();
  forEachRow([&](Kind kind, const Index*, const double*, Index, double, const RightSide& b) {
    const bool wasUnlimited =
        unlimited != unlimitedRows_.end() && *unlimited == sizeOf(rightSides_);
    if (wasUnlimited) ++unlimited;
    same = same && wasUnlimited == (kind == Kind::Removed);
    rightSides_.push_back(b);
  });
  costs_.resize(columnOf_.size());
  for (Index j = 0; j < sizeOf(costs_); ++j) costs_[j] = Cost(objective_.c(j));
  out.offset = 0;
  if (!same || !stack_.replay(rightSides_, costs_, out.offset)) return false;

  for (Index i = 0; i < sizeOf(rowOrigin_); ++i) out.b[i] = rightSides_[rowOrigin_[i]].b;
  for (Index j = 0; j < sizeOf(columnOrigin_); ++j) out.c[j] = costs_[columnOrigin_[j]].c;
  addFixedPartOfH(out);
  return true;
}

void StandardForm::extract(WorkingProblem& work, ConicProblem& out) {
  columnOf_.assign(work.columns.size(), kNone);
  reserveEach(work.columns.size(), columnOrigin_, out.c);
  rowOrigin_.reserve(workRows_);
  for (Index j = 0; j < sizeOf(work.columns); ++j) {
    if (work.columns[j].removed) continue;
    columnOf_[j] = sizeOf(columnOrigin_);
    columnOrigin_.push_back(j);
    out.c.push_back(work.columns[j].c);
  }
  out.offset = work.offset;
  extractH(out);
  addFixedPartOfH(out);

  const auto listRows = [&](Span rows, Kind kind, Indices& list) {
    const Index before = sizeOf(list);
    for (Index i = rows.begin; i < rows.end; ++i) {
      if (work.rows[i].kind == kind) list.push_back(i);
    }
    return sizeOf(list) - before;
  };
  const Index equalities = listRows({0, workRows_}, Kind::Equality, rowOrigin_);
  const Index linear = listRows({0, workRows_}, Kind::Linear, rowOrigin_);
  Indices coneRows;
  Indices sizes;
  coneRows.reserve(problem_.cones.constants.size());
  sizes.reserve(work.cones.size());
  for (const Span cone : work.cones) {
    if (const Index size = listRows(cone, Kind::InCone, coneRows); size > 0) sizes.push_back(size);
  }
  Indices placed;
  out.layout = ConeLayout(equalities, linear, sizes, placed);
  rowOrigin_.resize(out.layout.rows);
  auto origin = coneRows.begin();
  for (const Index c : placed) {
    const Cone& cone = out.layout.cones[c];
    for (Index k = 0; k < cone.size; ++k) rowOrigin_[cone.row(k)] = *origin++;
  }

  RowMatrix& A = out.A;
  A.start.reserve(rowOrigin_.size() + 1);
  out.b.reserve(rowOrigin_.size());
  for (const Index row : rowOrigin_) {
    // The Newton system may divide by the only entry of a cone's row.
    if (level_ == Presolve::ByPattern && work.rows[row].kind == Kind::InCone &&
        work.rows[row].length == 1 && work.firstOf(row).value == 0)
      work.removeRow(row);
    A.start.push_back(A.start.back() + work.rows[row].length);
    out.b.push_back(work.rows[row].b);
  }
  A.column.resize(A.start.back());
  A.value.resize(A.start.back());
  Array<Nonzero> sorted;
  DeadlinePoll poll;
  for (Index i = 0; i < A.rows(); ++i) {
    poll.checkAfter(1 + rowLength(A, i));
    Index place = A.start[i];
    work.forRow(rowOrigin_[i], [&](const WorkingProblem::Entry& entry) {
      A.column[place] = columnOf_[entry.column];
      A.value[place++] = entry.value;
    });
    sortRow(A, i, sorted);
  }
}

void StandardForm::findBoxes(ConicProblem& out) {
  const RowMatrix& A = out.A;
  const Index firstBound =
      sizeOf(problem_.beq) + sizeOf(problem_.b) + sizeOf(problem_.cones.constants);
  const auto variableOf = [&](Index i) {
    const Index bound = rowOrigin_[i] - firstBound;
    const bool isBound = bound >= 0 && bound < sizeOf(boundRows_) && rowLength(A, i) == 1;
    return isBound && A.value[A.start[i]] != 0 ? boundRows_[bound].column : kNone;
  };
  for (Index i = out.layout.linear.begin; i + 1 < out.layout.linear.end; ++i) {
    if (variableOf(i) == kNone || variableOf(i) != variableOf(i + 1)) continue;
    boxes_.push_back({variableOf(i), A.column[A.start[i]], i, i + 1});
    out.mayVanish.resize(out.columns());
    out.mayVanish[boxes_.back().column] = true;
  }
}

void StandardForm::extractH(ConicProblem& out) const {
  if (!objective_.isQuadratic()) return;
  RowMatrix& H = out.H;
  H.start.reserve(out.c.size() + 1);
  reserveEach(problem_.H.value.size(), H.column, H.value);
  for (const Index j : columnOrigin_) {
    objective_.forRowOfH(j, [&](Index k, double h) {
      if (columnOf_[k] == kNone) return;
      H.column.push_back(columnOf_[k]);
      H.value.push_back(h);
    });
    H.start.push_back(sizeOf(H.column));
  }
}

/// A variable of H that presolve fixed leaves linear terms and a constant behind.
void StandardForm::addFixedPartOfH(ConicProblem& out) {
  if (!objective_.isQuadratic() || columnOrigin_.size() == columnOf_.size()) return;
  allX_.assign(columnOf_.size(), 0.0);
  stack_.undoForX(allX_, 1);
  for (Index j = 0; j < sizeOf(columnOf_); ++j) {
    if (columnOf_[j] != kNone) continue;
    objective_.forRowOfH(j, [&](Index k, double h) {
      if (columnOf_[k] == kNone) {
        out.offset += h * allX_[j] * allX_[k] / 2;
      } else {
        out.c[columnOf_[k]] += h * allX_[j];
      }
    });
  }
}

void StandardForm::reduceX(const Vector& callerX, Reals& x) const {
  Vector& all = allX_ = callerX;
  stack_.applyToX(all);
  x.resize(columnOrigin_.size());
  for (Index j = 0; j < sizeOf(x); ++j) x[j] = all[columnOrigin_[j]];
}

void StandardForm::reduceMultipliers(const Multipliers& lambda, Reals& z) const {
  Reals& all = allZ_;
  all.clear();
  all.reserve(workRows_);
  all.insert(all.end(), lambda.eqlin.begin(), lambda.eqlin.end());
  all.insert(all.end(), lambda.ineqlin.begin(), lambda.ineqlin.end());
  auto tail = lambda.socvec.begin();
  for (Index c = 0; c < sizeOf(lambda.soc); ++c) {
    all.push_back(lambda.soc[c]);
    for (Index k = 1; k < problem_.cones.sizes[c]; ++k) all.push_back(-*tail++);
  }
  for (const auto& [column, side] : boundRows_) {
    all.push_back(side == BoundRow::Side::Lower   ? lambda.lower[column]
                  : side == BoundRow::Side::Upper ? lambda.upper[column]
                                                  : lambda.upper[column] - lambda.lower[column]);
  }
  all.resize(workRows_);
  stack_.applyToZ(all);
  z.resize(rowOrigin_.size());
  for (Index i = 0; i < sizeOf(z); ++i) z[i] = all[rowOrigin_[i]];
}

void StandardForm::toMultipliers(const Reals& z, Multipliers& lambda) const {
  const Problem& p = problem_;
  const double* next = z.data();
  lambda.eqlin.assign(next, next + p.beq.size());
  next += p.beq.size();
  lambda.ineqlin.resize(p.b.size());
  for (double& value : lambda.ineqlin) value = std::max(0.0, *next++);
  lambda.soc.clear();
  lambda.socvec.clear();
  lambda.soc.reserve(p.cones.sizes.size());
  lambda.socvec.reserve(p.cones.constants.size() - p.cones.sizes.size());
  for (const Index size : p.cones.sizes) {
    Norm tail;
    for (Index k = 1; k < size; ++k) {
      lambda.socvec.push_back(0 - next[k]);
      tail.add(next[k]);
    }
    lambda.soc.push_back(std::max(next[0], tail.value()));
    next += size;
  }
  lambda.lower.assign(p.f.size(), 0.0);
  lambda.upper.assign(p.f.size(), 0.0);
  for (const auto& [column, side] : boundRows_) {
    const double value = *next++;
    if (side != BoundRow::Side::Lower) lambda.upper[column] = std::max(0.0, value);
    if (side != BoundRow::Side::Upper)
      lambda.lower[column] = std::max(0.0, side == BoundRow::Side::Both ? -value : value);
  }
}

std::optional<Multipliers> StandardForm::conflict() const {
  if (conflict_.empty()) return std::nullopt;
  Reals z(workRows_);
  for (const Nonzero& item : conflict_) z[item.index] = item.value;
  stack_.undoForZ(z, Objective(problem_, Goal::FeasiblePoint), {});
  Multipliers lambda;
  toMultipliers(z, lambda);
  return lambda;
}

void StandardForm::recoverX(const Reals& x, double constants, Vector& callerX) const {
  callerX.assign(problem_.f.size(), 0.0);
  for (Index j = 0; j < sizeOf(x); ++j) callerX[columnOrigin_[j]] = x[j];
  stack_.undoForX(callerX, constants);
}

void StandardForm::recoverMultipliers(const Reals& z, const Vector& callerX,
                                      Multipliers& lambda) const {
  Reals& all = allZ_;
  all.assign(workRows_, 0.0);
  for (Index i = 0; i < sizeOf(z); ++i) all[rowOrigin_[i]] = z[i];
  stack_.undoForZ(all, callerX.empty() ? Objective(problem_, Goal::FeasiblePoint) : objective_,
                  callerX);
  toMultipliers(all, lambda);
}

}  // namespace coneprog
