#include "volume/bisection.hpp"

#include <deque>
#include <numeric>

namespace kluft::volume {
namespace {

// Whether the angle between two vectors is wider than that of this cosine, which is negative.
bool is_wider(Vec2 a, Vec2 b, double cosine) {
  return dot(a, b) < 0 && square(dot(a, b)) > square(cosine) * dot(a, a) * dot(b, b);
}

class Bisector {
 public:
  Bisector(Mesh& mesh, Sizes sizes) : mesh_(mesh), sizes_(std::move(sizes)), is_waiting_(mesh.triangles(), false) {}

  void meet_sizes(double max_vertices) {
    work_through(max_vertices, [&](int t) {
      const int side = longest_side(t);
      double size = sizes_.of_triangle[t];
      for (int c = 3 * t; c < 3 * t + 3; ++c) size = std::min(size, sizes_.at_vertex[mesh_.vertex[c]]);
      if (length2(side) <= square(std::max(size, mesh_.finest))) return;
      split(side_to_split(side), 0.5);
      revisit(t);
    });
  }

  // A flip cannot mend a very obtuse angle that faces a trace or an outline; a vertex at its foot does.
  void drop_perpendiculars(double max_vertices) {
    constexpr double widest = -0.7;  // the cosine of 135°
    work_through(std::min(max_vertices, 3.0 * mesh_.vertices()), [&](int t) {
      for (int side = 3 * t; side < 3 * t + 3; ++side) {
        if (mesh_.label[side] == Mesh::plain) continue;
        const Vec2 base = mesh_.side_vector(side);
        const Vec2 to_apex = -mesh_.side_vector(previous(side));
        if (!is_wider(to_apex, to_apex - base, widest)) continue;
        const double along = dot(to_apex, base) / dot(base, base);
        if (std::min(along, 1 - along) * norm(base) > mesh_.finest) return split(side, along);
      }
    });
  }

 private:
  // Visits every triangle, and again whenever it has changed. That goes fracture by fracture, which suits the caches.
  template <class Visit>
  void work_through(double max_vertices, Visit visit) {
    const int count = mesh_.triangles();
    for (int first = 0; first < count; ++first) {
      revisit(first);
      while (!waiting_.empty()) {
        const int t = waiting_.front();
        waiting_.pop_front();
        is_waiting_[t] = false;
        if (mesh_.vertices() < max_vertices) visit(t);
      }
    }
  }

  void revisit(int triangle) {
    if (is_waiting_[triangle]) return;
    is_waiting_[triangle] = true;
    waiting_.push_back(triangle);
  }

  double length2(int side) const { return dot(mesh_.side_vector(side), mesh_.side_vector(side)); }

  int longest_side(int triangle) const {
    const std::array lengths{length2(3 * triangle), length2(3 * triangle + 1), length2(3 * triangle + 2)};
    return 3 * triangle + static_cast<int>(std::max_element(lengths.begin(), lengths.end()) - lengths.begin());
  }

  // The end of the path of ever longer edges; or a trace or outline beside it, if its middle would crowd that.
  int side_to_split(int side) const {
    while (mesh_.label[side] == Mesh::plain) {
      const int onward = longest_side(triangle_of(mesh_.around[side]));
      if (length2(onward) <= length2(side)) break;
      side = onward;
    }
    if (mesh_.label[side] != Mesh::plain) return side;
    constexpr double crowded = -0.5;  // the cosine of 120°
    const Vec3 middle = 0.5 * (mesh_.point(side) + mesh_.point(next(side)));
    const int twin = mesh_.around[side];
    for (const int beside : {next(side), previous(side), next(twin), previous(twin)}) {
      if (mesh_.label[beside] != Mesh::plain &&
          is_wider(mesh_.in_plane(beside, middle, mesh_.point(beside)),
                   mesh_.in_plane(beside, middle, mesh_.point(next(beside))), crowded)) {
        return beside;
      }
    }
    return side;
  }

  // Gives one side's place on its edge to another.
  void move_side(int from, int to) {
    int before = from;
    while (mesh_.around[before] != from) before = mesh_.around[before];
    mesh_.around[to] = before == from ? to : mesh_.around[from];
    if (before != from) mesh_.around[before] = to;
    mesh_.label[to] = mesh_.label[from];
  }

  void join(int side, int twin) {
    mesh_.around[side] = twin;
    mesh_.around[twin] = side;
    mesh_.label[side] = mesh_.label[twin] = Mesh::plain;
  }

