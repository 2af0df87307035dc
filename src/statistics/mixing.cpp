#include "statistics/mixing.hpp"

#include "statistics/marginal.hpp"
#include "statistics/sample.hpp"

namespace kluft::statistics {
namespace {

using Chains = std::vector<std::vector<double>>;

/// Each chain's two halves, with the normal score of its mean rank in place of each value.
Chains scored_halves(const Chains& chains) {
  const auto length = std::ssize(chains.front()) / 2;
  Chains halves;
  std::vector<double> sorted;
  for (std::vector<double> chain : chains) {
    std::replace_if(
        chain.begin(), chain.end(), [](double value) { return std::isnan(value); }, infinity);
    for (const auto start : {chain.begin(), chain.end() - length}) {
      halves.emplace_back(start, start + length);
      sorted.insert(sorted.end(), start, start + length);
    }
  }
  std::sort(sorted.begin(), sorted.end());
  for (std::vector<double>& half : halves) {
    for (double& value : half) {
      const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
      const double rank = static_cast<double>((first - sorted.begin()) + (last - sorted.begin())) / 2;
      value = normal_score(rank / static_cast<double>(sorted.size()));
    }
  }
  return halves;
}

/// Half the mean square difference of samples that lie `lag` apart.
double variogram_at(const Chains& chains, std::size_t lag) {
  Moments halved;
  for (const std::vector<double>& chain : chains) {
    for (std::size_t i = lag; i < chain.size(); ++i) halved.add(square(chain[i] - chain[i - lag]) / 2);
  }
  return halved.mean();
}

}  // namespace

Mixing mixing_of(const Chains& chains) {
  if (chains.empty() || chains.front().size() < 4) return {};
  const Chains halves = scored_halves(chains);
  const std::size_t length = halves.front().size();
  Moments means;
  Moments variances;
  for (const std::vector<double>& half : halves) {
    const Moments moments = moments_of(half);
    means.add(moments.mean());
    variances.add(moments.variance());
  }
  const double overall = variances.mean() * (1 - 1 / static_cast<double>(length)) + means.variance();
  if (overall == 0) return {};

  // The correlations are summed in pairs for as long as those are positive and fall (Geyer 1992).
  double correlation_time = -1;
  double pair = 2;
  for (std::size_t lag = 0; lag + 1 < length; lag += 2) {
    pair = std::min(pair, 2 - (variogram_at(halves, lag) + variogram_at(halves, lag + 1)) / overall);
    if (pair <= 0) break;
    correlation_time += 2 * pair;
  }
  return {std::sqrt(overall / variances.mean()),
          static_cast<double>(halves.size() * length) / std::max(correlation_time, 1.0)};
}

}  // namespace kluft::statistics
