#pragma once

namespace kluft {

/// The number that `value` reads as when it is written with this many significant digits.
double to_digits(double value, int digits);

}  // namespace kluft
