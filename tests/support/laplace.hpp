#pragma once

#include <complex>
#include <functional>

#include "core/vec.hpp"

namespace kluft::test {

// Inverts a Laplace transform by Euler summation (Abate and Whitt 2006).
using Complex = std::complex<double>;
inline double invert(const std::function<Complex(Complex)>& transform, double t) {
  constexpr int terms = 40;
  constexpr int averaged = 12;
  constexpr double damping = 9.2;
  double sum = transform(damping / t).real() / 2;
  double mean = 0;
  double binomial = std::ldexp(1.0, -averaged);
  for (int k = 1; k <= terms + averaged; ++k) {
    sum += (k % 2 == 0 ? 1 : -1) * transform(Complex(damping, k * pi) / t).real();
    if (k < terms) continue;
    mean += binomial * sum;
    binomial *= (averaged - (k - terms)) / (k - terms + 1.0);
  }
  return std::exp(damping) / t * mean;
}

}  // namespace kluft::test
