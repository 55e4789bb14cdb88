// Passes over long vectors, shared among a team.
#pragma once

#include <array>

#include "linalg/simd.hpp"
#include "parallel/team.hpp"

namespace coneprog {

/// One vector, or two that are solved for together so that the factor is read only once.
class Vectors {
 public:
  explicit Vectors(double* only) : data_{only, nullptr}, count_(1) {}
  Vectors(double* first, double* second) : data_{first, second}, count_(2) {}

  [[nodiscard]] Index size() const { return count_; }
  double* operator[](Index k) const { return data_[k]; }
  [[nodiscard]] double* const* begin() const { return data_.data(); }
  [[nodiscard]] double* const* end() const { return data_.data() + count_; }

 private:
  std::array<double*, 2> data_;
  Index count_;
};

/// Calls visit(i) for each i below `length`, in any order.
template <class Visit>
void forEachIndex(Team& team, Index length, const Visit& visit) {
  team.split(length, [&](Span span) {
    vectorised([&] {
      const Visit local = visit;  // A copy cannot alias the vectors, so the loop vectorises.
      for (Index i = span.begin; i < span.end; ++i) local(i);
    });
  });
}

inline double dot(Team& team, const double* a, const double* b, Index length) {
  return team.splitSum(length, [&](Span span) {
    return vectorised([&] { return dot(a + span.begin, b + span.begin, span.size()); });
  });
}

inline double dot(Team& team, const Reals& a, const Reals& b) {
  return dot(team, a.data(), b.data(), sizeOf(a));
}

/// y += a x
inline void addMultiple(Team& team, Reals& y, double a, const Reals& x) {
  forEachIndex(team, sizeOf(x),
               [to = y.data(), a, from = x.data()](Index i) { to[i] += a * from[i]; });
}

/// y = a x + b y
inline void axpby(Team& team, double a, const Reals& x, double b, Reals& y) {
  forEachIndex(team, sizeOf(x), [a, b, from = x.data(), to = y.data()](Index i) {
    to[i] = a * from[i] + b * to[i];
  });
}

}  // namespace coneprog
