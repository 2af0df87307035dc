#pragma once

#include "volume/mesh.hpp"

namespace kluft::volume {

/// The longest edge that a triangle may have, in m.
struct Sizes {
  std::vector<double> of_triangle;  ///< which its parts inherit
  std::vector<double> at_vertex;    ///< for the triangles that touch it
};

/// Bisects longest edges and keeps each fracture's mesh Delaunay (Rivara 1997), until the sizes are met or there are
/// `max_vertices`. An edge on a trace is split in all its fractures. Thin strips between traces are left thin, but are
/// filled with right-angled triangles, on which linear elements stay accurate (Babuška and Aziz 1976).
void bisect(Mesh& mesh, Sizes sizes, double max_vertices);

}  // namespace kluft::volume
