#include "simulation/volume.hpp"

#include <fmt/format.h>

#include <utility>

#include "analysis/connectivity.hpp"
#include "core/polygon.hpp"
#include "core/stopwatch.hpp"
#include "network/box.hpp"
#include "simulation/warnings.hpp"
#include "transport/errors.hpp"
#include "volume/refine.hpp"

namespace kluft::simulation {
namespace {

// Snapping may move a fracture this far.
double reach_in(const model::Section& section) { return 2 * section.mesh.snap; }

}  // namespace

VolumeSimulator::VolumeSimulator(const network::Network& network, const model::Model& model,
                                 const model::Section& section, std::uint64_t realization)
    : fractures_(network.fractures),
      model_(model),
      section_(section),
      solid_(section.volume.value()),  // NOLINT(bugprone-unchecked-optional-access)
      realization_(realization) {
  const auto* region = std::get_if<Box3>(&solid_.origin);
  const auto* path = std::get_if<std::vector<Vec3>>(&solid_.origin);
  source_is_off_fractures_ = path != nullptr && path->size() == 1;
  for (const network::Fracture& fracture : fractures_) {
    const auto [conduit, carrier] = model::resolve(fracture.properties, fracture.id, model.fractures);
    conduits_.push_back(conduit);
    carriers_.push_back(carrier);
    if (region != nullptr) {
      source_capacity_ +=
          carrier.capacity() * area(clip(fracture.corners, network::intersection(*region, solid_.block.box)));
    }
    if (source_is_off_fractures_)
      source_is_off_fractures_ = distance(fracture.corners, path->front()) > reach_in(section);
  }
  pores_ = {carriers_, model::media_of(section.matrix, {}, model.fractures, model.viscosity).pores.matrix.front(),
            model.transport.decay};
}

Result VolumeSimulator::solve(const Resolution& resolution, std::span<const double> times, Team& team) {
  const Stopwatch running;
  const linalg::Ranks ranks = team.communicator();
  Result result;
  volume::Flow flow = volume::solve(first_mesh(resolution, team, result), hydraulics(ranks));
  const bool climbs =
      model_.tolerance && model_.has_transport() && model_.estimates_curve_error && !resolution.is_level;
  Solved solved = climbs ? climb(std::move(flow), ranks, times, result)
                         : solve_as_meshed(std::move(flow), resolution, ranks, times, result);
  measure(std::move(solved), triangulation(result.mesher_restarts), result);
  const model::Media no_media;
  result.warnings = warnings_on(result, {model_, section_, no_media, times}, resolution);
  add_warnings(result);
  result.seconds.flow = running.seconds() - result.seconds.mesh - result.seconds.refine - result.seconds.transport;
  return result;
}

const volume::Triangulation& VolumeSimulator::triangulation(std::vector<std::string>& mesher_restarts) {
  if (triangulation_) return *triangulation_;
  std::vector<double> strength(conduits_.size());
  for (std::size_t i = 0; i < strength.size(); ++i) strength[i] = conduits_[i].transmissivity();
  const volume::Triangulation& made =
      triangulation_.emplace(volume::triangulate(fractures_, strength, solid_.block, section_.mesh));
  mesher_restarts.insert(mesher_restarts.end(), made.restarts.begin(), made.restarts.end());
  return made;
}

volume::Mesh VolumeSimulator::first_mesh(const Resolution& resolution, Team& team, Result& result) {
  const double max_vertices = section_.mesh.max_vertices;
  if (resolution.splits && nested_size_ == resolution.size) {
    return volume::refine_uniformly(nested_, *resolution.splits, max_vertices);
  }
  Stopwatch stage;
  volume::Mesh mesh = triangulation(result.mesher_restarts).mesh;
  result.seconds.mesh = std::exchange(stage, {}).seconds();
  mesh = volume::refine_to_size(std::move(mesh), resolution.size, max_vertices);
  team.all_gather({});  // a rank whose mesher failed must not leave the others waiting inside PETSc
  result.seconds.refine = stage.seconds();
  if (!resolution.splits) return mesh;
  if (model_.tolerance) {
    const volume::Hydraulics own = hydraulics(team.communicator());
    mesh = adapt(volume::solve(std::move(mesh), own), own, resolution.looser * *model_.tolerance, max_vertices).mesh;
  }
  nested_ = mesh;
  nested_size_ = resolution.size;
  return volume::refine_uniformly(std::move(mesh), *resolution.splits, max_vertices);
}

volume::Release VolumeSimulator::release(const volume::Flow& flow, const transport::Settings& settings) const {
  return {flow,
          pores_,
          settings,
          solid_.origin,
          solid_.observers,
          reach_in(section_),
          source_is_off_fractures_,
          source_capacity_,
          model_.seed,
          realization_};
}

volume::Plume VolumeSimulator::carry(const volume::Flow& flow, Purpose purpose, std::span<const double> times,
                                     Result& result) const {
  const Stopwatch running;
  transport::Settings settings = model_.transport;
  constexpr double loosest_goal = 0.015;  // these particles cost far less than the flow
  settings.sampling_goal = std::min(settings.sampling_goal, loosest_goal);
  if (purpose == Purpose::comparison) settings.snapshots.clear();
  if (purpose == Purpose::level) settings.sampling_goal = 0;  // all levels then start the same particles
  volume::Plume plume = volume::release(release(flow, settings), times);
  result.seconds.transport += running.seconds();
  return plume;
}

// Each rung has at most 0.4 of the last one's error in the flow, so the difference between their curves bounds the
// error of the finer.
VolumeSimulator::Solved VolumeSimulator::climb(volume::Flow flow, linalg::Ranks ranks, std::span<const double> times,
                                               Result& result) const {
  constexpr double reduction = 0.4;
  constexpr double exact = 1e-12;  // rounding is no guide to refinement
  constexpr int most_rungs = 3;
  const double tolerance = model_.tolerance.value_or(0);
  const double max_vertices = section_.mesh.max_vertices;
  flow = adapt(std::move(flow), hydraulics(ranks), 4 * tolerance, max_vertices);
  volume::Plume plume = carry(flow, Purpose::comparison, times, result);
  for (int rung = 1;; ++rung) {
    const double goal = std::max(std::min(tolerance, reduction * flow.error), exact);
    flow = adapt(std::move(flow), hydraulics(ranks), goal, max_vertices);
    const volume::Plume coarse = std::exchange(plume, carry(flow, Purpose::result, times, result));
    const double arriving = plume.curve.response.moments.mass;
    if (!(arriving > 0)) break;
    plume.curve.errors = estimate_errors(plume.curve, coarse.curve, 1, times.back());
    // Solute that takes one exact path arrives as a jump, whose time is all that can be asked for.
    const bool disperses = pores_.matrix.porosity * pores_.matrix.diffusion > 0 || model_.fractures.diffusion > 0 ||
                           model_.fractures.dispersivity > 0;
    const double error = disperses ? plume.curve.errors.curve
                                   : estimate_errors(plume.curve, coarse.curve, 1, times.back(), tolerance).curve;
    result.curve_missed_tolerance = error > tolerance * arriving;
    const bool is_noise = error < 1.1 * plume.curve.response.own_error;
    const bool can_refine =
        rung < most_rungs && flow.error <= goal && flow.error > exact && 2.5 * flow.mesh.vertices() < max_vertices;
    if (!result.curve_missed_tolerance || is_noise || !can_refine) break;
  }
  return {std::move(flow), std::move(plume)};
}

VolumeSimulator::Solved VolumeSimulator::solve_as_meshed(volume::Flow flow, const Resolution& resolution,
                                                         linalg::Ranks ranks, std::span<const double> times,
                                                         Result& result) const {
  const double max_vertices = section_.mesh.max_vertices;
  if (model_.tolerance && !resolution.splits)
    flow = adapt(std::move(flow), hydraulics(ranks), *model_.tolerance, max_vertices);
  if (!model_.has_transport()) return {std::move(flow)};
  volume::Plume plume = carry(flow, resolution.is_level ? Purpose::level : Purpose::result, times, result);
  const bool has_room = 2.0 * flow.mesh.triangles() <= max_vertices;
  if (model_.estimates_curve_error && !resolution.is_level && plume.curve.response.moments.mass > 0 && has_room) {
    constexpr double factor = 3;  // at first order the error is twice the difference from a mesh twice as fine
    const volume::Flow finer = volume::solve(volume::refine_uniformly(flow.mesh, 1, max_vertices), hydraulics(ranks));
    plume.curve.errors =
        estimate_errors(plume.curve, carry(finer, Purpose::comparison, times, result).curve, factor, times.back());
  }
  return {std::move(flow), std::move(plume)};
}

void VolumeSimulator::measure(Solved solved, const volume::Triangulation& start, Result& result) const {
  const volume::Flow& flow = solved.flow;
  result.mesh_failures = start.failures;
  result.flow.field.discharge = flow.discharge;
  result.flow.field.imbalance = flow.imbalance;
  result.flow.error = flow.error;
  result.effective_permeability = volume::effective_permeability(flow, hydraulics({}));
  result.pore_volume = pores_.matrix.porosity * solid_.block.box.volume();
  for (std::size_t i = 0; i < carriers_.size(); ++i) result.pore_volume += carriers_[i].water * start.areas[i];
  result.outlets =
      find_outlets(solid_, flow, conduits_, solved.plume ? &*solved.plume : nullptr, model_, reach_in(section_));

  VolumeResult& own = result.volume.emplace(VolumeResult{start.repair, std::move(solved.flow), conduits_});
  for (const network::Fracture& fracture : fractures_) own.ids.push_back(fracture.id);
  own.swept_volume = swept_volume(own.flow, pores_);
  if (!solved.plume) return;
  result.transport = std::move(solved.plume->curve);
  own.concentration = std::move(solved.plume->concentration);
  own.snapshots = model_.transport.snapshots.size();
}

void VolumeSimulator::add_warnings(Result& result) const {
  if (!result.transport || !result.volume) return;
  if (source_is_off_fractures_ && result.flow.field.discharge > 0) {
    result.warnings.emplace_back(
        "the source lies on no fracture of the volume, so it starts in the nearest that flows");
  }
  const transport::Matrix& matrix = pores_.matrix;
  const double depth = std::sqrt(matrix.diffusion / matrix.retardation * result.transport->quantiles[1]);
  const double half_spacing = solid_.block.box.volume() / (2 * result.volume->repair.area);
  if (matrix.porosity > 0 && depth > half_spacing) {
    result.warnings.emplace_back(
        "by t50 the solute diffuses over half the way between fractures; the volume takes its matrix as unbounded, so "
        "its arrivals are too late");
  }
}

Clusters VolumeSimulator::clusters() const {
  const analysis::Connectivity found = analysis::connect(fractures_, solid_.block.box, section_.mesh.snap);
  const auto percolates = [&](int axis) { return found.percolates(analysis::sides_of_axis(axis)); };
  return {found.xf(), found.clusters.size(), found.largest_cluster(), percolates(0), percolates(1), percolates(2)};
}

std::optional<transport::TimeScales> VolumeSimulator::time_scales(std::vector<std::string>& mesher_restarts) {
  const mesh::Settings& settings = section_.mesh;
  const double size = std::max(settings.size, model::default_size(solid_.block.box, true));
  const volume::Flow flow = volume::solve(
      volume::refine_to_size(triangulation(mesher_restarts).mesh, size, settings.max_vertices), hydraulics({}));
  return volume::time_scales(release(flow, model_.transport));
}

}  // namespace kluft::simulation
