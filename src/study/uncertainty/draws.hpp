#pragma once

#include <functional>
#include <span>

#include "case/uncertain.hpp"
#include "study/sources/network_source.hpp"

namespace kluft::study {

/// The keys that vary within a study: its uncertain parameters, and then the swept key if there is one. A list of
/// values has one for each, in that order.
class Draws {
 public:
  using Values = std::vector<double>;

  /// Reads [uncertain], and [sweep] if asked to. It sets their keys in the case, so it comes before all else is read.
  Draws(const cases::CaseFile& case_file, bool with_sweep);

  const std::vector<cases::UncertainParameter>& parameters() const { return parameters_; }
  const std::optional<cases::ValueSweep>& sweep() const { return sweep_; }
  const std::vector<cases::VariedKey>& keys() const { return keys_; }
  bool empty() const { return keys_.empty(); }
  bool varies_sets() const;

  /// The parameters' quantiles, with the first value of the sweep.
  Values at(std::span<const double> probabilities) const;
  Values of(std::uint64_t realization) const;
  Values medians() const;
  /// A key's least and greatest value, but for the share `tail` at either end.
  std::array<double, 2> range(std::size_t key, double tail) const;

  /// Calls `read` on the case with these values. Its refusal becomes a NumericalError, which fails one realization.
  void read_with(const Values& values, const std::function<void(const cases::CaseTable& root)>& read) const;
  /// Throws an InputError if `read` refuses any value that a key can take, or two that are likely to meet.
  void check(const std::function<void(const cases::CaseTable& root, bool sets_differ)>& read) const;
  /// Under parameters/KEY.
  void store(const Values& values, Record& record) const;

 private:
  cases::CaseFile case_with(const Values& values) const;

  cases::CaseFile case_file_;
  std::uint64_t seed_;
  std::vector<cases::UncertainParameter> parameters_;
  std::optional<cases::ValueSweep> sweep_;
  std::vector<cases::VariedKey> keys_;
};

/// As read_network_source, with the uncertain parameters of the sets drawn for each realization as `run` draws them.
std::unique_ptr<NetworkSource> read_drawn_source(const cases::CaseFile& case_file);

}  // namespace kluft::study
