#include "linalg/sparse.hpp"

#include "parallel/team.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {

Indices inverseOf(const Indices& permutation) {
  Indices inverse(permutation.size());
  for (Index k = 0; k < sizeOf(permutation); ++k) inverse[permutation[k]] = k;
  return inverse;
}

Pattern permute(const Pattern& lower, const Indices& order, Triangle triangle) {
  const Indices position = inverseOf(order);
  Pattern result;
  result.start = sortIntoBuckets(
      lower.size(),
      [&](const auto& put) {
        for (Index j = 0; j < lower.size(); ++j)
          put(j, [&](Index place) { result.index[place] = j; });
        for (Index j = 0; j < lower.size(); ++j) {
          for (Index k = lower.start[j] + 1; k < lower.start[j + 1]; ++k) {
            const Index a = position[j];
            const Index b = position[lower.index[k]];
            const Index column = triangle == Triangle::Lower ? std::min(a, b) : std::max(a, b);
            put(column, [&](Index place) { result.index[place] = column == a ? b : a; });
          }
        }
      },
      [&](Index entries) { result.index = zeros<Index>(entries); });
  return result;
}

Indices columnLengths(const RowMatrix& matrix, Index columns, Index firstRow) {
  Indices lengths(columns, 0);
  for (Index k = matrix.start[firstRow]; k < matrix.start.back(); ++k) ++lengths[matrix.column[k]];
  return lengths;
}

RowMatrix transposedPattern(const RowMatrix& matrix, Index columns) {
  RowMatrix result;
  result.start = sortIntoBuckets(
      columns,
      [&](const auto& put) {
        for (Index i = 0; i < matrix.rows(); ++i) {
          for (Index k = matrix.start[i]; k < matrix.start[i + 1]; ++k) {
            put(matrix.column[k], [&](Index place) { result.column[place] = i; });
          }
        }
      },
      [&](Index entries) { result.column = zeros<Index>(entries); });
  return result;
}

void refillTranspose(const RowMatrix& matrix, RowMatrix& transposed, Indices& next) {
  if (transposed.value.empty()) transposed.value = zeros(matrix.value.size());
  next = transposed.start;
  for (Index k = 0; k < sizeOf(matrix.value); ++k)
    transposed.value[next[matrix.column[k]]++] = matrix.value[k];
}

Indices cutIntoTasks(const Indices& start) {
  const Index lists = sizeOf(start) - 1;
  Indices cuts;
  cuts.reserve(2 + start.back() / Team::kGrain);
  cuts.push_back(0);
  for (Index i = 1; i < lists; ++i) {
    if (start[i] - start[cuts.back()] >= 2 * Team::kGrain - (i - cuts.back())) cuts.push_back(i);
  }
  cuts.push_back(lists);
  return cuts;
}

}  // namespace coneprog
