#include "case/levels.hpp"
#include "study/flow/multilevel.hpp"
#include "study/flow/repairs.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::study {

Study ensemble_study(const cases::CaseFile& case_file, bool with_fields) {
  const cases::CaseTable root = case_file.root();
  const auto simulation =
      std::make_shared<const Simulation>(root, Simulation::Wanted{with_fields, true, root.has("multilevel")});
  const std::optional<simulation::Multilevel> multilevel = cases::read_multilevel(root, simulation->model());

  Study study = simulation->study(root);
  study.compute = [=](std::uint64_t realization, Team& team, const Record& common) {
    const auto resolutions = [&](const model::Section& section) {
      return multilevel ? multilevel->resolutions(section, realization)
                        : std::vector{simulation::Resolution{section.mesh.size}};
    };
    Record record;
    for (auto& [section, solves] : simulation->solve(realization, team, common, resolutions, record)) {
      if (team.rank() != 0) break;
      add_section(multilevel ? collect(*multilevel, solves) : std::move(solves.front()), section, record);
    }
    return record;
  };
  study.conclude = [=](const Results& results, Summary& summary) {
    for (const model::Section& section : simulation->model().sections) {
      if (multilevel) conclude(*multilevel, section, results, summary);
      report_repairs(section, results, summary);
    }
  };
  return study;
}

}  // namespace kluft::study
