#include "study/precision.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"
#include "study/options.hpp"

namespace kluft::study {
namespace {

bool names(const std::string& metric, const std::string& path) {
  return path == metric || (path.starts_with("sections/") &&
                            path.substr(path.find('/', std::string_view("sections/").size()) + 1) == metric);
}

}  // namespace

std::optional<PrecisionTarget> read_precision_target(const cases::CaseTable& root) {
  if (!root.has("ensemble") || root.table("ensemble").empty()) return std::nullopt;
  const cases::CaseTable table = root.table("ensemble");
  PrecisionTarget target{table.number("standard_error", positive_fraction), {"discharge"}};
  if (!root.has("realizations")) table.fail("standard_error", "needs `realizations` too, as the most to compute");
  target.min_realizations = table.integer_or("min_realizations", 16, {2, most_realizations});
  target.metrics_given = table.has("metrics");
  // The rates of wells may fix the discharge, which then says nothing of the rock.
  if (root.has("wells")) target.metrics.emplace_back("t50");
  if (target.metrics_given) target.metrics = table.texts("metrics");
  if (target.metrics.empty()) table.fail("metrics", "must name at least one metric");
  if (!root.has("boundary")) return target;
  const bool along_x = root.has("boundary.left") && root.has("boundary.right");
  const bool along_y = root.has("boundary.bottom") && root.has("boundary.top");
  if (along_x || !along_y) target.percolation.emplace_back("percolates_x");
  if (along_y || !along_x) target.percolation.emplace_back("percolates_y");
  return target;
}

PrecisionWatch::PrecisionWatch(PrecisionTarget target)
    : target_(std::move(target)), rule_(target_.standard_error, target_.min_realizations) {}

void PrecisionWatch::add(const Outcome& outcome) {
  if (outcome.status == Status::pending) return;
  statistics::StoppingRule::Values values;
  if (outcome.status == Status::completed) {
    ++completed_;
    for (const auto& entry : store::deserialize_record(outcome.content).arrays) {
      const auto is_named = [&](const std::string& metric) { return names(metric, entry.first); };
      const std::vector<store::Dimension>& dimensions = entry.second.dimensions;
      const bool can_be_watched = dimensions.empty() || (dimensions.size() == 1 && dimensions[0].name == "time");
      if (!can_be_watched || std::none_of(target_.metrics.begin(), target_.metrics.end(), is_named)) continue;
      const std::size_t number = numbers_.try_emplace(entry.first, numbers_.size()).first->second;
      for (const double value : entry.second.values) values.emplace_back(number, value);
    }
  }
  rule_.add(outcome.realization, std::move(values));
}

std::optional<std::string> PrecisionWatch::unknown_metric() const {
  if (!target_.metrics_given || completed_ < target_.min_realizations) return std::nullopt;
  for (const std::string& metric : target_.metrics) {
    if (std::none_of(numbers_.begin(), numbers_.end(), [&](const auto& seen) { return names(metric, seen.first); }))
      return metric;
  }
  return std::nullopt;
}

statistics::StoppingRule judge_precision(const PrecisionTarget& target, const store::Journals& journals) {
  PrecisionWatch watch(target);
  for (std::uint64_t next = 0; !watch.rule().enough() && journals.status(next) != Status::pending; ++next) {
    watch.add(journals.read(next));
  }
  return watch.rule();
}

std::vector<std::string> unseen_percolation(const PrecisionTarget& target, const store::Journals& journals,
                                            std::uint64_t count) {
  std::map<std::string, bool> percolates;  // by section
  const auto all_do = [&] {
    return std::all_of(percolates.begin(), percolates.end(), [](const auto& each) { return each.second; });
  };
  for (std::uint64_t next = 0; next < count && !target.percolation.empty() && (percolates.empty() || !all_do());
       ++next) {
    if (journals.status(next) != Status::completed) continue;
    for (const auto& [path, array] : store::deserialize_record(journals.read(next).content).arrays) {
      for (const std::string& metric : target.percolation) {
        if (names(metric, path)) percolates[std::string(formats::words(path, "/").at(1))] |= array.values.front() > 0;
      }
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [section, does] : percolates) {
    if (does) continue;
    warnings.push_back(
        fmt::format("none of the {} networks percolates in section \"{}\"; in tight rock a rarer one that does would "
                    "outweigh them all, so raise ensemble.min_realizations if one can",
                    count, section));
  }
  return warnings;
}

}  // namespace kluft::study
