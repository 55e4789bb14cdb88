#pragma once

#include <array>
#include <utility>

#include "linalg/sparse.hpp"
#include "parallel/team.hpp"

namespace coneprog {

/// Multiplies a matrix by vectors. A loop over a short row costs less than the wrong guess at its
/// end, so each task takes its rows by length. The matrix may change its values, not its pattern.
class RowProducts {
 public:
  explicit RowProducts(const RowMatrix& matrix);

  /// Calls visit(i, row i times x) for each row, in any order.
  template <class Visit>
  void forEach(Team& team, const double* x, const Visit& visit) const {
    team.run(sizeOf(tasks_), [&](Index task, int) {
      vectorised([&] {
        const Visit local = visit;  // A copy cannot alias the vectors.
        visitShort(tasks_[task], x, local, std::make_integer_sequence<Index, kLong>());
        visitLong(tasks_[task], x, local);
      });
    });
  }

 private:
  /// Shorter rows have a kernel for each length.
  static constexpr Index kLong = 8;

  struct Task {
    std::array<Index, kLong + 2> start;  ///< In rows_, of those of each length, and of the long.
    Span mostlyDense;
  };
  /// A row that has most of its entries in consecutive columns.
  struct MostlyDense {
    Index row;
    Span run;
  };

  template <Index Length, class Visit>
  void visitRows(const Task& task, const double* x, const Visit& visit) const {
    const Index* rows = rows_.data();
    const Index* start = matrix_.start.data();
    const Index* columns = matrix_.column.data();
    const double* values = matrix_.value.data();
    for (Index k = task.start[Length], end = task.start[Length + 1]; k < end; ++k) {
      const Index* column = columns + start[rows[k]];
      const double* value = values + start[rows[k]];
      double sum = Length == 0 ? 0 : value[0] * x[column[0]];
      for (Index e = 1; e < Length; ++e) sum += value[e] * x[column[e]];
      visit(rows[k], sum);
    }
  }

  template <class Visit, Index... Lengths>
  void visitShort(const Task& task, const double* x, const Visit& visit,
                  std::integer_sequence<Index, Lengths...> /*lengths*/) const {
    (visitRows<Lengths>(task, x, visit), ...);
  }

  template <class Visit>
  void visitLong(const Task& task, const double* x, const Visit& visit) const {
    for (Index k = task.start[kLong]; k < task.start[kLong + 1]; ++k)
      visit(rows_[k], rowTimes(matrix_, rows_[k], x));
    for (Index k = task.mostlyDense.begin; k < task.mostlyDense.end; ++k) {
      const auto [row, run] = mostlyDense_[k];
      visit(row, entriesTimes(matrix_, {matrix_.start[row], run.begin}, x) +
                     dot(&matrix_.value[run.begin], x + matrix_.column[run.begin], run.size()) +
                     entriesTimes(matrix_, {run.end, matrix_.start[row + 1]}, x));
    }
  }

  const RowMatrix& matrix_;
  Array<Task> tasks_;
  Indices rows_;
  Array<MostlyDense> mostlyDense_;
};

}  // namespace coneprog
