#include "presolve/fixed_columns.hpp"

namespace coneprog {

void FixedColumns::substitute(const Problem& problem, const Array<Box>& boxes,
                              ConicProblem& conic) {
  if (boxes.empty()) return;
  for (const Fixed& fixed : fixed_) placeOf_[fixed.box.column] = kNone;
  placeOf_.resize(conic.columns(), kNone);
  fixed_.clear();
  emptiedRows_.clear();
  for (const Box& box : boxes) {
    if (problem.lb[box.variable] != problem.ub[box.variable] || placeOf_[box.column] != kNone)
      continue;
    placeOf_[box.column] = sizeOf(fixed_);
    const double value = conic.b[box.upperRow] / valuesOfA_[conic.A.start[box.upperRow]];
    fixed_.push_back({box, value, conic.c[box.column]});
    conic.offset += conic.c[box.column] * value;
  }
  if (fixed_.empty()) return;
  moveTermsOfA(conic);
  moveTermsOfH(conic);
  for (const Fixed& fixed : fixed_) conic.c[fixed.box.column] = 0;
}

void FixedColumns::moveTermsOfA(ConicProblem& conic) {
  const RowMatrix& A = conic.A;
  const Span linear = conic.layout.linear;
  for (Index i = 0; i < A.rows(); ++i) {
    RightSide side(conic.b[i]);
    bool isEmpty = true;
    for (Index k = A.start[i]; k < A.start[i + 1]; ++k) {
      const Index place = placeOf_[A.column[k]];
      if (place != kNone) side.addMultiple(-valuesOfA_[k], RightSide(fixed_[place].value));
      isEmpty = isEmpty && (place != kNone || valuesOfA_[k] == 0);
    }
    conic.b[i] = side.b;
    if (!isEmpty || i >= linear.end) continue;
    const SlackSign sign = signOfEmptyRow(side, i < linear.begin);
    if (sign != SlackSign::Zero && sign != SlackSign::Positive) continue;
    conic.b[i] = 0;
    emptiedRows_.push_back(i);
  }
}

void FixedColumns::moveTermsOfH(ConicProblem& conic) const {
  const RowMatrix& H = conic.H;
  if (!conic.isQuadratic()) return;
  for (const Fixed& fixed : fixed_) {
    for (Index k = H.start[fixed.box.column]; k < H.start[fixed.box.column + 1]; ++k) {
      const double slope = valuesOfH_[k] * fixed.value;
      const Index other = placeOf_[H.column[k]];
      if (other == kNone) {
        conic.c[H.column[k]] += slope;
      } else {
        conic.offset += slope * fixed_[other].value / 2;
      }
    }
  }
}

void FixedColumns::mask(ConicProblem& conic, MatrixFactors& factors, Units& units) const {
  for (const Fixed& fixed : fixed_)
    factors.columns[fixed.box.column] = units.x[fixed.box.column] = 0;
  for (const Index i : emptiedRows_) {
    conic.b[i] = i < conic.layout.linear.begin ? 0 : 1;
    units.z[i] = 0;
  }
}

void FixedColumns::restoreX(double constants, Reals& x) const {
  for (const Fixed& fixed : fixed_) x[fixed.box.column] = constants * fixed.value;
}

// A fixed variable's stationarity gives the multiplier of one of its bounds.
void FixedColumns::restoreZ(double constants, const Reals& x, Reals& z) const {
  if (fixed_.empty()) return;
  const RowMatrix& A = conic_.A;
  const RowMatrix& H = conic_.H;
  slopes_.assign(placeOf_.size(), 0.0);
  for (Index i = 0; i < A.rows(); ++i) {
    for (Index k = A.start[i]; k < A.start[i + 1]; ++k)
      slopes_[A.column[k]] += valuesOfA_[k] * z[i];
  }
  for (const auto& [box, value, cost] : fixed_) {
    double slope = slopes_[box.column] + constants * cost;
    if (constants != 0 && conic_.isQuadratic()) {
      for (Index k = H.start[box.column]; k < H.start[box.column + 1]; ++k)
        slope += valuesOfH_[k] * x[H.column[k]];
    }
    for (const Index row : {box.lowerRow, box.upperRow})
      z[row] += std::max(0.0, -slope / valuesOfA_[A.start[row]]);
  }
}

}  // namespace coneprog
