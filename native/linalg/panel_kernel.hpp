// The arithmetic of a left-looking L D L', one panel at a time. It is all inline, so that it is
// compiled for the vectors of its caller.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "linalg/blas.hpp"
#include "linalg/panels.hpp"
#include "linalg/pivots.hpp"

namespace coneprog {

/// The matrix to factor, in pivot order, as the sum of a diagonal and up to two lower triangles.
struct LdlInput {
  struct Triangle {
    const Pattern* lower = nullptr;
    const double* values = nullptr;
  };

  const double* pivots;  ///< Each entry of the diagonal, and after it the sum of its terms' sizes.
  Triangle first;
  Triangle second;
};

/// The numbers of L D L'.
struct LdlFactor {
  Reals signs;  ///< That each pivot must have.
  Reals l;      ///< Panel after panel. The unit diagonal is never read.
  Reals d;
  Reals inverseD;
  bool mayBeIndefinite = false;  ///< A pivot that is plainly of the other sign is then kept.
};

/// One thread's means to work on panels: begin one, subtract its updates, and finish it.
class PanelKernel {
 public:
  PanelKernel(const Panels& panels, LdlFactor& factor)
      : panels_(panels),
        factor_(factor),
        placeOfRow_(panels.size),
        places_(panels.maxHeight),
        runEnds_(panels.maxHeight),
        noise_(panels.maxWidth),
        updateNoise_(panels.maxWidth),
        scaled_(static_cast<std::size_t>(panels.maxWidth) * panels.maxWidth),
        product_(static_cast<std::size_t>(panels.maxHeight) * panels.maxWidth) {}

  static double bytesFor(const Panels& panels) {
    const double height = panels.maxHeight;
    return (height + panels.maxWidth + 2) * panels.maxWidth * sizeof(double) +
           (panels.size + 2 * height) * sizeof(Index);
  }

  /// Begins a panel with zeros.
  void begin(const Panel& panel) {
    const Index* rows = &panels_.rows[panel.rows];
    for (Index i = 0; i < panel.height; ++i) placeOfRow_[rows[i]] = i;
    std::fill_n(&factor_.l[panel.values], panel.entries(), 0.0);
  }

  /// Gives the panel just begun its columns of the matrix.
  void load(const Panel& panel, const LdlInput& input) {
    double* column = &factor_.l[panel.values];
    for (Index c = 0, j = panel.first; c < panel.width; ++c, ++j, column += panel.height) {
      for (const auto& [lower, values] : {input.first, input.second}) {
        if (lower == nullptr) continue;
        for (Index k = lower->start[j]; k < lower->start[j + 1]; ++k)
          column[placeOfRow_[lower->index[k]]] += values[k];
      }
      const double* pivot = input.pivots + 2 * static_cast<std::ptrdiff_t>(j);
      noise_[c] = std::abs(column[c]) + pivot[1];
      column[c] += pivot[0];
    }
  }

  /// A partial sum is a block shaped like its panel, followed by the noise of each column.
  void beginPartialSum(const Panel& block) {
    begin(block);
    std::fill_n(noise_.begin(), block.width, 0.0);
  }
  void finishPartialSum(const Panel& block) {
    std::copy_n(noise_.begin(), block.width, &factor_.l[block.values + block.entries()]);
  }
  void addPartialSum(const Panel& panel, std::ptrdiff_t values) {
    const double* block = &factor_.l[values];
    for (std::ptrdiff_t k = 0; k < panel.entries(); ++k) factor_.l[panel.values + k] += block[k];
    addMultiple(noise_.data(), 1, block + panel.entries(), panel.width);
  }

  void subtract(const Panel& target, const PanelUpdate& update) {
    const Panel& source = panels_.list[update.source];
    const Strip strip{&factor_.l[source.values + update.from], source.height,
                      source.height - update.from};
    const Index* rows = &panels_.rows[source.rows + update.from];
    Index* places = places_.data();
    for (Index i = 0; i < strip.height; ++i) places[i] = placeOfRow_[rows[i]];
    const double* d = &factor_.d[source.first];
    const blas::Output out{&factor_.l[target.values], target.height};
    if (source.width > kStrip &&
        static_cast<double>(strip.height) * update.count * source.width > kBlasOverhead)
      return subtractWide(strip, source.width, d, update.count, out);
    for (Index k = 0; k < source.width; k += kStrip) {
      withWidth(source.width - k, [&](auto width) {
        subtractStrip<width>({strip.l + k * strip.stride, strip.stride, strip.height}, d + k,
                             places, update.count, out, noise_.data());
      });
    }
  }

