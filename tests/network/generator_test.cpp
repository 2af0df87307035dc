#include "network/generator.hpp"

#include "core/polygon.hpp"
#include "network/centres.hpp"
#include "network/intensity.hpp"
#include "network/section.hpp"
#include "support/errors.hpp"
#include "support/goodness.hpp"
#include "support/vectors.hpp"

namespace kluft::network {
namespace {

using test::sample_mean;

NetworkSettings unit_rock(int dimension, Measure measure, double intensity, const Distribution& length) {
  return {.dimension = dimension,
          .box = flattened({{0, 0, 0}, {1, 1, 1}}, dimension),
          .sets = {{.name = "all",
                    .measure = measure,
                    .intensity = intensity,
                    .orientation = Orientation::uniform(dimension),
                    .length = length}}};
}

test::SampleMean mean_intensity(const NetworkSettings& settings, const Box3& box, int realizations) {
  const Generator generator(settings);
  return sample_mean(realizations, [&](int i) { return intensity(generator.generate(1, i), box); });
}

TEST(Generator, KeepsTheIntensityRightUpToACorner) {
  for (const int dimension : {2, 3}) {
    for (const Distribution& length : {Distribution::constant(0.5), Distribution::erlang(2, 4),
                                       Distribution::lognormal(-1, 1), Distribution::power_law(2.2, 0.2, 1e4)}) {
      NetworkSettings settings = unit_rock(dimension, Measure::extent, 20, length);
      if (length.is_constant()) settings.sets[0].shape = Shape::ellipse(12);
      if (length.min() == 0) settings.sets[0].width = Distribution::exponential(2);
      for (const Box3& box : {settings.box, flattened({{0, 0, 0}, {0.2, 0.2, 0.2}}, dimension)}) {
        const auto measured = mean_intensity(settings, box, 400);
        EXPECT_NEAR(measured.mean, 20, 4 * measured.error) << dimension << "D, mean length " << length.mean();
        EXPECT_LT(measured.error, 0.5);
      }
    }
  }
}

// The kinematic formula: isotropic sticks of length l meet a convex window at the rate λ (area + l perimeter / π), and
// flat convex plates at λ (volume + perimeter surface / 8 + area mean width).
TEST(Generator, CountsFollowTheKinematicFormula) {
  const Distribution length = Distribution::power_law(2.5, 0.1, 1000);
  const Generator sticks(unit_rock(2, Measure::density, 100, length));
  const auto traces = sample_mean(1000, [&](int i) { return sticks.draw_set(0, 1, i).size(); });
  EXPECT_NEAR(traces.mean, 100 * (1 + 4 * length.mean() / pi), 4 * traces.error);
  EXPECT_NEAR(traces.variance / traces.mean, 1, 0.2);

  const NetworkSettings rock = unit_rock(3, Measure::density, 10, length);
  const Generator squares(rock);
  const auto plates = sample_mean(1000, [&](int i) { return squares.draw_set(0, 1, i).size(); });
  const double expected = 10 * (1 + 4 * length.mean() * 6 / 8 + length.moment(2) * 1.5);
  EXPECT_NEAR(plates.mean, expected, 4 * plates.error);
  EXPECT_LT(SetSampler(rock, 0, rock.box).candidates(), 3 * expected);

  const SetSampler wall(rock, 0, {{0, 0.5, 0}, {1, 0.5, 1}});
  EXPECT_NEAR(wall.expected_count() / (10 * (length.mean() + length.moment(2))), 1, 0.03);
}

TEST(Generator, SizesOfFracturesCentredInTheBoxAreUnbiased) {
  const Distribution length = Distribution::lognormal(-1.5, 0.8);
  const NetworkSettings settings = unit_rock(3, Measure::density, 1, length);
  const SetSampler sampler(settings, 0, settings.box);
  Random random(1, 0, "sizes");
  const auto centred = [&] {
    while (true) {
      const Parameters parameters = sampler.draw(random);
      if (settings.box.contains(parameters.centre)) return parameters.length;
    }
  };
  EXPECT_LT(test::kolmogorov(20'000, centred, [&](double x) { return length.cdf(x); }), test::kolmogorov_limit);
}

// A stick of length l along x, anchored in the unit square, keeps 1 − l/4 of its length inside if that is by its
// centre, and 1 − l/3 if by any of its points.
TEST(Generator, NoMarginThinsTheFacesAsGeometryDemands) {
  NetworkSettings settings = unit_rock(2, Measure::extent, 100, Distribution::constant(0.6));
  settings.sets[0].orientation = Orientation::constant(pole_of_trace(90));
  settings.margin = 0;
  const auto centred = mean_intensity(settings, settings.box, 400);
  EXPECT_NEAR(centred.mean, 85, 4 * centred.error);
  settings.anchor = Anchor::surface;
  const auto anywhere = mean_intensity(settings, settings.box, 400);
  EXPECT_NEAR(anywhere.mean, 80, 4 * anywhere.error);

  NetworkSettings plates = unit_rock(3, Measure::extent, 100, Distribution::constant(0.6));
  plates.sets[0].orientation = Orientation::constant({0, 0, 1});
  plates.margin = 0;
  plates.anchor = Anchor::surface;
  const auto level = mean_intensity(plates, plates.box, 400);
  EXPECT_NEAR(level.mean, 64, 4 * level.error);
}

TEST(Generator, ACountIsExactAndEachFractureTouchesTheBox) {
  NetworkSettings settings = unit_rock(3, Measure::count, 137, Distribution::exponential(1));
  for (const auto& centres : {std::shared_ptr<const CentreModel>(), cox_centres(3, settings.box, 1, 0.5)}) {
    settings.sets[0].centres = centres;
    const Network network = Generator(settings).generate(3, 5);
    ASSERT_EQ(network.fractures.size(), 137U);
    for (const Fracture& fracture : network.fractures) EXPECT_TRUE(touches(fracture.corners, settings.box));
  }
}

TEST(Generator, AnotherSetLeavesTheFirstAsItWas) {
  NetworkSettings settings = unit_rock(2, Measure::density, 30, Distribution::exponential(5));
  const Network alone = Generator(settings).generate(7, 2);
  settings.sets.push_back(settings.sets[0]);
  const Network both = Generator(settings).generate(7, 2);
  ASSERT_GT(both.traces.size(), alone.traces.size());
  for (std::size_t i = 0; i < alone.traces.size(); ++i) EXPECT_EQ(both.traces[i].points, alone.traces[i].points);
  EXPECT_NE(both.traces[alone.traces.size()].points, alone.traces[0].points);
}

TEST(Generator, RefusesANetworkThatWouldExhaustMemory) {
  EXPECT_INPUT_ERROR(check_size(unit_rock(3, Measure::extent, 100, Distribution::constant(1e-3))), "limits are 1e+07");
}

TEST(Centres, EveryModelKeepsTheMeanIntensity) {
  for (const int dimension : {2, 3}) {
    NetworkSettings settings = unit_rock(dimension, Measure::extent, 10, Distribution::lognormal(-2.3, 0.7));
    for (const auto& centres : {clustered_centres(dimension, settings.box, 20, 0.05, ClusterKernel::gaussian),
                                clustered_centres(dimension, settings.box, 20, 0.1, ClusterKernel::ball),
                                cox_centres(dimension, settings.box, 0.8, 0.4),
                                gridded_centres(dimension, settings.box, {2, 1, 1}, {1, 3})}) {
      settings.sets[0].centres = centres;
      const auto measured = mean_intensity(settings, settings.box, 300);
      EXPECT_NEAR(measured.mean, 10, 4 * measured.error) << dimension;
    }
  }
}

TEST(Centres, NonHomogeneousModelsFollowTheirIntensity) {
  const Box3 box{{0, 0, 0}, {1, 1, 0}};
  const auto distance = [&](const CentreModel& model, const auto& cdf) {
    Random random(1, 0, "centres");
    const std::vector<Vec3> points = model.draw(box, 10'000, random);
    EXPECT_NEAR(points.size(), 10'000, 400);
    return test::kolmogorov(
        static_cast<int>(points.size()), [&, i = 0]() mutable { return points[i++].y; }, cdf);
  };
  EXPECT_LT(distance(*gridded_centres(2, box, {1, 2, 1}, {0, 5}), [](double y) { return y * y; }),
            test::kolmogorov_limit);
  const auto mass = [](double y) { return y + 9 * 0.1 * (1 - std::exp(-y / 0.1)); };
  EXPECT_LT(distance(*damage_zone_centres(2, box, {}, {0, 1, 0}, 10, 0.1), [&](double y) { return mass(y) / mass(1); }),
            test::kolmogorov_limit);
}

// The count in a unit square has the variance λ + λ² ∫∫ (g − 1), for the pair correlation g. Both models' g − 1 are
// sums of Gaussians exp(−h² / s²), whose integral over pairs of points is the square of `overlap(s)`.
TEST(Centres, ClusterAndCoxCountsHaveTheirTheoreticalVariance) {
  const Box3 box{{0, 0, 0}, {1, 1, 0}};
  const auto overlap = [](double s) {
    return s * std::sqrt(pi) * std::erf(1 / s) - s * s * (1 - std::exp(-1 / (s * s)));
  };
  const auto variance = [&](const CentreModel& model) {
    Random random(1, 0, "variance");
    return sample_mean(3000, [&](int) { return model.draw(box, 200, random).size(); }).variance;
  };
  const double thomas = square(overlap(0.1)) / (4 * pi * 0.05 * 0.05 * 20);
  EXPECT_NEAR(variance(*clustered_centres(2, box, 20, 0.05, ClusterKernel::gaussian)) / (200 + 4e4 * thomas), 1, 0.1);
  double cox = 0;
  for (int k = 1; k < 10; ++k) cox += std::pow(0.49, k) / std::tgamma(k + 1) * square(overlap(0.2 / std::sqrt(k)));
  EXPECT_NEAR(variance(*cox_centres(2, box, 0.7, 0.2)) / (200 + 4e4 * cox), 1, 0.1);
}

TEST(FractureSet, LengthRunsAlongStrikeAndWidthDownDip) {
  FractureSet set{.aperture = Distribution::constant(1e-4), .aperture_exponent = 0.5};
  Parameters parameters{{1, 2, 3}, pole_of_plane(90, 30), 4, 2, 0, 1e-4};
  const Fracture fracture = make_fracture(set, parameters);
  EXPECT_TRUE(test::near(bounds(fracture.corners).size(), {std::sqrt(3), 4, 1}));
  EXPECT_TRUE(test::near(fracture.corners[2], {1 + std::sqrt(3) / 2, 4, 2.5}));
  EXPECT_EQ(fracture.properties.aperture, 2e-4);
  parameters.rake = 90;
  EXPECT_TRUE(test::near(bounds(make_fracture(set, parameters).corners).size(), {2 * std::sqrt(3), 2, 2}));
  set.shape = Shape::ellipse(16);
  EXPECT_NEAR(area(make_fracture(set, parameters).corners), 2 * pi, 1e-12);
  set.shape = Shape::polygon(6);
  EXPECT_NEAR(area(make_fracture(set, parameters).corners), 3 * std::sqrt(3), 1e-12);
}

TEST(Section, ATraceShowsTheApparentDipAndKeepsItsFracture) {
  Fracture fracture = make_fracture({}, {{0, 0, 1}, pole_of_plane(90, 45), 100, 100});
  fracture.id = 42;
  fracture.set = 1;
  fracture.properties.aperture = 3e-4;
  const Section wall{"wall", Region(Box2{{-1, 0}, {1, 2}}), {}, line_direction(30, 0), {0, 0, 1}};
  const std::vector<Trace> traces = clip(cut({.dimension = 3, .fractures = {fracture}}, wall), wall.region);
  ASSERT_EQ(traces.size(), 1U);
  // tan(apparent dip) = tan 45° cos 60°.
  for (const Vec2 p : traces[0].points) EXPECT_NEAR(p.y, 1 - p.x / 2, 1e-12);
  EXPECT_NEAR(total_length(traces), std::sqrt(5), 1e-12);
  EXPECT_EQ(traces[0].id, 42);
  EXPECT_EQ(traces[0].set, 1);
  EXPECT_EQ(traces[0].properties.aperture, 3e-4);
}

TEST(Section, IsotropicRockShowsAQuarterOfPiOfItsP32) {
  const Generator generator(unit_rock(3, Measure::extent, 20, Distribution::exponential(3)));
  const Section plane{"", Region(Box2{{0, 0}, {1, 1}}), {}, {1, 0, 0}, {0, 0.6, 0.8}};
  const auto p21 =
      sample_mean(400, [&](int i) { return total_length(clip(cut(generator.generate(1, i), plane), plane.region)); });
  EXPECT_NEAR(p21.mean, 20 * pi / 4, 4 * p21.error);
}

TEST(Intensity, GridCellsMatchClippingToEachAndCountAFaceOnce) {
  for (const int dimension : {2, 3}) {
    const NetworkSettings settings = unit_rock(dimension, Measure::extent, 10, Distribution::exponential(3));
    const Network network = Generator(settings).generate(1, 0);
    const Lattice lattice = Lattice::of_cubes(settings.box, 0.3);
    const std::vector<double> grid = intensity_grid(network, lattice);
    for (std::size_t cell = 0; cell < grid.size(); ++cell)
      EXPECT_NEAR(grid[cell], intensity(network, lattice.cell(cell)), 1e-9);
  }
  const Network level{.dimension = 3, .fractures = {make_fracture({}, {{0, 0, 1}, {0, 0, 1}, 9, 9})}};
  EXPECT_THAT(intensity_grid(level, Lattice({{0, 0, 0}, {1, 1, 2}}, {1, 1, 2})), testing::ElementsAre(0, 1));
}

}  // namespace
}  // namespace kluft::network
