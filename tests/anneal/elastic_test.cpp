#include "anneal/elastic.hpp"

#include "anneal/teams.hpp"
#include "support/errors.hpp"

namespace kluft::anneal {
namespace {

ElasticSettings two_layers() {
  const Well left{0, {1, 0.2}, {1.5, 0.3}, {{{0, -101}, 0.3, 2}, {{0, -109}, -1.2, 2}}};
  const Well right{20, {0.5, 0}, {0.5, 0.9}, {{{20, -103}, 0.2, 2}}};
  return {.field = {20, 100, {{6, 1.5, 1.9}, {4, 0.7, 2.2}}, {left, right}, 2},
          .mean_length = 2,
          .length_std = 0.3,
          .min_distance = 0.3,
          .density_tolerance = 0.2,
          .length_step = 0.3,
          .shift_step = 2};
}

/// The first line of Eq. 12 for `two_layers`, with its cells worked out by hand.
double fresh_energy(const std::vector<Crack>& cracks) {
  const auto upper = [](const Crack& c) { return c.centre.y > -106; };
  const auto scale = [&](const Crack& c) {
    return upper(c) ? 1.5 / (c.centre.x < 10 ? 0.875 : 0.625) : 0.7 / (c.centre.x < 10 ? 0.15 : 0.05);
  };
  double sum = 0;
  for (std::size_t i = 0; i < cracks.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Crack& a = cracks[i];
      const Crack& b = cracks[j];
      const Vec2 r{std::remainder(a.centre.x - b.centre.x, 20), std::remainder(a.centre.y - b.centre.y, 10)};
      const double alpha = std::atan2(r.y, r.x);
      const double distance = std::max(norm(r), 0.3);
      const double eta = std::sqrt((upper(a) ? 1.9 : 2.2) * (upper(b) ? 1.9 : 2.2));
      const double radial =
          square(norm(r) / distance) * std::abs(std::cos(alpha - a.angle) * std::cos(alpha - b.angle));
      sum += std::sqrt(scale(a) * scale(b)) * a.length * b.length *
             (eta * std::abs(std::cos(a.angle - b.angle)) + radial) / distance;
    }
  }
  return sum;
}

TEST(Elastic, IncrementalEnergyEqualsAFreshOneAndConstraintsHold) {
  const ElasticProblem problem(two_layers());
  const std::vector<Crack> start = starting_cracks(problem, 1, 0);
  ElasticModel model(problem, start);
  EXPECT_NEAR(model.objective() / fresh_energy(start), 1, 1e-12);

  Random random(1, 0, "test");
  std::array<int, 3> evaluated{};
  while (*std::min_element(evaluated.begin(), evaluated.end()) < 100'000) {
    const auto [kind, change, is_bound] = model.propose(random);
    if (!change) continue;
    ++evaluated.at(kind);
    random.uniform() < 0.5 ? model.accept() : model.reject();
  }
  const std::vector<Crack>& end = model.cracks();
  EXPECT_NEAR(model.objective() / fresh_energy(end), 1, 1e-10);

  const std::vector<double> targets{1.25, 0.75, 0.45, 0.75};
  const ElasticOutcome outcome = measure(problem, end);
  int migrated = 0;
  for (std::size_t cell = 0; cell < 4; ++cell) {
    EXPECT_NEAR(outcome.density[cell] / targets[cell], 1.1, 0.1 + 1e-9);
  }
  for (std::size_t i = 0; i < end.size(); ++i) {
    migrated += problem.grid.cell_at(end[i].centre) != problem.grid.cell_at(start[i].centre);
    EXPECT_TRUE(problem.grid.box().contains(end[i].centre));
    const bool untouched = end[i].centre == start[i].centre && end[i].angle == start[i].angle && end[i].length == 2;
    EXPECT_EQ(untouched, i < 3);
  }
  EXPECT_GT(migrated, 20);
}

ElasticOutcome anneal_uniform_rock(double eta) {
  const ElasticProblem problem({.field = {15, 0, {{15, 1, eta}}, {{0, {1}, {1}}}, 1},
                                .rotation_step = 0.3,
                                .length_step = 0.002,
                                .shift_step = 0.002});
  ElasticModel model(problem, starting_cracks(problem, 2, 0));
  Schedule schedule = elastic_schedule;
  schedule.sweeps = 5;
  schedule.max_steps = 300;
  Team alone;
  anneal(model, schedule, 2, 0, alone);
  return measure(problem, model.cracks());
}

TEST(Elastic, EtaNearTwoGivesTwoOrthogonalSets) {
  const ElasticOutcome outcome = anneal_uniform_rock(2);
  EXPECT_GT(outcome.orthogonal_order, 0.9);
  EXPECT_NEAR(outcome.flat_set_share, 0.5, 0.1);
  EXPECT_NEAR(outcome.flat_set_angle - outcome.steep_set_angle, 90, 2);
}

TEST(Elastic, ANegativeEtaGivesOneSet) { EXPECT_GT(anneal_uniform_rock(-2).parallel_order, 0.9); }

TEST(Elastic, TemperingIsReproducible) {
  const ElasticProblem problem(two_layers());
  expect_reproducible(ElasticModel(problem, starting_cracks(problem, 3, 0)), {.max_steps = 10, .replicas = 4});
}

TEST(Elastic, RefusesCountsThatCannotGiveTheDensities) {
  ElasticSettings settings = two_layers();
  settings.count = 3;
  EXPECT_INPUT_ERROR(ElasticProblem{settings}, "no fracture to anneal");
  settings.count = 10;
  EXPECT_INPUT_ERROR(ElasticProblem{settings}, "would need a mean length");
  settings.count.reset();
  settings.mean_length = 1e-9;
  EXPECT_INPUT_ERROR(ElasticProblem{settings}, "the limit is");
}

TEST(PairEnergy, EveryInstructionSetGivesTheSameBitsAndAgreesWithTheScalarSum) {
  Random random(4, 0, "test");
  const auto draw = [&] {
    return Dislocation{
        {random.uniform(0, 7), random.uniform(-3, 0)}, {random.normal(), random.normal()}, random.uniform()};
  };
  const std::vector<PairKernel> kernels = pair_kernels();
  ASSERT_FALSE(kernels.empty());
  for (const std::size_t count : {1, 7, 8, 9, 1001}) {
    Dislocations others(count, {7, 3}, 0.2, count == 9);
    for (std::size_t i = 0; i < count; ++i) others.set(i, draw());
    const Dislocation probe = draw();
    const double energy = pair_energy(others, probe);
    EXPECT_NEAR(energy / scalar_pair_energy(others, probe), 1, 1e-13);
    for (const PairKernel& kernel : kernels) EXPECT_EQ(kernel.energy(others, probe), energy) << kernel.instruction_set;
  }
}

TEST(LayeredField, SonicLogsAndWellTestsGiveKnownValues) {
  // A Poisson solid, and Eq. 14 in its field units: 1.34e10 · g/cm³ / (µs/ft)² is in psi.
  const double shear_slowness = 100e-6 / 0.3048;
  const Moduli moduli = moduli_from_sonic(shear_slowness / std::sqrt(3.0), shear_slowness, 2500);
  EXPECT_NEAR(moduli.poisson, 0.25, 1e-12);
  EXPECT_NEAR(moduli.eta(), 2, 1e-12);
  EXPECT_NEAR(moduli.shear / 6894.757 / (1.34e10 * 2.5 / 1e4), 1, 0.01);
  EXPECT_DOUBLE_EQ(block_size(15.0 / 2500, 3), 50);
}

TEST(LayeredField, AWellsDensityTakesTerzaghisWeightUpToTen) {
  const Well well =
      measured({.fractures = {{{0, -101}, radians(60)}, {{0, -106}, radians(90)}, {{0, -110}, 0}}}, two_layers().field);
  EXPECT_THAT(well.intensity, testing::Pointwise(testing::DoubleEq(), {1.0 / 6, 0.5}));
  EXPECT_THAT(well.density, testing::Pointwise(testing::DoubleEq(), {2.0 / 6, 11.0 / 4}));
}

}  // namespace
}  // namespace kluft::anneal
