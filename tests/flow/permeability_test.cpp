#include <gtest/gtest.h>

#include "core/random.hpp"
#include "flow/measures.hpp"
#include "support/slab.hpp"

namespace kluft::flow {
namespace {

using enum TensorSides;

Tensor2 tensor_of(const test::Slab& slab, TensorSides sides, double size = 0.13) {
  return permeability_tensor(slab.mesh(size), slab.rock, slab.boundary, sides);
}

void expect_near(const Tensor2& found, const Tensor2& expected, double tolerance) {
  const double allowed = tolerance * (expected.xx + expected.yy);
  EXPECT_NEAR(found.xx, expected.xx, allowed);
  EXPECT_NEAR(found.xy, expected.xy, allowed);
  EXPECT_NEAR(found.yy, expected.yy, allowed);
}

/// Fractures of one length and a transmissivity of 1, in and around the unit square.
test::Slab random_sticks(int seed, double p21, double length, double matrix) {
  Random random(seed, 0, "sticks");
  std::vector<Segment> sticks;
  for (int i = 0; i < p21 * square(1 + length) / length; ++i) {
    const Vec2 centre{random.uniform(-length / 2, 1 + length / 2), random.uniform(-length / 2, 1 + length / 2)};
    const double angle = random.uniform(0, pi);
    const Vec2 half = length / 2 * Vec2{std::cos(angle), std::sin(angle)};
    sticks.push_back({centre - half, centre + half});
  }
  test::Slab slab(test::traces_of(sticks), {1e-3, 1e3, 1e3});
  slab.rock.permeability = {Tensor2::isotropic(matrix)};
  return slab;
}

TEST(Tensor, PeriodicSidesReturnThatOfUniformRock) {
  test::Slab slab({}, {}, 2, 1);
  slab.rock.permeability = {{2, 0.5, 1}};
  expect_near(tensor_of(slab, periodic), {2, 0.5, 1}, 1e-10);
}

TEST(Tensor, LayersGiveTheArithmeticAndHarmonicMeans) {
  test::Slab slab;
  slab.zones = {Region(Box2{{-1, 0.2}, {2, 0.5}})};
  slab.rock.permeability.push_back(Tensor2::isotropic(1e-3));
  const Tensor2 exact{0.7 + 0.3e-3, 0, 1 / (0.7 + 0.3e3)};
  expect_near(tensor_of(slab, periodic), exact, 1e-10);
  expect_near(tensor_of(slab, no_flow), exact, 1e-10);
  EXPECT_TRUE(is_overstated(tensor_of(slab, linear), slab.mesh(0.13), slab.rock, slab.boundary));
}

TEST(Tensor, ABarrierAddsItsResistanceAcrossIt) {
  const test::Slab slab(test::traces_of({{{0.4, 0}, {0.4, 1}}}), {1e-3, 1e-3 / 3, 1e-3 / 3});
  expect_near(tensor_of(slab, periodic), {0.25, 0, 1 + 1e-6 / 3}, 1e-9);
}

// Snow (1969): each fracture adds its transmissivity times its length, along itself.
TEST(Tensor, AnObliqueSetGivesSnowsTensorThoughItDoesNotRepeat) {
  Random random(1, 0, "oblique");
  for (int trial = 0; trial < 12; ++trial) {
    const double angle = trial == 0 ? pi / 4 : random.uniform(0, pi);
    const Vec2 along{std::cos(angle), std::sin(angle)};
    const double spacing = random.uniform(0.1, 0.3);
    std::vector<Segment> lines;
    for (int i = -20; i <= 20; ++i) {
      const Vec2 point = (i + (trial % 2 == 0 ? 0.3 : random.uniform(0, 0.8))) * spacing * perpendicular(along);
      lines.push_back({point - 3 * along, point + 3 * along});
    }
    test::Slab slab(test::traces_of(lines), {1e-3, 1e3, 1e3}, 1.5, 1);
    const double matrix = trial % 3 == 0 ? 0 : 1e-4;
    slab.rock.permeability = {Tensor2::isotropic(matrix)};
    const double p21 = mesh::fracture_length(slab.mesh(0.13)) / 1.5;
    SCOPED_TRACE(trial);
    expect_near(tensor_of(slab, periodic),
                {matrix + p21 * square(along.x), p21 * along.x * along.y, matrix + p21 * square(along.y)}, 1e-8);
  }
}

TEST(Tensor, RockThatDoesNotPercolateKeepsTheMatrixPermeability) {
  for (int seed = 0; seed < 6; ++seed) {
    const double matrix = seed % 2 == 0 ? 1e-9 : 0;
    const test::Slab slab = random_sticks(seed, 12, 0.2, matrix);  // it percolates at 28
    const Tensor2 found = tensor_of(slab, periodic);
    const Tensor2 closed = tensor_of(slab, no_flow);
    EXPECT_NEAR(found.xx + found.yy, closed.xx + closed.yy, 0.25 * (closed.xx + closed.yy)) << seed;
    EXPECT_LE(found.xx, 10 * matrix);
  }
}

TEST(Tensor, PeriodicSidesLieBetweenTheOthers) {
  std::array<double, 3> sums{};
  for (int seed = 0; seed < 8; ++seed) {
    const test::Slab slab = random_sticks(seed, 30, 0.4, 1e-6);
    const std::array found{tensor_of(slab, no_flow), tensor_of(slab, periodic), tensor_of(slab, linear)};
    for (const double azimuth : {0, 45, 90, 135}) {
      EXPECT_LE(directional_permeability(found[1], azimuth), directional_permeability(found[2], azimuth));
    }
    for (int i = 0; i < 3; ++i) sums[i] += found[i].xx + found[i].yy;
  }
  EXPECT_LT(sums[0], 1.05 * sums[1]);
}

TEST(EffectivePermeability, NeedsWaterDrivenEvenlyAcrossTheRock) {
  test::Slab slab({}, {}, 2, 1);
  const auto under = [&](const std::vector<Condition>& conditions) {
    slab.set_conditions(conditions);
    const Solution solution = slab.solve(0.1);
    return effective_permeability(solution.mesh, slab.rock, slab.boundary, solution.field);
  };
  const Condition right = slab.side(Side::right, Kind::pressure, 0);
  EXPECT_NEAR(under({slab.side(Side::left, Kind::inflow, 3), right}), 1, 1e-10);
  std::vector<Condition> all_round;
  for (const Side side : {Side::left, Side::right, Side::bottom, Side::top}) {
    all_round.push_back({side_stretch(slab.region, side), Kind::pressure, 5, 5, {1, 2}});
  }
  EXPECT_NEAR(under(all_round), 1, 0.1);

  EXPECT_TRUE(std::isnan(under({slab.side(Side::top, Kind::pressure, 1), right})));
  EXPECT_TRUE(std::isnan(under({{stretch_between(slab.region, {0, 0}, {0, 0.3}), Kind::pressure, 1, 1}, right})));
  EXPECT_TRUE(std::isnan(under({{side_stretch(slab.region, Side::left), Kind::pressure, 1, -1}, right})));
  Condition rain = slab.side(Side::top, Kind::inflow, 1);
  rain.skyward = {0, 1};
  EXPECT_TRUE(std::isnan(under({rain, slab.side(Side::bottom, Kind::pressure, 0)})));
}

}  // namespace
}  // namespace kluft::flow
