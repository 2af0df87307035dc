#include "mesh/refine.hpp"

#include <kluft/core/errors.hpp>

#include <numeric>

namespace kluft::mesh {
namespace {

int longest_side(const Mesh& mesh, int triangle) {
  const auto length2 = [&](int side) { return dot(mesh.side_vector(side), mesh.side_vector(side)); };
  int longest = 3 * triangle;
  for (const int side : {3 * triangle + 1, 3 * triangle + 2}) {
    if (length2(side) > length2(longest)) longest = side;
  }
  return longest;
}

// Marks an edge and, to keep angles bounded (Rivara 1984), the longest side of every triangle with a marked side.
void mark(const Mesh& mesh, int side, std::vector<bool>& marked) {
  std::vector<int> pending{side};
  while (!pending.empty()) {
    const int current = pending.back();
    pending.pop_back();
    if (current < 0 || marked[current]) continue;
    marked[current] = true;
    pending.push_back(mesh.twin[current]);
    pending.push_back(longest_side(mesh, triangle_of(current)));
  }
}

struct Refinement {
  Mesh mesh;
  std::vector<int> parent;  // by triangle
};

// Red–green–blue refinement: four similar children if all sides are marked, else bisection from the longest.
Refinement split(const Mesh& mesh, const std::vector<bool>& marked) {
  Refinement result;
  Mesh& fine = result.mesh;
  fine.origin = mesh.origin;
  fine.points = mesh.points;
  std::vector<int> middle(mesh.corners(), -1);
  for (int side = 0; side < mesh.corners(); ++side) {
    if (!marked[side] || middle[side] >= 0) continue;
    middle[side] = static_cast<int>(fine.points.size());
    if (mesh.twin[side] >= 0) middle[mesh.twin[side]] = middle[side];
    fine.points.push_back(0.5 * (mesh.point(side) + mesh.point(next(side))));
  }
  for (int i = 0; i < mesh.line_count(); ++i) {
    Line line = mesh.lines[i];
    if (const int m = middle[mesh.sides[i][0]]; m >= 0) {
      fine.lines.push_back(line);
      fine.lines.back().b = line.a = m;
    }
    fine.lines.push_back(line);
  }
  const std::size_t children = mesh.triangles() + std::count(marked.begin(), marked.end(), true);
  fine.vertex.reserve(3 * children);
  result.parent.reserve(children);
  for (int t = 0; t < mesh.triangles(); ++t) {
    const auto add = [&](int a, int b, int c) {
      fine.vertex.insert(fine.vertex.end(), {a, b, c});
      fine.zone.push_back(mesh.zone[t]);
      result.parent.push_back(t);
    };
    const auto add_halved = [&](int a, int b, int between, int apex) {
      if (between < 0) return add(a, b, apex);
      add(a, between, apex);
      add(between, b, apex);
    };
    const int marks = int{marked[3 * t]} + int{marked[3 * t + 1]} + int{marked[3 * t + 2]};
    const int side = marks % 3 == 0 ? 3 * t : longest_side(mesh, t);
    const std::array v{mesh.vertex[side], mesh.vertex[next(side)], mesh.vertex[previous(side)]};
    const std::array m{middle[side], middle[next(side)], middle[previous(side)]};
    if (marks == 0) {
      add(v[0], v[1], v[2]);
    } else if (marks == 3) {
      add(v[0], m[0], m[2]);
      add(m[0], m[1], m[2]);
      add(m[0], v[1], m[1]);
      add(m[2], m[1], v[2]);
    } else {
      add_halved(v[1], v[2], m[1], m[0]);
      add_halved(v[2], v[0], m[2], m[0]);
    }
  }
  connect(fine);
  return result;
}

// A fracture's tips, and where a condition may change along a straight or re-entrant outline.
std::vector<bool> singular_points(const Mesh& mesh) {
  std::vector<int> branches(mesh.points.size(), 0);
  std::vector<const Line*> arriving(mesh.points.size(), nullptr);
  for (const Line& line : mesh.lines) {
    if (!line.is_fracture() && !line.is_boundary()) continue;
    ++branches[line.a];
    ++branches[line.b];
    if (line.is_boundary()) arriving[line.b] = &line;
  }
  std::vector<bool> singular(branches.size());
  for (std::size_t v = 0; v < singular.size(); ++v) singular[v] = branches[v] == 1;
  const auto direction = [&](const Line& line) { return normalized(mesh.points[line.b] - mesh.points[line.a]); };
  for (const Line& line : mesh.lines) {
    if (!line.is_boundary() || arriving[line.a]->boundary == line.boundary) continue;
    singular[line.a] = cross(direction(*arriving[line.a]), direction(line)) < 0.1;
  }
  return singular;
}

std::vector<double> predict(const Mesh& coarse, const std::vector<double>& error, const Refinement& fine,
                            const std::vector<bool>& singular) {
  const auto is_singular = [&](const Mesh& mesh, int t) {
    return std::any_of(&mesh.vertex[3 * t], &mesh.vertex[3 * t] + 3,
                       [&](int v) { return v < std::ssize(singular) && singular[v]; });
  };
  std::vector<double> predicted(fine.parent.size());
  for (int t = 0; t < fine.mesh.triangles(); ++t) {
    const int parent = fine.parent[t];
    const double share = fine.mesh.area(t) / coarse.area(parent);
    predicted[t] = error[parent] * (is_singular(fine.mesh, t) ? std::sqrt(share) : square(share));
  }
  return predicted;
}

// The least error among the fewest triangles that together hold `sum` (Dörfler 1996).
double marking_threshold(std::vector<double> error, double sum) {
  auto low = error.begin();
  auto high = error.end();
  while (high - low > 1) {
    const auto middle = low + (high - low) / 2;
    std::nth_element(low, middle, high, std::greater());
    const double held = std::accumulate(low, middle, 0.0);
    if (held >= sum) {
      high = middle;
    } else {
      sum -= held;
      low = middle;
    }
  }
  return *low;
}

}  // namespace

Mesh refine_uniformly(Mesh mesh, int times, double max_vertices) {
  if (times > 0 && std::ldexp(mesh.triangles(), 2 * times - 1) > max_vertices) {
    throw NumericalError("the refined mesh would have more than mesh.max_vertices");
  }
  for (int i = 0; i < times; ++i) mesh = split(mesh, std::vector<bool>(mesh.corners(), true)).mesh;
  return mesh;
}

Mesh refine_towards(Mesh mesh, std::span<const Focus> foci, double max_vertices) {
  while (!foci.empty() && static_cast<double>(mesh.points.size()) < max_vertices) {
    std::vector<bool> marked(mesh.corners(), false);
    for (int t = 0; t < mesh.triangles(); ++t) {
      const double longest = norm(mesh.side_vector(longest_side(mesh, t)));
      if (longest <= size_near(foci, mesh.centroid(t), longest / 2)) continue;
      for (int side = 3 * t; side < 3 * t + 3; ++side) mark(mesh, side, marked);
    }
    if (std::find(marked.begin(), marked.end(), true) == marked.end()) break;
    mesh = split(mesh, marked).mesh;
  }
  return mesh;
}

Mesh refine_adaptively(Mesh mesh, std::vector<double> error, double reduction, double max_vertices,
                       const FirstSplit& first) {
  const std::vector<bool> singular = singular_points(mesh);
  const auto sum = [](std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); };
  const auto split_largest = [&](std::span<const double> weights, double held) {
    const double threshold = marking_threshold({weights.begin(), weights.end()}, held);
    std::vector<bool> marked(mesh.corners(), false);
    for (int side = 0; side < mesh.corners(); ++side) {
      if (weights[triangle_of(side)] >= threshold) mark(mesh, side, marked);
    }
    Refinement fine = split(mesh, marked);
    error = predict(mesh, error, fine, singular);
    mesh = std::move(fine.mesh);
  };
  const double goal = reduction * sum(error);
  if (sum(first.weights) > 0) split_largest(first.weights, first.share * sum(first.weights));

  constexpr int most_passes = 8;  // predictions drift, so solve again by then
  for (int pass = 0; pass < most_passes && static_cast<double>(mesh.points.size()) < max_vertices; ++pass) {
    const double total = sum(error);
    if (!(total > goal)) break;
    // Refining a triangle removes about half of its error.
    split_largest(error, std::clamp(2.5 * (total - goal), 0.1 * total, 0.6 * total));
  }
  return mesh;
}

}  // namespace kluft::mesh
