// The dense matrix product, on which every other routine of cubic cost is built.
#pragma once

#include <array>
#include <cstddef>

#include "linalg/processor.hpp"
#include "support/clock.hpp"
#include "support/span.hpp"

namespace coneprog::blas {

/// A matrix whose entry (i, p) is data[i * step + p * innerStep].
struct Operand {
  const double* data;
  std::ptrdiff_t step;
  std::ptrdiff_t innerStep;

  /// The part whose first entry is (i, p).
  [[nodiscard]] Operand from(Index i, Index p) const {
    return {data + i * step + p * innerStep, step, innerStep};
  }
};

/// C = keep C + factor A B', where C is m×n and column-major, and the inner size is k.
/// If keep is 0, C is not read.
struct Product {
  Index m;
  Index n;
  Index k;
  double factor;
  Operand a;
  Operand b;
  double keep;
  double* c;
  std::ptrdiff_t stride;
  bool lowerOnly = false;  ///< Leaves the entries above C's diagonal alone.
};

/// Room for packed blocks of the operands. A's stays in a second-level cache of 256 kB, and a
/// tile's part of B's in the first level. Each count is a multiple of every tile's.
struct alignas(64) Workspace {
  static constexpr Index kRows = 96;
  static constexpr Index kColumns = 480;
  static constexpr Index kInner = 256;

  std::array<double, std::size_t{kRows} * kInner> a;
  std::array<double, std::size_t{kColumns} * kInner> b;
};

/// Runs on the calling thread, in that thread's own workspace. It cannot fail.
void multiply(const Product& product) noexcept;

/// The same bits, block by block. Throws Interrupted between blocks, which leaves C half done.
void multiply(const Product& whole, const Deadline& deadline);

/// With a null workspace this is slow, but gives the same bits.
void multiply(const Product& product, VectorSet vectors, Workspace* workspace) noexcept;

}  // namespace coneprog::blas
