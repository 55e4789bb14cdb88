#include "presolve/standard_form.hpp"

#include <algorithm>
#include <cmath>

#include "support/accumulators.hpp"

namespace coneprog {
namespace {

using Kind = Workbench::Kind;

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
                           HugeLimits hugeLimits, ConicProblem& out, Context& context)
    : problem_(problem), objective_(objective) {
  Workbench bench = load(hugeLimits == HugeLimits::Ignored ? kHugeLimit : kInfinity, context);
  if (level != Presolve::None) conflict_ = Reducer(bench, journal_, level).run(context.deadline);
  if (conflict_.empty()) extract(bench, out);
}

/// Leaves out every limit from `noLimit` on.
Workbench StandardForm::load(double noLimit, Context& context) {
  const Problem& p = problem_;
  boundRows_.reserve(p.lb.size() + p.ub.size());
  for (Index j = 0; j < sizeOf(p.f); ++j) {
    const double low = p.lb.empty() ? -kInfinity : p.lb[j];
    const double high = p.ub.empty() ? kInfinity : p.ub[j];
    if (low == high) {
      boundRows_.push_back({j, BoundRow::Side::Both});
      continue;
    }
    if (low > -noLimit) boundRows_.push_back({j, BoundRow::Side::Lower});
    if (high < noLimit) boundRows_.push_back({j, BoundRow::Side::Upper});
  }
  const std::size_t rows = p.beq.size() + p.b.size() + p.cones.constants.size() + boundRows_.size();
  const std::size_t entries =
      p.Aeq.value.size() + p.A.value.size() + p.cones.matrix.value.size() + boundRows_.size();
  const auto lines = static_cast<double>(rows + p.f.size());
  requireIndexable(2 * std::max(lines, static_cast<double>(entries)), "the constraints");
  context.memory.spend(
      kBytesPerLine * lines + kBytesPerEntry * static_cast<double>(entries + p.H.value.size()),
      "the problem's data");

  Workbench bench(objective_, sizeOf(p.f), rows, entries);
  const auto addRows = [&](const Matrix& matrix, const Vector& constants, Span range, Kind kind,
                           double sign) {
    for (Index i = range.begin; i < range.end; ++i) {
      const double b = sign * constants[i];
      bench.addRow(kind == Kind::Linear && b >= noLimit ? Kind::Removed : kind,
                   matrix.column.data() + matrix.start[i], matrix.value.data() + matrix.start[i],
                   rowLength(matrix, i), sign, b);
    }
  };
  addRows(p.Aeq, p.beq, {0, p.Aeq.rows()}, Kind::Equality, 1);
  addRows(p.A, p.b, {0, p.A.rows()}, Kind::Linear, 1);
  bench.cones.reserve(p.cones.sizes.size());
  Span cone;
  for (const Index size : p.cones.sizes) {
    cone = {cone.end, cone.end + size};
    // With no tail, a cone is just an inequality.
    const Kind kind = size == 1                           ? Kind::Linear
                      : limitOf(p.cones, cone) >= noLimit ? Kind::Removed
                                                          : Kind::InCone;
    if (kind == Kind::InCone)
      bench.cones.push_back({sizeOf(bench.rows), sizeOf(bench.rows) + size});
    addRows(p.cones.matrix, p.cones.constants, cone, kind, -1);
  }
  for (const auto& [column, side] : boundRows_) {
    const double one = 1;
    const bool lower = side == BoundRow::Side::Lower;
    bench.addRow(side == BoundRow::Side::Both ? Kind::Equality : Kind::Linear, &column, &one, 1,
                 lower ? -1 : 1, lower ? -p.lb[column] : p.ub[column]);
  }
  if (objective_.goal() == Goal::Ray) {
    addRows(p.H, Vector(p.H.rows()), {0, p.H.rows()}, Kind::Equality, 1);
    for (Workbench::Row& row : bench.rows) row.b = row.scale = 0;
  }
  benchRows_ = sizeOf(bench.rows);
  return bench;
}

void StandardForm::extract(Workbench& bench, ConicProblem& out) {
  Indices columnOf(bench.columns.size(), kNone);
  reserveEach(bench.columns.size(), columnOrigin_, out.c);
  rowOrigin_.reserve(benchRows_);
  for (Index j = 0; j < sizeOf(bench.columns); ++j) {
    if (bench.columns[j].removed) continue;
    columnOf[j] = sizeOf(columnOrigin_);
    columnOrigin_.push_back(j);
    out.c.push_back(bench.columns[j].c);
  }
  out.offset = bench.offset;
  if (objective_.isQuadratic()) extractH(columnOf, out);

  const auto listRows = [&](Span rows, Kind kind, Indices& list) {
    const Index before = sizeOf(list);
    for (Index i = rows.begin; i < rows.end; ++i) {
      if (bench.rows[i].kind == kind) list.push_back(i);
    }
    return sizeOf(list) - before;
  };
  const Index equalities = listRows({0, benchRows_}, Kind::Equality, rowOrigin_);
  const Index linear = listRows({0, benchRows_}, Kind::Linear, rowOrigin_);
  Indices coneRows;
  Indices sizes;
  coneRows.reserve(problem_.cones.constants.size());
  sizes.reserve(bench.cones.size());
  for (const Span cone : bench.cones) {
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

  Matrix& A = out.A;
  A.start.reserve(rowOrigin_.size() + 1);
  out.b.reserve(rowOrigin_.size());
  for (const Index row : rowOrigin_) {
    A.start.push_back(A.start.back() + bench.rows[row].length);
    out.b.push_back(bench.rows[row].b);
  }
  A.column.reserve(A.start.back());
  A.value.reserve(A.start.back());
  std::vector<Item> items;
  for (const Index row : rowOrigin_) {
    items.clear();
    bench.forRow(row, [&](const Workbench::Entry& entry) {
      items.push_back({columnOf[entry.column], entry.value});
    });
    const auto byIndex = [](const Item& a, const Item& b) { return a.index < b.index; };
    if (!std::is_sorted(items.begin(), items.end(), byIndex))
      std::sort(items.begin(), items.end(), byIndex);
    for (const Item& item : items) {
      A.column.push_back(item.index);
      A.value.push_back(item.value);
    }
  }
}

/// A variable of H that presolve fixed leaves linear terms and a constant behind.
void StandardForm::extractH(const Indices& columnOf, ConicProblem& out) const {
  Vector fixed(columnOf.size());
  journal_.undoForX(fixed, 1);
  Matrix& H = out.H;
  H.start.reserve(out.c.size() + 1);
  reserveEach(problem_.H.value.size(), H.column, H.value);
  for (Index j = 0; j < sizeOf(columnOf); ++j) {
    const bool kept = columnOf[j] != kNone;
    objective_.forRowOfH(j, [&](Index k, double h) {
      if (columnOf[k] == kNone) {
        (kept ? out.c[columnOf[j]] : out.offset) += h * fixed[k] * (kept ? 1 : fixed[j] / 2);
      } else if (kept) {
        H.column.push_back(columnOf[k]);
        H.value.push_back(h);
      }
    });
    if (kept) H.start.push_back(sizeOf(H.column));
  }
}

Multipliers StandardForm::toMultipliers(const Vector& z) const {
  const Problem& p = problem_;
  Multipliers lambda;
  const double* next = z.data();
  lambda.eqlin.assign(next, next + p.beq.size());
  next += p.beq.size();
  lambda.ineqlin.resize(p.b.size());
  for (double& value : lambda.ineqlin) value = std::max(0.0, *next++);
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
  return lambda;
}

std::optional<Multipliers> StandardForm::conflict() const {
  if (conflict_.empty()) return std::nullopt;
  Vector z(benchRows_);
  for (const Item& item : conflict_) z[item.index] = item.value;
  journal_.undoForZ(z, Objective(problem_, Goal::FeasiblePoint), {});
  return toMultipliers(z);
}

Vector StandardForm::recoverX(const Vector& x, double constants) const {
  Vector all(problem_.f.size());
  for (Index j = 0; j < sizeOf(x); ++j) all[columnOrigin_[j]] = x[j];
  journal_.undoForX(all, constants);
  return all;
}

Multipliers StandardForm::recoverMultipliers(const Vector& z, const Vector& callerX) const {
  Vector all(benchRows_);
  for (Index i = 0; i < sizeOf(z); ++i) all[rowOrigin_[i]] = z[i];
  journal_.undoForZ(all, callerX.empty() ? Objective(problem_, Goal::FeasiblePoint) : objective_,
                    callerX);
  return toMultipliers(all);
}

}  // namespace coneprog
