// The product by packed blocks and register tiles (Goto and van de Geijn, 2008), written once for
// all sets of vector instructions.
//
// Each entry of C is summed in order, Workspace::kInner terms at a time, so its bits depend on
// neither the tile's shape nor the entry's place, but only on whether multiply-adds are fused.
#pragma once

#include <algorithm>
#include <cstring>

#include "linalg/product.hpp"
#include "linalg/simd.hpp"

// A function is compiled for wider vectors only where it is inlined into a caller that has them.
#ifdef __GNUC__
#define CONEPROG_INLINED __attribute__((always_inline)) inline
#else
#define CONEPROG_INLINED inline
#endif

namespace coneprog::blas {

/// A Tile has kRegisters × kColumns sums of type Register, and addProduct(sum, a, b), which adds
/// a Register times a double.
template <class Tile>
class ProductKernel {
 public:
  CONEPROG_INLINED static void run(const Product& whole, Workspace* workspace) {
    Index done = 0;
    do {
      Product part = whole;
      part.k = std::min(Workspace::kInner, whole.k - done);
      part.a = whole.a.from(0, done);
      part.b = whole.b.from(0, done);
      if (done > 0) part.keep = 1;
      if (workspace != nullptr) {
        byBlocks(part, *workspace);
      } else {
        byEntries(part);
      }
      done += part.k;
    } while (done < whole.k);
  }

 private:
  using Register = typename Tile::Register;
  static constexpr Index kLength = sizeof(Register) / sizeof(double);
  static constexpr Index kRows = Tile::kRegisters * kLength;
  static constexpr Index kColumns = Tile::kColumns;
  static_assert(Workspace::kRows % kRows == 0 && Workspace::kColumns % kColumns == 0);
  /// Packing A does not repay its cost unless C has more columns than this.
  static constexpr Index kMostUnpackedColumns = 32;
  /// Packing asks for memory this many columns ahead.
  static constexpr Index kPackedAhead = 4;
  /// Shorter sums end before a prefetch of C would arrive.
  static constexpr Index kLeastPrefetchedInner = 24;

  /// Updates the one entry, or the Register of entries, at `c`.
  template <class Numbers>
  CONEPROG_INLINED static void update(double* c, const void* sums, double keep, double factor) {
    Numbers result;
    std::memcpy(&result, sums, sizeof result);
    result *= factor;
    if (keep != 0) {
      Numbers old;
      std::memcpy(&old, c, sizeof old);
      result += old * keep;
    }
    std::memcpy(c, &result, sizeof result);
  }

  CONEPROG_INLINED static void byEntries(const Product& product) {
    for (Index j = 0; j < product.n; ++j) {
      for (Index i = product.lowerOnly ? j : 0; i < product.m; ++i) {
        Register sum{};
        Register a{};
        for (Index p = 0; p < product.k; ++p) {
          std::memcpy(&a, product.a.from(i, p).data, sizeof(double));
          Tile::addProduct(sum, a, *product.b.from(j, p).data);
        }
        update<double>(product.c + i + j * product.stride, &sum, product.keep, product.factor);
      }
    }
  }

  /// Copies `count` rows as strips of `Height` rows each, column by column, and pads the last
  /// strip.
  template <Index Height>
  CONEPROG_INLINED static void pack(const Operand source, Index count, Index k,
                                    double* __restrict out) {
    const Index whole = count / Height * Height;
    if (source.step == 1) {
      for (Index p = 0; p < k; ++p) {
        const double* column = source.from(0, p).data;
        // Each column is a short run of its own, which the processor does not foresee.
        const double* ahead = source.from(0, std::min(p + kPackedAhead, k - 1)).data;
        for (Index i = 0; i < whole; i += Height) {
          prefetch(ahead + i);
          std::memcpy(out + i * k + p * Height, column + i, Height * sizeof(double));
        }
      }
    } else {
      for (Index i = 0; i < whole; i += Height) {
        for (Index p = 0; p < k; ++p) {
          const double* column = source.from(i, p).data;
          for (Index r = 0; r < Height; ++r) out[i * k + p * Height + r] = column[r * source.step];
        }
      }
    }
    if (whole == count) return;
    out += whole * k;
    // Repeating the last row takes no branch. Its sums are not stored.
    std::array<const double*, Height> rows;
    for (Index r = 0; r < Height; ++r)
      rows[r] = source.from(std::min(whole + r, count - 1), 0).data;
    for (Index p = 0; p < k; ++p) {
      for (Index r = 0; r < Height; ++r) out[p * Height + r] = rows[r][p * source.innerStep];
    }
  }

