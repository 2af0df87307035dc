#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/vec.hpp"

namespace kluft::network {

/// What a fracture is made of. A missing value is taken from the case's [fractures] table when flow is solved.
struct Properties {
  std::optional<double> aperture;             ///< m
  std::optional<double> permeability;         ///< m², along the fracture; by default aperture² / 12
  std::optional<double> normal_permeability;  ///< m², across it; by default `permeability`
  std::optional<double> porosity;
};

struct PropertyColumn {
  const char* name;
  const char* units;
  std::optional<double> Properties::*member;
};

inline constexpr std::array<PropertyColumn, 4> property_columns{
    {{"aperture", "m", &Properties::aperture},
     {"permeability", "m2", &Properties::permeability},
     {"normal_permeability", "m2", &Properties::normal_permeability},
     {"porosity", "1", &Properties::porosity}}};

/// A planar convex polygon in 3D.
struct Fracture {
  std::vector<Vec3> corners;
  std::int64_t id = 0;  ///< unique in its network
  int set = -1;         ///< index into Network::set_names, or −1
  Properties properties;
};

/// A polyline: a fracture of a 2D network, or the cut of a 3D fracture with a section.
struct Trace {
  std::vector<Vec2> points;
  std::int64_t id = 0;  ///< of its fracture; the pieces of one fracture share it
  int set = -1;
  Properties properties;
};

struct Network {
  int dimension = 2;
  std::vector<Trace> traces;        ///< in 2D
  std::vector<Fracture> fractures;  ///< in 3D
  std::vector<std::string> set_names;
};

}  // namespace kluft::network
