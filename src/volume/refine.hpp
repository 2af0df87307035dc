#pragma once

#include <span>

#include "volume/mesh.hpp"

namespace kluft::volume {

/// Refines until no edge is longer than `size`, and grades the triangles down to each well and short trace. Throws
/// NumericalError rather than pass `max_vertices`.
Mesh refine_to_size(Mesh mesh, double size, double max_vertices);

/// Refines where `error` (by triangle) is largest, until it is predicted to sum to `reduction` times what it does now
/// or the mesh has about `max_vertices`. The prediction is that of a squared energy norm: it falls as h⁴ in a triangle,
/// but only as h at the tip of a trace.
Mesh refine_adaptively(Mesh mesh, std::span<const double> error, double reduction, double max_vertices);

/// Splits every triangle into four similar ones, `times` over. Throws NumericalError rather than pass `max_vertices`.
Mesh refine_uniformly(Mesh mesh, int times, double max_vertices);

}  // namespace kluft::volume
