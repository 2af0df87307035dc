#pragma once

#include "mesh/grading.hpp"
#include "mesh/mesh.hpp"

namespace kluft::mesh {

/// Splits every triangle into four similar ones, `times` over. Throws NumericalError rather than pass `max_vertices`.
Mesh refine_uniformly(Mesh mesh, int times = 1, double max_vertices = infinity);

/// Splits triangles until they are as small as the foci ask, or the mesh has about `max_vertices`.
Mesh refine_towards(Mesh mesh, std::span<const Focus> foci, double max_vertices);

/// Triangles to be split for another reason: the fewest that together hold `share` of these weights.
struct FirstSplit {
  std::span<const double> weights;
  double share = 0;
};

/// Refines where `error` (by triangle) is largest, until it is predicted to sum to `reduction` times what it does now
/// or the mesh has about `max_vertices`. The prediction is that of a squared energy norm: it falls as h⁴ in a triangle,
/// but only as h in one at a singular point, such as a fracture's tip. The result is nested in `mesh`.
Mesh refine_adaptively(Mesh mesh, std::vector<double> error, double reduction, double max_vertices,
                       const FirstSplit& first = {});

}  // namespace kluft::mesh
