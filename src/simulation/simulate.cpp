#include "simulation/simulate.hpp"

#include <fmt/format.h>

#include <utility>

#include "analysis/connectivity.hpp"
#include "core/stopwatch.hpp"
#include "flow/measures.hpp"
#include "mesh/refine.hpp"

namespace kluft::simulation {
namespace {

std::vector<double> transmissivities(const flow::Medium& rock) {
  std::vector<double> values(rock.fractures.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = rock.fractures[i].transmissivity();
  return values;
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
  Result result{.rock = media_.rock};
  const Stopwatch running;
  solve_flow(resolution, team, result);
  measure_flow(team, result);
  result.seconds.flow = running.seconds() - result.seconds.mesh - result.seconds.refine;
  if (model_.has_transport()) solve_transport(resolution.time_refinement, times, team, result);
  return result;
}

mesh::Triangulation Simulator::triangulate(double size) {
  mesh::Settings settings = section_.mesh;
  settings.size = size;
  return triangulator_.triangulate(settings);
}

mesh::Triangulation Simulator::starting_mesh(double size, Team& team, Timings& seconds) {
  Stopwatch stage;
  mesh::Triangulation start = triangulate(size);
  seconds.mesh = std::exchange(stage, {}).seconds();
  start.mesh =
      mesh::refine_uniformly(std::move(start.mesh), std::exchange(start.splits, 0), section_.mesh.max_vertices);
  team.all_gather({});  // a rank whose mesher failed must not leave the others waiting inside PETSc
  seconds.refine = stage.seconds();
  return start;
}

flow::Solution Simulator::adapt(mesh::Mesh mesh, double tolerance, Team& team) const {
  return flow::solve_to_tolerance(std::move(mesh), media_.rock, section_.boundary, tolerance,
                                  section_.mesh.max_vertices, team.communicator());
}

void Simulator::solve_flow(const Resolution& resolution, Team& team, Result& result) {
  const bool nested = resolution.splits.has_value();
  mesh::Triangulation start;
  if (nested && nested_size_ == resolution.size) {
    start = nested_;
  } else {
    start = starting_mesh(resolution.size, team, result.seconds);
    result.mesher_restarts = std::move(start.restarts);
    if (nested) {
      if (model_.tolerance) start.mesh = adapt(std::move(start.mesh), *model_.tolerance, team).mesh;
      nested_ = start;
      nested_size_ = resolution.size;
    }
  }
  result.repair = start.repair;
  result.mesh_failures = std::move(start.failures);
  if (model_.tolerance && !nested) {
    result.flow = adapt(std::move(start.mesh), *model_.tolerance, team);
  } else {
    mesh::Mesh mesh =
        mesh::refine_uniformly(std::move(start.mesh), resolution.splits.value_or(0), section_.mesh.max_vertices);
    result.flow = flow::solve_and_estimate(std::move(mesh), media_.rock, section_.boundary, team.communicator());
  }

  const std::string& name = section_.plane.name;
  constexpr double coarse_bound = 0.25;  // the bound is about twice the error
  if (model_.tolerance && result.flow.error > *model_.tolerance) {
    result.warnings.push_back(fmt::format(
        "section \"{}\" did not reach mesh.tolerance; see its discharge_error and mesh.max_vertices", name));
  } else if (!model_.tolerance && !nested && result.flow.error > coarse_bound) {
    result.warnings.push_back(fmt::format(
        "the discharge of section \"{}\" may be over 10 % too high on this mesh; set mesh.tolerance = 0.01", name));
  }
}

void Simulator::measure_flow(Team& team, Result& result) const {
  const mesh::Mesh& mesh = result.flow.mesh;
  const flow::Field& field = result.flow.field;
  result.pore_volume = transport::pore_volume(mesh, media_.pores);
  result.effective_permeability = flow::effective_permeability(mesh, media_.rock, section_.boundary, field);
  for (const model::Probe& probe : section_.probes) {
    result.probe_pressures.push_back(
        flow::sample_pressure(mesh, media_.rock, field, probe.points, 2 * section_.mesh.snap));
  }
  if (model_.permeability_tensor) {
    result.permeability = flow::permeability_tensor(mesh, media_.rock, section_.boundary, team.communicator());
  }
}

void Simulator::solve_transport(double refinement, std::span<const double> times, Team& team, Result& result) const {
  const Stopwatch running;
  transport::Settings settings = model_.transport;
  settings.time_refinement *= refinement;
  result.transport = transport::breakthrough({result.flow, media_.rock, section_.boundary, media_.pores, settings,
                                              times, model_.seed, realization_, team.communicator()});
  result.seconds.transport = running.seconds();
  if (result.transport->tail > 0.01 && !settings.step_concentration) {
    result.warnings.push_back(fmt::format(
        "over 1 % of the solute leaves section \"{}\" after the curve ends at {:.3g} s; raise transport.end_time",
        section_.plane.name, times.back()));
  }
}

Clusters Simulator::clusters() const {
  const analysis::Connectivity found =
      analysis::connect({traces_.begin(), traces_.end()}, section_.plane.region, section_.mesh.snap);
  return {found.xf(), found.clusters.size(), found.largest_cluster(), found.percolates(analysis::sides_of_axis(0)),
          found.percolates(analysis::sides_of_axis(1))};
}

std::optional<transport::TimeScales> Simulator::time_scales(std::vector<std::string>& mesher_restarts) {
  mesh::Triangulation coarse = triangulate(section_.mesh.size);
  mesher_restarts.insert(mesher_restarts.end(), coarse.restarts.begin(), coarse.restarts.end());
  flow::Solution flow{.mesh = std::move(coarse.mesh)};
  flow.field = flow::solve(flow.mesh, media_.rock, section_.boundary);
  if (!(flow.field.discharge > 0)) return std::nullopt;
  return transport::estimate_time_scales(flow, media_.rock, section_.boundary, media_.pores);
}

Result simulate(std::span<const network::Trace> traces, const model::Model& model, const model::Section& section,
                std::span<const double> times, Team& team) {
  Simulator simulator(traces, model, section);
  Result result = simulator.solve({section.mesh.size}, times, team);
  result.clusters = simulator.clusters();
  return result;
}

}  // namespace kluft::simulation
