#pragma once

#include "transport/gauge.hpp"
#include "transport/sites.hpp"

namespace kluft::transport {

/// A face between two control volumes.
struct Link {
  enum class Kind : char {
    matrix,
    fracture,
    wall,  ///< from a fracture into the rock beside it, or on through its layers
  };

  int from = 0;
  int to = 0;
  double flow = 0;         ///< m²/s
  double conductance = 0;  ///< m²/s, of dispersion; negative across from an obtuse angle
  Vec2 at;
  Kind kind = Kind::matrix;
};

struct Cell {
  double storage = 0;  ///< m², with sorption
  double inflow = 0;   ///< m²/s, through the outline
  double outflow = 0;
  Vec2 centre;
  Vec2 vertex;
  bool in_fracture = false;
  double length = 0;  ///< m along its fracture; zero where three or more branches meet
  /// m²/s: its part of the source, as the water at unit concentration that would bring as much.
  double release = 0;
};

/// The control volumes that the solute can reach, with every link's flow positive.
struct Grid {
  std::vector<Cell> cells;
  std::vector<Link> links;
  std::vector<double> throughflow;  ///< m²/s into each cell
  mesh::Volumes volumes;            ///< in the cells' numbers; −1 where out of reach
  double released = 0;              ///< m²/s, in all cells
  /// The share of a local source that neither water nor diffusion takes to an outlet. Its cells are left out, unless
  /// nothing leaves at all.
  double trapped = 0;
  // Each of these reads the steady state of `release` as a share of it.
  Gauge outflow;
  std::vector<Gauge> outlets;    ///< by opening
  std::vector<Gauge> observers;  ///< s/m²: the concentration, over the rate of release
  /// s: when the fastest paths arrive by advection alone. The finest time scale worth resolving.
  double first_arrival = 0;
  /// s: the same with the delay by the walls, which can be many times as long.
  double onset = 0;

  int size() const { return static_cast<int>(cells.size()); }
  /// The outflow, then the outlets that have some of it unless one has all, then the observers.
  std::vector<Gauge> gauges() const;
  /// Multiplies the release. The gauges then still read shares of it.
  void scale_release(double factor);
};

enum class Layout {
  /// The classic box: a vertex's fractures and the matrix round it are one volume.
  merged,
  /// Fractures and each sector have their own.
  separate,
};

struct GridRules {
  Layout layout = Layout::separate;
  bool layered = false;    ///< thin layers beside the fractures resolve diffusion into their walls
  bool downstream = true;  ///< otherwise cells keep the mesh's order
  double decay = 0;        ///< 1/s; with the next, it says how thin the layers must be
  double refinement = 1;
};

Grid build_grid(const flow::Solution& flow, const flow::Medium& rock, const flow::Boundary& boundary,
                const Medium& medium, const Sites& sites, const GridRules& rules);

}  // namespace kluft::transport
