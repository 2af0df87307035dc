#include "study/flow/convergence.hpp"

#include <fmt/format.h>

#include "simulation/dependence.hpp"
#include "statistics/extrapolation.hpp"
#include "statistics/sample.hpp"
#include "study/flow/levels.hpp"
#include "study/readable.hpp"
#include "study/section_tables.hpp"

namespace kluft::study {
namespace {

const std::string time_group = "time_steps/";

// The means of the arrays by level in one group. A realization counts for an array only if it has a value on every
// level, or the levels would average different rock.
std::map<std::string, Array> level_means(const Results& results, const std::string& group) {
  std::map<std::string, Array> means;
  std::map<std::string, std::vector<statistics::Moments>> moments;
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    for (const auto& [path, array] : record.arrays) {
      if (!path.starts_with(group)) continue;
      const std::string name = path.substr(group.size());
      if (simulation::dependence_of(name) == simulation::Metric::Depends::on_nothing) continue;
      means.try_emplace(name, array);
      if (!std::all_of(array.values.begin(), array.values.end(), [](double value) { return std::isfinite(value); }))
        continue;
      moments[name].resize(array.values.size());
      for (std::size_t i = 0; i < array.values.size(); ++i) moments[name][i].add(array.values[i]);
    }
  });
  for (const auto& [name, by_level] : moments) {
    for (std::size_t i = 0; i < by_level.size(); ++i) means[name].values[i] = by_level[i].mean();
  }
  return means;
}

// The distance between two curves is the area between them over that under one. The late times would swamp that for a
// cumulative curve, so there it is the mean over the curve's points, as a share of its last value.
std::vector<double> weights_of_curve(const std::string& name, const std::vector<double>& times,
                                     const std::vector<double>& curve) {
  if (!name.ends_with("cumulative")) return statistics::curve_weights(times, curve);
  std::vector<double> weights(curve.size(),
                              1 / (static_cast<double>(curve.size()) * (curve.back() > 0 ? curve.back() : 1)));
  return weights;
}

// Extrapolates every result in one group over `sizes`, and reports it.
class Findings {
 public:
  Findings(const Results& results, const std::string& section_group, const std::string& group,
           const std::vector<double>& sizes)
      : means_(level_means(results, group)) {
    for (const auto& entry : means_) paths_.insert(entry.first);
    for (const std::string& name : converging_results(paths_)) {
      std::vector<std::vector<double>> levels;
      for (std::size_t level = 0; level < sizes.size(); ++level) {
        const std::span<const double> values = level_of(means_.at(name), level);
        levels.emplace_back(values.begin(), values.end());
      }
      const bool is_curve = means_.at(name).dimensions.size() > 1;
      const std::vector<double> weights =
          is_curve ? weights_of_curve(name, results.common().arrays.at(section_group + "time").values, levels.back())
                   : std::vector{1.0};
      Finding finding{name, statistics::extrapolate(sizes, levels, weights), is_curve};
      for (const auto& level : levels) {
        finding.levels.push_back(is_curve ? statistics::weighted_distance(level, finding.fit.limit, weights)
                                          : level.front());
      }
      findings_.push_back(std::move(finding));
    }
  }

  void report(const std::string& title, const std::string& group, const std::vector<std::string>& wanted,
              formats::Json& json, Summary& summary) const {
    std::vector<std::vector<std::string>> rows{{title, "coarsest", "finest", "order", "extrapolated", "error", ""}};
    for (const auto& [name, array] : means_) {
      if (array.dimensions.size() > 1) continue;
      formats::Json& entry = member_for(json, name);
      entry["levels"] = array.values;
      for (const char* member : {"order", "extrapolated", "error"}) entry[member] = not_a_number;
    }
    for (const auto& [name, fit, is_curve, levels] : findings_) {
      const double limit = is_curve ? 0 : fit.limit.front();
      formats::Json& entry = member_for(json, name);
      entry["levels"] = levels;
      entry["order"] = fit.order;
      entry["extrapolated"] = limit;
      entry["error"] = fit.error;
      entry["asymptotic"] = fit.asymptotic;
      const bool is_wanted = is_shown(name, paths_) || std::count(wanted.begin(), wanted.end(), name) > 0;
      if (is_wanted && (!name.starts_with("outlets/") || (!is_curve && std::abs(limit) + fit.error > 0))) {
        const std::string& units = means_.at(name).units;
        const ReadableUnit unit =
            is_curve ? per_cent : readable_unit(units, units == "s" ? typical_time(limit) : limit);
        const auto digits = [&](double value) { return format_number(value / unit.size); };  // levels differ little
        rows.push_back({"  " + unit.label(name) + (is_curve ? " off" : ""), digits(levels.front()),
                        digits(levels.back()), std::isnan(fit.order) ? "-" : fmt::format("{:.2f}", fit.order),
                        digits(limit), unit.error(fit.error, limit),
                        fit.asymptotic || std::isnan(fit.error) ? "" : "not asymptotic"});
      }

      const Array& mean = means_.at(name);
      const std::string path = beside(group + name, "convergence");
      summary.record.arrays[path + "levels"] = mean;
      summary.record.set(path + "extrapolated", fit.limit, mean.units,
                         {mean.dimensions.begin() + 1, mean.dimensions.end()});
      summary.record.set(path + "order", fit.order, "1");
      summary.record.set(path + "error", fit.error, is_curve ? "1" : mean.units);
      summary.record.set(path + "asymptotic", fit.asymptotic ? 1 : 0, "1");
    }
    summary.table += format_table(rows);
  }

