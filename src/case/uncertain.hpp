#pragma once

#include "case/file.hpp"
#include "statistics/marginal.hpp"

namespace kluft::cases {

/// A numeric key whose value differs within a study.
struct VariedKey {
  std::string name;     ///< as the user wrote it: "network.sets.bedding.p21"
  std::string indexed;  ///< "network.sets.0.p21"
  std::string unit;
  bool is_of_sets = false;  ///< whether the stochastic sets depend on it
};

struct UncertainParameter {
  VariedKey key;
  statistics::Marginal law;
  bool is_whole = false;

  double quantile(double probability) const {
    return is_whole ? std::round(law.quantile(probability)) : law.quantile(probability);
  }
};

/// Reads [uncertain], in the order of the keys' names, and sets each key of the case to its median.
std::vector<UncertainParameter> read_uncertain(const CaseFile& case_file);

struct ValueSweep {
  VariedKey key;
  std::vector<double> values;
};

/// Reads [sweep], and sets its key to the first value.
std::optional<ValueSweep> read_value_sweep(const CaseFile& case_file);

}  // namespace kluft::cases