  // Each triangle (a, b, c) on the edge from a to b becomes (a, m, c), and (m, b, c) is added.
  void split(int side, double along) {
    const int start = mesh_.vertex[side];
    const int middle = mesh_.vertices();
    mesh_.points.push_back(mesh_.point(side) + along * (mesh_.point(next(side)) - mesh_.point(side)));
    sizes_.at_vertex.push_back(infinity);
    ring_.clear();
    mesh_.for_each_around(side, [&](int s) { ring_.push_back({s, s}); });
    for (std::array<int, 2>& halves : ring_) {
      const int s = halves[0];
      const int added = mesh_.corners();
      mesh_.vertex.insert(mesh_.vertex.end(), {middle, mesh_.vertex[next(s)], mesh_.vertex[previous(s)]});
      mesh_.around.resize(added + 3);
      mesh_.label.resize(added + 3, int{mesh_.label[s]});
      mesh_.fracture.push_back(mesh_.fracture[triangle_of(s)]);
      sizes_.of_triangle.push_back(sizes_.of_triangle[triangle_of(s)]);
      is_waiting_.push_back(false);
      mesh_.vertex[next(s)] = middle;
      move_side(next(s), added + 1);
      join(next(s), added + 2);
      halves[mesh_.vertex[s] == start ? 1 : 0] = added;
      doubtful_.insert(doubtful_.end(), {previous(s), added + 1});
    }
    for (std::size_t i = 0; i < ring_.size(); ++i) {
      for (const int half : {0, 1}) mesh_.around[ring_[i][half]] = ring_[(i + 1) % ring_.size()][half];
    }
    restore_delaunay();
  }

  // Lawson's flips. Each doubtful side faces the new vertex.
  void restore_delaunay() {
    while (!doubtful_.empty()) {
      const int side = doubtful_.back();
      doubtful_.pop_back();
      revisit(triangle_of(side));
      if (mesh_.label[side] != Mesh::plain || !wants_flip(side)) continue;
      const int twin = mesh_.around[side];
      mesh_.vertex[side] = mesh_.vertex[previous(twin)];
      mesh_.vertex[twin] = mesh_.vertex[previous(side)];
      move_side(previous(twin), side);
      move_side(previous(side), twin);
      join(previous(side), previous(twin));
      double& size = sizes_.of_triangle[triangle_of(side)];
      double& other_size = sizes_.of_triangle[triangle_of(twin)];
      size = other_size = std::sqrt(size * other_size);
      doubtful_.insert(doubtful_.end(), {side, next(twin)});
    }
  }

  // The two angles that face the edge sum to over 180°, and both new triangles are sound.
  bool wants_flip(int side) const {
    const Vec3 apex = mesh_.point(previous(side));
    const Vec2 a = mesh_.in_plane(side, apex, mesh_.point(side));
    const Vec2 b = mesh_.in_plane(side, apex, mesh_.point(next(side)));
    const Vec2 d = mesh_.in_plane(side, apex, mesh_.point(previous(mesh_.around[side])));
    const double cotangents = dot(a, b) / std::abs(cross(a, b)) + dot(a - d, b - d) / std::abs(cross(a - d, b - d));
    const double least_area = 0.01 * mesh_.finest * norm(d);
    return cotangents < -1e-6 && cross(a, d) > least_area && cross(d, b) > least_area;
  }

  Mesh& mesh_;
  Sizes sizes_;
  std::deque<int> waiting_;
  std::vector<bool> is_waiting_;          // by triangle
  std::vector<std::array<int, 2>> ring_;  // the halves at the start and at the end of the edge that is being split
  std::vector<int> doubtful_;
};

// Fracture by fracture, with the vertices in the order of their first use.
void renumber(Mesh& mesh) {
  std::vector<int> starts(mesh.frames.size() + 1, 0);
  for (const int f : mesh.fracture) ++starts[f + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> place(mesh.triangles());
  for (int t = 0; t < mesh.triangles(); ++t) place[t] = starts[mesh.fracture[t]]++;
  const auto moved = [&](int corner) { return 3 * place[triangle_of(corner)] + corner % 3; };
  for (int& side : mesh.around) side = moved(side);
  for (std::vector<int>* values : {&mesh.vertex, &mesh.around, &mesh.label}) {
    std::vector<int> sorted(values->size());
    for (int c = 0; c < mesh.corners(); ++c) sorted[moved(c)] = (*values)[c];
    *values = std::move(sorted);
  }
  std::sort(mesh.fracture.begin(), mesh.fracture.end());

  std::vector<int> number(mesh.vertices(), -1);
  std::vector<Vec3> points;
  points.reserve(mesh.points.size());
  for (int& v : mesh.vertex) {
    if (number[v] < 0) {
      number[v] = static_cast<int>(points.size());
      points.push_back(mesh.points[v]);
    }
    v = number[v];
  }
  mesh.points = std::move(points);
}

}  // namespace

void bisect(Mesh& mesh, Sizes sizes, double max_vertices) {
  Bisector bisector(mesh, std::move(sizes));
  bisector.meet_sizes(max_vertices);
  bisector.drop_perpendiculars(max_vertices);
  renumber(mesh);
}

}  // namespace kluft::volume
