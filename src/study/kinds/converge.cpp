#include <fmt/format.h>

#include "case/levels.hpp"
#include "study/flow/convergence.hpp"
#include "study/flow/repairs.hpp"
#include "study/kinds/kinds.hpp"
#include "study/uncertainty/varied_simulation.hpp"

namespace kluft::study {

Study convergence_study(const cases::CaseFile& case_file, bool with_fields) {
  const auto varied = std::make_shared<const VariedSimulation>(
      case_file, Simulation::Wanted{.fields = with_fields, .levels = true}, false);
  const Simulation* simulation = &varied->base();
  const cases::CaseTable root = case_file.root();
  const simulation::Convergence convergence = cases::read_convergence(root, simulation->model());

  Study study = varied->study(root);
  for (const model::Section& section : simulation->model().sections) {
    study.common.merge(group_of(section), scales(convergence, section));
  }
  if (simulation->model().tolerance) {
    study.common.warnings.push_back(fmt::format(
        "the levels split a mesh that is adapted to a tolerance of {:g}, so the finest has {:g} times its vertices",
        convergence.looser * simulation->model().tolerance.value_or(0), std::pow(4, convergence.levels - 1)));
  }
  // The finest level costs more than all the others, so a second rank is all that a lone realization can use.
  if (study.realizations == 1)
    study.team_size = std::max(study.team_size, 2 * static_cast<int>(simulation->model().sections.size()));
  study.compute = [=](std::uint64_t realization, Team& team, const Record& common) {
    const auto resolutions = [&](const model::Section& section) { return convergence.resolutions(section); };
    Record record;
    const Draws::Values values = varied->draws().of(realization);
    varied->draws().store(values, record);
    const auto drawn = varied->with(values);
    const network::Network network = drawn->source().realize(realization, team, record);
    for (const auto& solved : drawn->solve(network, realization, team, common, resolutions, record)) {
      add_section(collect(convergence, solved.records), solved.section, record);
    }
    return record;
  };
  study.conclude = [=](const Results& results, Summary& summary) {
    for (const model::Section& section : varied->base().model().sections) {
      conclude(convergence, section, results, summary);
      report_repairs(section, results, summary);
    }
  };
  return study;
}

}  // namespace kluft::study
