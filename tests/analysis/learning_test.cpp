#include "analysis/learning.hpp"

#include <gtest/gtest.h>

#include "analysis/join_traces.hpp"
#include "analysis/windows.hpp"
#include "network/generator.hpp"
#include "statistics/sample.hpp"

namespace kluft::analysis {
namespace {

const Box2 ten_metres{{0, 0}, {10, 10}};
constexpr double fine_snap = 1e-6;

network::FractureSet traces_along(double azimuth, double kappa, double p21, const Distribution& length) {
  return {.measure = network::Measure::extent,
          .intensity = p21,
          .orientation = Orientation::von_mises(pole_of_trace(azimuth), kappa),
          .length = length};
}

/// Several maps of the same sets, learnt together.
LearntSets learn_from(const std::vector<network::FractureSet>& sets, int maps, std::optional<int> count = {}) {
  const network::Generator generator({.box = {{0, 0, 0}, {10, 10, 0}}, .sets = sets});
  std::vector<MappedArea> areas;
  areas.reserve(maps);
  for (int k = 0; k < maps; ++k)
    areas.push_back(mapped_area(generator.generate(7, k).traces, Region(ten_metres), fine_snap));
  return learn_sets(areas, fine_snap, count);
}

double censored_share(const SeenLengths& seen) {
  statistics::Moments share;
  for (const auto& trace : seen.traces) share.add(trace.censored_ends > 0 ? 1 : 0);
  return share.mean();
}

// About 2,000 traces give mu, sigma and the exponent standard errors of 0.02, 0.015 and 0.03.
TEST(LengthFit, RecoversALognormalLawWithAThirdCensored) {
  const Distribution law = Distribution::lognormal(0.25, 0.8);
  const SeenLengths seen = learn_from({traces_along(30, 5, 3, law)}, 10, 1).sets[0].lengths;
  EXPECT_NEAR(censored_share(seen), 0.35, 0.04);
  const std::vector<LengthFit> fits = fit_lengths(seen);
  EXPECT_NEAR(fits[1].parameters[0].second, 0.25, 0.05);
  EXPECT_NEAR(fits[1].parameters[1].second, 0.8, 0.04);
  EXPECT_LT(fits[1].aic(), std::min(fits[2].aic(), fits[3].aic()));
  for (const double level : {0.1, 0.5, 0.9}) EXPECT_NEAR(fits[0].law.quantile(level) / law.quantile(level), 1, 0.08);
  RecordProperty("mu", std::to_string(fits[1].parameters[0].second));
  RecordProperty("sigma", std::to_string(fits[1].parameters[1].second));
  RecordProperty("censored", std::to_string(censored_share(seen)));
}

TEST(LengthFit, RecoversAPowerLawWithAThirdCensored) {
  const Distribution law = Distribution::power_law(2.5, 0.75, 40);
  const SeenLengths seen = learn_from({traces_along(30, 5, 3, law)}, 10, 1).sets[0].lengths;
  EXPECT_NEAR(censored_share(seen), 0.35, 0.04);
  const std::vector<LengthFit> fits = fit_lengths(seen);
  EXPECT_NEAR(fits[2].parameters[0].second, 2.5, 0.1);
  EXPECT_NEAR(fits[2].parameters[1].second, 0.75, 0.01);
  EXPECT_LT(fits[2].aic(), std::min(fits[1].aic(), fits[3].aic()));
  RecordProperty("exponent", std::to_string(fits[2].parameters[0].second));
  RecordProperty("censored", std::to_string(censored_share(seen)));
}

TEST(LengthFit, CopesWithTracesThatAllReachAcross) {
  const SeenLengths seen{{{10, 2}, {10, 2}, {10, 2}}, 100, 10};
  for (const LengthFit& fit : fit_lengths(seen)) EXPECT_GT(fit.law.mean(), 10) << fit.family;
}

TEST(EmpiricalLaw, IsUniformWithinItsClasses) {
  const Distribution law = Distribution::empirical({1, 2, 4, 5}, {3, 0, 1});
  EXPECT_DOUBLE_EQ(law.mean(), 0.75 * 1.5 + 0.25 * 4.5);
  EXPECT_DOUBLE_EQ(law.density(3), 0);
  EXPECT_DOUBLE_EQ(law.quantile(0.875), 4.5);
  const Distribution cut = law.scaled(2).truncated(3, 9);
  EXPECT_DOUBLE_EQ(cut.cdf(4), 0.75);
  EXPECT_DOUBLE_EQ(cut.quantile(0.375), 3.5);
  EXPECT_DOUBLE_EQ(cut.mean(), 0.75 * 3.5 + 0.25 * 8.5);
}

TEST(Learning, FindsTheSetsThatMadeAMap) {
  const Distribution length = Distribution::lognormal(-0.5, 0.4);
  const LearntSets learnt = learn_from({traces_along(175, 60, 2, length), traces_along(70, 25, 1, length)}, 2);
  ASSERT_EQ(learnt.sets.size(), 2);
  EXPECT_NEAR(learnt.sets[0].direction.azimuth, 175, 1.5);
  EXPECT_NEAR(learnt.sets[1].direction.azimuth, 70, 2.5);
  EXPECT_NEAR(learnt.sets[0].direction.kappa, 60, 12);
  EXPECT_NEAR(learnt.sets[1].direction.kappa, 25, 6);
  EXPECT_NEAR(learnt.sets[0].p21, 2, 0.25);
  EXPECT_EQ(learnt.sets[0].spacing, 0);
  EXPECT_LT(learnt.sets[1].ends_on[0], 0.01);
}

TEST(Learning, TakesScatteredTracesForOneSet) {
  const LearntSets learnt = learn_from({traces_along(0, 0, 2, Distribution::constant(0.5))}, 1);
  ASSERT_EQ(learnt.sets.size(), 1);
  EXPECT_LT(learnt.sets[0].direction.kappa, 1.2);
}

TEST(Learning, FindsWhoEndsOnWhomAndTheSpacing) {
  std::vector sets{traces_along(90, 1e5, 2, Distribution::constant(8)),
                   traces_along(0, 1e5, 1.5, Distribution::constant(0.8))};
  sets[0].spacing = 0.1;
  sets[1].generation = 1;
  sets[1].ends_on = {0.6, 0};
  const LearntSets learnt = learn_from(sets, 4);
  ASSERT_EQ(learnt.sets.size(), 2);
  EXPECT_NEAR(learnt.sets[1].ends_on[0], 0.6, 0.05);
  EXPECT_NEAR(learnt.sets[0].spacing, 0.1, 0.01);
}

TEST(JoinTraces, MendsAMapThatWasDrawnBranchByBranch) {
  const std::vector<network::Trace> branches{
      {{{5, 5}, {1, 5}}}, {{{5, 5}, {9, 5.5}}}, {{{5, 1}, {5, 5}}}, {{{5, 9}, {5, 5}}}, {{{9, 5.5}, {9, 8}}}};
  const std::vector<network::Trace> joined = join_traces(branches, fine_snap);
  ASSERT_EQ(joined.size(), 3);
  EXPECT_EQ(joined[0].points, (std::vector<Vec2>{{1, 5}, {5, 5}, {9, 5.5}}));
  EXPECT_DOUBLE_EQ(network::total_length(joined), network::total_length(branches));
}

TEST(Windows, LieInsideARaggedRegionWithoutOverlap) {
  const Region region({{0, 0}, {30, 4}, {28, 20}, {14, 12}, {2, 22}}, {{{6, 6}, {8, 6}, {7, 8}}});
  const std::vector<Box2> windows = largest_windows(region, 12);
  ASSERT_GE(windows.size(), 12);
  EXPECT_GT(12 * windows[0].area(), 0.4 * region.area());
  for (const Box2& window : windows) {
    const Box2 inner = window.grown(-1e-4);
    const auto overlaps = [&](const Box2& other) { return other.overlaps(inner); };
    EXPECT_EQ(std::count_if(windows.begin(), windows.end(), overlaps), 1);
    for (int k = 0; k <= 20; ++k) {
      const double y = std::lerp(inner.min.y, inner.max.y, k / 20.0);
      const auto parts = region.clip(std::array{Vec2{inner.min.x, y}, Vec2{inner.max.x, y}});
      EXPECT_NEAR(polyline_length(parts.at(0)), inner.size().x, 1e-9);
    }
  }
}

TEST(DrawPattern, VariesAsRockOfThatAreaAndTheErrorOfTheMean) {
  PatternTargets targets{.area = 220, .sample_area = 20};
  targets.mean[Pattern::p21] = {2};
  for (const double p21 : {0.9, 1.1}) targets.samples.emplace_back()[Pattern::p21] = {p21};
  Random random(1, 0, "test");
  statistics::Moments drawn;
  for (int k = 0; k < 20000; ++k) drawn.add(draw_pattern(targets, 100, random)[Pattern::p21][0]);
  EXPECT_NEAR(drawn.mean(), 2, 0.01);
  // Eleven windows leave ten degrees of freedom, with which Student's law has a variance of 10 / 8.
  EXPECT_NEAR(std::sqrt(drawn.variance()), 0.2 * std::sqrt((0.2 + 1 / 11.0) * 1.1 * 10 / 8), 0.002);
}

}  // namespace
}  // namespace kluft::analysis
