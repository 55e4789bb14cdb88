#include "linalg/row_products.hpp"

#include <algorithm>

namespace coneprog {
namespace {

// A shorter run of consecutive columns does not repay a vector loop.
constexpr Index kLeastDenseRun = 4 * kLanes;

/// The entries in consecutive columns around the middle one of a row.
Span runAtMiddle(const RowMatrix& matrix, Index row) {
  const Index* first = &matrix.column[matrix.start[row]];
  const Index* last = first + rowLength(matrix, row);
  const Index* middle = first + rowLength(matrix, row) / 2;
  const auto gap = [middle](const Index& column) { return column - *middle - (&column - middle); };
  const Index* begin =
      std::partition_point(first, middle, [&](const Index& c) { return gap(c) < 0; });
  const Index* end =
      std::partition_point(middle, last, [&](const Index& c) { return gap(c) == 0; });
  return {static_cast<Index>(begin - matrix.column.data()),
          static_cast<Index>(end - matrix.column.data())};
}

}  // namespace

RowProducts::RowProducts(const RowMatrix& matrix) : matrix_(matrix), rows_(matrix.rows()) {
  if (matrix.rows() == 0) return;
  const Indices cuts = cutIntoTasks(matrix.start);
  tasks_.resize(cuts.size() - 1);
  for (Index t = 0; t < sizeOf(tasks_); ++t) {
    std::array<Index, kLong + 2> next{cuts[t]};
    for (Index i = cuts[t]; i < cuts[t + 1]; ++i) ++next[std::min(rowLength(matrix, i), kLong) + 1];
    for (Index length = 0; length <= kLong; ++length) next[length + 1] += next[length];
    Task& task = tasks_[t] = {next, {sizeOf(mostlyDense_), 0}};
    for (Index i = cuts[t]; i < cuts[t + 1]; ++i) {
      const Index length = rowLength(matrix, i);
      const Span run = length < kLeastDenseRun ? Span() : runAtMiddle(matrix, i);
      if (run.size() >= kLeastDenseRun) {
        mostlyDense_.push_back({i, run});
      } else {
        rows_[next[std::min(length, kLong)]++] = i;
      }
    }
    task.start.back() = next[kLong];
    task.mostlyDense.end = sizeOf(mostlyDense_);
  }
}

}  // namespace coneprog
