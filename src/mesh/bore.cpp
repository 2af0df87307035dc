#include "mesh/bore.hpp"

#include "mesh/noding.hpp"

namespace kluft::mesh {

Ring Bore::ring() const {
  // A regular polygon's logarithmic capacity, over the radius through its corners (Pólya and Szegő 1951).
  const double capacity = std::tgamma(1 + 1.0 / edges) / (std::tgamma(1 - 1.0 / edges) * std::tgamma(1 + 2.0 / edges));
  const Vec2 along = axis.length() > 0 ? normalized(axis.b - axis.a) : Vec2{1, 0};
  Ring corners;
  for (int k = 0; k < edges; ++k) {
    const double angle = -2 * pi * (k + 0.5) / edges;
    const Vec2 outward = std::cos(angle) * along + std::sin(angle) * perpendicular(along);
    corners.push_back((std::cos(angle) > 0 ? axis.b : axis.a) + radius / capacity * outward);
  }
  return corners;
}

std::optional<Vec2> Bore::contact(const Segment& segment) const {
  if (const auto along = crossing_parameter(segment, axis)) return segment.at(*along);
  const std::array candidates{segment.at(nearest_parameter(segment, axis.a)),
                              segment.at(nearest_parameter(segment, axis.b)), segment.a, segment.b};
  const Vec2 deepest = *std::min_element(candidates.begin(), candidates.end(),
                                         [&](Vec2 p, Vec2 q) { return distance(axis, p) < distance(axis, q); });
  return distance(axis, deepest) < radius ? std::optional(deepest) : std::nullopt;
}

double snap_for(std::span<const Bore> bores, double snap) {
  double finer = snap;
  for (const Bore& bore : bores) finer = std::min({finer, snap / 8, bore.radius / 20});
  return finer;
}

void cut_out(Graph& graph, std::span<const Bore> bores, int first_piece, double snap) {
  if (bores.empty()) return;
  const Enclosure rock = interior(graph);
  int piece = first_piece;
  for (const Bore& bore : bores) {
    const auto first = static_cast<int>(graph.points.size());
    for (const Vec2 corner : bore.ring()) graph.points.push_back(corner);
    for (int k = 0; k < Bore::edges; ++k)
      graph.lines.push_back({.a = first + k, .b = first + (k + 1) % Bore::edges, .boundary = piece++});
  }
  node(graph, snap_for(bores, snap));

  // Noding has removed the traces in the holes. What is left over is where a hole crosses the outline.
  std::vector<Segment> walls;
  for (const Line& line : graph.lines) {
    if (line.boundary >= first_piece) walls.push_back(graph.segment(line));
  }
  const Enclosure holes(std::move(walls));
  const std::size_t removed = std::erase_if(graph.lines, [&](const Line& line) {
    const Vec2 middle = graph.segment(line).at(0.5);
    return line.boundary >= first_piece ? !rock.contains(middle) : line.is_boundary() && holes.contains(middle);
  });
  if (removed > 0) node(graph, snap_for(bores, snap));
}

std::vector<Focus> foci_of(std::span<const Bore> bores) {
  std::vector<Focus> foci;
  for (const auto& [axis, radius] : bores) {
    const double edge = 2 * pi * radius / Bore::edges * 1.05;  // so that the bore's own edges stay whole
    foci.push_back({axis.a, radius, edge});
    if (axis.length() > 0) foci.push_back({axis.b, radius, edge});
  }
  return foci;
}

}  // namespace kluft::mesh
