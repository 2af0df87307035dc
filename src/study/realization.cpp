#include "study/realization.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "store/layout.hpp"
#include "store/networks.hpp"
#include "study/log.hpp"
#include "study/replay.hpp"
#include "study/result.hpp"
#include "study/uncertainty/draws.hpp"
#include "study/versions.hpp"

namespace kluft::study {
namespace {

/// Runs `read`, which reads the stored case and its files, and says what its refusal means here.
template <class Read>
auto as_it_was(Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "the realization cannot be computed again: {}. If the case has moved, name its folder with --inputs",
        error.what()));
  }
}

}  // namespace

Realization::Realization(const store::ResultFile& result, Request request, Summary& summary)
    : origin_(result.provenance()),
      request_(std::move(request)),
      summary_(summary),
      number_(request_.number.value_or(result.first())) {
  if (number_ < result.first() || number_ >= result.end()) {
    throw InputError(fmt::format("--realization: {} holds the realizations {} to {}", request_.name, result.first(),
                                 result.end() - 1));
  }
  if (result.status(number_) == Status::completed) stored_ = result.record(number_);
}

Realization::Rock Realization::network(const std::optional<std::string>& section,
                                       const std::function<void(int)>& accept) const {
  const std::string tables = section ? "sections/" + *section + "/traces/" : "network/";
  const auto box = origin_.common.arrays.find("network/box");
  if (box != origin_.common.arrays.end() && stored_.arrays.contains("network/points") &&
      stored_.arrays.contains(tables + "points")) {
    const std::vector<double>& b = box->second.values;
    Rock rock{store::from_record(stored_, tables), {{b[0], b[1], b[2]}, {b[3], b[4], b[5]}}};
    if (section) rock.network.set_names = store::from_record(stored_, "network/").set_names;
    accept(rock.network.dimension);
    return rock;
  }

  const auto source = as_it_was([&] {
    const cases::CaseFile case_file = load_case({});
    const bool draws = origin_.kind == "run" || origin_.kind == "converge" || origin_.kind == "generate";
    auto read = draws ? read_drawn_source(case_file) : read_network_source(case_file.root());
    check_inputs(origin_, case_file);
    return read;
  });
  const std::vector<network::Section> sections = source->sections();
  const auto plane = std::find_if(sections.begin(), sections.end(), [&](const auto& s) { return s.name == section; });
  if (section && plane == sections.end())
    throw InputError("--section: the case has no section " + formats::excerpt(*section));
  accept(section ? 2 : source->dimension());
  announce();
  Team alone;
  Record record;
  Rock rock{source->realize(number_, alone, record), source->box()};
  compare(record);
  if (section) rock.network = network::section_of(rock.network, *plane);
  return rock;
}

Record Realization::fields(const std::vector<double>& snapshots) const {
  const auto is_mesh = [](const auto& entry) { return entry.first.ends_with("/fields/triangles"); };
  Record record = stored_;
  if (snapshots.empty() && std::any_of(record.arrays.begin(), record.arrays.end(), is_mesh)) {
    record.merge("", origin_.common);
    return record;
  }
  auto [plan, computed] = compute(snapshots);
  computed.merge("", std::move(plan.provenance.common));
  return std::move(computed);
}

void Realization::write_result(const std::filesystem::path& path, const std::vector<double>& snapshots) const {
  const auto [plan, record] = compute(snapshots);
  const store::Replacement scratch(path, store::folder_of(path));  // never committed
  store::JournalWriter(store::File(scratch.path(), O_WRONLY | O_CREAT | O_EXCL), plan.provenance)
      .append({number_, Status::completed, serialize(record)});
  write_study_result(plan, store::Journals({scratch.path()}), path, store::folder_of(path));
}

std::vector<double> Realization::frames(std::size_t count, const std::vector<std::string>& groups) const {
  double end = 0;
  for (const std::string& group : groups) {
    const auto found = stored_.arrays.find(group + "t95");
    if (found != stored_.arrays.end()) end = std::fmax(end, found->second.values.back());  // the finest level
  }
  end = end > 0 ? std::min(end, last_time()) : last_time();
  std::vector<double> times(count);
  for (std::size_t i = 0; i < count; ++i) times[i] = end * (static_cast<double>(i + 1) / static_cast<double>(count));
  return times;
}

cases::CaseFile Realization::load_case(const std::vector<double>& snapshots) const {
  std::string times;
  for (const double time : snapshots) times += fmt::format("{:.17e},", time);
  std::vector<std::string> overrides;
  if (!times.empty()) overrides.push_back("transport.snapshots=[" + times + ']');
  return stored_case(origin_, request_.inputs, overrides);
}

std::pair<Plan, Record> Realization::compute(const std::vector<double>& snapshots) const {
  if (!snapshots.empty() && snapshots.back() > last_time()) {
    throw InputError(fmt::format("--snapshots: the result's curves end at {} s", last_time()));
  }
  Plan plan = as_it_was([&] { return rebuild_plan(origin_, load_case(snapshots), number_); });
  plan.provenance.solver_options = request_.solver_options;
  // They are not taken from the file, since some make PETSc write files.
  if (plan.provenance.solver_options != origin_.solver_options) {
    summary_.record.warnings.push_back(
        fmt::format("the result was computed with the solver options \"{}\"", origin_.solver_options));
  }
  announce();
  Team alone;
  Record record = plan.study.compute(number_, alone, plan.provenance.common);
  compare(record);
  return {std::move(plan), std::move(record)};
}

/// The end of the shortest time axis, since all sections share their snapshots.
double Realization::last_time() const {
  double last = infinity;
  for (const auto& [path, array] : origin_.common.arrays) {
    const auto [group, name] = store::split_path(path);
    if (name == "time" && group.starts_with("sections/")) last = std::min(last, array.values.back());
  }
  if (last == infinity) throw InputError(request_.name + " has no transport, and so no time series");
  return last;
}

void Realization::announce() const {
  summary_.json["recomputed"] = true;
  if (!request_.quiet) say(fmt::format("computing realization {} again", number_));
  if (origin_.versions != versions()) {
    summary_.record.warnings.emplace_back("the result came from another build of Kluft or its libraries");
  }
}

/// By what does not depend on the snapshots, and beyond what another solver or number of ranks changes.
void Realization::compare(const Record& again) const {
  for (const auto& [path, array] : again.arrays) {
    const std::string name = store::split_path(path).second;
    const auto before = stored_.arrays.find(path);
    if (before == stored_.arrays.end() ||
        (name != "final_objective" && name != "trace_length" && name != "discharge") || array.values.empty() ||
        before->second.values.empty()) {
      continue;
    }
    const double was = before->second.values.front();
    if (std::abs(array.values.front() - was) > 1e-6 * std::abs(was)) {
      summary_.record.warnings.push_back(fmt::format("realization {} came out differently: {} was {} and is now {}",
                                                     number_, path, was, array.values.front()));
    }
  }
}

}  // namespace kluft::study
