#include "simulation/simulate.hpp"

#include <fmt/format.h>

#include <utility>

#include "analysis/connectivity.hpp"
#include "core/stopwatch.hpp"
#include "flow/measures.hpp"
#include "mesh/refine.hpp"
#include "simulation/ladder.hpp"
#include "simulation/warnings.hpp"
#include "transport/errors.hpp"

namespace kluft::simulation {
namespace {

std::vector<double> transmissivities(const flow::Medium& rock) {
  std::vector<double> values(rock.fractures.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = rock.fractures[i].transmissivity();
  return values;
}

mesh::Settings settings_at(const Resolution& resolution, mesh::Settings settings) {
  settings.size = resolution.size;
  settings.follows_traces = settings.follows_traces && !resolution.is_level;
  return settings;
}

}  // namespace

Simulator::Simulator(std::span<const network::Trace> traces, const model::Model& model, const model::Section& section,
                     std::uint64_t realization)
    : traces_(traces),
      model_(model),
      section_(section),
      realization_(realization),
      media_(model::media_of(section.matrix, traces, model.fractures, model.viscosity)),
      triangulator_(traces, transmissivities(media_.rock), section.geometry) {}

Result Simulator::solve(const Resolution& resolution, std::span<const double> times, Team& team) {
  const Stages stages{model_, section_, media_, times, realization_, team.communicator()};
  const Stopwatch running;
  Result result{.rock = media_.rock};
  std::optional<mesh::Mesh> parent;
  mesh::Mesh mesh = first_mesh(resolution, stages, team, result, parent);
  if (climbs(resolution)) {
    Climb top = climb(stages, std::move(mesh), model_.tolerance.value_or(0));
    result.flow = std::move(top.flow);
    result.transport = std::move(top.transport);
    result.carrier = std::move(top.carrier);
    result.seconds.transport = top.transport_seconds;
    result.curve_missed_tolerance = !top.met;
  } else {
    solve_as_meshed(resolution, stages, std::move(mesh), std::move(parent), result);
  }
  measure_flow(result);
  if (model_.permeability_tensor) measure_tensor(resolution, stages, result);
  result.outlets =
      find_outlets(section_, media_.rock, result.flow, (result.carrier ? *result.carrier : result.flow).field,
                   result.transport ? &*result.transport : nullptr, model_.transport.is_step());
  if (model_.transport.snapshots.empty()) result.carrier.reset();
  for (Outlet& outlet : result.outlets) {
    if (outlet.pressure) outlet.head = model_.fluid().head(*outlet.pressure);
  }
  for (std::string& warning : warnings_on(result, stages, resolution)) result.warnings.push_back(std::move(warning));
  result.seconds.flow = running.seconds() - result.seconds.mesh - result.seconds.refine - result.seconds.transport;
  return result;
}

bool Simulator::climbs(const Resolution& resolution) const {
  return model_.tolerance && model_.tolerance_governs_curve() && !resolution.is_level;
}

mesh::Triangulation Simulator::triangulate(const Resolution& resolution) {
  return triangulator_.triangulate(settings_at(resolution, section_.mesh));
}

// `parent` gets the mesh that it was split from, if that can serve to estimate the curve's error.
mesh::Mesh Simulator::first_mesh(const Resolution& resolution, const Stages& stages, Team& team, Result& result,
                                 std::optional<mesh::Mesh>& parent) {
  const double max_vertices = section_.mesh.max_vertices;
  const bool nested = resolution.splits.has_value();
  mesh::Triangulation start;
  if (nested && nested_size_ == resolution.size) {
    start = nested_;
  } else {
    Stopwatch stage;
    start = triangulate(resolution);
    result.mesher_restarts = std::move(start.restarts);
    result.seconds.mesh = std::exchange(stage, {}).seconds();
    for (; start.splits > 0; --start.splits) {
      if (start.splits == 1 && !resolution.is_level && !model_.tolerance) parent = start.mesh;
      start.mesh = mesh::refine_uniformly(std::move(start.mesh), 1, max_vertices);
    }
    const std::size_t ungraded = start.mesh.points.size();
    if (model_.has_transport()) start.mesh = stages.resolve_sites(std::move(start.mesh), resolution.size);
    if (!climbs(resolution)) start.mesh = stages.resolve_wells(std::move(start.mesh));
    if (start.mesh.points.size() > ungraded) parent.reset();
    team.all_gather({});  // a rank whose mesher failed must not leave the others waiting inside PETSc
    result.seconds.refine = stage.seconds();
    if (nested) {
      if (model_.tolerance)
        start.mesh = stages.flow_to_tolerance(std::move(start.mesh), resolution.looser * *model_.tolerance).mesh;
      nested_ = start;
      nested_size_ = resolution.size;
    }
  }
  result.repair = start.repair;
  result.mesh_failures = std::move(start.failures);
  return mesh::refine_uniformly(std::move(start.mesh), resolution.splits.value_or(0), max_vertices);
}

void Simulator::solve_as_meshed(const Resolution& resolution, const Stages& stages, mesh::Mesh mesh,
                                std::optional<mesh::Mesh> parent, Result& result) const {
  const bool adapts = model_.tolerance && !resolution.splits;
  result.flow = adapts ? stages.flow_to_tolerance(std::move(mesh), *model_.tolerance) : stages.flow(std::move(mesh));
  if (!model_.has_transport()) return;

  const Stopwatch running;
  transport::Settings settings = model_.transport;
  settings.time_refinement *= resolution.time_refinement;
  settings.sampling_goal = 0;
  if (settings.scheme == Scheme::automatic)
    settings.scheme = media_.pores.disperses() ? Scheme::reduced : Scheme::high_resolution;
  transport::Breakthrough& curve = result.transport.emplace(stages.transport(result.flow, settings, {}));
  const bool has_room = parent || 4 * static_cast<double>(result.flow.mesh.points.size()) <= section_.mesh.max_vertices;
  if (model_.estimates_curve_error && !resolution.is_level && result.flow.field.discharge > 0 && has_room) {
    // At first order, a mesh's error is its difference from one twice as coarse, and twice that from one twice as fine.
    constexpr double safety = 1.5;
    const double factor = safety * (parent ? 1 : 2);
    settings.time_refinement *= parent ? 0.5 : 2;
    settings.snapshots.clear();
    flow::Solution other = stages.flow(parent ? std::move(*parent) : mesh::refine_uniformly(result.flow.mesh));
    if (adapts && section_.boundary.has_two_pressures()) centre_between_bounds(other);
    curve.errors =
        estimate_errors(curve, stages.transport(other, settings, {.moments = false}), factor, stages.times.back());
    const double shift = factor * std::abs(other.field.discharge / result.flow.field.discharge - 1);
    if (curve.response.particles > 0) allow_for_shift(curve, shift, stages.times.back());
  }
  result.seconds.transport = running.seconds();
}

void Simulator::measure_flow(Result& result) const {
  const mesh::Mesh& mesh = result.flow.mesh;
  const flow::Field& field = result.flow.field;
  result.pore_volume = transport::pore_volume(mesh, media_.pores);
  result.effective_permeability = flow::effective_permeability(mesh, media_.rock, section_.boundary, field);
  for (const model::Probe& probe : section_.probes) {
    result.probe_pressures.push_back(
        flow::sample_pressure(mesh, media_.rock, field, probe.points, 2 * section_.mesh.snap));
  }
}

// Wells would cut fractures or join them, and the tensor is the rock's.
mesh::Mesh Simulator::mesh_without_wells(const Resolution& resolution, Result& result) const {
  mesh::Geometry geometry = section_.geometry;
  geometry.wells.clear();
  const mesh::Settings settings = settings_at(resolution, section_.mesh);
  mesh::Triangulation rock = mesh::triangulate(traces_, transmissivities(media_.rock), geometry, settings);
  result.mesher_restarts.insert(result.mesher_restarts.end(), rock.restarts.begin(), rock.restarts.end());
  mesh::Mesh mesh = mesh::refine_uniformly(std::move(rock.mesh), rock.splits, settings.max_vertices);
  if (model_.tolerance) {
    const flow::Boundary boundary = flow::under_linear_pressure(section_.boundary, {1, 1});
    mesh = flow::solve_to_tolerance(std::move(mesh), media_.rock, boundary, resolution.looser * *model_.tolerance,
                                    settings.max_vertices)
               .mesh;
  }
  return mesh::refine_uniformly(std::move(mesh), resolution.splits.value_or(0), settings.max_vertices);
}

void Simulator::measure_tensor(const Resolution& resolution, const Stages& stages, Result& result) const {
  const bool has_wells = !section_.boundary.wells.empty();
  const mesh::Mesh own = has_wells ? mesh_without_wells(resolution, result) : mesh::Mesh{};
  const mesh::Mesh& mesh = has_wells ? own : result.flow.mesh;
  // No rank may wait for one whose mesher has failed.
  const linalg::Ranks ranks = has_wells ? linalg::Ranks{} : stages.ranks;
  const Tensor2 tensor = flow::permeability_tensor(mesh, media_.rock, section_.boundary, model_.tensor_sides, ranks);
  result.permeability = tensor;
  if (model_.tensor_sides == flow::TensorSides::linear &&
      flow::is_overstated(tensor, mesh, media_.rock, section_.boundary, ranks)) {
    result.warnings.push_back(fmt::format(
        "most of the permeability tensor of section \"{}\" comes from the linear pressure on its outline, which "
        "drives water through fractures that lead nowhere; see flow.tensor_sides",
        section_.plane.name));
  }
}

Clusters Simulator::clusters() const {
  const analysis::Connectivity found =
      analysis::connect({traces_.begin(), traces_.end()}, section_.plane.region, section_.mesh.snap);
  return {found.xf(), found.clusters.size(), found.largest_cluster(), found.percolates(analysis::sides_of_axis(0)),
          found.percolates(analysis::sides_of_axis(1))};
}

std::optional<transport::TimeScales> Simulator::time_scales(std::vector<std::string>& mesher_restarts) {
  mesh::Triangulation coarse = triangulate({section_.mesh.size});
  mesher_restarts.insert(mesher_restarts.end(), coarse.restarts.begin(), coarse.restarts.end());
  const Stages stages{model_, section_, media_};
  flow::Solution flow{.mesh = stages.resolve_sites(std::move(coarse.mesh), section_.mesh.size)};
  flow.field = flow::solve(flow.mesh, media_.rock, section_.boundary);
  return transport::estimate_time_scales(flow, media_.rock, section_.boundary, media_.pores, section_.sites);
}

Result simulate(std::span<const network::Trace> traces, const model::Model& model, const model::Section& section,
                std::span<const double> times, Team& team) {
  Simulator simulator(traces, model, section);
  Result result = simulator.solve({section.mesh.size}, times, team);
  result.clusters = simulator.clusters();
  return result;
}

}  // namespace kluft::simulation
