#include "study/estimates.hpp"

#include <fmt/format.h>

namespace kluft::study {
namespace {

using statistics::Estimate;

constexpr std::array<std::pair<const char*, double Estimate::*>, 3> parts{
    {{"", &Estimate::value}, {"_low", &Estimate::low}, {"_high", &Estimate::high}}};

std::vector<double> part_of(const Estimates& estimates, double Estimate::*part) {
  std::vector<double> values;
  values.reserve(estimates.size());
  for (const Estimate& estimate : estimates) values.push_back(estimate.*part);
  return values;
}

}  // namespace

void EnsembleMeans::add(const Record& record) {
  for (const auto& [path, array] : record.arrays) {
    if (array.ragged) continue;
    std::vector<statistics::Moments>& moments = moments_[path];
    moments.resize(array.values.size());
    for (std::size_t i = 0; i < moments.size(); ++i) moments[i].add(array.values[i]);
  }
}

Estimate EnsembleMeans::mean(const std::string& path, std::size_t element) const {
  return statistics::mean_estimate(moments(path).at(element));
}

Estimates EnsembleMeans::means(const std::string& path) const {
  Estimates estimates(moments_.contains(path) ? moments(path).size() : 0);
  for (std::size_t i = 0; i < estimates.size(); ++i) estimates[i] = mean(path, i);
  return estimates;
}

Estimates EnsembleMeans::proportions(const std::string& path) const {
  Estimates estimates;
  for (const statistics::Moments& sample : moments(path)) {
    const double successes = std::round(sample.mean() * static_cast<double>(sample.count()));
    estimates.push_back(statistics::proportion_estimate(successes, sample.count()));
  }
  return estimates;
}

std::vector<double> values_of(const Estimates& estimates) { return part_of(estimates, &Estimate::value); }

void put_estimate(formats::Json& json, const std::string& name, const Estimate& estimate) {
  for (const auto& [suffix, part] : parts) json[name + suffix] = estimate.*part;
}

void put_estimates(formats::Json& json, const std::string& name, const Estimates& estimates) {
  for (const auto& [suffix, part] : parts) json[name + suffix] = part_of(estimates, part);
}

void put_estimates(Record& record, const std::string& path, const Estimates& estimates, const std::string& units,
                   const std::vector<Dimension>& dimensions) {
  for (const auto& [suffix, part] : parts) record.set(path + suffix, part_of(estimates, part), units, dimensions);
}

std::string format_estimate(const Estimate& estimate) {
  if (std::isnan(estimate.low) && std::isnan(estimate.high)) return format_number(estimate.value);
  return fmt::format("{} ({} to {})", format_number(estimate.value), format_number(estimate.low),
                     format_number(estimate.high));
}

Dimension put_scale(Record& record, const std::string& group, const std::string& name, std::vector<double> values,
                    const std::string& units) {
  Dimension dimension{name, values.size()};
  record.set(group + "/" + name, std::move(values), units, {dimension});
  return dimension;
}

std::vector<Dimension> put_scales(Record& record, const std::string& group, const network::Lattice& lattice,
                                  int dimension) {
  std::vector<Dimension> dimensions;
  for (int axis = dimension - 1; axis >= 0; --axis) {
    dimensions.push_back(put_scale(record, group, {"xyz"[axis]}, lattice.coordinates(axis), "m"));
  }
  return dimensions;
}

}  // namespace kluft::study
