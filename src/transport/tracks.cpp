#include "transport/tracks.hpp"

#include <utility>

namespace kluft::transport {
namespace {

using mesh::Mesh;
using mesh::triangle_of;

Tensor2 square_root(const Tensor2& t) {
  const double root = std::sqrt(std::max(t.determinant(), 0.0));
  const double scale = std::sqrt(t.xx + t.yy + 2 * root);
  return scale > 0 ? (1 / scale) * Tensor2{t.xx + root, t.xy, t.yy + root} : Tensor2{};
}

void add_triangles(Tracks& tracks, const Problem& problem) {
  const Mesh& mesh = problem.flow.mesh;
  const std::vector<double>& outflow = problem.flow.conservative.outflow;
  const std::vector<Matrix>& zones = problem.medium.matrix;
  const bool disperses = std::any_of(zones.begin(), zones.end(), [](const Matrix& zone) { return zone.disperses(); });
  tracks.triangles.resize(mesh.triangles());
  for (int t = 0; t < mesh.triangles(); ++t) {
    const Matrix& matrix = zones[mesh.zone[t]];
    const double twice_area = 2 * mesh.area(t);
    Vec2 velocity;
    for (int k = 0; k < 3; ++k) {
      const int side = 3 * t + k;
      tracks.triangles[t].rate[k] = outflow[side] == 0 ? 0 : outflow[side] / (twice_area * matrix.capacity());
      tracks.triangles[t].across[k] = mesh.on_fracture(side) ? -1 : mesh.twin[side];
      velocity += outflow[side] / twice_area * (mesh.point(3 * t) - mesh.point(mesh::previous(side)));
    }
    if (!disperses) continue;
    const double capacity = matrix.capacity();
    tracks.spreads.push_back(
        {capacity > 0 ? square_root((1 / capacity) * matrix.dispersion(velocity)) : Tensor2{}, capacity});
  }
}

void add_channels(Tracks& tracks, const Problem& problem) {
  const Mesh& mesh = problem.flow.mesh;
  const flow::ConservativeFlow& flow = problem.flow.conservative;
  tracks.channels.resize(mesh.lines.size());
  tracks.branch_starts.assign(mesh.points.size() + 1, 0);
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (!line.is_fracture()) continue;
    const Fracture& fracture = problem.medium.fractures[line.trace];
    const Segment segment = mesh.segment(line);
    Tracks::Channel& channel = tracks.channels[i];
    channel.flow = flow.fracture_flow[i];
    channel.storage = fracture.capacity() * segment.length();
    channel.wander =
        std::sqrt(fracture.dispersion(problem.flow.field.fracture_flow[i]) / fracture.capacity()) / segment.length();
    tracks.channels_disperse = tracks.channels_disperse || channel.wander > 0;
    for (int flank = 0; flank < 2; ++flank) {
      const int side = mesh.sides[i][flank];
      channel.leak[flank] = side >= 0 ? -flow.outflow[side] : channel.flow[0] - channel.flow[1] - channel.leak[0];
      if (side < 0 || tracks.spreads.empty()) continue;
      // As many leave as the walk brings to the wall when concentrations are equal.
      const Tracks::Spread& spread = tracks.spreads[triangle_of(side)];
      channel.exchange[flank] = (1 + probe_reach) * spread.capacity *
                                norm(spread.root * perpendicular(segment.b - segment.a)) / std::sqrt(pi);
    }
    ++tracks.branch_starts[line.a];
    ++tracks.branch_starts[line.b];
  }
  std::partial_sum(tracks.branch_starts.begin(), tracks.branch_starts.end(), tracks.branch_starts.begin());
  tracks.branches.resize(tracks.branch_starts.back());
  for (int i = 0; i < mesh.line_count(); ++i) {
    for (int end = 0; end < 2 && mesh.lines[i].is_fracture(); ++end) {
      tracks.branches[--tracks.branch_starts[mesh.lines[i].end(end)]] = {i, end,
                                                                         (1 - 2 * end) * tracks.channels[i].flow[end]};
    }
  }
}

void append(std::vector<Tracks::Inlet>& inlets, Tracks::Inlet::Kind kind, int index, double flow) {
  if (flow > 0) inlets.push_back({kind, index, flow + (inlets.empty() ? 0 : inlets.back().upto)});
}

void mark_openings(Tracks& tracks, const Problem& problem) {
  const Mesh& mesh = problem.flow.mesh;
  tracks.opening_at.assign(mesh.points.size(), -1);
  tracks.opening_of.assign(mesh.lines.size(), -1);
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (!line.is_boundary() || problem.boundary.pieces[line.boundary].kind == flow::Kind::closed) continue;
    tracks.opening_of[i] = problem.boundary.pieces[line.boundary].condition;
    for (const int v : {line.a, line.b}) {
      const bool prevails = tracks.opening_at[v] < 0 || problem.boundary.pieces[line.boundary].is_open();
      if (prevails) tracks.opening_at[v] = tracks.opening_of[i];
    }
  }
}

