#include "study/attempts.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <utility>

namespace kluft::study {
namespace {

using Note = store::Workspace::Note;

std::vector<std::uint64_t> own_notes(const store::Workspace& workspace, Note kind, const StudyOptions& options) {
  std::vector<std::uint64_t> realizations = workspace.noted(kind);
  std::erase_if(realizations, [&](std::uint64_t number) { return !options.shard.value_or(Shard()).holds(number); });
  return realizations;
}

std::vector<std::string> note_lines(const std::filesystem::path& path) {
  std::vector<std::string> lines;
  std::ifstream in(path);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

struct RunningNote {
  std::uint64_t realization = 0;
  bool is_first = false;
  long megabytes = 0;
};

/// Reads and removes them.
std::vector<RunningNote> take_running_notes(const store::Workspace& workspace, const StudyOptions& options) {
  std::vector<RunningNote> notes;
  for (const std::uint64_t realization : own_notes(workspace, Note::running, options)) {
    const std::filesystem::path path = workspace.note(Note::running, realization);
    const std::vector<std::string> lines = note_lines(path);
    if (lines.size() >= 2) notes.push_back({realization, lines[0] == "first", std::atol(lines.back().c_str())});
    unlink(path.c_str());
  }
  return notes;
}

void use_attempt(const store::Workspace& workspace, std::uint64_t realization, const std::string& reason) {
  store::File(workspace.note(Note::attempts, realization), O_WRONLY | O_CREAT | O_APPEND).write(reason + '\n');
}

/// Why the realization is given up, if it has no attempts left.
std::optional<std::string> verdict(const store::Workspace& workspace, std::uint64_t realization,
                                   const StudyOptions& options) {
  const std::vector<std::string> reasons = note_lines(workspace.note(Note::attempts, realization));
  if (!options.max_attempts || std::ssize(reasons) < *options.max_attempts) return std::nullopt;
  return fmt::format("{} (attempt {} of {})", reasons.back(), reasons.size(), *options.max_attempts);
}

}  // namespace

RunningNotes::~RunningNotes() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  closing_changed_.notify_one();
  thread_.join();
}

RunningNotes::Guard::Guard(RunningNotes& notes, std::uint64_t realization) : notes_(notes) {
  const std::lock_guard lock(notes_.mutex_);
  notes_.running_ = realization;
}

RunningNotes::Guard::~Guard() {
  const std::lock_guard lock(notes_.mutex_);
  const std::uint64_t realization = std::exchange(notes_.running_, std::nullopt).value_or(0);
  if (std::exchange(notes_.has_note_, false)) unlink(notes_.workspace_.note(Note::running, realization).c_str());
  notes_.is_first_ = false;
}

void RunningNotes::watch() {
  constexpr auto interval = std::chrono::milliseconds(50);
  constexpr double notable_growth = 1.25;
  double noted = 0;  // MB
  std::unique_lock lock(mutex_);
  while (!closing_changed_.wait_for(lock, interval, [&] { return closing_; })) {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const double peak = 1e-6 * 1024 * static_cast<double>(usage.ru_maxrss);
    if (!running_ || peak < notable_growth * noted) continue;
    // It is only appended to, so a kill cannot empty it. If it cannot be written, the journal will say why.
    std::ofstream(workspace_.note(Note::running, *running_), std::ios::app)
        << fmt::format("{}\n{:.0f}\n", is_first_ ? "first" : "later", peak);
    has_note_ = true;
    noted = peak;
  }
}

std::uint64_t note_abandoned(const store::Workspace& workspace, const StudyOptions& options, bool out_of_time) {
  std::uint64_t hopeless = 0;
  for (const RunningNote& note : take_running_notes(workspace, options)) {
    if (!out_of_time || !note.is_first) continue;
    use_attempt(workspace, note.realization, "it takes longer than a whole job");
    if (verdict(workspace, note.realization, options)) ++hopeless;
  }
  return hopeless;
}

bool enter_hopeless(const store::Workspace& workspace, const store::Journals& earlier, const StudyOptions& options) {
  const auto& provenance = earlier.provenance();
  if (!provenance) return false;
  std::vector<Outcome> failures;
  for (const std::uint64_t realization : own_notes(workspace, Note::crash, options)) {
    const std::vector<std::string> signal = note_lines(workspace.note(Note::crash, realization));
    failures.push_back(
        {realization, Status::failed, "it crashed the program with " + (signal.empty() ? "a signal" : signal[0])});
  }

  const std::vector<RunningNote> running = take_running_notes(workspace, options);
  if (failures.empty() && !running.empty()) {
    const auto uses_less = [](const RunningNote& a, const RunningNote& b) { return a.megabytes < b.megabytes; };
    const RunningNote& largest = *std::max_element(running.begin(), running.end(), uses_less);
    use_attempt(
        workspace, largest.realization,
        fmt::format("its job was killed while it held {} MB or more, perhaps for lack of memory", largest.megabytes));
  }
  for (const std::uint64_t realization : own_notes(workspace, Note::attempts, options)) {
    if (earlier.status(realization) == Status::completed) continue;
    if (const auto reason = verdict(workspace, realization, options))
      failures.push_back({realization, Status::failed, *reason});
  }
  if (failures.empty()) return false;

  store::JournalWriter journal(workspace.new_journal(), *provenance);
  journal.append_all(failures);
  journal.sync();
  for (const Outcome& failure : failures) {
    for (const Note kind : {Note::crash, Note::attempts}) unlink(workspace.note(kind, failure.realization).c_str());
  }
  return true;
}

}  // namespace kluft::study
