#include <numeric>

#include "anneal/seismic/directional.hpp"
#include "anneal/seismic/fit.hpp"
#include "anneal/seismic/hull.hpp"
#include "anneal/seismic/scales.hpp"
#include "anneal/seismic/synthetic.hpp"
#include "anneal/teams.hpp"
#include "core/orientation.hpp"
#include "core/polygon.hpp"
#include "support/errors.hpp"

namespace kluft::anneal::seismic {
namespace {

Vec3 random_point(Random& random) { return {random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)}; }

Ellipse random_ellipse(Random& random) {
  return Ellipse::of(random_point(random), random_shape(Distribution::uniform(0.2, 1.5), random));
}

SyntheticCloud small_cloud(std::uint64_t realization) {
  Random random(1, realization, "cloud");
  return make_synthetic({.box = {{0, 0, 0}, {3, 3, 2}}, .fractures = 10, .events = 300}, random);
}

/// The objective's parts from their definitions, event by event and fracture by fracture.
Parts parts_by_definition(const Association& state) {
  const Objective& objective = state.objective();
  const std::vector<Ellipse> ellipses = state.ellipses();
  std::vector<std::vector<Vec3>> members(ellipses.size());
  Parts parts{};
  for (int event = 0; event < state.cloud().size(); ++event) {
    const Vec3 p = state.cloud()[event];
    double least = objective.reach;
    int nearest = -1;
    int in_band = 0;
    for (int i = 0; i < std::ssize(ellipses); ++i) {
      if (ellipses[i].squared_radius(p) > 1) continue;
      const double distance = std::abs(ellipses[i].height(p));
      in_band += distance < objective.bandwidth;
      if (distance < least) nearest = i;
      least = std::min(least, distance);
    }
    parts[distances] += square(least) / std::max(in_band, 1);
    if (nearest >= 0) members[nearest].push_back(p);
  }
  for (std::size_t i = 0; i < ellipses.size(); ++i) {
    const auto m = static_cast<double>(members[i].size());
    parts[fracturing] += (objective.delta + ellipses[i].major * ellipses[i].minor) / (1 + m);
    parts[hulls] += (objective.delta * objective.reach + hull_volume(members[i])) / (1 + m);
    parts[description] +=
        objective.fracture_cost + (m > 0 ? m * std::log(ellipses[i].area() / m / objective.area_per_event) : 0);
  }
  return parts;
}

TEST(SeismicEllipse, ShapeDistanceAndPolygonAgreeWithItsRim) {
  const Ellipse east = Ellipse::of({}, {.dip_direction = 90, .dip = 30, .rotation = 0, .major = 2, .minor = 1});
  EXPECT_NEAR(norm(east.rim(0) - Vec3{std::sqrt(3), 0, -1}), 0, 1e-12);
  Random random(1, 0, "ellipses");
  for (int trial = 0; trial < 50; ++trial) {
    const Ellipse ellipse = random_ellipse(random);
    const Ellipse again = Ellipse::of(ellipse.centre, ellipse.shape());
    EXPECT_NEAR(std::abs(dot(again.normal, ellipse.normal) * dot(again.major_axis, ellipse.major_axis)), 1, 1e-12);
    EXPECT_NEAR(area(ellipse.polygon(7)), ellipse.area(), 1e-12);
    const Vec3 p = 2 * random_point(random);
    EXPECT_NEAR(ellipse.distance(p), distance(ellipse.polygon(1000), p), 1e-4);
  }
}

TEST(SeismicEllipse, FitHoldsItsPointsAndIsNearlyTheSmallest) {
  Random random(1, 0, "fits");
  for (int trial = 0; trial < 50; ++trial) {
    const Ellipse truth = random_ellipse(random);
    // The smallest ellipse around a regular polygon's image is the image of its circle, whatever lies inside.
    std::vector<Vec3> points(20);
    for (int i = 0; i < 20; ++i)
      points[i] = truth.centre + (i < 6 ? 1 : 0.7 * random.uniform()) * (truth.rim(i * pi / 3) - truth.centre);
    const Ellipse fitted = fit_ellipse(points, 1e-6).value_or(Ellipse{});
    EXPECT_LT(angle_between_planes(fitted.normal, truth.normal), 1e-3);
    EXPECT_NEAR(fitted.area() / truth.area(), 1, 0.1);
    for (const Vec3 p : points) EXPECT_LE(fitted.squared_radius(p), 1);
  }
  for (const Vec3 step : {Vec3{}, Vec3{1, 2, 3}}) {
    const std::vector<Vec3> line{{}, step, 2 * step};
    EXPECT_LE(fit_ellipse(line, 0.1).value_or(Ellipse{}).squared_radius(line[2]), 1);
  }
}

TEST(SeismicHull, HasTheVolumesOfKnownSolidsAndNoneWhenFlat) {
  const Vec3 far{5e5, 7e6, -4e3};
  std::vector<Vec3> grid;
  std::vector<Vec3> slope;
  for (const double x : {0, 1, 2}) {
    for (const double y : {0, 1, 3}) {
      for (const double z : {0, 1, 4}) grid.push_back(far + Vec3{x, y, z});
      slope.push_back({x, y, 0.1 * x + 0.3 * y});
    }
  }
  EXPECT_NEAR(hull_volume(grid), 24, 1e-9);
  EXPECT_NEAR(hull_volume(std::vector<Vec3>{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1e-6}}), 1e-6 / 6, 1e-15);
  EXPECT_EQ(hull_volume(slope), 0);
  EXPECT_EQ(hull_volume(std::vector<Vec3>(5, far)), 0);
  EXPECT_EQ(hull_volume(std::span(grid).first(3)), 0);
}

