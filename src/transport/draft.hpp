#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

/// The contact of a volume with the fracture volume that it exchanges water with.
struct Wall {
  int parent = -1;
  double length = 0;       ///< m
  double diffusivity = 0;  ///< m³/s: length times the normal component of porosity times dispersion
  double distance = 0;     ///< m, over which that acts
  double area = 0;         ///< m² of matrix in the volume
};

/// A lateral link of the matrix along one side of a fracture line.
struct WallLink {
  int link = 0;
  double velocity = 0;     ///< m/s, Darcy, along it
  double diffusivity = 0;  ///< m²/s: porosity times dispersion along it, over its length
};

/// A grid under construction: all volumes, with lateral links and prescribed inflows only.
struct Draft {
  std::vector<Cell> cells;
  std::vector<Link> links;
  std::vector<Wall> walls;  ///< by cell
  std::vector<WallLink> wall_links;
  std::vector<int> condition;  ///< by cell: the prescribed pressure that it touches, or −1
  mesh::Volumes volumes;

  /// By cell: what its links and prescribed inflows leave over, m²/s.
  std::vector<double> surplus() const;
};

/// Peels layers, each twice as thick as the last, off every sector whose wall `time` of diffusion would not cross.
/// They carry their share of the flow along the wall.
void add_wall_layers(Draft& draft, double time);

/// Passes each volume's surplus to its parent or through the outline, and keeps and orders what the solute can reach.
Grid complete(Draft draft, std::span<const flow::Opening> openings);

}  // namespace kluft::transport
