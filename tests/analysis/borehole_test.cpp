#include "analysis/set_fit.hpp"
#include "core/orientation.hpp"
#include "network/fracture_set.hpp"
#include "support/errors.hpp"
#include "support/goodness.hpp"
#include "support/vectors.hpp"

namespace kluft::analysis {
namespace {

using test::near;

struct TrueSet {
  Orientation orientation;
  double p32;
};

/// Poisson planes: a hole meets each with the probability sin α.
LoggedInterval synthetic_log(const std::vector<TrueSet>& sets, const WellPath& path, double length, Random& random) {
  LoggedInterval log{.to = length, .path = path};
  for (const TrueSet& set : sets) {
    for (auto left = random.poisson(set.p32 * length); left > 0; --left) {
      const double depth = random.uniform(0, length);
      const Vec3 pole = set.orientation.sample(random);
      if (random.uniform() > std::abs(dot(pole, path.direction(depth)))) continue;
      log.fractures.push_back({depth, alpha_angle(path.direction(depth), pole), random.uniform() < 0.5 ? pole : -pole});
    }
  }
  return log;
}

/// From vertical to due east, on a circle of radius 100 m.
WellPath quarter_circle() { return WellPath({{0, {0, 0, -1}}, {50 * pi, {1, 0, 0}}}); }

TEST(WellPath, FollowsACircleBetweenStationsAndRunsStraightBeyond) {
  const WellPath path = quarter_circle();
  EXPECT_TRUE(near(path.position(50 * pi / 3), {100 - 50 * std::sqrt(3), 0, -50}, 1e-10));
  EXPECT_TRUE(near(path.direction(50 * pi / 3), line_direction(90, 60)));
  EXPECT_TRUE(near(path.position(50 * pi + 10), {110, 0, -100}, 1e-10));
  EXPECT_INPUT_ERROR(WellPath({{5, {0, 0, -1}}, {5, {0, 0, -1}}}), "do not rise");
}

TEST(WellPath, AlphaAndBetaGivePlanesWorkedByHand) {
  const Vec3 north = line_direction(0, 0);
  // In a level hole heading north, a plane whose far tip is at the bottom dips north by alpha.
  EXPECT_LT(test::axial_angle(pole_from_core(north, 30, 0), pole_of_plane(0, 30)), 1e-9);
  EXPECT_LT(test::axial_angle(pole_from_core(north, 30, 180), pole_of_plane(180, 30)), 1e-9);
  // A quarter turn clockwise from the bottom is the west wall, so the plane is vertical and runs to 330°.
  EXPECT_LT(test::axial_angle(pole_from_core(north, 30, 90), pole_of_trace(330)), 1e-9);
  EXPECT_LT(test::axial_angle(pole_from_core(line_direction(90, 60), 60, 180), {0, 0, 1}), 1e-9);
}

TEST(Borehole, DrillsThroughAPlaneTwiceOnACurve) {
  const network::Fracture plane = network::make_fracture({}, {{50, 0, -60}, pole_of_plane(90, 45), 500, 500});
  const LoggedInterval log = drill({plane}, {}, quarter_circle(), 50 * pi);
  ASSERT_EQ(log.fractures.size(), 2U);
  // x + z = −10 on the circle where cos θ + sin θ = 1.1.
  const double alpha = std::acos(1.1 / std::sqrt(2));
  EXPECT_NEAR(log.fractures[0].depth, 100 * (pi / 4 - alpha), 0.01);
  EXPECT_NEAR(log.fractures[1].depth, 100 * (pi / 4 + alpha), 0.01);
  EXPECT_NEAR(log.fractures[0].alpha.value_or(0), degrees(alpha), 0.25);
}

TEST(Borehole, TheMinimumAngleCapsTheWeight) {
  const LoggedInterval log{.to = 10, .fractures = {{1, 90}, {2, 30}, {3, 0}, {4}}};
  const BoreholeIntensity result = borehole_intensity({&log, 1}, 30);
  EXPECT_DOUBLE_EQ(result.p10.value, 0.4);
  EXPECT_NEAR(result.p32.value, (1 + 2 + 2) * 4.0 / 3 / 10, 1e-12);
}

TEST(Borehole, IsotropicRockIsUnderestimatedByTheClosedForm) {
  Random random(1, 0, "log");
  const LoggedInterval log = synthetic_log({{Orientation::uniform(3), 4}}, quarter_circle(), 50'000, random);
  for (const double cap : {15.0, 5.0, 1.0}) {
    EXPECT_NEAR(4 / borehole_intensity({&log, 1}, cap).p32.value, 1 / (1 - std::sin(radians(cap)) / 2), 0.02);
  }
}

TEST(Borehole, ConfidenceIntervalsCoverTheTruth) {
  Random random(1, 0, "coverage");
  const auto covered = test::sample_mean(1000, [&](int) {
    const LoggedInterval log = synthetic_log({{Orientation::uniform(3), 2}}, {}, 100, random);
    const statistics::Estimate p32 = borehole_intensity({&log, 1}, 1).p32;
    return p32.low < 2 && 2 < p32.high;
  });
  EXPECT_NEAR(covered.mean, 0.95, 0.025);
}

TEST(Borehole, TheProfileSpreadsLowAnglesOverLongerIntervals) {
  const LoggedInterval log{.from = 10, .to = 100, .fractures = {{12, 30}, {45, 10}, {100, 0.5}}};
  const std::vector<ProfileStep> steps = intensity_profile(log, {});
  ASSERT_EQ(steps.size(), 6U);
  const double low = 1 / std::sin(radians(1)) / 90;
  const double middle = 1 / std::sin(radians(10)) / 30;
  const std::array expected{low + 2.0 / 15, low, low + middle, low + middle, low, low};
  for (int i = 0; i < 6; ++i) EXPECT_NEAR(steps[i].p32.value, expected[i], 1e-12) << i;
}

TEST(Borehole, TheProfileAveragesToTheWholeIntervalOfAnyLength) {
  Random random(1, 0, "profile");
  for (const double length : {4.0, 37.0, 101.0, 333.0}) {
    const LoggedInterval log = synthetic_log({{Orientation::uniform(3), 20}}, {}, length, random);
    double sum = 0;
    for (const ProfileStep& step : intensity_profile(log, {})) sum += step.p32.value * (step.to - step.from);
    EXPECT_NEAR(sum / length, borehole_intensity({&log, 1}, 1).p32.value, 1e-10);
  }
}

TEST(Borehole, APoissonCountGivesAGammaPosterior) {
  // The points of the gamma law of shape 11, halved.
  const statistics::Estimate p32 = intensity_posterior(10, 2, 0).p32;
  EXPECT_NEAR(p32.low, 5.491 / 2, 2e-3);
  EXPECT_NEAR(p32.value, 10.669 / 2, 2e-3);
  EXPECT_NEAR(p32.high, 18.390 / 2, 2e-3);
  EXPECT_GT(intensity_posterior(10, 2, 0.1).p32.high, 1.2 * p32.high);
}

// A vertical hole all but misses this set, and sees its poles on both sides of the stereonet.
TEST(SetFit, RecoversASteepSetFromAVerticalHole) {
  const Vec3 pole = pole_of_plane(120, 85);
  for (int realization = 0; realization < 5; ++realization) {
    Random random(1, realization, "steep");
    const LoggedInterval log = synthetic_log({{Orientation::fisher(pole, 25), 3}}, {}, 2000, random);
    const std::vector<FittedSet> sets = fit_sets({&log, 1});
    ASSERT_EQ(sets.size(), 1U);
    EXPECT_LT(test::axial_angle(sets[0].pole, pole), 1.5);
    EXPECT_NEAR(sets[0].kappa, 25, 2.5);
    EXPECT_NEAR(sets[0].p32, 3, 0.35);
  }
}

TEST(SetFit, SeparatesThreeSetsFromABackgroundInTwoHoles) {
  const std::array poles{pole_of_plane(10, 80), pole_of_plane(200, 15), pole_of_plane(100, 70)};
  const std::vector<TrueSet> truth{{Orientation::fisher(poles[0], 20), 3},
                                   {Orientation::fisher(poles[1], 50), 2},
                                   {Orientation::fisher(poles[2], 30), 1},
                                   {Orientation::uniform(3), 1}};
  Random random(1, 0, "three");
  const std::array logs{synthetic_log(truth, quarter_circle(), 300, random),
                        synthetic_log(truth, WellPath::straight(line_direction(20, 60)), 400, random)};
  const std::vector<FittedSet> sets = fit_sets(logs);
  ASSERT_EQ(sets.size(), 4U);
  for (int k = 0; k < 3; ++k) EXPECT_LT(test::axial_angle(sets[k].pole, poles[k]), 3) << k;
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(sets[k].p32 / truth[k].p32, 1, 0.25) << k;
  EXPECT_EQ(sets[3].kappa, 0);
  EXPECT_EQ(fit_sets(logs, 2).size(), 3U);
}

TEST(SetFit, FindsNoSetInIsotropicRockAndOneInParallelPlanes) {
  Random random(1, 0, "plain");
  const LoggedInterval isotropic = synthetic_log({{Orientation::uniform(3), 2}}, {}, 500, random);
  const std::vector<FittedSet> none = fit_sets({&isotropic, 1});
  ASSERT_EQ(none.size(), 1U);
  EXPECT_EQ(none[0].kappa, 0);
  EXPECT_NEAR(none[0].p32, 2 * isotropic.fractures.size() / 500.0, 1e-3);

  const LoggedInterval parallel = synthetic_log({{Orientation::constant(pole_of_plane(0, 60)), 2}}, {}, 100, random);
  const std::vector<FittedSet> one = fit_sets({&parallel, 1});
  ASSERT_EQ(one.size(), 1U);
  EXPECT_GT(one[0].kappa, 1000);
  EXPECT_NEAR(one[0].p32, 2 * parallel.fractures.size() / 100.0, 0.01);
}

}  // namespace
}  // namespace kluft::analysis
