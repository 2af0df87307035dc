#include "transport/earliest.hpp"

#include <queue>
#include <utility>

#include "transport/grid_parts.hpp"

namespace kluft::transport {
namespace {

// The Laplace transform of the impulse response at `rate`, by one upwind sweep in which the walls only take up solute.
double swept_transform(const Grid& grid, const linalg::Matrix& onward, double rate) {
  std::vector<double> sink(grid.size());
  for (int i = 0; i < grid.size(); ++i) sink[i] = rate * grid.cells[i].storage;
  for (const Link& link : grid.links) {
    if (link.kind != Link::Kind::wall || !(link.conductance > 0)) continue;
    const bool outward = grid.cells[link.from].in_fracture;
    const double whole = rate * grid.cells[outward ? link.to : link.from].storage;
    // That of a half-space at high rates, and of the whole sector at low ones.
    sink[outward ? link.from : link.to] += whole / std::sqrt(1 + 2 * whole / link.conductance);
  }
  std::vector<double> entering(grid.size());
  std::vector<double> passed(grid.size(), 0.0);
  for (int i = 0; i < grid.size(); ++i) entering[i] = grid.cells[i].release;
  double leaving = 0;
  // The flow has small cycles, whose cells are in no order. The sweep steps back for what they would lose.
  long visits_left = 20L * grid.size();
  for (int i = 0, next = 1; i < grid.size(); i = next++) {
    if (grid.throughflow[i] == 0 || entering[i] == 0) continue;
    passed[i] += entering[i];
    const double concentration = std::exchange(entering[i], 0.0) / (grid.throughflow[i] + sink[i]);
    for (int k = onward.starts[i]; k < onward.starts[i + 1]; ++k) {
      const int to = onward.columns[k];
      entering[to] += onward.values[k] * concentration;
      if (to < next && entering[to] > 1e-3 * passed[to] && --visits_left > 0) next = to;
    }
    leaving += grid.cells[i].outflow * concentration;
  }
  return leaving;
}

// The shortest sum of transit times from the source (Dijkstra), until `is_enough(cell)`. `passing` is what goes through
// each cell in m²/s, and solute moves along the entries of `onward` that hold over `trickle` of that.
template <class Enough>
double shortest_time(const Grid& grid, const linalg::Matrix& onward, std::span<const double> passing, double trickle,
                     Enough is_enough) {
  using Arrival = std::pair<double, int>;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> queue;
  std::vector<bool> queued(grid.size(), false);
  const auto enter = [&](int i, double time) {
    if (!queued[i] && passing[i] > 0) queue.emplace(time + grid.cells[i].storage / passing[i], i);
    queued[i] = true;
  };
  for (int i = 0; i < grid.size(); ++i) {
    if (grid.cells[i].release > 0) enter(i, 0);
  }
  double time = 0;
  while (!queue.empty()) {
    const int i = queue.top().second;
    time = queue.top().first;
    queue.pop();
    if (is_enough(i)) break;
    for (int k = onward.starts[i]; k < onward.starts[i + 1]; ++k) {
      if (onward.values[k] >= trickle * passing[i]) enter(onward.columns[k], time);
    }
  }
  return time;
}

}  // namespace

// The time that 5 % as much outflow as the source's water beats.
double first_arrival(const Grid& grid) {
  constexpr double trickle = 0.01;  // is no path: it would cross a cell as fast as the main stream does
  double arrived = 0;
  return shortest_time(grid, successors(grid.cells, grid.links, false), grid.throughflow, trickle,
                       [&](int cell) { return (arrived += grid.cells[cell].outflow) >= 0.05 * grid.released; });
}

double first_local_arrival(const Grid& grid) {
  std::vector<double> passing = grid.throughflow;
  for (const Link& link : grid.links) {
    for (const int cell : {link.from, link.to}) passing[cell] += std::max(link.conductance, 0.0);
  }
  std::vector<bool> is_gauged(grid.size(), false);
  for (const Gauge& gauge : grid.gauges()) {
    for (const int cell : gauge.cells) is_gauged[cell] = true;
  }
  return shortest_time(grid, successors(grid.cells, grid.links, true), passing, 0,
                       [&](int cell) { return is_gauged[cell]; });
}

// A front that arrives at t has the transform exp(−rate · t), so the rate at which that is 1 / 3000 is 8 / t.
double onset(const Grid& grid, double decay) {
  constexpr double exponent = 8;
  constexpr int most_doublings = 60;
  const linalg::Matrix onward = successors(grid.cells, grid.links, false);
  const double faint = std::exp(-exponent) * swept_transform(grid, onward, decay);
  double time = grid.first_arrival;
  for (int i = 0; i < most_doublings && swept_transform(grid, onward, decay + exponent / (2 * time)) < faint; ++i)
    time *= 2;
  return time;
}

}  // namespace kluft::transport
