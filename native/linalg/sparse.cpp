#include "linalg/sparse.hpp"

#include "parallel/team.hpp"

namespace coneprog {

RowMatrix transpose(const RowMatrix& matrix, Index columns) {
  RowMatrix result;
  result.start = sortIntoBuckets(
      columns,
      [&](const auto& put) {
        for (Index i = 0; i < matrix.rows(); ++i) {
          for (Index k = matrix.start[i]; k < matrix.start[i + 1]; ++k) {
            put(matrix.column[k], [&](Index place) {
              result.column[place] = i;
              result.value[place] = matrix.value[k];
            });
          }
        }
      },
      [&](Index entries) {
        result.column.resize(entries);
        result.value.resize(entries);
      });
  return result;
}

void refillTranspose(const RowMatrix& matrix, RowMatrix& transposed) {
  Indices next = transposed.start;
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
