#pragma once

#include <span>
#include <vector>

#include "core/vec.hpp"
#include "statistics/sample.hpp"

// All intervals are at 95 % confidence. A single realization, such as a map, gets none.
namespace kluft::statistics {

struct Estimate {
  double value = not_a_number;
  double low = not_a_number;
  double high = not_a_number;
};

/// Student's interval for the mean of `count` values.
Estimate mean_estimate(double mean, double standard_error, std::size_t count);
Estimate mean_estimate(const Moments& sample);
/// The mean of x over the mean of y, with its interval by linearisation. A mean of ratios would be biased.
Estimate ratio_of_means(std::span<const Vec2> pairs);
/// How many values of this relative standard deviation give a mean within `tolerance` of the true one.
double sample_size_for(double spread, double tolerance);
/// Wilson's (1927) interval, which stays inside [0, 1].
Estimate proportion_estimate(double successes, std::size_t count);
/// For a sum of weights over a Poisson process, from the sums of the weights and of their squares and the largest
/// weight: the gamma interval of Fay and Feuer (1997). Equal weights give the exact Poisson
/// interval, and an empty sample has an upper limit too.
Estimate weighted_count_estimate(double sum, double squares, double largest);

/// The parameter at which a probability passes `level`. `outcomes` has a row a realization, with 1 or 0 for each of the
/// ascending `values`. The curve of their means is made monotone (rising or falling) and interpolated linearly; the
/// interval comes from resampling the rows. NaN where the curve does not reach the level.
Estimate threshold(std::span<const double> values, std::span<const double> outcomes, double level);

}  // namespace kluft::statistics
