#include "study/log.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <optional>
#include <set>

#include "core/stopwatch.hpp"

namespace kluft::study {
namespace {

/// A log that cannot be written must not end the job, so errors are ignored.
void put(std::string_view line, char end) {
  const std::string text = fmt::format("{}kluft: {}{}", on_terminal() ? "\r\033[K" : "", line, end);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

std::optional<Stopwatch> since_step;
int steps_shown = 0;          // a log gets them at growing intervals
std::set<std::string> given;  // warnings

}  // namespace

bool on_terminal() { return isatty(STDERR_FILENO) != 0; }

void say(std::string_view line) { put(line, '\n'); }

void warn(const std::string& warning) {
  if (given.insert(warning).second) say("warning: " + warning);
}

void begin_log(bool shows_steps) {
  given.clear();
  steps_shown = 0;
  since_step = shows_steps ? std::optional(Stopwatch()) : std::nullopt;
}

void show_step(std::string_view line) {
  if (!since_step || since_step->seconds() < (on_terminal() ? 1 : steps_shown * steps_shown + 1)) return;
  ++steps_shown;
  since_step.emplace();
  show_progress(line);
}

void show_progress(std::string_view line) { put(line, on_terminal() ? '\r' : '\n'); }

std::string format_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.2g} s", seconds);
  const long whole = std::lround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace kluft::study
