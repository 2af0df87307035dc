#include "statistics/sample.hpp"

#include <algorithm>
#include <cmath>

#include "statistics/quantile.hpp"

namespace kluft::statistics {

void Moments::add(double value) {
  if (!std::isfinite(value)) return;
  const double step = value - mean_;
  mean_ += step / static_cast<double>(++count_);
  squares_ += step * (value - mean_);
}

double Moments::variance() const {
  if (count_ == 0) return not_a_number;
  return count_ == 1 ? 0 : squares_ / static_cast<double>(count_ - 1);
}

double Moments::standard_error() const {
  return count_ > 1 ? std::sqrt(variance() / static_cast<double>(count_)) : not_a_number;
}

void PairMoments::add(double first, double second) {
  const double step = first_.count() > 0 ? first - first_.mean() : first;
  first_.add(first);
  second_.add(second);
  products_ += step * (second - second_.mean());
}

double PairMoments::covariance() const {
  return first_.count() > 1 ? products_ / static_cast<double>(first_.count() - 1) : not_a_number;
}

Moments moments_of(std::span<const double> values) {
  Moments moments;
  for (const double value : values) moments.add(value);
  return moments;
}

Description describe(std::span<double> values) {
  const auto begin = values.begin();
  const auto end = std::remove_if(begin, values.end(), [](double value) { return !std::isfinite(value); });
  Description description;
  description.quantiles.fill(not_a_number);
  if (begin == end) return description;
  for (auto value = begin; value != end; ++value) description.moments.add(*value);
  const auto [min, max] = std::minmax_element(begin, end);
  description.min = *min;
  description.max = *max;

  for (std::size_t level = 0; level < quantile_levels.size(); ++level) {
    description.quantiles[level] = quantile({begin, end}, quantile_levels[level]);
  }
  return description;
}

void StoppingRule::add(std::uint64_t realization, Values values) {
  if (met_ || realization < prefix_) return;
  early_[realization] = std::move(values);
  while (!met_ && !early_.empty() && early_.begin()->first == prefix_) {
    const Values& next = early_.begin()->second;
    for (std::size_t i = 0, point = 0; i < next.size(); ++i) {
      point = i > 0 && next[i].first == next[i - 1].first ? point + 1 : 0;
      std::vector<Moments>& curve = moments_[next[i].first];
      curve.resize(std::max(curve.size(), point + 1));
      curve[point].add(next[i].second);
    }
    early_.erase(early_.begin());
    ++prefix_;
    const auto has_enough = [&](const auto& watched) { return watched.second.back().count() >= fewest_; };
    met_ = std::all_of(moments_.begin(), moments_.end(), has_enough) && relative_error() <= tolerance_;
  }
}

double StoppingRule::relative_error() const {
  constexpr double rounding = 1e-12;
  double largest = moments_.empty() ? infinity : 0;
  for (const auto& [watched, curve] : moments_) {
    double size = 0;
    double error = 0;
    double variance = 0;
    for (const Moments& point : curve) {
      if (point.count() < 2) return infinity;
      size = std::max(size, std::abs(point.mean()));
      error = std::max(error, point.standard_error());
      variance = std::max(variance, point.variance());
    }
    // Equal values do not show that another is impossible, so they count as if the next differed by their own size. No
    // size can be put on what has always been zero.
    if (size == 0) return infinity;
    const double unseen = 1 / static_cast<double>(curve.back().count() + 1);
    largest = std::max(largest, variance <= square(rounding * size) ? unseen : error / size);
  }
  return largest;
}

double median(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return quantile(values, 0.5);
}

}  // namespace kluft::statistics
