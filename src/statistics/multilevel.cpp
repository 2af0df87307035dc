#include "statistics/multilevel.hpp"

namespace kluft::statistics {

MultilevelMean::MultilevelMean(std::size_t levels) {
  for (std::size_t level = 0; level < levels; ++level) pairs_.emplace_back(level + 1);
}

void MultilevelMean::add(std::span<const double> values) {
  const auto change = [&](std::size_t level) { return values[level] - (level > 0 ? values[level - 1] : 0); };
  for (std::size_t level = 0; level < pairs_.size() && std::isfinite(values[level]); ++level) {
    for (std::size_t other = 0; other <= level; ++other) pairs_[level][other].add(change(level), change(other));
  }
}

double MultilevelMean::mean() const {
  double sum = 0;
  for (std::size_t level = 0; level < pairs_.size(); ++level) sum += term(level).mean();
  return sum;
}

// Levels share their realizations, so the means of two terms covary by the larger count.
double MultilevelMean::standard_error() const {
  double variance = 0;
  for (std::size_t level = 0; level < pairs_.size(); ++level) {
    for (std::size_t other = 0; other <= level; ++other) {
      const auto count = static_cast<double>(term(other).count());
      variance += (other == level ? 1 : 2) * pairs_[level][other].covariance() / count;
    }
  }
  return std::sqrt(std::max(variance, 0.0));
}

}  // namespace kluft::statistics
