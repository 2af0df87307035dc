#pragma once

#include "kluft/model.hpp"
#include "transport/arrivals.hpp"
#include "transport/grid.hpp"

namespace kluft::transport {

struct Settings {
  Scheme scheme = Scheme::high_resolution;
  Source source = Source::instantaneous(1);
  /// kg/m³. If set, the source's water has this concentration from time zero on, and `source` is not used.
  std::optional<double> step_concentration;
  double decay = 0;            ///< 1/s
  double time_refinement = 1;  ///< divides every scheme's time step
  int particles = 40'000;
  std::vector<double> snapshots;  ///< s, ascending
  /// If above zero, particles are released until their sampling error is this share of what arrives.
  double sampling_goal = 0;
  // Each of these replaces `source` too.
  std::optional<double> step_rate{};              ///< kg/s from time zero on
  std::optional<double> initial_concentration{};  ///< kg/m³ in the source's region

  bool is_step() const { return step_concentration || step_rate; }
  /// The injection, where `inflow` carries it in, or a region of that `capacity` holds it at first. A step becomes a
  /// rate that outlasts a curve with this `end`.
  Source history(double inflow, double capacity, double end) const;
};

inline const Sites all_inflow;

/// Everything that one section's transport depends on.
struct Problem {
  const flow::Solution& flow;
  const flow::Medium& rock;
  const flow::Boundary& boundary;
  const Medium& medium;
  const Settings& settings;
  std::span<const double> times;  ///< of the breakthrough curve
  std::uint64_t seed = 0;
  std::uint64_t realization = 0;
  linalg::Ranks ranks;
  bool needs_moments = true;  ///< a solve that only serves as a comparison can spare them
  bool needs_sensitivity = false;
  const Sites& sites = all_inflow;

  /// By these rules, with layers as thin as the settings need.
  Grid grid(GridRules rules) const {
    rules.decay = settings.decay;
    rules.refinement = settings.time_refinement;
    return build_grid(flow, rock, boundary, medium, sites, rules);
  }

  Source source() const;
};

/// Concentrations in kg/m³ of water.
struct Snapshot {
  std::vector<double> matrix;    ///< by triangle
  std::vector<double> fracture;  ///< by line; zero off fractures
};

/// What an outlet or an observer sees of a unit mass injected at time zero: the mass that has left, or the integral of
/// the concentration over time in s/m².
struct Reading {
  Curve curve;
  double total = 0;  ///< tail included
};

/// What a scheme finds for a unit mass injected at time zero.
struct Response {
  Curve curve;      ///< of what survives decay
  Moments moments;  ///< of the same, tail included
  /// Of the curve, as far as the scheme itself can tell: from sampling, or from making it rise.
  double own_error = 0;
  std::vector<double> sensitivity;  ///< by triangle, if it was needed: where refining would change the curve
  double mass_balance_error = 0;
  double lowest = not_a_number;  ///< concentration at any time under a unit step, in finite volumes
  double highest = not_a_number;
  int steps = 0;  ///< or solves
  int particles = 0;
  std::vector<Snapshot> snapshots;  ///< for the problem's own source
  std::vector<Reading> outlets{};   ///< by opening
  std::vector<Reading> observers{};
  double trapped = 0;              ///< as in the grid
  bool samples_observers = false;  ///< their readings come from particles too

  /// Takes the readings of the grid's gauges.
  void take(const Grid& grid, std::vector<Reading> readings);
  /// For a response to the part of the source that is not trapped.
  void allow_for_trapped();
};

/// Collective over the problem's ranks.
Response finite_volume_response(const Problem& problem);
/// Every rank solves the whole.
Response reduced_response(const Problem& problem);
Response particle_response(const Problem& problem);

}  // namespace kluft::transport
