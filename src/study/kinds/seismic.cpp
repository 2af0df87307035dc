#include "statistics/sample.hpp"
#include "store/networks.hpp"
#include "study/kinds/kinds.hpp"
#include "study/sources/sources.hpp"

namespace kluft::study {
namespace {

/// Counts stay whole numbers in JSON.
formats::Json json_number(double value) {
  return value == std::floor(value) ? formats::Json(static_cast<std::int64_t>(value)) : formats::Json(value);
}

/// Means over the realizations, of the fitted model and where there is one of the starting model.
void summarize_fits(const Results& results, Summary& summary) {
  static const std::vector<std::string> names{"events",
                                              "set_aside",
                                              "held_out",
                                              "noise",
                                              "fractures",
                                              "area",
                                              "associated_fraction",
                                              "distance_median",
                                              "distance_p95",
                                              "held_out_associated_fraction",
                                              "held_out_distance_median",
                                              "held_out_distance_p95",
                                              "recoverable",
                                              "recovered"};
  std::map<std::string, statistics::Moments> moments;
  results.for_each([&](std::uint64_t, const Record& record) {
    for (const std::string& name : names) {
      for (const std::string& path : {name, "start/" + name}) {
        if (record.arrays.contains("seismic/" + path)) moments[path].add(record.scalar("seismic/" + path));
      }
    }
  });
  const auto mean = [&](const std::string& path) { return moments[path].mean(); };
  std::vector<std::vector<std::string>> rows{{results.completed() > 1 ? "mean" : "", "start", "fitted"}};
  for (const std::string& name : names) {
    if (!moments.contains(name)) continue;
    const bool has_start = moments.contains("start/" + name);
    summary.json[name] = json_number(mean(name));
    if (has_start) summary.json["start"][name] = json_number(mean("start/" + name));
    rows.push_back({name, has_start ? format_number(mean("start/" + name)) : "", format_number(mean(name))});
  }
  summary.table += format_table(rows);
}

}  // namespace

Study seismic_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  const std::shared_ptr<const NetworkSource> source = read_seismic_source(case_file.root());
  Study study{.realizations = read_realizations(case_file.root()),
              .team_size = source->team_size(),
              .common = source->common()};
  study.common.merge("network/", store::to_record(source->box()));
  study.compute = [source](std::uint64_t realization, Team& team, const Record&) {
    Record record;
    const network::Network network = source->realize(realization, team, record);
    record.merge("network/", store::to_record(network));
    return record;
  };
  study.conclude = summarize_fits;
  return study;
}

}  // namespace kluft::study
