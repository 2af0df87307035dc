#include "flow/periodic.hpp"

#include "core/disjoint_sets.hpp"
#include "flow/field.hpp"
#include "flow/fracture_ends.hpp"

namespace kluft::flow {
namespace {

/// Two opposite sides, which are one line of the repeated rock.
struct Seam {
  Side first;
  Side second;
  Vec2 along;
};
constexpr Seam seams[] = {{Side::left, Side::right, {0, 1}}, {Side::bottom, Side::top, {1, 0}}};

std::optional<Side> side_of(const mesh::Line& line, const Boundary& boundary) {
  if (!line.is_boundary() || line.boundary >= std::ssize(boundary.sides)) return std::nullopt;
  return boundary.sides[line.boundary];
}

/// A side's lines, by where they end along the seam.
std::map<double, int> lines_on(const mesh::Mesh& mesh, const Boundary& boundary, Side side, Vec2 along) {
  std::map<double, int> lines;
  for (int i = 0; i < mesh.line_count(); ++i) {
    const auto [a, b] = mesh.segment(mesh.lines[i]);
    if (side_of(mesh.lines[i], boundary) == side) lines[std::max(dot(a, along), dot(b, along))] = i;
  }
  return lines;
}

/// Cuts a line of the outline at rising fractions, and its triangle into a fan. The mesh must be connected afterwards.
void split_into_fan(mesh::Mesh& mesh, int index, std::span<const double> fractions) {
  const mesh::Line whole = mesh.lines[index];
  const Segment segment = mesh.segment(whole);
  const int side = mesh.sides[index][0];
  const int apex = mesh.vertex[mesh::previous(side)];
  const short zone = mesh.zone[mesh::triangle_of(side)];
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    const int point = static_cast<int>(mesh.points.size());
    mesh.points.push_back(segment.at(fractions[i]));
    if (i == 0) mesh.lines[index].b = mesh.vertex[mesh::next(side)] = point;
    mesh::Line& rest = mesh.lines.emplace_back(whole);
    rest.a = point;
    if (i + 1 < fractions.size()) rest.b = point + 1;
    mesh.vertex.insert(mesh.vertex.end(), {rest.a, rest.b, apex});
    mesh.zone.push_back(zone);
  }
}

/// Gives each side of the seam the other's vertices too.
void match_vertices(mesh::Mesh& mesh, const Boundary& boundary, const Seam& seam, double closest) {
  const std::array sides{lines_on(mesh, boundary, seam.first, seam.along),
                         lines_on(mesh, boundary, seam.second, seam.along)};
  for (int own = 0; own < 2; ++own) {
    const std::map<double, int>& other = sides[1 - own];
    for (const auto& [last, line] : sides[own]) {
      const double from = dot(mesh.points[mesh.lines[line].a], seam.along);
      const double to = dot(mesh.points[mesh.lines[line].b], seam.along);
      std::vector<double> fractions;
      auto at = other.upper_bound(std::min(from, to) + closest);
      for (; at != other.end() && at->first < last - closest; ++at)
        fractions.push_back((at->first - from) / (to - from));
      std::sort(fractions.begin(), fractions.end());
      split_into_fan(mesh, line, fractions);
    }
  }
  mesh::connect(mesh);
}

/// The pressure is a linear one plus a fluctuation, which is the same in the volumes that are tied.
class RepeatedRock {
 public:
  RepeatedRock(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary, Vec2 size)
      : mesh_(mesh),
        boundary_(boundary),
        conductances_(mesh, medium),
        volumes_(mesh::build_volumes(mesh, {conductances_.barrier(), conductances_.sealed()})),
        links_(find_links(mesh, conductances_, volumes_)),
        points_(volumes_.count),
        tied_(volumes_.count) {
    for (int c = 0; c < mesh.corners(); ++c) points_[volumes_.of_corner[c]] = mesh.point(c);
    for (int i = 0; i < mesh.line_count(); ++i) {
      for (int end = 0; end < 2 && mesh.lines[i].is_fracture(); ++end) {
        points_[volumes_.of_line[i][end]] = mesh.points[mesh.lines[i].end(end)];
      }
    }
    for (const Seam& seam : seams) tie_matrix(seam);
    tie_fractures(size);
  }

  /// What two unit gradients dissipate, alone and together: the tensor times the area, over the viscosity.
  Tensor2 dissipation(linalg::Ranks ranks) {
    const std::vector<double> along_x = drops({1, 0}, ranks);
    const std::vector<double> along_y = drops({0, 1}, ranks);
    Tensor2 sum;
    double rounding = 0;
    for (std::size_t i = 0; i < links_.size(); ++i) {
      const auto [a, b, conductance] = links_[i];
      sum.xx += conductance * square(along_x[i]);
      sum.xy += conductance * along_x[i] * along_y[i];
      sum.yy += conductance * square(along_y[i]);
      rounding += 1e-20 * conductance * square(norm(points_[b] - points_[a]));
    }
    if (sum.xx < rounding) sum.xx = sum.xy = 0;
    if (sum.yy < rounding) sum.yy = sum.xy = 0;
    return sum;
  }

