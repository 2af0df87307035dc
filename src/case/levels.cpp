#include "case/levels.hpp"

#include <fmt/format.h>

#include "case/located.hpp"
#include "formats/text.hpp"
#include "simulation/dependence.hpp"

namespace kluft::cases {
namespace {

bool has_outlet(const model::Model& model, std::string_view name) {
  const auto is_in = [&](const auto& places) {
    return std::any_of(places.begin(), places.end(), [&](const auto& place) { return place.name == name; });
  };
  return std::any_of(model.sections.begin(), model.sections.end(), [&](const model::Section& section) {
    return is_in(section.boundary.openings) || is_in(section.sites.observers);
  });
}

}  // namespace

simulation::Convergence read_convergence(const CaseTable& root, const model::Model& model) {
  simulation::Convergence plan;
  const CaseTable table = root.table("converge");
  if (table.has("sizes")) {
    plan.listed_sizes = table.numbers("sizes", 0, positive);
    plan.levels = plan.listed_sizes.size();
    if (plan.levels < 3 || std::adjacent_find(plan.listed_sizes.begin(), plan.listed_sizes.end(), std::less_equal()) !=
                               plan.listed_sizes.end()) {
      table.fail("sizes", "must be three or more sizes, each smaller than the one before");
    }
    if (model.tolerance) table.fail("sizes", "cannot be combined with mesh.tolerance; give converge.levels");
  } else {
    plan.levels = table.integer_or("levels", 3, {3, 12});
  }
  // The error of the flow halves with each split, so the finest level is then about as accurate as was asked.
  if (model.tolerance && root.edition() > 1) plan.looser = std::exp2(plan.levels - 1);
  plan.time_levels = table.integer_or("time_levels", 3, {0, 8});
  if (plan.time_levels == 1 || plan.time_levels == 2) table.fail("time_levels", "must be 0, or at least 3");
  if (!model.has_transport()) plan.time_levels = 0;
  plan.tolerance = table.number_or("tolerance", plan.tolerance, positive_fraction);
  plan.metrics =
      table.has("metrics") ? table.texts("metrics") : std::vector<std::string>{"discharge", "t05", "t50", "t95"};
  for (const std::string& metric : plan.metrics) {
    if (!simulation::converges(metric)) {
      table.fail("metrics",
                 fmt::format("\"{}\" is not a metric that converges, such as t50 or outlets/NAME/t50", metric));
    }
    if (metric.starts_with("outlets/") && !has_outlet(model, formats::words(metric, "/").at(1))) {
      table.fail("metrics", fmt::format("\"{}\" names no side, stretch, well or point of the case", metric));
    }
    if (table.has("metrics") && !model.has_transport() &&
        simulation::dependence_of(metric) == simulation::Metric::Depends::on_mesh_and_steps) {
      table.fail("metrics", fmt::format("\"{}\" needs transport, and transport.scheme is \"none\"", metric));
    }
  }
  for (const model::Section& section : model.sections) {
    located(table, plan.listed_sizes.empty() ? "levels" : "sizes",
            [&] { check_mesh_size(section, plan.sizes(section).back()); });
  }
  return plan;
}

std::optional<simulation::Multilevel> read_multilevel(const CaseTable& root, const model::Model& model) {
  if (!root.has("multilevel")) return std::nullopt;
  const CaseTable table = root.table("multilevel");
  if (model.tolerance) table.fail("", "needs nested meshes, so it cannot be combined with mesh.tolerance");
  if (root.table("ensemble").has("standard_error")) {
    table.fail("", "cannot be combined with ensemble.standard_error; extend the study with --resume instead");
  }
  simulation::Multilevel multilevel;
  multilevel.every = {1};
  for (const double every : table.has("every") ? table.numbers("every", 0, {1, 1e9}) : std::vector{8.0, 32.0}) {
    if (std::fmod(every, static_cast<double>(multilevel.every.back())) != 0) {
      table.fail("every", "each must be a whole multiple of the one before");
    }
    multilevel.every.push_back(static_cast<std::uint64_t>(every));
  }
  if (multilevel.levels() < 2 || multilevel.levels() > 8) table.fail("every", "must have one to seven numbers");
  return multilevel;
}

}  // namespace kluft::cases
