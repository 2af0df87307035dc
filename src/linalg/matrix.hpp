#pragma once

#include <numeric>
#include <span>
#include <vector>

namespace kluft::linalg {

/// A square sparse matrix in compressed rows, with ascending columns and every diagonal entry present.
struct Matrix {
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<double> values;

  int size() const { return static_cast<int>(starts.size()) - 1; }
};

/// Sorts each row and sums its repeated columns.
void compress(Matrix& matrix);

/// The rows from `first` up to, but without, `last`.
struct Rows {
  int first = 0;
  int last = 0;

  int count() const { return last - first; }
};

/// Builds these rows of a matrix from what `entries(add)` passes to `add(row, column, value)`, and ignores the others.
/// The columns keep their numbers. Repeats are summed. `entries` is called twice, which spares a list of them.
template <class Entries>
Matrix assemble(Rows rows, Entries entries) {
  const auto is_own = [&](int row) { return row >= rows.first && row < rows.last; };
  Matrix matrix{.starts = std::vector<int>(rows.count() + 1, 1)};
  matrix.starts[0] = 0;
  entries([&](int row, int column, double /*value*/) {
    if (is_own(row) && row != column) ++matrix.starts[row - rows.first + 1];
  });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.columns.resize(matrix.starts.back());
  matrix.values.resize(matrix.starts.back());
  std::vector<int> last(matrix.starts.begin(), matrix.starts.end() - 1);
  for (int i = 0; i < rows.count(); ++i) matrix.columns[last[i]] = rows.first + i;
  entries([&](int row, int column, double value) {
    if (!is_own(row)) return;
    const int at = row == column ? matrix.starts[row - rows.first] : ++last[row - rows.first];
    matrix.columns[at] = column;
    matrix.values[at] += value;
  });
  compress(matrix);
  return matrix;
}

/// The whole matrix.
template <class Entries>
Matrix assemble(int size, Entries entries) {
  return assemble(Rows{0, size}, entries);
}

/// A copy of these rows.
Matrix slice(const Matrix& matrix, Rows rows);

/// Row and column `order[i]` become the i-th.
Matrix permuted(const Matrix& matrix, std::span<const int> order);

/// For each row, the number of its strongly connected component (Tarjan 1972). A row depends only on components with
/// numbers up to its own, so sorting by them makes the matrix block lower triangular. Linear in the entries.
std::vector<int> dependency_blocks(const Matrix& matrix);

}  // namespace kluft::linalg
