#pragma once

#include "transport/grid.hpp"

namespace kluft::transport {

/// How a volume hangs on the one that takes its surplus of water: a sector on a fracture, a branch on its junction.
struct Attachment {
  int parent = -1;
  double conductance = 0;  ///< m²/s
  Link::Kind kind = Link::Kind::wall;
};

/// The contact of a sector of matrix with one fracture volume. A sector in the corner between two branches has two.
struct Wall {
  int sector = 0;
  int cell = 0;              ///< the fracture's, or once there are layers the last of them
  double length = 0;         ///< m
  double diffusivity = 0;    ///< m³/s: length times the normal component of porosity times dispersion
  double depth = 0;          ///< m: the sector's area over the length of its walls
  double distance = 0;       ///< m, from that cell's value to the sector's
  double share = 1;          ///< of the sector
  bool passes_water = true;  ///< true for one wall of each sector
};

/// A lateral link of the matrix along one side of a fracture line.
struct WallLink {
  int link = 0;
  std::array<int, 2> walls{};  ///< at its ends
  double velocity = 0;         ///< m/s, Darcy, along it
  double diffusivity = 0;      ///< m²/s: porosity times dispersion along it, over its length
  /// m²/s of the link's conductance that its triangle can lose without dispersing uphill, as an obtuse one could.
  double spare_conductance = 0;
};

/// Water that passes between a cell and an opening.
struct Port {
  int cell = 0;
  int opening = 0;
  double flow = 0;  ///< m²/s into the cell
};

/// A grid under construction: all volumes, with lateral links and prescribed inflows only.
struct GridParts {
  std::vector<Cell> cells;
  std::vector<Link> links;
  std::vector<Attachment> attachments;  ///< by cell; `complete` adds those of the walls
  std::vector<Wall> walls;
  std::vector<WallLink> wall_links;
  std::vector<int> condition;  ///< by cell: the prescribed pressure or the well that it touches, or −1
  std::vector<Port> ports;
  mesh::Volumes volumes;

  /// Returns its number.
  int add_cell(const Cell& cell, Attachment attachment, int opening);
  void add_port(const Port& port);
  /// By cell: what its links and prescribed inflows leave over, m²/s.
  std::vector<double> surplus() const;
};

/// Peels layers off every sector: the first as thick as diffusion gets in `time`, and each twice as thick as the last.
/// They carry their share of the flow along the wall.
void add_wall_layers(GridParts& parts, double time);

/// Passes each volume's surplus to its parent or through the outline, and keeps what the solute can reach. The
/// observers in the rock are left for the caller to fill in.
Grid complete(GridParts parts, std::span<const flow::Opening> openings, const Sites& sites, bool downstream);

/// Row i lists the cells that solute can move to from cell i, with the flow to each.
linalg::Matrix successors(const std::vector<Cell>& cells, const std::vector<Link>& links, bool by_dispersion);

}  // namespace kluft::transport
