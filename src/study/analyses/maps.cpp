#include "study/analyses/maps.hpp"

#include <fmt/format.h>

#include "analysis/trace_directions.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/sample.hpp"
#include "store/networks.hpp"
#include "study/records.hpp"

namespace kluft::study {
namespace {

constexpr int rose_bins = 18;

/// Into `json`, and into `record` beneath `prefix`. Returns the rows of a table.
std::vector<std::vector<std::string>> report(const analysis::Topology& t, formats::Json& json, Record& record,
                                             const std::string& prefix) {
  std::vector<std::vector<std::string>> rows;
  const auto put = [&](const std::string& group, const std::string& name, auto value, const std::string& units) {
    (group.empty() ? json : json[group])[name] = value;
    record.set(prefix + group + (group.empty() ? "" : "/") + name, static_cast<double>(value), units);
    rows.push_back({group.empty() ? name : name + " " + group, format_number(static_cast<double>(value)),
                    units == "1" ? "" : units});
  };
  put("", "traces", t.traces, "1");
  put("", "trace_length", t.trace_length, "m");
  put("", "area", t.area, "m2");
  put("", "p21", t.p21(), "1/m");
  put("", "p20", t.p20(), "1/m2");
  put("nodes", "x", t.x, "1");
  put("nodes", "y", t.y, "1");
  put("nodes", "i", t.i, "1");
  put("nodes", "e", t.e, "1");
  put("", "branches", t.branches(), "1");
  put("", "connections_per_branch", t.connections_per_branch(), "1");
  put("", "connections_per_trace", t.connections_per_trace(), "1");
  return rows;
}

Record describe(const analysis::DirectionSample& sample) {
  const analysis::DirectionStatistics& statistics = sample.statistics;
  Record record = to_record(statistics);
  record.set("azimuth", statistics.scanlines.azimuth, "degree");
  record.set("scanline_distance", statistics.scanlines.distance, "m");
  record.set("segment_length", statistics.scanlines.segment, "m");
  record.set("traces", static_cast<double>(sample.lengths.size()), "1");
  record.set("mean_trace_length", statistics::moments_of(sample.lengths).mean(), "m");
  record.set("mean_spacing", statistics::moments_of(sample.spacings).mean(), "m");
  if (const auto model = analysis::fit_variogram(statistics)) {
    record.set("nugget", model->nugget, "1");
    record.set("partial_sill", model->partial_sill, "1");
    record.set("range", model->range, "m");
  }
  return record;
}

void report_directions(const std::vector<analysis::DirectionSample>& directions, Summary& summary) {
  std::vector<std::vector<std::string>> rows;
  for (const char* name : {"azimuth", "scanline_distance", "segment_length", "traces", "mean_trace_length",
                           "mean_spacing", "p", "variance", "nugget", "partial_sill", "range"}) {
    rows.push_back({name});
  }
  summary.json["directions"] = formats::Json::array();
  for (const analysis::DirectionSample& direction : directions) {
    const Record record = describe(direction);
    formats::Json json = formats::Json::object();
    for (const auto& [name, array] : record.arrays) {
      json[name] = array.dimensions.empty() ? formats::Json(array.values.front()) : formats::Json(array.values);
    }
    summary.json["directions"].push_back(json);
    for (auto& row : rows) row.push_back(format_number(record.scalar(row.front())));
    summary.record.merge("directions/" + direction.statistics.name + "/", record);
  }
  if (!directions.empty()) summary.table += "\n" + format_table(rows);
}

void report_rose(const std::vector<network::Trace>& traces, Summary& summary) {
  std::vector<double> middles(rose_bins);
  for (int bin = 0; bin < rose_bins; ++bin) middles[bin] = (bin + 0.5) * 180 / rose_bins;
  const std::vector<double> lengths = analysis::rose(traces, rose_bins);
  summary.json["rose"]["azimuth"] = middles;
  summary.json["rose"]["length"] = lengths;
  summary.record.set("rose/azimuth", middles, "degree", {{"azimuth", rose_bins}});
  summary.record.set("rose/length", lengths, "m", {{"azimuth", rose_bins}});
}

/// Reports each map, and returns the directions averaged over them.
std::vector<analysis::DirectionSample> measure_maps(const std::vector<Map>& maps,
                                                    const std::vector<analysis::Scanlines>& scanlines,
                                                    Summary& summary) {
  std::vector<std::vector<analysis::DirectionSample>> by_direction(scanlines.size());
  summary.json["maps"] = formats::Json::array();
  for (std::size_t index = 0; index < maps.size(); ++index) {
    const Map& map = maps[index];
    const std::string prefix = fmt::format("maps/{}/", index + 1);
    Record& record = summary.record;
    formats::Json json = formats::Json::object();
    json["file"] = record.texts[prefix + "file"] = map.file;
    json["format"] = record.texts[prefix + "format"];
    json["snap"] = map.snap;
    record.set(prefix + "snap", map.snap, "m");
    report(map.topology, json, record, prefix + "topology/");
    summary.json["maps"].push_back(json);
    summary.table += fmt::format("{} ({})\n", map.file, record.texts[prefix + "format"]);

    record.merge(prefix + "traces/", store::to_record(map.inside));
    std::vector<network::Trace> rings;
    for (const Ring& ring : map.region.rings()) rings.push_back({ring, std::ssize(rings)});
    record.merge(prefix + "outline/", store::to_record(rings));

    std::vector<analysis::DirectionSample> samples;
    try {
      samples = analysis::measure(map.network.traces, map.region, scanlines);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}; change --scanline-distance or --segment-length", map.file, error.what()));
    }
    for (std::size_t i = 0; i < samples.size(); ++i) {
      record.merge(prefix + "directions/" + samples[i].statistics.name + "/", describe(samples[i]));
      by_direction[i].push_back(std::move(samples[i]));
    }
  }
  std::vector<analysis::DirectionSample> averages(scanlines.size());
  std::transform(by_direction.begin(), by_direction.end(), averages.begin(), analysis::average);
  return averages;
}

analysis::Topology total_topology(const std::vector<Map>& maps) {
  analysis::Topology total;
  for (const Map& map : maps) total = total + map.topology;
  return total;
}

std::vector<network::Trace> all_traces(const std::vector<Map>& maps) {
  std::vector<network::Trace> traces;
  for (const Map& map : maps) traces.insert(traces.end(), map.inside.begin(), map.inside.end());
  return traces;
}

}  // namespace

std::vector<analysis::Scanlines> default_scanlines(const std::vector<Map>& maps, std::vector<double> azimuths) {
  const std::vector<network::Trace> traces = all_traces(maps);
  if (azimuths.empty()) azimuths = analysis::main_directions(traces);

  const auto smallest = std::min_element(maps.begin(), maps.end(),
                                         [](const Map& a, const Map& b) { return a.topology.area < b.topology.area; });
  return analysis::default_scanlines(traces, total_topology(maps).area, smallest->region, azimuths);
}

std::vector<analysis::DirectionSample> summarize_maps(const std::vector<Map>& maps,
                                                      const std::vector<analysis::Scanlines>& scanlines,
                                                      Summary& summary) {
  const auto rows = report(total_topology(maps), summary.json, summary.record, "topology/");
  auto directions = measure_maps(maps, scanlines, summary);
  summary.table += format_table(rows);
  report_directions(directions, summary);
  report_rose(all_traces(maps), summary);
  return directions;
}

}  // namespace kluft::study
