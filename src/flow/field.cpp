#include "flow/field.hpp"

#include "flow/recharge.hpp"

namespace kluft::flow {
namespace {

using mesh::Mesh;
using mesh::next;
using mesh::previous;
using mesh::triangle_of;

std::vector<Inflow> find_inflows(const Mesh& mesh, const Conductances& conductances, const Boundary& boundary) {
  std::vector<Inflow> inflows;
  std::map<int, int> piece_at;  // by vertex
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (!line.is_boundary() || boundary.pieces[line.boundary].kind != Kind::inflow) continue;
    for (int end = 0; end < 2; ++end) {
      if (!boundary.pieces[line.boundary].is_recharge) piece_at.try_emplace(line.end(end), line.boundary);
      if (!line.is_fracture() && conductances.is_sealed(mesh.sides[i][0])) continue;
      const double velocity = boundary.value(line.boundary, mesh.origin + mesh.segment(line).at(0.25 + 0.5 * end));
      inflows.push_back(
          {i, end, false, boundary.pieces[line.boundary].condition, velocity * mesh.segment(line).length() / 2});
    }
  }
  for (int i = 0; i < mesh.line_count(); ++i) {
    for (int end = 0; end < 2 && mesh.lines[i].is_fracture() && !mesh.lines[i].is_boundary(); ++end) {
      const auto found = piece_at.find(mesh.lines[i].end(end));
      if (found == piece_at.end()) continue;
      const double velocity = boundary.value(found->second, mesh.origin + mesh.points[found->first]);
      inflows.push_back(
          {i, end, true, boundary.pieces[found->second].condition, velocity * conductances.fracture(i).aperture});
    }
  }
  return inflows;
}

// Adds the run-off to `inflows`.
Graph build_graph(const Mesh& mesh, const Conductances& conductances, const Boundary& boundary,
                  const mesh::Volumes& volumes, std::vector<Inflow>& inflows) {
  Graph graph{volumes.count, find_links(mesh, conductances, volumes), boundary.openings};
  for_each_open_volume(mesh, volumes, boundary, [&](int volume, int piece, int vertex) {
    graph.fixed.push_back(
        {volume, boundary.pieces[piece].condition, boundary.value(piece, mesh.origin + mesh.points[vertex])});
  });
  for (const Inflow& inflow : run_off(mesh, conductances, boundary, volumes, graph)) inflows.push_back(inflow);
  for (const Inflow& inflow : inflows) {
    graph.supplies.push_back({outer_volume(mesh, volumes, inflow.line, inflow.end), inflow.condition, inflow.flow});
  }
  return graph;
}

}  // namespace

std::vector<Graph::Link> find_links(const Mesh& mesh, const Conductances& conductances, const mesh::Volumes& volumes) {
  std::vector<Graph::Link> links;
  links.reserve(mesh.corners() / 2 + 2 * mesh.lines.size());
  const auto weight = [&](int side) { return mesh.side_weight(side, conductances.mobility(triangle_of(side))); };
  for (int side = 0; side < mesh.corners(); ++side) {
    const bool shared = mesh.line_of[side] < 0;
    if (conductances.is_sealed(side) || (shared && mesh.twin[side] < side)) continue;
    links.push_back({volumes.of_corner[side], volumes.of_corner[next(side)],
                     weight(side) + (shared ? weight(mesh.twin[side]) : 0)});
  }
  for (int i = 0; i < mesh.line_count(); ++i) {
    if (!mesh.lines[i].is_fracture()) continue;
    links.push_back({volumes.of_line[i][0], volumes.of_line[i][1], conductances.along(i)});
    for (int end = 0; end < 2; ++end) {
      const int own = volumes.of_line[i][end];
      if (const double conductance = conductances.into_barrier(i, end); conductance > 0) {
        links.push_back({own, volumes.junction[mesh.lines[i].end(end)], conductance});
      }
      for (int flank = 0; flank < 2 && conductances.barrier()[i] != 0; ++flank) {
        const int corner = mesh.corner_at(i, end, flank);
        if (corner >= 0 && !conductances.is_sealed(corner)) {
          links.push_back({volumes.of_corner[corner], own, conductances.across(i)});
        }
      }
    }
  }
  return links;
}

void Field::scale_flows(double factor) {
  for (Vec2& v : velocity) v = factor * v;
  for (Inflow& inflow : inflows) inflow.flow *= factor;
  for (std::vector<double>* flows : {&fracture_flow, &entering, &net_inflow, &outflow}) {
    for (double& flow : *flows) flow *= factor;
  }
  discharge *= factor;
  dissipation *= factor;
}

Field solve(const Mesh& mesh, const Medium& medium, const Boundary& boundary, linalg::Ranks ranks) {
  const Conductances conductances(mesh, medium);
  mesh::Volumes volumes = mesh::build_volumes(mesh, {conductances.barrier(), conductances.sealed()});
  std::vector<Inflow> inflows = find_inflows(mesh, conductances, boundary);
  Balance balance = solve(build_graph(mesh, conductances, boundary, volumes, inflows), ranks);
  std::vector<double> undelivered(boundary.openings.size(), 0.0);
  std::erase_if(inflows, [&](const Inflow& inflow) {
    const bool is_cut_off = std::isnan(balance.pressure[outer_volume(mesh, volumes, inflow.line, inflow.end)]);
    undelivered[inflow.condition] += is_cut_off ? std::abs(inflow.flow) : 0;
    return is_cut_off;
  });
  for (std::size_t i = 0; i < undelivered.size(); ++i) {
    if (balance.net_inflow[i] == 0) undelivered[i] += std::abs(boundary.openings[i].rate.value_or(0));
  }
  Field field{std::move(balance), std::move(volumes), std::move(inflows), std::move(undelivered)};

  const std::vector<int>& volume = field.volumes.of_corner;
  field.velocity.resize(mesh.triangles());
  for (int c = 0; c < mesh.corners(); c += 3) {
    const Vec2 downhill = field.drop(volume[c], volume[next(c)]) * mesh.gradient(next(c)) +
                          field.drop(volume[c], volume[previous(c)]) * mesh.gradient(previous(c));
    field.velocity[triangle_of(c)] = conductances.mobility(triangle_of(c)) * downhill;
  }
  field.fracture_flow.assign(mesh.lines.size(), 0.0);
  for (int i = 0; i < mesh.line_count(); ++i) {
    const auto [a, b] = field.volumes.of_line[i];
    if (mesh.lines[i].is_fracture()) field.fracture_flow[i] = conductances.along(i) * field.drop(a, b);
  }
  return field;
}

}  // namespace kluft::flow
