#include "statistics/multilevel.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace kluft::statistics {
namespace {

TEST(MultilevelMean, HasTheSpreadThatItsStandardErrorSays) {
  Moments estimates;
  Moments errors;
  for (int study = 0; study < 2000; ++study) {
    Random random(1, study, "multilevel");
    MultilevelMean mean(2);
    for (int realization = 0; realization < 80; ++realization) {
      const double fine = 3 + random.normal();
      mean.add(std::array{0.7 * fine + 0.2 * random.normal(), realization % 4 == 0 ? fine : not_a_number});
    }
    estimates.add(mean.mean());
    errors.add(square(mean.standard_error()));
  }
  EXPECT_NEAR(estimates.mean(), 3, 4 * estimates.standard_error());
  EXPECT_NEAR(errors.mean() / estimates.variance(), 1, 0.1);
}

}  // namespace
}  // namespace kluft::statistics
