#include "statistics/extrapolation.hpp"

#include <gtest/gtest.h>

namespace kluft::statistics {
namespace {

Extrapolation of_numbers(const std::vector<double>& sizes, const std::vector<double>& values) {
  std::vector<std::vector<double>> solutions;
  solutions.reserve(values.size());
  for (const double value : values) solutions.push_back({value});
  return extrapolate(sizes, solutions, std::vector{1.0});
}

TEST(Extrapolate, RecoversAPowerLawFromUnevenSizes) {
  const std::vector sizes{0.2, 0.05, 0.02, 0.01};
  std::vector<double> values = sizes;
  for (double& value : values) value = 7 + 3 * std::pow(value, 1.3);
  const Extrapolation fit = of_numbers(sizes, values);
  EXPECT_TRUE(fit.asymptotic);
  EXPECT_NEAR(fit.order, 1.3, 1e-9);
  EXPECT_NEAR(fit.limit[0], 7, 1e-9);
  EXPECT_NEAR(1.25 * 3 * std::pow(fit.size_for(1e-4), 1.3), 1e-4, 1e-10);
}

TEST(Extrapolate, DistrustsLevelsThatSwingOrDrift) {
  for (const std::vector<double>& values : {std::vector{1.0, 1.2, 1.1}, {1.0, 1.1, 1.3}}) {
    const Extrapolation fit = of_numbers({4, 2, 1}, values);
    EXPECT_FALSE(fit.asymptotic);
    EXPECT_EQ(fit.limit[0], values.back());
    EXPECT_GT(fit.error, 0.2);
  }
  EXPECT_FALSE(of_numbers({8, 4, 2, 1}, {0, 8, 9, 9.5}).asymptotic);
  EXPECT_TRUE(of_numbers({4, 2, 1}, {5, 5, 5}).asymptotic);
}

}  // namespace
}  // namespace kluft::statistics
