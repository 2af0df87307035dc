#include "cli/study_options.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "formats/units.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cli {
namespace {

study::Shard parse_shard(const std::string& given) {
  std::string_view rest = given;
  const double index = formats::parse_number(formats::take_until(rest, '/')).value_or(-1);
  const double count = formats::parse_number(rest).value_or(-1);
  if (index < 0 || index > count || count < 1 || count > study::most_realizations || index != std::floor(index) ||
      count != std::floor(count)) {
    throw InputError("--shard must be I/N with I from 0 to N - 1, or from 1 to N, not " + formats::excerpt(given));
  }
  // Shard N is shard 0, so job arrays may count from either.
  return {static_cast<std::uint64_t>(std::fmod(index, count)), static_cast<std::uint64_t>(count)};
}

}  // namespace

const std::vector<Option>& study_options() {
  static const std::vector<Option> options{
      {"--resume", "", "continue or extend the result, or start it if there is none"},
      {"--retry-failed", "", "resume, and compute the failed realizations again"},
      {"--time-limit", "TIME", "stop with status 4 after 90 (seconds), 15m, 2h or 1:30:00"},
      {"--grace", "TIME", "how long running realizations may go on after a stop (default: 20)"},
      {"--checkpoint-interval", "TIME", "between the checkpoints of long realizations (default: 60)"},
      {"--shard", "I/N", "compute every Nth realization from I on; `kluft gather` joins the shards"},
      {"--no-gather", "", "leave the result file to `kluft gather`, so that no rank waits for it"},
      {"--max-attempts", "N", "fail a realization that has outlasted N jobs, or been killed in as many"},
      {"--realization", "N", "compute realization N alone, and store its fields"},
      {"--team-size", "N", "let at most N ranks share a realization"}};
  return options;
}

std::optional<double> parse_duration(std::string_view text) {
  const auto count = [](std::string_view part) {
    const double value = formats::parse_number(part).value_or(-1);
    return value >= 0 ? value : not_a_number;
  };
  double seconds = 0;
  if (text.find(':') != std::string_view::npos) {
    const bool has_days = text.find('-') != std::string_view::npos;
    const double days = has_days ? count(formats::take_until(text, '-')) : 0;
    const std::vector<std::string_view> parts = formats::words(text, ":");
    if (parts.size() != 3 && (has_days || parts.size() != 2)) return std::nullopt;
    for (const std::string_view part : parts) seconds = 60 * seconds + count(part);
    seconds += 86400 * days;
  } else {
    constexpr std::array<double, 4> factors{1, 60, 3600, 86400};
    const std::size_t unit = std::string_view("smhd").find(text.back());
    seconds = unit < factors.size() ? factors[unit] * count(text.substr(0, text.size() - 1)) : count(text);
    // Any other unit of a case, such as 1000y.
    const auto amount = std::isnan(seconds) ? formats::split_amount(text) : std::nullopt;
    if (amount && amount->number >= 0) seconds = formats::convert(*amount, "s").value_or(not_a_number);
  }
  return std::isnan(seconds) ? std::nullopt : std::optional(seconds);
}

double read_duration(const Invocation& invocation, const std::string& option, double fallback) {
  const std::optional<std::string> given = invocation.text(option);
  if (!given) return fallback;
  if (const std::optional<double> seconds = parse_duration(*given)) return *seconds;
  throw InputError(
      fmt::format("{} must be a time such as 90, 15m, 2h or 1:30:00, not {}", option, formats::excerpt(*given)));
}

std::filesystem::path default_result(const std::filesystem::path& input) { return input.stem() += ".h5"; }

study::StudyOptions read_study_options(const Invocation& invocation) {
  study::StudyOptions options{.inputs = invocation.named_files(),
                              .solver_options = formats::joined(invocation.solver_options, " "),
                              .force = invocation.force,
                              .quiet = invocation.quiet};
  options.retry_failed = invocation.has("--retry-failed");
  options.resume = invocation.has("--resume") || options.retry_failed;
  if (const auto shard = invocation.text("--shard")) options.shard = parse_shard(*shard);
  options.gather = !options.shard && !invocation.has("--no-gather");
  options.max_attempts = invocation.integer("--max-attempts", {1, 1e6});
  options.only = invocation.integer("--realization", {0, study::most_realizations - 1});
  options.team_size = invocation.integer("--team-size", {1, 1e9});
  options.time_limit = read_duration(invocation, "--time-limit", options.time_limit);
  options.grace = read_duration(invocation, "--grace", options.grace);
  if (invocation.embedded) options.grace = infinity;  // to give up on a realization is to end the process
  options.checkpoint_interval = read_duration(invocation, "--checkpoint-interval", options.checkpoint_interval);

  options.result = invocation.output;
  if (options.result.empty()) {
    options.result = default_result(invocation.arguments.at(0));
    if (options.only) options.result = fmt::format("{}-{}.h5", options.result.stem().string(), *options.only);
  }

  if (invocation.force && options.resume) throw InputError("--force starts afresh and --resume continues; give one");
  if (invocation.force && options.shard) {
    throw InputError("--force would let one shard erase the others' work; remove the old result instead");
  }
  if (options.shard && options.only) throw InputError("--shard and --realization exclude each other");
  return options;
}

}  // namespace kluft::cli
