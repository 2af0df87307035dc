#include "core/distribution.hpp"

#include <kluft/core/errors.hpp>

namespace kluft {
namespace {

void require(bool holds, const char* cause) {
  if (!holds) throw InputError(cause);
}

double normal_above(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }
double normal_density(double z) { return std::exp(-z * z / 2) / std::sqrt(2 * pi); }

double poisson_probability(int count, double mean) {
  double probability = std::exp(-mean);
  for (int k = 1; k <= count; ++k) probability *= mean / k;
  return probability;
}

double erlang_above(int shape, double x) {
  if (x == infinity) return 0;
  double sum = 0;
  double term = std::exp(-x);
  for (int k = 1; k <= shape; ++k) {
    sum += term;
    term *= x / k;
  }
  return sum;
}

double erlang_below(int shape, double x) {
  if (x >= shape) return 1 - erlang_above(shape, x);
  double sum = 0;
  double term = poisson_probability(shape, x);
  for (int k = shape + 1; term > 1e-17 * sum; ++k) {
    sum += term;
    term *= x / k;
  }
  return sum;
}

/// ∫ x^(power − 1) dx, without cancellation when the power is near 0.
double power_integral(double power, double low, double high) {
  if (low == 0) return std::pow(high, power) / power;
  const double span = std::log(high / low);
  return power == 0 ? span : std::pow(low, power) * std::expm1(power * span) / power;
}

}  // namespace

Distribution::Distribution(Family family, double first, double second, double low, double high, Steps steps)
    : family_(family), first_(first), second_(second), low_(low), high_(high), steps_(std::move(steps)) {
  if (is_constant()) return;
  mass_ = mass(low, high);
  require(mass_ > 0 && std::isfinite(mass_), "the distribution has no probability between its min and max");
}

Distribution Distribution::constant(double value) {
  require(value >= 0, "the value must not be negative");
  return {Family::power, 0, 0, value, value};
}

Distribution Distribution::uniform(double low, double high) {
  require(low >= 0 && high >= low, "a uniform distribution needs 0 <= min <= max");
  return {Family::power, 0, 0, low, high};
}

Distribution Distribution::normal(double mean, double deviation) {
  require(deviation >= 0, "the standard deviation must not be negative");
  return deviation == 0 ? constant(mean) : Distribution(Family::normal, mean, deviation, 0, infinity);
}

Distribution Distribution::erlang(int shape, double rate) {
  require(shape >= 1 && shape <= 100 && rate > 0, "the shape must be from 1 to 100, and the rate positive");
  return {Family::erlang, static_cast<double>(shape), rate, 0, infinity};
}

Distribution Distribution::lognormal(double mu, double sigma) {
  require(sigma >= 0 && sigma <= 4, "the standard deviation of the logarithm must be from 0 to 4");
  return sigma == 0 ? constant(std::exp(mu)) : Distribution(Family::lognormal, mu, sigma, 0, infinity);
}

Distribution Distribution::power_law(double exponent, double low, double high) {
  require(low > 0 && high >= low && high < infinity, "a power law needs 0 < min <= max");
  return {Family::power, exponent, 0, low, high};
}

Distribution Distribution::empirical(const std::vector<double>& edges, const std::vector<double>& shares) {
  require(!shares.empty() && edges.size() == shares.size() + 1, "an empirical law needs one edge more than shares");
  std::vector<Vec2> steps{{edges.front(), 0}};
  for (std::size_t k = 0; k < shares.size(); ++k) {
    require(edges[k] >= 0 && edges[k + 1] > edges[k], "the edges must rise, from 0 or more");
    require(shares[k] >= 0, "a share must not be negative");
    steps.push_back({edges[k + 1], steps.back().y + shares[k]});
  }
  const double total = steps.back().y;
  require(total > 0, "the shares must not all be 0");
  for (Vec2& step : steps) step.y /= total;
  return {Family::empirical, 1, 0, edges.front(), edges.back(), std::make_shared<const std::vector<Vec2>>(steps)};
}

std::pair<Vec2, Vec2> Distribution::step_at(double x) const {
  const auto end = std::partition_point(steps_->begin() + 1, steps_->end() - 1, [&](Vec2 step) { return step.x < x; });
  return {end[-1], end[0]};
}

Distribution Distribution::truncated(double low, double high) const {
  low = std::max(low, low_);
  high = std::min(high, high_);
  require(low <= high, "the distribution has no probability between its min and max");
  return {family_, first_, second_, low, high, steps_};
}

Distribution Distribution::scaled(double factor) const {
  double first = first_;
  double second = second_;
  if (family_ == Family::normal) {
    first *= factor;
    second *= factor;
  }
  if (family_ == Family::erlang) second /= factor;
  if (family_ == Family::lognormal) first += std::log(factor);
  if (family_ == Family::empirical) first *= factor;
  return {family_, first, second, low_ * factor, high_ * factor, steps_};
}

double Distribution::below(double x) const {
  if (family_ == Family::empirical) {
    const auto [from, to] = step_at(x / first_);
    return std::lerp(from.y, to.y, std::clamp((x / first_ - from.x) / (to.x - from.x), 0.0, 1.0));
  }
  if (family_ == Family::erlang) return erlang_below(static_cast<int>(first_), second_ * x);
  return normal_above((first_ - (family_ == Family::normal ? x : std::log(x))) / second_);
}

double Distribution::above(double x) const {
  if (family_ == Family::erlang) return erlang_above(static_cast<int>(first_), second_ * x);
  return normal_above(((family_ == Family::normal ? x : std::log(x)) - first_) / second_);
}

double Distribution::mass(double low, double high) const {
  if (family_ == Family::power) return power_integral(1 - first_, low, high);
  if (family_ == Family::empirical) return below(high) - below(low);
  const double tail = above(low);
  return tail < 0.5 ? tail - above(high) : below(high) - below(low);
}

double Distribution::untruncated_density(double x) const {
  if (family_ == Family::power) return std::pow(x, -first_);
  if (family_ == Family::empirical) {
    const auto [from, to] = step_at(x / first_);
    return (to.y - from.y) / (to.x - from.x) / first_;
  }
  if (x == infinity) return 0;
  if (family_ == Family::erlang) return second_ * poisson_probability(static_cast<int>(first_) - 1, second_ * x);
  if (family_ == Family::normal) return normal_density((x - first_) / second_) / second_;
  return x > 0 ? normal_density((std::log(x) - first_) / second_) / (second_ * x) : 0;
}

double Distribution::untruncated_sample(Random& random) const {
  if (family_ == Family::erlang) {
    double sum = 0;
    for (int k = 0; k < first_; ++k) sum += random.exponential();
    return sum / second_;
  }
  const double value = first_ + second_ * random.normal();
  return family_ == Family::normal ? value : std::exp(value);
}

double Distribution::sample(Random& random) const {
  if (is_constant()) return low_;
  // Rejection is the cheaper way until it needs about a dozen tries.
  if (family_ == Family::power || family_ == Family::empirical || mass_ < 0.08) return quantile(random.uniform());
  while (true) {
    const double value = untruncated_sample(random);
    if (value > low_ && value <= high_) return value;
  }
}

double Distribution::probability(double low, double high) const {
  if (is_constant()) return (low_ > low || low <= 0) && low_ <= high ? 1 : 0;
  low = std::max(low, low_);
  high = std::min(high, high_);
  return low < high ? mass(low, high) / mass_ : 0;
}

double Distribution::quantile(double probability) const {
  if (is_constant() || probability <= 0) return low_;
  if (probability >= 1) return high_;
  if (family_ == Family::power) {
    if (first_ == 0) return low_ + probability * (high_ - low_);
    const double power = 1 - first_;
    const double span = std::log(high_ / low_);
    return low_ *
           std::exp(power == 0 ? probability * span : std::log1p(probability * std::expm1(power * span)) / power);
  }
  if (family_ == Family::empirical) {
    const double wanted = below(low_) + probability * mass_;
    const auto end =
        std::partition_point(steps_->begin() + 1, steps_->end() - 1, [&](Vec2 step) { return step.y < wanted; });
    const double share = (wanted - end[-1].y) / (end->y - end[-1].y);
    return std::clamp(first_ * std::lerp(end[-1].x, end->x, share), low_, high_);
  }
  const auto excess = [&](double x) {
    return probability < 0.5 ? mass(low_, x) - probability * mass_ : (1 - probability) * mass_ - mass(x, high_);
  };
  double low = low_;
  double high = high_;
  if (high == infinity) {
    high = mean();
    while (excess(high) < 0) high *= 2;
  }
  // Newton's method, kept inside a shrinking bracket.
  double x = low + probability * (high - low);
  for (int step = 0; step < 400; ++step) {
    const double error = excess(x);
    (error < 0 ? low : high) = x;
    const double next = x - error / untruncated_density(x);
    if (std::abs(next - x) <= 1e-13 * x || high - low <= 1e-13 * x) break;
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return x;
}

double Distribution::density(double x) const {
  if (x < low_ || x > high_) return 0;
  return is_constant() ? 1 : untruncated_density(x) / mass_;
}

double Distribution::moment(int order) const {
  if (is_constant()) return std::pow(low_, order);
  if (family_ == Family::power) return power_integral(1 + order - first_, low_, high_) / mass_;
  if (family_ == Family::empirical) {
    double sum = 0;
    for (std::size_t k = 1; k < steps_->size(); ++k) {
      const double from = std::max(low_, first_ * (*steps_)[k - 1].x);
      const double to = std::min(high_, first_ * (*steps_)[k].x);
      if (from < to) sum += density((from + to) / 2) * power_integral(1 + order, from, to);
    }
    return sum;
  }
  if (family_ == Family::normal) {
    // Integration by parts gives each moment from the two before it.
    const auto edge = [&](double x, int power) { return x < infinity ? std::pow(x, power) * density(x) : 0.0; };
    double before = 0;
    double value = 1;
    for (int n = 0; n < order; ++n) {
      const double next = first_ * value + square(second_) * (n * before + edge(low_, n) - edge(high_, n));
      before = value;
      value = next;
    }
    return value;
  }
  // Weighting by x^order turns either law into another of its own family.
  Distribution weighted = *this;
  double factor = 1;
  if (family_ == Family::erlang) {
    for (int n = 0; n < order; ++n) factor *= (first_ + n) / second_;
    weighted.first_ += order;
  } else {
    factor = std::exp(order * first_ + square(order * second_) / 2);
    weighted.first_ += order * square(second_);
  }
  return factor * weighted.mass(low_, high_) / mass_;
}

}  // namespace kluft
