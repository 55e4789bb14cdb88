#pragma once

namespace coneprog {

/// A number with about 32 digits, held as the unevaluated sum of two doubles (Dekker 1971).
struct DoubleDouble {
  double high = 0;
  double low = 0;

  /// a + b, exactly (Knuth).
  static DoubleDouble sum(double a, double b) {
    const double high = a + b;
    const double fromB = high - a;
    return {high, (a - (high - fromB)) + (b - fromB)};
  }

  /// a b, exactly. Each factor is split into halves, whose products do not round.
  static DoubleDouble product(double a, double b) {
    const auto upperHalf = [](double value) {
      constexpr double kSplitter = 0x1p27 + 1;
      const double large = kSplitter * value;
      return large - (large - value);
    };
    const double a1 = upperHalf(a);
    const double b1 = upperHalf(b);
    const double a2 = a - a1;
    const double b2 = b - b1;
    const double high = a * b;
    return {high, ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2};
  }

  DoubleDouble operator-() const { return {-high, -low}; }

  void operator+=(const DoubleDouble& other) {
    const DoubleDouble highs = sum(high, other.high);
    *this = sum(highs.high, highs.low + (low + other.low));
  }

  DoubleDouble operator*(const DoubleDouble& other) const {
    const DoubleDouble highs = product(high, other.high);
    return sum(highs.high, highs.low + (high * other.low + low * other.high));
  }

  /// 1 / this, by one Newton step from the double's inverse.
  [[nodiscard]] DoubleDouble inverse() const {
    const double first = 1 / high;
    DoubleDouble shortfall{1};
    shortfall += -(*this * DoubleDouble{first});
    return sum(first, first * shortfall.high);
  }
};

}  // namespace coneprog
