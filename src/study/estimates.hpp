#pragma once

#include "network/lattice.hpp"
#include "statistics/estimate.hpp"
#include "statistics/sample.hpp"
#include "study/study.hpp"

namespace kluft::study {

using TableRows = std::vector<std::vector<std::string>>;
using Estimates = std::vector<statistics::Estimate>;

/// The running moments of each element of each array of fixed shape that the records have.
class EnsembleMeans {
 public:
  void add(const Record& record);
  /// NaN for an element that no record had.
  statistics::Estimate mean(const std::string& path, std::size_t element = 0) const;
  Estimates means(const std::string& path) const;
  /// For an array of ones and zeros.
  Estimates proportions(const std::string& path) const;
  const std::vector<statistics::Moments>& moments(const std::string& path) const { return moments_.at(path); }

 private:
  std::map<std::string, std::vector<statistics::Moments>> moments_;
};

std::vector<double> values_of(const Estimates& estimates);
/// Sets the members NAME, NAME_low and NAME_high.
void put_estimate(formats::Json& json, const std::string& name, const statistics::Estimate& estimate);
void put_estimates(formats::Json& json, const std::string& name, const Estimates& estimates);
/// Sets the arrays PATH, PATH_low and PATH_high.
void put_estimates(Record& record, const std::string& path, const Estimates& estimates, const std::string& units,
                   const std::vector<Dimension>& dimensions);
/// "0.52 (0.47 to 0.57)".
std::string format_estimate(const statistics::Estimate& estimate);

/// Stores the scale of a dimension as GROUP/NAME, and returns that dimension.
Dimension put_scale(Record& record, const std::string& group, const std::string& name, std::vector<double> values,
                    const std::string& units);
/// The same for a lattice: its dimensions z (in 3D), y and x.
std::vector<Dimension> put_scales(Record& record, const std::string& group, const network::Lattice& lattice,
                                  int dimension);

}  // namespace kluft::study
