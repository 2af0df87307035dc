#pragma once

#include "core/random.hpp"
#include "transport/medium.hpp"
#include "volume/flow.hpp"
#include "volume/places.hpp"

namespace kluft::volume {

/// What holds the solute.
struct Pores {
  std::span<const transport::Fracture> fractures;
  transport::Matrix matrix;
  double decay = 0;  ///< 1/s
};

/// How a particle's way ends.
struct Exit {
  static constexpr int stuck = -1;  ///< where the numerical flow has no way on
  static constexpr int stays = -2;  ///< it started in water that does not move

  int opening = stuck;
  double time = not_a_number;  ///< s, of what survives decay
  double surviving = 1;        ///< the share of its mass
};

/// A particle's way through one triangle. The ends are counted from its start.
struct Passage {
  int triangle = 0;
  double time = 0;    ///< s in the fractures and on their walls, at its end
  double uptake = 0;  ///< √s: the share erfc(uptake / √t) has by then spent less than t in the matrix
};
using Trail = std::vector<Passage>;

/// The ways of particles through a steady flow. The velocity is constant in each triangle, so paths are exact. At a
/// trace a particle keeps its place along it, and goes on into each fracture in proportion to the flow. Its time in the
/// matrix, which is taken as unbounded, is drawn once for the whole way (Neretnieks 1980; Cvetkovic et al. 1999).
class Paths {
 public:
  /// Keeps references to both. `upstream` reverses the flow, which tells where the water at a place came from.
  Paths(const Flow& flow, const Pores& pores, bool upstream = false);

  /// m³/s that enter the rock by an opening, or by all if it is −1, and that did not leave the rock there before.
  double inflow(int opening) const;

  /// m³/s that leave the rock by an opening for good.
  double discharge(int opening) const;

  /// Starts with that water, this share of the way along it. Its passages are added to `trail`.
  Exit from_opening(int opening, double share, Random& random, Trail* trail = nullptr) const;
  Exit from_place(const Place& place, Random& random, Trail* trail = nullptr) const;

 private:
  class Particle;

  struct alignas(64) Cell {
    std::array<double, 3> rate;  ///< 1/s at which the gap to each side closes
    std::array<int, 3> across;   ///< by side: its twin, or −1 on a trace or an outline
    int fracture;
    double speed;  ///< m/s
  };
  /// An edge by which water enters, with the flow of it and of all before it in its opening.
  struct Inlet {
    int side;
    double upto;
  };
  struct Exchange {
    std::vector<Inlet> inlets;
    double entering = 0;  ///< m³/s
    double leaving = 0;
    bool mixes = false;  ///< what leaves the rock there may enter it again, as in a well
  };

  double outflow(int side) const { return sense_ * flow_.outflow[side]; }
  void find_exchanges();

  const Flow& flow_;
  const Pores& pores_;
  double sense_;
  std::vector<Cell> cells_;
  std::vector<Exchange> exchanges_;  // by opening
};

}  // namespace kluft::volume
