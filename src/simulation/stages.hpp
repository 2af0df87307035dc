#pragma once

#include "flow/wells.hpp"
#include "mesh/refine.hpp"
#include "model/model.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::simulation {

/// Flow and transport in one section of one realization, on whichever mesh. Each call is collective over `ranks`.
struct Stages {
  const model::Model& model;
  const model::Section& section;
  const model::Media& media;
  std::span<const double> times;
  std::uint64_t realization = 0;
  linalg::Ranks ranks;

  struct Needs {
    bool moments = true;
    bool sensitivity = false;
  };

  flow::Solution flow(mesh::Mesh mesh) const {
    return flow::solve_and_estimate(std::move(mesh), media.rock, section.boundary, ranks);
  }
  flow::Solution adapt(flow::Solution solution, double goal) const {
    return flow::adapt(std::move(solution), media.rock, section.boundary, goal, section.mesh.max_vertices, ranks);
  }
  flow::Solution flow_to_tolerance(mesh::Mesh mesh, double tolerance) const {
    return flow::solve_to_tolerance(std::move(mesh), media.rock, section.boundary, tolerance, section.mesh.max_vertices,
                                    ranks);
  }
  /// Refines round the wells, as far as their pressures need.
  mesh::Mesh resolve_wells(mesh::Mesh mesh) const {
    const std::vector<mesh::Focus> foci = flow::radial_foci(mesh, media.rock, section.boundary);
    return mesh::refine_towards(std::move(mesh), foci, section.mesh.max_vertices);
  }
  /// Refines round a local source and the observers. Each `level` halves the smallest edges, and slows their growth.
  mesh::Mesh resolve_sites(mesh::Mesh mesh, double size, int level = 0) const {
    std::vector<mesh::Focus> foci = foci_of(section.sites, mesh.origin, size);
    for (mesh::Focus& focus : foci) {
      focus.size /= std::exp2(level);
      focus.growth /= std::exp2(level / 2.0);
    }
    return mesh::refine_towards(std::move(mesh), foci, section.mesh.max_vertices);
  }
  transport::Breakthrough transport(const flow::Solution& flow, const transport::Settings& settings,
                                    Needs needs) const {
    return transport::breakthrough({flow, media.rock, section.boundary, media.pores, settings, times, model.seed,
                                    realization, ranks, needs.moments, needs.sensitivity, section.sites});
  }
};

}  // namespace kluft::simulation
