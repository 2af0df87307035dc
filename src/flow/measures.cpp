#include "flow/measures.hpp"

#include "mesh/locate.hpp"

namespace kluft::flow {

double effective_permeability(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                              const Field& field) {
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

Tensor2 permeability_tensor(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary,
                            linalg::Ranks ranks) {
  double area = 0;  // within the outline, holes included
  const auto mean_flow = [&](Vec2 downhill) {
    Boundary linear{boundary.outline, std::vector<Boundary::Piece>(boundary.pieces.size()), {{"outline"}}};
    area = 0;
    for (std::size_t i = 0; i == 0 || !(linear.outline[i - 1].b == linear.outline[0].a); ++i) {
      const Segment local{linear.outline[i].a - mesh.origin, linear.outline[i].b - mesh.origin};
      linear.pieces[i] = {0, Kind::pressure, -dot(downhill, local.a), -dot(downhill, local.b)};
      area += cross(local.a, local.b) / 2;
    }
    const Field field = solve(mesh, medium, linear, ranks);
    std::map<int, Vec2> open;
    for_each_open_volume(mesh, field.volumes, linear, [&](int volume, int, int v) { open[volume] = mesh.points[v]; });
    Vec2 sum;
    for (const auto& [volume, point] : open) sum += -field.entering[volume] * point;
    return sum / area;
  };
  const Vec2 along_x = mean_flow({1, 0});
  const Vec2 along_y = mean_flow({0, 1});
  return medium.viscosity * Tensor2{along_x.x, (along_x.y + along_y.x) / 2, along_y.y};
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
