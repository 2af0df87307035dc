#include "statistics/sobol.hpp"

#include <boost/random/sobol.hpp>

#include "core/random.hpp"

namespace kluft::statistics {
namespace {

constexpr unsigned sobol_digits = 32;

/// Owen's nested scrambling: whether a binary digit is flipped is drawn anew for each run of digits before it.
std::uint32_t scrambled(std::uint32_t digits, std::uint64_t seed, std::uint64_t scrambling, std::uint64_t dimension) {
  std::uint32_t result = 0;
  std::uint64_t before = 1;  // the digits so far, after a leading 1 that marks how many they are
  for (unsigned place = sobol_digits; place-- > 0;) {
    const std::uint32_t digit = digits >> place & 1U;
    Random random(seed, scrambling, "uncertain", dimension << sobol_digits | before);
    result = result << 1U | (digit ^ static_cast<std::uint32_t>(random.bits() & 1U));
    before = before << 1U | digit;
  }
  return result;
}

}  // namespace

std::vector<double> sobol_point(std::uint64_t seed, std::uint64_t realization, std::size_t dimensions) {
  if (dimensions == 0) return {};
  // Boost leaves out the first point, the origin, which the even filling needs.
  std::vector<std::uint32_t> digits(dimensions, 0);
  if (const std::uint64_t index = realization / scramblings; index > 0) {
    boost::random::sobol_engine<std::uint32_t, sobol_digits> sequence(dimensions);
    sequence.seed(static_cast<std::uint32_t>(index - 1));
    sequence.generate(digits.begin(), digits.end());
  }
  std::vector<double> point(dimensions);
  for (std::size_t i = 0; i < dimensions; ++i) {
    point[i] = (2.0 * scrambled(digits[i], seed, realization % scramblings, i) + 1) * outermost_coordinate;
  }
  return point;
}

// The variance of a ratio of sums over independent groups (Cochran 1977), since their counts may differ.
double ScrambledMean::standard_error() const {
  double groups = 0;
  double count = 0;
  double mean = 0;
  for (const Moments& group : by_scrambling_) {
    if (group.count() == 0) continue;
    const auto size = static_cast<double>(group.count());
    groups += 1;
    count += size;
    mean += (group.mean() - mean) * (size / count);
  }
  if (groups < 2) return not_a_number;
  double squares = 0;
  for (const Moments& group : by_scrambling_) {
    if (group.count() > 0) squares += square(static_cast<double>(group.count()) * (group.mean() - mean));
  }
  return std::sqrt(squares * groups / (groups - 1)) / count;
}

}  // namespace kluft::statistics
