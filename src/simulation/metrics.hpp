#pragma once

#include <span>

#include "simulation/result.hpp"

namespace kluft::simulation {

struct Metric {
  /// A result describes the rock, and a diagnostic the computation.
  enum class Role { result, diagnostic };
  /// What refining changes. Studies over levels keep, for each level, the metrics that depend on it.
  enum class Depends { on_nothing, on_mesh, on_mesh_and_steps };

  const char* name;
  const char* units;
  Role role;
  Depends depends;
  const char* meaning;
  /// Empty if it was not computed, and for the curve, which is no single number.
  std::optional<double> (*of)(const Result&);

  /// Whether it tends to a limit that is worth extrapolating to.
  bool converges() const { return role == Role::result && depends != Depends::on_nothing; }
};

inline constexpr const char* curve_name = "breakthrough";

/// All that is stored under one name for each solve of a section, results first.
std::span<const Metric> metrics();
/// The same for the volume, which has other units for some, and repairs of its own.
std::span<const Metric> volume_metrics();
/// Null if there is none.
const Metric* find_metric(std::string_view name);

/// A number that is stored for each outlet that has it.
struct OutletMetric {
  const char* name;
  const char* units;
  const char* meaning;
  std::optional<double> (*of)(const Outlet&);
};

std::span<const OutletMetric> outlet_metrics();

/// The units that a section's flows and pore spaces have in the volume.
const char* volume_units(const char* name, const char* units);

}  // namespace kluft::simulation
