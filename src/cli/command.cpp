#include "cli/command.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "store/file.hpp"
#include "store/output.hpp"
#include "store/result_writer.hpp"
#include "study/versions.hpp"

namespace kluft::cli {
namespace fs = std::filesystem;

std::optional<std::string> Invocation::text(const std::string& option) const {
  const std::vector<std::string> given = texts(option);
  return given.empty() ? std::nullopt : std::optional(given.back());
}

std::vector<std::string> Invocation::texts(const std::string& option) const {
  return has(option) ? options.at(option) : std::vector<std::string>();
}

std::optional<double> Invocation::number(const std::string& option, Range range) const {
  const std::optional<std::string> given = text(option);
  if (!given) return std::nullopt;
  const auto refuse = [&](const std::string& need) {
    return InputError(fmt::format("{} must be {}, not {}", option, need, formats::excerpt(*given)));
  };
  const std::optional<double> value = formats::parse_number(*given);
  if (!value) throw refuse("a number");
  if (const std::string need = range.demand(*value); !need.empty()) throw refuse(need);
  return value;
}

std::optional<std::int64_t> Invocation::integer(const std::string& option, Range range) const {
  const std::optional<double> value = number(option, range);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value) || std::abs(*value) > 0x1p53) {
    throw InputError(fmt::format("{} must be a whole number of at most 15 digits, not {}", option, *value));
  }
  return static_cast<std::int64_t>(*value);
}

const Command* find_command(std::string_view name) {
  for (const Command& command : commands()) {
    if (command.name == name) return &command;
  }
  return nullptr;
}

std::vector<std::string> Invocation::named_files() const {
  std::vector<std::string> words = arguments;
  for (const auto& [option, values] : options) words.insert(words.end(), values.begin(), values.end());
  return words;
}

void check_writable(const fs::path& path, const Invocation& invocation) {
  // An option that names this very path may be the one that asks for it to be written.
  store::check_writable(path, path == invocation.output ? invocation.named_files() : invocation.arguments,
                        invocation.force);
}

void write_result(const fs::path& path, const Invocation& invocation, const store::Record& record,
                  const std::map<std::string, fs::path>& inputs) {
  store::Provenance provenance{.kind = invocation.command, .versions = study::versions()};
  provenance.add_inputs(inputs);
  store::write_result_file(path, store::folder_of(path), provenance, record);
}

}  // namespace kluft::cli