 private:
  void tie_matrix(const Seam& seam) {
    const auto conducts = [&](int line) {
      return mesh_.lines[line].is_fracture() || !conductances_.is_sealed(mesh_.sides[line][0]);
    };
    const std::map<double, int> others = lines_on(mesh_, boundary_, seam.second, seam.along);
    for (const auto& [last, line] : lines_on(mesh_, boundary_, seam.first, seam.along)) {
      const auto found = others.lower_bound(last - mesh_.segment(mesh_.lines[line]).length() / 2);
      if (found == others.end() || !conducts(line) || !conducts(found->second)) continue;
      // The two lines run in opposite directions.
      for (int end = 0; end < 2; ++end) {
        tied_.unite(outer_volume(mesh_, volumes_, line, end), outer_volume(mesh_, volumes_, found->second, 1 - end));
      }
    }
  }

  void tie_fractures(Vec2 size) {
    std::vector<unsigned> sides(mesh_.points.size(), 0);
    DisjointSets clusters(mesh_.points.size());
    const auto bit_of = [&](const mesh::Line& line) {
      const std::optional<Side> side = side_of(line, boundary_);
      return side ? side_bit(*side) : 0;
    };
    for (const mesh::Line& line : mesh_.lines) {
      for (int end = 0; end < 2; ++end) sides[line.end(end)] |= bit_of(line);
      if (line.is_fracture()) clusters.unite(line.a, line.b);
    }
    std::vector<FractureEnd> ends;
    std::vector<int> volumes;
    for (int i = 0; i < mesh_.line_count(); ++i) {
      const mesh::Line& line = mesh_.lines[i];
      for (int end = 0; end < 2 && line.is_fracture(); ++end) {
        const unsigned left_by = sides[line.end(end)] & ~bit_of(line);
        if (left_by == 0) continue;
        const Vec2 point = mesh_.points[line.end(end)];
        ends.push_back({{point.x / size.x, point.y / size.y},
                        left_by,
                        normalized(point - mesh_.points[line.end(1 - end)]),
                        conductances_.fracture(i).transmissivity(),
                        clusters.find(line.a)});
        volumes.push_back(volumes_.of_line[i][end]);
      }
    }
    for (const auto [a, b] : continue_fractures(ends)) tied_.unite(volumes[a], volumes[b]);
  }

  /// Pa, by link.
  std::vector<double> drops(Vec2 downhill, linalg::Ranks ranks) {
    const auto linear_drop = [&](const Graph::Link& link) { return dot(downhill, points_[link.b] - points_[link.a]); };
    Graph graph{volumes_.count, {}, {{"drive"}}};
    DisjointSets parts(volumes_.count);
    for (const Graph::Link& link : links_) {
      const int a = tied_.find(link.a);
      const int b = tied_.find(link.b);
      if (a == b) continue;
      parts.unite(a, b);
      graph.links.push_back({a, b, link.conductance});
      graph.supplies.push_back({a, 0, -link.conductance * linear_drop(link)});
      graph.supplies.push_back({b, 0, link.conductance * linear_drop(link)});
    }
    for (int cell = 0; cell < graph.cells; ++cell) {
      if (parts.find(cell) == cell) graph.fixed.push_back({cell, 0, 0});
    }
    const Balance fluctuation = solve(graph, ranks);
    std::vector<double> result;
    result.reserve(links_.size());
    for (const Graph::Link& link : links_) {
      result.push_back(linear_drop(link) + fluctuation.drop(tied_.find(link.a), tied_.find(link.b)));
    }
    return result;
  }

  const mesh::Mesh& mesh_;
  const Boundary& boundary_;
  Conductances conductances_;
  mesh::Volumes volumes_;
  std::vector<Graph::Link> links_;
  std::vector<Vec2> points_;  // by volume
  DisjointSets tied_;
};

}  // namespace

Tensor2 periodic_permeability(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary, linalg::Ranks ranks) {
  Box2 box;
  for (const Vec2 point : mesh.points) box.include(point);
  for (const Seam& seam : seams) match_vertices(mesh, boundary, seam, 1e-8 * dot(box.size(), seam.along));
  return medium.viscosity / box.area() * RepeatedRock(mesh, medium, boundary, box.size()).dissipation(ranks);
}

}  // namespace kluft::flow
