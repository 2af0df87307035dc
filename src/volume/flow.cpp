#include "volume/flow.hpp"

#include <numeric>

#include "network/box.hpp"
#include "volume/recharge.hpp"
#include "volume/refine.hpp"

namespace kluft::volume {
namespace {

using flow::Kind;

// The two solves differ only in which cells a side has, and in what a corner links.
class TwinSolve {
 public:
  TwinSolve(Flow& flow, const Hydraulics& hydraulics)
      : flow_(flow), mesh_(flow.mesh), hydraulics_(hydraulics), block_(hydraulics.block), edges_(number_edges(mesh_)) {
    if (block_.sides[top_side].is_recharge) recharge_ = run_off(mesh_, block_);
    weight_.reserve(mesh_.corners());
    for (int t = 0; t < mesh_.triangles(); ++t) {
      const double conductance = hydraulics.fractures[mesh_.fracture[t]].transmissivity() / hydraulics.viscosity;
      for (const double cotangent : mesh_.cotangents(t)) weight_.push_back(conductance * cotangent);
    }
  }

  void run() {
    flow::Balance at_vertices = flow::solve(vertex_graph(), hydraulics_.ranks);
    const flow::Balance at_edges = flow::solve(edge_graph(), hydraulics_.ranks);
    flow_.discharge = (at_vertices.discharge + at_edges.discharge) / 2;
    flow_.dissipation = (at_vertices.dissipation + at_edges.dissipation) / 2;
    flow_.imbalance = std::max(at_vertices.imbalance, at_edges.imbalance);
    for (int i = 0; i < block_.openings(); ++i) {
      flow_.net_inflow.push_back((at_vertices.net_inflow[i] + at_edges.net_inflow[i]) / 2);
    }
    flow_.is_cut_off.assign(block_.openings(), false);
    flow_.opening_pressure.assign(block_.openings(), not_a_number);
    for (int side = 0; side < mesh_.corners(); ++side) {
      if (is_open(side) && std::isnan(at_edges.pressure[edges_.of_side[side]]))
        flow_.is_cut_off[mesh_.label[side]] = true;
      if (!block_.is_well(mesh_.label[side])) continue;
      flow_.opening_pressure[mesh_.label[side]] =
          (at_vertices.pressure[mesh_.vertex[side]] + at_edges.pressure[edges_.of_side[side]]) / 2;
    }
    compare(at_vertices, at_edges);
    flow_.pressure = std::move(at_vertices.pressure);
  }

 private:
  // Gives a cell its share of what holds on an open side.
  void open(flow::Graph& graph, int side, int cell, Vec3 point, double share) const {
    const int opening = mesh_.label[side];
    if (block_.is_well(opening)) {
      graph.fixed.push_back({cell, opening, block_.pressure(opening).value_or(0)});
      return;
    }
    const double value = block_.condition(opening).at(mesh_.origin + point);
    if (block_.condition(opening).kind == Kind::pressure) {
      graph.fixed.push_back({cell, opening, value});
    } else {
      const int f = mesh_.fracture[triangle_of(side)];
      const double intake =
          block_.condition(opening).is_recharge ? recharge_[f] : value * hydraulics_.fractures[f].aperture;
      graph.supplies.push_back({cell, opening, share * intake * norm(mesh_.side_vector(side))});
    }
  }
  bool is_open(int side) const { return block_.is_open(mesh_.label[side]); }

  flow::Graph vertex_graph() const {
    flow::Graph graph{mesh_.vertices(), std::vector<flow::Graph::Link>(edges_.count), flow_.openings};
    graph.is_network = true;
    for (int side = 0; side < mesh_.corners(); ++side) {
      flow::Graph::Link& link = graph.links[edges_.of_side[side]];
      link = {mesh_.vertex[side], mesh_.vertex[next(side)], link.conductance + weight_[previous(side)] / 2};
      if (!is_open(side)) continue;
      for (const int c : {side, next(side)}) open(graph, side, mesh_.vertex[c], mesh_.point(c), 0.5);
    }
    return graph;
  }

  flow::Graph edge_graph() const {
    flow::Graph graph{edges_.count, {}, flow_.openings};
    graph.is_network = true;
    graph.links.reserve(mesh_.corners());
    for (int c = 0; c < mesh_.corners(); ++c) {
      graph.links.push_back({edges_.of_side[c], edges_.of_side[previous(c)], 2 * weight_[c]});
      if (is_open(c)) open(graph, c, edges_.of_side[c], 0.5 * (mesh_.point(c) + mesh_.point(next(c))), 1);
    }
    return graph;
  }