void add_gates(Tracks& tracks, const Problem& problem) {
  using Kind = Tracks::Inlet::Kind;
  const Mesh& mesh = problem.flow.mesh;
  const std::vector<flow::Opening>& openings = problem.boundary.openings;
  tracks.gates.resize(openings.size());
  const auto add = [&](int opening, Kind kind, int index, double flow) {
    if (flow > 1e-14 * problem.flow.field.discharge && (openings[opening].is_well || openings[opening].direction >= 0))
      append(tracks.gates[opening].inlets, kind, index, flow);
  };
  std::vector<bool> seen(mesh.points.size(), false);
  for (int i = 0; i < mesh.line_count(); ++i) {
    const mesh::Line& line = mesh.lines[i];
    if (tracks.opening_of[i] < 0) continue;
    if (line.is_fracture()) {
      add(tracks.opening_of[i], Kind::flank, i, -tracks.channels[i].leak[1]);
    } else {
      add(tracks.opening_of[i], Kind::side, mesh.sides[i][0], -problem.flow.conservative.outflow[mesh.sides[i][0]]);
    }
    for (const int v : {line.a, line.b}) {
      double supply = 0;
      for (const Tracks::Branch& branch : tracks.branches_at(v)) supply += branch.flow;
      if (!seen[v]) add(tracks.opening_at[v], Kind::mouth, v, supply);
      seen[v] = true;
    }
  }
  for (std::size_t i = 0; i < openings.size(); ++i) {
    Tracks::Gate& gate = tracks.gates[i];
    if (gate.inlets.empty()) continue;
    // The numerical flow may turn back a little where it can only enter; the particle then starts again elsewhere.
    const double pumped = problem.flow.field.outflow[i];
    gate.exit_chance = openings[i].is_well         ? pumped / (pumped + gate.inlets.back().upto)
                       : openings[i].direction > 0 ? 0
                                                   : 1;
  }
}

void add_starts(Tracks& tracks, const Problem& problem) {
  for (int i = 0; i < std::ssize(tracks.spots); ++i)
    append(tracks.starts, Tracks::Inlet::Kind::spot, i, tracks.spots[i].weight);
  for (int i = 0; i < std::ssize(tracks.gates); ++i) {
    const std::vector<Tracks::Inlet>& inlets = tracks.gates[i].inlets;
    if (inlets.empty() || !problem.sites.releases_at(i)) continue;
    // Part of what leaves a well for the rock has come from the rock.
    const flow::Opening& opening = problem.boundary.openings[i];
    const bool is_chosen_idle = opening.rate == 0.0 && std::holds_alternative<AtOpening>(problem.sites.source);
    const double fresh = opening.is_well && !is_chosen_idle ? problem.flow.field.net_inflow[i] / inlets.back().upto : 1;
    double before = 0;
    for (const auto& [kind, index, upto] : inlets)
      append(tracks.starts, kind, index, fresh * (upto - std::exchange(before, upto)));
  }
}

void add_shortcuts(Tracks& tracks, const Mesh& mesh) {
  tracks.shortcuts.resize(mesh.lines.size());
  for (int i = 0; i < mesh.line_count(); ++i) {
    const Tracks::Channel& channel = tracks.channels[i];
    if (!(channel.flow[0] * channel.flow[1] > 0)) continue;
    const int entry = channel.flow[0] > 0 ? 0 : 1;
    const int vertex = mesh.lines[i].end(1 - entry);
    const auto branches = tracks.branches_at(vertex);
    if (branches.size() != 2 || tracks.opening_at[vertex] >= 0) continue;
    const Tracks::Branch& next = branches[branches[0].line == i ? 1 : 0];
    const double time = channel.time_to_end(entry);
    const double leak = std::max(channel.leak[0], 0.0) + std::max(channel.leak[1], 0.0);
    tracks.shortcuts[i] = {static_cast<float>(entry),
                           next.line,
                           next.end,
                           time,
                           leak * time / channel.storage,
                           (channel.exchange[0] + channel.exchange[1]) * time / channel.storage};
  }
}

}  // namespace

double Tracks::Channel::time_to_end(double along) const {
  const double start = speed(along);
  const int end = start > 0 ? 1 : 0;
  if (!(start * flow[end] > 0)) return infinity;
  const double steady = (end - along) / start;
  const double gain = stretch() * steady;
  return gain > -1 ? (gain == 0 ? 1 : std::log1p(gain) / gain) * steady : infinity;
}

Tracks::Tracks(const Problem& problem, std::vector<mesh::Spot> source) : spots(std::move(source)) {
  add_triangles(*this, problem);
  add_channels(*this, problem);
  mark_openings(*this, problem);
  add_gates(*this, problem);
  add_starts(*this, problem);
  add_shortcuts(*this, problem.flow.mesh);
  if (spreads.empty() && problem.settings.snapshots.empty()) streamlines.emplace(problem);
}

}  // namespace kluft::transport