  /// Factors a panel that has had all its updates.
  void finish(const Panel& panel) {
    const std::ptrdiff_t height = panel.height;
    double* l = &factor_.l[panel.values];
    double* d = &factor_.d[panel.first];
    for (Index begin = 0; begin < panel.width; begin += kPlainWidth) {
      const Index end = std::min(begin + kPlainWidth, panel.width);
      for (Index j = begin; j < end; ++j) {
        double* __restrict column = l + j * height;
        for (Index k = begin; k < j; k += kStrip) {
          withWidth(j - k, [&](auto width) {
            const double* earlier = l + k * height;
            std::array<double, width> factor{};
            for (Index c = 0; c < width; ++c) {
              factor[c] = earlier[j + c * height] * d[k + c];
              noise_[j] += std::abs(factor[c] * earlier[j + c * height]);
            }
            for (Index i = j; i < height; ++i) {
              double sum = earlier[i] * factor[0];
              for (Index c = 1; c < width; ++c) sum += earlier[i + c * height] * factor[c];
              column[i] -= sum;
            }
          });
        }
        d[j] = safePivot(column[j], factor_.signs[panel.first + j], noise_[j],
                         factor_.mayBeIndefinite);
        const double inverse = factor_.inverseD[panel.first + j] = 1 / d[j];
        for (Index i = j + 1; i < height; ++i) column[i] *= inverse;
      }
      // As in factoring by halves: the run just finished, whose length is the lowest set bit of
      // `end`, updates the next run of that length.
      const Index run = end & -end;
      const Index count = std::min(run, panel.width - end);
      if (count == 0) break;
      const double* finished = l + (end - run) * height + end;
      for (Index k = 0; k < run; ++k) {
        for (Index j = 0; j < count; ++j) {
          const double entry = finished[k * height + j];
          scaled_[k * count + j] = entry * d[end - run + k];
          noise_[end + j] += std::abs(entry * entry * d[end - run + k]);
        }
      }
      blas::multiplyLowerABt(panel.height - end, count, run, -1, {finished, panel.height},
                             {scaled_.data(), count}, 1, {l + end * height + end, panel.height});
    }
  }

 private:
  // A call of BLAS costs about as much as this many multiplications in a plain loop.
  static constexpr double kBlasOverhead = 600;
  // Panels up to this width are factored by plain loops, and wider ones by halves.
  static constexpr Index kPlainWidth = 8;
  // Fewer consecutive rows than this do not repay a vector loop.
  static constexpr Index kLeastDenseRun = 4 * kLanes;

  /// A few columns of L, from some row down.
  struct Strip {
    const double* l;
    std::ptrdiff_t stride;
    Index height;
  };

  /// Subtracts the first `count` columns of L D L' from `out`, where row i of L is at places[i].
  template <Index Width>
  static void subtractStrip(const Strip strip, const double* d, const Index* places, Index count,
                            const blas::Output out, double* noise) {
    // From this row on the places are consecutive, so vector instructions can do the rest.
    Index dense = strip.height;
    if (strip.height >= kLeastDenseRun) {
      dense = strip.height - 1;
      while (dense > 0 && places[dense - 1] + 1 == places[dense]) --dense;
      if (strip.height - dense < kLeastDenseRun) dense = strip.height;
    }
    Index j = 0;
    for (; j + kLanes <= count; j += kLanes)
      subtractColumns<Width, Lanes>(strip, d, places, j, dense, out, noise);
    for (; j < count; ++j) subtractColumns<Width, double>(strip, d, places, j, dense, out, noise);
  }

