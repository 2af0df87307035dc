#pragma once

#include "mesh/mesher_protocol.hpp"

namespace kluft::mesh {

/// The constrained Delaunay triangulation of each sheet's convex hull, by CGAL. Throws if two lines cross. It is part
/// of `kluft-mesher` alone.
MeshReply triangulate_sheets(const std::vector<Graph>& sheets);

}  // namespace kluft::mesh
