#pragma once

#include <algorithm>
#include <cmath>

namespace coneprog {

/// The pivot to use for `value`, which should have the given sign, and is a sum of terms whose
/// sizes add up to `noise`. One that is lost in rounding is replaced by a safe one. If the matrix
/// `mayBeIndefinite`, one that is plainly of the other sign is kept.
inline double safePivot(double value, double sign, double noise, bool mayBeIndefinite) {
  // A pivot below this fraction of what went into it is rounding error.
  constexpr double kPivotNoise = 1e-15;
  // Above this fraction, its sign comes from the matrix.
  constexpr double kPlainPivot = 1e-12;
  // A lost pivot becomes this fraction instead, which damps its unknown and keeps L small.
  constexpr double kSafePivot = 1e-14;
  if (!(sign * value < kPivotNoise * noise)) return value;
  if (mayBeIndefinite && std::abs(value) > kPlainPivot * noise) return value;
  return sign * std::max(kSafePivot * noise, std::abs(value));
}

}  // namespace coneprog
