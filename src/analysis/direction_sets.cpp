#include "analysis/direction_sets.hpp"

#include <numeric>

namespace kluft::analysis {
namespace {

// A scatter of 0.06°: parallel, as far as any map can tell.
constexpr double most_kappa = 1e6;
// In a mixture, 2°, so that a few traces that happen to be parallel make no set.
constexpr double most_mixture_kappa = 800;
// Beyond it Bessel's functions are their asymptotes.
constexpr double large_kappa = 100;

/// Azimuths in whole degrees, which makes the mixture's cost independent of the map's size.
using DegreeCounts = std::array<double, 180>;

double axis_of(Vec2 chord) { return std::fmod(degrees(std::atan2(chord.x, chord.y)) + 180, 180); }

/// Relative to the uniform law, times the set's share.
double mixture_density(const DirectionSet& set, double azimuth) {
  const double kappa = set.kappa;
  const double bessel =
      kappa < large_kappa ? std::cyl_bessel_i(0, kappa) * std::exp(-kappa) : 1 / std::sqrt(2 * pi * kappa);
  const double cosine = std::cos(radians(azimuth - set.azimuth));
  return set.share * (std::exp(kappa * (cosine - 1)) + std::exp(-kappa * (cosine + 1))) / (2 * bessel);
}

Vec2 doubled(double azimuth) { return {std::cos(radians(2 * azimuth)), std::sin(radians(2 * azimuth))}; }

/// From the mean of the doubled directions, whose length is I₂(κ) / I₀(κ).
DirectionSet set_of_mean(Vec2 mean, double kappa_limit) {
  const auto resultant = [](double kappa) {
    return kappa < large_kappa ? std::cyl_bessel_i(2, kappa) / std::cyl_bessel_i(0, kappa) : std::exp(-2 / kappa);
  };
  double low = 1e-2;
  double high = kappa_limit;
  for (int step = 0; step < 16; ++step) {
    const double middle = std::sqrt(low * high);
    (resultant(middle) < norm(mean) ? low : high) = middle;
  }
  return {std::fmod(degrees(std::atan2(mean.y, mean.x)) / 2 + 180, 180), high, 1};
}

/// Expectation and maximisation from these sets. `counts` add up to 1. Returns the mean log-likelihood.
double improve_mixture(const DegreeCounts& counts, std::vector<DirectionSet>& sets) {
  double likelihood = 0;
  std::vector<double> densities(sets.size());
  for (int iteration = 0; iteration < 40; ++iteration) {
    std::vector<Vec2> sums(sets.size());
    std::vector<double> shares(sets.size(), 1e-12);
    likelihood = 0;
    for (int degree = 0; degree < std::ssize(counts); ++degree) {
      if (counts[degree] == 0) continue;
      for (std::size_t k = 0; k < sets.size(); ++k) densities[k] = mixture_density(sets[k], degree);
      const double total = std::accumulate(densities.begin(), densities.end(), 1e-300);
      likelihood += counts[degree] * std::log(total);
      for (std::size_t k = 0; k < sets.size(); ++k) {
        shares[k] += counts[degree] * densities[k] / total;
        sums[k] += counts[degree] * densities[k] / total * doubled(degree);
      }
    }
    for (std::size_t k = 0; k < sets.size(); ++k) {
      sets[k] = set_of_mean(sums[k] / shares[k], most_mixture_kappa);
      sets[k].share = shares[k];
    }
  }
  return likelihood;
}

}  // namespace

DirectionSet fit_direction_set(std::span<const Vec2> chords) {
  Vec2 sum;
  double length = 0;
  for (const Vec2 chord : chords) {
    sum += norm(chord) * doubled(axis_of(chord));
    length += norm(chord);
  }
  return set_of_mean(length > 0 ? sum / length : sum, most_kappa);
}

std::vector<DirectionSet> find_direction_sets(std::span<const Vec2> chords, std::optional<int> count) {
  constexpr int most_found = 4;
  constexpr int starts = 3;
  constexpr double starting_kappa = 20;
  DegreeCounts counts{};
  double length = 0;
  double squares = 0;
  for (const Vec2 chord : chords) {
    counts[std::lround(axis_of(chord)) % 180] += norm(chord);
    length += norm(chord);
    squares += dot(chord, chord);
  }
  for (double& value : counts) value /= length;
  // Kish's effective size of a weighted sample.
  const double size = square(length) / squares;

  std::vector<DirectionSet> best;
  double best_score = -infinity;
  for (int number = count.value_or(1); number <= count.value_or(most_found); ++number) {
    for (int start = 0; start < (number == 1 ? 1 : starts); ++start) {
      std::vector<DirectionSet> sets;
      sets.reserve(number);
      for (int k = 0; k < number; ++k)
        sets.push_back({180.0 * (k * starts + start) / (number * starts), starting_kappa, 1});
      const double score = size * improve_mixture(counts, sets) - (3 * number - 1) * std::log(size + 1) / 2;
      if (score <= best_score) continue;
      best_score = score;
      best = sets;
    }
  }

  std::vector<double> lengths(best.size());
  for (const Vec2 chord : chords) lengths[likeliest_set(best, chord)] += norm(chord);
  std::vector<DirectionSet> used;
  for (std::size_t k = 0; k < best.size(); ++k) {
    if (lengths[k] > 0) used.push_back(best[k]);
  }
  std::stable_sort(used.begin(), used.end(), [](const auto& a, const auto& b) { return a.share > b.share; });
  return used;
}

int likeliest_set(std::span<const DirectionSet> sets, Vec2 chord) {
  const double azimuth = axis_of(chord);
  const auto is_less_likely = [&](const DirectionSet& a, const DirectionSet& b) {
    return mixture_density(a, azimuth) < mixture_density(b, azimuth);
  };
  return static_cast<int>(std::max_element(sets.begin(), sets.end(), is_less_likely) - sets.begin());
}

}  // namespace kluft::analysis
