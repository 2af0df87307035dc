#include "flow/measures.hpp"

#include <set>

#include "flow/periodic.hpp"
#include "mesh/locate.hpp"

namespace kluft::flow {
namespace {

/// m², holes included.
double area_within_outline(const Boundary& boundary) {
  const Vec2 origin = boundary.outline.front().a;
  double area = 0;
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
    area += cross(boundary.outline[i].a - origin, boundary.outline[i].b - origin) / 2;
  }
  return area;
}

struct SideSummary {
  double length = 0;
  double open_length = 0;
  Vec2 moment;
  bool is_uniform = true;  ///< all that is open has one pressure or one inflow

  Vec2 middle() const { return moment / length; }
};

SideSummary summarise_side(const Boundary& boundary, Side side) {
  SideSummary summary;
  const Boundary::Piece* first = nullptr;
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
    if (boundary.sides[i] != side) continue;
    const Boundary::Piece& piece = boundary.pieces[i];
    const double length = boundary.outline[i].length();
    summary.length += length;
    summary.moment += length * boundary.outline[i].at(0.5);
    if (piece.kind == Kind::closed) continue;
    if (first == nullptr) first = &piece;
    summary.open_length += length;
    summary.is_uniform &= piece.kind == first->kind && piece.start == first->start && piece.end == first->start;
  }
  return summary;
}

bool joins_opposite_sides(const Boundary& boundary) {
  // Stretches on an irregular outline seldom end just at its corners.
  constexpr double slack = 0.1;
  const auto is_open = [&](Side side) {
    const SideSummary summary = summarise_side(boundary, side);
    return summary.is_uniform && summary.open_length > (1 - slack) * summary.length;
  };
  const auto is_closed = [&](Side side) {
    const SideSummary summary = summarise_side(boundary, side);
    return summary.open_length <= slack * summary.length;
  };
  using enum Side;
  return (is_open(left) && is_open(right) && is_closed(bottom) && is_closed(top)) ||
         (is_open(bottom) && is_open(top) && is_closed(left) && is_closed(right));
}

bool has_linear_pressure_all_round(const Boundary& boundary) {
  const double level = boundary.pieces.front().start;
  const double area = area_within_outline(boundary);
  Vec2 gradient;  // the mean, by the divergence theorem
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
    const Boundary::Piece& piece = boundary.pieces[i];
    if (piece.kind != Kind::pressure) return false;
    const double mean = (piece.start + piece.end) / 2 - level;
    gradient += mean / area * perpendicular(boundary.outline[i].a - boundary.outline[i].b);
  }
  const double allowed = 1e-3 * norm(gradient) * std::sqrt(area);
  const auto fits = [&](Vec2 point, double pressure) {
    return std::abs(pressure - level - dot(gradient, point - boundary.outline.front().a)) < allowed;
  };
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
    const auto [a, b] = boundary.outline[i];
    if (!fits(a, boundary.pieces[i].start) || !fits(b, boundary.pieces[i].end)) return false;
  }
  return true;
}

bool drives_water_evenly(const Boundary& boundary) {
  for (std::size_t i = 0; i < boundary.pieces.size(); ++i) {
    const Boundary::Piece& piece = boundary.pieces[i];
    if (piece.is_recharge || (i >= boundary.sides.size() && piece.kind != Kind::closed)) return false;
  }
  return joins_opposite_sides(boundary) || has_linear_pressure_all_round(boundary);
}

/// The same outline, closed, with two openings for the pressures of a measurement.
Boundary closed_outline(const Boundary& boundary) {
  return {boundary.outline, std::vector<Boundary::Piece>(boundary.pieces.size()), {{"first"}, {"second"}}};
}

/// The integral of the Darcy velocity over the rock, m³/s.
Vec2 total_flow(const mesh::Mesh& mesh, const Boundary& boundary, const Field& field) {
  std::map<int, Vec2> open;
  for_each_open_volume(mesh, field.volumes, boundary, [&](int volume, int, int v) { open[volume] = mesh.points[v]; });
  Vec2 sum;
  for (const auto& [volume, point] : open) sum += -field.entering[volume] * point;
  return sum;
}

Tensor2 linear_permeability(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                            linalg::Ranks ranks) {
  const auto flow = [&](Vec2 downhill) {
    const Boundary linear = under_linear_pressure(boundary, downhill);
    return total_flow(mesh, linear, solve(mesh, medium, linear, ranks));
  };
  const Vec2 along_x = flow({1, 0});
  const Vec2 along_y = flow({0, 1});
  return medium.viscosity / area_within_outline(boundary) * Tensor2{along_x.x, (along_x.y + along_y.x) / 2, along_y.y};
}

