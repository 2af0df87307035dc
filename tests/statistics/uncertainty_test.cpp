#include <gtest/gtest.h>

#include <numeric>

#include "core/random.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/likelihood.hpp"
#include "statistics/marginal.hpp"
#include "statistics/mixing.hpp"
#include "statistics/sobol.hpp"
#include "statistics/variance_shares.hpp"
#include "statistics/weights.hpp"

namespace kluft::statistics {
namespace {

TEST(Marginal, HasTheQuantilesOfItsClosedForm) {
  EXPECT_NEAR(Marginal::normal(-3, 2, -infinity, infinity).quantile(0.975), -3 + 2 * 1.959963984540054, 1e-12);
  EXPECT_NEAR(Marginal::normal(0, 1, 0, infinity).quantile(0.5), 0.6744897501960817, 1e-12);
  EXPECT_DOUBLE_EQ(Marginal::triangular(-1, 0, 3).quantile(0.25), 0);
  EXPECT_DOUBLE_EQ(Marginal::triangular(-1, 0, 3).quantile(11.0 / 12), 2);
  EXPECT_NEAR(Marginal::uniform(std::log(1e-18), std::log(1e-14)).exponentiated().quantile(0.25), 1e-17, 1e-30);
  EXPECT_THROW(Marginal::triangular(0, 2, 1), InputError);
  EXPECT_THROW(Marginal::normal(0, 1, 10, 20), InputError);
}

TEST(Sobol, PutsOnePointOfEachScramblingInEachCell) {
  for (std::size_t scrambling = 0; scrambling < scramblings; scrambling += 5) {
    std::vector<int> squares(64);
    std::vector<int> strips(64);
    for (std::size_t index = 0; index < 64; ++index) {
      const std::vector<double> point = sobol_point(3, index * scramblings + scrambling, 5);
      ++squares.at(8 * static_cast<int>(8 * point[0]) + static_cast<int>(8 * point[1]));
      ++strips.at(static_cast<int>(64 * point[4]));
    }
    EXPECT_EQ(squares, std::vector<int>(64, 1));
    EXPECT_EQ(strips, std::vector<int>(64, 1));
  }
}

TEST(Sobol, BeatsRandomPointsAndKnowsItsError) {
  constexpr int count = 200;  // on purpose no multiple of the scramblings
  Moments errors;
  Moments stated;
  Moments usual;
  for (int seed = 0; seed < 100; ++seed) {
    ScrambledMean scrambled;
    Moments sample;
    for (int realization = 0; realization < count; ++realization) {
      const std::vector<double> point = sobol_point(seed, realization, 2);
      scrambled.add(realization, std::exp(point[0] + point[1]));
      sample.add(std::exp(point[0] + point[1]));
    }
    errors.add(square(sample.mean() - square(std::numbers::e - 1)));
    stated.add(square(scrambled.standard_error()));
    usual.add(square(sample.standard_error()));
  }
  EXPECT_NEAR(std::sqrt(stated.mean() / errors.mean()), 1, 0.2);
  EXPECT_LT(errors.mean(), usual.mean() / 9);
}

template <class Function>
VarianceShares shares_of(Function function, std::size_t dimensions, int count, int seed, bool has_noise) {
  std::vector<std::vector<double>> inputs(dimensions);
  std::vector<double> output;
  for (int realization = 0; realization < count; ++realization) {
    std::vector<double> point = sobol_point(seed, realization, dimensions);
    Random random(seed, realization, "test");
    output.push_back(function(point, random));  // which turns the point into the inputs
    for (std::size_t i = 0; i < dimensions; ++i) inputs[i].push_back(point[i]);
  }
  return variance_shares(inputs, output, has_noise).value_or(VarianceShares{});
}

void expect_share(const Estimate& estimate, double exact, double tolerance) {
  EXPECT_NEAR(estimate.value, exact, tolerance);
  EXPECT_LE(estimate.low, exact);
  EXPECT_GE(estimate.high, exact);
}

// Ishigami and Homma (1990), with a = 7 and b = 0.1.
TEST(VarianceShares, MatchIshigamisFunction) {
  const auto ishigami = [](std::vector<double>& x, Random& /*random*/) {
    for (double& value : x) value = pi * (2 * value - 1);
    return std::sin(x[0]) + 7 * square(std::sin(x[1])) + 0.1 * std::pow(x[2], 4) * std::sin(x[0]);
  };
  const VarianceShares shares = shares_of(ishigami, 3, 1024, 1, true);
  ASSERT_EQ(shares.first_order.size(), 3);
  expect_share(shares.first_order[0], 0.3139, 0.005);
  expect_share(shares.first_order[1], 0.4424, 0.005);
  expect_share(shares.first_order[2], 0, 0.001);
  expect_share(shares.interactions, 0.2437, 0.005);
  EXPECT_LT(shares.noise.value, 0.001);
}

TEST(VarianceShares, HaveIntervalsThatHoldAProductOfLognormalsWithNoise) {
  const auto product = [](std::vector<double>& x, Random& random) {
    for (double& value : x) value = normal_score(value);
    return std::exp(0.6 * x[0] + 0.3 * x[1] + 0.4 * random.normal());
  };
  const double total = std::expm1(0.36 + 0.09 + 0.16);
  const std::array exact{std::expm1(0.36) / total, std::expm1(0.09) / total, 0.0, 1 - std::expm1(0.45) / total};
  std::array<int, 4> held{};
  std::array<Moments, 4> means;
  for (int seed = 0; seed < 40; ++seed) {
    VarianceShares shares = shares_of(product, 3, 400, seed, true);
    shares.first_order.push_back(shares.noise);
    for (std::size_t i = 0; i < exact.size(); ++i) {
      held[i] += shares.first_order.at(i).low <= exact[i] && exact[i] <= shares.first_order[i].high;
      means[i].add(shares.first_order[i].value);
    }
  }
  for (std::size_t i = 0; i < exact.size(); ++i) {
    EXPECT_GE(held[i], 35) << i;
    EXPECT_NEAR(means[i].mean(), exact[i], 0.03) << i;
  }
}

TEST(VarianceShares, AreNotGivenForAConstantOrATinySample) {
  const std::vector<double> few{1, 2, 3, 4, 5};
  EXPECT_FALSE(variance_shares({few}, few, true));
  std::vector<double> input(50);
  std::iota(input.begin(), input.end(), 0);
  EXPECT_FALSE(variance_shares({input}, std::vector<double>(50, 0.1), true));
  EXPECT_TRUE(variance_shares({input}, input, true));
}

TEST(Weights, TurnANormalPriorIntoItsPosterior) {
  const MeasurementError error{.absolute = 0.5};
  std::vector<double> values;
  std::vector<double> log_likelihoods;
  for (int i = 0; i < 4000; ++i) {
    values.push_back(normal_score((i + 0.5) / 4000));
    log_likelihoods.push_back(error.log_likelihood(std::array{0.0}, std::array{error.residual(1, values.back())}));
  }
  const WeightedDescription posterior = describe(values, weights_of(log_likelihoods));
  EXPECT_NEAR(posterior.mean, 0.8, 1e-3);
  EXPECT_NEAR(posterior.variance, 0.2, 1e-3);
  EXPECT_NEAR(posterior.quantiles.back(), 0.8 + 1.6449 * std::sqrt(0.2), 3e-3);
  EXPECT_DOUBLE_EQ(effective_size(weights_of(std::array{-1e4, -1e4, -infinity, not_a_number})), 2);
  EXPECT_EQ(effective_size(weights_of(std::array{-infinity})), 0);
}

TEST(Likelihood, IsThatOfTheWholeCovarianceMatrix) {
  const MeasurementError error{.absolute = 1, .correlation_time = 2, .correlated_share = 0.7};
  const std::vector<double> times{0, 0.5, 0.5, 3, 10};
  const std::vector<double> residuals{1, -0.3, 2, 0.7, -1.1};
  // Cholesky's factor, row by row, and the residuals that it whitens.
  std::array<std::array<double, 5>, 5> factor{};
  std::array<double, 5> white{};
  double squares = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    white[i] = residuals[i];
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = i == j ? 1 : 0.7 * std::exp((times[j] - times[i]) / 2);
      for (std::size_t k = 0; k < j; ++k) rest -= factor[i][k] * factor[j][k];
      factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
      if (j < i) white[i] -= factor[i][j] * white[j];
    }
    white[i] /= factor[i][i];
    squares += square(white[i]);
  }
  EXPECT_NEAR(error.log_likelihood(times, residuals), -squares / 2, 1e-12);
}

