#include "mesh/triangulate.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "core/rounding.hpp"
#include "mesh/mesher.hpp"
#include "mesh/mesher_protocol.hpp"
#include "mesh/restore.hpp"

namespace kluft::mesh {
namespace {

struct Rung {
  int algorithm;  // Gmsh's numbers: 6 Frontal-Delaunay, 5 Delaunay, 1 MeshAdapt
  int tile_points;
  double snap_factor;
};

// The geometry changes only when every algorithm has failed on it.
constexpr std::array<Rung, 6> ladder{{{6, 1500, 1}, {5, 700, 1}, {1, 300, 1}, {6, 1500, 2}, {5, 700, 4}, {1, 300, 10}}};

double size_between_traces(const RepairedMap& map, double largest) {
  const double spacing = enclosed_area(map.graph) / map.report.length_after;
  return 0.8 * spacing < largest ? rounded_size(0.8 * spacing) : largest;
}

// A coarse mesh dominated by the traces' own points would multiply them with every split.
int splits_for(const Graph& graph, double size) {
  const double fewest = std::max(1500.0, 3.0 * static_cast<double>(graph.points.size()));
  const double area = enclosed_area(graph);
  int splits = 0;
  while (expected_vertices(area, std::ldexp(size, splits + 1)) >= fewest) ++splits;
  return splits;
}

// Each point of the graph adds about two vertices, which splitting multiplies. Gmsh's size makes up for that, so that
// the result has as many vertices as meshing at `size` would give.
double coarse_size(const Graph& graph, double size, int splits) {
  const double surplus = 2 * static_cast<double>(graph.points.size()) * (1 - std::ldexp(1.0, -2 * splits));
  const double plain = std::ldexp(size, splits);
  return plain / std::sqrt(1 - surplus / expected_vertices(enclosed_area(graph), plain));
}

// Triangles of the usual size would fan out from a small hole as slivers, which no splitting mends.
std::vector<Focus> small_holes(const Geometry& geometry, double size) {
  std::vector<Focus> foci = foci_of(geometry.local_wells());
  for (const Ring& ring : std::span(geometry.region.rings()).subspan(1)) {
    const Box2 box = bounds(ring);
    const double across = norm(box.size());
    if (across < size) foci.push_back({box.centre() - geometry.origin(), across / 2, across / 3});
  }
  return foci;
}

void halve_lines_near(Graph& graph, std::span<const Focus> foci, double size) {
  for (std::size_t i = 0; i < graph.lines.size() && !foci.empty();) {
    const Segment segment = graph.segment(graph.lines[i]);
    const double allowed = size_near(foci, segment.at(0.5), segment.length() / 2);
    if (allowed >= size || segment.length() <= 1.3 * allowed) {
      ++i;
      continue;
    }
    Line head = graph.lines[i];
    head.b = graph.lines[i].a = static_cast<int>(graph.points.size());
    graph.points.push_back(segment.at(0.5));
    graph.lines.push_back(head);
  }
}

MeshJob prepare(const RepairedMap& map, const Geometry& geometry, double size, const Rung& rung,
                const Settings& settings) {
  const double snap = snap_for(geometry.wells, map.report.snap);
  MeshJob job{.graph = map.graph, .size = size, .jitter = 1e-3 * snap, .algorithm = rung.algorithm};
  job.foci = small_holes(geometry, size);
  halve_lines_near(job.graph, job.foci, size);
  job.tiles = cut_into_tiles(job.graph, snap, rung.tile_points);
  for (const Line& line : job.graph.lines) {
    job.divisions.push_back(std::max(1, static_cast<int>(std::ceil(job.graph.segment(line).length() / size - 1e-6))));
  }
  job.time_limit = settings.time_limit.value_or(60 + 0.01 * static_cast<double>(job.graph.lines.size()));
  return job;
}

// Along a Z curve, so that neighbours in the mesh are neighbours in memory and runs of triangles are compact.
void sort_by_position(std::vector<std::array<int, 3>>& triangles, const std::vector<Vec2>& points) {
  const Box2 box = bounds(points);
  const double scale = 0xffff / (3 * std::max(box.size().x, box.size().y));
  std::vector<std::pair<unsigned, std::array<int, 3>>> keyed;
  keyed.reserve(triangles.size());
  for (auto t : triangles) {
    const Vec2 cell = scale * (points[t[0]] + points[t[1]] + points[t[2]] - 3 * box.min);
    unsigned key = 0;
    for (int bit = 0; bit < 16; ++bit) {
      key |= (static_cast<unsigned>(cell.x) >> bit & 1U) << (2 * bit + 1);
      key |= (static_cast<unsigned>(cell.y) >> bit & 1U) << (2 * bit);
    }
    if (cross(points[t[1]] - points[t[0]], points[t[2]] - points[t[0]]) < 0) std::swap(t[1], t[2]);
    std::rotate(t.begin(), std::min_element(t.begin(), t.end()), t.end());
    keyed.emplace_back(key, t);
  }
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t i = 0; i < keyed.size(); ++i) triangles[i] = keyed[i].second;
}

Mesh assemble(const MeshJob& job, MeshReply reply) {
  if (reply.outcome != MeshReply::Outcome::meshed) throw NumericalError(reply.reason);
  Mesh mesh;
  mesh.points = job.graph.points;
  for (std::size_t i = 0; i < job.graph.lines.size(); ++i) {
    Line rest = job.graph.lines[i];
    for (int k = 1; k < job.divisions[i]; ++k) {
      Line part = rest;
      part.b = rest.a = static_cast<int>(mesh.points.size());
      mesh.points.push_back(job.graph.segment(job.graph.lines[i]).at(static_cast<double>(k) / job.divisions[i]));
      mesh.lines.push_back(part);
    }
    mesh.lines.push_back(rest);
  }
  mesh.points.insert(mesh.points.end(), reply.inner_points.begin(), reply.inner_points.end());
  for (const auto& triangle : reply.triangles) {
    for (const int v : triangle) {
      if (v < 0 || v >= std::ssize(mesh.points)) throw NumericalError("the mesh has an unknown vertex");
    }
  }
  sort_by_position(reply.triangles, mesh.points);
  for (const auto& triangle : reply.triangles) mesh.vertex.insert(mesh.vertex.end(), triangle.begin(), triangle.end());
  return mesh;
}

// Together with `connect`, this proves a tiling of the domain. A duplicate vertex would be unused, flatten a triangle
// or open a gap.
void check(const Mesh& mesh, double domain_area) {
  double area = 0;
  for (int t = 0; t < mesh.triangles(); ++t) {
    const double longest =
        std::max({norm(mesh.side_vector(3 * t)), norm(mesh.side_vector(3 * t + 1)), norm(mesh.side_vector(3 * t + 2))});
    if (!(mesh.area(t) > 1e-9 * square(longest))) throw NumericalError("the mesh has a flat triangle");
    area += mesh.area(t);
  }
  if (std::abs(area - domain_area) > 1e-9 * domain_area) throw NumericalError("the mesh does not cover the domain");
  std::vector<bool> used(mesh.points.size(), false);
  for (const int v : mesh.vertex) used[v] = true;
  if (std::find(used.begin(), used.end(), false) != used.end()) throw NumericalError("the mesh has a stray vertex");
}

void place(Mesh& mesh, const Geometry& geometry) {
  mesh.origin = geometry.origin();
  mesh.zone.assign(mesh.triangles(), 0);
  for (std::size_t zone = 0; zone < geometry.zones.size(); ++zone) {
    for (int t = 0; t < mesh.triangles(); ++t) {
      if (geometry.zones[zone].contains(mesh.origin + mesh.centroid(t))) mesh.zone[t] = static_cast<short>(zone + 1);
    }
  }
}

// Runs one step of a rung, and notes why it failed.
template <class Step>
bool attempt(std::vector<std::string>& failures, Step step) {
  try {
    step();
    return true;
  } catch (const NumericalError& error) {
    failures.emplace_back(error.what());
    return false;
  }
}

}  // namespace

