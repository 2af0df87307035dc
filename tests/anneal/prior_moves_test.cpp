#include "anneal/prior_moves.hpp"

#include <gtest/gtest.h>

#include "statistics/sample.hpp"

namespace kluft::anneal {
namespace {

using Features = std::array<double, 4>;

network::Generator generator_of(int dimension, double size, double azimuth, network::Measure measure) {
  network::FractureSet set{.measure = measure,
                           .intensity = measure == network::Measure::count ? 6 : 0.25,
                           .orientation = dimension == 2 ? Orientation::von_mises(pole_of_trace(azimuth), 3)
                                                         : Orientation::fisher(pole_of_trace(azimuth), 3),
                           .length = Distribution::lognormal(std::log(size), 0.5),
                           .aperture = Distribution::uniform(size, 3 * size)};
  return network::Generator({.dimension = dimension, .box = {{}, {10, 10, dimension == 2 ? 0.0 : 3}}, .sets = {set}});
}

/// The count, and the sums of the lengths, of the apertures and of a measure of direction.
Features features_of(const std::vector<network::Parameters>& fractures) {
  Features sums{};
  for (const network::Parameters& p : fractures) {
    sums = {sums[0] + 1, sums[1] + p.length, sums[2] + p.aperture_draw, sums[3] + square(p.pole.x)};
  }
  return sums;
}

/// Draws that have been changed must have the law of fresh ones, within 4 standard errors.
template <class Changed>
void expect_law_of(const network::Generator& generator, Changed changed) {
  std::array<statistics::Moments, 4> fresh;
  std::array<statistics::Moments, 4> moved;
  for (int trial = 0; trial < 1500; ++trial) {
    const Features expected = features_of(generator.draw_set(0, 1, trial));
    Random random(3, trial, "test");
    const Features found = features_of(changed(trial, random));
    for (std::size_t i = 0; i < found.size(); ++i) {
      fresh[i].add(expected[i]);
      moved[i].add(found[i]);
    }
  }
  for (std::size_t i = 0; i < fresh.size(); ++i) {
    EXPECT_NEAR(moved[i].mean(), fresh[i].mean(), 4 * std::hypot(moved[i].standard_error(), fresh[i].standard_error()))
        << i;
    EXPECT_NEAR(moved[i].variance(), fresh[i].variance(), 0.25 * fresh[i].variance()) << i;
  }
}

TEST(PriorMoves, LeaveTheLawsOfASetAsTheyAre) {
  for (const auto& [dimension, measure] :
       {std::pair{2, network::Measure::extent}, {3, network::Measure::extent}, {2, network::Measure::count}}) {
    const network::Generator generator = generator_of(dimension, 4, 20, measure);
    const std::vector<FractureMove> moves = possible_moves(generator.settings());
    std::vector<int> taken(moves.size());
    expect_law_of(generator, [&](int trial, Random& random) {
      DrawnSets drawn = DrawnSets::draw(generator, 2, trial);
      for (int step = 0; step < 150; ++step) {
        DrawnSets moved = drawn;
        const std::size_t kind = random.below(moves.size());
        if (!try_move(moves[kind], generator, moved, random)) continue;
        drawn = std::move(moved);
        ++taken[kind];
      }
      return drawn.sets[0];
    });
    EXPECT_GT(*std::min_element(taken.begin(), taken.end()), 5000);
  }
}

TEST(PriorMoves, CarryADrawOverToOtherLaws) {
  for (const int dimension : {2, 3}) {
    const std::array generators{generator_of(dimension, 2.5, 20, network::Measure::extent),
                                generator_of(dimension, 4, 70, network::Measure::extent)};
    for (const int from : {0, 1}) {
      expect_law_of(generators[1 - from], [&](int trial, Random& random) {
        std::vector<network::Parameters> fractures = generators[from].draw_set(0, 2, trial);
        carry_over(fractures, generators[from].sampler(0), generators[1 - from].sampler(0), random);
        return fractures;
      });
    }
  }
}

TEST(PriorMoves, KeepMostFracturesUnderASmallChange) {
  const network::Generator from = generator_of(2, 1, 20, network::Measure::extent);
  const network::Generator to = generator_of(2, 1.01, 20, network::Measure::extent);
  const std::vector<network::Parameters> before = from.draw_set(0, 1, 0);
  std::vector<network::Parameters> after = before;
  Random random(1, 0, "test");
  carry_over(after, from.sampler(0), to.sampler(0), random);
  const auto kept = std::count_if(before.begin(), before.end(), [&](const network::Parameters& old) {
    return std::any_of(after.begin(), after.end(), [&](const network::Parameters& p) {
      return p.centre == old.centre && std::abs(p.length / old.length - 1.01) < 1e-9;
    });
  });
  ASSERT_GT(before.size(), 15);
  EXPECT_GE(kept + 2, std::ssize(before));
}

}  // namespace
}  // namespace kluft::anneal
