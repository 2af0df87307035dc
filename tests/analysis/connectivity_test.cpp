#include <gmock/gmock.h>

#include <set>

#include "analysis/connectivity_index.hpp"
#include "analysis/intersections.hpp"
#include "analysis/topology.hpp"
#include "network/generator.hpp"
#include "statistics/estimate.hpp"

namespace kluft::analysis {
namespace {

using network::Fracture;
using network::Trace;

const Box3 cube{{0, 0, 0}, {1, 1, 1}};
const Box3 square_box{{0, 0, 0}, {1, 1, 0}};

network::Network random_network(int dimension, int count, std::uint64_t realization) {
  const network::FractureSet set{.measure = network::Measure::count,
                                 .intensity = static_cast<double>(count),
                                 .orientation = Orientation::uniform(dimension),
                                 .length = Distribution::power_law(2.8, dimension == 2 ? 0.05 : 0.1, 3),
                                 .shape = network::Shape::polygon(3 + static_cast<int>(realization))};
  return network::Generator({.dimension = dimension, .box = dimension == 2 ? square_box : cube, .sets = {set}})
      .generate(1, realization);
}

// The brute-force tests use signs of areas and volumes, which the fast code does not.
bool meet(const Trace& s, const Trace& t) {
  const auto splits = [](Vec2 a, Vec2 b, Vec2 p, Vec2 q) { return cross(b - a, p - a) * cross(b - a, q - a) < 0; };
  for (std::size_t i = 1; i < s.points.size(); ++i) {
    for (std::size_t j = 1; j < t.points.size(); ++j) {
      if (splits(s.points[i - 1], s.points[i], t.points[j - 1], t.points[j]) &&
          splits(t.points[j - 1], t.points[j], s.points[i - 1], s.points[i])) {
        return true;
      }
    }
  }
  return false;
}

bool an_edge_pierces(const std::vector<Vec3>& edges, const std::vector<Vec3>& face) {
  const auto volume = [](Vec3 a, Vec3 b, Vec3 c, Vec3 d) { return dot(cross(b - a, c - a), d - a); };
  const Vec3 normal = area_vector(face);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Vec3 p = edges[i];
    const Vec3 q = edges[(i + 1) % edges.size()];
    if (dot(p - face[0], normal) * dot(q - face[0], normal) >= 0) continue;
    std::size_t left = 0;
    std::size_t right = 0;
    for (std::size_t j = 0; j < face.size(); ++j) {
      const double side = volume(p, q, face[j], face[(j + 1) % face.size()]);
      left += side > 1e-15 ? 1 : 0;
      right += side < -1e-15 ? 1 : 0;
    }
    if (left == 0 || right == 0) return true;
  }
  return false;
}

bool meet(const Fracture& a, const Fracture& b) {
  return an_edge_pierces(a.corners, b.corners) || an_edge_pierces(b.corners, a.corners);
}

template <class Item>
void expect_brute_force_clusters(const std::vector<Item>& items, const Connectivity& result) {
  Pairs pairs;
  std::vector<int> labels(items.size());
  for (int j = 0; j < std::ssize(items); ++j) {
    labels[j] = j;
    for (int i = 0; i < j; ++i) {
      if (!meet(items[i], items[j])) continue;
      pairs.emplace_back(i, j);
      std::replace(labels.begin(), labels.begin() + j + 1, int{labels[j]}, int{labels[i]});
    }
  }
  Pairs found = intersections(items, 0);
  std::sort(found.begin(), found.end());
  std::sort(pairs.begin(), pairs.end());
  EXPECT_EQ(found, pairs);
  EXPECT_EQ(result.intersections, pairs.size());
  EXPECT_GT(pairs.size(), items.size() / 4);
  // The two partitions are equal if pairing their labels makes no more classes than either has.
  std::set<std::pair<int, int>> both;
  for (std::size_t i = 0; i < items.size(); ++i) both.emplace(labels[i], result.cluster_of[i]);
  EXPECT_EQ(both.size(), std::set(labels.begin(), labels.end()).size());
  EXPECT_EQ(both.size(), result.clusters.size());
  EXPECT_GT(both.size(), 10U);
}

TEST(Clusters, EqualABruteForceCountIn2D) {
  for (int realization = 0; realization < 4; ++realization) {
    std::vector<Trace> traces = random_network(2, 400, realization).traces;
    // Zigzags cross each other more than once.
    for (std::size_t i = 0; i < traces.size(); i += 3)
      traces[i].points.push_back(traces[i].points[0] + Vec2{0.02, 0.01});
    const Connectivity result = connect(traces, Region(square_box.plan()), 0);
    expect_brute_force_clusters(result.network.traces, result);
  }
}

TEST(Clusters, EqualABruteForceCountIn3D) {
  for (int realization = 0; realization < 4; ++realization) {
    const Connectivity result = connect(random_network(3, 300, realization).fractures, cube, 0);
    expect_brute_force_clusters(result.network.fractures, result);
  }
}

TEST(Clusters, PercolateOnlyThroughTheRock) {
  const Region square(square_box.plan());
  // They cross above the square.
  const Connectivity roof = connect({{{{0, 0.5}, {0.6, 1.3}}}, {{{1, 0.5}, {0.4, 1.3}}}}, square, 0);
  EXPECT_FALSE(roof.percolates(sides_of_axis(0)));
  EXPECT_TRUE(roof.percolates(0b1001));
  EXPECT_EQ(roof.xf(), 0);

  const std::vector<Trace> tee{{{{-1, 0.5}, {2, 0.5}}}, {{{0.5, 0.501}, {0.5, 1}}}};
  EXPECT_FALSE(connect(tee, square, 1e-4).percolates(0b1011));
  const Connectivity joined = connect(tee, square, 2e-3);
  EXPECT_TRUE(joined.percolates(0b1011));
  EXPECT_EQ(joined.xf(), 1);
  EXPECT_TRUE(joined.percolates(sides_of_axis(0)));
  EXPECT_FALSE(joined.percolates(sides_of_axis(1)));

  const Connectivity wall = connect({network::make_fracture({}, {cube.centre(), {0, 1, 0}, 3, 3})}, cube, 0);
  for (int axis = 0; axis < 3; ++axis) EXPECT_EQ(wall.percolates(sides_of_axis(axis)), axis != 1);
}

std::set<int> clusters_at(const Connectivity& result, Vec3 centre, double support) {
  const Box3 box = Box3{centre, centre}.grown(support / 2);
  std::set<int> clusters;
  for (std::size_t i = 0; i < result.cluster_of.size(); ++i) {
    const network::Network& network = result.network;
    if (network.dimension == 3
            ? touches(network.fractures[i].corners, box)
            : clip(Segment{network.traces[i].points.front(), network.traces[i].points.back()}, box.plan())
                  .has_value()) {
      clusters.insert(result.cluster_of[i]);
    }
  }
  return clusters;
}

bool connected(const Connectivity& result, Vec3 from, Vec3 to, double support) {
  const std::set<int> here = clusters_at(result, from, support);
  const std::set<int> there = clusters_at(result, to, support);
  return norm(to - from) < 1e-9 ||
         std::any_of(here.begin(), here.end(), [&](int cluster) { return there.contains(cluster); });
}

TEST(ConnectivityIndex, EqualsTestingEveryPairOfSupports) {
  for (const int dimension : {2, 3}) {
    const Rock rock = dimension == 2 ? Rock{square_box, Region(square_box.plan())} : Rock{cube};
    const network::Network network = random_network(dimension, 300, 1);
    const Connectivity result =
        dimension == 2 ? connect(network.traces, Region(square_box.plan()), 0) : connect(network.fractures, cube, 0);
    const double support = dimension == 2 ? 0.07 : 0.125;
    const std::vector<Vec3> offsets{{}, {2 * support, 0, 0}, {-0.23, 0.11, dimension == 3 ? -0.1 : 0}, {0.01, 0.02, 0}};
    const network::Lattice lattice = network::Lattice::of_cubes(rock.box, support);
    for (const double guard : {0.0, 0.1}) {
      const StationaryIndex index(rock, support, guard, offsets);
      const Box3 allowed = network::flattened(rock.box.grown(1e-9 - guard - support / 2), dimension);
      const std::vector<double> tau = index.evaluate(result);
      for (std::size_t k = 0; k < offsets.size(); ++k) {
        double pairs = 0;
        double hits = 0;
        for (std::size_t cell = 0; cell < lattice.size(); ++cell) {
          const Vec3 from = lattice.cell(cell).centre();
          if (!allowed.contains(from) || !allowed.contains(from + offsets[k])) continue;
          ++pairs;
          hits += connected(result, from, from + offsets[k], support) ? 1 : 0;
        }
        EXPECT_EQ(index.pairs()[k], pairs);
        EXPECT_EQ(tau[k], hits / pairs) << dimension << "D, offset " << k;
        EXPECT_GT(hits, 0);
      }
    }

    const Vec3 source{0.43, 0.6, dimension == 3 ? 0.52 : 0};
    const IndexField field(rock, support, source);
    std::vector<std::size_t> expected;
    for (std::size_t cell = 0; cell < field.lattice().size(); ++cell) {
      if (connected(result, source, field.lattice().cell(cell).centre(), support)) expected.push_back(cell);
    }
    EXPECT_EQ(field.evaluate(result), expected);
  }
}

TEST(Topology, CountsTheNodesOfAMapWorkedByHand) {
  const std::vector<Trace> traces{{{{-1, 5}, {4, 5}, {9, 5}}},                      // from the boundary to a tip
                                  {{{4, 2}, {4, 8}}},                               // crosses it at a vertex
                                  {{{6, 5.0005}, {6, 7}}},                          // stops short of it
                                  {{{7, 4.9995}, {7, 7}}},                          // overshoots it
                                  {{{1, 5.02}, {3, 4.9995}}},                       // overshoots it at a low angle
                                  {{{1, 1}, {2, 1}}},          {{{2, 1}, {2, 2}}},  // a bend in two pieces
                                  {{{20, 20}, {21, 21}}}};                          // outside
  for (const Vec2 shift : {Vec2{}, Vec2{5e5, 6.7e6}}) {
    std::vector<Trace> moved = traces;
    for (Trace& trace : moved) {
      for (Vec2& p : trace.points) p += shift;
    }
    const Topology map = topology(moved, Region(Box2{shift, shift + Vec2{10, 10}}), 1e-3);
    EXPECT_THAT((std::array{map.traces, map.x, map.y, map.i, map.e}), testing::ElementsAre(7, 1, 3, 8, 1));
    EXPECT_EQ(map.branches(), 10.5);
    EXPECT_NEAR(map.p21(), 0.23, 1e-4);
  }
}

TEST(Inference, IntervalsMatchPublishedTables) {
  EXPECT_NEAR(statistics::mean_estimate(0, 1, 3).high, 4.303, 1e-3);
  EXPECT_NEAR(statistics::mean_estimate(0, 1, 11).high, 2.228, 1e-3);
  // Newcombe (1998), 81 of 263.
  EXPECT_NEAR(statistics::proportion_estimate(81, 263).low, 0.2553, 1e-4);
  EXPECT_NEAR(statistics::proportion_estimate(81, 263).high, 0.3662, 1e-4);
  // Garwood's limits for Poisson counts of 0, 10 and 100.
  EXPECT_NEAR(statistics::weighted_count_estimate(0, 0, 1).high, 3.689, 1e-3);
  EXPECT_NEAR(statistics::weighted_count_estimate(10, 10, 1).low, 4.795, 1e-3);
  EXPECT_NEAR(statistics::weighted_count_estimate(10, 10, 1).high, 18.39, 1e-2);
  EXPECT_NEAR(statistics::weighted_count_estimate(100, 100, 1).high, 121.63, 1e-2);
}

TEST(Inference, FindsTheThresholdOfARisingOrFallingCurve) {
  const std::vector<double> values{0, 1, 2, 4};
  for (const bool rising : {true, false}) {
    Random random(1, 0, "outcomes");
    std::vector<double> outcomes;
    for (int row = 0; row < 1000; ++row) {
      for (const double value : values) outcomes.push_back((random.uniform() < value / 5) == rising ? 1 : 0);
    }
    const statistics::Estimate middle = statistics::threshold(values, outcomes, 0.5);
    EXPECT_LT(middle.low, 2.5);
    EXPECT_GT(middle.high, 2.5);
    EXPECT_LT(middle.high - middle.low, 0.35);
    EXPECT_TRUE(std::isnan(statistics::threshold(values, outcomes, rising ? 0.95 : 0.05).value));
  }
}

}  // namespace
}  // namespace kluft::analysis