TEST(Likelihood, IsAbsoluteForSmallValuesAndRelativeForLarge) {
  const MeasurementError both{.absolute = 1, .relative = 0.1};
  EXPECT_NEAR(both.residual(0.1, 0), 0.1, 1e-5);
  EXPECT_NEAR(both.residual(1e4 * std::exp(0.2), 1e4), 2, 1e-5);
  EXPECT_NEAR(both.residual(both.shifted(7, 1.5), 7), 1.5, 1e-12);
  const MeasurementError relative{.relative = 0.1};
  EXPECT_NEAR(relative.residual(-std::exp(0.2), -1), 2, 1e-12);
  for (const double impossible : {0.0, -1.0, not_a_number}) EXPECT_EQ(relative.residual(1, impossible), infinity);
}

TEST(Mixing, KnowsAnAutoregressionsSizeAndSeesChainsApart) {
  constexpr double memory = 0.8;
  std::vector<std::vector<double>> chains(4);
  Random random(1, 0, "test");
  Moments sizes;
  for (int trial = 0; trial < 20; ++trial) {
    for (std::vector<double>& chain : chains) {
      chain = {random.normal()};
      while (chain.size() < 2000) chain.push_back(memory * chain.back() + 0.6 * random.normal());
    }
    sizes.add(mixing_of(chains).effective_size);
  }
  EXPECT_NEAR(mixing_of(chains).r_hat, 1, 0.01);
  EXPECT_NEAR(sizes.mean() / (8000 * (1 - memory) / (1 + memory)), 1, 0.08);
  for (double& value : chains[0]) value += 3;
  EXPECT_GT(mixing_of(chains).r_hat, 1.3);
  EXPECT_LT(mixing_of(chains).effective_size, 20);
}

}  // namespace
}  // namespace kluft::statistics
