#include "flow/graph.hpp"

#include <gtest/gtest.h>

namespace kluft::flow {
namespace {

// Twelve unit resistors on a cube's edges have a resistance of 5/6 between opposite corners.
TEST(Graph, SolvesANetworkThatLiesInNoPlane) {
  Graph cube{.cells = 9, .openings = {{"in", 1}, {"out", -1}, {"lost"}}, .fixed = {{0, 0, 1.0}, {7, 1, 0.0}}};
  for (int corner = 0; corner < 8; ++corner) {
    for (const int axis : {1, 2, 4}) {
      if ((corner & axis) == 0) cube.links.push_back({corner, corner | axis, 1});
    }
  }
  cube.supplies = {{8, 2, 5.0}};
  const Balance balance = solve(cube);
  EXPECT_NEAR(balance.discharge, 1.2, 1e-14);
  EXPECT_NEAR(balance.net_inflow[1], -1.2, 1e-14);
  EXPECT_NEAR(balance.pressure[1], 0.6, 1e-14);
  EXPECT_TRUE(std::isnan(balance.pressure[8]));
  EXPECT_EQ(balance.net_inflow[2], 0);
}

// Two chains of unit resistors, with one and two links, end in one well.
TEST(Graph, AWellWithARateHasOnePressure) {
  Graph graph{.cells = 5, .links = {{0, 1, 1}, {2, 3, 1}, {3, 4, 1}}};
  graph.openings = {{"well", 0, true, 3.0}, {"far", 0, true}};
  graph.fixed = {{0, 0}, {2, 0}, {1, 1, 7.0}, {4, 1, 7.0}};
  Balance balance = solve(graph);
  EXPECT_NEAR(balance.pressure[2], 9, 1e-14);
  EXPECT_NEAR(balance.entering[0], 2, 1e-14);
  EXPECT_NEAR(balance.outflow[1], 3, 1e-14);

  graph.openings[1].rate = -3;
  balance = solve(graph);
  EXPECT_NEAR(balance.pressure[4], -2, 1e-14);
  graph.openings[1].rate = -2;
  EXPECT_EQ(solve(graph).discharge, 0);
}

}  // namespace
}  // namespace kluft::flow
