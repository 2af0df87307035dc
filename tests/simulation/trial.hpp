#pragma once

#include "model/from_program.hpp"
#include "simulation/simulate.hpp"
#include "simulation/time_axis.hpp"

namespace kluft::simulation {

/// A model as a program gives it, with every default that a user gets.
struct Trial {
  Model given;
  std::vector<network::Trace> traces;
  std::vector<double> times;
  Result result;

  const transport::Breakthrough& run() {
    model::Model model = model::from_program(given);
    model.transport.particles = 2000;
    model.estimates_curve_error = estimates_error;
    std::vector<std::string> restarts;
    if (model.has_transport())
      times = choose_times(
          model, model.sections[0], 1, [&](int) { return traces; }, restarts);
    Team alone;
    result = simulate(traces, model, model.sections[0], times, alone);
    curve = result.transport.value_or(curve);
    return curve;
  }
  const Outlet& outlet(std::string_view name) const {
    return *std::find_if(result.outlets.begin(), result.outlets.end(),
                         [&](const Outlet& one) { return one.name == name; });
  }
  transport::Arrivals arrivals(std::string_view name) const {
    return outlet(name).arrivals.value_or(transport::Arrivals());
  }
  double pressure(std::string_view name) const { return outlet(name).pressure.value_or(not_a_number); }

  transport::Breakthrough curve;
  bool estimates_error = true;
};

}  // namespace kluft::simulation
