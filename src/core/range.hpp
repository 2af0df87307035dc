#pragma once

#include <string>

#include "core/vec.hpp"

namespace kluft {

/// The values that a number may take. NaN and infinities are always refused.
struct Range {
  double low = -infinity;
  double high = infinity;
  bool excludes_low = false;

  /// What a value outside must be instead, such as "at least 1". Empty for one inside.
  std::string demand(double value) const;
};
inline constexpr Range positive{0, infinity, true};
inline constexpr Range non_negative{0, infinity};
inline constexpr Range fraction{0, 1};
inline constexpr Range positive_fraction{0, 1, true};

}  // namespace kluft
