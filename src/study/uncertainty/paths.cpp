#include "study/uncertainty/paths.hpp"

#include "formats/text.hpp"
#include "simulation/metrics.hpp"
#include "store/layout.hpp"

namespace kluft::study {

bool is_forecast(const std::string& path) {
  const std::vector<std::string_view> parts = formats::words(path, "/");
  if (parts.size() < 3 || parts[0] != "sections") return false;
  if (parts.size() == 5) return parts[2] == "outlets" || parts[2] == "probes";
  const simulation::Metric* metric = simulation::find_metric(parts[2]);
  return parts.size() == 3 &&
         (metric != nullptr ? metric->role == simulation::Metric::Role::result : parts[2] == "cumulative");
}

bool is_headline(const std::string& path) {
  const std::string name = store::split_path(path).second;
  if (formats::words(path, "/").size() == 5) return name == "peak_concentration";
  return name == "discharge" || name == "t05" || name == "t50" || name == "peak_flux";
}

std::string row_label(const std::string& path, const std::string& units) {
  std::vector<std::string_view> parts = formats::words(path, "/");
  if (parts.size() == 5) parts.erase(parts.begin() + 2);
  parts.erase(parts.begin(), parts.begin() + (parts.size() > 2 && parts[1] == "main" ? 2 : 1));
  return "  " + formats::joined(parts, "/") + (units.empty() || units == "1" ? "" : ", " + units);
}

ReadableUnit unit_of_row(const std::string& path, const std::string& units, double typical) {
  // A transmissivity or a diffusion has the unit of a section's discharge, but is no flow.
  return readable_unit(units, units == "m2/s" && path.starts_with("parameters/") ? 0 : typical);
}

void copy_scales(const Record& common, const std::string& prefix, Record& record) {
  for (const auto& [path, array] : common.arrays) {
    const bool is_scale = array.dimensions.size() == 1 && array.dimensions[0].name == store::split_path(path).second;
    if (is_scale && path.starts_with("sections/") && path.find("/fields/") == std::string::npos)
      record.arrays[prefix + path] = array;
  }
}

Record unstack(const Record& stacked, const std::string& prefix, std::size_t index) {
  Record record;
  for (const auto& [path, array] : stacked.arrays) {
    if (!path.starts_with(prefix)) continue;
    const std::span<const double> values = level_of(array, index);
    record.set(path.substr(prefix.size()), {values.begin(), values.end()}, array.units,
               {array.dimensions.begin() + 1, array.dimensions.end()});
  }
  return record;
}

}  // namespace kluft::study
