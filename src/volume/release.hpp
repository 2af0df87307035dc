#pragma once

#include <variant>

#include "transport/breakthrough.hpp"
#include "volume/paths.hpp"

namespace kluft::volume {

/// Where the solute starts: wherever water enters, at one opening, along a path (which may be one point), or in the
/// fractures inside a box.
using Origin = std::variant<transport::AllInflow, transport::AtOpening, std::vector<Vec3>, Box3>;

/// A well or a point at which the concentration is read.
struct Observer {
  std::string name;
  std::vector<Vec3> path;  ///< one point, or that of a well which is no hole in the mesh
  int opening = -1;        ///< instead, a well without a net flow
};

/// Whether water carries the solute in. Only then do observers read a concentration.
bool is_carried_in(const Origin& origin, const std::vector<flow::Opening>& openings);

/// Everything that the transport in a volume depends on.
struct Release {
  const Flow& flow;
  const Pores& pores;
  const transport::Settings& settings;
  const Origin& origin;
  std::span<const Observer> observers;
  double reach = 0;               ///< m, within which a point lies on a fracture
  bool is_off_fractures = false;  ///< the origin is a point that lies on none, so it starts in the nearest that flows
  double capacity = 0;            ///< m³ of water and walls inside an origin that is a box, meshed or not
  std::uint64_t seed = 0;
  std::uint64_t realization = 0;
};

struct Plume {
  transport::Breakthrough curve;
  std::vector<double> leaving;        ///< m³/s, by opening: the water that takes the solute out
  std::vector<double> concentration;  ///< kg/m³ in the fractures' water, by triangle and then by snapshot
};

/// By particles. An observer's curve comes from particles that go upstream from it, and is that of the water which
/// passes it. In a matrix without bounds the mean arrival is infinite unless the solute decays, and is given as NaN.
Plume release(const Release& problem, std::span<const double> times);

/// From a few particles, for choosing a time grid. Empty if no solute leaves.
std::optional<transport::TimeScales> time_scales(const Release& problem);

/// m³: the water that moves, and with `sorbing` what the walls beside it hold too.
double swept_volume(const Flow& flow, const Pores& pores, bool sorbing = false);

}  // namespace kluft::volume
