#pragma once

#include "exports/grid.hpp"
#include "store/record.hpp"

// `record` holds one realization with its fields, and the study's common record. A group is "sections/NAME/".
namespace kluft::exports {

/// The sections' triangles and fractures in the rock's coordinates, with pressure and flow. A vertex is repeated for
/// each pressure that it has, so a jump across a barrier stays sharp.
Grid flow_grid(const store::Record& record, std::span<const std::string> groups);

/// For the cells of that grid.
std::vector<double> concentration(const store::Record& record, std::span<const std::string> groups,
                                  std::size_t snapshot);

/// One section's conforming mesh in its own coordinates, in Gmsh's format 2.2.
void write_msh(std::ostream& out, const store::Record& record, const std::string& group);

}  // namespace kluft::exports
