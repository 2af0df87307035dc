#include "model/model.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "kluft/core/errors.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::model {
namespace {

struct Feature {
  double size = infinity;  // m
  std::string name;
};

Feature smallest_feature(const Region& region, const flow::Boundary& boundary) {
  Feature smallest;
  for (Ring ring : std::span(region.rings()).subspan(1)) {
    const double area = std::abs(signed_area(ring));
    ring.push_back(ring.front());
    const double width = 4 * area / polyline_length(ring);
    if (width < smallest.size) smallest = {width, fmt::format("the hole at ({:g}, {:g})", ring[0].x, ring[0].y)};
  }
  std::vector<double> lengths(boundary.openings.size(), 0.0);
  for (std::size_t i = 0; i < boundary.pieces.size(); ++i) {
    if (boundary.pieces[i].condition >= 0) lengths[boundary.pieces[i].condition] += boundary.outline[i].length();
  }
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    if (lengths[i] > 0 && lengths[i] < smallest.size && !boundary.openings[i].is_well)
      smallest = {lengths[i], fmt::format("the boundary \"{}\"", boundary.openings[i].name)};
  }
  return smallest;
}

void check_snap_between(double finest, double coarsest, double snap) {
  if (!(snap >= finest && snap <= coarsest)) {
    throw InputError(fmt::format("must lie between {:.2g} and {:.2g} m in this domain", finest, coarsest));
  }
}

}  // namespace

void check_snap(const Region& region, const flow::Boundary& boundary, double snap) {
  check_snap(region, snap);
  const Feature feature = smallest_feature(region, boundary);
  if (snap > feature.size / 4) {
    throw InputError(fmt::format("snapping at {:g} m could remove {}, which measures {:.2g} m; use at most {:.2g} m",
                                 snap, feature.name, feature.size, feature.size / 5));
  }
}

double safe_snap(const Region& region, const flow::Boundary& boundary) {
  const double size = smallest_feature(region, boundary).size;
  const double usual = default_snap(region);
  return usual <= size / 4 ? usual : std::pow(10.0, std::floor(std::log10(size / 20)));
}

void check_snap(const Region& region, double snap) {
  const Vec2 extent = region.bounds().size();
  check_snap_between(1e-8 * norm(extent), 0.05 * std::min(extent.x, extent.y), snap);
}

void check_snap(const Box3& box, double snap) {
  const Vec3 extent = box.size();
  check_snap_between(1e-8 * norm(extent), 0.05 * std::min({extent.x, extent.y, extent.z}), snap);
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

double default_size(const Box3& box, bool is_adapted) {
  return mesh::rounded_size(norm(box.size()) / (is_adapted ? 10 : 30));
}

void limit_size_for_fronts(const Model& model, Section& section) {
  if (!model.tolerance || model.transport.scheme != Scheme::high_resolution) return;
  section.mesh.size = std::min(section.mesh.size, transport::size_for_fronts(section.plane.region, *model.tolerance));
  check_mesh_size(section, section.mesh.size);
}

std::vector<std::string> warnings_on(const Section& section) {
  std::vector<std::string> warnings;
  if (const auto point = section.boundary.pressure_jump()) {
    warnings.push_back(fmt::format(
        "two pressures meet at ({}, {}) in section \"{}\"; the discharge there grows as the mesh is refined", point->x,
        point->y, section.plane.name));
  }
  if (!section.boundary.has_pressure() && !section.boundary.wells.empty()) {
    warnings.push_back(fmt::format("section \"{}\" has no given pressure, so pressures count from that in \"{}\"",
                                   section.plane.name, section.boundary.wells.front().name));
  }
  return warnings;
}

}  // namespace kluft::model
