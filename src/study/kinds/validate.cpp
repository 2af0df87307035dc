#include <fmt/format.h>

#include "analysis/windows.hpp"
#include "anneal/engine.hpp"
#include "case/located.hpp"
#include "case/model.hpp"
#include "case/network.hpp"
#include "case/sections.hpp"
#include "simulation/simulate.hpp"
#include "simulation/time_axis.hpp"
#include "store/networks.hpp"
#include "study/analyses/validation.hpp"
#include "study/analyses/window_forecasts.hpp"
#include "study/kinds/kinds.hpp"
#include "study/records.hpp"

namespace kluft::study {
namespace {

// With fewer, the rest of the map cannot tell how windows differ.
constexpr int fewest_windows = 4;
constexpr int most_windows = 400;
// The realizations of each window whose traces are stored for the report.
constexpr std::uint64_t shown_members = 2;

std::vector<Box2> read_windows(const cases::CaseTable& table, const Region& region) {
  if (cases::at_most_one(table, {"windows", "size"}) != "size") {
    const auto count = static_cast<int>(table.integer_or("windows", 12, {fewest_windows, most_windows}));
    std::vector<Box2> windows = analysis::largest_windows(region, count);
    if (windows.empty()) table.fail("windows", "the domain is too narrow or ragged for so many; give validate.size");
    return windows;
  }
  const double side = table.number("size", {std::sqrt(region.area() / most_windows), infinity});
  std::vector<Box2> windows = analysis::cut_windows(region, side);
  if (std::ssize(windows) < fewest_windows) {
    table.fail("size",
               fmt::format("{} such windows fit into the domain, and {} are needed", windows.size(), fewest_windows));
  }
  return windows;
}

/// The case's map, its windows, and the rock and boundaries of each.
struct Validation {
  explicit Validation(const cases::CaseTable& root) {
    cases::Notes notes;
    network::NetworkSettings network = cases::read_network(root, notes);
    if (network.dimension != 2 || !network.sets.empty() || root.has("anneal")) {
      root.fail("network", "validate needs a mapped 2D network: network.traces, without sets or [anneal]");
    }
    const Region region = cases::read_sections(root, 2, network.box).front().region;
    windows = read_windows(root.table("validate"), region);
    drop_properties(network.fixed.traces, notes);
    traces = network::clip(network.fixed.traces, region);

    // Abutments are as well drawn in a window as in the whole map.
    const double snap = root.table("mesh").maybe_number("snap", positive).value_or(default_snap(region));
    for (const Box2& box : windows) {
      cases::Notes again;
      models.push_back(cases::read_model(root, {{"main", Region(box)}}, true, models.empty() ? notes : again));
      models.back().sections.front().mesh.snap = snap;
      if (!models.back().tolerance) models.back().estimates_curve_error = false;  // nothing here would show it
    }
    cases::located(root.table("fractures"), "aperture",
                   [&] { model::check_apertures(network.fixed, models.front().fractures); });
    forecasts = cases::located(root, "network",
                               [&] { return std::make_unique<WindowForecasts>(traces, region, windows, snap); });

    metrics = {simulation::find_metric("discharge")};
    if (models.front().has_transport())
      metrics.insert(metrics.end(), {simulation::find_metric("t05"), simulation::find_metric("t50")});
    common = study::to_record(notes);
    describe(region);
  }

  static void drop_properties(std::vector<network::Trace>& traces, cases::Notes& notes) {
    bool dropped = false;
    for (network::Trace& trace : traces) {
      for (const network::PropertyColumn& column : network::property_columns) {
        dropped = dropped || (trace.properties.*column.member).has_value();
      }
      trace.properties = {};
    }
    if (dropped)
      notes.warnings.emplace_back("validate forecasts geometry, so the map's own properties give way to [fractures]");
  }

  void describe(const Region& region) {
    std::vector<double> corners;
    for (const Box2& box : windows) corners.insert(corners.end(), {box.min.x, box.min.y, box.max.x, box.max.y});
    common.set("validate/corners", corners, "m", {{"window", windows.size()}, {"bound", 4}});
    common.merge("validate/traces/", store::to_record(traces));
    std::vector<network::Trace> rings;
    for (const Ring& ring : region.rings()) rings.push_back({ring, std::ssize(rings)});
    common.merge("validate/outline/", store::to_record(rings));
  }

  Record solve(const std::vector<network::Trace>& network, std::size_t window, std::uint64_t realization) const {
    const model::Model& model = models[window];
    const model::Section& section = model.sections.front();
    const std::vector<network::Trace> inside = network::clip(network, section.plane.region);
    // Windows differ by orders of magnitude in their arrivals, so each network gets a time axis of its own.
    std::vector<double> times;
    std::vector<std::string> restarts;
    if (model.has_transport())
      times = simulation::choose_times(
          model, section, 1, [&](int) { return std::vector(inside); }, restarts);
    Team alone;
    const simulation::Result result =
        simulation::Simulator(inside, model, section, realization).solve({section.mesh.size}, times, alone);
    Record record{.warnings = result.warnings};
    for (const simulation::Metric* metric : metrics)
      record.set(metric->name, metric->of(result).value_or(not_a_number), metric->units);
    if (realization < shown_members * windows.size()) record.merge("traces/", store::to_record(inside));
    return record;
  }

  Record compute(std::uint64_t realization, Team& team) const {
    const std::size_t window = realization % windows.size();
    const std::uint64_t seed = models[window].seed;
    const anneal::GeostatisticalProblem& problem = forecasts->problem(window);
    anneal::GeostatisticalModel annealed(problem, seed, realization);
    anneal::anneal(annealed, anneal::pattern_schedule(problem), seed, realization, team);

    Record record;
    record.set("validate/window_number", static_cast<double>(window), "1");
    if (realization < windows.size()) record.merge("validate/map/", solve(traces, window, realization));
    record.merge("validate/random/", solve(problem.generator.generate(seed, realization).traces, window, realization));
    record.merge("validate/annealed/", solve(annealed.network().traces, window, realization));
    return record;
  }

  std::vector<network::Trace> traces;
  std::vector<Box2> windows;
  std::vector<model::Model> models;  ///< by window
  std::unique_ptr<const WindowForecasts> forecasts;
  std::vector<const simulation::Metric*> metrics;
  Record common;
};

}  // namespace

Study validate_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  // Enough for a 5 to 95 % band that is not just the two most extreme members.
  constexpr std::uint64_t usual_members = 32;
  const cases::CaseTable root = case_file.root();
  const auto job = std::make_shared<const Validation>(root);
  Study study{.realizations = read_realizations(root, usual_members) * job->windows.size(), .common = job->common};
  study.compute = [job](std::uint64_t realization, Team& team, const Record&) {
    return job->compute(realization, team);
  };
  study.conclude = [job](const Results& results, Summary& summary) {
    report_validation(job->windows, job->metrics, results, summary);
  };
  study.has_statistics = [](const std::string& path) { return !path.starts_with("validate/"); };
  return study;
}

}  // namespace kluft::study
