#include "flow/recharge.hpp"

#include "core/disjoint_sets.hpp"

namespace kluft::flow {
namespace {

/// A line of impermeable ground. Positions are arc lengths along the whole outline.
struct Ground {
  int line = 0;
  double from = 0;
  double to = 0;
};

struct Intake {
  double position = 0;
  Inflow inflow;
};

bool takes_recharge(const mesh::Line& line, const Boundary& boundary) {
  return line.is_boundary() && boundary.pieces[line.boundary].is_recharge;
}

/// m²/s, between two fractions of the line.
double recharge_on(const mesh::Mesh& mesh, const Boundary& boundary, const mesh::Line& line, double from, double to) {
  const Segment segment = mesh.segment(line);
  return boundary.value(line.boundary, mesh.origin + segment.at((from + to) / 2)) * (to - from) * segment.length();
}

/// By condition.
std::map<int, std::vector<Ground>> impermeable_ground(const mesh::Mesh& mesh, const Conductances& conductances,
                                                      const Boundary& boundary) {
  std::vector<double> starts{0};
  for (const Segment& piece : boundary.outline) starts.push_back(starts.back() + piece.length());
  std::map<int, std::vector<Ground>> ground;
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (!takes_recharge(line, boundary) || line.is_fracture() || !conductances.is_sealed(mesh.sides[i][0])) continue;
    const double from =
        starts[line.boundary] + norm(mesh.origin + mesh.points[line.a] - boundary.outline[line.boundary].a);
    ground[boundary.pieces[line.boundary].condition].push_back({i, from, from + mesh.segment(line).length()});
  }
  return ground;
}

/// By vertex, the end of a fracture that has a way to a prescribed pressure, or where there is none to a well.
std::map<int, Inflow> drained_fracture_ends(const mesh::Mesh& mesh, const mesh::Volumes& volumes, const Graph& graph) {
  DisjointSets parts(graph.cells);
  for (const Graph::Link& link : graph.links) parts.unite(link.a, link.b);
  std::map<int, int> wells;  // a cell of each that has a rate
  bool has_pressure = false;
  for (const Graph::Fixed& fixed : graph.fixed) {
    const bool has_rate = graph.openings[fixed.opening].rate.has_value();
    if (has_rate) parts.unite(fixed.cell, wells.try_emplace(fixed.opening, fixed.cell).first->second);
    has_pressure |= !has_rate;
  }
  std::vector<bool> is_drained(graph.cells, false);
  for (const Graph::Fixed& fixed : graph.fixed) {
    if (!has_pressure || !graph.openings[fixed.opening].rate) is_drained[parts.find(fixed.cell)] = true;
  }
  std::map<int, Inflow> ends;
  for (int i = 0; i < mesh.line_count(); ++i) {
    if (!mesh.lines[i].is_fracture() || mesh.lines[i].is_boundary()) continue;
    if (!is_drained[parts.find(volumes.of_line[i][0])]) continue;
    for (int end = 0; end < 2; ++end) ends.try_emplace(mesh.lines[i].end(end), Inflow{i, end, true});
  }
  return ends;
}

/// In order along the outline.
std::vector<Intake> find_intakes(const mesh::Mesh& mesh, std::span<const Ground> ground,
                                 const std::map<int, Inflow>& ends) {
  std::map<int, double> positions;  // by vertex
  for (const Ground& part : ground) {
    positions[mesh.lines[part.line].a] = part.from;
    positions[mesh.lines[part.line].b] = part.to;
  }
  std::vector<Intake> intakes;
  for (const auto& [vertex, position] : positions) {
    if (const auto found = ends.find(vertex); found != ends.end()) intakes.push_back({position, found->second});
  }
  std::sort(intakes.begin(), intakes.end(), [](const Intake& a, const Intake& b) { return a.position < b.position; });
  return intakes;
}

}  // namespace

std::vector<Inflow> run_off(const mesh::Mesh& mesh, const Conductances& conductances, const Boundary& boundary,
                            const mesh::Volumes& volumes, const Graph& graph) {
  const std::map<int, std::vector<Ground>> grounds = impermeable_ground(mesh, conductances, boundary);
  if (grounds.empty()) return {};
  const std::map<int, Inflow> ends = drained_fracture_ends(mesh, volumes, graph);
  std::vector<Inflow> inflows;
  for (const auto& [condition, ground] : grounds) {
    const std::vector<Intake> intakes = find_intakes(mesh, ground, ends);
    for (std::size_t i = 0; i < intakes.size(); ++i) {
      // Its catchment reaches halfway to its neighbours.
      const double first = i == 0 ? -infinity : (intakes[i - 1].position + intakes[i].position) / 2;
      const double last = i + 1 == intakes.size() ? infinity : (intakes[i].position + intakes[i + 1].position) / 2;
      Inflow& inflow = inflows.emplace_back(intakes[i].inflow);
      inflow.condition = condition;
      for (const auto& [line, from, to] : ground) {
        if (to <= first || from >= last) continue;
        inflow.flow += recharge_on(mesh, boundary, mesh.lines[line], std::max(0.0, (first - from) / (to - from)),
                                   std::min(1.0, (last - from) / (to - from)));
      }
    }
  }
  return inflows;
}

std::vector<int> lost_recharge(const mesh::Mesh& mesh, const Boundary& boundary, const Field& field) {
  std::vector<double> fallen(boundary.openings.size(), 0.0);
  std::vector<double> scale(boundary.openings.size(), 0.0);
  for (const mesh::Line& line : mesh.lines) {
    if (!takes_recharge(line, boundary)) continue;
    const double flow = recharge_on(mesh, boundary, line, 0, 1);
    fallen[boundary.pieces[line.boundary].condition] += flow;
    scale[boundary.pieces[line.boundary].condition] += std::abs(flow);
  }
  std::vector<int> lost;
  for (int i = 0; i < std::ssize(fallen); ++i) {
    if (scale[i] > 0 && std::abs(fallen[i] - field.net_inflow[i]) > 1e-6 * scale[i]) lost.push_back(i);
  }
  return lost;
}

}  // namespace kluft::flow
