#pragma once

#include <functional>

#include "support/laplace.hpp"
#include "support/slab.hpp"
#include "transport/breakthrough.hpp"

namespace kluft::transport {

using test::Complex;
using test::invert;
using test::Slab;
using test::traces_of;

struct Experiment {
  explicit Experiment(Slab rock, Matrix matrix = {1}, Fracture fracture = {1e-3})
      : slab(std::move(rock)), medium{{matrix}, std::vector(slab.traces.size(), fracture)} {}

  Breakthrough run(Scheme scheme, const std::vector<double>& times, double size, int splits = 0) {
    settings.scheme = scheme;
    flow = slab.solve(size, splits);
    return breakthrough({flow, slab.rock, slab.boundary, medium, settings, times, 1, 0});
  }
  double mean_residence() const { return pore_volume(flow.mesh, medium) / flow.field.discharge; }

  Slab slab;
  Medium medium;
  Settings settings;
  flow::Solution flow;
};

// The largest difference from `exact`, as a fraction of its peak.
inline double misfit(const std::vector<double>& times, const std::vector<double>& values,
                     const std::function<double(double)>& exact) {
  double worst = 0;
  double peak = 0;
  for (std::size_t i = 1; i + 1 < times.size(); ++i) {
    worst = std::max(worst, std::abs(values[i] - exact(times[i])));
    peak = std::max(peak, exact(times[i]));
  }
  return worst / peak;
}

// A column of unit length and velocity. Ogata and Banks (1961) give the concentration of the water that passes.
inline constexpr double column_width = 0.1;
inline double ogata_banks(double dispersion, double t) {
  const double width = 2 * std::sqrt(dispersion * t);
  return (std::erfc((1 - t) / width) + std::exp(1 / dispersion) * std::erfc((1 + t) / width)) / 2;
}

inline Experiment column(double dispersion) {
  Experiment experiment(Slab({}, {}, 1, column_width),
                        {.porosity = 1, .diffusion = dispersion / 2, .longitudinal = dispersion / 2});
  experiment.settings.step_concentration = 1 / column_width;
  return experiment;
}

inline double column_misfit(Scheme scheme, double dispersion, int splits) {
  const std::vector<double> times = uniform_times(2, 100 << splits);
  return misfit(times, column(dispersion).run(scheme, times, 0.025, splits).flux,
                [&](double t) { return ogata_banks(dispersion, t); });
}

}  // namespace kluft::transport
