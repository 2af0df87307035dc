// What a user gets with no mesh and no transport settings, against closed forms.
#include <gtest/gtest.h>

#include "simulation/trial.hpp"
#include "support/laplace.hpp"
#include "support/maps.hpp"

namespace kluft::simulation {
namespace {

using test::Complex;
using test::invert;
using Transform = std::function<Complex(Complex)>;

// One fracture along a block of impermeable rock, in which water takes `velocity`.
Trial one_fracture(double length, double width, double aperture, double velocity, const Matrix& matrix) {
  Trial trial{{rectangle({0, 0}, {length, width}), matrix}, {{{{0, width / 2}, {length, width / 2}}}}};
  trial.given.fractures.aperture = aperture;
  trial.given.boundary = {{velocity * 1e-3 * length / model::cubic_law(aperture)}, {0.0}};
  return trial;
}

// The response of a column with closed ends (Danckwerts 1953), whose water loses `uptake` per second. Far from the ends
// it is that of Ogata and Banks (1961).
Complex column(Complex uptake, double travel_time, double peclet) {
  const Complex a = std::sqrt(1.0 + 4.0 * uptake * travel_time / peclet);
  return 4.0 * a * std::exp((1.0 - a) * peclet / 2.0) /
         ((1.0 + a) * (1.0 + a) - (1.0 - a) * (1.0 - a) * std::exp(-a * peclet));
}

// To 1 % of the mass under a step, and to 3 % of the peak under an impulse.
void expect_curve(Trial trial, const Transform& transform) {
  const transport::Breakthrough& curve = trial.run();
  double step = 0;
  double impulse = 0;
  double peak = 0;
  for (std::size_t i = 1; i + 1 < trial.times.size(); ++i) {
    const double time = trial.times[i];
    const double flux = invert(transform, time);
    step = std::max(step, std::abs(curve.arrived.at(time) - invert([&](Complex s) { return transform(s) / s; }, time)));
    impulse = std::max(impulse, std::abs(curve.flux[i] - flux));
    peak = std::max(peak, flux);
  }
  std::printf("step %.2f %% (estimated %.2f %%), impulse %.2f %%\n", 100 * step, 100 * curve.errors.curve,
              100 * impulse / peak);
  EXPECT_LT(step, 0.01);
  EXPECT_LT(impulse / peak, 0.03);
  EXPECT_EQ(trial.result.warnings, std::vector<std::string>());
}

TEST(ByDefault, OgataBanks) {
  for (const double peclet : {2.0, 20.0, 200.0}) {
    Trial trial{{rectangle({0, 0}, {10, 2}), {1e-12, 0.2, 0, 10 / peclet, 1 / peclet}}};
    trial.given.boundary = {{1e4}, {0.0}};
    expect_curve(trial, [&](Complex s) { return column(s, 2e6, peclet); });
  }
}

// Tang, Frind and Sudicky (1981), with solute that gets a little or far into the walls.
TEST(ByDefault, Tang) {
  for (const double diffusion : {1e-13, 1e-11, 1e-9}) {
    Trial trial = one_fracture(10, 10, 1e-4, 1e-5, {0, 0.01, diffusion});
    trial.given.fractures.dispersivity = 0.2;
    trial.given.transport.decay_rate = 1e-9;
    expect_curve(trial, [&](Complex s) {
      const Complex root = std::sqrt((s + 1e-9) / diffusion);
      return column(s + 1e-9 + 2 * 0.01 * diffusion / 1e-4 * root * std::tanh(5.0 * root), 1e6, 50);
    });
  }
}

// Sudicky and Frind (1982): parallel fractures 0.5 m apart.
TEST(ByDefault, SudickyFrind) {
  for (const double length : {1.0, 3.0}) {
    Trial trial = one_fracture(length, 0.5, 4e-4, 1.74e-5, {0, 0.2, 4.4e-10});
    trial.given.fractures.dispersivity = 8e-3;
    expect_curve(trial, [&](Complex s) {
      const Complex root = std::sqrt(s / 4.4e-10);
      return column(s + 2 * 0.2 * 4.4e-10 / 4e-4 * root * std::tanh(0.25 * root), length / 1.74e-5, length / 8e-3);
    });
    EXPECT_NEAR(trial.run().arrived.at(100 * 86400), length == 1 ? 0.771 : 0.380, 0.005);
  }
}

// In an unbounded matrix the flux is a (t − τ)^(−3/2) exp(−a² / (t − τ)) / √π. In these three decades the solute gets
// from the first layers to well into the mesh.
TEST(ByDefault, TheTailFallsAsTimeToTheMinusThreeHalves) {
  for (const double diffusion : {1e-11, 1e-9}) {
    Trial trial = one_fracture(10, 10, 1e-4, 1e-4, {0, 0.005, diffusion});
    const transport::Breakthrough& curve = trial.run();
    const double a = 0.005 * std::sqrt(diffusion) * 1e5 / 1e-4;
    double worst = 0;
    for (std::size_t i = 0; i < trial.times.size(); ++i) {
      const double late = trial.times[i] - 1e5;
      if (late < 1e6 || late > 1e9) continue;
      worst = std::max(
          worst, std::abs(curve.flux[i] * std::sqrt(pi) / (a * std::pow(late, -1.5) * std::exp(-a * a / late)) - 1));
    }
    std::printf("tail %.2f %%\n", 100 * worst);
    EXPECT_GT(trial.times.back(), 1e9);
    EXPECT_LT(worst, 0.05);
  }
}

TEST(ByDefault, WhatSurvivesDecayIsRightDownToAMillionth) {
  for (const double kd : {0.0, 1e-2}) {
    for (const double exponent : {1.0, 7.0, 14.0}) {
      Trial trial = one_fracture(100, 20, 1e-4, 1e-4, {0, 0.005, 1e-11, 0, 0, 1, kd, 2700});
      const double a = 0.005 * std::sqrt(1e-11 * model::retardation(trial.given.matrix)) * 1e6 / 1e-4;
      trial.given.transport.decay_rate = square((std::sqrt(a * a + exponent * 1e6) - a) / 1e6);  // λτ + 2a√λ
      const double ratio = trial.run().recovered_mass / std::exp(-exponent);
      std::printf("surviving %+.2f %%\n", 100 * (ratio - 1));
      EXPECT_NEAR(ratio, 1, 0.03) << kd << ' ' << exponent;
    }
  }
}

TEST(ByDefault, AFrontThatNothingSpreadsArrivesAtOnce) {
  Trial trial{{rectangle({0, 0}, {2, 1}), {1e-13, 0.1}}};
  trial.given.boundary = {{2e3}, {0.0}};
  const transport::Breakthrough& curve = trial.run();
  for (const double time : {curve.quantiles[0], curve.quantiles[2], curve.mean_arrival}) EXPECT_NEAR(time, 2e6, 1);
  EXPECT_EQ(trial.result.warnings, std::vector<std::string>());
}

// Whatever the rock and the scheme: no solute is trapped or repelled, and the peak lies where solute arrives.
TEST(Property, MeanArrivalIsStorageOverDischargeAndThePeakLiesInTheCurve) {
  constexpr std::array schemes{Scheme::automatic, Scheme::reduced, Scheme::upwind, Scheme::high_resolution,
                               Scheme::particles};
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, 0, "rock");
    const auto between = [&](double low, double high) { return low * std::pow(high / low, random.uniform()); };
    const auto matrix = [&] {
      return Matrix{between(1e-14, 1e-12),
                    between(0.01, 0.3),
                    seed % 3 == 0 ? 0 : between(1e-11, 1e-9),
                    0,
                    0,
                    1,
                    between(1e-6, 1e-4),
                    2500};
    };
    const double side = std::round(between(1, 100));  // so that repair's rounding moves no zone
    Trial trial{{rectangle({0, 0}, {side, side}), matrix(), {{rectangle({0, 0}, {side / 2, side}), matrix()}}},
                test::random_traces(seed, 8, 0.4)};
    for (network::Trace& trace : trial.traces) {
      for (Vec2& point : trace.points) point = side * point;
    }
    trial.given.fractures = {.aperture = between(5e-5, 3e-4), .retardation = 2};
    trial.given.boundary = {{between(1e3, 1e5)}, {0.0}};
    trial.given.mesh = {side / 10, seed % 2 == 0 ? std::optional(0.05) : std::nullopt};
    trial.given.transport.scheme = schemes[seed % schemes.size()];
    const transport::Breakthrough& curve = trial.run();

    double storage = 2 * trial.given.fractures.aperture.value_or(0) * trial.result.repair.length_after;
    for (const Matrix& half : {trial.given.matrix, trial.given.zones[0].matrix}) {
      storage += side * side / 2 * (half.porosity + half.distribution_coefficient * half.bulk_density);
    }
    const int particles = trial.given.transport.scheme == Scheme::particles ? curve.response.particles : 0;
    const double allowed = particles > 0 ? 4 * curve.arrival_std / std::sqrt(particles) : 1e-6 * curve.mean_arrival;
    EXPECT_NEAR(curve.mean_arrival, storage / trial.result.flow.field.discharge, allowed);
    EXPECT_GT(curve.arrived.at(1.05 * curve.peak.time) - curve.arrived.at(0.95 * curve.peak.time), 1e-4);
    EXPECT_GT(curve.errors.curve, 0);
  }
}

}  // namespace
}  // namespace kluft::simulation
