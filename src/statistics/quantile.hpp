#pragma once

#include <span>
#include <vector>

namespace kluft::statistics {

/// Where among n sorted values the quantile p lies, by the types of Hyndman and Fan (1996).
enum class Position {
  linear,    ///< type 7, NumPy's: the first value stands at 0 and the last at 1
  midpoint,  ///< type 5: value k stands at (k − ½) / n, the middle of its share
  rank,      ///< type 1: the least value with at least the share p up to it
};

/// NaN for no values. It reorders them, in linear time.
double quantile(std::span<double> values, double probability, Position position = Position::linear);

inline double quantile_of(std::vector<double> values, double probability, Position position = Position::linear) {
  return quantile(values, probability, position);
}

}  // namespace kluft::statistics
