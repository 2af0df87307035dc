#pragma once

#include <span>
#include <vector>

namespace kluft::transport {

/// One value that is linear in the cells' concentrations.
struct Gauge {
  std::vector<int> cells;
  std::vector<double> weights;

  void add(int cell, double weight) {
    cells.push_back(cell);
    weights.push_back(weight);
  }
  double read(std::span<const double> state) const {
    double sum = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) sum += weights[i] * state[cells[i]];
    return sum;
  }
};

}  // namespace kluft::transport
