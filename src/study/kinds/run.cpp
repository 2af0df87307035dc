#include "case/levels.hpp"
#include "study/flow/multilevel.hpp"
#include "study/flow/repairs.hpp"
#include "study/kinds/kinds.hpp"
#include "study/uncertainty/observations.hpp"
#include "study/uncertainty/parameters.hpp"
#include "study/uncertainty/posterior.hpp"
#include "study/uncertainty/questions.hpp"
#include "study/uncertainty/sensitivity.hpp"
#include "study/uncertainty/sweep.hpp"
#include "study/uncertainty/varied_simulation.hpp"

namespace kluft::study {
namespace {

class EnsembleRun {
 public:
  EnsembleRun(const cases::CaseFile& case_file, bool with_fields)
      : simulation_(case_file, {with_fields, true, case_file.root().has("multilevel")}, true),
        multilevel_(cases::read_multilevel(case_file.root(), simulation_.base().model())),
        questions_(read_questions(case_file, simulation_.base().model())),
        is_alone_(with_fields) {
    const cases::CaseTable root = case_file.root();
    has_random_networks_ = !root.table("network").tables("sets").empty() || root.has("elastic") || root.has("seismic");
    if (multilevel_ && draws().sweep()) root.fail("sweep", "a case takes either [sweep] or [multilevel]");
  }

  /// With all but `compute` and `conclude`.
  Study study(const cases::CaseTable& root) const {
    Study study = simulation_.study(root);
    study.is_scrambled = !draws().parameters().empty();
    if (const auto& sweep = draws().sweep()) describe_sweep(*sweep, study.common);
    return study;
  }

  Record compute(std::uint64_t realization, Team& team, const Record& common) const {
    Draws::Values values = draws().of(realization);
    std::shared_ptr<const Simulation> simulation = simulation_.with(values);
    Record record;
    draws().store(values, record);
    network::Network network = simulation->source().realize(realization, team, record);
    solve(*simulation, network, realization, team, common, record);
    const auto& sweep = draws().sweep();
    if (!sweep) return record;

    std::vector<Record> by_value{std::move(record)};
    for (const double value : std::span(sweep->values).subspan(1)) {
      values.back() = value;
      simulation = simulation_.with(values);
      Team alone;  // a realization has one checkpoint, which is that of its first network
      if (Record unused; sweep->key.is_of_sets) network = simulation->source().realize(realization, alone, unused);
      solve(*simulation, network, realization, team, common, by_value.emplace_back());
    }
    return join_sweep(std::move(by_value));
  }

  void conclude(const Results& results, Summary& summary) const {
    for (const model::Section& section : simulation_.base().model().sections) {
      if (multilevel_) study::conclude(*multilevel_, section, results, summary);
      report_repairs(section, results, summary);
    }
    if (const auto& sweep = draws().sweep()) report_sweep(*sweep, results.common(), summary);
    report_parameters(draws(), summary);
    report_sensitivity(draws(), has_random_networks_, results, summary);
    report_thresholds(questions_.thresholds, results, {}, summary);
    // They are not among the common warnings, which a resumed study keeps from its start.
    std::vector<std::string>& warnings = summary.record.warnings;
    for (const std::string& warning : questions_.warnings) {
      if (std::count(warnings.begin(), warnings.end(), warning) == 0) warnings.push_back(warning);
    }
    report_observations(questions_.observations, results.common(), summary);
    if (questions_.observations.empty() || is_alone_) return;

    const Weighting weighting = weigh_realizations(questions_.observations, results, summary);
    report_posterior(results, weighting, summary);
    report_thresholds(questions_.thresholds, results, weighting, summary);
  }

 private:
  const Draws& draws() const { return simulation_.draws(); }

  void solve(const Simulation& simulation, const network::Network& network, std::uint64_t realization, Team& team,
             const Record& common, Record& record) const {
    const auto resolutions = [&](const model::Section& section) {
      return multilevel_ ? multilevel_->resolutions(section, realization)
                         : std::vector{simulation::Resolution{section.mesh.size}};
    };
    for (auto& [section, solves] : simulation.solve(network, realization, team, common, resolutions, record)) {
      if (team.rank() != 0) break;
      add_section(multilevel_ ? collect(*multilevel_, solves) : std::move(solves.front()), section, record);
    }
  }

  VariedSimulation simulation_;
  std::optional<simulation::Multilevel> multilevel_;
  Questions questions_;
  bool is_alone_;  ///< one realization is run alone, and has no others to be weighed against
  bool has_random_networks_ = false;
};

}  // namespace

Study ensemble_study(const cases::CaseFile& case_file, bool with_fields) {
  const auto run = std::make_shared<const EnsembleRun>(case_file, with_fields);
  Study study = run->study(case_file.root());
  study.compute = std::bind_front(&EnsembleRun::compute, run);
  study.conclude = std::bind_front(&EnsembleRun::conclude, run);
  return study;
}

}  // namespace kluft::study
