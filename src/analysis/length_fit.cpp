#include "analysis/length_fit.hpp"

#include <numeric>
#include <utility>

namespace kluft::analysis {
namespace {

/// What a trace contributes to the likelihood, before the division by the area in which centres are seen.
double chance_of(const SeenLengths::Trace& trace, const Distribution& law) {
  if (trace.censored_ends == 0) return law.density(trace.length);
  const double longer = law.probability(trace.length, infinity);
  if (trace.censored_ends == 1 || longer < 1e-200) return longer;
  return longer * (law.truncated(trace.length, infinity).mean() - trace.length);
}

double log_likelihood(const SeenLengths& seen, const Distribution& law) {
  constexpr double least_chance = 1e-300;  // keeps the search finite
  double sum = 0;
  for (const auto& trace : seen.traces) sum += std::log(std::max(least_chance, chance_of(trace, law)));
  return sum - static_cast<double>(seen.traces.size()) * std::log(seen.area + law.mean() * seen.breadth);
}

/// Golden-section search, to 1e-4 of the interval.
template <class Function>
double argmax(Function function, double low, double high) {
  constexpr double golden = std::numbers::phi - 1;
  double left = high - golden * (high - low);
  double right = low + golden * (high - low);
  double at_left = function(left);
  double at_right = function(right);
  for (int step = 0; step < 19; ++step) {
    if (at_left >= at_right) {
      high = std::exchange(right, left);
      left = high - golden * (high - low);
      at_right = std::exchange(at_left, function(left));
    } else {
      low = std::exchange(left, right);
      right = low + golden * (high - low);
      at_left = std::exchange(at_right, function(right));
    }
  }
  return (low + high) / 2;
}

/// The two parameters, each within its range, that make `law_of` likeliest.
template <class Law>
Vec2 likeliest(const SeenLengths& seen, Law law_of, Vec2 first_range, Vec2 second_range) {
  const auto best_first = [&](double second) {
    return argmax([&](double first) { return log_likelihood(seen, law_of(first, second)); }, first_range.x,
                  first_range.y);
  };
  const double second = argmax([&](double value) { return log_likelihood(seen, law_of(best_first(value), value)); },
                               second_range.x, second_range.y);
  return {best_first(second), second};
}

/// The shortest whole trace, or else the shortest; and the longest.
Vec2 length_range(const SeenLengths& seen) {
  const auto is_shorter = [](const auto& a, const auto& b) {
    return std::pair(a.censored_ends > 0, a.length) < std::pair(b.censored_ends > 0, b.length);
  };
  double longest = 0;
  for (const auto& trace : seen.traces) longest = std::max(longest, trace.length);
  return {std::min_element(seen.traces.begin(), seen.traces.end(), is_shorter)->length, longest};
}

}  // namespace

LengthFit fit_empirical_lengths(const SeenLengths& seen) {
  // Nothing is known of lengths beyond the map, so each censored end may add as much as was seen.
  double top = 0;
  for (const auto& trace : seen.traces) top = std::max(top, trace.length * (1 + trace.censored_ends));
  const double bottom = 0.99 * length_range(seen).x;
  top *= 1.01;
  const auto classes = static_cast<std::size_t>(std::ceil(2 * std::log2(top / bottom)));
  LengthFit fit{.family = "empirical", .freedom = static_cast<int>(classes) - 1};
  for (std::size_t k = 0; k <= classes; ++k) {
    fit.edges.push_back(bottom * std::pow(top / bottom, static_cast<double>(k) / static_cast<double>(classes)));
  }

  // The seen traces are a mixture of the classes, whose shares are found by expectation and maximisation.
  std::vector<double> exposures;
  std::vector<std::vector<double>> chances(seen.traces.size());
  for (std::size_t k = 0; k < classes; ++k) {
    const Distribution law = Distribution::uniform(fit.edges[k], fit.edges[k + 1]);
    exposures.push_back(seen.area + law.mean() * seen.breadth);
    for (std::size_t i = 0; i < chances.size(); ++i)
      chances[i].push_back(chance_of(seen.traces[i], law) / exposures[k]);
  }
  // A tenth of a trace in every class, so that none is impossible.
  constexpr double prior_count = 0.1;
  std::vector<double> counts(classes, 1);
  for (int iteration = 0; iteration < 100; ++iteration) {
    std::vector<double> next(classes, prior_count);
    for (const std::vector<double>& chance : chances) {
      const double sum = std::inner_product(chance.begin(), chance.end(), counts.begin(), 0.0);
      for (std::size_t k = 0; k < classes; ++k) next[k] += chance[k] * counts[k] / sum;
    }
    counts = std::move(next);
  }
  for (std::size_t k = 0; k < classes; ++k) fit.shares.push_back(counts[k] / exposures[k]);
  const double total = std::accumulate(fit.shares.begin(), fit.shares.end(), 0.0);
  for (double& share : fit.shares) share /= total;
  fit.law = Distribution::empirical(fit.edges, fit.shares);
  fit.log_likelihood = log_likelihood(seen, fit.law);
  return fit;
}

std::vector<LengthFit> fit_lengths(const SeenLengths& seen) {
  std::vector<LengthFit> fits{fit_empirical_lengths(seen)};
  const auto add = [&](const char* family, std::vector<std::pair<std::string, double>> parameters,
                       const Distribution& law) {
    const auto freedom = static_cast<int>(parameters.size());
    fits.push_back({family, std::move(parameters), {}, {}, law, log_likelihood(seen, law), freedom});
  };
  const Vec2 range = length_range(seen);
  // A map says nothing of lengths beyond some tens of its longest trace.
  const Vec2 logs{std::log(range.x), std::log(30 * range.y)};

  const Vec2 lognormal = likeliest(seen, Distribution::lognormal, logs, {0.01, 2.5});
  add("lognormal", {{"mu", lognormal.x}, {"sigma", lognormal.y}}, Distribution::lognormal(lognormal.x, lognormal.y));

  const auto power_law = [&](double exponent, double log_max) {
    return Distribution::power_law(exponent, range.x, std::exp(log_max));
  };
  const Vec2 power = likeliest(seen, power_law, {0, 6}, {std::log(1.001 * range.y), logs.y});
  add("power_law", {{"exponent", power.x}, {"min", range.x}, {"max", std::exp(power.y)}}, power_law(power.x, power.y));

  const auto exponential = [](double log_mean) { return Distribution::exponential(std::exp(-log_mean)); };
  const double log_mean =
      argmax([&](double value) { return log_likelihood(seen, exponential(value)); }, logs.x, logs.y);
  add("exponential", {{"mean", std::exp(log_mean)}}, exponential(log_mean));
  return fits;
}

}  // namespace kluft::analysis
