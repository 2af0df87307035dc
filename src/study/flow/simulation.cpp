#include "study/flow/simulation.hpp"

#include <fmt/format.h>

#include "case/located.hpp"
#include "case/model.hpp"
#include "model/plausibility.hpp"
#include "simulation/time_axis.hpp"
#include "simulation/volume.hpp"
#include "study/flow/records.hpp"
#include "study/flow/volume_records.hpp"
#include "study/log.hpp"
#include "study/records.hpp"

namespace kluft::study {
namespace {

void report_restarts(const std::vector<std::string>& reasons) {
  for (const std::string& reason : reasons) say("warning: " + reason + "; meshing again");
}

}  // namespace

std::vector<Record> share(Team& team, std::size_t count, const std::function<Record(std::size_t)>& task) {
  std::vector<Record> records(count);
  ByteWriter mine;
  for (auto i = static_cast<std::size_t>(team.rank()); i < count; i += team.size()) {
    records[i] = task(i);
    if (team.size() > 1) mine.put(serialize(records[i]));
  }
  const std::vector<Bytes> all = team.all_gather(mine.bytes());
  for (std::size_t rank = 0; rank < all.size(); ++rank) {
    ByteReader in(all[rank]);
    for (std::size_t i = rank; !in.done(); i += all.size()) records[i] = store::deserialize_record(in.get<Bytes>());
  }
  return records;
}

std::string group_of(const model::Section& section) { return "sections/" + section.plane.name + "/"; }

void add_section(Record solve, const model::Section& section, Record& record) {
  const std::string timings = "timings/";
  for (auto& [path, array] : solve.arrays) {
    const bool is_timing = path.starts_with(timings);
    record.arrays[is_timing ? timings + "sections/" + section.plane.name + "/" + path.substr(timings.size())
                            : group_of(section) + path] = std::move(array);
  }
  solve.arrays.clear();
  record.merge(group_of(section), std::move(solve));
}

Simulation::Simulation(const cases::CaseTable& root, std::shared_ptr<const NetworkSource> source, Wanted wanted)
    : source_(std::move(source)), common_(source_->common()), wanted_(wanted) {
  cases::Notes notes;
  model_ = cases::read_model(root, source_->sections(), !wanted.levels, notes, source_->box());
  common_.merge("", to_record(notes));
  ranks_ = static_cast<int>(root.table("solver").integer_or("ranks", 1, {1, 1e5}));
  const bool has_snapshots = model_.has_transport() && !model_.transport.snapshots.empty();
  wanted_.fields = root.table("output").flag_or("fields", false) || wanted.fields || has_snapshots;

  network::Network first = source_->pilot_network(0);
  cases::located(root.table("fractures"), "aperture", [&] { model::check_apertures(first, model_.fractures); });
  for (std::string& warning : model::implausible_values(model_, first)) common_.warnings.push_back(std::move(warning));
  if (model_.has_transport() && model_.axis.needs_pilot()) first_pilot_network_ = std::move(first);

  for (const model::Section& section : model_.sections) {
    common_.merge(group_of(section), to_record(section, model_));
    if (!model_.has_transport() || model_.axis.needs_pilot()) continue;
    common_.set_list(group_of(section) + "time",
                     transport::uniform_times(model_.axis.end.value_or(0), model_.axis.steps), "s");
  }
}

Simulation::Simulation(const Simulation& base, const cases::CaseTable& root, bool sets_differ)
    : source_(sets_differ ? base.source_->with_sets(root) : base.source_), wanted_(base.wanted_), ranks_(base.ranks_) {
  base.first_pilot_network_.reset();
  cases::Notes noted_already;
  model_ = cases::read_model(root, source_->sections(), !wanted_.levels, noted_already, source_->box());
}

bool Simulation::keep_only(const std::string& section) {
  const auto is_other = [&](const model::Section& each) { return each.plane.name != section; };
  if (std::all_of(model_.sections.begin(), model_.sections.end(), is_other)) return false;
  std::erase_if(model_.sections, is_other);
  return true;
}

Study Simulation::study(const cases::CaseTable& root) const {
  Study study{
      .realizations = read_realizations(root), .team_size = std::max(source_->team_size(), ranks_), .common = common_};
  if (model_.has_transport() && model_.axis.needs_pilot())
    study.pilot = [this](Team& everyone) { return times_over(time_spans(everyone)); };
  return study;
}

Record Simulation::time_spans(Team& everyone) const {
  constexpr int most_networks = 8;
  std::vector<Record> spans = share(everyone, model_.sections.size(), [&](std::size_t i) {
    const model::Section& section = model_.sections[i];
    const auto network_of = [&](int number) {
      return number == 0 && first_pilot_network_ ? *first_pilot_network_ : source_->pilot_network(number);
    };
    const auto traces_of = [&](int number) { return network::cut(network_of(number), section.plane); };
    Record record;
    std::vector<std::string> restarts;
    if (const auto span = simulation::find_time_span(model_, section, most_networks, traces_of, restarts, network_of)) {
      record.set(group_of(section) + "onset", span->onset, "s");
      record.set(group_of(section) + "end", span->end, "s");
    }
    report_restarts(restarts);
    return record;
  });
  Record record;
  for (Record& span : spans) record.merge("", std::move(span));
  return record;
}

Record Simulation::times_over(const Record& spans) const {
  Record record;
  for (const model::Section& section : model_.sections) {
    const std::string group = group_of(section);
    const transport::TimeScales span{spans.scalar(group + "onset"), spans.scalar(group + "end")};
    record.set_list(group + "time", simulation::times_over(model_, span.end > 0 ? std::optional(span) : std::nullopt),
                    "s");
  }
  return record;
}

std::vector<Simulation::Solved> Simulation::solve(const network::Network& network, std::uint64_t realization,
                                                  Team& team, const Record& common, const Resolutions& resolutions,
                                                  Record& record) const {
  struct Task {
    std::size_t section;
    simulation::Resolution resolution;
    bool is_first;
  };
  first_pilot_network_.reset();
  std::vector<Solved> solved;
  std::vector<Task> tasks;
  for (const model::Section& section : model_.sections) {
    const std::size_t before = tasks.size();
    for (const auto& resolution : resolutions(section))
      tasks.push_back({solved.size(), resolution, tasks.size() == before});
    solved.push_back({section});
  }

  const bool distributed = ranks_ > 1;
  Team alone;
  std::vector<network::Trace> traces;
  std::optional<simulation::Simulator> simulator;
  std::optional<simulation::VolumeSimulator> volume;
  const model::Section* current = nullptr;
  std::vector<Record> records = share(distributed ? alone : team, tasks.size(), [&](std::size_t i) {
    const model::Section& section = model_.sections[tasks[i].section];
    if (section.volume) {
      if (!volume) volume.emplace(network, model_, section, realization);
    } else if (std::exchange(current, &section) != &section) {
      traces = network::cut(network, section.plane);
      simulator.emplace(traces, model_, section, realization);
    }
    if (tasks.size() > 1) {
      show_step(fmt::format("realization {}: solve {} of {}, in section \"{}\"", realization, i + 1, tasks.size(),
                            section.plane.name));
    }
    std::span<const double> times;
    if (model_.has_transport()) times = common.arrays.at(group_of(section) + "time").values;
    const auto solve_with = [&](auto& solver) {
      simulation::Result result = solver.solve(tasks[i].resolution, times, distributed ? team : alone);
      if (wanted_.clusters && tasks[i].is_first) result.clusters = solver.clusters();
      return result;
    };
    const simulation::Result result = section.volume ? solve_with(*volume) : solve_with(*simulator);
    report_restarts(result.mesher_restarts);
    Record own = to_record(result, section);
    if (wanted_.fields && result.volume) own.merge("fields/", to_record(*result.volume));
    if (wanted_.fields && !result.volume)
      own.merge("fields/", to_record(result.carrier ? *result.carrier : result.flow, result.rock, traces));
    return own;
  });
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    record.warnings.insert(record.warnings.end(), records[i].warnings.begin(), records[i].warnings.end());
    records[i].warnings.clear();
    solved[tasks[i].section].records.push_back(std::move(records[i]));
  }
  return solved;
}

}  // namespace kluft::study