  void compare(const flow::Balance& at_vertices, const flow::Balance& at_edges) {
    const double scale = at_edges.discharge > 0 ? flow_.discharge / at_edges.discharge : 1;
    flow_.outflow.assign(mesh_.corners(), 0.0);
    flow_.difference.assign(mesh_.triangles(), 0.0);
    for (int c = 0; c < mesh_.corners(); ++c) {
      const double drop = at_edges.drop(edges_.of_side[c], edges_.of_side[previous(c)]);
      const double boxed = at_vertices.drop(mesh_.vertex[next(c)], mesh_.vertex[previous(c)]) / 2;
      flow_.outflow[c] -= scale * 2 * weight_[c] * drop;
      flow_.outflow[previous(c)] += scale * 2 * weight_[c] * drop;
      flow_.difference[triangle_of(c)] += 2 * weight_[c] * square(drop - boxed);
    }
    for (double& difference : flow_.difference) difference = std::max(difference, 0.0);
    const double total = std::accumulate(flow_.difference.begin(), flow_.difference.end(), 0.0);
    flow_.error = flow_.dissipation > 0 ? total / (2 * flow_.dissipation) : 0;
  }

  Flow& flow_;
  const Mesh& mesh_;
  const Hydraulics& hydraulics_;
  const Block& block_;
  Edges edges_;
  std::vector<double> recharge_;
  std::vector<double> weight_;  // by corner: its cotangent times the fracture's conductance, m³/s per Pa
};

}  // namespace

Vec3 Flow::flux(int triangle) const {
  const int first = 3 * triangle;
  const Vec2 flux = (outflow[first] * mesh.side_vector(first + 2) - outflow[first + 2] * mesh.side_vector(first)) /
                    (2 * mesh.area(triangle));
  const Frame& frame = mesh.frames[mesh.fracture[triangle]];
  return flux.x * frame.right + flux.y * frame.up;
}

Flow solve(Mesh mesh, const Hydraulics& hydraulics) {
  Flow flow{.mesh = std::move(mesh)};
  flow.openings = openings_of(hydraulics.block);
  for (int i = 0; i < hydraulics.block.openings(); ++i) flow.is_open.push_back(hydraulics.block.is_open(i));
  TwinSolve(flow, hydraulics).run();
  return flow;
}

Flow adapt(Flow flow, const Hydraulics& hydraulics, double goal, double max_vertices) {
  // Only a singular problem, such as two pressures that meet, needs more; its triangles would shrink to nothing.
  constexpr int most_rounds = 10;
  for (int round = 0; round < most_rounds && flow.error > goal && flow.mesh.vertices() < max_vertices; ++round) {
    // Aims a little lower, since another round costs more than a few spare vertices. A long way is taken in equal
    // steps, because predictions drift.
    const double needed = 0.85 * goal / flow.error;
    const double reduction = std::pow(needed, 1 / std::ceil(std::log(needed) / std::log(0.25)));
    const int before = flow.mesh.vertices();
    const double error_before = flow.error;
    Mesh finer = refine_adaptively(std::move(flow.mesh), flow.difference, reduction, max_vertices);
    flow = {};
    flow = solve(std::move(finer), hydraulics);
    constexpr int costly = 50'000;  // vertices
    const bool stalls = flow.mesh.vertices() > std::max(2 * before, costly) && flow.error > 0.8 * error_before;
    if (stalls || flow.mesh.vertices() == before) break;
  }
  return flow;
}

double effective_permeability(const Flow& flow, const Hydraulics& hydraulics) {
  const Block& block = hydraulics.block;
  const auto& sides = block.sides;
  if (!block.patches.empty() || std::any_of(flow.net_inflow.begin() + side_count, flow.net_inflow.end(),
                                            [&](double inflow) { return std::abs(inflow) > 1e-9 * flow.discharge; })) {
    return not_a_number;
  }
  const double volume = block.box.volume();
  const auto is_like_first = [&](const Condition& side) {
    return side.kind == Kind::pressure && side.value == sides[0].value && side.gradient == sides[0].gradient;
  };
  if (sides[0].gradient != Vec3{} && std::all_of(sides.begin(), sides.end(), is_like_first)) {
    return hydraulics.viscosity * flow.dissipation / (volume * dot(sides[0].gradient, sides[0].gradient));
  }
  if (std::count_if(sides.begin(), sides.end(), std::mem_fn(&Condition::is_open)) != 2) return not_a_number;
  const auto is_even = [](const Condition& side) {
    return side.is_open() && !side.is_recharge && side.gradient == Vec3{};
  };
  for (int axis = 0; axis < 3; ++axis) {
    if (!is_even(sides[2 * axis]) || !is_even(sides[2 * axis + 1])) continue;
    const double carried = flow.discharge * block.box.size().*network::axes[axis];  // m⁴/s
    return carried == 0 ? 0 : hydraulics.viscosity * square(carried) / (volume * flow.dissipation);
  }
  return not_a_number;
}

}  // namespace kluft::volume
