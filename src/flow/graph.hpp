#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "linalg/solver.hpp"

namespace kluft::flow {

/// A named place where water may enter or leave the rock.
struct Opening {
  std::string name;
  int direction = 0;  ///< +1 if water can only enter there (it has the one highest pressure), −1 if only leave, else 0
  /// The water of a well mixes in it, so what enters it from one cell can leave it for another.
  bool is_well = false;
  /// Into the rock. If set, its fixed cells share whichever pressure gives this flow.
  std::optional<double> rate{};
};

/// Prescribed flows balance if their sum is at most this share of the sum of their sizes.
inline constexpr double balanced_rates = 1e-10;

/// Cells, and the links between them. It has no coordinates, so a section and a volume are solved alike; flows are in
/// m²/s in the one and m³/s in the other.
struct Graph {
  struct Link {
    int a = 0;
    int b = 0;
    double conductance = 0;  ///< flow per Pa
  };
  struct Fixed {
    int cell = 0;
    int opening = 0;
    double pressure = 0;  ///< Pa; a cell that is fixed again takes the mean of that and the new value
  };
  struct Supply {
    int cell = 0;
    int opening = 0;
    double flow = 0;  ///< into the cell
  };

  int cells = 0;
  std::vector<Link> links;
  std::vector<Opening> openings;
  std::vector<Fixed> fixed;
  std::vector<Supply> supplies;
  /// Many small sheets that meet along short lines. Such a graph is cheaper to factorise than one large sheet.
  bool is_network = false;
};

/// The steady flow through a graph.
struct Balance {
  /// Pa, by cell. Where nothing connects to a fixed pressure it is NaN, and supplies and rates are left out. If those
  /// balance, they flow instead, and the first of them is at zero.
  std::vector<double> pressure;
  /// The digits that `pressure` cannot hold. Across a good conduit the whole drop may lie in them.
  std::vector<double> remainder;
  std::vector<double> entering;    ///< through fixed pressures, by cell
  std::vector<double> net_inflow;  ///< by opening
  std::vector<double> outflow;     ///< by opening: all that leaves there
  double discharge = 0;            ///< all that enters
  double dissipation = 0;          ///< flow times Pa
  double imbalance = 0;            ///< the sum of every cell's own, as a fraction of the discharge

  double drop(int from, int to) const {
    const double difference = (pressure[from] - pressure[to]) + (remainder[from] - remainder[to]);
    return std::isnan(difference) ? 0 : difference;
  }
};

/// Collective over `ranks`; all get the whole balance. Throws NumericalError if the flows do not balance.
Balance solve(const Graph& graph, linalg::Ranks ranks = {});

}  // namespace kluft::flow
