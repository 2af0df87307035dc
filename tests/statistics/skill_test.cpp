#include "statistics/skill.hpp"

#include <gtest/gtest.h>

namespace kluft::statistics {
namespace {

TEST(Skill, JudgesByLogarithmsAndLeavesOutWhatHasNoTruth) {
  const std::vector<Forecast> forecasts{{1, 1, 2, 4}, {16, 1, 2, 4}, Forecast::of(not_a_number, {1, 2})};
  const Skill skill = skill_of(forecasts);
  EXPECT_EQ(skill.count, 2);
  EXPECT_DOUBLE_EQ(skill.bias, 0.5);
  EXPECT_DOUBLE_EQ(skill.typical_factor, 4);
  EXPECT_DOUBLE_EQ(skill.worst_factor, 8);
  EXPECT_DOUBLE_EQ(skill.coverage, 0.5);
  EXPECT_DOUBLE_EQ(skill.band_width, std::log(4));
  EXPECT_NEAR(skill.true_spread, std::log(15.25 / 1.75), 1e-12);
}

}  // namespace
}  // namespace kluft::statistics