  /// The part of subtractStrip for as many columns, from the j-th on, as T has lanes. All start at
  /// row j, so some entries above the diagonal change, which are never read.
  template <Index Width, class T>
  static void subtractColumns(const Strip strip, const double* d, const Index* places, Index j,
                              Index dense, const blas::Output out, double* noise) {
    const double* __restrict l = strip.l;
    std::array<T, Width> factor{};
    T size{};
    for (Index c = 0; c < Width; ++c) {
      const T entry = coneprog::load<T>(l + j + c * strip.stride);
      factor[c] = entry * d[c];
      size += larger(factor[c] * entry, -(factor[c] * entry));
    }
    std::array<double*, kWidth<T>> columns{};
    for (Index k = 0; k < kWidth<T>; ++k) {
      columns[k] = out.at(0, places[j + k]);
      noise[places[j + k]] += laneOf(size, k);
    }
    for (Index i = j; i < dense; ++i) {
      T sum = l[i] * factor[0];
      for (Index c = 1; c < Width; ++c) sum += l[i + c * strip.stride] * factor[c];
      const Index place = places[i];
      for (Index k = 0; k < kWidth<T>; ++k) columns[k][place] -= laneOf(sum, k);
    }
    if (dense == strip.height) return;
    const auto subtractRows = [&, shift = places[dense] - dense](auto zero, Index i) {
      using Rows = decltype(zero);
      std::array<Rows, Width> rows{};
      for (Index c = 0; c < Width; ++c) rows[c] = coneprog::load<Rows>(l + i + c * strip.stride);
      for (Index k = 0; k < kWidth<T>; ++k) {
        Rows sum = rows[0] * laneOf(factor[0], k);
        for (Index c = 1; c < Width; ++c) sum += rows[c] * laneOf(factor[c], k);
        store(columns[k] + (shift + i), coneprog::load<Rows>(columns[k] + (shift + i)) - sum);
      }
    };
    Index i = std::max(j, dense);
    for (; i + kLanes <= strip.height; i += kLanes) subtractRows(Lanes{}, i);
    for (; i < strip.height; ++i) subtractRows(0.0, i);
  }

  /// Subtracts some columns of product_ from `out`, from the j-th column and row on.
  template <Index Columns>
  void scatterProduct(Index j, Index height, const blas::Output out) const {
    const double* product = &product_[static_cast<std::ptrdiff_t>(j) * height];
    std::array<double*, Columns> columns{};
    for (Index k = 0; k < Columns; ++k) columns[k] = out.at(0, places_[j + k]);
    for (Index i = j; i < height; ++i) {
      const Index place = places_[i];
      for (Index k = 0; k < Columns; ++k) columns[k][place] -= product[k * height + i];
    }
  }

  /// As subtractStrip, but through BLAS, for a strip of any width.
  void subtractWide(const Strip strip, Index width, const double* d, Index count,
                    const blas::Output out) {
    double* noise = updateNoise_.data();
    std::fill_n(noise, count, 0.0);
    for (std::ptrdiff_t k = 0; k < width; ++k) {
      const double* from = strip.l + k * strip.stride;
      double* to = &scaled_[k * count];
      const double pivot = d[k];
      for (Index j = 0; j < count; ++j) {
        to[j] = from[j] * pivot;
        noise[j] += std::abs(to[j] * from[j]);
      }
    }
    const Index* places = places_.data();
    for (Index j = 0; j < count; ++j) noise_[places[j]] += noise[j];

    const Index height = strip.height;
    Index runs = 0;  // Of consecutive places.
    for (Index i = 1; i < height; ++i) {
      runEnds_[runs] = i;
      runs += places[i] != places[i - 1] + 1 ? 1 : 0;
    }
    runEnds_[runs++] = height;
    const blas::Input l{strip.l, static_cast<Index>(strip.stride)};
    const blas::Input scaled{scaled_.data(), count};
    if (runs == 1)
      return blas::multiplyLowerABt(height, count, width, -1, l, scaled, 1,
                                    out.from(places[0], places[0]));
    blas::multiplyLowerABt(height, count, width, 1, l, scaled, 0, {product_.data(), height});
    if (height < runs * kLeastDenseRun) {
      for (Index j = 0; j < count; j += kStrip)
        withWidth(count - j, [&](auto columns) { scatterProduct<columns>(j, height, out); });
      return;
    }
    for (Index j = 0, firstRun = 0; j < count; ++j) {
      double* column = out.at(0, places[j]);
      const double* product = &product_[static_cast<std::ptrdiff_t>(j) * height];
      if (runEnds_[firstRun] == j) ++firstRun;
      for (Index i = j, run = firstRun; run < runs; i = runEnds_[run++])
        addMultiple(column + places[i], -1, product + i, runEnds_[run] - i);
    }
  }

  const Panels& panels_;
  LdlFactor& factor_;
  Indices placeOfRow_;  ///< Where each row of the matrix lies in the panel at hand.
  Indices places_;      ///< The same for each row of the update at hand.
  Indices runEnds_;
  Reals noise_;  ///< Per column, the sum of the sizes of all that went into its pivot.
  Reals updateNoise_;
  Reals scaled_;  ///< Some rows of L, times D.
  Reals product_;
};

}  // namespace coneprog