TEST(SeismicCloud, NeighboursAgreeWithSorting) {
  const Cloud cloud(small_cloud(0).events);
  Random random(1, 0, "neighbours");
  std::vector<int> all(cloud.size());
  std::iota(all.begin(), all.end(), 0);
  for (int trial = 0; trial < 20; ++trial) {
    const Vec3 p = 3 * random_point(random);
    std::sort(all.begin(), all.end(), [&](int a, int b) { return norm(cloud[a] - p) < norm(cloud[b] - p); });
    EXPECT_EQ(cloud.nearest(p, 25), std::vector<int>(all.begin(), all.begin() + 25));
  }
}

TEST(SeismicTransform, FindsAPlaneAmongScatteredPoints) {
  Random random(1, 0, "transform");
  const Ellipse plane = Ellipse::of({}, {.dip_direction = 132, .dip = 57, .major = 1, .minor = 1});
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Vec3> points(10);
    for (int i = 0; i < 10; ++i)
      points[i] = i < 7 ? random.uniform() * plane.rim(random.uniform(0, 2 * pi)) : random_point(random);
    const Vote best = directional_transform(points, 0.3, random).at(0);
    EXPECT_LT(angle_between_planes(pole_of_plane(best.dip_direction, best.dip), plane.normal), 3.6);
    EXPECT_NEAR(plane.height(best.centre), 0, 1e-12);
  }
  EXPECT_TRUE(directional_transform(std::vector<Vec3>(5), 1, random).empty());
}

TEST(SeismicModel, IncrementalObjectiveEqualsItsDefinitionAfterEveryKindOfMove) {
  const Fit fit(small_cloud(1).events, {}, 1, 0);
  std::vector<Move> moves = all_moves();
  for (Move& move : moves) move.weight = 1;
  CloudModel model(fit.model().state(), {fit.noise(), 0.1, Distribution::uniform(0.3, 1.5)}, moves);
  std::vector<int> accepted(moves.size());
  Random random(1, 0, "walk");
  for (int step = 1; step <= 20'000; ++step) {
    const double before = model.objective();
    const auto [kind, change, is_bound] = model.propose(random);
    // Hot enough for every move to be accepted at times.
    if (change && *change < 60 * square(fit.noise()) * random.exponential()) {
      model.accept();
      ++accepted[kind];
      ASSERT_NEAR(model.objective(), before + *change, 1e-10);
    } else {
      if (change) model.reject();
      ASSERT_EQ(model.objective(), before);
    }
    if (step % 500 != 0) continue;
    const Parts expected = parts_by_definition(model.state());
    for (std::size_t i = 0; i < part_count; ++i)
      ASSERT_NEAR(model.state().parts()[i], expected[i], 1e-9) << step << " " << i;
  }
  for (std::size_t i = 0; i < moves.size(); ++i) EXPECT_GE(accepted[i], 10) << moves[i].name;
}