Tensor2 no_flow_permeability(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                             linalg::Ranks ranks) {
  // Under a unit gradient: the dissipation, and the total flow.
  const auto flow = [&](Side from, Side to) {
    const double distance = norm(summarise_side(boundary, to).middle() - summarise_side(boundary, from).middle());
    Boundary permeameter = closed_outline(boundary);
    for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
      if (boundary.sides[i] == from) permeameter.pieces[i] = {0, Kind::pressure, distance, distance};
      if (boundary.sides[i] == to) permeameter.pieces[i] = {1, Kind::pressure, 0, 0};
    }
    const Field field = solve(mesh, medium, permeameter, ranks);
    return std::pair{field.dissipation, total_flow(mesh, permeameter, field)};
  };
  const auto [xx, along_x] = flow(Side::left, Side::right);
  const auto [yy, along_y] = flow(Side::bottom, Side::top);
  const double most = std::sqrt(xx * yy);  // beyond which some direction would have a negative permeability
  const double xy = std::clamp((along_x.y + along_y.x) / 2, -most, most);
  return medium.viscosity / area_within_outline(boundary) * Tensor2{xx, xy, yy};
}

}  // namespace

double effective_permeability(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                              const Field& field) {
  if (!drives_water_evenly(boundary)) return not_a_number;
  if (field.discharge == 0) return 0;
  std::vector<double> length(field.net_inflow.size(), 0.0);
  std::vector<Vec2> moment(field.net_inflow.size());
  for (const mesh::Line& line : mesh.lines) {
    const int condition = line.is_boundary() ? boundary.pieces[line.boundary].condition : -1;
    if (condition < 0) continue;
    length[condition] += mesh.segment(line).length();
    moment[condition] += mesh.segment(line).length() * mesh.segment(line).at(0.5);
  }
  Vec2 carried;  // discharge times distance, m³/s
  for (std::size_t i = 0; i < length.size(); ++i) {
    if (length[i] > 0) carried += field.net_inflow[i] / length[i] * moment[i];
  }
  const double area = enclosed_area(mesh);
  if (norm(carried) < 1e-6 * field.discharge * std::sqrt(area)) return not_a_number;
  return medium.viscosity * dot(carried, carried) / (area * field.dissipation);
}

Boundary under_linear_pressure(const Boundary& boundary, Vec2 downhill) {
  Boundary linear = closed_outline(boundary);
  const Vec2 origin = boundary.outline.front().a;
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) {
    const auto [a, b] = boundary.outline[i];
    linear.pieces[i] = {0, Kind::pressure, -dot(downhill, a - origin), -dot(downhill, b - origin)};
  }
  return linear;
}

bool suits(const Boundary& boundary, TensorSides sides) {
  if (sides == TensorSides::linear) return true;
  if (sides == TensorSides::no_flow) return std::set(boundary.sides.begin(), boundary.sides.end()).size() == 4;
  Box2 box;
  for (std::size_t i = 0; i < boundary.sides.size(); ++i) box.include(boundary.outline[i].a);
  return area_within_outline(boundary) > (1 - 1e-7) * box.area();
}

Tensor2 permeability_tensor(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary, TensorSides sides,
                            linalg::Ranks ranks) {
  if (sides == TensorSides::periodic) return periodic_permeability(mesh, medium, boundary, ranks);
  return sides == TensorSides::linear ? linear_permeability(mesh, medium, boundary, ranks)
                                      : no_flow_permeability(mesh, medium, boundary, ranks);
}

bool is_overstated(const Tensor2& linear, const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                   linalg::Ranks ranks) {
  const TensorSides sides = suits(boundary, TensorSides::periodic) ? TensorSides::periodic : TensorSides::no_flow;
  if (!suits(boundary, sides)) return false;
  const Tensor2 other = permeability_tensor(mesh, medium, boundary, sides, ranks);
  const double rounding = 1e-12 * (linear.xx + linear.yy);
  return linear.xx > 2 * other.xx + rounding || linear.yy > 2 * other.yy + rounding;
}

std::vector<double> sample_pressure(const mesh::Mesh& mesh, const Medium& medium, const Field& field,
                                    std::vector<Vec2> points, double reach) {
  for (Vec2& point : points) point = point - mesh.origin;
  const std::vector<int> triangles = mesh::locate(mesh, points, reach);
  std::vector<double> pressure(points.size(), not_a_number);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const int t = triangles[i];
    if (t < 0 || medium.permeability[mesh.zone[t]].xx == 0) continue;
    pressure[i] = 0;
    for (int c = 3 * t; c < 3 * t + 3; ++c) {
      pressure[i] +=
          dot(mesh.gradient(c), points[i] - mesh.point(mesh::next(c))) * field.pressure[field.volumes.of_corner[c]];
    }
  }
  return pressure;
}

}  // namespace kluft::flow
