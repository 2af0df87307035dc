#pragma once

#include "flow/boundary.hpp"
#include "flow/conductances.hpp"

namespace kluft::flow {

/// A prescribed inflow at one end of a line: through half of a piece of outline, or into the mouth of a fracture.
struct Inflow {
  int line = 0;
  int end = 0;
  bool mouth = false;
  int condition = 0;
  double flow = 0;  ///< m²/s
};

/// Steady flow in a section, whose cells are the control volumes. Flows are per metre of thickness.
struct Field : Balance {
  mesh::Volumes volumes;
  std::vector<Inflow> inflows;
  std::vector<double> undelivered;    ///< m²/s by opening: prescribed, but with no way to a prescribed pressure
  std::vector<Vec2> velocity;         ///< Darcy velocity in m/s, by triangle
  std::vector<double> fracture_flow;  ///< m²/s from a to b, by line

  /// Multiplies every flow, and leaves the pressures.
  void scale_flows(double factor);
};

/// The volume that water passing the outline at a line's end enters: the fracture's if there is one.
inline int outer_volume(const mesh::Mesh& mesh, const mesh::Volumes& volumes, int line, int end) {
  return mesh.lines[line].is_fracture() ? volumes.of_line[line][end] : volumes.of_corner[mesh.corner_at(line, end, 0)];
}

/// Calls `visit(volume, piece, vertex)` for the volumes that touch a prescribed pressure or a well, once for each line
/// they touch.
template <class Visit>
void for_each_open_volume(const mesh::Mesh& mesh, const mesh::Volumes& volumes, const Boundary& boundary, Visit visit) {
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (!line.is_boundary() || !boundary.pieces[line.boundary].is_open()) continue;
    for (int end = 0; end < 2; ++end) {
      const int outer = outer_volume(mesh, volumes, i, end);
      const int junction = volumes.junction[line.end(end)];
      visit(outer, line.boundary, line.end(end));
      if (junction >= 0 && junction != outer) visit(junction, line.boundary, line.end(end));
    }
  }
}

/// Between the volumes: through the matrix, along fractures and across barriers.
std::vector<Graph::Link> find_links(const mesh::Mesh& mesh, const Conductances& conductances,
                                    const mesh::Volumes& volumes);

/// Darcy flow by the box scheme (linear finite elements), with fractures as lines and a jump across barriers.
/// Parts that no prescribed pressure reaches carry no flow. Collective over `ranks`; all get the whole field.
Field solve(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary, linalg::Ranks ranks = {});

}  // namespace kluft::flow