TEST(SeismicModel, TeamsAndInterruptionsChangeNoBit) {
  const Fit fit(small_cloud(2).events, {}, 1, 0);
  expect_reproducible(fit.model(), {.initial_temperature = 4 * square(fit.noise()),
                                    .moves_per_step = 40,
                                    .max_steps = 9,
                                    .patience = 0,
                                    .replicas = 4,
                                    .exchanges_per_step = 2});
}

TEST(SeismicFit, OnePlaneIsOneFractureInAnyUnitAndPlace) {
  for (const auto& [unit, noise] : {std::pair{1.0, 0.01}, {1000.0, 0.01}, {1.0, 0.0}}) {
    Random random(1, 0, "plane");
    const Ellipse truth = Ellipse::of({5e5, 7e6, -4e3}, {40, noise > 0 ? 70.0 : 0.0, 20, 2 * unit, unit});
    std::vector<Vec3> events(400);
    for (Vec3& p : events) {
      const Vec3 radius = truth.rim(random.uniform(0, 2 * pi)) - truth.centre;
      p = truth.centre + std::sqrt(random.uniform()) * radius;
      p += unit * noise * random.normal() * truth.normal;
    }
    Fit fit(events, {}, 1, 0);
    Team team;
    fit.anneal(team);
    const std::vector<Ellipse> fractures = fit.interpretation().fractures;
    ASSERT_EQ(fractures.size(), 1) << unit << " " << noise;
    EXPECT_LT(angle_between_planes(fractures[0].normal, truth.normal), 0.5);
    EXPECT_NEAR(fractures[0].area() / truth.area(), 1, 0.1);
  }
}

TEST(SeismicFit, HeldOutEventsAndOutliersDoNotShapeTheFit) {
  std::vector<Vec3> events = small_cloud(3).events;
  events.insert(events.end(), 5, Vec3{-9999, -9999, -9999});
  FitSettings settings{.holdout = 0.2};
  settings.schedule.max_steps = 3;
  Team team;
  Fit fit(events, settings, 1, 0);
  fit.anneal(team);
  EXPECT_EQ(std::count(fit.roles().begin(), fit.roles().end(), Role::held_out), 60);
  EXPECT_EQ(std::vector(fit.roles().end() - 5, fit.roles().end()), std::vector(5, Role::set_aside));

  std::vector<Vec3> seen;
  for (std::size_t i = 0; i < events.size(); ++i) {
    if (fit.roles()[i] == Role::fitted) seen.push_back(events[i]);
  }
  settings.holdout = 0;
  Fit blind(seen, settings, 1, 0);
  blind.anneal(team);
  EXPECT_TRUE(blind.model().save() == fit.model().save());
  EXPECT_INPUT_ERROR(Fit(std::vector<Vec3>(50), {}, 1, 0), "at least 10 events at different places");
}

TEST(SeismicRecovery, NeedsTheNormalAndHalfTheEventsOfEach) {
  const auto tilted = [](double dip) { return Ellipse::of({}, {.dip = dip, .major = 1, .minor = 1}); };
  SyntheticCloud truth{{tilted(0), tilted(0), tilted(0)}, {}, std::vector<int>(70, 1)};
  std::fill_n(truth.fracture_of.begin(), 20, 0);
  std::fill_n(truth.fracture_of.rbegin(), 19, 2);
  EXPECT_EQ(measure_recovery(truth, truth.fractures, truth.fracture_of).recoverable, 2);
  EXPECT_EQ(measure_recovery(truth, std::vector{tilted(9), tilted(11), tilted(0)}, truth.fracture_of).recovered, 1);
  EXPECT_EQ(measure_recovery(truth, truth.fractures, std::vector<int>(70, 0)).recovered, 0);
}

}  // namespace
}  // namespace kluft::anneal::seismic
