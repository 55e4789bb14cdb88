#pragma once

#include <map>

#include "coneprog/coneprog.hpp"
#include "support/span.hpp"

namespace coneprog {

inline void addRow(Matrix& matrix, Vector& constants, const std::map<Index, double>& row,
                   double constant) {
  for (const auto& [column, value] : row) {
    matrix.column.push_back(column);
    matrix.value.push_back(value);
  }
  matrix.start.push_back(sizeOf(matrix.column));
  constants.push_back(constant);
}

}  // namespace coneprog