  struct Finding {
    std::string name;
    statistics::Extrapolation fit;
    bool is_curve = false;
    std::vector<double> levels;  // of a curve: each level's distance from the extrapolated one
  };
  const std::vector<Finding>& all() const { return findings_; }

 private:
  double typical_time(double otherwise) const {
    return means_.contains("t50") && means_.at("t50").values.back() > 0 ? means_.at("t50").values.back() : otherwise;
  }

  std::map<std::string, Array> means_;
  std::set<std::string> paths_;
  std::vector<Finding> findings_;
};

}  // namespace

Record scales(const simulation::Convergence& plan, const model::Section& section) {
  Record record;
  record.set("level", plan.sizes(section), "m", {{"level", plan.levels}});
  if (plan.time_levels > 0)
    record.set(time_group + "refinement", plan.refinements(), "1", {{"refinement", plan.time_levels}});
  return record;
}

Record collect(const simulation::Convergence& plan, const std::vector<Record>& solves) {
  Record record = stack_levels(std::span(solves).first(plan.levels), {"level", plan.levels});
  for (const auto& [path, array] : solves[plan.levels - 1].arrays) {
    if (path.starts_with("repair/") || path.starts_with("fields/") || path.starts_with("probes/") ||
        (path.starts_with("outlets/") && !simulation::converges(path)))
      record.arrays[path] = array;
  }
  if (plan.time_levels == 0) return record;
  std::vector<Record> timed{solves.front()};
  timed.insert(timed.end(), solves.begin() + static_cast<std::ptrdiff_t>(plan.levels), solves.end());
  for (auto& [path, array] : stack_levels(timed, {"refinement", plan.time_levels}).arrays) {
    if (path.starts_with("timings/")) {
      record.arrays[path] = std::move(array);
    } else if (simulation::dependence_of(path) == simulation::Metric::Depends::on_mesh_and_steps) {
      record.arrays[time_group + path] = std::move(array);
    }
  }
  return record;
}

void conclude(const simulation::Convergence& plan, const model::Section& section, const Results& results,
              Summary& summary) {
  const std::string group = group_of(section);
  const std::string& name = section.plane.name;
  const std::vector<double> h = plan.sizes(section);
  const Findings mesh(results, group, group, h);
  mesh.report(fmt::format("{}, {:g} m to {:g} m", name, h.front(), h.back()), group, plan.metrics,
              summary.json["sections"][name], summary);
  summary.json["mesh_sizes"][name] = h;
  if (plan.time_levels > 0) {
    std::vector<double> steps = plan.refinements();
    for (double& step : steps) step = 1 / step;
    Findings(results, group, group + time_group, steps)
        .report(fmt::format("{}, time step 1 to 1/{:g}", name, 1 / steps.back()), group + time_group, plan.metrics,
                summary.json["time_steps"][name], summary);
  }

  double recommended = h.front();  // the study says nothing of coarser meshes
  std::string unsettled;
  bool judged = false;
  for (const auto& [metric, fit, is_curve, levels] : mesh.all()) {
    if (std::count(plan.metrics.begin(), plan.metrics.end(), metric) == 0 || std::isnan(fit.error)) continue;
    judged = true;
    recommended = std::min(recommended, plan.size_needed(fit, is_curve));
    if (!fit.asymptotic) unsettled += (unsettled.empty() ? "" : ", ") + metric;
  }
  if (!judged) recommended = not_a_number;
  summary.json["recommended_size"][name] = recommended;
  summary.record.set(group + "convergence/recommended_size", recommended, "m");
  if (!judged) {
    summary.record.warnings.push_back(fmt::format(
        "none of converge.metrics has a value on every level of section \"{}\", so no mesh size is recommended", name));
    return;
  }
  summary.table += fmt::format("for an error of {:g} % in section {}, use mesh.size = {:.2g}\n", 100 * plan.tolerance,
                               name, recommended);
  if (!unsettled.empty()) {
    summary.record.warnings.push_back(
        fmt::format("the levels of section \"{}\" are not yet asymptotic for {}, so their "
                    "errors are rough; add a level",
                    name, unsettled));
  }
}

}  // namespace kluft::study
