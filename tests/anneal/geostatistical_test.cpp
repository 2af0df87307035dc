#include "anneal/geostatistical.hpp"

#include <numeric>

#include "anneal/size_fit.hpp"
#include "anneal/teams.hpp"
#include "core/polygon.hpp"
#include "network/centres.hpp"
#include "support/errors.hpp"

namespace kluft::anneal {
namespace {

using analysis::DirectionStatistics;

network::NetworkSettings block(int dimension) {
  const auto set = [&](Vec3 pole) {
    return network::FractureSet{
        .measure = network::Measure::extent,
        .intensity = 4,
        .orientation = dimension == 3 ? Orientation::fisher(pole, 20) : Orientation::von_mises(pole, 20),
        .length = Distribution::erlang(2, 5),
        .width = Distribution::erlang(2, 4)};
  };
  return {.dimension = dimension,
          .box = {{0, 0, 0}, {3, 3, dimension == 3 ? 2.0 : 0.0}},
          .sets = {set({1, 0, 0}), set(dimension == 3 ? Vec3{0, 0, 1} : Vec3{0, 1, 0})}};
}

DirectionStatistics target(double azimuth) {
  return {.name = analysis::direction_name(azimuth),
          .scanlines = {azimuth, 0.1, 0.1, 4},
          .p = 0.2,
          .variogram = {0.2, 0.3, 0.4, 0.5},
          .fracture_neighbourhood = {0.2, 0.2, 0.8, 0.8, 0.2, 0.2, 0.2, 0.2},
          .matrix_neighbourhood = {0.2, 0.2, 0.04, 0.04, 0.2, 0.2, 0.2, 0},
          .profile = {{0, 0}, {4, 0.6}},
          .spacing = {0.05, 0.2, 0.5}};
}

/// In 3D two walls that cross, one of them oblique and with a hole.
GeostatisticalSettings walls(int dimension) {
  const Region holed({{0, 0}, {3, 0}, {3, 2}, {0, 2}}, {{{1, 1}, {1.5, 1}, {1.2, 1.6}}});
  GeostatisticalSettings settings{.weights = {0.1, 0.2, 0.3, 0.15, 0.05, 0.2}};
  if (dimension == 2) {
    settings.walls = {{{"main", holed}, {target(0), target(80)}}};
    settings.moves.pop_back();
  } else {
    settings.walls = {
        {{"straight", Region(Box2{{0, 0}, {3, 2}}), {0, 1, 0}, {1, 0, 0}, {0, 0, 1}}, {target(0), target(90)}},
        {{"oblique", holed, {0.2, 0.1, 0}, {0.8, 0.6, 0}, {0, 0, 1}}, {target(10), target(100)}}};
  }
  return settings;
}

/// Eq. 7 from the finished network, as `analyze` would measure its walls.
double fresh_objective(const network::Network& network, const GeostatisticalSettings& settings) {
  double sum = 0;
  const auto add = [&](WallTerm term, double wanted, double value) {
    sum += settings.weights[term] * std::abs(wanted - value) / std::max(wanted, settings.floor);
  };
  for (const Wall& wall : settings.walls) {
    const auto samples = analysis::measure(network::cut(network, wall.section), wall.section.region,
                                           {wall.targets[0].scanlines, wall.targets[1].scanlines});
    for (int d = 0; d < 2; ++d) {
      const DirectionStatistics& wanted = wall.targets[d];
      const DirectionStatistics& found = samples[d].statistics;
      for (int i = 0; i < 4; ++i) add(variogram, wanted.variogram[i], found.variogram[i]);
      for (int k = 0; k < 8; ++k) {
        add(fracture_neighbourhood, wanted.fracture_neighbourhood[k], found.fracture_neighbourhood[k]);
        add(matrix_neighbourhood, wanted.matrix_neighbourhood[k], found.matrix_neighbourhood[k]);
      }
      for (const Vec2 point : found.profile) add(profile, 0.15 * point.x, point.y);
      add(variance, 0.16, found.p.value_or(0) * (1 - found.p.value_or(0)));
      const std::vector<double>& gaps = samples[d].spacings;
      for (int k = 0; k < 3; ++k) {
        const double below = std::count_if(gaps.begin(), gaps.end(), [&](double g) { return g <= wanted.spacing[k]; });
        sum += settings.weights[spacing] * std::abs(below / static_cast<double>(gaps.size()) - (k + 0.5) / 3);
      }
    }
  }
  return sum;
}

class BothDimensions : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Geostatistical, BothDimensions, testing::Values(2, 3));

TEST_P(BothDimensions, PatternGoesOnBitForBitAfterALoad) {
  network::NetworkSettings network = block(GetParam());
  network.sets[1].generation = 1;
  network.sets[1].ends_on = {0.5, 0};
  GeostatisticalSettings settings = walls(GetParam());
  settings.moves.push_back(WallMove::abut);
  settings.pattern.weights.fill(0.1);
  const GeostatisticalProblem problem(network, settings);
  // Returns the sum of the changes that it took.
  const auto wander = [](GeostatisticalModel& model, Random random) {
    double sum = 0;
    for (int move = 0; move < 3000; ++move) {
      const Proposal proposal = model.propose(random);
      if (!proposal.change) continue;
      const double change = model.exact_change();
      EXPECT_LE(*proposal.change, change + 1e-12);
      const bool take = random.uniform() < 0.5;
      take ? model.accept() : model.reject();
      sum += take ? change : 0;
    }
    return sum;
  };
  GeostatisticalModel model(problem, 1, 0);
  const double start = model.objective();
  const double changes = wander(model, Random(1, 0, "first"));
  EXPECT_NEAR(start + changes, model.objective(), 1e-8);

  GeostatisticalModel reloaded(problem, 1, 0);
  reloaded.load(model.save());
  EXPECT_EQ(reloaded.objective(), model.objective());
  EXPECT_EQ(wander(reloaded, Random(1, 0, "second")), wander(model, Random(1, 0, "second")));
  EXPECT_EQ(reloaded.save(), model.save());
}

TEST_P(BothDimensions, IncrementalObjectiveEqualsAFreshOne) {
  network::NetworkSettings network = block(GetParam());
  network.fixed.dimension = GetParam();
  if (GetParam() == 2) network.fixed.traces = {{{{0.1, 0.1}, {0.5, 0.9}, {0.3, 2.2}}}};
  if (GetParam() == 3) network.fixed.fractures = {{{{1, 0, 0.33}, {2.8, 0, 0.33}, {2, 3, 0.4}}}};
  const GeostatisticalProblem problem(network, walls(GetParam()));
  GeostatisticalModel model(problem, 1, 0);
  EXPECT_NEAR(model.objective(), fresh_objective(problem.generator.generate(1, 0), problem.settings), 1e-7);

  Random random(1, 0, "test");
  double running = model.objective();
  std::vector<int> evaluated(problem.settings.moves.size());
  while (*std::min_element(evaluated.begin(), evaluated.end()) < 100'000) {
    const auto [kind, change, is_bound] = model.propose(random);
    if (!change) continue;
    ++evaluated[kind];
    const bool take = random.uniform() < 0.5;
    take ? model.accept() : model.reject();
    running += take ? *change : 0;
  }
  const network::Network result = model.network();
  EXPECT_NEAR(running, model.objective(), 1e-8);
  EXPECT_NEAR(model.objective(), fresh_objective(result, problem.settings), 1e-7);
  GeostatisticalModel reloaded(problem, 1, 0);
  reloaded.load(model.save());
  EXPECT_EQ(reloaded.objective(), model.objective());
  if (GetParam() == 2) {
    EXPECT_EQ(result.traces[0].points, network.fixed.traces[0].points);
  } else {
    EXPECT_EQ(result.fractures[0].corners, network.fixed.fractures[0].corners);
  }
}

/// Means of the count, sizes, scatter and position of the fractures on the walls.
struct Moments {
  std::array<double, 5> sums{};

