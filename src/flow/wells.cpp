#include "flow/wells.hpp"

namespace kluft::flow {
namespace {

bool is_flowing(const Field& field, int line) {
  constexpr double rounding = 1e-10;  // of the discharge
  return field.discharge > 0 && std::abs(field.fracture_flow[line]) > rounding * field.discharge;
}

// Calls `visit(well, line)` for each line of a well's wall.
template <class Visit>
void for_each_well_wall(const mesh::Mesh& mesh, const Boundary& boundary, Visit visit) {
  for (int i = 0; i < mesh.line_count(); ++i) {
    const int opening = mesh.lines[i].is_boundary() ? boundary.pieces[mesh.lines[i].boundary].condition : -1;
    if (opening >= boundary.opening_of_well(0)) visit(opening - boundary.opening_of_well(0), i);
  }
}

// Calls `visit(well, line)` for each fracture line that ends on a well's wall.
template <class Visit>
void for_each_well_mouth(const mesh::Mesh& mesh, const Boundary& boundary, Visit visit) {
  std::map<int, int> well_at;  // by vertex
  for_each_well_wall(mesh, boundary,
                     [&](int well, int line) { well_at[mesh.lines[line].a] = well_at[mesh.lines[line].b] = well; });
  for (int i = 0; i < mesh.line_count() && !well_at.empty(); ++i) {
    for (int end = 0; end < 2 && mesh.lines[i].is_fracture(); ++end) {
      if (const auto found = well_at.find(mesh.lines[i].end(end)); found != well_at.end()) visit(found->second, i);
    }
  }
}

double pressure_at(const Field& field, const mesh::Spot& spot) {
  double pressure = 0;
  for (int k = 0; k < (spot.in_fracture ? 2 : 3); ++k) {
    const mesh::Volumes& volumes = field.volumes;
    const int volume = spot.in_fracture ? volumes.of_line[spot.index][k] : volumes.of_corner[3 * spot.index + k];
    pressure += spot.shares[k] * field.pressure[volume];
  }
  return pressure;
}

}  // namespace

std::vector<WellState> well_states(const mesh::Mesh& mesh, const Boundary& boundary, const Field& field) {
  std::vector<WellState> states(boundary.wells.size());
  for_each_well_wall(mesh, boundary, [&](int well, int line) {
    const int volume = outer_volume(mesh, field.volumes, line, 0);
    states[well].pressure = field.pressure[volume] + field.remainder[volume];
  });
  for_each_well_mouth(mesh, boundary,
                      [&](int well, int line) { states[well].meets_flowing_fracture |= is_flowing(field, line); });
  return states;
}

WellState observe(const mesh::Mesh& mesh, const Medium& medium, const Field& field, const mesh::Bore& bore) {
  WellState state;
  std::array<double, 2> weights{};  // of the matrix, and of the fractures
  std::array<double, 2> sums{};
  for (const mesh::Spot& spot : spots_along(mesh, bore)) {
    const double weight = spot.in_fracture ? medium.fractures[mesh.lines[spot.index].trace].transmissivity()
                                           : spot.weight * medium.permeability[mesh.zone[spot.index]].xx;
    const double pressure = pressure_at(field, spot);
    if (weight == 0 || std::isnan(pressure)) continue;
    weights[spot.in_fracture ? 1 : 0] += weight;
    sums[spot.in_fracture ? 1 : 0] += weight * pressure;
    state.meets_flowing_fracture |= spot.in_fracture && is_flowing(field, spot.index);
  }
  state.pressure = weights[1] > 0 ? sums[1] / weights[1] : weights[0] > 0 ? sums[0] / weights[0] : not_a_number;
  return state;
}

std::vector<mesh::Spot> spots_by_flow(const mesh::Mesh& mesh, const Field& field, const mesh::Bore& bore) {
  const std::vector<mesh::Spot> all = spots_along(mesh, bore);
  std::vector<mesh::Spot> spots = all;
  for (mesh::Spot& spot : spots) {
    if (spot.in_fracture) {
      spot.weight = is_flowing(field, spot.index) ? std::abs(field.fracture_flow[spot.index]) : 0;
    } else {
      const Vec2 velocity = field.velocity[spot.index];
      spot.weight *= 2 * bore.radius * norm(velocity) + std::abs(cross(velocity, bore.axis.b - bore.axis.a));
    }
  }
  std::erase_if(spots, [](const mesh::Spot& spot) { return spot.weight == 0; });
  if (spots.empty()) {
    spots = all;
    std::erase_if(spots, [&](const mesh::Spot& spot) { return spot.in_fracture != all.front().in_fracture; });
  }
  double total = 0;
  for (const mesh::Spot& spot : spots) total += spot.weight;
  for (mesh::Spot& spot : spots) spot.weight /= total;
  return spots;
}

std::vector<mesh::Focus> radial_foci(const mesh::Mesh& mesh, const Medium& medium, const Boundary& boundary) {
  // Linear elements pass too much radial flow by about an eighth of the square of this ratio of size to distance.
  constexpr double growth = 0.17;
  std::vector<double> transmissivity(boundary.wells.size(), 0.0);  // m³, of all mouths
  std::vector<double> permeability(boundary.wells.size(), 0.0);
  for_each_well_mouth(mesh, boundary, [&](int well, int line) {
    transmissivity[well] += medium.fractures[mesh.lines[line].trace].transmissivity();
  });
  for_each_well_wall(mesh, boundary, [&](int well, int line) {
    const Tensor2& matrix = medium.permeability[mesh.zone[mesh::triangle_of(mesh.sides[line][0])]];
    permeability[well] = std::max(permeability[well], std::sqrt(matrix.determinant()));
  });
  std::vector<mesh::Focus> foci;
  for (std::size_t i = 0; i < boundary.wells.size(); ++i) {
    if (permeability[i] == 0) continue;
    const auto [axis, radius] = boundary.wells[i].bore.shifted(-mesh.origin);
    // Nearer than this, the fractures carry most of the water, or it enters along the whole axis.
    const double reach = std::max({radius, transmissivity[i] / (2 * pi * permeability[i]), axis.length() / 30});
    foci.push_back({axis.a, reach, growth * reach, growth});
    if (axis.length() > 0) foci.push_back({axis.b, reach, growth * reach, growth});
  }
  return foci;
}

}  // namespace kluft::flow