  /// Updates the tile of C at (i, j), with the fewest sums that cover it. Columns go by pairs.
  template <Index Registers, Index Columns>
  CONEPROG_INLINED static void tile(const Product& product, Index i, Index j, Index rows,
                                    const double* a, std::ptrdiff_t innerStep, const double* b) {
    if constexpr (Registers > 1) {
      if (rows <= (Registers - 1) * kLength)
        return tile<Registers - 1, Columns>(product, i, j, rows, a, innerStep, b);
    }
    if constexpr (Columns > 2) {
      if (product.n - j <= Columns - 2)
        return tile<Registers, Columns - 2>(product, i, j, rows, a, innerStep, b);
    }
    const std::ptrdiff_t stride = product.stride;
    double* c = product.c + i + j * stride;
    const Index columns = std::min(Columns, product.n - j);
    for (Index s = 0; s < columns && product.k >= kLeastPrefetchedInner; ++s) {
      prefetch(c + s * stride);
      prefetch(c + s * stride + rows - 1);
    }
    Register sums[Columns][Registers] = {};
#pragma GCC unroll 2
    for (Index left = product.k; left > 0; --left, a += innerStep, b += kColumns) {
      Register column[Registers];
#pragma GCC unroll 8
      for (Index r = 0; r < Registers; ++r)
        std::memcpy(&column[r], a + r * kLength, sizeof(Register));
#pragma GCC unroll 8
      for (Index s = 0; s < Columns; ++s) {
#pragma GCC unroll 8
        for (Index r = 0; r < Registers; ++r) Tile::addProduct(sums[s][r], column[r], b[s]);
      }
    }

    const double keep = product.keep;
    const double factor = product.factor;
    const bool meetsDiagonal = product.lowerOnly && i < j + Columns - 1;
    if (rows == Registers * kLength && !meetsDiagonal) {
#pragma GCC unroll 8
      for (Index s = 0; s < Columns; ++s) {
        if (s + 1 == Columns && s == columns) break;
#pragma GCC unroll 8
        for (Index r = 0; r < Registers; ++r)
          update<Register>(c + s * stride + r * kLength, &sums[s][r], keep, factor);
      }
      return;
    }
    // Only a copy may be indexed by variables, or the sums would not stay in registers.
    double copy[Columns][Registers * kLength];
#pragma GCC unroll 8
    for (Index s = 0; s < Columns; ++s) {
#pragma GCC unroll 8
      for (Index r = 0; r < Registers; ++r)
        std::memcpy(&copy[s][r * kLength], &sums[s][r], sizeof(Register));
    }
    for (Index s = 0; s < columns; ++s, c += stride) {
      Index r = meetsDiagonal ? std::max(0, j + s - i) : 0;
      for (; r + kLength <= rows; r += kLength) update<Register>(c + r, &copy[s][r], keep, factor);
      for (; r < std::min(rows, Registers * kLength); ++r)
        update<double>(c + r, &copy[s][r], keep, factor);
    }
  }

  /// Updates a block of C, whose part of B is already packed.
  CONEPROG_INLINED static void block(const Product& product, Span rows, Span columns,
                                     Workspace& workspace) {
    const Index k = product.k;
    const bool readsInPlace = product.a.step == 1 && product.n <= kMostUnpackedColumns;
    const Index inPlace = rows.size() % kLength == 0 ? rows.size() : rows.size() / kRows * kRows;
    const Index firstPacked = rows.begin + (readsInPlace ? inPlace : 0);
    pack<kRows>(product.a.from(firstPacked, 0), rows.end - firstPacked, k, workspace.a.data());
    for (Index j = columns.begin; j < columns.end; j += kColumns) {
      const double* b = workspace.b.data() + (j - columns.begin) * k;
      for (Index i = rows.begin; i < rows.end; i += kRows) {
        const Index above = product.lowerOnly && j > i ? (j - i) / kLength * kLength : 0;
        const Index height = std::min(kRows, rows.end - i) - above;
        if (height <= 0) continue;
        const bool isPacked = i >= firstPacked;
        const double* a =
            isPacked ? workspace.a.data() + (i - firstPacked) * k : product.a.data + i;
        tile<Tile::kRegisters, kColumns>(product, i + above, j, height, a + above,
                                         isPacked ? kRows : product.a.innerStep, b);
      }
    }
  }

  CONEPROG_INLINED static void byBlocks(const Product& product, Workspace& workspace) {
    for (Index j = 0; j < product.n; j += Workspace::kColumns) {
      const Span columns{j, std::min(j + Workspace::kColumns, product.n)};
      pack<kColumns>(product.b.from(j, 0), columns.size(), product.k, workspace.b.data());
      for (Index i = product.lowerOnly ? j : 0; i < product.m; i += Workspace::kRows)
        block(product, {i, std::min(i + Workspace::kRows, product.m)}, columns, workspace);
    }
  }
};

}  // namespace coneprog::blas
