#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <set>

#include "kluft/kluft.hpp"

namespace kluft {
namespace {

constexpr double length = 4;
constexpr double height = 2;
constexpr double drop = 1000;
const Network one_fracture{{{{{0, 1}, {length, 1}}}}};

Model slab() {
  Model model{rectangle({0, 0}, {length, height}), {1e-13, 0.2}};
  model.fractures.aperture = 1e-4;
  model.boundary.left.pressure = drop;
  model.boundary.right.pressure = 0;
  model.mesh.size = 0.25;
  return model;
}

TEST(Simulate, GivesTheClosedFormOfAFractureAlongTheFlow) {
  Model model = slab();
  model.matrix.distribution_coefficient = 1e-4;
  model.matrix.bulk_density = 2000;
  model.fractures.distribution_coefficient = 1e-3;
  model.transport.scheme = Scheme::upwind;
  const Solution solution = simulate(one_fracture, model);
  const double discharge = (1e-13 * height + 1e-12 / 12) * drop / (1e-3 * length);
  const double storage = length * (height * (0.2 + 1e-4 * 2000) + 1e-4 + 2e-3);
  EXPECT_NEAR(solution.discharge / discharge, 1, 1e-10);
  EXPECT_NEAR(solution.metrics.at("mean_arrival") * discharge / storage, 1, 1e-8);
  EXPECT_EQ(solution.metrics.at("t50"), solution.t50);
  EXPECT_EQ(solution.metrics.at("percolates_x"), 1);
  EXPECT_EQ(solution.breakthrough.size(), solution.time.size());
}

TEST(Simulate, TakesZonesInSeriesAndAnInflow) {
  Model model = slab();
  model.transport.scheme = Scheme::none;
  model.zones = {{rectangle({1, -1}, {2, 3}), {1e-14}}};
  const Solution series = simulate({}, model);
  EXPECT_NEAR(series.discharge * 1e-3 * (3 / 1e-13 + 1 / 1e-14) / (drop * height), 1, 1e-10);
  EXPECT_TRUE(series.time.empty() && std::isnan(series.t50));
  model.boundary.left = {.inflow = 1e-8};
  EXPECT_NEAR(simulate({}, model).discharge / (1e-8 * height), 1, 1e-10);
}

TEST(Simulate, GivesTheSameBitsAgain) {
  Model model = slab();
  model.transport.scheme = Scheme::particles;
  EXPECT_EQ(simulate(one_fracture, model).breakthrough, simulate(one_fracture, model).breakthrough);
}

TEST(Simulate, NamesTheMemberAtFault) {
  const auto refusal = [](const std::function<void(Network&, Model&)>& spoil) -> std::string {
    Network network = one_fracture;
    Model model = slab();
    spoil(network, model);
    try {
      simulate(network, model);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  };
  using testing::StartsWith;
  EXPECT_THAT(refusal([](Network&, Model& m) { m.domain.resize(2); }), StartsWith("domain:"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.matrix.porosity = 0; }), StartsWith("matrix.porosity:"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.matrix.permeability = {1, 2, 1}; }), StartsWith("matrix.perm"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.matrix.distribution_coefficient = 1; }), StartsWith("matrix.bulk"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.fractures.aperture.reset(); }), StartsWith("fractures.aperture:"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.boundary = {}; }), StartsWith("boundary:"));
  EXPECT_THAT(refusal([](Network&, Model& m) { m.mesh.size = 1e-6; }), StartsWith("mesh.size:"));
  EXPECT_THAT(refusal([](Network& n, Model&) { n.traces[0].points[1].x = NAN; }), StartsWith("traces[0].points:"));
  EXPECT_THAT(refusal([](Network& n, Model&) { n.traces[0].aperture = -1; }), StartsWith("traces[0].aperture:"));
}

TEST(Metrics, NameAllThatASolutionHoldsOnce) {
  std::set<std::string> names;
  for (const Metric& metric : metrics()) {
    EXPECT_TRUE(names.insert(metric.name).second) << metric.name;
    EXPECT_FALSE(metric.units.empty() || metric.meaning.empty()) << metric.name;
  }
  for (const auto& [name, value] : simulate(one_fracture, slab()).metrics) EXPECT_TRUE(names.contains(name)) << name;
}

}  // namespace
}  // namespace kluft
