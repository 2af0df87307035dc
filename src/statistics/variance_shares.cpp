#include "statistics/variance_shares.hpp"

#include <map>
#include <numeric>
#include <set>

namespace kluft::statistics {
namespace {

using Column = std::vector<double>;
/// A product of functions: for each input that takes part, the number of its function, which is about its degree.
using Degrees = std::map<std::size_t, std::size_t>;

constexpr std::size_t highest_degree = 12;
constexpr std::size_t most_factors = 4;
/// A term is taken if its coefficient's square is this many times its variance. Chance passes one in 600.
constexpr double significance = 10;
constexpr double negligible_share = 1e-5;

double mean_product(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / static_cast<double>(a.size());
}

void add_multiple(Column& sum, double factor, const Column& column) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * column[i];
}

/// Takes out what lies along each orthonormal column, scales the rest to a mean square of 1, and returns those
/// amounts followed by the rest's size (Gram and Schmidt).
Column orthonormalize(Column& column, const std::vector<Column>& basis) {
  Column amounts;
  for (const Column& earlier : basis) {
    amounts.push_back(mean_product(column, earlier));
    add_multiple(column, -amounts.back(), earlier);
  }
  amounts.push_back(std::sqrt(mean_product(column, column)));
  for (double& value : column) value /= amounts.back();
  return amounts;
}

/// With a mean of 0 and a mean square of 1. Empty if the values are equal to rounding.
Column standardized(Column values) {
  constexpr double rounding = 1e-9;
  const Column amounts = orthonormalize(values, {Column(values.size(), 1.0)});
  return amounts[1] > rounding * std::abs(amounts[0]) ? values : Column();
}

/// By degree. An input with few distinct values has as few.
std::vector<Column> polynomials_of(const Column& input) {
  constexpr double exhausted = 1e-6;
  std::vector<Column> polynomials{Column(input.size(), 1.0)};
  const Column x = standardized(input);
  while (!x.empty() && polynomials.size() <= highest_degree) {
    Column next = polynomials.back();
    for (std::size_t i = 0; i < next.size(); ++i) next[i] *= x[i];
    if (orthonormalize(next, polynomials).back() < exhausted) break;
    polynomials.push_back(std::move(next));
  }
  return polynomials;
}

/// The input's functions: for an output of one sign first the exponential that follows it best, and then polynomials.
/// Flow laws are products of powers, which this fits in a few terms however long their tails are.
std::vector<Column> functions_of(const Column& input, const Column& logarithms) {
  constexpr double nearly_straight = 0.05;
  constexpr double exhausted = 1e-4;
  std::vector<Column> polynomials = polynomials_of(input);
  const double rate = polynomials.size() > 2 && !logarithms.empty() ? mean_product(polynomials[1], logarithms) : 0;
  if (std::abs(rate) < nearly_straight) return polynomials;
  Column exponential = polynomials[1];
  for (double& value : exponential) value = std::exp(std::clamp(rate, -3.0, 3.0) * value);
  std::vector<Column> functions{polynomials[0], standardized(std::move(exponential))};
  for (Column next : std::span(polynomials).subspan(1)) {
    if (orthonormalize(next, functions).back() > exhausted) functions.push_back(std::move(next));
  }
  return functions;
}

/// A least-squares fit of a standardized output that grows term by term.
class Expansion {
 public:
  Expansion(const std::vector<Column>& inputs, const Column& output, const Column& logarithms)
      : rows_(static_cast<double>(output.size())),
        terms_{{}},
        basis_{Column(output.size(), 1.0)},
        triangle_{{1.0}},
        projections_{0.0},
        residual_(output),
        leverage_(output.size(), 1 / rows_) {
    for (const Column& input : inputs) functions_.push_back(functions_of(input, logarithms));
    // The lowest degrees are taken untested, so that a small sample still gives each input its share.
    constexpr std::size_t rows_for_each_square = 25;
    const std::size_t untested = output.size() >= rows_for_each_square * inputs.size() ? 2 : 1;
    for (std::size_t degree = 1; degree <= untested; ++degree) {
      for (std::size_t input = 0; input < inputs.size(); ++input) {
        if (degree < functions_[input].size()) try_term({{input, degree}}, 0);
      }
    }
    while (grow()) continue;
  }

  const std::vector<Degrees>& terms() const { return terms_; }
  const Column& residual() const { return residual_; }
  double residual_variance() const {
    return mean_product(residual_, residual_) * rows_ / (rows_ - static_cast<double>(terms_.size()));
  }

  Column column(const Degrees& term) const {
    Column values(residual_.size(), 1.0);
    for (const auto& [input, degree] : term) {
      const Column& factor = functions_[input][degree];
      for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factor[i];
    }
    return values;
  }

  /// By term, from back substitution.
  Column coefficients() const {
    Column values = projections_;
    for (std::size_t k = values.size(); k-- > 0;) {
      values[k] /= triangle_[k][k];
      for (std::size_t j = 0; j < k; ++j) values[j] -= triangle_[k][j] * values[k];
    }
    return values;
  }

  /// The variance of a column's coefficient, where the noise may differ between rows (MacKinnon and White 1985, HC2).
  double sampling_variance(const Column& values) const {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i) sum += square(values[i] * residual_[i]) / (1 - leverage_[i]);
    return sum / square(rows_);
  }

