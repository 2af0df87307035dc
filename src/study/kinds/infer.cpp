#include <numeric>
#include <set>

#include "anneal/engine.hpp"
#include "case/chains.hpp"
#include "store/networks.hpp"
#include "study/kinds/kinds.hpp"
#include "study/records.hpp"
#include "study/uncertainty/chains.hpp"
#include "study/uncertainty/paths.hpp"
#include "study/uncertainty/posterior_model.hpp"

namespace kluft::study {
namespace {

void check_can_infer(const VariedSimulation& simulation, const Questions& questions, const cases::CaseTable& root) {
  if (questions.observations.empty()) root.fail("observations", "chains need [[observations]] to fit");
  const network::Generator* generator = simulation.base().source().generator();
  if (generator == nullptr) {
    root.fail("",
              "chains move the fractures of [[network.sets]], and cannot also keep what [anneal], [elastic] or "
              "[seismic] ask for; weight an ensemble with `kluft run`");
  }
  const network::NetworkSettings& settings = generator->settings();
  if (settings.sets.empty() && simulation.draws().empty()) {
    root.fail("", "nothing in the case is unknown; chains need [uncertain] or [[network.sets]]");
  }
  const std::vector<cases::CaseTable> sets = root.table("network").tables("sets");
  for (std::size_t i = 0; i < sets.size(); ++i) {
    if (settings.sets[i].centres) sets[i].fail("centres", "chains cannot move the fractures of a centre model");
  }
  if (settings.anchor != network::Anchor::centre) root.table("network").fail("anchor", "chains need \"centre\"");
  if (root.has("sweep")) root.fail("sweep", "chains take no sweep; remove it (--set sweep=)");
}

/// The coldest rung starts so hot that the first state's misfit hardly counts, and is at 1 halfway through the burn-in.
anneal::Schedule with_cooling(anneal::Schedule schedule, double first_objective) {
  const int cooling_steps = (schedule.max_steps - schedule.sampled_steps) / 2;
  const double first = cooling_steps > 0 ? std::max(first_objective, 1.0) : 1;
  schedule.initial_temperature = first;
  schedule.cooling = std::pow(first, -1.0 / std::max(cooling_steps, 1));
  return schedule;
}

/// The samples, and the last of them as `run` and `generate` would store it.
Record record_chain(const anneal::History& history, PosteriorModel& model, const NetworkSource& source) {
  std::vector<Record> samples;
  std::set<std::string> warnings;
  for (const Bytes& sample : history.samples) {
    model.load(sample);
    samples.push_back(model.forecasts());
    warnings.insert(samples.back().warnings.begin(), samples.back().warnings.end());
  }
  Record record = model.solve();
  record.warnings.assign(warnings.begin(), warnings.end());
  record.merge(samples_group,
               stack(samples, {"sample", samples.size()}, [](const std::string& /*path*/) { return true; }));
  add_history(history, record);
  const network::Network network = model.network();
  record.merge("network/", store::to_record(network));
  for (const network::Section& section : source.sections()) {
    record.merge("sections/" + section.name + "/traces/",
                 store::to_record(network::section_of(network, section).traces));
  }
  return record;
}

}  // namespace

// Each realization is one tempered chain.
Study infer_study(const cases::CaseFile& case_file, bool with_fields) {
  const auto simulation =
      std::make_shared<const VariedSimulation>(case_file, Simulation::Wanted{with_fields, true}, false);
  const auto questions = std::make_shared<const Questions>(read_questions(case_file, simulation->base().model()));
  const cases::CaseTable root = case_file.root();
  check_can_infer(*simulation, *questions, root);
  const cases::Chains chains = cases::read_chains(root);

  Study study = simulation->study(root);
  study.realizations = chains.count;
  study.team_size = chains.schedule.replicas;
  study.takes_target = false;
  study.has_statistics = [](const std::string& /*path*/) { return false; };
  std::vector<double> numbers(chains.schedule.sampled_steps);
  std::iota(numbers.begin(), numbers.end(), 0);
  study.common.set_list(samples_group + "sample", std::move(numbers), "1");
  study.common.merge("network/", store::to_record(simulation->base().source().box()));
  study.common.warnings.insert(study.common.warnings.end(), questions->warnings.begin(), questions->warnings.end());

  study.compute = [=](std::uint64_t chain, Team& team, const Record& common) {
    PosteriorModel model(*simulation, questions->observations, common, chain);
    const anneal::Schedule schedule = with_cooling(chains.schedule, model.objective());
    const anneal::History history = anneal::anneal(model, schedule, simulation->base().model().seed, chain, team);
    return team.rank() == 0 ? record_chain(history, model, simulation->base().source()) : Record();
  };
  study.conclude = [=](const Results& results, Summary& summary) { report_chains(*questions, results, summary); };
  return study;
}

}  // namespace kluft::study
