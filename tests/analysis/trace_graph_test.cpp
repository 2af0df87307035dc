#include "analysis/trace_graph.hpp"

#include <gtest/gtest.h>

#include <bit>

#include "analysis/topology.hpp"
#include "core/disjoint_sets.hpp"

namespace kluft::analysis {
namespace {

const Region graph_region(Box2{{0, 0}, {10, 10}});
constexpr PatternScales one_tile{.sets = 2, .snap = 1e-6, .longest = 16, .spacing = 1, .tile = {10, 10}};

network::Trace line(Vec2 a, Vec2 b, int set = 0) { return {.points = {a, b}, .set = set}; }

TEST(Pattern, OfAMapDrawnByHand) {
  // Two beds across, a joint that ends on both, one that crosses the lower, and a lone trace beside the upper.
  const Pattern pattern = measure_pattern({line({-1, 2}, {11, 2}), line({0, 6}, {10, 6}), line({3, 2}, {3, 6}, 1),
                                           line({7, 1}, {7, 4}, 1), line({4, 6.2}, {6, 6.2})},
                                          graph_region, one_tile);
  EXPECT_EQ(pattern[Pattern::nodes], (std::vector<double>{1, 2, 4}));
  EXPECT_EQ(pattern[Pattern::abutments], (std::vector<double>{0, 0, 2, 0}));
  EXPECT_EQ(pattern[Pattern::crossings], (std::vector<double>{0, 0, 1, 0}));
  EXPECT_EQ(pattern[Pattern::paths], (std::vector<double>{2, 0}));
  const auto expect_near = [&](int term, int k, double value) {
    EXPECT_NEAR(pattern[term][k], value, 1e-5) << Pattern::names[term];
  };
  expect_near(Pattern::p21, 0, 22);
  expect_near(Pattern::lengths, 1, 20);
  expect_near(Pattern::rose, 0, 7);
  expect_near(Pattern::rose, 6, 22);
  expect_near(Pattern::parallels, 1, 2);
  expect_near(Pattern::clusters, 0, 100 + 4);
  expect_near(Pattern::clusters, 1, 25);
  expect_near(Pattern::backbone, 0, 20);
  expect_near(Pattern::backbone, 1, 0);
}

/// Against brute force: the fewest branches that part the sides, and those that lie on some simple path between them.
TEST(BranchGraph, AgreesWithAllSubsetsOfBranches) {
  constexpr int branches = 10;
  constexpr int vertices = 9;
  Random random(3, 0, "test");
  BranchGraph graph;
  for (int trial = 0; trial < 200; ++trial) {
    graph.clear();
    for (int k = BranchGraph::side_count; k < vertices; ++k) graph.add_vertex();
    std::vector<std::array<int, 2>> ends;
    for (int k = 0; k < branches; ++k) {
      ends.push_back({static_cast<int>(random.below(vertices)), static_cast<int>(random.below(vertices))});
      graph.add_branch(ends[k][0], ends[k][1], {std::ldexp(1.0, k), 0});
    }
    const auto joins = [&](unsigned subset) {
      DisjointSets sets(vertices);
      for (unsigned k = 0; k < branches; ++k) {
        const auto is_closed_side = [](int vertex) { return vertex == 2 || vertex == 3; };
        if ((subset >> k & 1U) != 0 && std::none_of(ends[k].begin(), ends[k].end(), is_closed_side))
          sets.unite(ends[k][0], ends[k][1]);
      }
      return sets.find(0) == sets.find(1);
    };
    int least_cut = branches;
    unsigned on_a_path = 0;
    for (unsigned subset = 0; subset < 1U << branches; ++subset) {
      if (!joins(subset)) {
        least_cut = std::min(least_cut, branches - std::popcount(subset));
        continue;
      }
      bool is_minimal = true;
      for (unsigned k = 0; k < branches; ++k)
        is_minimal = is_minimal && ((subset >> k & 1U) == 0 || !joins(subset ^ 1U << k));
      if (is_minimal) on_a_path |= subset;
    }
    const BranchGraph::Crossing found = graph.cross(0);
    EXPECT_EQ(found.paths, least_cut);
    EXPECT_EQ(found.backbone, on_a_path);
  }
}

TEST(TraceGraph, DependsOnThePresentTracesAlone) {
  const Region region({{0, 0}, {10, 0}, {10, 10}, {5, 7}, {0, 10}});
  PatternScales scales = one_tile;
  scales.tile = {5, 5};
  Random random(5, 0, "test");
  TraceGraph graph(region, scales);
  std::vector<network::Trace> traces(150);
  std::vector<std::vector<int>> pieces(traces.size());
  for (int move = 0; move < 3000; ++move) {
    const Vec2 start{random.uniform(0, 10), random.uniform(0, 10)};
    Segment moved{start, start + Vec2{random.uniform(-3, 3), random.uniform(-3, 3)}};
    const std::size_t chosen = random.below(traces.size());
    for (const int piece : pieces[chosen]) graph.remove(piece);
    if (move % 2 == 0) moved.b = graph.nearest_crossing(moved, moved.b).value_or(moved.b);
    const network::Trace trace = line(moved.a, moved.b, move % 3 == 0 ? 1 : 0);
    std::vector<int> added;
    graph.add(trace.points, trace.set, added);
    if (move % 5 != 0) graph.update_tiles();
    if (move % 5 < 2) {
      graph.roll_back();
    } else {
      graph.commit();
      traces[chosen] = trace;
      pieces[chosen] = added;
    }
  }
  TraceGraph fresh(region, scales);
  std::vector<int> unused;
  for (const network::Trace& trace : traces) fresh.add(trace.points, trace.set, unused);
  fresh.update_tiles();
  for (int term = 0; term < Pattern::term_count; ++term) {
    EXPECT_EQ(graph.totals()[term], fresh.totals()[term]) << Pattern::names[term];
    EXPECT_GT(graph.totals().sum(term), 0) << Pattern::names[term];
  }
  const Topology counted = topology(traces, region, scales.snap);
  EXPECT_EQ(graph.totals()[Pattern::nodes][Pattern::x], counted.x);
  EXPECT_EQ(graph.totals()[Pattern::nodes][Pattern::y], counted.y);
  EXPECT_EQ(graph.totals()[Pattern::nodes][Pattern::i], counted.i);
}

}  // namespace
}  // namespace kluft::analysis
