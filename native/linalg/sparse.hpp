#pragma once

#include <algorithm>
#include <cmath>

#include "coneprog/coneprog.hpp"
#include "linalg/simd.hpp"
#include "support/interruption.hpp"
#include "support/span.hpp"

namespace coneprog {

/// Lists of indices, one after another: the pattern of a compressed matrix.
struct Pattern {
  Indices start{0};
  Indices index;

  [[nodiscard]] Index size() const { return sizeOf(start) - 1; }
  [[nodiscard]] Index length(Index list) const { return start[list + 1] - start[list]; }
  void endList() { start.push_back(sizeOf(index)); }
};

/// The solver's own kind of Matrix. The next few functions take either.
struct RowMatrix {
  Indices start{0};
  Indices column;
  Reals value;

  [[nodiscard]] Index rows() const { return sizeOf(start) - 1; }
};

template <class AnyMatrix>
Index rowLength(const AnyMatrix& matrix, Index row) {
  return matrix.start[row + 1] - matrix.start[row];
}

/// Where the entry (row, column) is stored, or where it would go.
template <class AnyMatrix>
Index placeOf(const AnyMatrix& matrix, Index row, Index column) {
  const auto begin = matrix.column.begin();
  return static_cast<Index>(
      std::lower_bound(begin + matrix.start[row], begin + matrix.start[row + 1], column) - begin);
}

template <class AnyMatrix>
double entryOf(const AnyMatrix& matrix, Index row, Index column) {
  const Index k = placeOf(matrix, row, column);
  return k < matrix.start[row + 1] && matrix.column[k] == column ? matrix.value[k] : 0;
}

template <class AnyMatrix>
double diagonalOf(const AnyMatrix& matrix, Index row) {
  return entryOf(matrix, row, row);
}

/// Σ Mᵢⱼ xⱼ over some consecutive entries of a row.
inline double entriesTimes(const RowMatrix& matrix, Span entries, const double* x) {
  const Index* column = matrix.column.data();
  const double* value = matrix.value.data();
  const Index end = entries.end;
  Index k = entries.begin;
  double sum = 0;
  // Four sums at once hide the latency of addition in long rows.
  for (; k + 4 <= end; k += 4) {
    sum += (value[k] * x[column[k]] + value[k + 1] * x[column[k + 1]]) +
           (value[k + 2] * x[column[k + 2]] + value[k + 3] * x[column[k + 3]]);
  }
  for (; k < end; ++k) sum += value[k] * x[column[k]];
  return sum;
}

inline double rowTimes(const RowMatrix& matrix, Index row, const double* x) {
  return entriesTimes(matrix, {matrix.start[row], matrix.start[row + 1]}, x);
}

/// Σ |Mᵢⱼ xⱼ| over one row: the size of the terms of rowTimes.
inline double sumOfSizes(const RowMatrix& matrix, Index row, const Reals& x) {
  const auto size = [&](Index k) { return std::abs(matrix.value[k] * x[matrix.column[k]]); };
  const Index end = matrix.start[row + 1];
  Index k = matrix.start[row];
  double sum = 0;
  for (; k + 4 <= end; k += 4) sum += (size(k) + size(k + 1)) + (size(k + 2) + size(k + 3));
  for (; k < end; ++k) sum += size(k);
  return sum;
}

/// A stable counting sort. each(put) is called twice, and calls put(bucket, fill) for every item.
/// In between comes allocate(items); on the second round, fill(place) is told where its item goes.
/// Returns where each bucket starts.
template <class Each, class Allocate>
Indices sortIntoBuckets(Index buckets, const Each& each, const Allocate& allocate) {
  Indices start(static_cast<std::size_t>(buckets) + 2, 0);
  DeadlinePoll poll;
  each([&](Index bucket, const auto&) {
    ++start[bucket + 2];
    poll.checkAfter(1);
  });
  for (Index b = 0; b < buckets; ++b) start[b + 2] += start[b + 1];
  allocate(start.back());
  each([&](Index bucket, const auto& fill) {
    fill(start[bucket + 1]++);
    poll.checkAfter(1);
  });
  start.pop_back();
  return start;
}

Indices inverseOf(const Indices& permutation);

enum class Triangle { Lower, Upper };
/// A triangle of the symmetric pattern whose k-th unknown is order[k]. Each diagonal comes first.
Pattern permute(const Pattern& lower, const Indices& order, Triangle triangle);

/// How many entries each column has in the rows from `firstRow` on.
Indices columnLengths(const RowMatrix& matrix, Index columns, Index firstRow = 0);

/// It has no values yet.
RowMatrix transposedPattern(const RowMatrix& matrix, Index columns);
/// Copies the values of `matrix` into `transposed`, which has the transposed pattern. `next` is
/// scratch space.
void refillTranspose(const RowMatrix& matrix, RowMatrix& transposed, Indices& next);

/// Cuts lists, given by their starts, into runs of about one task's work. Returns the boundaries.
Indices cutIntoTasks(const Indices& start);

}  // namespace coneprog
