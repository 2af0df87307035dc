#include "network/growth.hpp"

#include <gtest/gtest.h>
#include <kluft/core/errors.hpp>

#include "core/polygon.hpp"
#include "network/intensity.hpp"

namespace kluft::network {
namespace {

/// Level beds, and upright joints that end on them with this probability.
NetworkSettings beds_and_joints(int dimension, double probability) {
  const Vec3 bed_pole = dimension == 2 ? Vec3{0, 1, 0} : Vec3{0, 0, 1};
  const auto about = [&](Vec3 pole) {
    return dimension == 2 ? Orientation::von_mises(pole, 200) : Orientation::fisher(pole, 200);
  };
  const FractureSet beds{
      .measure = Measure::extent, .intensity = 1, .orientation = about(bed_pole), .length = Distribution::constant(3)};
  const FractureSet joints{.measure = Measure::extent,
                           .intensity = 1.5,
                           .orientation = about({1, 0, 0}),
                           .length = Distribution::constant(1.5),
                           .generation = 1,
                           .ends_on = {probability, 0}};
  const Box3 box{{0, 0, 0}, dimension == 2 ? Vec3{40, 40, 0} : Vec3{10, 10, 10}};
  return {.dimension = dimension, .box = box, .sets = {beds, joints}};
}

Segment ends_of(const Trace& trace) { return {trace.points[0], trace.points[1]}; }

TEST(Growth, TracesEndOnOlderOnesAsOftenAsAsked) {
  for (const double probability : {0.3, 1.0}) {
    const Generator generator(beds_and_joints(2, probability));
    const Network network = generator.generate(1, 0);
    double ended = 0;
    double crossed = 0;
    for (const Trace& joint : network.traces) {
      for (const Trace& bed : network.traces) {
        if (joint.set != 1 || bed.set != 0) continue;
        if (std::min(distance(ends_of(bed), joint.points[0]), distance(ends_of(bed), joint.points[1])) < 1e-9) {
          ++ended;
        } else if (crossing_parameter(ends_of(joint), ends_of(bed))) {
          ++crossed;
        }
      }
    }
    EXPECT_NEAR(ended / (ended + crossed), probability, probability < 1 ? 0.03 : 0);
    const Box3& box = generator.settings().box;
    EXPECT_NEAR(intensity(network, box), intensity(Generator(beds_and_joints(2, 0)).generate(1, 0), box), 0.002);
  }
}

TEST(Growth, PolygonsEndOnOlderOnesAndKeepTheirIntensity) {
  const Generator generator(beds_and_joints(3, 1));
  const Network network = generator.generate(1, 0);
  int abutting = 0;
  for (const Fracture& joint : network.fractures) {
    for (const Fracture& bed : network.fractures) {
      if (joint.set != 1 || bed.set != 0 || !intersect(joint.corners, bed.corners, 1e-9)) continue;
      Box2 heights;
      for (const Vec3 corner : joint.corners)
        heights.include({dot(corner - bed.corners[0], area_vector(bed.corners)), 0});
      EXPECT_LT(std::min(-heights.min.x, heights.max.x), 1e-7) << "it passes through";
      ++abutting;
    }
  }
  EXPECT_GT(abutting, 500);
  const Box3& box = generator.settings().box;
  EXPECT_NEAR(intensity(network, box), intensity(Generator(beds_and_joints(3, 0)).generate(1, 0), box), 0.002);
}

TEST(Growth, KeepsTheSpacingOfASet) {
  constexpr double spacing = 0.15;
  for (const int dimension : {2, 3}) {
    NetworkSettings settings = beds_and_joints(dimension, 0);
    settings.sets.resize(1);
    settings.sets[0].spacing = spacing;
    const Network network = Generator(settings).generate(1, 0);
    double least = infinity;
    for (std::size_t j = 0; j < network.traces.size(); ++j) {
      for (std::size_t k = 0; k < j; ++k)
        least = std::min(least, distance(ends_of(network.traces[j]), ends_of(network.traces[k])));
    }
    for (const Fracture& first : network.fractures) {
      for (const Fracture& second : network.fractures) {
        if (first.id == second.id || !bounds(first.corners).grown(1).overlaps(bounds(second.corners))) continue;
        for (int k = 0; k < 80; ++k) {
          const Segment3 edge{first.corners[k / 20], first.corners[(k / 20 + 1) % 4]};
          least = std::min(least, distance(second.corners, edge.at((k % 20) / 20.0)));
        }
      }
    }
    EXPECT_GE(least, spacing);
    EXPECT_LT(least, 1.1 * spacing);
  }
}

TEST(Growth, SaysWhenASetHasNoRoom) {
  NetworkSettings settings = beds_and_joints(2, 0);
  settings.sets[0].spacing = 2;
  EXPECT_THROW(Generator(settings).generate(1, 0), NumericalError);
}

}  // namespace
}  // namespace kluft::network
