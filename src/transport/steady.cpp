#include "transport/steady.hpp"

namespace kluft::transport {
namespace {

// The diagonal sums inflows rather than outflows, so that a uniform concentration is steady to the last bit.
template <class Add>
void steady_entries(const Grid& grid, double decay, Add add) {
  for (int i = 0; i < grid.size(); ++i) add(i, i, grid.throughflow[i] + decay * grid.cells[i].storage);
  for (const Link& link : grid.links) {
    if (link.flow > 0 || link.conductance != 0) add(link.to, link.from, -link.flow - link.conductance);
    if (link.conductance == 0) continue;
    add(link.from, link.to, -link.conductance);
    add(link.from, link.from, link.conductance);
    add(link.to, link.to, link.conductance);
  }
}

linalg::Solver steady_solver(const Grid& grid, double decay, linalg::Ranks ranks) {
  return {linalg::assemble(grid.size(), [&](auto add) { steady_entries(grid, decay, add); }),
          linalg::Problem::downstream_once, "transport_", ranks};
}

}  // namespace

std::vector<Integrals> gauged_integrals(const Grid& grid, std::vector<double> mass, double decay, linalg::Ranks ranks) {
  linalg::Solver solver = steady_solver(grid, decay, ranks);
  const std::vector<Gauge> gauges = grid.gauges();
  std::vector<Integrals> integrals(gauges.size());
  std::vector<double> moment(grid.size());
  for (int order = 0; order < 3; ++order) {
    solver.solve(mass, moment);
    for (std::size_t g = 0; g < gauges.size(); ++g) integrals[g][order] = gauges[g].read(moment);
    for (int i = 0; i < grid.size(); ++i) mass[i] = (order + 1) * grid.cells[i].storage * moment[i];
  }
  return integrals;
}

double highest_steady_concentration(const Grid& grid, linalg::Ranks ranks) {
  std::vector<double> steady(grid.size());
  steady_solver(grid, 0, ranks).solve(impulse_mass(grid), steady);
  return *std::max_element(steady.begin(), steady.end());
}

std::vector<double> impulse_mass(const Grid& grid, std::span<const double> concentration) {
  std::vector<double> mass(grid.size());
  for (int i = 0; i < grid.size(); ++i) mass[i] = grid.cells[i].release;
  if (concentration.empty()) return mass;
  // From what the cells lack of one, since A takes that state to the inflow, and few digits cancel near it.
  for (int i = 0; i < grid.size(); ++i) mass[i] -= grid.cells[i].inflow;
  steady_entries(grid, 0, [&](int row, int column, double value) { mass[row] += value * (1 - concentration[column]); });
  return mass;
}

}  // namespace kluft::transport
