#include "flow/graph.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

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
    linalg::Solver solver(matrix(linalg::own_rows(rows_, ranks)), rows_, "flow_", ranks, graph_.is_network);
    std::vector<double> change(rows_);
    sum_flows();
    constexpr int most_rounds = 10;
    for (int round = 0; round < most_rounds && rows_ > 0; ++round) {
      if (round > 1) carry_remainders();
      balance_.entering = std::vector<double>();  // the solver's first round is the peak of memory
      solver.solve(surplus_, change);
      for (int cell = 0; cell < graph_.cells; ++cell) {
        if (row_[cell] >= 0) (round == 0 ? balance_.pressure : balance_.remainder)[cell] += change[row_[cell]];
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
    for (int cell = 0; cell < graph_.cells; ++cell) {
      if (opening_[cell] < 0) balance_.entering[cell] = 0;
    }
    return std::move(balance_);
  }

 private:
  bool is_fixed(int cell) const { return opening_[cell] >= 0 && !graph_.openings[opening_[cell]].rate; }
  // The cell whose unknown it shares: the first of its well's, or itself.
  int leader(int cell) const { return opening_[cell] < 0 || is_fixed(cell) ? cell : leaders_[opening_[cell]]; }

  void fix_pressures() {
    balance_.pressure.assign(graph_.cells, not_a_number);
    balance_.remainder.assign(graph_.cells, 0.0);
    opening_.assign(graph_.cells, -1);
    leaders_.assign(graph_.openings.size(), -1);
    for (const auto& [cell, opening, pressure] : graph_.fixed) {
      if (!graph_.openings[opening].rate) {
        balance_.pressure[cell] = is_fixed(cell) ? (balance_.pressure[cell] + pressure) / 2 : pressure;
        opening_[cell] = opening;
      } else if (!is_fixed(cell)) {
        opening_[cell] = opening;
      }
    }
    for (int cell = graph_.cells - 1; cell >= 0; --cell) {
      if (opening_[cell] >= 0 && !is_fixed(cell)) leaders_[opening_[cell]] = cell;
    }
  }

  // Calls `visit(cell, flow)` for the wells' rates, and then for the supplies.
  template <class Visit>
  void for_each_prescribed_flow(Visit visit) const {
    for (std::size_t i = 0; i < leaders_.size(); ++i) {
      if (leaders_[i] >= 0) visit(leaders_[i], graph_.openings[i].rate.value_or(0));
    }
    for (const Graph::Supply& supply : graph_.supplies) visit(supply.cell, supply.flow);
  }

  // One cell of each part that has no fixed pressure, but prescribed flows that balance.
  std::set<int> datum_cells(DisjointSets& parts, const std::vector<double>& level) const {
    struct Budget {
      int first = 0;
      double net = 0;
      double gross = 0;
    };
    std::map<int, Budget> budgets;
    for_each_prescribed_flow([&](int cell, double flow) {
      if (!std::isnan(level[parts.find(cell)])) return;
      Budget& budget = budgets.try_emplace(parts.find(cell), Budget{leader(cell)}).first->second;
      budget.net += flow;
      budget.gross += std::abs(flow);
    });
    std::set<int> cells;
    for (const auto& [part, budget] : budgets) {
      if (budget.gross > 0 && std::abs(budget.net) <= balanced_rates * budget.gross) cells.insert(budget.first);
    }
    return cells;
  }

  // Each connected part starts at one of its own prescribed pressures, so a part with only one has exactly no flow.
  void number_unknowns() {
    const int count = graph_.cells;
    DisjointSets parts(count);
    for (const Graph::Link& link : graph_.links) parts.unite(link.a, link.b);
    for (const Graph::Fixed& fixed : graph_.fixed) parts.unite(fixed.cell, leader(fixed.cell));
    std::vector<double> level(count, not_a_number);
    for (int v = 0; v < count; ++v) {
      if (is_fixed(v)) level[parts.find(v)] = balance_.pressure[v];
    }
    const std::set<int> datums = datum_cells(parts, level);
    for (const int v : datums) level[parts.find(v)] = 0;
    row_.assign(count, -1);
    for (int v = 0; v < count; ++v) {
      if (is_fixed(v) || std::isnan(level[parts.find(v)])) continue;
      balance_.pressure[v] = level[parts.find(v)];
      if (datums.contains(leader(v))) continue;
      row_[v] = leader(v) == v ? rows_++ : row_[leader(v)];
    }
  }

  linalg::Matrix matrix(linalg::Rows rows) const {
    return linalg::assemble(rows, [&](auto add) {
      for (const Graph::Link& link : graph_.links) {
        const int a = row_[link.a];
        const int b = row_[link.b];
        if (a == b) continue;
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
    for (int cell = 0; cell < graph_.cells; ++cell) {
      if (row_[cell] < 0) continue;
      double& pressure = balance_.pressure[cell];
      double& remainder = balance_.remainder[cell];
      const double sum = pressure + remainder;
      const double carried = sum - pressure;
      remainder = (pressure - (sum - carried)) + (remainder - carried);
      pressure = sum;
    }
  }

  // Leaves in `entering` what each cell would need from outside, and in `surplus_` what each unknown has too much.
  void sum_flows() {
    balance_.entering.assign(graph_.cells, 0.0);
    balance_.dissipation = 0;
    for (const Graph::Link& link : graph_.links) {
      const double drop = balance_.drop(link.a, link.b);
      balance_.entering[link.a] += link.conductance * drop;
      balance_.entering[link.b] -= link.conductance * drop;
      balance_.dissipation += link.conductance * square(drop);
    }
    for (const auto& [cell, opening, flow] : graph_.supplies) {
      if (!std::isnan(balance_.pressure[cell])) balance_.entering[cell] -= flow;
    }
    sum_openings();
    surplus_.assign(rows_, 0.0);
    for (int cell = 0; cell < graph_.cells; ++cell) {
      if (row_[cell] >= 0) surplus_[row_[cell]] -= balance_.entering[cell];
    }
    for (std::size_t i = 0; i < leaders_.size(); ++i) {
      if (leaders_[i] >= 0 && row_[leaders_[i]] >= 0)
        surplus_[row_[leaders_[i]]] += graph_.openings[i].rate.value_or(0);
    }
    double imbalance = 0;
    for (const double surplus : surplus_) imbalance += std::abs(surplus);
    balance_.imbalance = imbalance == 0 ? 0 : imbalance / std::abs(balance_.discharge);
  }

  void sum_openings() {
    balance_.net_inflow.assign(graph_.openings.size(), 0.0);
    balance_.outflow.assign(graph_.openings.size(), 0.0);
    balance_.discharge = 0;
    const auto count = [&](int opening, double flow) {
      balance_.net_inflow[opening] += flow;
      if (graph_.openings[opening].is_well) return;
      // Obtuse triangles can reverse a little flow where it can only go one way; there the net flow is the right one.
      const int direction = graph_.openings[opening].direction;
      balance_.discharge += direction == 0 ? std::max(flow, 0.0) : direction > 0 ? flow : 0;
      balance_.outflow[opening] -= direction == 0 ? std::min(flow, 0.0) : direction < 0 ? flow : 0;
    };
    for (const auto& [cell, opening, flow] : graph_.supplies) {
      if (!std::isnan(balance_.pressure[cell])) count(opening, flow);
    }
    for (int v = 0; v < graph_.cells; ++v) {
      if (opening_[v] >= 0) count(opening_[v], balance_.entering[v]);
    }
    for (std::size_t i = 0; i < graph_.openings.size(); ++i) {
      if (!graph_.openings[i].is_well) continue;
      if (graph_.openings[i].rate == 0.0) balance_.net_inflow[i] = 0;  // rather than rounding
      balance_.discharge += std::max(balance_.net_inflow[i], 0.0);
      balance_.outflow[i] = std::max(-balance_.net_inflow[i], 0.0);
    }
  }

  const Graph& graph_;
  Balance balance_;
  std::vector<int> opening_;  // by cell, where the pressure or a well's rate is prescribed
  std::vector<int> leaders_;  // by opening; −1 without a rate
  std::vector<int> row_;      // by cell; −1 if its pressure is no unknown
  int rows_ = 0;
  std::vector<double> surplus_;  // by row
};

}  // namespace

Balance solve(const Graph& graph, linalg::Ranks ranks) { return PressureSolve(graph).run(ranks); }

}  // namespace kluft::flow
