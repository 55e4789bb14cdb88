#include "ipm/complementarity.hpp"

#include <type_traits>

#include "cones/kernels.hpp"

namespace coneprog {
namespace {

// An eigenvalue is on its way to zero if its scaled value is below this share of its partner's.
constexpr double kVanishing = 0.2;

}  // namespace

void approachComplementarity(const ConeLayout& layout, const ConeScaling& scaling, double kept,
                             Team& team, Point& point) {
  // The factor for a scaled eigenvalue, given that of the other side.
  const auto factorFor = [kept](const auto& own, const auto& other) {
    const std::decay_t<decltype(own)> zero{};
    return own < kVanishing * other ? zero + kept : zero + 1;
  };
  double* s = point.s.data();
  double* z = point.z.data();
  const double* w = scaling.w().data();
  const auto linear = [=](auto at) {
    const auto sScaled = at(s) / at(w);
    const auto zScaled = at(z) * at(w);
    at.set(s, at(s) * factorFor(sScaled, zScaled));
    at.set(z, at(z) * factorFor(zScaled, sScaled));
    return NumberOf<decltype(at)>{};
  };
  const auto cone = [=, etas = scaling.eta().data()](auto at) {
    using T = NumberOf<decltype(at)>;
    const T zero{};
    const T weight = at.own(etas) * at.own(etas);
    const T sTail = squareRoot(at.tailDot(s, s));
    const T zTail = squareRoot(at.tailDot(z, z));
    // v = s − η² z has eigenvalues of both signs if the optimum has both s and z on the rim.
    const T vHead = at(s, 0) - weight * at(z, 0);
    const T vTail = squareRoot(larger(
        sTail * sTail - 2 * weight * at.tailDot(s, z) + weight * weight * zTail * zTail, zero));
    const auto onRim = larger(vHead, -vHead) < vTail;
    const T stretch = at(w, 0) * at(w, 0);
    const T sHigh = at(s, 0) + sTail;
    const T zHigh = at(z, 0) + zTail;
    const T sLow = (at(s, 0) - sTail) * factorFor((at(s, 0) - sTail) * stretch, weight * zHigh);
    const T zLow = (at(z, 0) - zTail) * factorFor((at(z, 0) - zTail) * stretch * weight, sHigh);
    const T sWhole = factorFor(sHigh, weight * (at(z, 0) - zTail));
    const T zWhole = factorFor(weight * zHigh, at(s, 0) - sTail);
    const T sAlong = (sHigh - sLow) / (2 * (onRim ? vTail : zero + 1));
    const T zAlong = (zLow - zHigh) / (2 * (onRim ? vTail : zero + 1));
    for (Index k = 1; k < at.size; ++k) {
      const T v = at(s, k) - weight * at(z, k);
      at.set(s, k, onRim ? sAlong * v : sWhole * at(s, k));
      at.set(z, k, onRim ? zAlong * v : zWhole * at(z, k));
    }
    at.set(s, 0, onRim ? (sHigh + sLow) / 2 : sWhole * at(s, 0));
    at.set(z, 0, onRim ? (zHigh + zLow) / 2 : zWhole * at(z, 0));
    return zero;
  };
  visitCones(
      team, layout, [](Span) {}, linear, cone);
}

}  // namespace coneprog