 private:
  /// Each input's own functions, and the neighbours of the terms that are there.
  std::set<Degrees> candidates() const {
    constexpr std::size_t few_inputs = 8;
    constexpr double notable_share = 1e-3;
    std::set<Degrees> found;
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      if (k > 0 && functions_.size() > few_inputs && square(projections_[k]) < notable_share) continue;
      for (std::size_t input = 0; input < functions_.size(); ++input) {
        Degrees term = terms_[k];
        for (std::size_t step = 0; step < (k == 0 ? highest_degree : 2); ++step) {
          if (++term[input] < functions_[input].size() && term.size() <= most_factors) found.insert(term);
        }
      }
    }
    for (const Degrees& term : terms_) found.erase(term);
    return found;
  }

  /// Tries the candidates that follow the residual most closely. False if none was taken.
  bool grow() {
    constexpr std::size_t most_tries = 24;
    const double most_terms = std::min(rows_ / 4, 60 + 2 * static_cast<double>(functions_.size()));
    std::multimap<double, Degrees, std::greater<>> ranked;
    for (const Degrees& term : candidates()) ranked.emplace(square(mean_product(column(term), residual_)), term);
    const std::size_t before = terms_.size();
    std::size_t tries = 0;
    for (const auto& [share, term] : ranked) {
      if (++tries > most_tries || share < negligible_share || static_cast<double>(terms_.size()) >= most_terms) break;
      try_term(term, significance);
    }
    return terms_.size() > before;
  }

  /// The test takes each row's residual as if the fit had been made without it (HC3), so no lone row earns a term.
  void try_term(const Degrees& term, double needed) {
    constexpr double least_size = 0.4;  // of 1: the sample hardly shows a term that is smaller on it
    constexpr double most_leverage = 0.999;
    Column values = column(term);
    Column amounts = orthonormalize(values, basis_);
    if (!(amounts.back() > least_size)) return;
    const double projection = mean_product(values, residual_);
    double variance = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double leverage = leverage_[i] + square(values[i]) / rows_;
      if (leverage > most_leverage) return;
      variance += square(values[i] * (residual_[i] - projection * values[i]) / (1 - leverage) / rows_);
    }
    if (square(projection) < needed * variance) return;
    add_multiple(residual_, -projection, values);
    for (std::size_t i = 0; i < values.size(); ++i) leverage_[i] += square(values[i]) / rows_;
    terms_.push_back(term);
    basis_.push_back(std::move(values));
    triangle_.push_back(std::move(amounts));
    projections_.push_back(projection);
  }

  double rows_;
  std::vector<std::vector<Column>> functions_;  ///< by input and degree
  std::vector<Degrees> terms_;                  ///< the constant first
  std::vector<Column> basis_;                   ///< the terms' columns, made orthonormal
  std::vector<Column> triangle_;                ///< each term's column in that basis
  Column projections_;                          ///< the output in that basis
  Column residual_;
  Column leverage_;
};

/// One part of the output, with its variance.
struct Part {
  Column values;
  double variance = 0;
};

/// The interval comes from each row's influence on 1 − E(output − part)² ÷ variance. It is widened by `unseen`, the
/// share of a term that the test would just have missed.
Estimate share_of(const Part& part, const Column& output, double total, double unseen) {
  const double share = std::clamp(part.variance / total, 0.0, 1.0);
  Moments influence;
  for (std::size_t i = 0; i < output.size(); ++i) {
    influence.add((1 - share) * square(output[i]) - square(output[i] - part.values[i]));
  }
  const Estimate estimate = mean_estimate(share, influence.standard_error(), output.size());
  const double half = std::hypot(estimate.high - share, unseen);
  return {share, std::max(share - half, 0.0), std::min(share + half, 1.0)};
}

}  // namespace

std::optional<VarianceShares> variance_shares(const std::vector<std::vector<double>>& inputs,
                                              std::span<const double> output, bool has_noise) {
  std::vector<Column> x(inputs.size());
  Column y;
  for (std::size_t row = 0; row < output.size(); ++row) {
    if (!std::isfinite(output[row])) continue;
    y.push_back(output[row]);
    for (std::size_t input = 0; input < x.size(); ++input) x[input].push_back(inputs[input][row]);
  }
  if (y.size() < fewest_rows_for_shares(x.size())) return std::nullopt;
  Column logarithms;
  if (std::all_of(y.begin(), y.end(), [&](double value) { return value / y.front() > 0; })) {
    for (const double value : y) logarithms.push_back(std::log(value / y.front()));
  }
  y = standardized(std::move(y));
  if (y.empty()) return std::nullopt;

  const Expansion expansion(x, y, logarithms);
  const Column coefficients = expansion.coefficients();
  std::vector<Part> parts(x.size() + 2, {Column(y.size())});
  Part& interactions = parts[x.size()];
  Part& noise = parts.back();
  for (std::size_t k = 1; k < coefficients.size(); ++k) {
    const Degrees& term = expansion.terms()[k];
    const Column values = expansion.column(term);
    Part& part = term.size() == 1 ? parts[term.begin()->first] : interactions;
    add_multiple(part.values, coefficients[k], values);
    part.variance += square(coefficients[k]) - expansion.sampling_variance(values);
  }
  // A lone input has nothing to interact with.
  Part& missed = has_noise ? noise : x.size() == 1 ? parts.front() : interactions;
  add_multiple(missed.values, 1, expansion.residual());
  missed.variance += expansion.residual_variance();

  double total = 0;
  for (const Part& part : parts) total += std::max(part.variance, 0.0);
  const double unseen = significance * expansion.residual_variance() / static_cast<double>(y.size()) / total;
  VarianceShares shares{.interactions = share_of(interactions, y, total, unseen),
                        .noise = has_noise ? share_of(noise, y, total, unseen) : Estimate{0, 0, 0}};
  for (std::size_t input = 0; input < x.size(); ++input) {
    shares.first_order.push_back(share_of(parts[input], y, total, unseen));
  }
  return shares;
}

}  // namespace kluft::statistics
