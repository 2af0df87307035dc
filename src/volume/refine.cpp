#include "volume/refine.hpp"

#include <numeric>

#include "kluft/core/errors.hpp"
#include "volume/bisection.hpp"

namespace kluft::volume {
namespace {

// By vertex: where a trace or a mouth on a side ends, the length of its last edge. Elsewhere infinite.
std::vector<double> tip_lengths(const Mesh& mesh) {
  std::vector<int> branches(mesh.vertices(), 0);
  std::vector<double> length(mesh.vertices(), infinity);
  for (int side = 0; side < mesh.corners(); ++side) {
    const int other = mesh.around[side];
    const bool is_trace =
        mesh.fracture[triangle_of(other)] != mesh.fracture[triangle_of(side)] || mesh.around[other] != side;
    if ((mesh.label[side] < 0 && !is_trace) || !mesh.leads(side)) continue;
    for (const int v : {mesh.vertex[side], mesh.vertex[next(side)]}) {
      length[v] = branches[v]++ == 0 ? norm(mesh.side_vector(side)) : infinity;
    }
  }
  return length;
}

double longest_edge(const Mesh& mesh, int t) {
  return std::max(
      {norm(mesh.side_vector(3 * t)), norm(mesh.side_vector(3 * t + 1)), norm(mesh.side_vector(3 * t + 2))});
}

// The error that each new triangle may have. One with more, e, makes √(e / allowed) of them, and a little over two at
// least.
double allowed_error(std::span<const double> error, double goal) {
  const double largest = *std::max_element(error.begin(), error.end());
  double low = 1e-12 * largest;
  double high = largest / 2;  // so that the worst is surely split
  std::vector<double> roots(error.size());
  std::transform(error.begin(), error.end(), roots.begin(), [](double e) { return std::sqrt(e); });
  while (high > 1.05 * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    const double root = std::sqrt(middle);
    double sum = 0;
    for (const double own : roots) sum += own * (own > root ? std::min(0.45 * own, root) : own);
    (sum > goal ? high : low) = middle;
  }
  return low;
}

// Child k of a triangle has its corner k, and child 3 is the middle one.
Mesh split_in_four(const Mesh& mesh) {
  const Edges edges = number_edges(mesh);
  Mesh fine{mesh.origin, mesh.points, mesh.frames};
  fine.first_well = mesh.first_well;
  fine.finest = mesh.finest;
  fine.points.resize(mesh.vertices() + edges.count);
  const auto middle = [&](int side) { return mesh.vertices() + edges.of_side[side]; };
  const auto child = [](int corner) { return 3 * (4 * triangle_of(corner) + corner % 3); };
  // The half of the next side round the edge that ends at a vertex.
  const auto next_half = [&](int side, int vertex) {
    const int other = mesh.around[side];
    return mesh.vertex[other] == vertex ? child(other) : child(next(other)) + 2;
  };
  for (int t = 0; t < mesh.triangles(); ++t) {
    const int inner = 3 * (4 * t + 3);
    for (int c = 3 * t; c < 3 * t + 3; ++c) {
      const int v = mesh.vertex[c];
      fine.points[middle(c)] = 0.5 * (mesh.point(c) + mesh.point(next(c)));
      fine.vertex.insert(fine.vertex.end(), {v, middle(c), middle(previous(c))});
      fine.around.insert(fine.around.end(), {next_half(c, v), inner + previous(c) % 3, next_half(previous(c), v)});
      fine.label.insert(fine.label.end(), {mesh.label[c], Mesh::plain, mesh.label[previous(c)]});
    }
    for (int c = 3 * t; c < 3 * t + 3; ++c) {
      fine.vertex.push_back(middle(c));
      fine.around.push_back(child(next(c)) + 1);
      fine.label.push_back(Mesh::plain);
    }
    fine.fracture.insert(fine.fracture.end(), 4, mesh.fracture[t]);
  }
  return fine;
}

}  // namespace

Mesh refine_to_size(Mesh mesh, double size, double max_vertices) {
  const char* const too_many = "the mesh would have more than mesh.max_vertices";
  double area = 0;
  for (int t = 0; t < mesh.triangles(); ++t) area += mesh.area(t);
  if (area / square(size) > max_vertices) throw NumericalError(too_many);

  constexpr double grading = 4;  // the longest edge at a tip or a well, over that of the trace or the bore
  Sizes sizes{std::vector<double>(mesh.triangles(), size), tip_lengths(mesh)};
  for (int side = 0; side < mesh.corners(); ++side) {
    if (mesh.label[side] < mesh.first_well) continue;
    double& own = sizes.at_vertex[mesh.vertex[side]];
    own = std::min(own, norm(mesh.side_vector(side)));
  }
  for (double& own : sizes.at_vertex) own *= grading;
  bisect(mesh, std::move(sizes), max_vertices);
  if (mesh.vertices() >= max_vertices) throw NumericalError(too_many);
  return mesh;
}

Mesh refine_adaptively(Mesh mesh, std::span<const double> error, double reduction, double max_vertices) {
  const double total = std::accumulate(error.begin(), error.end(), 0.0);
  if (!(total > 0)) return mesh;
  const double allowed = allowed_error(error, reduction * total);
  const std::vector<double> tips = tip_lengths(mesh);
  constexpr double slack = 1.3;  // bisection leaves edges this much shorter than the limit, on average
  constexpr double split_once = 0.85;
  constexpr double tip_power = 0.7;  // below one, since the grading round a tip removes error too
  Sizes sizes{std::vector<double>(mesh.triangles()), std::vector<double>(mesh.vertices(), infinity)};
  for (int t = 0; t < mesh.triangles(); ++t) {
    const double size = longest_edge(mesh, t);
    const double share = allowed / error[t];
    sizes.of_triangle[t] = size * std::min(slack * std::sqrt(std::sqrt(share)), share < 1 ? split_once : 2.0);
    for (int c = 3 * t; c < 3 * t + 3 && share < 1; ++c) {
      const int v = mesh.vertex[c];
      if (tips[v] < infinity)
        sizes.at_vertex[v] = std::min(sizes.at_vertex[v], slack * size * std::pow(share, tip_power));
    }
  }
  bisect(mesh, std::move(sizes), max_vertices);
  return mesh;
}

Mesh refine_uniformly(Mesh mesh, int times, double max_vertices) {
  if (times > 0 && std::ldexp(mesh.triangles(), 2 * times - 1) > max_vertices) {
    throw NumericalError("the refined mesh would have more than mesh.max_vertices");
  }
  for (int i = 0; i < times; ++i) mesh = split_in_four(mesh);
  return mesh;
}

}  // namespace kluft::volume
