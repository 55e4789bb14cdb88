#include "cones/complementarity.hpp"

#include "cones/kernels.hpp"

namespace coneprog {
namespace {

// An eigenvalue is on its way to zero if its scaled value is below this share of its partner's.
constexpr double kVanishing = 0.2;
// It is aimed at this share, so that the next projection, which is not exact, leaves it positive.
constexpr double kKept = 0.01;

/// The two eigenvalues v₀ ± ‖v₁‖.
template <class T>
struct Eigenvalues {
  T high;
  T low;

  template <class View>
  Eigenvalues(const View& at, const double* v) {
    const T tail = squareRoot(at.tailDot(v, v));
    high = at(v, 0) + tail;
    low = at(v, 0) - tail;
  }
};

}  // namespace

void approachComplementarity(const ConeLayout& layout, const ConeScaling& scaling,
                             const Point& iterate, Team& team, Point& point) {
  double* s = point.s.data();
  double* z = point.z.data();
  const double* sk = iterate.s.data();
  const double* zk = iterate.z.data();
  const double* w = scaling.w().data();
  const auto linear = [=](auto at) {
    const auto zScaled = at(zk) * at(w) * at(w);
    at.set(s, at(sk) < kVanishing * zScaled ? kKept * at(sk) : at(s));
    at.set(z, zScaled < kVanishing * at(sk) ? kKept * at(zk) : at(z));
    return NumberOf<decltype(at)>{};
  };
  const auto cone = [=, etas = scaling.eta().data()](auto at) {
    using T = NumberOf<decltype(at)>;
    const T zero{};
    const T weight = at.own(etas) * at.own(etas);
    const T stretch = at(w, 0) * at(w, 0);
    const Eigenvalues<T> ofS(at, sk);
    const Eigenvalues<T> ofZ(at, zk);
    const auto sVanishes = ofS.high < kVanishing * weight * ofZ.low;
    const auto zVanishes = weight * ofZ.high < kVanishing * ofS.low;

    // v = s − η² z has eigenvalues of both signs if the optimum has both s and z on the rim. They
    // are then turned to the direction of its tail.
    const T vHead = at(s, 0) - weight * at(z, 0);
    const T vTail = squareRoot(larger(
        at.tailDot(s, s) - 2 * weight * at.tailDot(s, z) + weight * weight * at.tailDot(z, z),
        zero));
    const auto onRim = larger(vHead, -vHead) < vTail;
    const Eigenvalues<T> sNow(at, s);
    const Eigenvalues<T> zNow(at, z);
    // Turning lets a low eigenvalue drift, so it is held inside, and no deeper than the iterate's.
    const auto held = [](const T& now, const T& most) {
      return smaller(larger(now, kKept * most), most);
    };
    const T sLow = ofS.low * stretch < kVanishing * weight * ofZ.high ? kKept * ofS.low
                                                                      : held(sNow.low, ofS.low);
    const T zLow = ofZ.low * stretch * weight < kVanishing * ofS.high ? kKept * ofZ.low
                                                                      : held(zNow.low, ofZ.low);
    const T toTail = 1 / (2 * (onRim ? vTail : zero + 1));
    const auto set = [=](auto row, const auto& sOnRim, const auto& zOnRim) {
      row.set(s, sVanishes ? kKept * row(sk) : onRim ? sOnRim : row(s));
      row.set(z, zVanishes ? kKept * row(zk) : onRim ? zOnRim : row(z));
    };
    set(at.rowAt(0), (sNow.high + sLow) / 2, (zNow.high + zLow) / 2);
    at.forTail([=](auto row) {
      const auto v = (row(s) - weight * row(z)) * toTail;
      set(row, (sNow.high - sLow) * v, (zLow - zNow.high) * v);
    });
    return zero;
  };
  visitCones(team, layout, skip, linear, cone);
}

}  // namespace coneprog
