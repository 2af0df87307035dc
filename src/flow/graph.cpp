#include "flow/graph.hpp"

#include <fmt/format.h>

#include "core/disjoint_sets.hpp"
#include "core/vec.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::flow {
namespace {

class PressureSolve {
 public:
  explicit PressureSolve(const Graph& graph) : graph_(graph) {
    fix_pressures();
    number_unknowns();
  }

  // Each round solves for the imbalance that the last one left. The imbalance is summed from flows, not from
  // pressures, so it is exact to the rounding of the flows at any contrast in permeability.
  Balance run(linalg::Ranks ranks) {
    const auto size = static_cast<int>(unknowns_.size());
    linalg::Solver solver(matrix(linalg::own_rows(size, ranks)), size, "flow_", ranks);
    std::vector<double> right(unknowns_.size());
    std::vector<double> change(unknowns_.size());
    sum_flows();
    constexpr int most_rounds = 10;
    for (int round = 0; round < most_rounds && !unknowns_.empty(); ++round) {
      if (round > 1) carry_remainders();
      for (std::size_t i = 0; i < unknowns_.size(); ++i) right[i] = -balance_.entering[unknowns_[i]];
      solver.solve(right, change);
      for (std::size_t i = 0; i < unknowns_.size(); ++i) {
        (round == 0 ? balance_.pressure : balance_.remainder)[unknowns_[i]] += change[i];
      }
      const double before = balance_.imbalance;
      sum_flows();
      if (round > 0 && (balance_.imbalance < 1e-12 || (balance_.imbalance < 1e-9 && balance_.imbalance > before / 10)))
        break;
    }
    if (!(balance_.imbalance < 1e-6)) {
      throw NumericalError(
          fmt::format("the flow solver left an imbalance of {:.1e} of the discharge", balance_.imbalance));
    }
    for (const int cell : unknowns_) balance_.entering[cell] = 0;
    return std::move(balance_);
  }

 private:
  void fix_pressures() {
    balance_.pressure.assign(graph_.cells, not_a_number);
    balance_.remainder.assign(graph_.cells, 0.0);
    opening_.assign(graph_.cells, -1);
    for (const auto& [cell, opening, pressure] : graph_.fixed) {
      balance_.pressure[cell] = opening_[cell] < 0 ? pressure : (balance_.pressure[cell] + pressure) / 2;
      opening_[cell] = opening;
    }
  }

  // Each connected part starts at one of its own prescribed pressures, so a part with only one has exactly no flow.
  void number_unknowns() {
    const int count = graph_.cells;
    DisjointSets parts(count);
    for (const Graph::Link& link : graph_.links) parts.unite(link.a, link.b);
    std::vector<double> level(count, not_a_number);
    for (int v = 0; v < count; ++v) {
      if (opening_[v] >= 0) level[parts.find(v)] = balance_.pressure[v];
    }
    row_.assign(count, -1);
    for (int v = 0; v < count; ++v) {
      if (opening_[v] >= 0 || std::isnan(level[parts.find(v)])) continue;
      balance_.pressure[v] = level[parts.find(v)];
      row_[v] = static_cast<int>(unknowns_.size());
      unknowns_.push_back(v);
    }
  }

  linalg::Matrix matrix(linalg::Rows rows) const {
    return linalg::assemble(rows, [&](auto add) {
      for (const Graph::Link& link : graph_.links) {
        const int a = row_[link.a];
        const int b = row_[link.b];
        if (a >= 0) add(a, a, link.conductance);
        if (b >= 0) add(b, b, link.conductance);
        if (a < 0 || b < 0) continue;
        add(a, b, -link.conductance);
        add(b, a, -link.conductance);
      }
    });
  }

  // Moves into each pressure what it can hold of its remainder, without rounding (Knuth's two-sum). At a great contrast
  // the first correction is so large that the remainder would have no digits left for the later ones.
  void carry_remainders() {
    for (const int cell : unknowns_) {
      double& pressure = balance_.pressure[cell];
      double& remainder = balance_.remainder[cell];
      const double sum = pressure + remainder;
      const double carried = sum - pressure;
      remainder = (pressure - (sum - carried)) + (remainder - carried);
      pressure = sum;
    }
  }

  // Leaves in `entering` what each cell would need from outside.
  void sum_flows() {
    balance_.entering.assign(graph_.cells, 0.0);
    balance_.net_inflow.assign(graph_.openings.size(), 0.0);
    balance_.dissipation = balance_.discharge = 0;
    for (const Graph::Link& link : graph_.links) {
      const double drop = balance_.drop(link.a, link.b);
      balance_.entering[link.a] += link.conductance * drop;
      balance_.entering[link.b] -= link.conductance * drop;
      balance_.dissipation += link.conductance * square(drop);
    }
    const auto count = [&](int opening, double flow) {
      balance_.net_inflow[opening] += flow;
      // Obtuse triangles can reverse a little flow where it can only go one way; there the net flow is the right one.
      const int direction = graph_.openings[opening].direction;
      balance_.discharge += direction == 0 ? std::max(flow, 0.0) : direction > 0 ? flow : 0;
    };
    for (const auto& [cell, opening, flow] : graph_.supplies) {
      if (std::isnan(balance_.pressure[cell])) continue;
      balance_.entering[cell] -= flow;
      count(opening, flow);
    }
    double imbalance = 0;
    for (int v = 0; v < graph_.cells; ++v) {
      if (opening_[v] >= 0) {
        count(opening_[v], balance_.entering[v]);
      } else {
        imbalance += std::abs(balance_.entering[v]);
      }
    }
    balance_.imbalance = imbalance == 0 ? 0 : imbalance / std::abs(balance_.discharge);
  }

  const Graph& graph_;
  Balance balance_;
  std::vector<int> opening_;  // by cell, where the pressure is prescribed
  std::vector<int> row_;      // by cell
  std::vector<int> unknowns_;
};

}  // namespace

Balance solve(const Graph& graph, linalg::Ranks ranks) { return PressureSolve(graph).run(ranks); }

}  // namespace kluft::flow
