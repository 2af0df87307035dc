#pragma once

#include <vector>

#include "core/vec.hpp"

namespace kluft::statistics {

/// How well Markov chains have explored one quantity.
struct Mixing {
  /// The spread of all samples over that within half a chain. It tends to 1, and is infinite for chains that stand
  /// still at different values.
  double r_hat = not_a_number;
  double effective_size = not_a_number;  ///< of all chains together
};

/// By split chains and normal scores of the ranks (Vehtari et al. 2021). The chains have the same length. NaN ranks
/// above all values. Both figures are NaN for a constant, or for chains of fewer than four samples.
Mixing mixing_of(const std::vector<std::vector<double>>& chains);

}  // namespace kluft::statistics