  void add(const GeostatisticalModel& model) {
    for (const WallFracture& fracture : model.fractures()) {
      const network::Parameters& p = fracture.parameters;
      const std::array<double, 5> values{1, p.length, p.width, fracture.set == 0 ? 1 - square(p.pole.x) : 0,
                                         p.centre.x};
      for (int i = 0; i < 5; ++i) sums[i] += values[i];
    }
  }
};

TEST_P(BothDimensions, MovesLeaveThePriorInvariant) {
  network::NetworkSettings network = block(GetParam());
  network.sets[1].centres = network::gridded_centres(GetParam(), network.box, {2, 1, 1}, {1, 6});
  // Births alone would hide a biased step, so the steps also run without them.
  for (const bool births : {true, false}) {
    GeostatisticalSettings settings = walls(GetParam());
    settings.moves = {WallMove::shift, WallMove::rotate, WallMove::resize};
    if (births) settings.moves = {WallMove::add, WallMove::remove};
    const GeostatisticalProblem problem(network, settings);
    Moments before;
    Moments after;
    for (int realization = 0; realization < 60; ++realization) {
      GeostatisticalModel model(problem, 2, realization);
      before.add(model);
      Random random(2, realization, "test");
      for (std::size_t move = 0; move < 25 * model.size(); ++move) {
        if (model.propose(random).change) model.accept();
      }
      after.add(model);
    }
    for (int i = 0; i < 5; ++i) {
      EXPECT_NEAR(after.sums[i], before.sums[i], (i == 3 ? 0.07 : 0.04) * before.sums[i]) << i << " " << births;
    }
  }
}

TEST(Geostatistical, ReshapedPolygonsStayConvexAndKeepTheirArea) {
  GeostatisticalSettings settings = walls(3);
  settings.moves = {WallMove::reshape};
  const GeostatisticalProblem problem(block(3), settings);
  GeostatisticalModel model(problem, 3, 0);
  const network::Network before = model.network();
  Random random(3, 0, "test");
  for (int move = 0; move < 50'000; ++move) {
    if (model.propose(random).change) model.accept();
  }
  const network::Network after = model.network();
  std::array<int, most_corners + 1> by_corners{};
  for (std::size_t i = 0; i < after.fractures.size(); ++i) {
    const std::vector<Vec3>& c = after.fractures[i].corners;
    ++by_corners.at(c.size());
    EXPECT_NEAR(area(c), area(before.fractures[i].corners), 1e-12);
    for (std::size_t k = 0; k < c.size(); ++k) {
      EXPECT_GT(dot(cross(c[(k + 1) % c.size()] - c[k], c[(k + 2) % c.size()] - c[k]), area_vector(c)), 0);
    }
  }
  EXPECT_EQ(by_corners[3], 0);
  for (int corners = fewest_corners; corners <= most_corners; ++corners) EXPECT_GT(by_corners[corners], 10);
}

TEST(Geostatistical, ASetWithACountKeepsIt) {
  network::NetworkSettings network = block(2);
  network.sets[0].measure = network::Measure::count;
  network.sets[0].intensity = 70;
  const GeostatisticalProblem problem(network, walls(2));
  GeostatisticalModel model(problem, 4, 0);
  Team alone;
  const History history = anneal(model, geostatistical_schedule, 4, 0, alone);
  const auto traces = model.network().traces;
  EXPECT_EQ(std::count_if(traces.begin(), traces.end(), [](const auto& trace) { return trace.set == 0; }), 70);
  EXPECT_LT(history.final_objective, 0.3 * history.initial_objective);
}

TEST(Geostatistical, TemperingIsReproducible) {
  const GeostatisticalProblem problem(block(3), walls(3));
  expect_reproducible(GeostatisticalModel(problem, 5, 0), {.max_steps = 10, .replicas = 4});
}

TEST(SizeFit, RecoversTheSizesBehindObservedTraces) {
  network::NetworkSettings truth = block(3);
  std::vector<Wall> observed{walls(3).walls[0]};
  std::vector<std::vector<analysis::DirectionSample>> samples(2);
  const network::Generator generator(truth);
  for (int realization = 0; realization < 60; ++realization) {
    const Wall& wall = observed[0];
    const auto traces = network::cut(generator.generate(6, realization), wall.section);
    const auto both =
        analysis::measure(traces, wall.section.region, {wall.targets[0].scanlines, wall.targets[1].scanlines});
    for (int d = 0; d < 2; ++d) samples[d].push_back(both[d]);
  }
  for (int d = 0; d < 2; ++d)
    observed[0].targets[d].trace_length = analysis::average(samples[d]).statistics.trace_length;

  // Everything level is made too large, and the upright set too low.
  network::NetworkSettings guess = truth;
  guess.sets[0].length = guess.sets[1].length = Distribution::erlang(2, 5).scaled(2);
  guess.sets[1].width = Distribution::erlang(2, 4).scaled(2);
  guess.sets[0].width = Distribution::erlang(2, 4).scaled(0.4);
  const std::vector<SizeFit> fits = fit_sizes(guess, observed);
  EXPECT_NEAR(fits[0].factor, 2.5, 0.15);
  EXPECT_NEAR(fits[1].factor, 0.5, 0.03);
  EXPECT_NEAR(guess.sets[1].length.mean(), 0.4, 0.025);

  observed[0].targets[0].trace_length = {50};
  EXPECT_INPUT_ERROR(fit_sizes(guess, observed), "no sizes were found");
}

}  // namespace
}  // namespace kluft::anneal
