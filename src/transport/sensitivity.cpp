#include "transport/sensitivity.hpp"

namespace kluft::transport {

Sensitivity::Sensitivity(const Grid& grid) : grid_(grid), watched_(grid.size()), by_cell_(grid.size(), 0.0) {
  for (int i = 0; i < grid.size(); ++i) watched_[i] = grid.cells[i].outflow;
}

void Sensitivity::watch(const Gauge& gauge, double share, double scale) {
  for (std::size_t i = 0; i < gauge.cells.size() && scale > 0; ++i)
    watched_[gauge.cells[i]] += gauge.weights[i] * grid_.released * share / scale;
}

void Sensitivity::add(linalg::ShiftedSolver& solver, double rate) {
  constexpr double smearing = 0.1;  // of a face's flow: half its share of upwinding
  std::vector<double> right(grid_.size());
  std::vector<double> forward(grid_.size());
  std::vector<double> adjoint(grid_.size());
  for (int i = 0; i < grid_.size(); ++i) right[i] = grid_.cells[i].release / grid_.released;
  solver.solve(right, forward);
  solver.solve_transposed(watched_, adjoint);
  for (const Link& link : grid_.links) {
    if (link.kind == Link::Kind::wall) continue;
    const double lumped = rate * std::min(grid_.cells[link.from].storage, grid_.cells[link.to].storage) / 3;
    const double change = (smearing * link.flow + lumped) *
                          std::abs((forward[link.from] - forward[link.to]) * (adjoint[link.from] - adjoint[link.to]));
    by_cell_[link.from] += change;
    by_cell_[link.to] += change;
  }
}

std::vector<double> Sensitivity::by_triangle(const mesh::Mesh& mesh) const {
  // A matrix cell shares its value among its triangles, and a fracture's among those beside it.
  const auto for_each_contact = [&](auto visit) {
    for (int corner = 0; corner < mesh.corners(); ++corner) {
      if (const int cell = grid_.volumes.of_corner[corner]; cell >= 0) visit(cell, mesh::triangle_of(corner));
      if (!mesh.on_fracture(corner)) continue;
      for (const int cell : grid_.volumes.of_line[mesh.line_of[corner]]) {
        if (cell >= 0) visit(cell, mesh::triangle_of(corner));
      }
    }
  };
  std::vector<int> contacts(grid_.size(), 0);
  std::vector<double> values(mesh.triangles(), 0.0);
  for_each_contact([&](int cell, int /*triangle*/) { ++contacts[cell]; });
  for_each_contact([&](int cell, int triangle) { values[triangle] += by_cell_[cell] / contacts[cell]; });
  return values;
}

}  // namespace kluft::transport
