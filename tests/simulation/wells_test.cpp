// Wells, local sources and outlets, against closed forms.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "simulation/trial.hpp"
#include "support/maps.hpp"

namespace kluft::simulation {
namespace {

using testing::Contains;
using testing::HasSubstr;

// An island whose shore has no pressure, in rock with a mobility of 1e-9 m²/Pa s and a porosity of 0.1.
Trial island(double radius) {
  constexpr int corners = 128;
  Trial trial{{.matrix = {1e-12, 0.1}, .boundary = {{0.0}, {0.0}, {0.0}, {0.0}}}};
  for (int k = 0; k < corners; ++k)
    trial.given.domain.push_back({radius * std::cos(2 * pi * k / corners), radius * std::sin(2 * pi * k / corners)});
  return trial;
}

void expect_within(double value, double exact, double share, const char* what) {
  std::printf("%s %+.2f %%\n", what, 100 * (value / exact - 1));
  EXPECT_NEAR(value / exact, 1, share) << what;
}

TEST(Wells, Thiem) {
  for (const double radius : {0.02, 0.5, 20.0}) {
    for (const bool is_adapted : {true, false}) {
      Trial trial = island(1000);
      trial.given.transport.scheme = Scheme::none;
      if (!is_adapted) trial.given.mesh.size = 60;
      trial.given.wells = {{"pump", {{0, 0}}, radius, -1e-4}, {"watch", {{60, 80}}}};
      const auto drawdown = [](double r) { return -1e-4 / (2 * pi * 1e-9) * std::log(1000 / r); };
      trial.run();
      expect_within(trial.pressure("pump"), drawdown(radius), 0.005, "pressure");
      expect_within(trial.pressure("watch"), drawdown(100), 0.005, "observed");
      EXPECT_LT(std::abs(trial.pressure("pump") / drawdown(radius) - 1), trial.result.flow.error);

      trial.given.wells[0] = {"pump", {{0, 0}}, radius, {}, drawdown(radius)};
      trial.run();
      expect_within(trial.outlet("pump").discharge, 1e-4, 0.005, "rate");
    }
  }
}

// Its error is lost in that of the whole flow. At the centre the regional flow adds the mean of its pressures.
TEST(Wells, AWeakWellInARegionalFlowHasItsOwnDrawdown) {
  Trial trial{{rectangle({-500, -500}, {500, 500}), {1e-12, 0.1, 1e-8}}};
  trial.given.boundary = {{1e6}, {-1e6}};
  trial.given.wells = {{"pump", {{0, 0}}, 0.05, -1e-5}};
  trial.run();
  // Between two open and two closed sides of a square, by the method of images: a reach of 0.7628 sides.
  double reach = std::log(2000 / pi);
  for (int n = 1; n < 9; ++n) reach -= 2 * std::log(std::tanh(pi * n / 2));
  expect_within(trial.pressure("pump"), -1e-5 / (2 * pi * 1e-9) * (reach - std::log(0.05)), 0.005, "pressure");
}

// A slit draws as much as a circle with a quarter of its length as the radius, and a corner well a quarter as much.
TEST(Wells, ASegmentAndAWellInACorner) {
  Trial trial = island(1000);
  trial.given.transport.scheme = Scheme::none;
  trial.given.wells = {{"slit", {{-30, -40}, {30, 40}}, 0.02, 1e-4}};
  trial.run();
  expect_within(trial.pressure("slit"), 1e-4 / (2 * pi * 1e-9) * std::log(1000 / 25.0), 0.005, "slit");

  // The quarter of a five-spot (Muskat 1937).
  trial.given = {.domain = rectangle({0, 0}, {100, 100}), .matrix = {1e-12}, .transport = {Scheme::none}};
  trial.given.wells = {{"in", {{0, 0}}, 0.1, 1e-5}, {"out", {{100, 100}}, 0.1, -1e-5}};
  trial.run();
  const double drop = 4e-5 / (pi * 1e-9) * (std::log(100 * std::sqrt(2) / 0.1) - 0.619);
  expect_within(trial.pressure("in") - trial.pressure("out"), drop, 0.005, "five-spot");
}

TEST(Wells, AWellFarBelowTheSnapDistanceDrainsEachFractureThatItMeets) {
  Trial trial{{rectangle({0, 0}, {2000, 2000})}};
  // The last trace draws the second's end aside as it snaps, and the third misses the well.
  trial.traces = test::traces_of({{{0, 1000.01}, {2000, 1000.01}},
                                  {{1000.02, 0}, {1000.02, 1001}},
                                  {{990, 1010.3}, {2000, 1010.3}},
                                  {{1000.11, 1001}, {1005, 1004}}});
  std::swap(trial.traces[1], trial.traces[3]);
  trial.given.fractures.aperture = 1e-3;
  trial.given.boundary = {{0.0}, {0.0}, {0.0}};
  trial.given.wells = {{"in", {{1000, 1000}}, 0.05, {}, 1e5}};
  const transport::Breakthrough& curve = trial.run();
  const double each = 1e-9 / 12 / 1e-3 * 1e5 / 1000;
  for (const char* side : {"left", "right", "bottom"}) {
    EXPECT_NEAR(trial.outlet(side).discharge / each, 1, 1e-4);
    EXPECT_NEAR(trial.arrivals(side).recovered_mass, 1.0 / 3, 0.01);
  }
  EXPECT_NEAR(curve.quantiles[1] * each, 1, 0.01);
  EXPECT_EQ(trial.outlet("in").meets_flowing_fracture, true);

  trial.given.wells = {{"dry", {{500, 500}}, 0.05, 1e-4}};
  trial.run();
  EXPECT_EQ(trial.result.flow.field.discharge, 0);
  EXPECT_THAT(trial.result.warnings, Contains(HasSubstr("meets no flowing fracture")));
}

// The borehole is all that joins two fractures, so water and solute must pass through it.
TEST(Wells, AnOpenBoreholeConductsAndMixes) {
  for (const Scheme scheme : {Scheme::reduced, Scheme::particles, Scheme::high_resolution}) {
    Trial trial{{rectangle({0, 0}, {100, 50})}, test::traces_of({{{0, 10}, {60, 10}}, {{40, 30}, {100, 30}}})};
    trial.given.fractures = {.aperture = 1e-3, .dispersivity = 1};
    trial.given.boundary = {{1e3}, {0.0}};
    trial.given.wells = {{"open", {{50, 5}, {50, 60}}, 0.05, 0.0}};
    trial.given.transport.scheme = scheme;
    const transport::Breakthrough& curve = trial.run();
    const double discharge = 1e-9 / 12 / 1e-3 * 1e3 / 99.9;
    EXPECT_NEAR(trial.result.flow.field.discharge / discharge, 1, 1e-4);
    EXPECT_NEAR(curve.recovered_mass, 1, 1e-3);
    EXPECT_NEAR(trial.pressure("open"), 500, 1e-6);
    EXPECT_NEAR(trial.arrivals("open").quantiles[1] / curve.quantiles[1], 0.5, 0.03);
  }
}

TEST(TracerTests, Convergent) {
  for (const Scheme scheme : {Scheme::automatic, Scheme::reduced, Scheme::particles}) {
    Trial trial = island(100);
    trial.given.wells = {{"pump", {{0, 0}}, 0.1, -1e-4}, {"dosed", {{12, 16}}}};
    trial.given.transport = {.scheme = scheme, .source = {.at = "dosed"}};
    trial.run();
    expect_within(trial.arrivals("pump").quantiles[1], pi * 0.1 * (400 - 0.01) / 1e-4, 0.02, "t50");
    EXPECT_NEAR(trial.arrivals("pump").recovered_mass, 1, 1e-3);
  }
}

TEST(TracerTests, Dipole) {
  for (const Scheme scheme : {Scheme::reduced, Scheme::particles}) {
    Trial trial{{rectangle({-300, -300}, {300, 300}), {1e-12, 0.1}}};
    trial.given.wells = {{"in", {{-5, 0}}, 0.05, 1e-5}, {"out", {{5, 0}}, 0.05, -1e-5}};
    trial.given.transport = {.scheme = scheme, .source = {.at = "in"}};
    trial.run();
    const double first = pi * 0.1 * 100 / (3 * 1e-5);
    for (const double share : {0.05, 0.25, 0.5}) {
      const double exact = 3 * first * (1 - pi * share / std::tan(pi * share)) / square(std::sin(pi * share));
      expect_within(trial.arrivals("out").arrived.time_of(share), exact, 0.02, "time");
    }
  }
}

// The largest error of an observed concentration, as a share of its peak.
template <class Exact>
double observed_misfit(const Trial& trial, const char* name, Exact exact) {
  double worst = 0;
  double peak = 0;
  for (std::size_t i = 1; i + 1 < trial.times.size(); ++i) {
    worst = std::max(worst, std::abs(trial.outlet(name).concentration[i] - exact(trial.times[i])));
    peak = std::max(peak, exact(trial.times[i]));
  }
  std::printf("%s %.2f %% (estimated %.2f %%)\n", name, 100 * worst / peak, 100 * trial.curve.errors.concentration);
  return worst / peak;
}

TEST(LocalSources, APointReleaseInUniformFlow) {
  Trial trial{{rectangle({0, 0}, {100, 40}), {1e-12, 0.1, 0, 1, 0.1}}};
  trial.given.boundary = {{1e5}, {0.0}};
  trial.given.points = {{"ahead", {50, 20}}, {"aside", {35, 22}}};
  trial.given.transport.source = {.mass = 2, .at = Point{20, 20}};
  trial.run();
  constexpr double speed = 1e-5;
  const auto plume = [&](double x, double y) {
    return [=](double t) {
      const double spread = 4 * speed * t;
      return 2 / (0.1 * pi * spread * std::sqrt(0.1)) *
             std::exp(-square(x - speed * t) / spread - y * y / (0.1 * spread));
    };
  };
  EXPECT_LT(observed_misfit(trial, "ahead", plume(30, 0)), 0.02);
  EXPECT_LT(observed_misfit(trial, "aside", plume(15, 2)), 0.02);
  EXPECT_EQ(trial.result.warnings, std::vector<std::string>());
}

TEST(LocalSources, AnInitialConcentrationSpreadsThroughRockWithoutAnyFlow) {
  Trial trial{{rectangle({-20, -20}, {20, 20}), {0, 0.01, 1e-10}}};
  trial.given.boundary = {{0.0}};
  trial.given.points = {{"beside", {3, 0}}};
  trial.given.transport = {.source = {.at = rectangle({-1, -2}, {1, 2}), .initial_concentration = 5}, .end_time = 2e11};
  trial.run();
  const auto exact = [](double t) {
    const double spread = 2 * std::sqrt(1e-10 * t);
    return 5 * (std::erf(4 / spread) - std::erf(2 / spread)) / 2 * std::erf(2 / spread);
  };
  EXPECT_LT(observed_misfit(trial, "beside", exact), 0.02);
}

// A fracture that flushes fast is an absorbing wall: from the distance d, erfc(d / 2√Dt) has reached it.
TEST(LocalSources, ACanisterInStillRockReleasesByDiffusion) {
  for (const Scheme scheme : {Scheme::automatic, Scheme::high_resolution, Scheme::particles}) {
    Trial trial{{rectangle({0, -20}, {40, 20}), {0, 0.005, 1e-11}}, test::traces_of({{{0, 0}, {40, 0}}})};
    trial.given.fractures.aperture = 1e-3;
    trial.given.boundary = {{1e4}, {0.0}};
    trial.given.mesh.tolerance = scheme == Scheme::automatic ? 0.01 : 0.03;
    trial.given.transport = {.scheme = scheme, .source = {.at = rectangle({19, 1}, {21, 2})}, .end_time = 3e12};
    trial.run();
    for (const double time : {3e10, 3e11, 3e12}) {
      const double spread = 2 * std::sqrt(1e-11 * time);
      const auto integral = [&](double d) {
        return d * std::erfc(d / spread) - spread / std::sqrt(pi) * std::exp(-square(d / spread));
      };
      EXPECT_NEAR(trial.arrivals("right").arrived.at(time), integral(2) - integral(1),
                  trial.given.mesh.tolerance.value_or(0));
    }
  }
}

TEST(LocalSources, WhatCannotMoveStaysAndIsReported) {
  for (const Scheme scheme : {Scheme::reduced, Scheme::high_resolution, Scheme::particles}) {
    Trial trial{{rectangle({0, 0}, {10, 10}), {0, 0.001}}, test::traces_of({{{0, 5}, {10, 5}}})};
    trial.given.fractures.aperture = 1e-3;
    trial.given.boundary = {{1e2}, {0.0}};
    trial.given.transport = {.scheme = scheme, .source = {.at = rectangle({2, 4}, {4, 7}), .initial_concentration = 1}};
    EXPECT_NEAR(trial.run().recovered_mass, 0.25, 1e-4);
    EXPECT_NEAR(trial.curve.cumulative.back(), 2e-3, 1e-6);
    EXPECT_THAT(trial.result.warnings, Contains(HasSubstr("part of the source")));
  }
}

Trial random_wells(int seed) {
  constexpr std::array schemes{Scheme::reduced, Scheme::upwind, Scheme::particles, Scheme::high_resolution};
  Random random(seed, 0, "wells");
  Trial trial{{rectangle({0, 0}, {1, 1}), {seed % 5 == 0 ? 0 : 1e-13, 0.1, seed % 3 == 0 ? 1e-9 : 0}},
              seed % 7 == 0 ? test::adversarial_traces(seed) : test::random_traces(seed, 16, 0.6)};
  trial.given.fractures.aperture = 1e-4;
  trial.given.boundary = {{1e3}, {0.0}, {}, {.inflow = seed % 2 == 0 ? std::optional(-1e-8) : std::nullopt}};
  for (int k = 0; k < 4; ++k) {  // one in each strip, and on a trace if one is there
    Vec2 at{0.2 * k + random.uniform(0.14, 0.26), random.uniform(0.1, 0.9)};
    const std::vector<Vec2>& ends = trial.traces[k].points;
    const auto along = crossing_parameter({ends[0], ends[1]}, {{at.x, 0.05}, {at.x, 0.95}});
    if (along) at = Segment{ends[0], ends[1]}.at(*along);
    Well well{std::to_string(k), {{at.x, at.y}}, std::pow(10.0, random.uniform(-5, -2))};
    if (random.uniform() < 0.3) well.path.push_back({at.x + 0.01, random.uniform(0, 1.3)});
    const auto kind = k == 0 ? 0 : random.below(4);
    if (kind < 2) well.rate = kind == 0 ? 2e-7 * random.uniform(k == 0 ? 0.1 : -1, 1) : 0;
    if (kind == 2) well.pressure = random.uniform(-500, 1500);
    trial.given.wells.push_back(well);
  }
  trial.given.mesh.size = 0.15;
  trial.given.transport = {.scheme = schemes[seed % schemes.size()], .steps = 100};
  if (seed / 4 % 2 == 0) trial.given.transport.source.at = "0";
  trial.estimates_error = false;
  return trial;
}

// KLUFT_WELL_NETWORKS sets how many are tried.
TEST(Property, WaterAndSoluteBalanceOverAllOutlets) {
  const char* asked = std::getenv("KLUFT_WELL_NETWORKS");
  double worst = 0;
  constexpr int first = 12;  // in 19 and 20 an outlet's curve ripples
  for (int seed = first; seed < first + (asked != nullptr ? std::atoi(asked) : 12); ++seed) {
    SCOPED_TRACE(seed);
    Trial trial = random_wells(seed);
    const transport::Breakthrough& curve = trial.run();
    const double discharge = trial.result.flow.field.discharge;
    double water = 0;
    double solute = 0;
    for (const Outlet& outlet : trial.result.outlets) water += outlet.discharge;
    for (const transport::Reading& outlet : curve.response.outlets) solute += outlet.total;
    double recovered = 0;
    for (const Outlet& outlet : trial.result.outlets) recovered += trial.arrivals(outlet.name).recovered_mass;
    if (curve.response.steps + curve.response.particles == 0) continue;  // nothing flows where the source is
    for (const double error : {water / discharge, solute - 1, recovered - curve.recovered_mass}) {
      EXPECT_LT(std::abs(error), 1e-9);
      worst = std::max(worst, std::abs(error));
    }
  }
  std::printf("worst imbalance %.1e\n", worst);
}

}  // namespace
}  // namespace kluft::simulation