double rounded_size(double size) { return to_digits(1.0001 * size, 3); }

double default_size(const Region& region) { return rounded_size(std::sqrt(region.area()) / 64); }

double expected_vertices(double area, double size) { return 2 / std::sqrt(3.0) * area / square(size); }

const RepairedMap& Triangulator::repaired(double snap) {
  if (!repaired_ || repaired_->report.snap != snap) repaired_ = repair(traces_, strength_, geometry_, snap);
  return *repaired_;
}

Triangulation Triangulator::triangulate(const Settings& settings) {
  Triangulation result;
  for (const Rung& rung : ladder) {
    MeshJob job;
    const bool prepared = attempt(result.failures, [&] {
      const RepairedMap& map = repaired(rung.snap_factor * settings.snap);
      result.repair = map.report;
      const double wanted = settings.follows_traces ? size_between_traces(map, settings.size) : settings.size;
      result.splits = splits_for(map.graph, wanted);
      const double size = coarse_size(map.graph, wanted, result.splits);
      job = prepare(map, geometry_, size, rung, settings);
    });
    if (!prepared) continue;
    if (static_cast<double>(job.graph.points.size()) > settings.max_vertices) {
      throw NumericalError(
          fmt::format("the traces alone have {} vertices, more than mesh.max_vertices", job.graph.points.size()));
    }
    // A slow or disturbed mesher throws past the ladder, for the mesh must not depend on the node.
    MeshReply reply = ask_mesher(job, result.restarts);
    const bool meshed = attempt(result.failures, [&] {
      result.mesh = assemble(job, std::move(reply));
      restore_lines(result.mesh);
      check(result.mesh, enclosed_area(job.graph));
      connect(result.mesh);
    });
    if (meshed) {
      place(result.mesh, geometry_);
      return result;
    }
  }
  check_mesher();
  throw NumericalError(
      fmt::format("meshing failed in all {} attempts; the first: {}", ladder.size(), result.failures[0]));
}

}  // namespace kluft::mesh
