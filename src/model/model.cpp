#include "model/model.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "kluft/core/errors.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::model {

void check_snap(const Region& region, double snap) {
  const Vec2 extent = region.bounds().size();
  const double finest = 1e-8 * norm(extent);
  const double coarsest = 0.05 * std::min(extent.x, extent.y);
  if (!(snap >= finest && snap <= coarsest)) {
    throw InputError(fmt::format("must lie between {:.2g} and {:.2g} m in this domain", finest, coarsest));
  }
}

void check_mesh_size(const Section& section, double size) {
  constexpr double least_bytes_per_vertex = 800;
  const double vertices = mesh::expected_vertices(section.plane.region.area(), size);
  const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const std::string count =
      fmt::format("a size of {:.3g} m gives section \"{}\" about {:.2g} vertices", size, section.plane.name, vertices);
  if (vertices > section.mesh.max_vertices) {
    throw InputError(fmt::format("{}; the limit is mesh.max_vertices = {:.2g}", count, section.mesh.max_vertices));
  }
  if (vertices * least_bytes_per_vertex > memory) {
    throw InputError(fmt::format("{}, too many for this machine's {:.0f} GB of memory", count, memory / 1e9));
  }
}

double default_size(const Region& region, bool is_adapted) { return (is_adapted ? 2 : 1) * mesh::default_size(region); }

void limit_size_for_fronts(const Model& model, Section& section) {
  if (!model.tolerance || model.transport.scheme != Scheme::high_resolution) return;
  section.mesh.size = std::min(section.mesh.size, transport::size_for_fronts(section.plane.region, *model.tolerance));
  check_mesh_size(section, section.mesh.size);
}

std::vector<std::string> warnings_on(const Section& section) {
  const auto point = section.boundary.pressure_jump();
  if (!point) return {};
  return {
      fmt::format("two pressures meet at ({}, {}) in section \"{}\"; the discharge there grows as the mesh is refined",
                  point->x, point->y, section.plane.name)};
}

}  // namespace kluft::model
