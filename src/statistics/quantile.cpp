#include "statistics/quantile.hpp"

#include "core/vec.hpp"

namespace kluft::statistics {

double quantile(std::span<double> values, double probability, Position position) {
  if (values.empty()) return not_a_number;
  const auto count = static_cast<double>(values.size());
  double place = probability * (count - 1);
  if (position == Position::midpoint) place = probability * count - 0.5;
  if (position == Position::rank) place = std::ceil(probability * count) - 1;
  place = std::clamp(place, 0.0, count - 1);

  const auto below = values.begin() + static_cast<std::ptrdiff_t>(place);
  std::nth_element(values.begin(), below, values.end());
  const double share = place - std::floor(place);
  if (share == 0) return *below;
  return *below + share * (*std::min_element(below + 1, values.end()) - *below);
}

}  // namespace kluft::statistics
