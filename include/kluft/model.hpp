#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "kluft/network.hpp"
#include "kluft/rock.hpp"

namespace kluft {

using Outline = std::vector<Point>;

inline Outline rectangle(Point min, Point max) { return {min, {max.x, min.y}, max, {min.x, max.y}}; }

/// A part of the domain with a matrix of its own. Where zones overlap, the later one holds.
struct Zone {
  Outline outline;
  Matrix matrix;
};

/// What holds on one side of the domain. With neither value the side is closed.
struct Condition {
  std::optional<double> pressure;  ///< Pa
  std::optional<double> inflow;    ///< m/s into the domain
};

struct Boundary {
  Condition left;
  Condition right;
  Condition bottom;
  Condition top;
};

/// With neither a rate nor a pressure it only observes, and then needs no radius.
struct Well {
  std::string name;
  std::vector<Point> path;           ///< one point, or the two ends of the open interval
  double radius = 0;                 ///< m
  std::optional<double> rate{};      ///< m²/s; positive injects
  std::optional<double> pressure{};  ///< Pa
};

struct ObservationPoint {
  std::string name;
  Point at;
};

struct Meshing {
  std::optional<double> size;       ///< m
  std::optional<double> tolerance;  ///< relative; the mesh is refined until it is met. 0.01 if no size is given
  std::optional<double> snap;       ///< m; points closer than this are one
};

enum class Scheme { none, upwind, high_resolution, particles, reduced, automatic };

/// In kg for each metre of thickness.
struct Source {
  double mass = 1;                      ///< kg
  double duration = 0;                  ///< s over which it enters; 0 for all at once
  std::optional<double> concentration;  ///< kg/m³ from time zero on, instead of a mass
  /// All inflow; or a side, well or observation point by name; or a point; or a region.
  std::variant<std::monostate, std::string, Point, Outline> at{};
  std::optional<double> rate{};                   ///< kg/s from time zero on, instead of a mass
  std::optional<double> initial_concentration{};  ///< kg/m³ in the region, instead of a mass
};

struct Transport {
  Scheme scheme = Scheme::automatic;
  Source source;
  double decay_rate = 0;           ///< 1/s
  std::optional<double> end_time;  ///< s; by default the curve runs until nearly all has arrived
  int steps = 1000;                ///< of the curve's time axis
};

/// Everything but the fractures' geometry. Members mean what the case keys of their names mean, and have the same
/// defaults. Later releases add members at the end.
struct Model {
  Outline domain;
  Matrix matrix;
  std::vector<Zone> zones;
  Fractures fractures;
  double viscosity = 1e-3;  ///< Pa s
  Boundary boundary;
  Meshing mesh;
  Transport transport;
  std::uint64_t seed = 1;  ///< of the particles
  std::vector<Well> wells{};
  std::vector<ObservationPoint> points{};
};

}  // namespace kluft
