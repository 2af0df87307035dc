#include <gtest/gtest.h>

#include "analysis/connectivity.hpp"
#include "support/blocks.hpp"

namespace kluft::volume {
namespace {

using test::Cube;

constexpr Vec3 east{1, 0, 0};
constexpr Vec3 north{0, 1, 0};
constexpr Vec3 up{0, 0, 1};

double share_before(const std::vector<Exit>& exits, double time) {
  const auto count = std::count_if(exits.begin(), exits.end(), [&](Exit exit) { return exit.time <= time; });
  return static_cast<double>(count) / static_cast<double>(exits.size());
}

double mean_time(const std::vector<Exit>& exits) {
  double sum = 0;
  for (const Exit exit : exits) sum += exit.time;
  return sum / static_cast<double>(exits.size());
}

double area_of(const Mesh& mesh) {
  double area = 0;
  for (int t = 0; t < mesh.triangles(); ++t) area += mesh.area(t);
  return area;
}

Cube random_discs(int seed, int count) {
  Cube cube;
  Random random(seed, 0, "discs");
  for (int i = 0; i < count; ++i) {
    cube.add_disc({random.uniform(), random.uniform(), random.uniform()},
                  {random.normal(), random.normal(), random.normal()}, 0.35, 8, random.uniform(0.3, 3));
  }
  return cube;
}

// The lower sheet, a wall, and the upper sheet, one after another.
Cube step(double gap = 0) {
  Cube cube;
  cube.add_parallelogram({0, 0, 0.3}, 0.7 * east, north);
  cube.add_parallelogram({0.5, 0, 0.3 + gap}, north, (0.4 - 2 * gap) * up);
  cube.add_parallelogram({0.5 + gap, 0, 0.7}, east, north);
  return cube;
}

TEST(Volume, FlowInOneDimensionIsExactAndLeavesDeadEndsOut) {
  const Cube cube = step();
  const Flow flow = cube.solve(0.01);
  EXPECT_NEAR(flow.discharge, 1 / 1.4, 1e-12);
  EXPECT_LT(flow.error, 1e-20);
  EXPECT_NEAR(effective_permeability(flow, cube.hydraulics()), 1 / 1.4, 1e-12);
  for (const Exit exit : cube.release(flow, 100)) {
    EXPECT_EQ(exit.opening, 1);
    EXPECT_NEAR(exit.time, 1.4 * 1.4, 1e-9);
  }
}

TEST(Volume, GapsWithinTheSnapDistanceAreClosedAndReported) {
  for (const double gap : {1e-9, -1e-9, 9e-5, -9e-5}) {
    const Cube cube = step(gap);
    EXPECT_NEAR(cube.solve(0.01).discharge, 1 / 1.4, 5 * std::abs(gap)) << gap;
    EXPECT_EQ(cube.triangulate().repair.gaps_closed, std::abs(gap) > 1e-7 ? 2 : 0);
  }
  EXPECT_EQ(step(3e-4).solve(0.01).discharge, 0);
}

TEST(Volume, CoplanarFracturesJoinAndTheStrongerHoldsWhereTheyOverlap) {
  Cube cube;
  cube.add_parallelogram({0, 0, 0.5}, 0.5 * east, north, 1);
  cube.add_parallelogram({0.3, 0, 0.5}, north, 0.4 * east, 4);
  cube.add_parallelogram({0.7, 0, 0.5}, 0.3 * east, north, 2);
  cube.add_parallelogram({0.7, 0, 0.5}, 0.3 * east, north, 2);
  EXPECT_NEAR(cube.solve(0.01).discharge, 1 / (0.3 + 0.4 / 4 + 0.3 / 2), 1e-12);
  const RepairReport report = cube.triangulate().repair;
  EXPECT_EQ(report.fractures_coplanar, 4);
  EXPECT_NEAR(report.merged_area, 0.5, 1e-12);
}

Cube poking(double depth) {
  Cube cube;
  cube.add_parallelogram({0, 0, 0.3}, 0.7 * east, north);
  cube.add({{0.5, 0.5, 0.3 - depth}, {1.2, 0.5, 1 - depth}, {0.5, 0.5, 1.7 - depth}, {-0.2, 0.5, 1 - depth}});
  cube.fractures[1].corners = clip(cube.fractures[1].corners, {{0.2, 0, 0}, {1, 1, 1}});
  return cube;
}

// Far from a tiny trace, water spreads through a full circle in the plane and a quarter in the corner.
TEST(Volume, ResistanceGrowsWithTheLogarithmOfATinyTraceAndAPointPassesNothing) {
  const double longer = 1 / poking(1e-3).solve(0.002).discharge;
  const double shorter = 1 / poking(1e-6).solve(0.002).discharge;
  EXPECT_NEAR(shorter - longer, std::log(1e3) * (1 / (2 * pi) + 2 / pi), 0.03);
  EXPECT_EQ(poking(0).solve(0.01).discharge, 0);
  EXPECT_EQ(poking(0).triangulate().repair.point_contacts, 1);
}

TEST(Volume, TheMeshCoversTheClustersThatReachASideAndJoinsThemAsTheyMeet) {
  for (int seed = 0; seed < 12; ++seed) {
    const Cube cube = random_discs(seed, 4 + 2 * seed);
    const analysis::Connectivity found = analysis::connect(cube.fractures, cube.block.box, 0);
    double reached = 0;
    for (const auto& cluster : found.clusters) reached += (cluster.sides & 3U) != 0 ? cluster.extent : 0;
    const Flow flow = cube.solve(0.3);
    EXPECT_NEAR(area_of(flow.mesh), reached, 1e-3) << seed;
    EXPECT_EQ(flow.discharge > 0, found.percolates(analysis::sides_of_axis(0))) << seed;
  }
}

TEST(Volume, TheBoundHoldsAndFallsWithTheMesh) {
  const Cube cube = random_discs(3, 16);
  const Flow fine = cube.solve(0.004);
  ASSERT_GT(fine.discharge, 0);
  EXPECT_LE(fine.error, 0.004);
  Flow flow = cube.solve(1.0);
  for (int level = 0; level < 3; ++level) {
    EXPECT_LT(std::abs(flow.discharge - fine.discharge), flow.error * flow.discharge);
    const double before = flow.error;
    flow = solve(refine_uniformly(flow.mesh, 1, 1e6), cube.hydraulics());
    EXPECT_LT(flow.error, 0.55 * before);
    EXPECT_NEAR(area_of(flow.mesh), area_of(fine.mesh), 1e-9);
  }
}

TEST(Volume, OrderTurnAndShiftChangeNothingBeyondTheBound) {
  const Cube cube = random_discs(3, 16);
  Cube other = cube;
  std::reverse(other.fractures.begin(), other.fractures.end());
  std::reverse(other.conduits.begin(), other.conduits.end());
  for (network::Fracture& fracture : other.fractures) {
    for (Vec3& p : fracture.corners) p = {1 - p.y, p.x, p.z};
  }
  std::rotate(other.block.sides.begin(), other.block.sides.begin() + 4, other.block.sides.end());
  other.shift({500'000, 6'700'000, 0});
  const Flow flow = cube.solve(0.02);
  const Flow moved = other.solve(0.02);
  EXPECT_NEAR(moved.discharge / flow.discharge, 1, 0.005);
  const std::vector<Exit> exits = cube.release(flow, 20'000);
  const std::vector<Exit> moved_exits = other.release(moved, 20'000);
  for (const double share : {0.3, 0.6, 1.0}) {
    const double time = share * mean_time(exits);
    EXPECT_NEAR(share_before(moved_exits, time), share_before(exits, time), 0.02);
  }
}

TEST(Volume, MeanArrivalIsVolumeOverDischarge) {
  Cube cube;  // each fracture runs from side to side, so no water is still
  cube.add_parallelogram({0, 0.1, 0.2}, {1, 0, 0.6}, 0.7 * north, 3);
  cube.add_parallelogram({0, 0.3, 0.1}, {1, 0.4, 0}, 0.8 * up);
  cube.add({{0, 0.1, 0.6}, {1, 0.4, 0.4}, {1, 0.6, 0.4}, {0, 0.9, 0.6}}, 2);
  cube.carriers[1] = {.water = 0.5, .retardation = 2};
  const Flow flow = cube.solve(0.01);
  EXPECT_NEAR(mean_time(cube.release(flow, 50'000)) * flow.discharge / area_of(flow.mesh), 1, 0.005);
}

TEST(Volume, MatrixDiffusionAndDispersionMatchTheirClosedForms) {
  Cube cube;
  cube.add_parallelogram({0, 0, 0.5}, 0.3 * east, north);
  cube.add_parallelogram({0.3, 0, 0.5}, 0.7 * east, north);
  const Flow flow = cube.solve(0.01);
  cube.matrix = {.porosity = 0.2, .retardation = 4, .diffusion = 9};
  cube.carriers.assign(2, {.water = 0.5, .retardation = 3});
  std::vector<Exit> exits = cube.release(flow, 40'000);
  for (const double time : {2.0, 5.0, 50.0}) {
    EXPECT_NEAR(share_before(exits, time), std::erfc(0.2 * 6 / std::sqrt(time - 1.5)), 0.008);
  }

  cube.matrix = {};
  cube.carriers.assign(2, {.water = 1, .diffusion = 0.04, .dispersivity = 0.06});
  exits = cube.release(flow, 40'000);
  for (const double time : {0.5, 1.0, 2.0}) {  // Ogata and Banks (1961)
    const double width = std::sqrt(0.4 * time);
    const double exact = (std::erfc((1 - time) / width) + std::exp(10) * std::erfc((1 + time) / width)) / 2;
    EXPECT_NEAR(share_before(exits, time), exact, 0.008);
  }
}

// At the centre of a square between level sides, the conformal radius is 0.5394 of its width.
TEST(Volume, AWellDrawsDownAsThiemSays) {
  for (const double slant : {0.0, 0.5}) {
    Cube cube;
    cube.add_parallelogram({0, 0, 0.5}, east, north);
    std::fill_n(cube.block.sides.begin(), 4, Condition{flow::Kind::pressure, 0});
    cube.block.wells.push_back({"pump", {{0.5 - 0.4 * slant, 0.5, 0.1}, {0.5 + 0.4 * slant, 0.5, 0.9}}, 1e-4, -2.0});
    const Flow flow = cube.solve(0.002);
    const double radius = 1e-4 * (1 + std::hypot(1, slant)) / 2;  // of an ellipse
    EXPECT_NEAR(flow.opening_pressure[side_count] / (-2 * std::log(0.5394 / radius) / (2 * pi)), 1, 0.002);
    EXPECT_NEAR(flow.discharge, 2, 1e-9);
    for (const Exit exit : cube.release(flow, 100)) EXPECT_EQ(exit.opening, side_count);
  }
}

TEST(Volume, AWellThatIsNotPumpedCarriesWaterAndSoluteBetweenFractures) {
  Cube cube;
  cube.add_parallelogram({0, 0, 0.3}, 0.7 * east, north);
  cube.add_parallelogram({0.3, 0, 0.7}, 0.7 * east, north);
  cube.block.wells.push_back({"open", {{0.5, 0.5, 0.3}, {0.5, 0.5, 0.7}}, 0.01, 0.0});
  const Flow flow = cube.solve(0.01);
  EXPECT_GT(flow.discharge, 0.4);
  EXPECT_NEAR(flow.net_inflow[0], flow.discharge, 1e-9);
  EXPECT_NEAR(flow.opening_pressure[side_count], 0.5, 0.002);
  for (const Exit exit : cube.release(flow, 100)) EXPECT_EQ(exit.opening, 1);
}

TEST(Volume, SnappingThatBreedsCrossingsGivesWayToAnotherDistance) {
  const Triangulation found = test::HostileCube(807).triangulate();
  EXPECT_FALSE(found.failures.empty());
  EXPECT_LT(found.mesh.vertices(), 5000);
}

TEST(Volume, HostileNetworksMeshConserveWaterAndKeepTheirParticles) {
  int flowing = 0;
  for (int seed = 0; seed < 42; ++seed) {
    const test::HostileCube cube(seed);
    const Flow flow = cube.solve(0.3);
    if (flow.discharge == 0) continue;
    ++flowing;
    EXPECT_LT(flow.imbalance, 1e-9) << seed;
    EXPECT_EQ(share_before(cube.release(flow, 500), infinity), 1) << seed;
  }
  EXPECT_GT(flowing, 30);
}

}  // namespace
}  // namespace kluft::volume
