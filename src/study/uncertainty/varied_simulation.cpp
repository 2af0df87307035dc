#include "study/uncertainty/varied_simulation.hpp"

#include "kluft/core/errors.hpp"

namespace kluft::study {
namespace {

/// The earliest onset and the latest end that each section has in any of these Simulation::time_spans.
Record widest(const std::vector<Record>& spans) {
  Record record;
  for (const Record& span : spans) {
    for (const auto& [path, array] : span.arrays) {
      const double time = array.values.front();
      const double so_far = record.scalar(path);
      record.set(path, path.ends_with("onset") ? std::fmin(so_far, time) : std::fmax(so_far, time), "s");
    }
  }
  return record;
}

}  // namespace

VariedSimulation::VariedSimulation(const cases::CaseFile& case_file, Simulation::Wanted wanted, bool with_sweep)
    : draws_(case_file, with_sweep), base_(std::make_shared<const Simulation>(case_file.root(), wanted)) {
  draws_.check([&](const cases::CaseTable& root, bool sets_differ) { Simulation(*base_, root, sets_differ); });
}

std::shared_ptr<const Simulation> VariedSimulation::with(const Draws::Values& values) const {
  if (draws_.empty()) return base_;
  std::shared_ptr<const Simulation> varied;
  draws_.read_with(values, [&](const cases::CaseTable& root) {
    varied = std::make_shared<const Simulation>(*base_, root, draws_.varies_sets());
  });
  return varied;
}

Study VariedSimulation::study(const cases::CaseTable& root) const {
  Study study = base_->study(root);
  if (study.pilot && !draws_.empty()) study.pilot = [this](Team& everyone) { return choose_times(everyone); };
  return study;
}

/// Collective. A trial that cannot be solved has no spans.
std::vector<Record> VariedSimulation::time_spans(const std::vector<Draws::Values>& trials, Team& everyone) const {
  return share(everyone, trials.size(), [&](std::size_t i) {
    Team alone;
    try {
      return with(trials[i])->time_spans(alone);
    } catch (const NumericalError&) {
      return Record();
    }
  });
}

// Each key is taken to either end of its range alone, which shows which way it moves the arrivals. Then all are taken
// to their earliest ends together, and to their latest.
Record VariedSimulation::choose_times(Team& everyone) const {
  constexpr double tail = 1e-4;  // the margins of a span cover what lies beyond
  const std::size_t keys = draws_.keys().size();
  std::vector<Draws::Values> trials(2 * keys + 1, draws_.medians());
  for (std::size_t i = 0; i < 2 * keys; ++i) trials[i][i / 2] = draws_.range(i / 2, tail)[i % 2];
  std::vector<Record> spans = time_spans(trials, everyone);

  std::vector<Draws::Values> corners;
  for (const auto& [path, bound] : widest(spans).arrays) {
    Draws::Values corner = draws_.medians();
    for (std::size_t key = 0; key < keys; ++key) {
      // An end at which no water passes is of no use, and then the other is taken if it widens the span.
      std::size_t furthest = 2 * keys;
      for (const std::size_t i : {2 * key, 2 * key + 1}) {
        const double time = spans[i].scalar(path);
        const double so_far = spans[furthest].scalar(path);
        if (!std::isnan(time) && !(path.ends_with("onset") ? time >= so_far : time <= so_far)) furthest = i;
      }
      corner[key] = trials[furthest][key];
    }
    const auto has = [&](const std::vector<Draws::Values>& all) { return std::count(all.begin(), all.end(), corner); };
    if (!has(trials) && !has(corners)) corners.push_back(corner);
  }
  for (Record& span : time_spans(corners, everyone)) spans.push_back(std::move(span));
  return base_->times_over(widest(spans));
}

}  // namespace kluft::study
