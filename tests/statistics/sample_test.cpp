#include "statistics/sample.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/random.hpp"

namespace kluft::statistics {
namespace {

TEST(Moments, SurviveALargeOffset) {
  Moments moments;
  for (const double value : {4.0, 7.0, not_a_number, 13.0, infinity, 16.0}) moments.add(1e9 + value);
  EXPECT_EQ(moments.count(), 4U);
  EXPECT_DOUBLE_EQ(moments.mean(), 1e9 + 10);
  EXPECT_DOUBLE_EQ(moments.variance(), 30);
  EXPECT_DOUBLE_EQ(moments.standard_error(), std::sqrt(7.5));
}

TEST(Describe, GivesTheQuantilesOfASortedCopy) {
  Random random(1, 0, "test");
  for (std::size_t count = 1; count < 60; ++count) {
    std::vector<double> values(count);
    for (double& value : values) value = std::floor(10 * random.normal());  // with ties
    std::vector<double> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    values.insert(values.begin() + static_cast<long>(random.below(count)), not_a_number);

    const Description description = describe(values);
    EXPECT_EQ(description.min, sorted.front());
    EXPECT_EQ(description.max, sorted.back());
    for (std::size_t level = 0; level < quantile_levels.size(); ++level) {
      const double position = quantile_levels[level] * static_cast<double>(count - 1);
      const double low = sorted[static_cast<std::size_t>(position)];
      const double high = sorted[static_cast<std::size_t>(std::ceil(position))];
      EXPECT_NEAR(description.quantiles[level], std::lerp(low, high, position - std::floor(position)), 1e-12);
    }
  }
}

TEST(Describe, OfNothingIsNotANumber) {
  std::vector<double> values{not_a_number};
  const Description description = describe(values);
  EXPECT_TRUE(std::isnan(description.moments.mean()));
  EXPECT_TRUE(std::isnan(description.quantiles.front()));
}

StoppingRule::Values sample(std::uint64_t realization) {
  if (realization % 10 == 3) return {};
  Random random(1, realization, "test");
  return {{0, 10 + random.normal()}, {1, -5 + random.normal()}};
}

TEST(StoppingRule, DoesNotDependOnTheOrderOfArrival) {
  std::vector<std::uint64_t> order(1000);
  std::iota(order.begin(), order.end(), 0);
  Random random(2, 0, "test");
  std::vector<std::uint64_t> counts;
  for (int round = 0; round < 5; ++round) {
    StoppingRule rule(0.01, 16);
    for (const std::uint64_t realization : order) rule.add(realization, sample(realization));
    counts.push_back(rule.enough().value_or(0));
    for (std::size_t place = 1; place < order.size(); ++place) std::swap(order[place], order[random.below(place + 1)]);
  }
  EXPECT_EQ(counts, std::vector(5, counts.front()));
  // The second value varies by a fifth of its mean, so it needs 400 samples, and a tenth of them fail.
  EXPECT_NEAR(static_cast<double>(counts.front()), 444, 100);
}

TEST(StoppingRule, EqualValuesAreNoCertainty) {
  StoppingRule zeros(0.1, 16);
  StoppingRule ones(0.0201, 16);
  for (std::uint64_t realization = 0; realization < 200; ++realization) {
    zeros.add(realization, {{0, 0.0}});
    ones.add(realization, {{0, 1.0}});
  }
  EXPECT_FALSE(zeros.enough());
  EXPECT_EQ(ones.enough(), 49U);
}

TEST(StoppingRule, WaitsForGapsAndForTheFewestAllowed) {
  StoppingRule rule(0.5, 3);
  for (const std::uint64_t realization : {0, 1, 3, 4}) rule.add(realization, {{0, 1.0}});
  EXPECT_FALSE(rule.enough());
  rule.add(2, {});
  EXPECT_EQ(rule.enough(), 4U);
}

TEST(StoppingRule, JudgesACurveByItsLargestErrorAgainstItsHighestMean) {
  StoppingRule rule(1e-3, 2);
  rule.add(0, {{7, 0}, {7, 1}, {7, 10}});
  rule.add(1, {{7, 0}, {7, 3}, {7, 10}});
  EXPECT_DOUBLE_EQ(rule.relative_error(), 1 / 10.0);
}

}  // namespace

}  // namespace kluft::statistics
