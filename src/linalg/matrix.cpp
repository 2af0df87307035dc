#include "linalg/matrix.hpp"

#include <algorithm>

namespace kluft::linalg {

void compress(Matrix& matrix) {
  std::vector<int>& columns = matrix.columns;
  std::vector<double>& values = matrix.values;
  int kept = 0;
  for (int row = 0; row < matrix.size(); ++row) {
    const int begin = kept;
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {  // insertion, since rows are short
      const int column = columns[k];
      const double value = values[k];
      int at = kept;
      while (at > begin && columns[at - 1] > column) --at;
      if (at > begin && columns[at - 1] == column) {
        values[at - 1] += value;
        continue;
      }
      for (int moved = kept++; moved > at; --moved) {
        columns[moved] = columns[moved - 1];
        values[moved] = values[moved - 1];
      }
      columns[at] = column;
      values[at] = value;
    }
    matrix.starts[row] = begin;
  }
  matrix.starts.back() = kept;
  columns.resize(kept);
  values.resize(kept);
  columns.shrink_to_fit();
  values.shrink_to_fit();
}

Matrix slice(const Matrix& matrix, Rows rows) {
  const int begin = matrix.starts[rows.first];
  const int end = matrix.starts[rows.last];
  Matrix part{{matrix.starts.begin() + rows.first, matrix.starts.begin() + rows.last + 1},
              {matrix.columns.begin() + begin, matrix.columns.begin() + end},
              {matrix.values.begin() + begin, matrix.values.begin() + end}};
  for (int& start : part.starts) start -= begin;
  return part;
}

Matrix permuted(const Matrix& matrix, std::span<const int> order) {
  std::vector<int> position(order.size());
  for (int i = 0; i < std::ssize(order); ++i) position[order[i]] = i;
  Matrix result;
  result.columns.reserve(matrix.columns.size());
  result.values.reserve(matrix.values.size());
  for (const int row : order) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      result.columns.push_back(position[matrix.columns[k]]);
      result.values.push_back(matrix.values[k]);
    }
    result.starts.push_back(static_cast<int>(result.columns.size()));
  }
  compress(result);
  return result;
}

std::vector<int> dependency_blocks(const Matrix& matrix) {
  const int size = matrix.size();
  std::vector<int> block(size, -1);
  std::vector<int> visit(size, -1);
  std::vector<int> lowest(size);
  std::vector<int> cursor(matrix.starts.begin(), matrix.starts.end() - 1);
  std::vector<int> path;
  std::vector<int> open;
  int visits = 0;
  int blocks = 0;
  const auto enter = [&](int row) {
    visit[row] = lowest[row] = visits++;
    path.push_back(row);
    open.push_back(row);
  };
  for (int root = 0; root < size; ++root) {
    if (visit[root] < 0) enter(root);
    while (!path.empty()) {
      const int row = path.back();
      if (cursor[row] < matrix.starts[row + 1]) {
        const int column = matrix.columns[cursor[row]++];
        if (visit[column] < 0) {
          enter(column);
        } else if (block[column] < 0) {
          lowest[row] = std::min(lowest[row], visit[column]);
        }
        continue;
      }
      path.pop_back();
      if (!path.empty()) lowest[path.back()] = std::min(lowest[path.back()], lowest[row]);
      if (lowest[row] != visit[row]) continue;
      for (; block[row] < 0; open.pop_back()) block[open.back()] = blocks;
      ++blocks;
    }
  }
  return block;
}

}  // namespace kluft::linalg
