#include "simulation/warnings.hpp"

#include <fmt/format.h>

#include "flow/recharge.hpp"

namespace kluft::simulation {
namespace {

class Doubts {
 public:
  Doubts(const Result& result, const Stages& stages)
      : result_(result), stages_(stages), model_(stages.model), section_(stages.section) {}

  void of_discharge(const Resolution& resolution) {
    constexpr double coarse_bound = 0.25;  // the bound is about twice the error
    const flow::Solution& flow = result_.flow;
    if (model_.tolerance && flow.error > *model_.tolerance && resolution.looser == 1) {
      const bool is_full = result_.vertices() >= section_.mesh.max_vertices / 3;
      warn("", is_full ? "did not reach mesh.tolerance; see its discharge_error and mesh.max_vertices"
                       : "did not reach mesh.tolerance, as its error falls too slowly; see its discharge_error");
    } else if (!model_.tolerance && !resolution.splits && flow.error > coarse_bound) {
      warn("the discharge of ", fmt::format("may be over 10 % {} on this mesh; set mesh.tolerance = 0.01",
                                            result_.volume ? "off" : "too high"));
    }
  }

  void of_openings() {
    const std::vector<double>& undelivered = result_.flow.field.undelivered;
    const std::vector<int> lost = flow::lost_recharge(result_.flow.mesh, section_.boundary, result_.flow.field);
    for (std::size_t i = 0; i < result_.outlets.size(); ++i) {
      const Outlet& outlet = result_.outlets[i];
      const bool is_cut_off = i < undelivered.size() && undelivered[i] > 0;
      if (outlet.meets_flowing_fracture == false && (is_cut_off || result_.repair.length_after > 0)) {
        warn(fmt::format("the well \"{}\" in ", outlet.name),
             is_cut_off ? "meets no flowing fracture and no permeable matrix, so its rate is left out"
                        : "meets no flowing fracture");
      } else if (std::count(lost.begin(), lost.end(), static_cast<int>(i)) > 0) {
        warn("", fmt::format("loses recharge on \"{}\", where it finds no way through the rock to a pressure",
                             outlet.name));
      } else if (is_cut_off) {
        warn(fmt::format("inflow at \"{}\" in ", outlet.name), "is left out where it has no way to a pressure");
      }
    }
  }

  void of_openings(const volume::Flow& flow, const volume::Block& block) {
    for (const Outlet& outlet : result_.outlets) {
      const auto is_own = [&](const volume::Well& well) {
        return well.name == outlet.name && well.rate.value_or(0) != 0;
      };
      if (outlet.meets_flowing_fracture != false) continue;
      warn(fmt::format("the well \"{}\" in ", outlet.name), std::any_of(block.wells.begin(), block.wells.end(), is_own)
                                                                ? "meets no flowing fracture, so its rate is left out"
                                                                : "meets no flowing fracture");
    }
    for (int i = 0; i < block.first_well(); ++i) {
      const volume::Condition& condition = block.condition(i);
      if (condition.kind != flow::Kind::inflow || condition.value == 0) continue;
      if (flow.net_inflow[i] == 0 || (flow.is_cut_off[i] && !condition.is_recharge))
        warn(fmt::format("inflow at \"{}\" in ", block.name(i)), "is left out where it has no way to a pressure");
    }
  }

  void of_source(const transport::Breakthrough& curve) {
    if (section_.volume ? std::holds_alternative<transport::AllInflow>(section_.volume->origin)
                        : std::holds_alternative<transport::AllInflow>(section_.sites.source))
      return;
    const double trapped = curve.response.trapped;
    if (trapped > 1e-9) {
      warn(trapped == 1 ? "the source in " : "part of the source in ",
           "lies where neither water nor diffusion takes it to an outlet");
    } else if (curve.response.steps == 0 && curve.response.particles == 0) {
      warn("the source in ", "releases nothing, as no water or pore space is there");
    }
  }

  void of_curve(const transport::Breakthrough& curve) {
    constexpr double coarse_curve = 0.1;
    if (result_.curve_missed_tolerance && result_.volume) {
      warn("the curve of ", "did not reach mesh.tolerance; see its breakthrough_error");
    } else if (result_.curve_missed_tolerance) {
      warn("the curve of ",
           fmt::format("did not reach mesh.tolerance; see its breakthrough_error{}. A sharp front needs a smaller "
                       "mesh.size, or particles",
                       curve.observers.empty() ? "" : " and concentration_error"));
    } else if (!model_.tolerance && curve.errors.curve > coarse_curve * curve.response.moments.mass) {
      warn("the curve of ", "may be off by over 10 % of its mass on this mesh; set mesh.tolerance = 0.01");
    }
    if (model_.transport.is_step()) return;
    if (curve.tail > 0.01) {
      warn("over 1 % of the solute leaves ",
           fmt::format("after the curve ends at {:.3g} s; raise transport.end_time", stages_.times.back()));
    } else if (!model_.axis.graded && *std::max_element(curve.flux.begin(), curve.flux.end()) < curve.peak.flux / 2) {
      warn("the peak of ",
           "falls between the times of its curve; set transport.spacing = \"graded\", or more transport.steps");
    }
  }

  std::vector<std::string> warnings;

 private:
  void warn(std::string_view before, std::string_view after) {
    warnings.push_back(fmt::format("{}section \"{}\" {}", before, section_.plane.name, after));
  }

  const Result& result_;
  const Stages& stages_;
  const model::Model& model_;
  const model::Section& section_;
};

}  // namespace

std::vector<std::string> warnings_on(const Result& result, const Stages& stages, const Resolution& resolution) {
  Doubts doubts(result, stages);
  doubts.of_discharge(resolution);
  if (result.volume && stages.section.volume) {
    doubts.of_openings(result.volume->flow, stages.section.volume->block);
  } else {
    doubts.of_openings();
  }
  if (result.transport) {
    doubts.of_source(*result.transport);
    doubts.of_curve(*result.transport);
  }
  return std::move(doubts.warnings);
}

}  // namespace kluft::simulation
